"""A letter as a page, as a calendar and as a row for mail merge. In each, a name is only text."""

import csv
import io
import re
import uuid
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files

import jinja2

from interim_app.season.letters.content import Letter, Partner

_MAIL_MERGE_COLUMNS = (
    "side",
    "name",
    "email",
    "subject",
    "message",
    "partners",
    "page",
    "calendar",
)
_FORMULA_START = re.compile(r"\s*[=+\-@]")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]")


@cache
def _template() -> jinja2.Template:
    text = files(__package__).joinpath("letter.html").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(text)


def page_bytes(letter: Letter) -> bytes:
    return _template().render(letter=letter).encode()


def calendar_bytes(letter: Letter) -> bytes:
    import icalendar  # slow to import, and seldom needed

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//interim//interviews//EN")
    calendar.add("version", "2.0")
    for partner in letter.partners:
        if partner.span is None:
            continue
        event = icalendar.Event()
        # The same for a pair in every wave, so that a calendar moves an interview, not copies it.
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, repr((letter.side, partner.pair)))))
        event.add("dtstamp", datetime.now(UTC))
        event.add("dtstart", partner.span.start)
        event.add("dtend", partner.span.end)
        event.add("summary", f"Interview with {_CONTROL_CHARACTERS.sub(' ', partner.name)}")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def mail_merge_bytes(letters: Sequence[Letter]) -> bytes:
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(_MAIL_MERGE_COLUMNS)
    for letter in letters:
        partners = "\n".join(_as_text(_line(partner)) for partner in letter.partners)
        person = letter.side, _as_text(letter.name), _as_text(letter.email)
        attachments = letter.page_file, letter.calendar_file
        table.writerow([*person, letter.subject, letter.message, partners, *attachments])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _line(partner: Partner) -> str:
    return f"{partner.name} ({partner.when})" if partner.span else partner.name


def _as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if _FORMULA_START.match(cell) else cell
