"""The one place where a user's file is read and becomes text."""

import codecs
import re
import stat
from pathlib import Path

from tegen.model.bad_value import BadValueError
from tegen.model.errors import InputError, Problem
from tegen.model.limits import MAX_FILE_BYTES

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
# Without a mark, wide encodings show in the zero bytes of ASCII characters.
_ZEROS = (
    (re.compile(rb"[^\0]\0\0\0"), "utf-32-le"),
    (re.compile(rb"\0\0\0[^\0]"), "utf-32-be"),
    (re.compile(rb"[^\0]\0"), "utf-16-le"),
    (re.compile(rb"\0[^\0]"), "utf-16-be"),
)
_END_OF_FILE = "\x1a"  # left by DOS tools
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")


def read_text(
    path: Path,
    warnings: list[str] | None = None,
    *,
    limit: int = MAX_FILE_BYTES,
    encoding: str | None = None,
) -> str:
    """Reads a file's text, by the rules of `read_bytes` and `decode`."""
    return decode(read_bytes(path, limit), str(path), warnings, encoding)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """Reads a regular file of at most `limit` bytes, and refuses anything else unopened."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
            raise InputError(Problem(f"is {kind}, not a file", "name a saved file", str(path)))
        if status.st_size > limit:
            message = f"has {status.st_size:,} bytes, and the limit is {limit / 2**20:g} MiB"
            raise InputError(Problem(message, "check that this is the right file", str(path)))
        return path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        problem = Problem(f"cannot be read: {reason}", "check the path", str(path))
        raise InputError(problem) from None


def decode(
    raw: bytes, file: str, warnings: list[str] | None = None, encoding: str | None = None
) -> str:
    """Decodes text and normalises its line ends. A byte order mark overrides `encoding`.

    Unmarked bytes that are not UTF-8 are read as Windows-1252 if there are `warnings` to say so
    in, and are refused if not.
    """
    known = _encoding_by_bom(raw) or encoding or _encoding_by_zeros(raw)
    try:
        text = raw.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        line = (
            _unix_newlines(raw[: error.start].decode(known or "utf-8", "replace")).count("\n") + 1
        )
        fault = f"byte 0x{raw[error.start]:02x} is not {(known or 'utf-8').upper()} text"
        if known or warnings is None:
            raise InputError(Problem(fault, "save the file as UTF-8", file, line)) from None
        text = raw.decode("cp1252", "replace")
        warnings.append(f"{file}:{line}: {fault}, so the file is read as Windows-1252")
    if "\0" in text:
        raise InputError(Problem("is not a text file", "save it as UTF-8 text", file))
    # Files that were joined have a mark at each seam.
    return _unix_newlines(text).lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip(_END_OF_FILE)


def parse_encoding(name: str) -> str:
    """Returns `name` if it is that of a text encoding."""
    try:
        "a".encode(name)
        if codecs.lookup(name).name not in _NOT_FOR_FILES:
            return name
    except (LookupError, ValueError):
        pass
    raise BadValueError(name, "is not a known encoding", "write one such as utf-8 or cp1250")


def _encoding_by_bom(raw: bytes) -> str | None:
    return next((name for marks, name in _MARKS if raw.startswith(marks)), None)


def _encoding_by_zeros(raw: bytes) -> str | None:
    return next((name for zeros, name in _ZEROS if zeros.match(raw)), None)


def _unix_newlines(text: str) -> str:
    if "\r" not in text:  # a far quicker search than those below
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
