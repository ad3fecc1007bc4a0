"""What the operator's own lines do on Junos."""

from tegen.verify.operator import effects as does
from tegen.verify.operator.table import ANY_OTHER, Rule, harmless, section
from tegen.verify.readers.junos.filters import REDIRECTS

_LSP = "protocols mpls label-switched-path"
_STATIC = r"routing-options (?:rib inet\.[03] )?static"
_FILTER = "family inet filter input(?:-list|-chain)? <name>"
_TERM = r"firewall (?:family inet )?filter {} term \S+"
_REDIRECT = f"{_TERM} then (?:{'|'.join(REDIRECTS)}|topology)"
_HASH_COMES_FIRST = ("forwarding-options family inet filter input TG-HASH",)
_MAY_BE_SKIPPED = does.Effect(
    "`{}` filters in the forwarding table, and no source shows that hashed packets still meet it",
    "not-understood",
)
_STRICT_RPF = does.Effect("`{}` drops what a topology brings by a link off the base path")
# RSVP's routes have preference 7, and those of level-2 IS-IS 18.
_BEATS_RSVP = "[0-7]"
_LOSES_TO_ISIS = r"(?:19|[2-9]\d|\d{3,})"
_CONSTRAINTS = r"admin-group(?:-extended)?, hop-limit, exclude-srlg"
# These may stand on an LSP, on one of its paths, or above all LSPs.
_LSP_RULES = (
    Rule(does.CONSTRAINT, _CONSTRAINTS),
    Rule(does.NO_RETURN, "revert-timer 0"),
    Rule(does.PREFERENCE, "preference (?!7$).*"),
    harmless(r"""description, (?:no-)?record, retry-timer, traceoptions, (?:no-)?self-ping\S*, oam,
        (?:smart-)?optimize\S*, revert-timer, preference, entropy-label, no-decrement-ttl, adaptive,
        least-fill, most-fill, random, class-of-service, soft-preemption, ultimate-hop-popping,
        in-place-lsp-bandwidth-update"""),
)

_GROUPS = (
    # Junos defines these itself, or they hold a routing engine's own addresses.
    section("", harmless(r"apply-groups (?:re[01]|junos-defaults|\$\{node\})")),
    section(
        "",
        Rule(
            does.HIDDEN,
            r"""(?:interfaces |protocols )?apply-groups,
            (?:firewall|(?:routing|policy|forwarding)-options) (?:.* )?apply-groups,
            interfaces <parent> (?:unit \d+ )?(?:family \S+ )?apply-groups,
            protocols (?:isis|mpls|rsvp|ldp|ospf) (?:.* )?apply-groups""",
        ),
        Rule(
            does.HIDDEN,
            r"interfaces interface-range <name> (?:unit \d+ )?(?:disable|family inet filter)",
            given=("interfaces interface-range {} member <parent>",),
        ),
    ),
)

_ISIS = (
    section(
        r"protocols isis interface <link>(?: level \d)?",
        harmless(r"""hello\S*, hold-time, bfd\S*, family, ldp-sync\S*, lsp-interval, csnp\S*,
            priority, (?:node-)?link-protection, (?:no-)?ipv6\S*, checksum, te-metric, post-\S+,
            delay-\S+, (?:ipv4|lan)\S*-adjacency-segment, lan-neighbor, application-specific,
            mesh-group, tag, no-eligible-\S+, no-adjacency-down-notification,
            (?:no-)?ipv4-multicast\S*, flood-group, no-advertise-adjacency-segment, max-hello-size,
            link-degradation-threshold"""),
        ANY_OTHER,
    ),
    section(
        "protocols isis",
        Rule(does.FORWARDING_ADJACENCY, "label-switched-path"),
        Rule(does.PREFERENCE, rf"level \d (?:preference|labeled-preference {_BEATS_RSVP})"),
        Rule(does.FILTERS_ROUTES, "import"),
        Rule(does.NO_FORWARDING, "no-ipv4-routing"),
        Rule(does.SHORTCUT_METRIC, "traffic-engineering ignore-lsp-metrics"),
        harmless(r"""interface, export, traceoptions, spf-options, lsp-lifetime, max-\S+, net,
            graceful-restart, (?:backup-)?spf-options, source-packet-routing, topologies, rib-group,
            (?:no|loose)-authentication-check, no-adjacency-holddown, ignore-attached-bit,
            layer2-map, no-ipv6-routing, overload, context-identifier, apply-macro,
            purge-originator, dynamic-overload,
            level \d(?:$| (?:authentication\S*|no-\S+-authentication|wide-metrics-only)),
            level \d srv6\S*,
            level \d (?:external-preference|labeled-preference|prefix-export-limit),
            level \d purge-originator,
            traffic-engineering(?:$| (?:family|advertisement|l3-unicast-topology|multipath|ipv6)),
            traffic-engineering (?:credibility-protocol-preference|tunnel-source-protocol),
            traffic-engineering igp-topology"""),
        ANY_OTHER,
    ),
)

