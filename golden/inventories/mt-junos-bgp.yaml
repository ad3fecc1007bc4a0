# A live Junos network that steers marked BGP routes. bru reflects them, and has two iBGP groups.
version: 1
name: mt-junos-bgp
underlay: false
te: {mode: mt, strata: 2, steer: bgp, hash: {bits: 1}, keychain: CORE}
bgp: {asn: 64500, community: "target:64500:100", groups: IBGP}
defaults: {platform: junos}
routers:
  ams:
    loopback: 192.0.2.1
    edge_interfaces: [{name: xe-0/2/0, address: 172.16.1.1/24}]
    prefixes: [172.16.1.0/24]
  bru: {loopback: 192.0.2.2, role: transit, bgp_groups: [CLIENTS, MESH]}
  fra:
    loopback: 192.0.2.3
    edge_interfaces: [{name: xe-0/2/0, address: 172.16.3.1/24}]
    prefixes: [172.16.3.0/24]
links:
  - {a: ams, b: bru, capacity: 10G, subnet: 198.51.100.0/31,
     a_interface: xe-0/0/0, b_interface: xe-0/0/0}
  - {a: ams, b: fra, capacity: 10G, subnet: 198.51.100.4/31,
     a_interface: xe-0/0/2, b_interface: xe-0/0/2}
  - {a: bru, b: fra, capacity: 40G, subnet: 198.51.100.6/31,
     a_interface: ae1, b_interface: ae1}
traffic: mt.csv
