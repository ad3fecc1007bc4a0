"""Junos: the firewall filters on the way in, term by term."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from tegen.reading.configs.statement import Statement
from tegen.verify.mt.packets import EVERYTHING, PacketSet, Side
from tegen.verify.mt.readback import BASE, DISCARD, Ingress, MtRouter, Rule
from tegen.verify.readback import OWNED_PREFIX, At, parse_address, parse_prefix
from tegen.verify.readers.junos.policies import Policies

_SIDES: dict[str, tuple[Side, ...]] = {
    "source-": ("source",),
    "destination-": ("destination",),
    "": ("source", "destination"),
}
# The forwarding table's filters, which run before and after its lookup.
_TABLE = {"input": "the forwarding table's input", "output": "the forwarding table's output"}
CLASS = "TG-STEER"
_HARMLESS = ("count", "log", "syslog", "sample")
REDIRECTS = (
    "routing-instance",
    "next-ip",
    "next-interface",
    "logical-system",
    "encapsulate",
    "decapsulate",
)


@dataclass(slots=True)
class _Term:
    line: int
    # By the key of _SIDES: value, mask, and False for `except`.
    addresses: dict[str, list[tuple[int, int, bool]]] = field(default_factory=dict)
    # It also tests something other than addresses.
    has_other_tests: bool = False
    classes: set[str] = field(default_factory=set)
    # None goes on to the next term. A term with no verdict accepts.
    table: str | None = BASE


class Filters:
    """Keeps every filter, and reads only tegen's and those on links, edge ports and inet.0."""

    def __init__(self, router: MtRouter, policies: Policies) -> None:
        self._router, self._config, self._policies = router, router.config, policies
        self._bodies: defaultdict[str, list[tuple[list[str], Statement]]] = defaultdict(list)
        self._lists: dict[str, dict[str, int]] = {}
        self._single: set[str] = set()

    def take(self, statement: Statement) -> bool:
        match statement.words:
            case ("firewall", "family", "inet", "filter", name, *words):
                self._bodies[name].append((words, statement))
            case ("firewall", "filter", name, *words):
                self._bodies[name].append((words, statement))
            case ("interfaces", port, "unit", unit, "family", "inet", "filter", how, name):
                if how in ("input", "input-list"):
                    self._attach(f"{port}.{unit}", name, statement.line, single=how == "input")
            case ("forwarding-options", "family", "inet", "filter", way, name) if way in _TABLE:
                self._attach(_TABLE[way], name, statement.line, single=True)
            case _:
                return False
        return True

    def _attach(self, key: str, name: str, line: int, *, single: bool) -> None:
        """Applies a filter to a port. Of `input` and `input-list`, the later replaces the other."""
        if single or key in self._single:
            self._lists.pop(key, None)
        self._single = self._single | {key} if single else self._single - {key}
        self._lists.setdefault(key, {}).setdefault(name, line)

    def finish(self) -> None:
        rules_of = cache(lambda name: tuple(self._rules(name)))
        for name in self._bodies:
            if name.startswith(OWNED_PREFIX):
                rules_of(name)
        table = self._attached(_TABLE["input"], rules_of)
        if any(name.startswith(OWNED_PREFIX) for name in self._lists.get(_TABLE["output"], ())):
            table = self._in_turn(table, self._attached(_TABLE["output"], rules_of))
        for port in self._router.ports:
            if ingress := self._in_turn(self._attached(port, rules_of), table):
                self._router.ingress[port] = ingress

    def _attached(
        self, key: str, rules_of: Callable[[str], tuple[Rule[str], ...]]
    ) -> Ingress | None:
        chain = [At(name, line) for name, line in self._lists.get(key, {}).items()]
        for name, line in chain:
            if name not in self._bodies:
                self._config.report("reference", f"filter {name} is not defined", line)
        if not (chain := [each for each in chain if each.value in self._bodies]):
            return None
        rules = [rule for name, _ in chain for rule in rules_of(name)]
        # What no filter of the list takes is discarded.
        last = Rule(EVERYTHING, DISCARD, self._bodies[chain[-1].value][-1][1].line)
        return Ingress((*rules, last), line=chain[-1].line)

    def _in_turn(self, port: Ingress | None, table: Ingress | None) -> Ingress | None:
        """Passes what the earlier filters, such as a port's, accept on to the table's.

        What an allow-list leaves out is the operator's business, unless it lets nothing in.
        """
        if not (port and table):
            return port or table
        passing = [rule for rule in port.selection if rule.outcome != DISCARD]
        if not passing:
            return port
        if all(rule.outcome == BASE for rule in passing):
            return table
        both, rules = self._router.packets.intersect, []
        for rule in passing:
            later = (replace(r, packets=both(rule.packets, r.packets)) for r in table.selection)
            rules += list(later) if rule.outcome == BASE else [rule]
        return Ingress((*rules, *table.selection), line=table.line)

    def _rules(self, name: str) -> Iterator[Rule[str]]:
        own, terms = name.startswith(OWNED_PREFIX), dict[str, _Term]()
        for words, statement in self._bodies[name]:
            understood = not own or words in ([], ["interface-specific"])
            if words[1:] and words[0] == "term":
                term = terms.setdefault(words[1], _Term(statement.line))
                understood = self._read(term, words[2:], statement.line, own)
            if not understood:
                self._config.not_understood(statement)
        for term in terms.values():
            # What the operator's filter picks out to drop is their business. What it accepts
            # skips the rest of its list, even if that is only some packets between two addresses.
            picked = term.table == DISCARD and not own and (term.has_other_tests or term.addresses)
            if term.table and not picked and (not own or self._takes_steered(name, term)):
                yield Rule(self._match(term), term.table, term.line)

    def _takes_steered(self, name: str, term: _Term) -> bool:
        """Returns whether a term of tegen's can take the planned traffic, for all its class says.

        Reports one that also takes other traffic into a topology, which has no route for it.
        """
        hashes = self._router.settings.steers_bgp and term.table not in (BASE, DISCARD)
        if hashes and term.classes != {CLASS}:
            message = f"{term.table} gets packets for routes that are not marked, and drops them"
            self._config.report("black-hole", message, term.line)
        # A packet has no class before the lookup.
        after_lookup = name in self._lists.get(_TABLE["output"], ())
        return not term.classes or (CLASS in term.classes and after_lookup)

    def _read(self, term: _Term, words: Sequence[str], line: int, own: bool) -> bool:
        match words:
            case ("from", "destination-class", name) if own:
                term.classes.add(name)
            case ("from", test, *values):
                if self._read_test(term, test, values):
                    return True
                term.has_other_tests = True
                return not own
            case ("then", "topology", name):
                term.table = name
                if name not in self._router.tables:
                    self._config.report("reference", f"topology {name} is not defined", line)
            case ("then", "accept"):
                term.table = BASE
            case ("then", "discard" | "reject", *_):
                term.table = DISCARD
            case ("then", "next", "term"):
                term.table = None
            case ("then", action, *_):
                return action in _HARMLESS or not (own or action in REDIRECTS)
            case _:
                return not (own and words)
        return True

    def _read_test(self, term: _Term, test: str, values: Sequence[str]) -> bool:
        side = test.removesuffix("address").removesuffix("prefix-list")
        if side not in _SIDES or not values or list(values[1:]) not in ([], ["except"]):
            return False
        if test.endswith("address"):
            try:
                entries = [_masked(values[0])]
            except ValueError:
                return False
        elif listed := self._policies.prefix_lists.get(values[0]):
            entries = [_masked(str(prefix)) for prefix in sorted(listed)]
        else:
            return False
        term.addresses.setdefault(side, []).extend((*each, not values[1:]) for each in entries)
        return True

    @cached_property
    def _marked(self) -> PacketSet:
        """The packets that stand for those with the class: all but those for listed prefixes."""
        listed = (each.prefix for r in self._config.network.routers for each in r.prefixes)
        packets = self._router.packets
        return packets.subtract(EVERYTHING, packets.towards(map(parse_prefix, listed)))

    def _match(self, term: _Term) -> PacketSet:
        """Returns the packets that pass every test. Within a test, the longest match decides."""
        packets = self._router.packets
        found = self._marked if term.classes else EVERYTHING
        for test, entries in term.addresses.items():
            ordered = sorted(entries, key=lambda entry: -entry[1].bit_count())
            either = (
                packets.first_match((packets.masked(side, v, m), keep) for v, m, keep in ordered)
                for side in _SIDES[test]
            )
            found = packets.intersect(found, packets.union(either))
        return found


def _masked(text: str) -> tuple[int, int]:
    """Parses `10.0.0.0/8` or `0.0.0.1/0.0.0.3` to an address and a mask of the bits to compare."""
    address, _, mask = text.partition("/")
    netmask = mask if "." in mask else str(parse_prefix(text).netmask)
    return parse_address(address), parse_address(netmask)