_MT = (
    section(
        "interfaces <port> family inet filter",
        Rule(does.POLICY_ROUTING, r"(?:input-chain|output\S*) <name>", (_REDIRECT,)),
        Rule(does.POLICY_ROUTING, r"\S+ <name>", (f"{_TERM} filter <name>", _REDIRECT)),
        # The hash is not followed through a chain that stands beside its list.
        Rule(
            does.UNKNOWN,
            "input-chain",
            ("interfaces <port> family inet filter input-list TG-HASH",),
        ),
    ),
    section(
        r"interfaces (?=<link> )<name> unit \d+ family inet",
        Rule(_STRICT_RPF, "rpf-check", unless="interfaces {} .* inet rpf-check mode loose"),
    ),
    section(
        "",
        Rule(
            _MAY_BE_SKIPPED,
            r"""forwarding-options family inet filter output (?!TG-)\S+,
            protocols bgp (?:.* )?family inet flow, routing-options flow route \S+ then""",
            _HASH_COMES_FIRST,
        ),
    ),
    section(
        r"protocols ospf area \S+ interface <port>(?: topology \S+)?",
        harmless(r"""authentication\S*, bfd\S*, hello\S*, dead\S*, retransmit\S*, priority,
            ldp-sync\S*, transit-delay, (?:node-)?link-protection, te-metric, flood-reduction,
            ipsec-sa, no-eligible-\S+, no-neighbor-down-notification, no-interface-state-traps"""),
        ANY_OTHER,
    ),
    section(
        "protocols ospf",
        harmless("overload", given=("protocols ospf overload timeout",)),
        Rule(does.NO_FORWARDING, r"(?:topology \S+ )?overload"),
        Rule(does.FILTERS_ROUTES, "import"),
        harmless(r"""area \S+(?:$| interface), traceoptions, graceful-restart, traffic-engineering$,
            (?:topology \S+ )?(?:spf-options|prefix-export-limit), lsa-refresh-interval,
            no-rfc-1583, database-protection, traffic-engineering (?!shortcuts)\S+"""),
        ANY_OTHER,
    ),
)

