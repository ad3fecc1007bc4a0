"""The operator's BGP on the routers of golden/mt-junos-bgp. bru reflects the routes."""

_ALL = """\
set security authentication-key-chains key-chain CORE key 1 secret "x"
set routing-options autonomous-system 64500
set policy-options policy-statement ECMP then load-balance per-packet
set routing-options forwarding-table export ECMP
"""
_EDGE = """\
set policy-options community SINGLE members target:64500:100
set policy-options policy-statement IN term one then community add SINGLE
set policy-options policy-statement SELF term ebgp from route-type external
set policy-options policy-statement SELF term ebgp then next-hop self
set protocols bgp group IBGP type internal
set protocols bgp group IBGP local-address 192.0.2.{0}
set protocols bgp group IBGP family inet unicast
set protocols bgp group IBGP family inet-vpn unicast
set protocols bgp group IBGP export SELF
set protocols bgp group IBGP neighbor 192.0.2.2
set protocols bgp group IBGP6 type internal
set protocols bgp group IBGP6 neighbor 2001:db8::2
set protocols bgp group CUSTOMER import IN
set protocols bgp group CUSTOMER peer-as 6451{0}
set protocols bgp group CUSTOMER neighbor 172.16.{0}.2
"""
_REFLECTOR = """\
set protocols bgp local-address 192.0.2.2
set protocols bgp group CLIENTS type internal
set protocols bgp group CLIENTS cluster 192.0.2.2
set protocols bgp group CLIENTS neighbor 192.0.2.1
set protocols bgp group MESH peer-as 64500
set protocols bgp group MESH neighbor 192.0.2.3
"""
OPERATOR = {"ams": _ALL + _EDGE.format(1), "bru": _ALL + _REFLECTOR, "fra": _ALL + _EDGE.format(3)}
