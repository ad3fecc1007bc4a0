"""How each vendor prints a link-state database. Patterns match the start of a stripped line."""

import re
from dataclasses import dataclass

from tegen.model.platform import NO_EOS

SYSTEM_ID = r"[0-9a-fA-F]{4}\.[0-9a-fA-F]{4}\.[0-9a-fA-F]{4}"
_ID = f"(?P<id>{SYSTEM_ID})"
_IP = r"\d{1,3}(?:\.\d{1,3}){3}"
_ADDRESS = rf"(?P<address>{_IP})"
_NODE = r"(?P<name>\S+)\.(?P<circuit>[0-9a-fA-F]{2})"
_LSP = _NODE + r"-(?P<fragment>[0-9a-fA-F]{2})"
_METRIC = r"(?P<metric>\d{1,10})\b"
_PREFIX = rf"{_ADDRESS}[/ ](?P<length>{_IP}|\d\d?)\b"
_AMOUNT = r"(?P<amount>\d{1,15}(?:\.\d{1,15})?(?:e\+?\d\d?)?)"
_BPS = _AMOUNT + r" ?(?P<unit>[kKMGT]?)bps"
_DELAY = r"(?P<delay>\d{1,8})\b"
_COUNT = r"(?P<count>\d{1,9})"
_LEVEL = r"(?P<level>[12])"
_PURGED = r"(?P<purged>0\b)?"
_OVERLOAD = r" [01]/[01]/(?:0|(?P<overload>1))"
_SOME_BIT = r"(?:0x)?0*[1-9a-fA-F]"
_SRLG = r"(?:SRLGs?|Shared [Rr]isk [Ll]ink [Gg]roups?)"

# Tried after a dialect's own lines. Shared-risk groups are matched loosely, as few captures show
# them, and a line about them that fits no other pattern is reported.
_COMMON = {
    "hostname": r"(?:IS-)?Hostname ?: (?P<hostname>.+)",
    "area": r"Area [Aa]ddress(?:es)? ?: (?:\(\d+\) )?(?P<area>[\w.]+)",
    "capability": rf"Router (?i:cap\w*) ?:? (?:Router Id: )?{_ADDRESS}",
    "link_id": r"(?i:local (?:interface|link) (?:id\w*|index)|LclId) ?: (?P<id>\d{1,10})",
    "risk": rf"(?:[\w ]{{1,30}} )?{_SRLG}(?: ?:)?(?: [Nn]eighbor:?)? {_NODE}(?:$|[ ,])",
    "groups": rf"(?:{_SRLG}(?: [Vv]alues?)?|Group ID) ?: (?P<groups>(?:\d{{1,10}}\b,? ?)+)$",
    "listed": r"(?P<groups>(?:(?:\[\d+\]: )?\d{1,10}\b,? ?)+)$",
    "unread_risk": rf"(?:(?:MPLS|TE) )?{_SRLG}\b",
    "prompt": r"[^\s#>]{1,80}[#>](?: ?(?:sh|dis|exit|quit).*)?$",
}


@dataclass(frozen=True)
class Dialect:
    """A vendor's output. `lines` are tried in order, and are named after `Scanner`'s methods.

    They see a line with single spaces. `wide` and `narrow` start an adjacency of the standard
    topology, `foreign` is one of another topology, and `other` ends it.
    """

    title: str
    command: str
    lines: dict[str, str]
    # Whether output without a count of LSPs at its end is cut short for certain.
    counts_lsps: bool = False
    # Bit/s in one of what `bandwidth` matches, where the line has no `unit` of its own.
    bandwidth_unit: int = 1
    # A whole line that the next one continues.
    continued: str = "(?!)"
    # Whether it may list a neighbour once more, with nothing to tell that from a parallel link.
    repeats_neighbours: bool = False
    hostnames: str = "show isis hostname"
    note: str = ""

    def patterns(self) -> list[tuple[str, re.Pattern[str]]]:
        lines = (*self.lines.items(), *_COMMON.items())
        return [(kind, re.compile(pattern, re.ASCII)) for kind, pattern in lines]