_RSVP = (
    section(
        rf"{_LSP} <tunnel>(?: (?:primary|secondary) \S+)?",
        harmless("auto-bandwidth", given=(f"{_LSP} {{}} auto-bandwidth monitor-bandwidth",)),
        Rule(does.AUTO_BANDWIDTH, "auto-bandwidth"),
        Rule(does.INTO_TUNNEL, "install"),
        *_LSP_RULES,
        ANY_OTHER,
    ),
    section(
        f"{_LSP} <name>",
        Rule(does.OTHER_SHORTCUT, "install <planned>", unless=f"{_LSP} {{}} disable"),
        harmless(r"\S+"),
    ),
    section(
        "protocols (?:mpls|rsvp) interface <link>",
        harmless(r"""authentication-key\S*, hello-\S+, (?:no-)?aggregate, (?:no-)?reliable, srlg,
            update-threshold\S*, admin-group\S*, always-mark-connection-protection-tlv, static,
            switch-away-lsps, node-link-protection"""),
        ANY_OTHER,
    ),
    section(
        "protocols mpls",
        Rule(
            does.OTHER_SHORTCUT,
            "container-label-switched-path <name> to <router>",
            unless="protocols mpls container-label-switched-path {} disable",
        ),
        Rule(
            does.OTHER_SHORTCUT,
            r"static-label-switched-path \S+ ingress (?:to <router>|install <planned>)",
        ),
        *_LSP_RULES,
        harmless(r"""interface, admin-groups, statistics, log-\S+, icmp-tunneling, ipv6-tunneling,
            explicit-null, no-propagate-ttl, path-mtu, label-range, traffic-engineering database,
            (?:static|container)-label-switched-path, priority, bandwidth, advertisement-hold-time,
            rsvp-error-hold-time, mib-mpls-show-p2mp, lsp-external-controller, sensor-based-stats,
            expand-loose-hop, diffserv-te, auto-policing, label-history, apply-macro, lsp-set"""),
        ANY_OTHER,
    ),
    section(
        "protocols rsvp",
        Rule(does.PREFERENCE, "preference (?!7$).*"),
        harmless(r"""interface, traceoptions, refresh-time, keep-multiplier, graceful-\S+,
            preemption, (?:no-)?node-hello, hello-acknowledgements, no-interface-hello,
            fast-reroute, preference, tunnel-services, setup-protection, no-p2mp-sublsp,
            no-node-id-subobject, peer-interface, authentication-key\S*, (?:no-)?enhanced-frr-\S+,
            pop-and-forward, cross-credibility-cspf"""),
        ANY_OTHER,
    ),
    section(
        "protocols",
        Rule(does.PREFERENCE, f"(?:ldp|source-packet-routing) preference {_BEATS_RSVP}"),
        Rule(does.OTHER_SHORTCUT, r"source-packet-routing source-routing-path \S+ to <router>"),
        Rule(
            does.OTHER_IGP,
            r"ospf area \S+ interface <link>(?!.* (?:passive|disable))",
            unless=f"protocols ospf (?:disable|preference {_LOSES_TO_ISIS})",
        ),
        Rule(does.OTHER_IGP, r"isis-instance \S+ interface <link>"),
    ),
    section(
        _STATIC,
        Rule(does.INTO_TUNNEL, r"route \S+ lsp-next-hop <tunnel>"),
        Rule(
            does.STATIC_ROUTE,
            r"route (?=<name>)<planned> (?:\S*next-\S+|discard|reject|receive)",
            unless=rf"{_STATIC} (?:route {{}}|defaults) (?:\S+ \S+ )?preference {_LOSES_TO_ISIS}",
        ),
    ),
    section(
        "routing-options",
        Rule(does.AUTO_TUNNELS, r"dynamic-tunnels \S+ (?:rsvp-te|spring-te)"),
        Rule(
            does.BGP_ELSEWHERE,
            r"resolution rib (?:inet|bgp\.l3vpn)\.0 (?:import|resolution-ribs (?!inet\.3).*)",
            unless=r"routing-options resolution rib \S+ resolution-ribs inet\.3",
        ),
    ),
    section(
        "policy-options policy-statement <name>",
        Rule(
            does.BY_CLASS,
            r"(?:term \S+ )?then (?:install-nexthop|cos-next-hop-map)",
            given=("routing-options forwarding-table export {}",),
        ),
    ),
    section("interfaces <port>", Rule(does.POLICY_ROUTING, _FILTER, (_REDIRECT,))),
    section("forwarding-options", Rule(does.POLICY_ROUTING, _FILTER, (_REDIRECT,))),
)

LINES = (
    *_GROUPS,
    *_ISIS,
    *(each._replace(mode="mt") for each in _MT),
    *(each._replace(mode="rsvp") for each in _RSVP),
)
