"""A server on loopback, and the Chromium of this machine."""

import os
import shutil
import threading
from contextlib import contextmanager

from waitress import wasyncore

from interim_app.web.server import create_server

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@contextmanager
def serving(folder):
    """Yields the secret address."""
    server, address = create_server(folder)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield address
    finally:
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        thread.join(10)


def browser_path():
    return os.environ.get("INTERIM_BROWSER") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=browser_path(), args=flags)


def press(page, name):
    """A button or link that leads to another page."""
    page.evaluate("sessionStorage.clear()")  # or a quick press in the same place is a double click
    with page.expect_navigation():
        page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def drop(page, label, path):
    with page.expect_navigation():
        page.get_by_label(label, exact=True).set_input_files(path)
