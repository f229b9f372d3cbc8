"""The answers that she can give to a question about names, each as the keywords that it adds."""

from typing import Any

from flask import request

from interim.errors import InputError
from interim_app.tables.mapping import ANSWERS
from interim_app.tables.readers.names import NAMESAKES, NOBODY_KNOWN, UNKNOWN, Question
from interim_app.web.messages import reporting
from interim_app.web.uploads import Uploads


def _same(written: str, right: str) -> dict[str, Any]:
    return {"same_names": [[written, right]]}


def _different(name: str, other: str) -> dict[str, Any]:
    return {"different_names": [[name, other]]}


def offered(question: Question) -> dict[str, tuple[str, dict[str, Any]]]:
    """By the value of its radio button, each answer's words and keywords."""
    name, other = question.name, question.other
    if question.kind == NAMESAKES:
        return {
            "same": ("Yes, they are the same: the later list counts", _same(name, other)),
            "different": ("No, they are different: keep both lists", _different(name, other)),
        }
    if question.kind != UNKNOWN:
        return {
            "same": (f"Yes, and “{other}” is right", _same(name, other)),
            "reverse": (f"Yes, and “{name}” is right", _same(other, name)),
            "different": ("No, they are different", _different(name, other)),
        }
    answers = {
        f"same-{place}": (f"It means “{each}”", _same(name, each))
        for place, each in enumerate(question.others)
    }
    if len(question.others) == 1:
        answers["reverse"] = f"It means “{other}”, but “{name}” is right", _same(other, name)
    return answers | {
        "different": (f"None of the other {question.side}s", _different(name, NOBODY_KNOWN))
    }


def apply_answers(uploads: Uploads, questions: list[Question]) -> None:
    form = request.form
    for keyword in ANSWERS:
        taken_back = form.getlist(f"take-back-{keyword}", type=int)
        pairs = enumerate(uploads.options.pop(keyword, []))
        uploads.give({keyword: [pair for place, pair in pairs if place not in taken_back] or None})
    for number, question in enumerate(questions):
        rest = form.get("rest", "") if question.is_doubt else ""
        typed = form.get(f"meant-{number}", "").strip()
        if typed in question.known:
            uploads.give(_same(question.name, typed))
        elif typed:
            _refuse(f"There is no {question.side} “{typed}”. Pick one from the list.")
        elif answer := offered(question).get(form.get(f"question-{number}", rest)):
            uploads.give(answer[1])
    written, right = (form.get(name, "").strip() for name in ("written", "right"))
    if bool(written) != bool(right):
        _refuse("To respell a name, give it both as it is written and as it should be.")
    elif written != right:
        uploads.give(_same(written, right))


def _refuse(problem: str) -> None:
    """Her other answers still count."""
    with reporting():
        raise InputError(problem)
