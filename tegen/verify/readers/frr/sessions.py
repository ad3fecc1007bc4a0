"""frr.conf: the operator's BGP neighbours, with what each takes from its peer group."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tegen.reading.configs.statement import Statement, Words
from tegen.verify.mt.sessions import Bgp, NextHopSelf, Session
from tegen.verify.readback import At, RouterConfig, as_number


def read_sessions(
    config: RouterConfig, headers: Sequence[Statement], lines: Sequence[Statement]
) -> Bgp:
    """`lines` are those under the `headers` that bear on IPv4 unicast."""
    if not headers:
        return Bgp()
    asn = At(as_number(headers[0].words[2]), headers[0].line)
    neighbours: defaultdict[str, dict[str, Words]] = defaultdict(dict)
    first: dict[str, Statement] = {}
    for statement in lines:
        for name, keyword, value in _settings(statement.words):
            first.setdefault(name, statement)
            neighbours[name][keyword] = value
    by_default = not any(each.text == "no bgp default ipv4-unicast" for each in lines)
    sessions = []
    for name, own in neighbours.items():
        settings = neighbours.get("".join(own.get("peer-group", ())), {}) | own
        active = "no activate" not in own and (by_default or "activate" in settings)
        runs = active and "remote-as" in settings and "shutdown" not in settings
        if runs and own.get("peer-group") != ():
            sessions.append(_session(config, name, first[name], settings, asn.value))
    return Bgp(asn, tuple(sessions))


def _settings(words: Words) -> Iterator[tuple[str, str, Words]]:
    """Yields the neighbour or group that a line is about, with each keyword and its value."""
    match words:
        case ("neighbor", name, "interface", *more):
            yield name, "interface", ()
            yield from _settings(("neighbor", name, *(word for word in more if word != "v6only")))
        case ("neighbor", name, "route-map", route_map, "out"):
            yield name, "route-map out", (route_map,)
        case ("neighbor", name, keyword, *value):
            yield name, keyword, tuple(value)
        case ("no", "neighbor", name, "activate"):
            yield name, "no activate", ()
        case ("bgp", "listen", "range", prefix, "peer-group", group):
            yield prefix, "peer-group", (group,)


def _session(
    config: RouterConfig, name: str, first: Statement, settings: dict[str, Words], asn: int
) -> Session:
    loopback, values = config.router.loopback, defaultdict[str, str](str)
    values |= {keyword: "".join(words[:1]) for keyword, words in settings.items()}
    next_hops = {
        words[-1]
        for words, _, parents in (config.statements if values["route-map out"] else ())
        if words[:3] == ("set", "ip", "next-hop")
        if parents and parents[0][:2] == ("route-map", values["route-map out"])
    }
    # On the way out, `peer-address` is the session's own end.
    own = "next-hop-self" in settings or next_hops & {loopback, "peer-address"}
    kind: NextHopSelf = "all" if values["next-hop-self"] else "own" if own else "none"
    return Session(
        peer=name,
        statement=first,
        internal=values["remote-as"] == "internal" or as_number(values["remote-as"]) == asn,
        source=loopback if loopback in next_hops else values["update-source"],
        multihop=bool({"ebgp-multihop", "disable-connected-check"} & settings.keys()),
        reflects="route-reflector-client" in settings,
        next_hop_self=kind,
    )
