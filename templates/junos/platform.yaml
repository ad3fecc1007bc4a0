title: Juniper Junos
comment: "#"
reader: junos
interfaces:
  loopback: lo0
  link: et-0/0/{n}
  bundle: ae{n}
  bundles: '(ae|as)\d+'
  edge: et-0/1/{n}
  # What follows a dot is the unit.
  pattern: '[A-Za-z0-9][A-Za-z0-9/:_-]{0,57}(\.[0-9]{1,5})?'
  # A port is type-fpc/pic/port, and a breakout adds :channel.
  usual: '(?x) ( (fe|ge|mge|xe|xle|fte|et|so|at|lt|gr|ip|lsq|[te][13])-\d+/\d+/\d+(:\d+){0,2}
    | (ae|as|lo|ps|reth|em|eth|st|fti|demux)\d+ | irb | vlan ) (\.\d+)?'
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: .*junos.*|juniper.*
  signature: '^\s*(set |system \{|interfaces \{)'
  hostname: system host-name (?P<name>\S+)
  management: (fxp|em|me|vme)\d.*|re\d:mgmt.*
  speeds: {'ge-.*': 1G, 'xe-.*': 10G}
  rates:
    interfaces (?P<port>\S+) (?:\S+-options )?speed (?P<rate>\d+[mgMG]): ""
    interfaces (?P<port>\S+) aggregated-ether-options link-speed (?P<member_rate>\d+[mgMG]): ""
    interfaces (?P<port>\S+) unit (?P<unit>\d+) bandwidth (?P<rate>\d+[kmg]?): bps
  srlg: protocols mpls interface (?P<port>\S+) srlg (?P<group>\S+)
side_effects:
  - pattern: forwarding-options family inet filter input TG-HASH
    text: >-
      the forwarding table takes one input filter, so TG-HASH would replace a
      `forwarding-options family inet filter input` of yours, which `tegen preflight` finds
  - pattern: forwarding-options family inet filter output TG-HASH
    text: >-
      TG-HASH would replace a `forwarding-options family inet filter output` of yours, TG-STEER
      replaces your `destination-class` on marked routes, and `family inet` in a BGP group hides
      the families that the group inherits, all of which `tegen preflight` finds
  - pattern: filter input-list TG-HASH
    text: >-
      `input-list TG-HASH` replaces a port's `filter input`, is skipped after an `accept` in its
      list, and accepts all that the list does not discard; the built-in classifier.j2 does none of this
  - {pattern: export TG-LB, text: TG-LB turns on ECMP for every route}
  - pattern: family inet shortcuts
    text: >-
      your LSPs also become shortcuts, and the commit fails beside a global
      `traffic-engineering shortcuts`
  - pattern: label-switched-path \S+ link-protection
    text: the commit fails if a group gives every LSP `fast-reroute`
  - pattern: protocols rsvp interface
    text: "`rsvp interface` may hide what you set under `interface all`, keys included"
rsvp:
  files: {set: [underlay, te, paths, tunnels]}
  # Sources: the schema, the LDP guide, and the MPLS Applications Configuration Guide, whose
  # "Configuring LSP Metrics" gives an LSP the IGP's distance to its tail.
  evidence: schema-checked
  bandwidth_unit_bps: 1
  max_weight: null
mt:
  files: {set: [underlay, topologies, metrics, prefixes, bgp, classifier]}
  # Sources: the Multitopology Routing guide, which has filters only on ports. For BGP: "topology
  # (Protocols BGP)" in the CLI reference, "Applying Forwarding Table Filters", "Filter-Based
  # Forwarding on the Output Interface" and "Understanding BGP Session Resets", which does not name
  # `topology`. None says how a topology chooses among exits, hence `marked_only`.
  evidence: schema-checked
  unconfirmed:
    - pattern: rib :\S+ static route
      text: static routes in topology tables resolving, and reaching that OSPF topology
    - load-balance inside a topology
    - pattern: forwarding-options family inet filter
      text: "`then topology` in a forwarding-table filter, which needs an MX"
    - pattern: from destination-class
      text: matching `destination-class` without accounting on the ports, and `from next-hop` on a BGP next hop
    - pattern: unicast topology s2 community
      text: one community for several topologies, so check each table before the classifier goes on
    - pattern: filter input-list
      text: whether input-list replaces an existing input filter or is refused
  family: OSPF topologies chosen by address
  max_metric: 65535
  max_strata: 96
  first_topology_id: 32
  takes_keychain: true
  bgp:
    marked_only: true
    caveats:
      - >-
        only iBGP routes with the community $community and an edge router's loopback as their next
        hop are steered. All other traffic stays on the base paths, listed prefixes included, and
        the plan's loads hold only for the steered traffic: plan with a matrix of that
      - >-
        add $community in your own policies, only to routes that a single router announces, and
        remove it from what your eBGP neighbours send. A marked route with several exits can leave
        by another one, or loop, and so can any route for the moment that it gains or loses the mark
      - >-
        every router needs the marked routes, transit routers too. Adding or removing a topology
        may reset the sessions of its iBGP groups ($groups; see bgp.groups), so load one router
        at a time
  router_drain: >-
    `protocols ospf overload` and, for each topology, `protocols ospf topology s1 overload`
