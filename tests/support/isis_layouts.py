"""One small network as each vendor would print it. The layouts follow public captures.

Junos's and SR OS's shared-risk lines are the exception: no capture of those was found.
"""

from typing import NamedTuple

NAMES = ("ams", "fra", "par")
# The ends, their metrics, and the link's subnet 10.0.N.0/31, of which `a` has the first address.
LINKS = ((1, 2, 10, 15), (1, 2, 20, 20), (1, 3, 30, 30), (2, 3, 40, 40))


class Layout(NamedTuple):
    head: str
    lsp: str
    neighbour: str
    prefix: str
    risk: str
    tail: str
    overload: tuple[str, str] = ("0", "1")


_CISCO = (
    """{name}.00-00   0x00000020   0x4a10   900/1199   0/0/{overload}
  Area Address: 49.0007
  IP Address:   192.0.2.{n}
  Router ID:    192.0.2.10{n}
  Hostname: {name}
""",
    """  Metric: {metric}   IS-Extended {far}.00
    Affinity: 0x0000000{colour}
    Interface IP Address: {local}
    Neighbor IP Address: {remote}
    Physical LINK BW: 100000000 kbits/sec
    Global Pool BW Unreserved:
      [0]: 0        kbits/sec          [1]: 0        kbits/sec
    Admin. Weight: {te}
  Metric: 7   IS (MT-IPv6) {far}.00
    Physical LINK BW: 5 kbits/sec
""",
    "  Metric: {metric}   IP {address}/{length}\n",
    """  MPLS SRLG:      {far}.00
    Interface IP Address: {local}
    Flags: 0x1
    SRLGs:
      [0]: 77     [1]: 900
""",
)
LAYOUTS = {
    "ios": Layout("Tag {instance}:\nIS-IS Level-{level} Link State Database:\n", *_CISCO, ""),
    "iosxr": Layout(
        "IS-IS {instance} (Level-{level}) Link State Database\n",
        _CISCO[0],
        _CISCO[1].replace("LINK ", "").replace("IS (MT-IPv6)", "MT (IPv6 Unicast) IS-Extended"),
        _CISCO[2].replace("IP ", "IP-Extended "),
        _CISCO[3],
        " Total Level-{level} LSP count: 3     Local Level-{level} LSP count: 1\n",
    ),
    "junos": Layout(
        "IS-IS level {level} link-state database:\n"
        "ISIS instance: Default, Routing Instance: {instance}\n",
        """{name}.00-00 Sequence: 0x20, Checksum: 0x4a10, Lifetime: 900 secs
    Checksum: 0x4a10, Sequence: 0x20, Attributes: 0x3 <L1 L2{overload}>
  TLVs:
    Area address: 49.0007 (3)
    IP address: 192.0.2.{n}
    IP router id: 192.0.2.10{n}
    Hostname: {name}
""",
        """    IS extended neighbor: {far}.00, Metric: default {metric}
      IP address: {local}
      Neighbor's IP address: {remote}
      Traffic engineering metric: {te}
      Maximum bandwidth: 100Gbps
      Administrative groups:  {colour} <gold>
""",
        "    IP extended prefix: {address}/{length} metric {metric} up\n",
        "    SRLG neighbor: {far}.00, Numbered\n      IP address: {local}\n      SRLG: 77 900\n",
        "",
        ("", " Overload"),
    ),
    "sros": Layout(
        "Rtr Base ISIS Instance {instance} Database (detail)\nDisplaying Level {level} database\n",
        """LSP ID    : {name}.00-00                    Level     : L2
Sequence  : 0x20           Checksum  : 0x4a10   Lifetime  : 900
Attributes: L1L2{overload}           Max Area  : 3
    Area Address : (3) 49.0007
  IS-Hostname   : {name}
  Router ID   :
    Router ID   : 192.0.2.10{n}
    I/F Address   : 192.0.2.{n}
""",
        """  TE IS Nbrs   :
    Nbr   : {far}.00
    Default Metric  : {metric}
    IF Addr   : {local}
    Nbr IP    : {remote}
    MaxLink BW: 99999997 kbps
    Admin Grp : 0x{colour}
    TE Metric : {te}
  MT IS Nbrs     :
    MT ID           : 2
    Nbr   : {far}.00
    Default Metric  : 7
""",
        """  TE IP Reach   :
    Default Metric  : {metric}
    Control Info:   S, prefLen {length}
    Prefix   : {address}
""",
        "  TE SRLGs :\n    SRLGs : {far}.00\n    IF Addr : {local}\n      77\n      900\n",
        "Level ({level}) LSP Count : 3\n",
        ("", " OV"),
    ),
    "eos": Layout(
        "IS-IS Instance: {instance} VRF: default\n  IS-IS Level {level} Link State Database\n",
        """    {name}.00-00   3  41000   900    130 L2  0000.0000.000{n}.00-00  <{overload}>
      Hostname: {name}
      TE IPv4 router ID: 192.0.2.10{n}
      Area addresses: 49.0007
      Interface address: 192.0.2.{n}
""",
        """      IS Neighbor          : {far}.00   Metric: {metric}
        IPv4 Neighbor Address: {remote}
        IPv4 Interface Address: {local}
        Administrative group (Color): 0x{colour}
        TE default metric: {te}
        Maximum link BW: 100.00 Gbps
      IS Neighbor (MT-IPv6): {far}.00   Metric: 7
""",
        "      Reachability         : {address}/{length} Metric: {metric} Type: 1 Up\n",
        """      Shared Risk Link Group:  Neighbor {far}.00 (Numbered)
        Interface Address: {local}
        Group ID: 77
        Group ID: 900
""",
        "",
        ("", "DBOverload"),
    ),
    "vrp": Layout(
        "   Database information for ISIS({instance})\n   Level-{level} Link State Database\n",
        """0000.0000.000{n}.00-00*  0x00000020 0x4a10     900      120      0/0/{overload}
 SOURCE       {name}.00
 HOST NAME    {name}
 AREA ADDR    49.0007
 INTF ADDR    192.0.2.{n}
 Router ID    192.0.2.10{n}
""",
        " INTF ADDR    {local}\n+NBR  ID      {far}.00  COST: {metric}\n",
        "+IP-Extended  {address}    {mask}  COST: {metric}\n",
        "",
        "Total LSP(s): 3\n",
    ),
}


def printed(dialect, instance="1", level=2, links=LINKS):
    """fra is overloaded. The second link has shared-risk groups, a colour and a TE metric."""
    layout = LAYOUTS[dialect]
    text = layout.head.format(instance=instance, level=level)
    for n, name in enumerate(NAMES, 1):
        text += layout.lsp.format(n=n, name=name, overload=layout.overload[name == "fra"])
        prefixes, risks = [(f"192.0.2.{n}", 32, 0), (f"192.0.2.10{n}", 32, 0)], ""
        for number, link in enumerate(links):
            if n in link[:2]:
                side, special = link.index(n), number == 1
                end = {"far": NAMES[link[1 - side] - 1], "local": f"10.0.{number}.{side}"}
                text += layout.neighbour.format(
                    **end,
                    remote=f"10.0.{number}.{1 - side}",
                    metric=link[2 + side],
                    te=link[2 + side] + special,
                    colour=8 * special,
                )
                prefixes.append((f"10.0.{number}.0", 31, link[2 + side]))
                risks += layout.risk.format(**end) * (special and not side)
        for address, length, metric in prefixes:
            mask = f"255.255.255.{223 + length}"
            text += layout.prefix.format(address=address, length=length, mask=mask, metric=metric)
        text += risks
    return text + layout.tail.format(level=level)
