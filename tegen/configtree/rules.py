"""What a platform's `syntax` block says of a line."""

import re
from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal
from functools import lru_cache, partial

from tegen.model.errors import InputError, Problem
from tegen.model.platform import Platform
from tegen.model.syntax import Syntax

_CACHED_LINES = 1 << 16
_TEGEN_NAME = re.compile(r'(?<![^\s"])TG-')
_POWERS = {"k": 3, "m": 6, "g": 9, "t": 12}


class Rules:
    """Raises InputError for a platform that has no `syntax` block."""

    def __init__(self, platform: Platform) -> None:
        if platform.syntax is None:
            message = f"platform '{platform.name}' does not say how its configs are edited"
            fix = "add `extends:` or a `syntax:` block to its platform.yaml"
            raise InputError(Problem(message, fix))
        self.syntax = syntax = platform.syntax
        _check_patterns(syntax, platform.name)
        self.comment = (platform.comment_by_extension or {}).get(syntax.extension, platform.comment)
        self._identity = platform.interfaces.identity
        self._entry = re.compile(rf"(?:{_either(syntax.entries)})(?= )")
        self._setting = re.compile(rf"(?:{_either(syntax.settings)})(?= |$)")
        self._port = re.compile(rf"(?<!\S)((?:{_either(syntax.ports)}) )(\S+)")
        self._rate = re.compile(rf"(?<!\S)((?:{_either(syntax.rates)}) )(\d+\.?\d*)([kmgt])\b")
        self._quoted = re.compile(
            rf'"(?:[^"\\]|\\.)*"|(?<!\S)((?:{_either(syntax.quoted)}) )([^"\s]+)'
        )
        # A mesh repeats most of its lines.
        self.value = lru_cache(_CACHED_LINES)(self._value)
        self.key = lru_cache(_CACHED_LINES)(self._key)
        self.list_of = lru_cache(_CACHED_LINES)(partial(self.group, syntax.ordered))
        self.is_tegens = lru_cache(_CACHED_LINES)(self._is_tegens)

    def _value(self, line: str) -> str:
        """The same for every spelling of the line."""
        for pattern, usual in self.syntax.spellings.items():
            if found := re.fullmatch(pattern, line):
                line = found.expand(usual)
        line = self._port.sub(lambda port: port[1] + self._identity(port[2]), line)
        return self._rate.sub(
            lambda rate: f"{rate[1]}{int(Decimal(rate[2]).scaleb(_POWERS[rate[3]]))}", line
        )

    def _key(self, line: str) -> str:
        """The same for all lines that replace one another: a setting's name, or else the line."""
        value = self.value(self.positive(line))
        return _named(found) if (found := self._setting.match(value)) else value

    def _is_tegens(self, line: str) -> bool:
        named = has_tegens_name(line) and not self.matches(self.syntax.shared, line)
        return named or self.matches(self.syntax.objects, line)

    def is_shared(self, path: Iterable[str]) -> bool:
        """Whether a line that tegen writes, under its parents, could also be the operator's."""
        return not any(map(self.is_tegens, path))

    def is_setting(self, line: str) -> bool:
        return bool(self._setting.match(self.value(line)))

    def is_default(self, line: str) -> bool:
        return self.matches(self.syntax.defaults, line)

    def matches(self, patterns: tuple[str, ...], line: str) -> bool:
        return bool(patterns and _compiled(patterns).fullmatch(self.value(line)))

    def group(self, patterns: Iterable[str], line: str) -> str | None:
        """The first of the patterns that the line matches."""
        for each in patterns:
            if _compiled((each,)).fullmatch(self.value(line)):
                return each
        return None

    def positive(self, line: str) -> str:
        return line.removeprefix(f"{self.syntax.negation} ")

    def negated(self, line: str) -> str | None:
        """What follows the negation word to remove the line; None if that is not known."""
        if found := _compiled(self.syntax.negations).fullmatch(line):
            return _named(found)
        if self.is_setting(line):
            return self.key(line)
        return line if self.is_entry(line) else None

    def pieces(self, command: str) -> tuple[str, ...]:
        """A flat command, cut after each entry."""
        pieces = []
        while entry := self._entry.match(command):
            pieces.append(entry[0])
            command = command[entry.end() + 1 :]
        return (*pieces, command)

    def is_entry(self, line: str) -> bool:
        return self.pieces(f"{line} ...") == (line, "...")

    def opens_submode(self, path: Iterable[str]) -> bool:
        return bool(_compiled(self.syntax.submodes).fullmatch(" > ".join(path)))

    def with_quotes(self, command: str) -> str:
        return self._quoted.sub(lambda m: f'{m[1]}"{m[2]}"' if m[1] else m[0], command)


def has_tegens_name(line: str) -> bool:
    return bool(_TEGEN_NAME.search(line))


def figure(line: str) -> int:
    """The number that ends a line, or 0."""
    found = re.search(r" (\d{1,30})$", line)
    return int(found[1]) if found else 0


def starts_with(line: str, start: str) -> bool:
    """Whether the words of `start` are the first of the line."""
    return f"{line} ".startswith(f"{start} ")


def _check_patterns(syntax: Syntax, platform: str) -> None:
    for key, patterns in asdict(syntax).items():
        try:
            if key == "expected":
                re.compile(patterns)
            elif isinstance(patterns, tuple):
                _compiled(patterns)
            elif isinstance(patterns, dict):
                _compiled((*patterns, *(patterns.values() if key != "spellings" else ())))
                for pattern, usual in patterns.items() if key == "spellings" else ():
                    re.sub(pattern, usual, "")
        except (re.error, IndexError, OverflowError, RecursionError) as error:
            message, fix = f"has a bad pattern: {error}", "compare it with a built-in platform.yaml"
            file = f"{platform}/platform.yaml"
            raise InputError(Problem(message, fix, file, key=f"syntax.{key}")) from None


def _either(patterns: tuple[str, ...]) -> str:
    return "|".join(f"(?:{pattern})" for pattern in patterns) or "(?!)"


@lru_cache
def _compiled(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(_either(patterns))


def _named(found: re.Match[str]) -> str:
    return "".join(filter(None, found.groups())) or found[0]
