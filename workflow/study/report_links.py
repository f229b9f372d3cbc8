"""Links for a reader who has only the report: each leads within it, to the web, or is dropped."""

import re
from collections.abc import Collection
from pathlib import Path, PurePosixPath

from study.prose import unbroken

THEORY = Path(__file__).parents[2] / "docs" / "theory"
_LINK = re.compile(r"(!?)\[([^\]]+)\]\(([^)]+)\)")
_HEADING = re.compile(r"^(#+) (.*)$", re.MULTILINE)


def for_report(markdown: str, chapters: Collection[str] = (), page: str = "") -> str:
    """Markdown with its headings a level down. `page` is its name, if it is one of docs/theory."""

    def relink(link: re.Match[str]) -> str:
        is_image, words, target = link.groups()
        if target.startswith("http"):
            return link[0]
        if is_image:
            return ""
        file, _, heading = target.partition("#")
        name = PurePosixPath(file).stem or page
        if name in chapters:
            return f"[{words}](#chapter-{name})"
        in_theory = "theory/" in file or (page and "/" not in file)
        if in_theory and (THEORY / f"{name}.md").exists():  # a user's notebook has its own links
            return f"[{words}](#{_anchor(name, heading)})"
        return words

    def lower(heading: re.Match[str]) -> str:
        marks, words = heading.groups()
        anchor = f'<span id="{_anchor(page, slug(words))}"></span>' if page else ""
        return f"#{marks} {anchor}{words}"

    return unbroken(_HEADING.sub(lower, _LINK.sub(relink, markdown)))


def slug(heading: str) -> str:
    """The anchor that GitHub gives a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _anchor(page: str, heading: str) -> str:
    return f"theory-{page}/{heading}" if heading else f"theory-{page}"


def linked_pages(text: str) -> dict[str, tuple[str, str]]:
    """The title and Markdown of each page of docs/theory that `text` leads to, however far."""
    pages: dict[str, tuple[str, str]] = {}
    while wanted := set(re.findall(r"#theory-([\w-]+)", text)) - pages.keys():
        for name in wanted:
            title, _, body = (THEORY / f"{name}.md").read_text("utf-8").partition("\n")
            pages[name] = title.removeprefix("# "), for_report(body, page=name)
            text += pages[name][1]
    return dict(sorted(pages.items()))
