"""A router's config as an ordered tree: apply a script to it, or write the script between two."""

from tegen.configtree.clashes import Clash, clashes
from tegen.configtree.commands import Command, Path, own_start, read_commands, shown, write_commands
from tegen.configtree.difference import (
    UnscriptableError,
    commands_between,
    differences,
    script_between,
)
from tegen.configtree.replaced import Replaced, replaced_between, replaced_values
from tegen.configtree.rules import Rules
from tegen.configtree.settled import Scripts, without_settled
from tegen.configtree.tree import Config, Node

__all__ = [
    "Clash",
    "Command",
    "Config",
    "Node",
    "Path",
    "Replaced",
    "Rules",
    "Scripts",
    "UnscriptableError",
    "clashes",
    "commands_between",
    "differences",
    "own_start",
    "read_commands",
    "replaced_between",
    "replaced_values",
    "script_between",
    "shown",
    "without_settled",
    "write_commands",
]
