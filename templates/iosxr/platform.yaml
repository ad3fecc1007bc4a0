title: Cisco IOS XR
comment: "!"
isis_process: CORE
reader: iosxr
interfaces:
  loopback: Loopback0
  link: HundredGigE0/0/0/{n}
  bundle: Bundle-Ether1{n:02}
  bundles: 'bundle-(ether|pos)\d+'
  edge: HundredGigE0/1/0/{n}
  # A port is rack/slot/module/port, and a breakout adds a fifth number.
  usual: '(?x) ( (Bundle-\w+|BVI|PW-Ether|tunnel-ip|Loopback)\d+
    | (GigabitEthernet|\w+GigE|POS)\d+(/\d+){3,4} ) (\.\d+)?'
  types:
    GigabitEthernet: []
    TenGigE: []
    TwentyFiveGigE: [TF]
    FortyGigE: []
    FiftyGigE: []
    HundredGigE: []
    TwoHundredGigE: [TH]
    FourHundredGigE: [FH]
    EightHundredGigE: [EH]
    Bundle-Ether: [BE]
    Bundle-POS: [BP]
    POS: []
    BVI: []
    PW-Ether: [PE]
    tunnel-ip: [ti]
    Loopback: []
# What `tegen import` reads. tegen/model/import_rules.py explains the keys.
importing:
  names: (cisco)?(ios)?xr.*
  signature: '^(!! IOS XR| ipv4 (address|unnumbered) )'
  hostname: hostname (?P<name>\S+)
  router_id: router isis .* > (?:mpls traffic-eng )?router-id (?P<id>\S+)
  management: MgmtEth.*
  speeds:
    {'Gigabit.*': 1G, 'TenGig.*': 10G, 'TwentyFive.*': 25G, 'Forty.*': 40G, 'Fifty.*': 50G,
     'Hundred.*': 100G, 'TwoHundred.*': 200G, 'FourHundred.*': 400G, 'EightHundred.*': 800G}
  rates:
    interface (?P<port>\S+) > bandwidth (?P<rate>\d+): kbps
  srlg: srlg > interface (?P<port>\S+) > (?:\d+ )?(?:value|name) (?P<group>\S+)
side_effects:
  - {pattern: load-share unequal, text: "`load-share unequal` and `reoptimize` apply to your tunnels"}
  - {pattern: "^  maximum-paths", text: "`maximum-paths` replaces your value for all IS-IS routes"}
  - {pattern: traffic-eng level-, text: "the level of `mpls traffic-eng` replaces `level-1-2`"}
  - pattern: tunnel-id min
    text: your automatic bypasses ignore link colours, and a new number range may delete them
  - pattern: targeted-hello accept
    text: "`targeted-hello accept` replaces an `accept from` list"
rsvp:
  files: {cfg: [underlay, te, paths, tunnels]}
  # Sources: Cisco's MPLS command reference and YANG model, and published configs. That a tunnel's
  # metric is the IGP's distance to its tail rests on published lab notes only.
  evidence: from manuals
  unconfirmed:
    - {pattern: ignore overload, text: "`head` and `tail` in one `path-selection ignore overload`"}
  bandwidth_unit_bps: 1000
  max_bandwidth: 4294967295
  max_weight: 4294967295
changes:
  tunnel_identity: id
  commits: true
  repoints_safely: true
checks:
  lsps:
    show mpls traffic-eng tunnels role head: them
  rates:
    show interfaces PORT | include output rate: the rate
  overload:
    show isis database: the overload flag on the drained routers, and on no other
  underlay:
    show isis adjacency: "{adjacencies}"
    show isis interface: any metric that this step sets
  links:
    show rsvp interface: every planned link, with its reservable bandwidth
  paths:
    show explicit-paths: the script's new paths with their hops, and none that it deletes
  tunnels:
    show mpls traffic-eng tunnels role head: every TG- tunnel up on path option 10, at its new path and bandwidth
    show mpls traffic-eng autoroute: every TG- tunnel under its tail
