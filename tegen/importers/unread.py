"""Formats that tegen knows but does not read, and what to save in their place."""

import re

from tegen.importers.isis.dialects import JUNOS
from tegen.importers.source import Source
from tegen.model.errors import InputError

_TABLE = "save its links as a table with the columns a,b,capacity,metric"
_LAB = f"start the lab and save a router's IS-IS database, or {_TABLE}"
_OTHER_ROUTER = "save the database on an IOS, IOS XR, Junos, SR OS, VRP, EOS or FRR router"
# What a file is, what to do, and the marks that it has, every one.
_FORMATS = (
    (
        "a Junos IS-IS database in XML or JSON",
        f"save '{JUNOS.command} | no-more' as plain text",
        r'[<"]isis-database-information\b',
    ),
    (
        "an IS-IS database in XML or JSON",
        "save the same command's plain text, without json or xml",
        r"\A[^{<]{0,300}[{<]",
        r'(?i)[<"/:]lsp(?:s|-?ids?)[">]',
    ),
    ("an NX-OS IS-IS database", _OTHER_ROUTER, r"^ *IS-IS Process: \S+ LSP database"),
    ("a Comware IS-IS database", _OTHER_ROUTER, r"^ *Database information for IS-IS\("),
    (
        "an OSPF database",
        f"save the IS-IS database, or {_TABLE}",
        r"\A(?![\s\S]*IS-?IS)",
        r"^\s{0,80}OSPF(?: Router with ID| database, Area|v2 .*Database| Process \d+ with Router)",
    ),
    (
        "a pyNTM model",
        f"{_TABLE}, with a unit such as 10G, and its demands as source,target,rate for --traffic",
        r"^INTERFACES_TABLE\b",
    ),
    ("a containerlab topology", _LAB, r"^topology:", r"^ +nodes:"),
    ("a tegen inventory", "give it to tegen build, or tegen validate", r"^routers:", r"^links:"),
    ("a netlab topology", _LAB, r"^nodes:", r"^(?:links|module|provider|defaults[.\w]*):"),
    (
        "a NetworkX node-link graph, as from TopoHub",
        f"take the GML or GraphML of the same network, or {_TABLE}",
        r"\A\s*\{",
        r'"nodes" *:',
        r'"(?:edges|links)" *:',
    ),
)


def refuse_unread(source: Source) -> None:
    """Raises an error that names the format, if it is one of these."""
    for title, fix, *marks in _FORMATS:
        if all(re.search(mark, source.text, re.MULTILINE) for mark in marks):
            message = f"is {title}, which tegen does not import"
            raise InputError(source.problem(None, message, fix))
