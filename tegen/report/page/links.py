"""What the page says of a link: its circuit id, size, delay and foreign load."""

from collections import Counter

from tegen.model.network import Arc
from tegen.model.rates import format_rate
from tegen.model.wording import printable
from tegen.report.page.subject import Subject


def link_name(subject: Subject, name: str) -> str:
    """Adds its circuit id to the name of a link, or of one direction."""
    arc = subject.arcs.get(name.replace("~", ">"))
    return f"{name} ({printable(arc.link.description)})" if arc and arc.link.description else name


def failure_name(subject: Subject, label: str) -> str:
    kind, _, name = label.rpartition(" ")
    is_link = kind in ("link", "member of")
    return f"{kind} {link_name(subject, name)}" if is_link else printable(label)


def capacity(arc: Arc) -> str:
    """Gives a bundle's members too, as in 200G (2x100G)."""
    members = (f"{n}x{format_rate(bps)}" for bps, n in Counter(arc.link.members).items())
    return format_rate(arc.capacity_bps) + f" ({' + '.join(members)})" * bool(arc.link.members)


def delay(arc: Arc) -> str:
    return "" if arc.link.delay_ms is None else f"{arc.link.delay_ms:g} ms"


def foreign(subject: Subject, name: str) -> str:
    bps = subject.plan.network.foreign_loads.get(name)
    return format_rate(bps) if bps else ""


def describe(subject: Subject, name: str) -> str:
    """Returns the lines of the map's details that hold in every view."""
    arc, load = subject.arcs[name], foreign(subject, name)
    reserved = subject.plan.network.foreign_reservations[name]
    facts = (
        printable(arc.link.description),
        capacity(arc),
        delay(arc),
        f"metric {arc.near.metric}",
        "drained" * arc.link.drained,
        *(f"SRLG {printable(group)}" for group in arc.link.srlgs),
        load and f"{load} of foreign load",
        f"{format_rate(reserved)} of foreign reservations" if reserved else "",
    )
    return f"{name}, leaving by {arc.near.interface}\n{' · '.join(filter(None, facts))}"