change_warnings:
  repoint: >-
    A tunnel moves make-before-break, so its old reservation outlasts the commit. Wait until no
    tunnel shows a reoptimisation in progress.
  drop-secondary: "Unconfirmed: `no path-option 15` without the path's name."
loading:
  load: [configure exclusive, "{file}", show commit changes diff, "commit confirmed minutes {minutes}"]
  confirm: [commit, end]
  fetch: "`show running-config`"
  rejected: "`abort`"
  revert: "`abort`"
  save: nothing to do, as a commit is saved
  note: >-
    the router reverts if the session ends before you confirm. Keep it open and from idling out,
    and check from a second one.
  napalm:
    driver: iosxr
    note: It needs `xml agent tty iteration off`.
  ansible:
    variables: |
      ansible_connection: ansible.netcommon.network_cli
      ansible_network_os: cisco.iosxr.iosxr
      ansible_iosxr_commit_confirmed: true
      ansible_iosxr_commit_confirmed_timeout: "{{ minutes | int * 60 }}"
    load: |
      ansible.netcommon.cli_config: {config: "{{ text }}", diff_match: none}
# What to look for in a saved config. tegen/model/preflight_rules.py explains the keys.
preflight:
  process: router isis (\S+)
  router_id: .* > mpls traffic-eng router-id .*
  services:
    ldp:
      runs: ['mpls ldp > interface (?P<port>\S+)', router .* > mpls ldp auto-config]
      started: true
    multicast:
      runs:
        - multicast-routing > address-family ipv4 > interface all enable
        - (multicast-routing|router pim) > address-family ipv4 > interface (?P<port>\S+) > enable
# How a config is edited. tegen/model/syntax.py explains the keys.
syntax:
  extension: cfg
  negation: "no"
  groups: iosxr
  expected: router isis .*
  leave_top: " root"
  submodes:
    - (interface|router|explicit-path) [^>]*|rsvp|mpls (traffic-eng|ldp)
    - .* > ((interface|address-family) [^>]*|auto-tunnel backup|autoroute announce)
    - mpls traffic-eng > soft-preemption
  settings:
    - hostname|description|bandwidth|mtu|load-interval|shutdown|ipv4 address(?! .* secondary)
    - 'ipv4 unnumbered(?: mpls traffic-eng)?|discovery targeted-hello accept|tunnel-id'
    - is-type|metric-style|maximum-paths|mpls traffic-eng router-id
    - (metric) \S+( level \d)?
    - path-selection ignore overload
    - (mpls traffic-eng level)-\S+
    - index \d+|signalled-name|signalled-bandwidth|destination|priority|load-share|path-option \d+
  negations:
    - (description|bandwidth|index \d+|path-option \d+) .*
    - .*
  fixed: ['interface (?!tunnel|loopback)[^.]*']
  spellings:
    '(index \d+ next-address) (ipv4 .*)': \1 strict \2
    '(signalled-bandwidth \d+) class-type 0': \1
  defaults: [no shutdown, priority 7 7, signalled-bandwidth 0]
  ports: [interface, 'unnumbered(?! mpls)', unnumbered mpls traffic-eng, router-id]
  objects: ['interface tunnel-te\d+']
  services: [mpls ldp]
  unique: [signalled-name .*]
  reserved: ['tunnel-id min (\d{1,9}) max (\d{1,9})']
  limits: [maximum-paths .*]
  kept:
    - tunnel-id .*|ipv4 unnumbered mpls traffic-eng .*|discovery targeted-hello accept .*
  widest: {mpls traffic-eng level-.*: mpls traffic-eng level-1-2}
  resignals:
    - (priority|affinity|signalled-\w+|destination|path-option) .*
    - fast-reroute.*|soft-preemption|record-route
  never:
    - (hostname|ipv4 address|net|username|aaa|line|banner|do|abort|clear) .*
    - (is-type|metric-style) .*
    - shutdown|abort|clear
    # These are entered whole, and not line by line.
    - (route-policy|\S+-set|group) .*
