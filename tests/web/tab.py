"""Fill in the pages' forms without a browser, which costs ten times as much for each page."""

from io import BytesIO

from bs4 import BeautifulSoup
from werkzeug.datastructures import MultiDict


class Tab:
    def __init__(self, app, address="/"):
        self.app = app
        self.open(address)

    def open(self, address, method="GET", **request):
        client = self.app.test_client()
        response = client.open(address, method=method, follow_redirects=True, **request)
        assert response.status_code < 500
        self.address, self.page = response.request.url, BeautifulSoup(response.text, "html.parser")

    def texts(self, selector):
        return [" ".join(each.text.split()) for each in self.page.select(selector)]

    def text(self, selector="main"):
        return " ".join(self.texts(selector))

    def label_of(self, control):
        if control.has_attr("aria-label"):
            return control["aria-label"]
        label = control.find_parent("label") or self.page.find("label", {"for": control["id"]})
        return label.text.strip() if label else ""

    def control(self, label, within="main"):
        controls = self.page.select_one(within).find_all(["input", "select", "textarea"])
        controls = (each for each in controls if each.get("type") != "hidden")
        return next(each for each in controls if self.label_of(each) == label)

    def tick(self, label, ticked=True):
        control = self.control(label)
        del control["checked"]
        if ticked:
            control["checked"] = ""

    def choose(self, radio):
        for each in self.page.find_all("input", {"name": radio["name"], "checked": True}):
            del each["checked"]
        radio["checked"] = ""

    def fill(self, label, value, within="main"):
        control = self.control(label, within)
        if control.name == "select":
            value = control.find("option", string=value).get("value", value)
        control["value"] = value

    def drop(self, label, content, name="lists.csv"):
        control = self.control(label)
        upload = BytesIO(content.encode() if isinstance(content, str) else content), name
        self._submit(control.find_parent("form"), control["name"], upload)

    def press(self, *names, within="body"):
        for name in names:
            found = self.page.select_one(within).find_all(["button", "a"])
            found = [each for each in found if each.get("aria-label", each.text).startswith(name)]
            assert found, f"no '{name}' in: {self.text()}"
            if (pressed := found[0]).name == "a":
                self.open(pressed["href"])
                continue
            owner = pressed.get("form")
            form = self.page.find(id=owner) if owner else pressed.find_parent("form")
            self._submit(form, pressed.get("name"), pressed.get("value", ""))

    def _submit(self, form, name, value):
        fields = MultiDict([(name, value)] if name else [])
        for control in form.find_all(["input", "select", "textarea"]):
            if (
                control.get("type") not in ("checkbox", "radio", "file")
                or "checked" in control.attrs
            ):
                option = control.find("option", selected=True) or control.find("option")
                unchanged = option.get("value", option.text) if option else control.text
                fields.add(control["name"], control.get("value", unchanged))
        if form["method"] == "get":
            self.open(self.address.partition("?")[0], query_string=fields)
        else:
            self.open(form.get("action", self.address), "POST", data=fields)
