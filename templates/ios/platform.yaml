title: Cisco IOS
comment: "!"
isis_process: CORE
reader: ios
interfaces:
  loopback: Loopback0
  link: TenGigabitEthernet1/{n}
  bundle: Port-channel{n}
  bundles: '(port-channel|multilink)\d+'
  edge: TenGigabitEthernet2/{n}
  first: 1
  # Logical interfaces have one number. A serial line may have channels.
  usual: '(?x) ( (Port-channel|Multilink|Vlan|BDI|BVI|Tunnel|Loopback)\d+ | Serial\d+([/.:]\d+)*
    | (\w*Ethernet|\w+GigE|POS|ATM)\d+(/\d+){0,3} ) (\.\d+)?'
  types:
    GigabitEthernet: []
    TenGigabitEthernet: []
    TwoGigabitEthernet: []
    TwentyFiveGigE: [TwentyFiveGigabitEthernet]
    FastEthernet: []
    FiveGigabitEthernet: []
    FortyGigabitEthernet: []
    FiftyGigE: [FiftyGigabitEthernet]
    HundredGigE: [HundredGigabitEthernet]
    TwoHundredGigE: [TH]
    FourHundredGigE: [FH]
    Ethernet: []
    Port-channel: []
    POS: []
    Serial: []
    ATM: []
    Multilink: []
    Vlan: []
    BDI: []
    BVI: []
    Tunnel: []
    Loopback: []
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: (cisco)?(ios(xe)?|xe)(\d.*)?
  signature: '^(Current configuration :|line (vty|con) \d| ip address \S+ 255\.| tunnel mode )'
  hostname: hostname (?P<name>\S+)
  router_id: router isis.* > mpls traffic-eng router-id (?P<id>\S+)
  management: GigabitEthernet0|FastEthernet0
  speeds:
    {'Gigabit.*': 1G, 'TenGig.*': 10G, 'TwentyFive.*': 25G, 'Forty.*': 40G, 'Fifty.*': 50G,
     'Hundred.*': 100G, 'TwoHundred.*': 200G, 'FourHundred.*': 400G}
  rates:
    interface (?P<port>\S+).* > bandwidth (?P<rate>\d+): kbps
  srlg: interface (?P<port>\S+).* > mpls traffic-eng srlg (?P<group>\d+)
side_effects:
  - {pattern: "^ maximum-paths", text: "`maximum-paths` replaces your value for all IS-IS routes"}
  - pattern: auto-tunnel backup tunnel-num
    text: your automatic bypasses take tegen's number range, and ignore link colours
  - {pattern: reoptimize events, text: your tunnels also reoptimise when a link comes up}
  - pattern: targeted-hello accept
    text: "`targeted-hello accept` replaces an `accept from` list"
advice:
  - pattern: ^ tunnel mode mpls
    when: soft_preemption
    text: there is no soft preemption, so a preempted tunnel loses traffic until it is signalled again
rsvp:
  files: {cfg: [underlay, te, paths, tunnels]}
  # Sources: Cisco's MPLS Command Reference and YANG model, and published configs. That a tunnel's
  # metric is the IGP's distance to its tail: `autoroute metric` there, and published lab output.
  evidence: from manuals
  bandwidth_unit_bps: 1000
  max_bandwidth: 4294967295
  max_weight: 1000000
mt:
  files: {cfg: [underlay, topologies, metrics, prefixes, classifier]}
  evidence: unconfirmed
  unconfirmed:
    - forward-base
    - topology and isis metric under an interface
    - {pattern: ^ip route topology, text: ip route topology}
    - {pattern: "^   redistribute", text: redistribution inside an IS-IS topology}
    - the class-routing policy
    - {pattern: ^ip access-list extended, text: non-contiguous ACL wildcards}
    - {pattern: set ip dscp, text: routing on the new DSCP at the router that sets it}
  # The IS-IS default: no source shows maximum-paths inside a topology.
  ecmp: 4
  family: IS-IS topologies chosen by DSCP
  max_metric: 16777214
  max_strata: 30  # one DSCP value each
  first_topology_id: 3996
  rewrites_dscp: true
  inherits_base_metric: true
  no_bgp: no source shows its topologies keeping to the exit that base BGP chose, so packets could loop
changes:
  tunnel_identity: id
  renames_safely: true
checks:
  lsps:
    show mpls traffic-eng tunnels role head brief: them
  rates:
    show interfaces PORT | include output rate: the rate
  overload:
    show isis database: the overload flag on the drained routers, and on no other
  underlay:
    show isis neighbors: "{adjacencies}"
    show clns interface: any metric that this step sets
  links:
    show ip rsvp interface: every planned link, with its reservable bandwidth
  paths:
    show ip explicit-paths: the script's new paths with their hops, and none that it deletes
  tunnels:
    show mpls traffic-eng tunnels role head: every TG- tunnel up on path option 10, at its new path and bandwidth
    show mpls traffic-eng autoroute: every TG- tunnel under its tail
  topologies:
    show isis neighbors: every neighbour is up
  classifier:
    show policy-map interface input: TG-MARK on every edge port, counting packets in each TG-HASH class
  no-classifier:
    show policy-map interface input: no TG-MARK
  tables:
    show ip route topology s1: every customer prefix; likewise in the other topologies
