"""Junos routing policies: which routes OSPF exports, and which keep several next hops."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from ipaddress import IPv4Network

from tegen.reading.configs.statement import Statement
from tegen.verify.readback import OWNED_PREFIX, At, RouterConfig, parse_prefix

# A term's actions, each with its line. Those that decide what runs next exclude one another.
_Actions = dict[str, int]
_FLOW_CONTROL = ("accept", "reject", "next policy", "next term")
_BALANCE = "load-balance"
# Conditions that no route of an IGP meets.
_BGP_ATTRIBUTES = {"community", "as-path", "as-path-group"}
# Tests of the prefix that may be left unread. A route need pass only one test of its prefix.
_PREFIX_TESTS = {"route-filter", "route-filter-list", "prefix-list-filter"}
_IGPS = ("isis", "ospf")


@dataclass(slots=True)
class Term:
    # The values that it allows, by keyword, for conditions other than those on the prefix.
    conditions: dict[str, set[str]] = field(default_factory=dict)
    # Each filter may have actions of its own, which replace the term's.
    route_filters: dict[tuple[IPv4Network, range], _Actions] = field(default_factory=dict)
    unread_filter_actions: _Actions = field(default_factory=dict)
    lists: list[At[str]] = field(default_factory=list)
    actions: _Actions = field(default_factory=dict)


class Policies:
    """Evaluates export chains for a route, of which it knows the protocol and maybe the prefix."""

    def __init__(self, config: RouterConfig) -> None:
        self._config = config
        # The policies of each chain in order, with the lines that apply them.
        self.ospf_export: dict[str, int] = {}
        self.table_export: dict[str, int] = {}
        self.prefix_lists: defaultdict[str, set[IPv4Network]] = defaultdict(set)
        self.partly_read: set[str] = set()  # prefix lists, such as those with `apply-path`
        self.communities: defaultdict[str, set[str]] = defaultdict(set)
        self._policies: defaultdict[str, dict[str, Term]] = defaultdict(dict)
        self._theirs: dict[int, Statement] = {}  # the lines of the operator's policies

    def take(self, statement: Statement) -> bool:
        """Reads the statement if it is about policies, and returns whether it was."""
        match statement.words:
            case ("routing-options", "forwarding-table", "export", name):
                self.table_export.setdefault(name, statement.line)
                return True
            case ("policy-options", "prefix-list", name, *entry):
                understood = self._read_list(name, " ".join(entry))
            case ("policy-options", "community", name, *words):
                understood = not words or words[0] == "members"
                self.communities[name].update(words[1:] if understood else words)
            case ("policy-options", "policy-statement", name, *words):
                named = words[:1] == ["term"] and len(words) > 1
                term = self._policies[name].setdefault(words[1] if named else "", Term())
                understood = _read_term(term, words[2:] if named else words, statement.line)
                if not name.startswith(OWNED_PREFIX):
                    self._theirs[statement.line] = statement
            case _:
                return False
        if not understood and name.startswith(OWNED_PREFIX):
            self._config.not_understood(statement)
        return True

    def _read_list(self, name: str, entry: str) -> bool:
        members = self.prefix_lists[name]
        try:
            if entry and ":" not in entry:
                members.add(parse_prefix(entry))
        except ValueError:
            self.partly_read.add(name)
            return False
        return ":" not in entry

    def check_references(self) -> None:
        for name, line in (*self.ospf_export.items(), *self.table_export.items()):
            if name not in self._policies:
                self._config.report("reference", f"policy {name} is not defined", line)
        own = (terms for name, terms in self._policies.items() if name.startswith(OWNED_PREFIX))
        for name, line in (at for terms in own for term in terms.values() for at in term.lists):
            if name not in self.prefix_lists:
                self._config.report("reference", f"prefix list {name} is not defined", line)

    def exports(self, prefix: IPv4Network) -> bool:
        """Returns whether OSPF advertises this static route, by the terms that surely match."""
        for actions, certain in self.evaluate(self.ospf_export, "static", prefix):
            if certain and ("accept" in actions or "reject" in actions):
                return "accept" in actions
        return False

    def balances(self, protocol: str, prefix: IPv4Network | None) -> At[bool] | None:
        """Returns whether this route, or with no prefix every route, keeps several next hops.

        It is False, at that line, if a term may end the chain before the route is balanced.
        """
        for actions, certain in self.evaluate(self.table_export, protocol, prefix):
            if _BALANCE in actions:
                if certain:
                    return At(True, actions[_BALANCE])
            elif line := actions.get("accept") or actions.get("reject"):
                theirs = self._theirs.get(line)
                message = f"`{theirs and theirs.text}` may keep routes from being load-balanced"
                if not (theirs and self._config.accept(theirs, "override", message)):
                    return At(False, line)
        return None

    def table_terms(self) -> Iterator[Term]:
        """Yields every term of the forwarding table's export chain."""
        for name in self.table_export:
            yield from self._policies.get(name, {}).values()

    def evaluate(
        self, chain: dict[str, int], protocol: str, prefix: IPv4Network | None, rib: str = ""
    ) -> Iterator[tuple[_Actions, bool]]:
        """Yields in order the actions that the route may meet, and whether it surely does."""
        known = {"protocol": protocol, "family": "inet", "instance": "master"}
        known |= {"rib": rib} if rib else {}
        for name in chain:
            # What stands outside any term comes last.
            terms = sorted(self._policies.get(name, {}).items(), key=lambda entry: not entry[0])
            reached = True
            for actions, certain in (m for _, t in terms for m in self._match(t, known, prefix)):
                yield actions, certain and reached
                if "next policy" in actions:
                    reached = False
                    if certain:
                        break

    def _match(
        self, term: Term, known: dict[str, str], prefix: IPv4Network | None
    ) -> Iterator[tuple[_Actions, bool]]:
        if any(value not in term.conditions.get(key, {value}) for key, value in known.items()):
            return
        if known["protocol"] in _IGPS and _BGP_ATTRIBUTES & term.conditions.keys():
            return
        certain = term.conditions.keys() <= known.keys()
        if not (term.route_filters or term.lists) or _PREFIX_TESTS & term.conditions.keys():
            yield term.actions, certain
        if term.unread_filter_actions:
            yield term.unread_filter_actions, False
        for name, _ in term.lists:
            listed = prefix in self.prefix_lists.get(name, ())
            if listed or prefix is None or name in self.partly_read:
                yield term.actions, certain and listed
        around = [key for key in term.route_filters if prefix is None or prefix.subnet_of(key[0])]
        # Only the filter with the longest prefix is tried, unless `walkup` is on.
        longest = max((block.prefixlen for block, _ in around), default=0)
        for block, lengths in sorted(around, key=lambda key: -key[0].prefixlen):
            if prefix is None or prefix.prefixlen in lengths:
                sure = block.prefixlen == longest and (prefix is not None or lengths == range(33))
                yield term.route_filters[block, lengths] or term.actions, certain and sure


