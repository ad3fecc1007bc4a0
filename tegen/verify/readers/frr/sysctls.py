"""The kernel settings that an FRR router needs."""

from collections.abc import Iterable

from tegen.reading.configs.statement import Statement
from tegen.verify.mt.readback import MtRouter
from tegen.verify.readback import At


def check_sysctls(
    router: MtRouter, statements: Iterable[Statement], devices: Iterable[str], file: int
) -> None:
    """Reports kernel settings that would stop forwarding or spoil the split.

    `devices` are those that carry strata, and `file` is where to report an absent line.
    """
    values = {}
    for statement in statements:
        key, equals, value = (part.strip() for part in statement.text.partition("="))
        if equals:
            values[_sysctl_path(key.removeprefix("-"))] = At(value, statement.line)
        elif not key.startswith(";"):
            router.config.not_understood(statement)
    # The higher of `all` and a device's value applies, and only 1 is strict.
    loose = values.get("net/ipv4/conf/all/rp_filter", At("", 0)).value == "2"
    strict = "the reverse-path filter may drop packets, as a topology's paths are not symmetric"
    needs: dict[str, tuple[tuple[str, ...], str]] = {
        "net/ipv4/ip_forward": (("1",), "the router may not forward"),
        "net/ipv4/fib_multipath_hash_policy": (("1",), "flows may not spread by their ports"),
    }
    if router.settings.steers_bgp and router.planned.edge:
        needs["net/ipv4/udp_l3mdev_accept"] = ("1",), "the topologies' wrapped packets are lost"
    for name in () if loose else ("all", *devices):
        needs[f"net/ipv4/conf/{name}/rp_filter"] = ("0", "2"), strict
    for key, (good, harm) in needs.items():
        if key not in values:
            router.config.report("missing", f"{key} is not set, so {harm}", file)
        elif values[key].value not in good:
            message = f"{key} is {values[key].value}, so {harm}"
            router.config.report("topology", message, values[key].line)
    if forward := values.get("net/ipv4/ip_forward"):
        router.forwards = At(forward.value != "0", forward.line)


def _sysctl_path(key: str) -> str:
    """Spells a sysctl's key with slashes. In a dotted key, a slash stands for a name's dot."""
    return key.translate({ord("."): "/", ord("/"): "."}) if key.startswith("net.") else key