changes:
  tunnel_identity: name
  commits: true
  port_removal_confirmed: true
checks:
  lsps:
    show mpls lsp ingress: them
  rates:
    monitor interface PORT: the rate
  overload:
    show isis database: the overload flag on the drained routers, and on no other
  underlay:
    show isis adjacency: "{adjacencies}"
    show isis interface: any metric that this step sets
  links:
    show rsvp interface: every planned link up, with its reservable bandwidth
  paths:
    show mpls path: the script's new paths with their hops, and none that it deletes
  tunnels:
    show mpls lsp ingress: every TG- LSP up on its new primary, and none on TG-ANY
    show route protocol rsvp detail: a balance for each LSP to a tail, in proportion to the bandwidths
  classifier:
    show configuration forwarding-options family inet: the filter TG-HASH
  no-classifier:
    show configuration | display set | match TG-HASH: nothing on a router that lost its classifier
    show ospf neighbor: every neighbour is Full
    show route table :s1.inet.0: every steered prefix; likewise in the other topologies
  tables:
    show ospf neighbor: every neighbour is Full
    show route table :s1.inet.0: every steered prefix; likewise in the other topologies
  no-tables:
    show configuration protocols ospf: nothing
  bgp:
    show bgp summary: every session Established, with as many routes as before
  bgp-routes:
    show route table :s1.inet.0 protocol bgp: >-
      every iBGP route of inet.0 that has the community, each from one exit; likewise in the other
      topologies that are in use
change_warnings:
  bgp: >-
    A commit may reset the router's iBGP sessions, and it drops traffic for the routes that it has
    lost until they are back. Drain it first, and wait for the full table.
  protect: &resignals Switching fast reroute may signal an LSP anew, with brief loss (unconfirmed).
  unprotect: *resignals
  become-head-end: >-
    `mpls-forwarding` removes and reinserts every MPLS route. LSPs that are already up adopt
    `load-balance bandwidth` only after `clear mpls lsp`, which tears them down; the TG- LSPs
    come later and do not need it.
  set-secondary: >-
    Commit the script whole: it deletes `secondary TG-ANY` and lists it again, behind the
    explicit secondary.
  no-tables: >-
    prefixes with `via` reach other routers only through this OSPF; advertise them another way
    first
