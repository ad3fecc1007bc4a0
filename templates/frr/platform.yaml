title: FRRouting on Linux
comment: "#"
comment_by_extension: {frr.conf: "!"}
isis_process: CORE
reader: frr
interfaces:
  loopback: lo
  link: eth{n}
  bundle: bond{n}
  edge: cust{n}
  first: 1
  case_sensitive: true
  user_defined: true
  # A name that has a number or several parts, unless another vendor's.
  usual: '(?xi) (?! (ae|Gi|Te|Hu|Bundle-Ether|Port-channel|Eth-Trunk)\d+(\.\d+)?$ )
    ( lo | uplink | enx[a-f]+ | [a-z]+[^a-z].* )'
  # Linux allows 15 characters. s1, NAME.s1 and VLAN 3000 are tegen's own.
  pattern: '(?!(.*\.)?s[0-9]+$|.*\.3000$)[A-Za-z][A-Za-z0-9._-]{0,14}'
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: frr.*
  signature: '^(frr (version|defaults) | ip address \S+/\d|interface lo$)'
  hostname: hostname (?P<name>\S+)
  router_id: (?:router isis \S+ > mpls-te router-address|(?:ip )?router-id) (?P<id>\S+)
  rates:
    interface (?P<port>\S+) > bandwidth (?P<rate>\d+): Mbps
mt:
  files:
    # isisd refuses a wide metric on an interface whose instance does not exist yet.
    frr.conf: [underlay, topologies, metrics, prefixes, exits, table-map]
    nft: [classifier]
    interfaces: [addresses, vrfs, vlans, mtu, routes, rules, exits-devices]
    sysctl.conf: [sysctls, exits-sysctls]
  evidence: run with packets
  family: an IS-IS instance per VRF, chosen at ingress
  max_metric: 16777214
  max_strata: 32
  carries_topology: true
  # A stratum's id is its VLAN, routing table, packet mark and rule preference.
  first_topology_id: 3001
  unequal_parallel_links: >-
    isisd 8.4 can pair each metric with the wrong link, so bundle them, or check the next hops
    after every flap
  bgp:
    wrapper_bytes: 36  # IP and UDP, and the two tags
    device: exits
    caveats:
      - >-
        a BGP route is steered only if its next hop is an edge router's loopback: iBGP must set
        `next-hop-self` from the loopbacks, and you can have no table-map of your own
      - >-
        edge routers unwrap UDP port 6080, and only the nft table keeps outsiders from sending
        that: list every outside port in edge_interfaces, and never delete or flush the table while
        `exits` exists. It also drops IP-in-IP from those ports to the routers
      - >-
        load the interfaces, sysctl and nft files on every edge router before any frr.conf, or use
        the scripts of `tegen diff`: a table-map loses all traffic for an exit that is not ready.
        Only the scripts spare a BGP route inside a listed prefix, which otherwise follows that
        prefix until frr.conf is loaded, and for good if its next hop is no edge router's loopback
      - >-
        `udp_l3mdev_accept` opens the edge routers' UDP services to every VRF, yours included; your
        own firewall must accept UDP port 6080 from the links and forward through `exits`; and
        traceroute no longer shows the core
side_effects:
  - {pattern: meta mark set, text: the classifier overwrites the whole mark of the packets that it hashes}
  - {pattern: all/rp_filter = 0, text: "`all/rp_filter` becomes 0, so set it on each port that needs it"}
  - pattern: no zebra nexthop kernel enable
    text: kernel next-hop groups are turned off for all routes
advice:
  - when: steers_bgp
    pattern: '\A(?![\s\S]*chain steer)[\s\S]*^table ip tegen'
    text: >-
      your own classifier.j2 neither steers BGP routes nor keeps outsiders' packets from being
      unwrapped, so carry your changes over to a fresh copy
changes:
  stops_isis_first: true
  port_removal_confirmed: true
