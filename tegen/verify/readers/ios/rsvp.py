"""RSVP-TE on IOS."""

from tegen.reading.configs.stanzas import Stanza
from tegen.reading.configs.statement import Statement
from tegen.verify.readback import At, is_number
from tegen.verify.readers import cisco
from tegen.verify.readers.indented import interface_name, read_stanzas
from tegen.verify.readers.ios.underlay import read_underlay
from tegen.verify.rsvp.readback import (
    Lines,
    RsvpDialect,
    TeConfig,
    Tunnel,
    read_targeted_hellos,
    set_flag,
)

_TE = "mpls traffic-eng tunnels"
_LEVEL = "mpls traffic-eng <the IS-IS level>"
_ROUTER_ID = "mpls traffic-eng router-id <loopback>"
_BACKUP = "mpls traffic-eng auto-tunnel backup"
_BACKUP_IDS = f"{_BACKUP} tunnel-num <above the planned tunnels>"
_BACKUP_SOURCE = f"{_BACKUP} config unnumbered-interface <loopback>"
_BACKUP_COLOURS = f"{_BACKUP} config affinity 0x0 mask 0x0"
_COLOURS = "tunnel mpls traffic-eng affinity 0x0 mask 0x0"
_REOPTIMISE = "mpls traffic-eng reoptimize events link-up"
_OVERLOAD = "mpls traffic-eng path-selection overload allow head tail"
_LDP = "mpls ip"
_TARGETED = "mpls ldp discovery targeted-hello accept"
_RSVP = "ip rsvp bandwidth"
_MODE = "tunnel mode mpls traffic-eng"
_UNNUMBERED = "ip unnumbered <loopback>"
_MAX_ABSOLUTE_KBPS = 10_000_000


def _read(te: TeConfig, statements: list[Statement]) -> None:
    others = read_stanzas(te, statements, "tunnel", _tunnel_setting, _path)
    if te.is_loopback("Loopback0"):
        te.flags[_BACKUP_SOURCE] = At(True, 1)
    rest = read_underlay(te.config, others)
    te.config.unread += [s for s in rest if not (_nested if s.parents else _global)(te, s)]


def _path(te: TeConfig, stanza: Stanza) -> bool:
    words, line, _ = stanza[0]
    match words:
        case ("ip", "explicit-path", "name", name, *state):
            path = te.path(name, line)
            path.up = At(state != ["disable"], line)
            cisco.read_hops(path, stanza[1:])
            return True
    return False


def _tunnel_setting(te: TeConfig, tunnel: Tunnel, statement: Statement) -> bool:
    words, line, _ = statement
    match words:
        case ("tunnel", "mpls", "traffic-eng", "bandwidth", value):
            tunnel.bandwidth = At(value, line)
        case ("tunnel", "mpls", "traffic-eng", "affinity", *how):
            tunnel.flags[_COLOURS] = At(cisco.ignores_colours(how), line)
            return cisco.ignores_colours(how)
        case ("tunnel", "mpls", "traffic-eng", _, *_):
            return cisco.read_te_setting(tunnel, words[3:], line)
        case ("tunnel", "destination", address):
            tunnel.destination = At(address, line)
        case ("tunnel", "mode", *_):
            tunnel.flags[_MODE] = At(statement.text == _MODE, line)
        case ("description", *label):
            tunnel.label = " ".join(label)
        case ("ip", "unnumbered", name):
            tunnel.source = At(name, line)
            tunnel.flags[_UNNUMBERED] = At(te.is_loopback(name), line)
        case ("shutdown",) | ("no", "shutdown"):
            tunnel.up = At(words[0] == "no", line)
        case ("no", "tunnel", "mpls", "traffic-eng", _, *_):
            return cisco.unset_te_setting(tunnel, words[4:], line)
        case _:
            return set_flag(tunnel.flags, (_LDP,), words, line)
    return True


