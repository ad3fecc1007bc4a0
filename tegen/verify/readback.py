"""What a router's text says about its addresses and base IS-IS, in no vendor's words."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from ipaddress import IPv4Address, IPv4Interface, IPv4Network
from typing import Generic, NamedTuple, TypeVar

from tegen.model.network import Network, Router
from tegen.reading.configs.statement import Statement, numbered_lines
from tegen.verify.accept import Patterns
from tegen.verify.findings import Finding, Kind
from tegen.verify.operator.effects import UNKNOWN

T = TypeVar("T", covariant=True)

# The names of what tegen adds to a router start with this.
OWNED_PREFIX = "TG-"


class At(NamedTuple, Generic[T]):
    """A value and the line that set it. Where the text is silent, there is None instead."""

    value: T
    line: int


def is_on(flag: At[bool] | None) -> bool:
    return flag is not None and flag.value


@dataclass(slots=True)
class Interface:
    """An interface's addresses and IS-IS settings. `line` is where the text first names it."""

    name: str
    line: int
    addresses: dict[IPv4Interface, int] = field(default_factory=dict)  # each with its line
    up: At[bool] | None = None
    isis: At[bool] | None = None
    isis_process: At[str] | None = None
    passive: At[bool] | None = None
    point_to_point: At[bool] | None = None
    metric: At[int] | None = None
    one_level: bool = False  # it keeps out of the IS-IS level that the backbone does not use
    bundle: str = ""  # the key of the bundle that it is a member of
    # Lines that this platform needs for an adjacency and that the text lacks.
    missing_lines: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Isis:
    """The process that carries the backbone. `line` is None if the text has none."""

    line: int | None = None
    net: At[str] | None = None
    up: At[bool] | None = None
    level_1: At[bool] | None = None
    level_2: At[bool] | None = None
    wide: At[bool] | None = None
    overload: At[bool] | None = None
    router_id: At[str] | None = None
    all_passive: At[bool] | None = None  # but for the ports that say otherwise
    default_metric: int | None = 10  # None where it follows from the port's speed


