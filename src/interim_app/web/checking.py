"""The form on which she checks how her files were read, and corrects that."""

from itertools import islice
from typing import Any

from flask import g, request, url_for

from interim.errors import InputError
from interim_app.notes import Note, Remedy
from interim_app.tables.inputs import field_of, owner_of
from interim_app.tables.mapping import ANSWERS, ROLES
from interim_app.tables.readers.names import UNKNOWN
from interim_app.tables.reading import FileReading, Reading
from interim_app.web import column_menus, menus, name_answers
from interim_app.web.messages import reporting
from interim_app.web.uploads import Uploads

LISTS_AT_ONCE = 200


def shown(uploads: Uploads, reading: Reading) -> dict[str, Any]:
    """What file.html needs."""
    questions = reading.questions
    return {
        "uploads": uploads,
        "reading": reading,
        "menus": menus,
        "column_menus": column_menus,
        "offered": name_answers.offered,
        "answers": {keyword: uploads.options.get(keyword, []) for keyword in ANSWERS},
        "unknown": {question.name for question in questions if question.kind == UNKNOWN},
        "rolls": {_roll_of(each.known): each.known for each in questions if each.known},
        "roll_of": _roll_of,
        "owner_of": owner_of,
        "control_for": _control_for,
        "some_lists": _some_lists,
    }


def _roll_of(known: object) -> str:
    """The questions about one file share one list of known names, which the page holds once."""
    return f"names-{id(known)}"


def _control_for(note: Note, remedy: Remedy) -> str | None:
    """Where she says what only she knows, or None if a button can say it all."""
    for keyword, value in remedy.arguments.items():
        if value is None and (found := field_of(keyword)):
            return f"#{found[0]}-{'columns' if found[1] in ROLES else found[1]}"
        if value is None:
            return (
                f"#{owner_of(note.argument)}-{keyword}"
                if keyword in menus.MENUS
                else url_for("lists.choose")
            )
    return None


def _some_lists(file: FileReading) -> tuple[list[Any], range, int]:
    """The lists that the address asks for, their places, and how many there are in all."""
    lists = file.lists() if file.lists else {}
    start = max(0, min(request.args.get(file.argument, 0, type=int), len(lists) - 1))
    places = range(start, start + LISTS_AT_ONCE)
    return list(islice(lists.items(), places.start, places.stop)), places, len(lists)


def apply_form(uploads: Uploads, reading: Reading) -> bool:
    """Take in every change on the page, whichever button sent it. Says whether there was one."""
    form, before = request.form, uploads.digest
    if form["draft"] != before:
        raise InputError("These files were changed in another tab. Check them once more.")
    for file in reading.files:
        with reporting():  # a slip in one file's menus loses none of her other changes
            menus.apply_menus(uploads, file)
    name_answers.apply_answers(uploads, reading.questions)
    if "minimums" in form:
        uploads.give({"minimums": bool(form["minimums"]) or None})
    if "remedy" in form:
        note, remedy = map(int, form["remedy"].split("-"))
        menus.apply_remedy(uploads, reading, reading.messages[note].remedies[remedy])
    if "swap" in form:
        uploads.swap_sides()
    if "reset" in form:
        uploads.mappings, uploads.options = {}, {}
    return uploads.digest != before or bool(g.get("refused"))