FRR = Dialect(
    "FRR",
    "show isis database detail",
    {
        "instance": r"Area (?P<instance>\S+):$",
        "level": rf"IS-IS Level-{_LEVEL} link-state database",
        "lsp": _LSP + r"[ *]+\d+ 0x\w+ 0x\w+ (?:(?P<purged>\( ?\d+\))|\d+)" + _OVERLOAD,
        "count": _COUNT + " LSPs$",
        "router_id": f"TE Router ID: {_ADDRESS}",
        "address": f"IPv4 Interface Address: {_ADDRESS}",
        "wide": rf"Extended Reachability: {_NODE} \(Metric: {_METRIC}",
        "narrow": rf"IS Reachability: {_NODE} \(Metric: {_METRIC}",
        "foreign": f"MT Reachability: {_NODE} ",
        "prefix": rf"(?:Extended )?IP Reachability: {_PREFIX} \(Metric: {_METRIC}",
        "other": r"[\w ]*Reachability:",
        "local": rf"Local Interface IP Address\(es\): {_ADDRESS}",
        "remote": rf"Remote Interface IP Address\(es\): {_ADDRESS}",
        "bandwidth": rf"Maximum Bandwidth: {_AMOUNT} \(Bytes/sec\)",
        "delay": rf"\w+ Average Link Delay: {_DELAY}",
        "te_metric": f"Traffic Engineering Metric: {_METRIC}",
        "colour": f"Admin(?:istrative)? Group: {_SOME_BIT}",
    },
    counts_lsps=True,
    bandwidth_unit=8,
)
_CISCO = {
    "lsp": _LSP + rf"[ *]+0x\w+ 0x\w+ {_PURGED}.*" + _OVERLOAD,
    "router_id": f"Router ID: {_ADDRESS}",
    "address": f"IP Address: {_ADDRESS}",
    "wide": f"Metric: {_METRIC} IS-Extended {_NODE}$",
    "narrow": f"Metric: {_METRIC} IS {_NODE}$",
    "foreign": rf"Metric: \d+ (?:MT \(.*\) IS-Extended|IS(?:-Extended)? \(MT.*\)) {_NODE}$",
    "prefix": f"Metric: {_METRIC} IP(?:-Extended)? {_PREFIX}",
    "other": "Metric: ",
    "local": f"Interface IP Address: {_ADDRESS}",
    "remote": f"Neighbor IP Address: {_ADDRESS}",
    "bandwidth": f"Physical (?:LINK )?BW: {_AMOUNT} kbits/sec",
    "delay": rf"(?:Link Average Delay: |Uni Link Delay\(Avg\.\).* Value: ?){_DELAY}",
    "te_metric": rf"Admin\. Weight: {_METRIC}",
    "colour": f"Affinity: {_SOME_BIT}",
}
IOSXR = Dialect(
    "IOS XR",
    "show isis database verbose",
    {
        "level": rf"IS-IS (?P<instance>\S+) \(Level-{_LEVEL}\) Link State Database",
        "count": f"Total (?:Level-[12] )?LSP count: {_COUNT}",
        **_CISCO,
    },
    counts_lsps=True,
    bandwidth_unit=1000,
    continued=_LSP + "[ *]*",
)
IOS = Dialect(
    "IOS",
    "show isis database verbose",
    {
        "instance": r"(?:Tag|Area) (?P<instance>\S+):$",
        "level": f"IS-IS Level-{_LEVEL} Link State Database",
        **_CISCO,
    },
    bandwidth_unit=1000,
    continued=IOSXR.continued,
)
JUNOS = Dialect(
    "Junos",
    "show isis database extensive",
    {
        "level": f"IS-IS level {_LEVEL} link-state database",
        "renamed": "ISIS instance: (?:Default, Routing Instance: )?(?P<instance>[^,]+)",
        "lsp": _LSP + rf" (?:Sequence: .*Lifetime: |0x\w+ 0x\w+ ){_PURGED}",
        "overload": "Checksum: .*Attributes: .*Overload",
        "opened": "Header: LSP ID",
        "closed": "(?i:no queued|queued|transmissions?) ",
        "router_id": f"IP router id: {_ADDRESS}",
        "wide": f"IS extended neighbor: {_NODE}, Metric: default {_METRIC}",
        "narrow": f"(?:IPV4 Unicast )?IS neighbor: {_NODE} Metric: {_METRIC}",
        "foreign": rf"IPV\d \w+ IS neighbor: {_NODE}\b",
        "prefix": f"IP (?:extended |IPV4 Unicast )?prefix: {_PREFIX} (?:Metric:|metric) {_METRIC}",
        "other": r"(?!SRLG)[\w ]*(?:neighbor|prefix):|Speaks:|TLVs:",
        "either_address": f"IP address: {_ADDRESS}",
        "remote": f"Neighbor's IP address: {_ADDRESS}",
        "bandwidth": f"Maximum bandwidth: {_BPS}",
        "delay": f"Unidirectional link delay: {_DELAY}",
        "te_metric": f"Traffic engineering metric: {_METRIC}",
        "colour": f"Administrative groups: {_SOME_BIT}",
    },
)
SROS = Dialect(
    "SR OS",
    "show router isis database detail",
    {
        "instance": r"R(?:oute|t)r \S+ ISIS Instance (?P<instance>\d+) Database",
        "level": f"Displaying Level {_LEVEL} database",
        "lsp": f"LSP ID ?: {_LSP}(?: .*Lifetime ?: {_PURGED})?",
        "count": rf"Level \([12]\) LSP Count ?: {_COUNT}",
        "overload": r"Attributes ?:.* (?:OV|OL|Overload)\b|OV$",
        "system_id": f"SYS ID ?: {_ID}",
        "router_id": f"Router ID ?: {_ADDRESS}",
        "address": f"I/F Address ?: {_ADDRESS}",
        "own_topology": "TE (?:IS Nbrs|IP Reach)",
        "foreign_topology": "MT (?:IS Nbrs|IP)",
        "wide": f"Nbr ?: {_NODE} Default Metric ?: {_METRIC}",
        "prefix": rf"Default Metric ?: {_METRIC} .*prefLen (?P<length>\d\d?) Prefix ?: {_ADDRESS}",
        "local": f"IF Addr ?: {_ADDRESS}",
        "remote": f"Nbr IP ?: {_ADDRESS}",
        "bandwidth": f"MaxLink BW ?: {_BPS}",
        "delay": f"Delay ?: {_DELAY}",
        "te_metric": f"TE Metric ?: {_METRIC}",
        "colour": f"Admin Grp ?: {_SOME_BIT}",
    },
    continued=r"LSP ID .*: L[12]|Nbr ?: \S+|Default Metric ?: \d+(?: Control Info.*prefLen \d+)?",
    hostnames="show router isis hostname",
)
EOS = Dialect(
    "EOS",
    "show isis database traffic-engineering",
    {
        "instance": r"IS-?IS Instance: (?P<instance>\S+)",
        "level": f"IS-?IS Level {_LEVEL} Link State Database",
        "lsp": _LSP + rf" \d+ \d+ {_PURGED}.*?(?: {_ID}\S+)? <(?P<overload>.*Overload)?",
        "router_id": f"TE IPv4 router ID: {_ADDRESS}",
        "address": f"Interface address: {_ADDRESS}",
        "wide": f"IS Neighbor ?: {_NODE} Metric: {_METRIC}",
        "narrow": rf"IS Neighbor \(Narrow.*\) ?: {_NODE} Metric: {_METRIC}",
        "foreign": rf"IS Neighbor \(MT.*\) ?: {_NODE} ",
        "prefix": rf"Reachability(?: \(Narrow.*\))? ?: {_PREFIX} Metric: {_METRIC}(?!.* Down)",
        "other": "Reachability",
        "local": f"(?:IPv4 )?Interface [Aa]ddress: {_ADDRESS}",
        "remote": f"(?:IPv4 )?[Nn]eighbor [Aa]ddress: {_ADDRESS}",
        "bandwidth": f"Maximum link BW: {_BPS}",
        "delay": f"Average unidirectional link delay: {_DELAY}",
        "te_metric": f"TE default metric: {_METRIC}",
        "colour": r"Administrative group \(Color\): (?!0x0+\b|0$)",
    },
    note=f"this output is from EOS, and {NO_EOS}",
)
VRP = Dialect(
    "VRP",
    "display isis lsdb verbose",
    {
        "instance": r"Database information for ISIS\((?P<instance>\d+)\)",
        "level": f"(?<!IS-IS )Level-{_LEVEL} Link State Database",
        "lsp": _LSP + rf"[ *+]+0x\w+ 0x\w+ {_PURGED}.*" + _OVERLOAD,
        "count": rf"Total LSP\(s\): {_COUNT}",
        "hostname": "HOST NAME (?P<hostname>.+)",
        "area": r"AREA ADDR (?P<area>\S+)",
        "router_id": f"Router ID {_ADDRESS}",
        "address": f"INTF ADDR {_ADDRESS}",
        "wide": rf"\+NBR ID {_NODE} COST: {_METRIC}",
        "narrow": f"NBR ID {_NODE} COST: {_METRIC}",
        "foreign": rf"\+MT NBR ID {_NODE} ",
        "prefix": rf"(?:\+IP-Extended|IP-Internal) {_PREFIX} COST: {_METRIC}",
    },
    repeats_neighbours=True,
    hostnames="display isis name-table",
)
DIALECTS = (FRR, IOSXR, IOS, JUNOS, SROS, EOS, VRP)