def _global(te: TeConfig, statement: Statement) -> bool:
    words, line, _ = statement
    if set_flag(te.flags, (_TE, _BACKUP, _REOPTIMISE), words, line):
        return True
    if read_targeted_hellos(te, _TARGETED, words, line):
        return True
    if statement.text.removeprefix("no ").startswith(_OVERLOAD.removesuffix(" head tail")):
        te.flags[_OVERLOAD] = At(words[0] != "no" and {"head", "tail"} <= set(words), line)
        return True
    if not statement.text.startswith(_BACKUP):
        return False
    match words[4:]:
        case ("tunnel-num", "min", low, "max", high) if is_number(low) and is_number(high):
            te.flags[_BACKUP_IDS] = At(te.can_number_bypasses(int(low), int(high)), line)
        case ("config", "unnumbered-interface", name):
            te.flags[_BACKUP_SOURCE] = At(te.is_loopback(name), line)
        case ("config", "affinity", *how):
            te.flags[_BACKUP_COLOURS] = At(cisco.ignores_colours(how), line)
        case _:
            return False
    return True


def _nested(te: TeConfig, statement: Statement) -> bool:
    words, line, (header, *deeper) = statement
    if deeper:
        return False
    if header[0] == "interface" and header[1:] and te.config.is_link(interface_name(header)):
        return _link(te, interface_name(header), statement)
    if backbone := cisco.is_backbone_process(te.config, header):
        match words:
            case ("mpls", "traffic-eng", "router-id", name):
                te.flags[_ROUTER_ID] = At(te.is_loopback(name), line)
            case ("maximum-paths", count):
                te.ecmp = te.config.number(count, "maximum-paths", 1, 32, line)
            case (*no, "mpls", "traffic-eng", te.config.level_name):
                te.flags[_LEVEL] = At(not no, line)
            case _:
                return set_flag(te.flags, (cisco.MULTICAST,), words, line)
    return backbone


def _link(te: TeConfig, name: str, statement: Statement) -> bool:
    config, words, line = te.config, cisco.without_sub_pool(statement.words), statement.line
    link = te.link(name, config.interface(name, line).line)
    # An absolute figure is in force once RSVP is on without a percentage.
    absolute = _RSVP in link.flags and link.percent is None
    match words:
        case ("bandwidth", value):
            if not absolute:
                link.bandwidth = config.number(value, "the bandwidth", 1, cisco.MAX_KBPS, line)
        case ("ip", "rsvp", "bandwidth") | ("ip", "rsvp", "bandwidth", "percent", _):
            link.percent = config.number(words[4] if words[4:] else "75", "percent", 1, 1000, line)
            link.flags[_RSVP] = At(True, line)
        case ("ip", "rsvp", "bandwidth", value, *per_flow) if per_flow in ([], [value]):
            link.bandwidth = config.number(value, "RSVP bandwidth", 1, _MAX_ABSOLUTE_KBPS, line)
            link.percent, link.flags[_RSVP] = None, At(True, line)
        case _:
            return set_flag(link.flags, (_TE, _RSVP), words, line)
    return True


RSVP = RsvpDialect(
    read=_read,
    unit_bps=1000,
    max_bandwidth=cisco.MAX_KBPS,
    max_weight=1_000_000,
    max_tunnel_id=65535,
    max_name=63,
    default_ecmp=4,
    max_link_bandwidth=200_000_000,
    bundles=("port-channel", "multilink"),
    router=(_TE, _LEVEL, _ROUTER_ID),
    router_protection=(_BACKUP, _BACKUP_IDS, _BACKUP_SOURCE),
    link=(_TE, _RSVP),
    tunnel=(_MODE, _UNNUMBERED),
    jobs={
        "colours": Lines(tunnel=(_COLOURS,)),
        "return": Lines(head_end=(_REOPTIMISE,)),
        "repair": Lines(router=(_BACKUP_COLOURS,)),
        "ldp": Lines(head_end=(_TARGETED,), tunnel=(_LDP,)),
        "multicast": Lines(head_end=(cisco.MULTICAST,)),
        "overload": Lines(head_end=(_OVERLOAD,)),
    },
)
