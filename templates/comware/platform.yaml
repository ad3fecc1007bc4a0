title: H3C Comware 7
comment: "#"
isis_process: "1"
isis_process_pattern: "[1-9][0-9]{0,4}"
reader: comware
interfaces:
  loopback: LoopBack0
  link: Ten-GigabitEthernet1/0/{n}
  bundle: Route-Aggregation{n}
  edge: Ten-GigabitEthernet2/0/{n}
  first: 1
  # A port is [chassis/][slot/]card/port, and a breakout adds :lane.
  usual: '(?x) ( (Route-Aggregation|Vlan-interface|Tunnel|LoopBack)\d+
    | (.*Ethernet|.*GigE|Pos|Serial)\d+(/\d+){1,3}(:\d+)? ) (\.\d+)?'
  types:
    GigabitEthernet: [GE]
    Ten-GigabitEthernet: [XGE]
    Twenty-FiveGigE: [WGE]
    FortyGigE: [FGE]
    HundredGigE: [HGE]
    FiftyGigE: [50GE]
    TwoHundredGigE: [200GE]
    FourHundredGigE: [FHGE, 400GE]
    Route-Aggregation: [RAGG]
    Vlan-interface: []
    Pos: []
    Serial: []
    Tunnel: []
    LoopBack: []
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: .*comware.*|h3c
  signature: '^( version \d\S*, | sysname | address-family ipv4|interface (Ten-G|Route-Agg|\w+GigE))'
  hostname: sysname (?P<name>\S+)
  router_id: (?:mpls lsr-id|router id) (?P<id>\S+)
  management: M-.*
  speeds:
    {'Gigabit.*': 1G, 'Ten-Gig.*': 10G, 'Twenty-Five.*': 25G, 'Forty.*': 40G, 'Fifty.*': 50G,
     'Hundred.*': 100G, 'TwoHundred.*': 200G, 'FourHundred.*': 400G}
  rates:
    interface (?P<port>\S+) > bandwidth (?P<rate>\d+): kbps
mt:
  files: {cfg: [underlay, topologies, metrics, prefixes, classifier]}
  # Sources: the command reference, which shows nodes without `apply topology` but not what they do,
  # and the Comware 7 ACL guide for MSR routers, which allows non-contiguous wildcards.
  evidence: from manuals
  unconfirmed:
    - base routing for an mtr-policy node that applies no topology
    - {pattern: deny ip, text: an ACL deny passing the packet on to the next mtr-policy node}
  ecmp: 8
  family: IS-IS topologies chosen by address
  max_metric: 16777214
  max_strata: 31
  first_topology_id: 3996
  no_bgp: its BGP has no topologies, and only static routes enter one
checks:
  rates:
    display interface PORT: the rate
  overload:
    display isis lsdb: the overload flag on the drained routers, and on no other
  underlay:
    display isis peer: "{adjacencies}"
    display isis lsdb local verbose: any metric that this step sets
  topologies:
    display isis peer: every neighbour is up
  classifier:
    display current-configuration | include mtr-policy: only TG-HASH, on every router that stays
  no-classifier:
    display current-configuration | include mtr-policy: no TG- policy
  tables:
    display ip routing-table topology s1: every customer prefix; likewise in the other topologies
change_warnings:
  classifier:
    - replacing a classifier borrows ACL numbers 3950 to 3950 + N, which must be free
    - "unconfirmed: a second `topology-routing mtr-policy` or `if-match ip acl` replaces the first"
loading:
  load: [system-view, "configuration commit delay {minutes}", "{file}"]
  confirm: [configuration commit, return]
  fetch: "`display current-configuration`"
  rejected: the other lines have taken effect, so `configuration commit delay 1` and wait a minute
  revert: "`configuration commit delay 1`, and wait a minute"
  save: "`save force`"
  note: >-
    each line takes effect at once. Older releases lack `configuration commit delay`; those need
    console access.
  ansible:
    # The collection's own patterns match neither the system view's prompt nor its errors.
    variables: |
      ansible_connection: ansible.netcommon.network_cli
      ansible_network_os: h3c_open.comware.comware
      ansible_terminal_stdout_re: [{pattern: '(^|\n)\0?[<\[][^\r\n]+[>\]] ?$'}]
      ansible_terminal_stderr_re: [{pattern: '\n\s*% '}]
    note: it needs the collection `h3c_open.comware`.
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  process: isis (\d+)
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: cfg
  negation: undo
  expected: isis .*
  leave: " quit"
  submodes:
    - (interface|isis|acl|mtr-policy|route-policy|global-address-family) [^>]*
    - .* > (topology|address-family) [^>]*
  settings:
    - sysname|description|mtu|shutdown|ip address(?! .* sub$)
    - is-level|cost-style|maximum load-balancing|isis (?:enable|circuit-type)
    - (isis cost) \S+( level-\d)?
    - rule \d+|if-match ip acl|apply topology|topology-routing mtr-policy
    - ip prefix-list \S+ index \d+|import-route (?:static|direct)
  # Most `undo` forms leave the value out, so only a line without a figure is negated whole.
  negations:
    - (topology \S+) tid \d+
    - isis cost .*
    - (?:interface|isis|network-entity) (?!enable|circuit)\S+
    - (?:acl|mtr-policy|route-policy|ip route-static|topology|ip address|\S*address-family) .*
    - (if-match ip address prefix-list) .*
    - (?!description|sysname|is-level|cost-style)[a-z -]+
  fixed: ['interface (?!tunnel|loopback)[^.]*']
  defaults: [undo shutdown]
  ports: [interface, 'ip route-static (?:topology \S+ )?[\d.]+ \d+']
  objects:
    - acl advanced 39\d\d
    - (ip route-static )?topology .*
  limits: [maximum load-balancing .*]
  never:
    - (sysname|ip address|network-entity|local-user|line|header|reset) .*
    - (is-level|cost-style) .*
    - shutdown|reboot|save
