"""A letter as a page, as a calendar and as a row for mail merge. In each, a name is only text."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files

import jinja2

from interim_app.season.letters.content import Letter, Line

_MAIL_MERGE_COLUMNS = (
    "side",
    "name",
    "email",
    "subject",
    "message",
    "partners",
    "page",
    "calendar",
    "paragraph",
    "own_list",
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
    for each in letter.events:
        event = icalendar.Event()
        event.add("uid", each.uid)
        event.add("sequence", each.sequence)
        event.add("status", "CANCELLED" if each.is_cancelled else "CONFIRMED")
        event.add("dtstamp", datetime.now(UTC))
        for name, moment in zip(("dtstart", "dtend"), each.span, strict=True):
            # A calendar shows a time in UTC at its owner's hour, and needs no rules for the zone.
            event.add(name, moment.astimezone(UTC) if each.span.has_zone else moment)
        title = "Cancelled: interview" if each.is_cancelled else "Interview"
        event.add("summary", f"{title} with {_CONTROL_CHARACTERS.sub(' ', each.partner)}")
        if each.place:
            event.add("location", _CONTROL_CHARACTERS.sub(" ", each.place))
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def mail_merge_bytes(letters: Sequence[Letter]) -> bytes:
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(_MAIL_MERGE_COLUMNS)
    for letter in letters:
        lines = [_as_text(_line(partner)) for partner in letter.partners]
        # In the same field, so that no template for mail merge can leave a cancellation out.
        lines += [f"Cancelled: {_line(partner)}" for partner in letter.cancelled]
        person = letter.side, _as_text(letter.name), _as_text(letter.email)
        body = letter.subject, letter.message, "\n".join(lines)
        attachments = letter.page_file, letter.calendar_file
        more = _as_text(letter.paragraph), "\n".join(letter.own_list)
        table.writerow([*person, *body, *attachments, *more])
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _line(line: Line) -> str:
    details = "; ".join(filter(None, (line.when, line.detail)))
    return f"{line.name} ({details})" if details else line.name


def _as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if _FORMULA_START.match(cell) else cell
