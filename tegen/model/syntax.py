"""How a platform's config is edited, as the `syntax` block of its `platform.yaml` states it."""

from dataclasses import dataclass, field
from typing import Literal

Patterns = tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Syntax:
    """Each pattern is a regular expression for one whole line, without the lines above it.

    In a flat syntax, a "line" is one of the pieces that `entries` cuts a command into.
    """

    extension: str  # of the file that holds commands
    negation: str
    # A line, after its parents and " > ", without which a saved config is not a whole one.
    expected: str = ".*"
    groups: Literal["", "iosxr", "junos", "sros"] = ""  # whose kind of groups it has
    # Other files that may be loaded whole, each with the part of a line that must not change.
    reloaded: dict[str, str] = field(default_factory=dict)

    # Indented syntaxes: what leaves a submode, with its indentation.
    leave: str = " exit"
    leave_top: str = ""  # for the outermost one, if it differs
    # Lines that open a submode even with nothing in it, after their parents and " > ".
    submodes: Patterns = ()

    # Flat syntaxes: what starts each command, and the pieces that hold others.
    root: str = ""
    entries: Patterns = ()
    negates_in_path: bool = False  # the negation stands before the last piece
    quoted: Patterns = ()  # words whose argument is written between quotes

    # The start of a line that holds one value. Its groups, if it has any, name the setting.
    settings: Patterns = ()
    # Lines that can be negated, by their groups or else whole. A setting also can, by its name.
    negations: Patterns = ()
    # Lines whose negation takes these lines with it, and not those that start alike.
    # A key may start with the line above it and " > ".
    dependants: dict[str, str] = field(default_factory=dict)
    # Stanzas, after their parents and " > ", that exist even when empty and are never removed.
    fixed: Patterns = ()
    # Each pattern is one list whose order counts.
    ordered: Patterns = ()
    # Each pattern is a set of lines of which one takes the place of another.
    rivals: Patterns = ()
    # A setting that may never exceed another, by their names.
    capped: dict[str, str] = field(default_factory=dict)

    # Other spellings of one line.
    spellings: dict[str, str] = field(default_factory=dict)
    defaults: Patterns = ()  # lines that a router may print or leave out
    switches: Patterns = ()  # lines that hold by default, so that their negation is a line too
    ports: Patterns = ()  # words whose argument is an interface
    rates: Patterns = ()  # words whose argument may end in k, m or g

    # What tegen makes whole, beside lines with a TG- name. Every other line is shared.
    objects: Patterns = ()
    shared: Patterns = ()  # even with a TG- name
    # Shared lines that other services may need, even where tegen owns the underlay.
    services: Patterns = ()
    # Shared lines that may go on a live network, since their default admits no less.
    removable: Patterns = ()
    # Lines that no two stanzas may both have.
    unique: Patterns = ()
    # Lines that keep a range of tunnel numbers, from their first group to their second.
    reserved: Patterns = ()
    # Lines that cannot stand beside another, which tegen writes.
    conflicts: dict[str, str] = field(default_factory=dict)
    # The operator's figure stays if it is higher; their value stays; two values become a third.
    limits: Patterns = ()
    kept: Patterns = ()
    widest: dict[str, str] = field(default_factory=dict)
    # Lines of a tunnel whose change signals it anew.
    resignals: Patterns = ()
    # Lines that stay once they are set, since taking them back harms a running router.
    lasting: Patterns = ()
    # Lines that are not scripted when only a template or an edit asks for it.
    never: Patterns = ()
