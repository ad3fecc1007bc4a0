"""What an import takes from a saved config beside what verify reads: the `importing` block.

Patterns for lines are written as those of `PreflightRules` are, with the groups named here.
"""

from dataclasses import dataclass, field

_NOTHING = "(?!)"


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportRules:
    names: str = _NOTHING  # the platform in a devices table, in lower-case letters and digits
    signature: str = _NOTHING  # searched for in a file that could be of several platforms
    hostname: str = _NOTHING  # `name`
    router_id: str = _NOTHING  # `id`, an address or an interface
    management: str = _NOTHING  # the names of ports that carry no customer's traffic
    speeds: dict[str, str] = field(default_factory=dict)  # the speed of ports by their names
    # Lines that give a `port`, or its `unit`, a `rate` or a `member_rate`; and a bare one's unit.
    rates: dict[str, str] = field(default_factory=dict)
    binding: str = _NOTHING  # the interface `port` runs on the port or bundle `below`
    member: str = _NOTHING  # `port` is in `bundle`, where the reader does not say
    srlg: str = _NOTHING  # `port` is in `group`