class RouterConfig:
    """One router's underlay as its reader found it, and the findings about its text."""

    def __init__(
        self,
        network: Network,
        router: Router,
        file: str,
        key: Callable[[str], str],
        default_process: str,
        parse: Callable[[str], list[Statement]],
        patterns: Patterns,
    ) -> None:
        self.network, self.router, self.file = network, router, file
        # Gives every spelling of an interface's name the same key.
        self.key = key
        self.isis_process = router.isis_process or default_process
        # The backbone's IS-IS level and the other one, in both of the ways that configs spell them.
        self.level, self.other_level = str(network.isis_level), str(3 - network.isis_level)
        self.level_name, self.other_level_name = f"level-{self.level}", f"level-{self.other_level}"
        self.interfaces: dict[str, Interface] = {}
        self.isis = Isis()
        self._parse, self._patterns, self.text = parse, patterns, ""
        self.statements: list[Statement] = []
        # Those that the reader had no use for, which the platform's table of lines judges.
        self.unread: list[Statement] = []
        # If not, the host keeps its ports' addresses, and the text need not have them.
        self.sets_addresses = True
        # The access list that limits whose targeted LDP hellos the router accepts.
        self.hello_list: str | None = None
        self.findings: list[Finding] = []
        self.accepted: list[Finding] = []
        self.links = {key(arc.near.interface) for arc in network.arcs_from[router.name]}

    def load(self, text: str) -> list[Statement]:
        """Parses the router's config, with its groups expanded."""
        self.text, self.statements = text, self._parse(text)
        return self.statements

    @property
    def whole(self) -> bool:
        """Whether the text has the router's own IS-IS or addresses, and so should have them all."""
        loopback = self.find(self.router.loopback_interface)
        links = (port for key, port in self.interfaces.items() if key in self.links)
        addressed = loopback and loopback.addresses and any(port.addresses for port in links)
        return bool(self.isis.net or (addressed and self.sets_addresses))

    @property
    def planned_ports(self) -> list[str]:
        """The names of the links and the edge ports."""
        links = [arc.near.interface for arc in self.network.arcs_from[self.router.name]]
        return links + [port.name for port in self.router.edge_interfaces]

    def interface(self, name: str, line: int) -> Interface:
        """Returns the interface of that name, which is made on first mention."""
        key = self.key(name)
        if key not in self.interfaces:
            self.interfaces[key] = Interface(name, line)
        return self.interfaces[key]

    def find(self, name: str) -> Interface | None:
        return self.interfaces.get(self.key(name))

    def is_link(self, name: str) -> bool:
        return self.key(name) in self.links

    def report(self, kind: Kind, message: str, line: int | None = None) -> None:
        self.findings.append(Finding(kind, message, self.file, line))

    def not_understood(self, statement: Statement) -> None:
        """Reports a line in one of tegen's own paths, policies or filters. Nothing accepts it."""
        self.report(UNKNOWN.kind, UNKNOWN.message.format(statement.text), statement.line)

    def object_to(self, statement: Statement, kind: Kind, message: str) -> bool:
        """Reports a line of the operator's and returns True, unless they have accepted it."""
        if self.accept(statement, kind, message):
            return False
        self.report(kind, message, statement.line)
        return True

    def accept(self, statement: Statement, kind: Kind, message: str) -> bool:
        """Returns whether a pattern accepts this line of the operator's, and if so counts it."""
        line = statement.line
        if self._patterns and self._patterns.accepts(statement, self._lines.get(line, "")):
            self.accepted.append(Finding(kind, message, self.file, line))
            return True
        return False

    @cached_property
    def _lines(self) -> dict[int, str]:
        return dict(numbered_lines(self.text))

    def read_each(self, statements: Iterable[Statement], read: Callable[[Statement], bool]) -> None:
        """Reports each statement for which `read` returns False or raises ValueError."""
        for statement in statements:
            try:
                understood = read(statement)
            except ValueError:
                understood = False
            if understood:
                continue
            if OWNED_PREFIX in statement.path:
                self.not_understood(statement)
            else:
                self.object_to(statement, UNKNOWN.kind, UNKNOWN.message.format(statement.text))

    def number(self, word: str, what: str, low: int, high: int, line: int) -> At[int]:
        """Reports a word that is not a number from `low` to `high`; no number counts as `low`."""
        valid = is_number(word)
        value = int(word) if valid else low
        if not (valid and low <= value <= high):
            self.report("range", f"{what} is {word}; the platform takes {low} to {high}", line)
        return At(value, line)

    def add_address(self, interface: Interface, text: str, line: int, *, replace: bool) -> None:
        """Adds an address given with a slash and a prefix length or mask, or reports it."""
        try:
            address = IPv4Interface(text)
        except ValueError:
            self.report("range", f"{text} is not an IPv4 address and mask", line)
            return
        if replace:
            interface.addresses.clear()
        interface.addresses[address] = line


def parent_port(key: str) -> str:
    """Returns the port of a subinterface, or else the same key."""
    return key.partition(".")[0]


def is_number(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 30


def as_number(text: str) -> int:
    """Reads an AS number, which may be dotted. What is none counts as 0."""
    high, _, low = text.rpartition(".")
    return (int(high or 0) << 16) + int(low) if is_number(high or "0") and is_number(low) else 0


@lru_cache(maxsize=8192)
def parse_prefix(text: str) -> IPv4Network:
    """Parses an IPv4 prefix, or raises ValueError. Every router repeats the same few."""
    return IPv4Network(text, strict=False)


@lru_cache(maxsize=8192)
def parse_address(address: str) -> int:
    """Parses an IPv4 address to a number, or raises ValueError."""
    return int(IPv4Address(address))