change_warnings:
  protect: &resignals Switching fast reroute may signal an LSP anew, with brief loss (unconfirmed).
  unprotect: *resignals
  te-off: "Unconfirmed: `no ip rsvp bandwidth` without its figure."
  bypasses-off: "Unconfirmed: the `no` forms of `auto-tunnel backup tunnel-num` and `config`."
  classifier:
    - "unconfirmed: editing the classes of TG-MARK and TG-TOPOLOGY while they are attached"
    - &no-forms "unconfirmed: the `no` forms of topologies, their static routes and the class-routing policy"
  no-classifier: *no-forms
  prune: *no-forms
loading:
  load: ["configure terminal revert timer {minutes}", "{file}"]
  confirm: [configure confirm]
  fetch: "`show running-config`"
  # Without it, IOS can fail to compare the file with its config, as NAPALM asks it to.
  last_line: end
  rejected: the other lines have taken effect, so `configure revert now`
  revert: "`configure revert now`"
  save: "`write memory`"
  note: >-
    each line takes effect at once. The revert timer needs an archive: if `show archive` says that
    it is not enabled, configure `archive` and `path flash:archive` first.
  napalm:
    driver: ios
    has_timer: true
    note: >-
      It needs `ip scp server enable`. It cannot stop at a rejected line: it loads the rest, and
      then puts the earlier config back, but only if IOS said `Invalid input`. Confirming also
      saves the config.
  ansible:
    variables: |
      ansible_connection: ansible.netcommon.network_cli
      ansible_network_os: cisco.ios.ios
      ansible_ios_commit_confirm_timeout: "{{ minutes }}"
    # ios_config would take the file for a template, and so evaluate braces in descriptions.
    load: |
      ansible.netcommon.cli_config: {config: "{{ text }}", diff_match: none}
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  process: router isis ?(\S*)
  router_id: .* > mpls traffic-eng router-id .*
  unused_port: interface \S+ > no ip address
  services:
    ldp:
      runs: ['interface (?P<port>\S+).* > mpls ip', router .* > mpls ldp autoconfig.*]
      stops: [no mpls ip]
      started: true
    multicast:
      runs: ['interface (?P<port>\S+).* > ip pim \S+-mode.*']
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: cfg
  negation: "no"
  expected: router isis.*
  submodes:
    - (interface|router|ip explicit-path|ip access-list|class-map|policy-map|route-map) [^>]*
    - global-address-family ipv4
    - .* > (topology|address-family|class) [^>]*
  settings:
    - hostname|description|bandwidth|mtu|ip mtu|load-interval|ip unnumbered|shutdown
    - ip address(?! .* secondary)|ip router isis|ip rsvp bandwidth|service-policy (?:input|output)
    - is-type|metric-style|maximum-paths|isis network|mpls traffic-eng router-id
    - (isis metric) \S+( level-\d)?
    - mpls traffic-eng auto-tunnel backup (?:tunnel-num|config (?:affinity|unnumbered-interface))
    - mpls ldp discovery targeted-hello accept
    - ip explicit-path name \S+|index \d+|tunnel (?:mode|destination)
    - tunnel mpls traffic-eng (?:priority|bandwidth|load-share|affinity|path-option \d+)
    - select-topology|set ip dscp|service-policy type class-routing|ip prefix-list \S+ seq \d+
  negations:
    - (description|bandwidth|ip rsvp bandwidth|index \d+|maximum-paths) .*
    - (tunnel mpls traffic-eng path-option \d+) .*
    - (ip explicit-path name \S+) enable
    # Naming the route map would remove only the map, and redistribute every static route.
    - (redistribute static ip) .*
    - .*
  fixed: ['interface (?!tunnel|loopback)[^.]*']
  ordered: ['(permit|deny) .*', class .*]
  spellings:
    '\d+ ((?:permit|deny) .*)': \1
    '(index \d+ next-address) strict (.*)': \1 \2
    '(tunnel mpls traffic-eng priority) (\d)': \1 \2 \2
    '(match(?: ip)? dscp|set(?: ip)? dscp) default': \1 0
  defaults:
    - no shutdown|maximum-paths 4
    - tunnel mpls traffic-eng (priority 7 7|bandwidth 0)
  ports: ['(?:passive-|unnumbered-)?interface', unnumbered, router-id, 'ip route (?:topology \S+ )?[\d.]+ [\d.]+']
  objects:
    - interface tunnel\d+
    - (ip route )?topology .*
  services: [mpls ldp .*]
  reserved: ['mpls traffic-eng auto-tunnel \S+ tunnel-num min (\d{1,9}) max (\d{1,9})']
  limits: [maximum-paths .*]
  kept:
    - mpls traffic-eng auto-tunnel backup (tunnel-num|config) .*
    - mpls ldp discovery targeted-hello accept .*
  resignals: ['tunnel (mpls traffic-eng (?!load-share|autoroute)|mode|destination).*']
  never:
    - (hostname|ip address|net|username|enable|aaa|line|banner|boot|do|default|reload|write) .*
    - (is-type|metric-style) .*
    - shutdown|reload|write
