"""Each guard, on a server that the test starts. A foreign host is only ever a header's value."""

import http.client
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from io import BytesIO
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

import pytest
from bs4 import BeautifulSoup
from serving import serving
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from interim import InputError
from interim_app.web.guards import UPLOAD_BYTES
from interim_app.web.server import create_server


class Answer(NamedTuple):
    status: int
    headers: dict
    text: str


def ask(address, page="", form=None, **headers):
    """`page` follows the secret, unless it starts with a slash. A form may hold (name, bytes)."""
    parts, body = urlsplit(address), None
    if form and any(isinstance(value, tuple) for value in form.values()):
        fields = {
            key: FileStorage(BytesIO(value[1]), value[0]) if isinstance(value, tuple) else value
            for key, value in form.items()
        }
        boundary, body = encode_multipart(fields)
        headers["Content-Type"] = f"multipart/form-data; boundary={boundary}"
    elif form:
        body, headers["Content-Type"] = urlencode(form), "application/x-www-form-urlencoded"
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=180)
    try:
        path = page if page.startswith("/") else parts.path + page
        connection.request("POST" if form else "GET", path, body, headers)
        response = connection.getresponse()
        text = response.read().decode(errors="replace")
        return Answer(response.status, dict(response.getheaders()), text)
    finally:
        connection.close()


def form_of(address, page, **fields):
    """The fields that tie a form to what its page showed, and these."""
    hidden = re.findall(r'name="(version|draft)" value="(.*?)"', ask(address, page).text)
    return dict(hidden) | fields


def start_example(address):
    ask(address, "lists", {"example": ""})
    answer = ask(address, "lists/check", form_of(address, "lists/check", start="season"))
    assert answer.status == 302


def plan_form(address):
    return form_of(address, "plan", plan="", slots="2", proposing="applicants")


def workbooks(folder):
    return sorted(path.name for path in folder.glob("*.xlsx"))


def test_it_listens_on_loopback_only_with_a_new_secret_each_time(folder, address):
    server, other = create_server(folder)
    assert server.socket.getsockname()[0] == "127.0.0.1"
    server.task_dispatcher.shutdown()
    server.close()
    assert urlsplit(other).path != urlsplit(address).path
    assert len(urlsplit(address).path) > 20


def test_nothing_is_served_or_done_without_the_secret(address, folder):
    secret = urlsplit(address).path.strip("/")
    assert ask(address, "lists").status == 200
    for path in (
        "/",
        "/lists",
        "/static/page.css",
        f"/{secret[:-1]}/lists",
        f"/{secret}x/",
        "/%C3%A9",
    ):
        for answer in ask(address, path), ask(address, path, {"example": ""}):
            assert answer.status == 403
            assert secret not in repr(answer)
    assert os.listdir(folder) == []


def test_a_tab_from_before_a_restart_keeps_its_form_until_it_has_the_new_address(folder):
    with serving(folder) as old:
        start_example(old)
        form = plan_form(old) | {"note": '"><script>'}
    with serving(folder) as new:
        origin = f"http://{urlsplit(new).netloc}"
        assert old.startswith(origin)
        assert "script" not in ask(old, "plan", form).text.partition("<body>")[2]  # not our page's
        for pasted in "", old:
            answer = ask(old, "plan", form | {"new_address": pasted}, Origin=origin)
            held = BeautifulSoup(answer.text, "html.parser").select("input[type=hidden]")
            assert (answer.status, {each["name"]: each["value"] for each in held}) == (403, form)
            assert urlsplit(new).path not in repr(answer)
        answer = ask(old, "plan?row=51", form | {"new_address": new}, Origin=origin)
        assert answer.status == 307
        assert answer.headers["Location"] == urlsplit(new).path + "plan?row=51"
    assert workbooks(folder) == ["season-001-start.xlsx"]


def test_a_foreign_host_or_origin_is_refused(address, folder):
    port = urlsplit(address).port
    for host in f"example.org:{port}", "127.0.0.1:1", f"127.0.0.1.example.org:{port}", "":
        assert ask(address, "lists", Host=host).status == 403
    for origin in "https://example.org", "null", "http://127.0.0.1:1", "http://127.0.0.1":
        assert ask(address, "lists", {"example": ""}, Origin=origin).status == 403
    assert os.listdir(folder) == []
    assert ask(address, "lists", Host=f"localhost:{port}").status == 200
    assert ask(address, "lists", {"example": ""}, Origin=f"http://127.0.0.1:{port}").status == 302


@pytest.mark.parametrize("page", ["lists", "history", "nowhere"])
def test_every_page_forbids_foreign_content_and_caching(address, page):
    headers = ask(address, page).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert (headers["Cache-Control"], headers["Referrer-Policy"]) == ("no-store", "same-origin")


