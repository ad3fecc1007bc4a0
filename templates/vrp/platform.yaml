title: Huawei VRP 8
comment: "#"
isis_process: "1"
isis_process_pattern: "[1-9][0-9]{0,8}"
reader: vrp
interfaces:
  loopback: LoopBack0
  link: GigabitEthernet0/1/{n}
  bundle: Eth-Trunk{n}
  bundles: '(eth|ip)-trunk\d+'
  edge: GigabitEthernet0/2/{n}
  # A port of two speeds is named like 50|100GE1/0/0.
  pattern: '(50\|)?[A-Za-z0-9][A-Za-z0-9/:._-]{0,63}'
  # A port is [chassis/]slot/card/port, and a breakout adds :lane.
  usual: '(?x) ( (\w+-Trunk|Vlanif|Global-VE|Tunnel|LoopBack)\d+
    | (.*Ethernet|.*GE|FlexE|Pos)\d+(/\d+){2,3}(:\d+)? ) (\.\d+)?'
  types:
    GigabitEthernet: [GE]
    XGigabitEthernet: [XGE]
    10GE: []
    25GE: []
    40GE: []
    50GE: []
    100GE: []
    50|100GE: []
    200GE: []
    400GE: []
    800GE: []
    FlexE: []
    Ethernet: []
    Eth-Trunk: []
    Ip-Trunk: []
    Pos: []
    Vlanif: []
    Virtual-Ethernet: [VE]
    Global-VE: []
    Tunnel: []
    LoopBack: []
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: (huawei)?vrp.*|huawei
  signature: '^(!Software Version V|sysname |mpls lsr-id )'
  hostname: sysname (?P<name>\S+)
  router_id: mpls lsr-id (?P<id>\S+)
  management: MEth.*|(Gigabit)?Ethernet0/0/0
  # A GigabitEthernet may have any speed here.
  speeds: {'XGig.*|10GE.*': 10G, '25GE.*': 25G, '40GE.*': 40G, '50GE.*': 50G, '100GE.*': 100G, '400GE.*': 400G}
  rates:
    interface (?P<port>\S+) > bandwidth (?P<rate>\d+): Mbps
  srlg: interface (?P<port>\S+) > mpls te srlg (?P<group>\d+)
tunnel_metric: {highest: 65535, in_igp: true}
side_effects:
  - pattern: unequal-cost enable
    text: "`load-balance unequal-cost enable` makes all ECMP on Ethernet ports follow bandwidth"
  - {pattern: maximum load-balancing, text: "`maximum load-balancing` replaces your value"}
  - pattern: ldp remote-peer
    text: a `remote-peer` of yours to the same address may make VRP refuse tegen's
advice:
  - pattern: unequal-cost weight
    text: >-
      a VPN shares a pair's tunnels by weight only after you give it a `tunnel-policy` with
      `tunnel select-seq cr-lsp lsp load-balance-number 16 unmix`
  - pattern: local-mt enable
    text: >-
      multicast sources that BGP learns pass the RPF check only after you add
      `multicast recursive-lookup local-mt enable`
rsvp:
  files: {cfg: [underlay, te, paths, tunnels]}
  # Sources: Huawei's MPLS guide, whose examples pair best effort with hot standby, and the command
  # references of the NE40E and NetEngine 8000 (`mpls te igp metric`, `mpls te backup`).
  evidence: from manuals
  unconfirmed:
    - pattern: ^ mpls te path explicit-path \S+\n(?! mpls te path)
      text: a best-effort path without hot standby
    - pattern: hot-standby dynamic-bandwidth
      text: that `dynamic-bandwidth` leaves a hot standby unreserved until it carries traffic
  bandwidth_unit_bps: 1000
  max_bandwidth: 4000000000
  max_weight: 64
changes:
  tunnel_identity: id
  commits: true
  renames_safely: true
  delays_weights: true
checks:
  lsps:
    display mpls te tunnel-interface: them
  rates:
    display interface PORT | include output rate: the rate
  overload:
    display isis lsdb: the overload flag on the drained routers, and on no other
  underlay:
    display isis peer: "{adjacencies}"
    display isis interface verbose: any metric that this step sets
  links:
    display mpls te link-administration bandwidth-allocation: every planned link, with its reservable bandwidth
  paths:
    display explicit-path: the script's new paths with their hops, and none that it deletes
  tunnels:
    display mpls te tunnel-interface: every TG- tunnel up on its primary LSP, at its new path and bandwidth
    display mpls te tunnel path: the new hops
change_warnings:
  protect: &resignals Switching fast reroute may signal an LSP anew, with brief loss (unconfirmed).
  unprotect: *resignals
  re-weight: A weight takes effect 10 minutes after the commit. Wait that long before going on.
  drop-secondary: "Unconfirmed: the `undo` form of `mpls te path explicit-path ... secondary`."
  re-metric: >-
    The tunnels' metrics follow the IGP's. While only one of the two has changed, BGP may choose
    another exit.
