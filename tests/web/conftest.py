import os
import shutil

import jinja2
import pytest
from serving import browser_path, chromium, serving
from tab import Tab

from interim_app.web.app import JINJA_OPTIONS, create_app

PATIENCE_MS = 180_000  # the first plan may have to compile


@pytest.fixture(autouse=True)
def compile_templates_once(monkeypatch, tmp_path_factory):
    cache = jinja2.FileSystemBytecodeCache(str(tmp_path_factory.getbasetemp()))
    monkeypatch.setitem(JINJA_OPTIONS, "bytecode_cache", cache)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "season"


@pytest.fixture
def address(folder):
    with serving(folder) as address:
        yield address


@pytest.fixture
def tab(folder):
    folder.mkdir()
    return Tab(create_app(folder))


@pytest.fixture(scope="session")
def stages():
    """The example's folder at each stage, which is played once for all tests."""
    return {}


@pytest.fixture
def example_at(stages, folder, tmp_path_factory):
    def play(stage):
        if stage not in stages:
            stages[stage] = tmp_path_factory.mktemp(stage)
            tab = Tab(create_app(stages[stage]))
            tab.press("Start from the example", "Looks right")
            if stage != "start":
                tab.fill("Interviews each, in this wave", "2" if stage == "planned" else "3")
                tab.press("Plan wave 1")
            if stage == "final":
                tab.press("Record results", "Mark all the rest", "Matching", "Match now")
        shutil.copytree(stages[stage], folder, dirs_exist_ok=True)
        return Tab(create_app(folder))

    return play


@pytest.fixture
def example(example_at):
    return example_at("start")


@pytest.fixture(scope="module")
def browser():
    if browser_path() is None:
        stop = pytest.fail if os.environ.get("INTERIM_REQUIRE_BROWSER") == "1" else pytest.skip
        stop("no Chromium on PATH or in INTERIM_BROWSER, so the browser tests did not run")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, address):
    """The first page. No page may raise an error, or ask another server for anything."""
    faults = []
    with browser.new_context(
        viewport={"width": 900, "height": 500}, reduced_motion="reduce"
    ) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
        context.on("response", lambda got: got.status < 500 or faults.append(got.url))
        context.on("console", lambda said: "Security Policy" in said.text and faults.append(said))
        page = context.new_page()
        page.goto(address)
        yield page
    assert faults == []