def test_nothing_outside_the_folder_is_read_or_written(address, folder, tmp_path):
    start_example(address)
    (tmp_path / "private.xlsx").write_bytes((folder / "season-001-start.xlsx").read_bytes())
    for name in "../private.xlsx", "..%2Fprivate.xlsx", "..%5Cprivate.xlsx":
        assert ask(address, f"history/{name}").status in (404, 422)
    for name in "../private.xlsx", str(tmp_path / "private.xlsx"):
        assert ask(address, "history", form_of(address, "history", carry_on=name)).status == 422
    for name in "../../out.csv", "..\\..\\out.csv", str(tmp_path / "out.csv"), "NUL", "..":
        assert ask(address, "lists", {"seats": (name, name.encode())}).status == 302
    assert sorted(os.listdir(tmp_path)) == ["private.xlsx", "season"]
    assert workbooks(folder) == ["season-001-start.xlsx"]
    kept = sorted(path.name for path in (folder / "uploads").glob("0*"))[3:]
    assert [name[:4] for name in kept] == ["004-", "005-", "006-", "007-", "008-"]


def test_an_upload_past_the_limit_is_refused(address, folder):
    assert "up to 25 MB" in ask(address, "lists").text
    answer = ask(address, "lists", {"seats": ("big.csv", b"x" * (UPLOAD_BYTES + 2**20))})
    assert (answer.status, "The limit is 25 MB" in answer.text) == (413, True)
    # A huge one is refused on its stated length, before any of it has been sent.
    assert ask(address, "lists", {"a": ""}, **{"Content-Length": str(10**10)}).status == 413
    assert os.listdir(folder) == []


def test_a_double_click_makes_one_step(address, folder):
    start_example(address)
    form = plan_form(address)
    with ThreadPoolExecutor() as clicks:
        first, second = clicks.map(lambda _: ask(address, "plan", form), range(2))
    assert first.status == second.status == 302
    assert first.headers["Location"] == second.headers["Location"]
    assert workbooks(folder) == ["season-001-start.xlsx", "season-002-wave-1.xlsx"]
    undo = form_of(address, "history", undo="")
    assert [ask(address, "history", undo).status for _ in range(2)] == [302, 302]
    assert workbooks(folder) == ["season-001-start.xlsx"]
    assert ask(address, "plan", form).status == 302  # no longer a double click, but a new step
    assert workbooks(folder) == ["season-001-start.xlsx", "season-003-wave-1.xlsx"]


def test_a_broken_workbook_gives_its_message_and_can_be_undone(address, folder):
    start_example(address)
    (folder / "season-002-results.xlsx").write_bytes(b"PK\x03\x04 cut short")
    answer = ask(address, "plan")
    assert answer.status == 422
    assert "season-002-results.xlsx: " in unescape(answer.text)
    assert "Traceback" not in answer.text
    ask(address, "history", form_of(address, "history", undo=""))
    assert ask(address, "plan").status == 200


# Dies as a killed process does, with the new workbook's bytes half written.
# It gets that far only if it keeps its temporary files in the season's folder.
DIES_WHILE_WRITING = """
import os, stat, sys, tempfile
from interim.cli import main

def write_half(descriptor):
    size = os.fstat(descriptor).st_size
    if stat.S_ISREG(os.fstat(descriptor).st_mode) and 10_000 < size < 1_000_000:  # the workbook
        os.ftruncate(descriptor, size // 2)
        os._exit(9)

os.fsync = write_half
tempfile.tempdir = "no such folder"
main(["serve", sys.argv[1], "--no-browser"])
"""


def test_a_server_killed_while_it_writes_loses_nothing(folder):
    with serving(folder) as address:
        start_example(address)
    saved = (folder / "season-001-start.xlsx").read_bytes()
    command = [sys.executable, "-c", DIES_WHILE_WRITING, folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            assert ask(address, "lists", {"seats": ("long.csv", b"x" * 2_000_000)}).status == 302
            with pytest.raises(ConnectionError):
                ask(address, "plan", plan_form(address))
            assert server.wait(10) == 9
        finally:
            server.kill()
    assert workbooks(folder) == ["season-001-start.xlsx"]
    assert (folder / "season-001-start.xlsx").read_bytes() == saved
    with serving(folder) as address:
        assert ask(address, "plan", plan_form(address)).status == 302
    assert workbooks(folder)[-1] == "season-002-wave-1.xlsx"


def test_a_bad_port_or_folder_is_named(address, folder, tmp_path):
    with pytest.raises(InputError, match="is not free"):
        create_server(folder, urlsplit(address).port)
    with pytest.raises(InputError, match="port must be"):
        create_server(folder, 70_000)
    (tmp_path / "lists.csv").touch()
    with pytest.raises(InputError, match="is a file"):
        create_server(tmp_path / "lists.csv")