loading:
  load: [configure exclusive, load set terminal, "{file}", Ctrl-D, show | compare, "commit confirmed {minutes}"]
  confirm: [commit and-quit]
  fetch: "`show configuration | display set`"
  rejected: "`rollback 0`"
  revert: "`rollback 1`, `commit`"
  save: nothing to do, as a commit is saved
  note: any later commit or `commit check`, by anyone, confirms. With PyEZ, load with `format="set"`.
  napalm:
    driver: junos
    has_timer: true
    note: It needs NETCONF.
  ansible:
    variables: |
      ansible_connection: ansible.netcommon.netconf
      ansible_network_os: junipernetworks.junos.junos
    load: |
      junipernetworks.junos.junos_config: {lines: "{{ lines }}", confirm: "{{ minutes }}"}
    confirm: |
      junipernetworks.junos.junos_config: {confirm_commit: true}
    note: >-
      `junos_config` silently leaves out a `delete` unless the router shows that line in the same
      spelling, so do not skip `tegen status` at the finish.
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  own_values: protocols ospf area \S+ interface \S+ metric \d+
  services:
    ldp:
      runs: ['protocols ldp interface (?P<port>\S+)']
      stops: ['protocols ldp interface (?P<port>\S+) disable']
      started: true
    multicast:
      runs: ['protocols pim interface (?P<port>\S+)( .*)?']
      stops: ['protocols pim (interface (?P<port>\S+) )?disable']
  hazards:
    - kind: hidden
      build: protocols (?P<protocol>rsvp|mpls|ldp|ospf area \S+) interface (?P<port>\S+)
      saved: protocols (?P<protocol>rsvp|mpls|ldp|ospf area \S+) interface all (?P<what>\S+).*
      unless: protocols (?P<protocol>rsvp|mpls|ldp|ospf area \S+) interface (?P<port>\S+)
      text: the build names $port under `$protocol`, which may hide the `$what` of `interface all`
      fix: first repeat the settings of `interface all` under each of these interfaces
    - kind: reference
      build: protocols ospf area .* authentication keychain (?P<name>\S+)
      unless: security authentication-key-chains key-chain (?P<name>\S+) .*
      text: the keychain $name is not defined
      fix: define it under `security authentication-key-chains`, or correct te.keychain
    - kind: replaced
      build: protocols ospf preference .*
      saved: protocols ospf area \S+ interface \S+
      unless: protocols ospf preference .*
      text: your own OSPF would get the build's preference, 200, and lose to IS-IS and BGP
      fix: move it to a routing instance, or use rsvp mode
    - kind: clash
      build: protocols bgp .* topology .*
      saved: system processes routing bgp rib-sharding.*
      text: a commit refuses BGP topologies beside `rib-sharding`
      fix: remove `rib-sharding` in a maintenance window, or steer only the listed prefixes
    - kind: clash
      build: forwarding-options family inet filter output TG-HASH
      saved: firewall (family inet )?filter .* from interface-group.*
      text: Junos allows no `interface-group` match beside an output filter on the forwarding table
      fix: match on `interface-set`, or steer only the listed prefixes
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: set
  negation: delete
  groups: junos
  expected: protocols .*
  root: set
  entries:
    - interfaces \S+ unit \S+|family (?:mpls|iso)|link-protection
    - protocols (?:isis|mpls|rsvp|ldp|ospf area \S+) interface \S+
    - protocols mpls (?:label-switched-path|path) \S+|(?:primary|secondary|term|topology) \S+
    - policy-options (?:policy-statement|prefix-list|community) \S+|firewall family inet filter \S+
    - protocols bgp group \S+ family inet unicast
    - protocols ospf topology \S+|routing-options (?:rib \S+|topologies family inet topology \S+)
    - protocols isis traffic-engineering family \S+|protocols rsvp load-balance
    - (?:routing-options )?static route \S+
  quoted: [description]
  settings:
    - system host-name|routing-options router-id|chassis maximum-ecmp|description
    - bandwidth|subscription|to|priority|(?:level \d )?metric|interface-type|topology-id
    - (?:optimize|revert|retry)-timer|then (?:topology|load-balance)|family inet filter input
    - community(?= target:)
    - protocols mpls traffic-engineering(?= (?:bgp|mpls-forwarding))
    - protocols ospf (?:external-)?preference
    - '[\d.]+(?= (?:strict|loose)$)'
  negations:
    - (.*) except
    - (description|bandwidth|subscription|to|priority|(?:level \d )?metric|\S+-timer) .*
    - (interface-type|topology-id|chassis maximum-ecmp|protocols ospf \S*preference) .*
    - ([\d.]+) (?:strict|loose)
    - .*
  ordered:
    - '[\d.]+ (strict|loose)'
    - secondary .*
    - term .*
    - routing-options forwarding-table export .*
    - protocols ospf export .*
    - family inet filter input-list .*
    - family inet filter input-chain .*
  rivals: [primary .*, (bandwidth|subscription) .*]
  spellings:
    '(.*load-balance) per-flow': \1 per-packet
    '(\d+\.\d+\.\d+\.\d+)': \1 strict
  defaults: [bandwidth 0]
  ports: [interface]
  rates: [bandwidth]
  objects:
    - (protocols ospf |routing-options topologies family inet )?topology \S+
    - 'routing-options rib :.*'
  shared: [.* TG-LB]
  services: [protocols (ldp|bgp) .*]
  removable: [(bandwidth|subscription) .*]
  conflicts:
    family inet filter input \S+: family inet filter input-list .*
    forwarding-options family inet filter input (?!TG-)\S+: forwarding-options family inet filter input .*
    forwarding-options family inet filter output (?!TG-)\S+: forwarding-options family inet filter output .*
    fast-reroute( .*)?: link-protection
    protocols isis traffic-engineering shortcuts( .*)?: protocols isis traffic-engineering family inet
  limits: [chassis maximum-ecmp .*]
  resignals:
    - (priority|bandwidth|to|primary|admin-group|hop-limit) .*|[\d.]+ (strict|loose)
    - adaptive|(node-)?link-protection|fast-reroute.*|soft-preemption|no-decrement-ttl|no-cspf
  never:
    - system (host-name|login|root-authentication|services|authentication-order) .*
    - family inet address .*|address .*|disable|(interfaces|protocols isis level) \S+ disable
    - (deactivate|insert|rename|copy|replace|wildcard|edit|run|commit|rollback|load)( .*)?