def _read_term(term: Term, words: Sequence[str], line: int) -> bool:
    """Reads one line of a term, and returns whether its effect is known."""
    match words:
        case ("then", *action):
            return _read_action(term.actions, action, line)
        case ("from", "prefix-list", name):
            term.lists.append(At(name, line))
        case ("from", "route-filter", prefix, *more) if _read_filter(term, prefix, more, line):
            pass
        case ("from" | "to" as side, keyword, *values):
            keyword = keyword if side == "from" else f"to {keyword}"
            term.conditions.setdefault(keyword, set()).update(values)
            if keyword in _PREFIX_TESTS and words[-1] in ("accept", "reject"):
                term.unread_filter_actions[words[-1]] = line
            return keyword in ("protocol", "rib", "next-hop", "community")
        case _:
            return not words
    return True


def _read_filter(term: Term, prefix: str, words: Sequence[str], line: int) -> bool:
    """Reads a route filter with its match type and actions, and returns whether it could."""
    if ":" in prefix:
        term.conditions.setdefault("family", set()).add("inet6")
        return True
    try:
        block = parse_prefix(prefix)
        match words:
            case ("exact" | "longer" | "orlonger" as kind, *action):
                low = block.prefixlen + (kind == "longer")
                high = low if kind == "exact" else 32
            case ("upto", length, *action):
                low, high = block.prefixlen, int(length.lstrip("/"))
            case ("prefix-length-range", span, *action):
                low, high = map(int, span.replace("/", "").split("-"))
            case _:
                return False
    except ValueError:
        return False
    actions = term.route_filters.setdefault((block, range(low, high + 1)), {})
    _read_action(actions, action, line)
    return True


def _read_action(actions: _Actions, words: Sequence[str], line: int) -> bool:
    action = " ".join(words)
    if action in _FLOW_CONTROL:
        for other in _FLOW_CONTROL:
            actions.pop(other, None)
    balances = action in (f"{_BALANCE} per-packet", f"{_BALANCE} per-flow")
    if action:
        actions[_BALANCE if balances else action] = line
    return balances or action in _FLOW_CONTROL or action.startswith("destination-class ")
