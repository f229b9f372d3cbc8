"""What must hold of any study's report."""

import base64
import io
import re
from urllib.parse import unquote

from bs4 import BeautifulSoup
from PIL import Image


def read_page(folder):
    return BeautifulSoup((folder / "report.html").read_text("utf-8"), "html.parser")


def words(page):
    """The text that the study wrote, without the folded code and configuration, or our notes."""
    return " ".join(
        text
        for text in page.body.strings
        if not text.find_parent("pre") and not text.find_parent(class_="notes")
    )


def assert_whole(page):
    """One file that fetches nothing, with no broken link, missing image or unfilled number."""
    anchors = [tag["id"] for tag in page.select("[id]")]
    assert len(anchors) == len(set(anchors))
    within = {unquote(link["href"]) for link in page.select('a:not([href^="https://"])')}
    assert within <= {f"#{anchor}" for anchor in anchors}
    assert not page.select("script, link, iframe")
    assert "url(" not in page.style.text

    assert page.select("img")
    for image in page.select("img"):
        kind, content = image["src"].split(",")
        assert kind == "data:image/png;base64"
        Image.open(io.BytesIO(base64.b64decode(content))).verify()
    assert not re.findall(r"\bnan\b|\binf\b|\bNone\b|[{}]|\*\*", words(page))
