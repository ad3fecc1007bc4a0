"""The BGP neighbours of the master instance, with what each inherits."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tegen.reading.configs.statement import Statement, Words
from tegen.verify.mt.sessions import Bgp, NextHopSelf, Session
from tegen.verify.readback import At, RouterConfig, as_number
from tegen.verify.readers.junos.policies import Policies

Level = list[At[Words]]


@dataclass(frozen=True, slots=True)
class Peer:
    """A `neighbor` or an `allow` range. `levels` are its own lines, its group's, and BGP's."""

    group: str
    address: str
    statement: Statement
    levels: tuple[Level, Level, Level]
    local_asn: int | None

    def setting(self, keyword: str) -> Level:
        """Returns what follows the keyword at the lowest level that has it: that hides others."""
        for level in self.levels:
            if found := [At(words[1:], line) for words, line in level if words[:1] == (keyword,)]:
                return found
        return []

    def value(self, keyword: str) -> str:
        """Returns the first word of a setting, or "" if it has none."""
        return next((words[0] for words, _ in self.setting(keyword) if words), "")

    def has_own(self, keyword: str) -> bool:
        """Whether it or its group has the setting."""
        return any(words[:1] == (keyword,) for level in self.levels[:2] for words, _ in level)

    @property
    def internal(self) -> bool:
        kind = self.value("type")
        return kind == "internal" if kind else as_number(self.value("peer-as")) == self.local_asn

    @property
    def carries_ipv4(self) -> bool:
        """Without `family`, a session carries the unicast routes of its own address family."""
        if families := self.setting("family"):
            return any(words[:2] in (("inet", "unicast"), ("inet", "any")) for words, _ in families)
        return ":" not in self.address


def read_peers(statements: Sequence[Statement]) -> list[Peer]:
    levels: defaultdict[Words, Level] = defaultdict(list)
    first: dict[tuple[str, str], Statement] = {}
    for statement in statements:
        words, line, _ = statement
        match words:
            case ("protocols", "bgp", "group", group, "neighbor" | "allow", address, *more):
                first.setdefault((group, address), statement)
                levels[group, address].append(At(tuple(more), line))
            case ("protocols", "bgp", "group", group, *more):
                levels[group,].append(At(tuple(more), line))
            case ("protocols", "bgp", *more):
                levels[()].append(At(tuple(more), line))
    asn, _ = _asn(statements) or (None, 0)
    peers = (
        Peer(group, address, each, (levels[group, address], levels[group,], levels[()]), asn)
        for (group, address), each in first.items()
    )
    return [peer for peer in peers if not (peer.setting("disable") or peer.setting("shutdown"))]


def _asn(statements: Iterable[Statement]) -> At[int] | None:
    for words, line, _ in statements:
        if words[:2] == ("routing-options", "autonomous-system") and as_number("".join(words[2:3])):
            return At(as_number(words[2]), line)
    return None


def read_sessions(config: RouterConfig, policies: Policies) -> Bgp:
    loopback = config.router.loopback
    by_default = any(s.words == ("system", "default-address-selection") for s in config.statements)
    sessions = (
        Session(
            peer=peer.address,
            statement=peer.statement,
            internal=peer.internal,
            source=peer.value("local-address") or loopback * by_default,
            multihop=bool(peer.setting("multihop")),
            reflects=bool(peer.setting("cluster")),
            next_hop_self=_next_hop_self(peer, policies, loopback),
        )
        for peer in read_peers(config.statements)
        if peer.carries_ipv4
    )
    return Bgp(_asn(config.statements), tuple(sessions))


def _next_hop_self(peer: Peer, policies: Policies, loopback: str) -> NextHopSelf:
    chain = {words[0]: line for words, line in peer.setting("export") if words}
    for actions, certain in policies.evaluate(chain, "bgp", None, "inet.0"):
        if actions.keys() & {"next-hop self", f"next-hop {loopback}"}:
            return "all" if certain else "own"
        if certain and actions.keys() & {"accept", "reject"}:
            break
    return "none"
