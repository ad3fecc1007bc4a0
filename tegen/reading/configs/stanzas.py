"""An indented config as its top-level lines, each with all that stands under it."""

from collections.abc import Iterable

from tegen.reading.configs.indented import read_indented
from tegen.reading.configs.statement import Statement, Words

# The header, then the body.
Stanza = list[Statement]


def stanzas_of(statements: Iterable[Statement]) -> list[Stanza]:
    """Groups statements under their headers, less those that a later `no` or `undo` removes."""
    stanzas: list[Stanza] = []
    for statement in statements:
        if statement.parents:
            stanzas[-1].append(statement)
            continue
        if statement.words[0] in ("no", "undo") and statement.words[1:]:
            stanzas = [s for s in stanzas if not _removes(statement.words[1:], s[0].words)]
        stanzas.append([statement])
    return stanzas


def effective_statements(text: str) -> list[Statement]:
    """Returns the text's statements, less the stanzas that a later `no` or `undo` removes."""
    statements = read_indented(text)
    if not any(each.words[0] in ("no", "undo") for each in statements if not each.parents):
        return statements
    return [statement for stanza in stanzas_of(statements) for statement in stanza]


def _removes(negated: Words, header: Words) -> bool:
    return header[: len(negated)] == negated
