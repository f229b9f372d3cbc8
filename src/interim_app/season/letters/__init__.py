"""Something to send: a page for each person, her calendar, and a table for mail merge."""

import os
import shutil
import uuid
from pathlib import Path

from interim.errors import InputError
from interim_app.season.letters.content import Letter, letters_for, reminders_for
from interim_app.season.letters.formats import calendar_bytes, mail_merge_bytes, page_bytes
from interim_app.season.letters.news import News, Owed

__all__ = ["News", "Owed", "letter_files", "reminder_files", "require_new_folder", "write_letters"]

MAIL_MERGE, CANCELLATIONS, REMINDERS = "mail-merge.csv", "cancellations.csv", "reminders"


def letter_files(news: News) -> dict[str, bytes]:
    """Each file's content, by its path within the folder."""
    letters = letters_for(news)
    files = _files(letters)
    if with_cancellations := [letter for letter in letters if letter.cancelled]:
        files[CANCELLATIONS] = mail_merge_bytes(with_cancellations)
    return files


def reminder_files(news: News) -> dict[str, bytes]:
    """Apart from the letters, which must not change as the answers come in."""
    return _files(reminders_for(news)) if news.owed else {}


def _files(letters: list[Letter]) -> dict[str, bytes]:
    files = {MAIL_MERGE: mail_merge_bytes(letters)}
    for letter in letters:
        files[letter.page_file] = page_bytes(letter)
        if letter.calendar_file:
            files[letter.calendar_file] = calendar_bytes(letter)
    return files


def require_new_folder(folder: Path) -> None:
    """Letters never join other files, where one from an earlier wave could be sent by mistake."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: exists, and is not an empty folder. Pick a new name.")


def write_letters(folder: Path, news: News) -> None:
    """Write all of them or none."""
    require_new_folder(folder)
    target = folder.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    reminders = {f"{REMINDERS}/{name}": content for name, content in reminder_files(news).items()}
    try:
        for name, content in (letter_files(news) | reminders).items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        if target.exists():
            target.rmdir()  # Windows cannot rename onto even an empty folder
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
