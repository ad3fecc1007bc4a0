title: Nokia SR OS (MD-CLI)
comment: "#"
isis_process: "0"
isis_process_pattern: "[1-9]?[0-9]|1[01][0-9]|12[0-7]"
reader: sros
# These name router interfaces, which must start with a letter. The underlay binds
# `port-<id>` and `lag-<n>` to that port.
interfaces:
  loopback: system
  fixed_loopback: true
  link: port-1/1/c{n}/1
  bundle: lag-{n}
  edge: port-1/2/c{n}/1
  first: 1
  case_sensitive: true
  user_defined: true
  # A name that starts with a letter and has a number or several parts, unless another vendor's.
  usual: '(?xi) (?! (fe|ge|xe|et|so)-\d+/\d+/\d | (gi|te|tw|fo|hu)[a-z-]*\d+/\d | \w*GigabitEthernet\d
    | (ae|Bundle-Ether|Port-channel|Eth-Trunk|Route-Aggregation)\d+(\.\d+)?$ )
    ( system | loopback | uplink | to.+ | [a-z]+[^a-z].* )'
  pattern: "[A-Za-z0-9][A-Za-z0-9/:._-]{0,31}"
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: (nokia|alcatel(lucent)?)?(sros|timos).*
  signature: '^\s*/?configure |^# TiMOS-'
  hostname: system name (?P<name>.+)
  rates:
    port (?P<port>\S+) ethernet speed (?P<rate>\d+): Mbps
    port (?P<port>\S+) connector breakout c\d+-(?P<rate>\d+g).*: ""
  binding: router Base interface (?P<port>\S+) port (?P<below>[^\s:]+).*
  member: lag (?P<bundle>\S+) port (?P<port>\S+).*
  srlg: router Base mpls interface (?P<port>\S+) srlg-group (?P<group>\S+)
tunnel_metric: {highest: 16777214}
side_effects:
  - {pattern: '"Base" ecmp', text: "`ecmp` replaces your value, even a higher one"}
  - pattern: igp-shortcut admin-state enable
    text: >-
      each LSP of yours becomes a shortcut unless it has `igp-shortcut admin-state disable`, and
      services that bind to any RSVP tunnel move onto tegen's
advice:
  - pattern: load-balancing-weight
    text: >-
      BGP and services that bind to tunnels share a pair's LSPs by weight only after you add
      `bgp next-hop-resolution weighted-ecmp true`, `ecmp 16` and `weighted-ecmp true` under each
      VPRN's `auto-bind-tunnel`, and `weighted-ecmp true` on SDPs; those that resolve over `sr-isis`
      only stay off the LSPs
  - pattern: multicast-import
    text: mLDP finds its roots only after you add `ldp resolve-root-using mcast-rtm`
rsvp:
  files: {cfg: [underlay, te, paths, tunnels]}
  # Sources: the 25.10 YANG model, and the MPLS Guide 21.7 ("Using LSP Relative Metric with IGP
  # Shortcut"). For secondaries, the MPLS guides of the 7210 SAS and 7705 SAR.
  evidence: from manuals
  unconfirmed:
    - pattern: frr-method
      text: an LSP leaving its bypass for TG-ANY, which is no standby, while its primary is down
    - pattern: rpf-table both
      text: "`rpf-table both` for multicast sources that only BGP knows"
  bandwidth_unit_bps: 1000000
  max_bandwidth: 6400000
  max_weight: 64
changes:
  tunnel_identity: name
  commits: true
checks:
  lsps:
    show router mpls lsp: them
  rates:
    show router interface PORT statistics: the octets sent; read it twice
  overload:
    show router isis database: the overload flag on the drained routers, and on no other
  underlay:
    show router isis adjacency: "{adjacencies}"
    show router isis interface: any metric that this step sets
  links:
    show router rsvp interface: every planned link up, with its reservable bandwidth
  paths:
    show router mpls path: the script's new paths with their hops, and none that it deletes
  tunnels:
    show router mpls lsp: every TG- LSP up
    show router mpls lsp path detail: every new primary up at its bandwidth, and TG-ANY not in use
change_warnings:
  reservable: >-
    The reservable bandwidth is a share of the port's speed. Where the link's capacity changes,
    change that speed, or `subscription` on the RSVP interface, in this phase.
