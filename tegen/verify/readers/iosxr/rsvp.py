"""RSVP-TE on IOS XR."""

from tegen.reading.configs.stanzas import Stanza
from tegen.reading.configs.statement import Statement
from tegen.verify.readback import At, is_number
from tegen.verify.readers import cisco
from tegen.verify.readers.indented import read_stanzas
from tegen.verify.readers.iosxr.underlay import IPV4, read_underlay
from tegen.verify.rsvp.readback import (
    Lines,
    RsvpDialect,
    TeConfig,
    Tunnel,
    read_targeted_hellos,
    set_flag,
)

_LEVEL = "mpls traffic-eng <the IS-IS level>"
_ROUTER_ID = "mpls traffic-eng router-id <loopback>"
_UNEQUAL = "load-share unequal"
_BACKUP = "auto-tunnel backup"
_BACKUP_IDS = "auto-tunnel backup tunnel-id <above the planned tunnels>"
_BACKUP_SOURCE = "ipv4 unnumbered mpls traffic-eng <loopback>"
_BACKUP_COLOURS = "auto-tunnel backup affinity ignore"
_COLOURS = "affinity ignore"
_REOPTIMISE = "reoptimize events link-up"
_SOFT_PREEMPTION = "soft-preemption"
_LDP = "mpls ldp interface <the tunnel>"
_TARGETED = "discovery targeted-hello accept"
_OVERLOAD = "path-selection ignore overload head tail"
_TE_PORT = "mpls traffic-eng interface"
_RSVP = "rsvp interface bandwidth"
_UNNUMBERED = "ipv4 unnumbered <loopback>"
_KBPS = {"": 1, "kbps": 1, "mbps": 1000, "gbps": 1_000_000}


def _read(te: TeConfig, statements: list[Statement]) -> None:
    others = read_stanzas(te, statements, "tunnel-te", _tunnel_setting, _path)
    te.config.unread += [s for s in read_underlay(te.config, others) if not _other(te, s)]


def _path(te: TeConfig, stanza: Stanza) -> bool:
    match stanza[0].words:
        case ("explicit-path", "name", name):
            cisco.read_hops(te.path(name, stanza[0].line), stanza[1:])
            return True
    return False


def _tunnel_setting(te: TeConfig, tunnel: Tunnel, statement: Statement) -> bool:
    words, line, parents = statement
    match words:
        case _ if len(parents) > 1:
            return False
        case ("destination", address):
            tunnel.destination = At(address, line)
        case ("signalled-bandwidth", value) | ("signalled-bandwidth", value, "class-type", "0"):
            tunnel.bandwidth = At(value, line)
        case ("description", *_):
            pass
        case ("signalled-name", name):
            tunnel.label = name
        case ("ipv4", "unnumbered", name):
            tunnel.source = At(name, line)
            tunnel.flags[_UNNUMBERED] = At(te.is_loopback(name), line)
        case ("shutdown",) | ("no", "shutdown"):
            tunnel.up = At(words[0] == "no", line)
        case ("affinity", *how):
            tunnel.flags[_COLOURS] = At(cisco.ignores_colours(how), line)
            return cisco.ignores_colours(how)
        case ("soft-preemption",) | ("no" | "undo", "soft-preemption"):
            set_flag(tunnel.flags, (_SOFT_PREEMPTION,), words, line)
        case ("no", _, *_):
            return cisco.unset_te_setting(tunnel, words[1:], line)
        case _:
            return cisco.read_te_setting(tunnel, words, line)
    return True