checks:
  rates:
    ip -s link show PORT: the bytes sent; read it twice
  overload:
    show isis database: the overload flag on the drained routers, and on no other
  underlay:
    show isis neighbor: "{adjacencies}"
    show isis interface detail: any metric that this step sets
  devices:
    ip -brief link show: every device that the script adds, and none of them down
  build:
    show isis vrf all neighbor: in every VRF, an adjacency that is Up on each link
    show isis vrf all database detail: in every VRF, each link in the LSPs of both its ends
    show ip route vrf all isis: in every VRF, the other routers' customer prefixes
  metrics:
    show isis vrf all interface detail: each metric that the script sets
  classifier: &map
    nft list table ip tegen: the script's map, or no such table where the script deletes it
  no-classifier: *map
  stop:
    show running-config isisd: no instance or IS-IS interface that the script removes
  prune:
    ip -brief link show: no device that the script deletes
    show isis vrf all neighbor: the same adjacencies as before
  guards:
    nft list tables: table ip tegen_guards, unless the script only deletes it
  exits:
    ip fou show: port 6080 on every edge router, unless the script deletes it
    show ip route vrf all isis: in every VRF in use, the loopbacks of the other edge routers
    show ip route kernel: each route by `exits` that the script adds, selected
  padding: &adjacencies
    show isis vrf all neighbor: the same adjacencies as before
  mtu: *adjacencies
  bgp:
    show bgp summary: the same sessions, none of them reset
  bgp-routes:
    ip route show proto bgp: "`dev exits` on every route that leaves by another edge router"
  no-bgp:
    ip route show dev exits proto bgp: nothing; a full table takes some minutes
change_warnings:
  no-tables: >-
    `no zebra nexthop kernel enable` stays. Take it out only with a restart of zebra, which
    otherwise loses routes
  no-bgp: "`udp_l3mdev_accept` stays on: once no router wraps, set it back to what it was"
  mtu: some network cards take their link down for seconds when its MTU changes, so try one first
  bgp: >-
    this starts or stops the wrapping of packets, and reinstalls the BGP routes concerned. Each
    router must run your BGP already. Go on only once its kernel's routes are as the checks say
  prune: >-
    deleting VRFs and VLANs has been run only once on a kernel that has them; check that zebra
    still runs on the first router before you go on
loading:
  load:
    - ip -batch ROUTER.interfaces
    - sysctl -p ROUTER.sysctl.conf
    - vtysh -f ROUTER.frr.conf
    - nft -f ROUTER.nft
  fetch: >-
    `vtysh -c 'show running-config'` as `ROUTER.frr.conf` and `nft list ruleset` as `ROUTER.nft`;
    copy `ROUTER.interfaces` and `ROUTER.sysctl.conf` from the build that it should have
  rejected: >-
    the other lines may have taken effect, so correct the cause and enter that line and the rest
    by hand; `vtysh` goes on after a line that it marks with `%`
  save: the scripts change only the running state, so put the build's files where your start-up scripts read them
  note: >-
    each line takes effect at once. Copy a router's files to it, and load those that it has in the
    order given.
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  process: router isis (\S+)
  hazards:
    - kind: in-use
      build: route-map TG-EXITS .*
      saved: route-map TG-EXITS (deny \d+|permit \d+ > (?!(match|set) ip next-hop ).*)|.+ route-map TG-EXITS( .*)?
      text: the route map TG-EXITS is in use, and tegen would add to it
      fix: rename yours
    - kind: in-use
      build: route-map TG-EXITS .*
      saved: interface exits > .*
      text: the device `exits` is in use, and the build makes one of that name
      fix: rename yours
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: frr.conf
  negation: "no"
  expected: router isis .*
  # One transaction replaces the table. A sysctl has no former value that tegen could know.
  reloaded: {nft: "", sysctl.conf: '[^\s=]+'}
  leave: exit
  submodes: ['(interface|router|route-map) [^>]*', 'router bgp [^>]* > address-family [^>]*']
  settings:
    - hostname|description|ip router isis|is-type|lsp-timers
    - table-map|match ip next-hop address|set ip next-hop
    - isis (?:metric|hello-interval|hello-multiplier|network)
  negations: [(description) .*, .*]
  dependants: {ip router isis .*: isis .*}
  fixed: [interface .*, router bgp .*, router bgp .* > address-family .*]
  services: [router bgp .*, no zebra nexthop kernel enable]
  # Turned on again, a running zebra 8.4 takes its groups as installed, and loses routes.
  lasting: [no zebra nexthop kernel enable]
  conflicts:
    table-map (?!TG-EXITS$)\S+: table-map .*
  objects: ['(interface \S+|router isis \S+) vrf s\d+']
  switches: [isis hello padding, zebra nexthop kernel enable]
  never: ['(hostname|ip address|net|is-type|password|enable|line|banner|do|write) .*|shutdown|write']