loading:
  load: [system-view, "{file}", display configuration candidate, "commit trial {seconds}"]
  confirm: [commit, return]
  fetch: "`display current-configuration`"
  rejected: "`clear configuration candidate`"
  revert: "`abort trial`"
  save: "`save`"
  note: >-
    the router reverts if the session ends before you confirm. Keep it open and from idling out,
    and check from a second one.
  napalm:
    driver: huawei_vrp
    note: It comes with napalm-huawei-vrp, and saves the config as it commits.
  ansible:
    variables: |
      ansible_connection: ansible.netcommon.network_cli
      ansible_network_os: community.network.ce
    note: it needs the collection `community.network`.
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  process: isis (\d+)
  router_id: mpls lsr-id .*
  services:
    ldp:
      runs: ['interface (?P<port>\S+) > mpls ldp( ipv4.*)?', isis .* > mpls ldp auto-config.*]
      started: true
    multicast:
      runs: ['interface (?P<port>\S+) > pim [sd]m']
  hazards:
    - kind: weight
      build: &tunnel interface \S+ > load-balance unequal-cost weight .*
      saved: ip vpn-instance (?P<vpn>\S+) > ipv4-family.* > vpn-target .*(import-\S+|both)
      unless: ip vpn-instance (?P<vpn>\S+) > ipv4-family.* > tnl-policy .*
      text: the VPN $vpn has no tunnel policy, so it would not share a pair's tunnels by weight
      fix: >-
        give it a `tnl-policy` with `tunnel select-seq cr-lsp lsp load-balance-number 16 unmix`
    - kind: weight
      build: *tunnel
      saved: ip vpn-instance \S+ > ipv4-family.* > tnl-policy (?P<policy>\S+)
      unless: tunnel-policy (?P<policy>\S+) > tunnel (binding|select-seq cr-lsp) .*
      text: the tunnel policy $policy does not put its VPNs on the tunnels
      fix: give it `tunnel select-seq cr-lsp lsp load-balance-number 16 unmix`
    - kind: not-understood
      build: mpls ldp remote-peer \S+ > remote-ip (?P<address>\S+)
      saved: mpls ldp remote-peer (?!TG-)\S+ > remote-ip (?P<address>\S+).*
      text: the build adds a second LDP peer for $address, which VRP may refuse
      fix: remove your peer as you load the build, whose session serves pseudowires too
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: cfg
  negation: undo
  expected: isis( .*)?
  leave: " quit"
  submodes: ['(interface|isis|explicit-path|mpls ldp remote-peer) [^>]*|mpls( ldp)?']
  settings:
    - sysname|description|mtu|shutdown|ip address(?! .* sub$)|mpls lsr-id|remote-ip
    - is-level|cost-style|traffic-eng|maximum load-balancing|isis (?:enable|circuit-type)
    - (isis cost) \S+( level-\d)?
    - mpls te bandwidth (?:max-reservable-bandwidth|ct0)
    - '(mpls te bandwidth)(?: dynamic)?( bc0)'
    - (mpls te path explicit-path) \S+( secondary)?
    - tunnel-protocol|destination|load-balance unequal-cost weight
    - mpls te (?:tunnel-id|priority|igp metric|igp shortcut|auto-frr(?=$| link| node| self))
    - mpls te (?:reoptimization|affinity property|hop-limit)
  # Most `undo` forms leave the value out, so only a line without a figure is negated whole.
  negations:
    - '(mpls te bandwidth)(?: dynamic)? bc0 .*'
    - '(mpls te backup (?:ordinary|hot-standby))(?: best-effort| dynamic-bandwidth)'
    - (next hop \S+).*
    - (?:interface|isis|explicit-path|mpls ldp remote-peer|network-entity) (?!enable|circuit)\S+
    - isis cost .*|ip address \d.*|mpls te path explicit-path \S+ secondary
    - (?!description|sysname|is-level|cost-style|tunnel-protocol|mpls te (?:igp|path))[a-z -]+
  dependants: {'interface tunnel\d+ > mpls': mpls, mpls: 'mpls (?!lsr-id).*'}
  fixed: ['interface (?!tunnel|loopback)[^.]*']
  ordered: [next hop .*]
  capped: {mpls te bandwidth bc0: mpls te bandwidth max-reservable-bandwidth}
  spellings:
    '(mpls te priority) (\d)': \1 \2 \2
    '(next hop \S+) include(?: strict)?': \1
  defaults: [undo shutdown, mpls te priority 7 7]
  ports: [interface]
  objects: ['interface tunnel\d+']
  services: [mpls ldp]
  unique: [mpls te tunnel-id .*]
  limits: [maximum load-balancing .*]
  kept: [mpls lsr-id .*, mpls te auto-frr.*]
  widest: {traffic-eng.*: traffic-eng level-1-2}
  resignals:
    - mpls te (priority|bandwidth|path|affinity|hop-limit|tunnel-id|record-route) .*
    - mpls te (fast-reroute|soft-preemption)|destination .*
  never:
    - (sysname|ip address \d\S*|network-entity|mpls lsr-id|user-interface|header|run|reset) .*
    - (is-level|cost-style) .*
    - shutdown|aaa|reboot|save
