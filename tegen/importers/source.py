"""A file to import."""

import re
from dataclasses import dataclass
from pathlib import Path

from tegen.model.bad_value import BadValueError
from tegen.model.errors import InputError, Problem
from tegen.reading.table import is_workbook
from tegen.reading.text import decode, parse_encoding, read_bytes
from tegen.reading.traffic.answers import NO_ANSWERS, Answers

# A file whose declaration can be read byte by byte is not UTF-16 or UTF-32, whatever it says.
_XML_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]{1,80}encoding\s*=\s*["'](?!(?i:utf-?[13]))([\w.:-]+)"""
)


@dataclass(frozen=True, slots=True)
class Source:
    """A `workbook` has no text. `notes` say what was assumed in decoding."""

    path: Path
    text: str
    workbook: bool = False
    notes: tuple[str, ...] = ()
    answers: Answers = NO_ANSWERS
    instance: str | None = None  # of IS-IS, where a database has several
    level: int | None = None  # likewise

    @classmethod
    def read(cls, path: Path, answers: Answers = NO_ANSWERS) -> "Source":
        raw = read_bytes(path)
        if is_workbook(raw):
            return cls(path, "", workbook=True, answers=answers)
        notes: list[str] = []
        text = decode(raw, str(path), notes, _declared_encoding(raw, path))
        return cls(path, text, notes=tuple(notes), answers=answers)

    def problem(self, line: int | None, message: str, fix: str) -> Problem:
        return Problem(message, fix, str(self.path), line)


def _declared_encoding(raw: bytes, path: Path) -> str | None:
    declared = _XML_ENCODING.match(raw)
    try:
        return parse_encoding(declared[1].decode()) if declared else None
    except BadValueError as error:
        raise InputError(Problem(error.message, error.fix, str(path), 1)) from None