loading:
  load: [edit-config exclusive, "{file}", compare, "commit confirmed {minutes}"]
  confirm: [commit confirmed accept, quit-config]
  fetch: "`admin show configuration`"
  rejected: "`discard`"
  revert: "`commit confirmed cancel`, `discard`"
  save: "`admin save`"
  note: >-
    the router reverts if the session ends before you confirm. Keep it open and from idling out,
    and check from a second one.
  napalm:
    driver: sros
    note: It comes with napalm-sros, and takes `revert_in` but ignores it.
  ansible:
    variables: |
      ansible_connection: ansible.netcommon.network_cli
      ansible_network_os: nokia.sros.md
    note: it needs the collection `nokia.sros`.
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  process: router Base isis (\d+)
  unused_port: (port|lag) \S+ admin-state disable
  service_port: service (?P<service>(vprn|ies) \S+) interface (?P<port>\S+)( .*)?
  services:
    ldp:
      runs: ['router Base ldp interface-parameters interface (?P<port>\S+)( .*)?']
      stops:
        - router Base ldp admin-state disable
        - router Base ldp interface-parameters interface (?P<port>\S+) (ipv4 )?admin-state disable
      started: true
    multicast:
      runs: ['router Base pim interface (?P<port>\S+)( .*)?', router Base pim apply-to all]
      stops: ['router Base pim (interface (?P<port>\S+) )?admin-state disable']
      started: true
  no_shortcut: igp-shortcut admin-state disable
  hazards:
    - kind: weight
      build: &lsp router Base mpls lsp \S+ load-balancing-weight .*
      saved: >-
        router Base bgp next-hop-resolution (shortcut-tunnel|labeled-routes transport-tunnel)
        family \S+ (resolution any|resolution-filter rsvp true)
      unless: router Base bgp next-hop-resolution weighted-ecmp true
      text: BGP resolves over RSVP, and would not share a pair's LSPs by weight
      fix: add `bgp next-hop-resolution weighted-ecmp true`
    - kind: weight
      build: *lsp
      saved: &bound >-
        service (?P<vpn>vprn \S+) .*auto-bind-tunnel (resolution any|resolution-filter rsvp true)
      unless: service (?P<vpn>vprn \S+) .*auto-bind-tunnel weighted-ecmp true
      text: $vpn binds to RSVP, and would not share a pair's LSPs by weight
      fix: add `weighted-ecmp true` under its `auto-bind-tunnel`
    - kind: weight
      build: *lsp
      saved: *bound
      unless: service (?P<vpn>vprn \S+) .*auto-bind-tunnel ecmp (?P<width>\d{1,9})
      text: $vpn binds to RSVP, and its `ecmp` is not set for the $width LSPs of a pair
      fix: add `ecmp 16` under its `auto-bind-tunnel`
    - kind: weight
      build: *lsp
      saved: service (?P<sdp>sdp \d+) lsp TG-.*
      unless: service (?P<sdp>sdp \d+) weighted-ecmp true
      text: $sdp would not share its LSPs by weight
      fix: add `weighted-ecmp true` to the SDP
    - kind: not-understood
      build: router Base isis \d+ multicast-import .*
      saved: service .* provider-tunnel .*\bmldp\b.*
      unless: router Base ldp resolve-root-using mcast-rtm
      text: mLDP would look for its roots behind the shortcuts
      fix: add `ldp resolve-root-using mcast-rtm`
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: cfg
  negation: delete
  groups: sros
  expected: router Base > isis .*
  root: /configure
  negates_in_path: true
  entries:
    - router \S+|mpls|rsvp|ldp|pim|isis \d+|fast-reroute
    - (?:interface|lsp|path|secondary|hop|targeted-session peer) \S+|primary \S+
  quoted: [router, interface, lag, lsp, path, secondary, description, name, '(?<!ipv4 )primary']
  # A leaf has one value. Those that are no figure or switch are listed.
  settings:
    - system name|description|port(?= \S+$)|ipv4 primary address|system-id|level-capability
    - interface-type|type|to|ip-address|path-computation-method|frr-method|ipv4 rpf-table
    - igp-shortcut tunnel-next-hop family ipv4 resolution
    - (?!(?:hop|isis|lsp|path|primary|secondary) )[^"]*(?= (?:true|false|enable|disable|\d+)$)
  negations: [tunneling, loopback, area-address .*]
  fixed: [router Base]
  rivals: [primary .*]
  defaults:
    - bandwidth 0|subscription 100|ecmp 1|priority setup-priority 7
    - (soft-preemption|weighted-ecmp|standby) false
  services: [ldp, pim]
  removable: [subscription .*]
  limits: [ecmp .*]
  resignals:
    - (priority|bandwidth|to|primary|type|frr-method|path-computation-method|hop-limit) .*
    - fast-reroute|soft-preemption .*|admin-state .*
  never:
    - system (name|security|management-interface|login-control) .*
    - (system-id|area-address|level-capability|admin|commit|discard|load|rollback)( .*)?|admin-state disable
