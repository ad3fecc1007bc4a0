"""Loads a sysctl file: each key goes to every namespace of the router that has it."""

import re

from tegen.lab.node import Node
from tegen.model.errors import Problem

_SWAP = str.maketrans("./", "/.")
# Other keys may belong to the whole machine.
_OWN_KEY = re.compile(r"net/ipv[46](/[\w-][\w.-]*)+")


def load_sysctls(node: Node, text: str, file: str) -> list[Problem]:
    problems = []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or line.startswith(("#", ";")):
            continue
        fault = _set(node, line.removeprefix("-"))
        if fault and not line.startswith("-"):  # the dash asks sysctl to ignore failure
            problems.append(Problem(f"`{line}`: {fault}", file=file, line=number))
    return problems


def _set(node: Node, line: str) -> str:
    key, equals, value = map(str.strip, line.partition("="))
    key = key.translate(_SWAP) if key.startswith("net.") else key
    if not equals or not _OWN_KEY.fullmatch(key):
        return "the lab sets only KEY = VALUE, with keys under net/ipv4 and net/ipv6"
    try:
        taken = [namespace.set_sysctl(key, value) for namespace in node.namespaces]
    except OSError as error:
        return error.strerror or str(error)
    return "" if any(taken) else "no such key"
