"""How a platform takes a change, as its `platform.yaml` states it."""

from dataclasses import dataclass
from typing import Literal

# What the phases of each mode work on, and so what there is to check after them.
RsvpSubject = Literal["links", "paths", "tunnels"]
# One with no comment applies to a phase with that step of tegen/rollout/mt/views.py.
MtSubject = Literal[
    "topologies",  # every phase
    "classifier",  # one that sets classifiers
    "no-classifier",  # one that removes them all
    "devices",  # the part of `build` that comes ahead of IS-IS
    "build",
    "metrics",
    "stop",
    "prune",
    "tables",  # one after which the topologies' routes are needed
    "no-tables",  # one after which they are gone
    "guards",
    "exits",
    "padding",
    "mtu",
    "bgp",
    "bgp-routes",  # one after which BGP routes must be ready for the topologies
    "no-bgp",  # one that removes the last of tegen's lines from BGP
]
# What the runbook gives figures for in every phase: a head end's LSPs, and the rate on a PORT.
StateSubject = Literal["lsps", "rates"]
Subject = Literal["underlay", "overload", StateSubject, RsvpSubject, MtSubject]

# What a script can do that a platform may have a warning for.
RsvpEvent = Literal[
    "become-head-end",
    "reservable",
    "add",
    "repoint",
    "set-secondary",
    "drop-secondary",
    "swap-roles",
    "re-reserve",
    "unreserve",
    "re-weight",
    "re-metric",
    "rename",
    "protect",
    "unprotect",
    "reuse",
    "remove",
    "remove-paths",
    "te-off",
    "bypasses-off",
]
Event = Literal[RsvpEvent, MtSubject]

# Whether the router knows a tunnel by its number or by its name.
TunnelIdentity = Literal["id", "name"]


@dataclass(frozen=True, slots=True, kw_only=True)
class ChangeRules:
    """The ways of a platform that decide the order and the content of scripts."""

    # Without it, no change can be scripted in rsvp mode.
    tunnel_identity: TunnelIdentity | None = None
    # A script takes effect in one commit, and not line by line.
    commits: bool = False
    # A committed tunnel signals its new path before it leaves the old one.
    repoints_safely: bool = False
    # A tunnel's name is only a description, so changing it signals nothing.
    renames_safely: bool = False
    # A weight takes effect ten minutes after it is set.
    delays_weights: bool = False
    # A router's files load in the order that builds topologies, so removing them takes two phases.
    stops_isis_first: bool = False
    # A source confirms the commands that take IS-IS and the address off a port.
    port_removal_confirmed: bool = False

    @property
    def moves_in_place(self) -> bool:
        """Tells whether a tunnel may be given another path. If not, a new one takes its place."""
        return self.repoints_safely and self.commits


@dataclass(frozen=True, slots=True, kw_only=True)
class Napalm:
    driver: str
    has_timer: bool = False  # the driver honours `revert_in`
    note: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Ansible:
    """Pieces of YAML for the playbook. Without a task, it types the commands of `Loading`."""

    variables: str = ""
    load: str = ""
    confirm: str = ""
    note: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Loading:
    """How a script gets onto a router. What is not a command or a line is Markdown."""

    # `{file}` stands for the script's lines, `{minutes}` and `{seconds}` for the revert timer.
    load: tuple[str, ...] = ()
    confirm: tuple[str, ...] = ()  # empty if there is no revert timer
    last_line: str = ""  # of every script
    # How to get its config; what to do after a rejected line, to revert before the timer does,
    # and to outlast a reload; and what to know beforehand.
    fetch: str = ""
    rejected: str = ""
    revert: str = ""
    save: str = ""
    note: str = ""
    napalm: Napalm | None = None
    ansible: Ansible | None = None