def _other(te: TeConfig, statement: Statement) -> bool:
    words, line, parents = statement
    match (*parents, words):
        case (("ipv4", "unnumbered", "mpls", "traffic-eng", name),):
            te.flags[_BACKUP_SOURCE] = At(te.is_loopback(name), line)
        case (("rsvp",) | ("mpls", "traffic-eng"), ("interface", name), *_):
            return te.config.is_link(name) and _link(te, name, statement)
        case (("mpls", "traffic-eng"), ("path-selection", "ignore", "overload", *roles)) | (
            ("mpls", "traffic-eng"),
            ("path-selection",),
            ("ignore", "overload", *roles),
        ):
            te.flags[_OVERLOAD] = At(not roles or {"head", "tail"} <= set(roles), line)
        case (("mpls", "traffic-eng"), _):
            return set_flag(te.flags, (_UNEQUAL, _REOPTIMISE, _SOFT_PREEMPTION), words, line)
        case (("mpls", "traffic-eng"), ("auto-tunnel", "backup"), ("affinity", *how)):
            te.flags[_BACKUP_COLOURS] = At(cisco.ignores_colours(how), line)
        case (("mpls", "ldp"), (*no, "interface", name)):
            if tunnel := te.tunnels.get(te.config.key(name).removeprefix("tunnel-te")):
                tunnel.flags[_LDP] = At(not no, line)
        case (("mpls", "ldp"), _) | (("mpls", "ldp"), ("address-family", "ipv4"), _):
            return read_targeted_hellos(te, _TARGETED, words, line)
        case (
            ("mpls", "traffic-eng"),
            ("auto-tunnel", "backup"),
            ("tunnel-id", "min", low, "max", high),
        ) if is_number(low) and is_number(high):
            te.flags[_BACKUP_IDS] = At(te.can_number_bypasses(int(low), int(high)), line)
        case (header, family, _) if family == IPV4 and cisco.is_backbone_process(te.config, header):
            return _isis(te, statement)
        case _:
            return False
    return True


def _isis(te: TeConfig, statement: Statement) -> bool:
    line = statement.line
    match statement.words:
        case ("mpls", "traffic-eng", "router-id", name):
            te.flags[_ROUTER_ID] = At(te.is_loopback(name), line)
        case ("mpls", "traffic-eng", level) if level.startswith("level-"):
            te.flags[_LEVEL] = At(te.config.level in level, line)
        case ("maximum-paths", count):
            te.ecmp = te.config.number(count, "maximum-paths", 1, 64, line)
        case words:
            return set_flag(te.flags, (cisco.MULTICAST,), words, line)
    return True


def _link(te: TeConfig, name: str, statement: Statement) -> bool:
    config, (words, line, parents) = te.config, statement
    link = te.link(name, line)
    match (parents[0][0], *cisco.without_sub_pool(words)):
        case ("mpls", "interface", _):
            link.flags[_TE_PORT] = At(True, line)
        case ("rsvp", "interface", _):
            pass
        case ("mpls", "auto-tunnel", "backup"):
            link.flags[_BACKUP] = At(True, line)
        case ("rsvp", "bandwidth", "percentage", value):
            link.bandwidth, link.percent = None, config.number(value, "percentage", 0, 10000, line)
            link.flags[_RSVP] = At(True, line)
        case ("rsvp", "bandwidth", value, *unit) if scale := _KBPS.get("".join(unit).lower()):
            count = config.number(value, "RSVP bandwidth", 0, cisco.MAX_KBPS // scale, line).value
            link.bandwidth, link.percent = At(count * scale, line), None
            link.flags[_RSVP] = At(True, line)
        case _:
            return False
    return True


RSVP = RsvpDialect(
    read=_read,
    unit_bps=1000,
    max_bandwidth=cisco.MAX_KBPS,
    max_weight=2**32 - 1,
    max_tunnel_id=65535,
    max_name=254,
    default_ecmp=8,
    bundles=("bundle-",),
    router=(_LEVEL, _ROUTER_ID),
    sharing=(_UNEQUAL,),
    router_protection=(_BACKUP_IDS, _BACKUP_SOURCE),
    link=(_TE_PORT, _RSVP),
    link_protection=(_BACKUP,),
    tunnel=(_UNNUMBERED,),
    jobs={
        "colours": Lines(tunnel=(_COLOURS,)),
        "return": Lines(head_end=(_REOPTIMISE,)),
        "repair": Lines(router=(_BACKUP_COLOURS,)),
        "ldp": Lines(head_end=(_TARGETED,), tunnel=(_LDP,)),
        "multicast": Lines(head_end=(cisco.MULTICAST,)),
        "overload": Lines(head_end=(_OVERLOAD,)),
        "soft_preemption": Lines(router=(_SOFT_PREEMPTION,), tunnel=(_SOFT_PREEMPTION,)),
    },
)
