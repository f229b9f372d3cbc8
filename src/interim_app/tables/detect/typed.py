"""Text typed as `Ann: Kiln, Loom` or `Ann Kiln Loom`."""

import re

from interim_app.tables.formats.pages import TextPage

COLON, SPACE = "colon", "space"
_TOP_BYTES = 10_000


def separator_of(page: TextPage) -> str | None:
    top = page.raw[:_TOP_BYTES].decode(errors="ignore").splitlines()
    if len(page.raw) > _TOP_BYTES:
        top.pop()  # it is cut short
    lines = [line for line in top if line.strip() and not line.startswith("# ")]
    has_title = len(lines) > 2 and not re.search(r"[,;\t|]", lines[0])
    if lines and all(re.match(r'[^,;\t"|:]+:(?!\d\d|/)', line) for line in lines[has_title:]):
        return COLON
    if re.search(r'[,;\t"|]|^ *- ', "\n".join(lines), re.MULTILINE):
        return None
    words = [word for line in lines for word in re.findall(r"[^\s()=]+", line)[1:]]
    repeat = 3 * len(set(words)) <= 2 * len(words)  # so these are not full names
    return SPACE if words and (repeat or all(map(str.isdecimal, words))) else None


def cut(page: TextPage, separator: str) -> TextPage:
    raw = _cut_at_colons(page.raw) if separator == COLON else _cut_at_spaces(page.raw)
    without_comments = re.sub(rb"(?m)^#\s.*", b"", raw)
    return TextPage(page.label, "", without_comments, separator="\t")


def _cut_at_colons(raw: bytes) -> bytes:
    """At the first, and at a second if only a number stands between the two."""
    raw = re.sub(rb"(?m)^([^:\n]*):", rb"\1\t", raw.replace(b"\t", b" "))
    return re.sub(rb"\t( *\d+ *):(?!\d\d)", rb"\t\1\t", raw)


def _cut_at_spaces(raw: bytes) -> bytes:
    """Except within a tie, as in `(Kiln Loom)` or `Kiln = Loom`."""
    raw = re.sub(rb"(?m)^( *\S+) += ", rb"\1 ", raw)  # as in `Kiln = 2`: no owner is tied
    raw = re.sub(rb"\([^()\n]*\)| += +", lambda tie: tie[0].replace(b" ", b"\0"), raw)
    return re.sub(rb" +", b"\t", raw).replace(b"\0", b" ")
