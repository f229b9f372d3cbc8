"""The fenced blocks of the docs, so that tests can run them as printed."""

import re

from markets import ROOT


def fences(page):
    """Each block's language, the file that its `title` names, and its text."""
    pattern = r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$'
    return re.findall(pattern, (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)


def files_in(page):
    return {title: text for language, title, text in fences(page) if title and language != "diff"}
