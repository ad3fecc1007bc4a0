# BGP routes follow the strata: a transit router, a 4-byte AS number, and a multi-homed prefix
# inside another router's aggregate.
version: 1
name: mt-frr-bgp
te: {mode: mt, strata: 2, steer: bgp}
bgp: {asn: 4200000001}
defaults: {platform: frr, capacity: 10G}
routers:
  ams:
    edge_interfaces: [{name: cust1, address: 198.51.100.1/30}]
    prefixes: [{prefix: 203.0.113.0/24, via: 198.51.100.2}]
  bru: {role: transit}
  fra:
    edge_interfaces: [{name: cust1, address: 198.51.100.5/30}]
    prefixes: [{prefix: 203.0.113.128/25, via: 198.51.100.6}]
  par:
    edge_interfaces: [{name: cust1, address: 198.51.100.9/30}]
    prefixes: [{prefix: 203.0.113.128/25, via: 198.51.100.10}]
links:
  - {a: ams, b: bru}
  - {a: ams, b: fra, metric: 15}
  - {a: bru, b: par}
  - {a: fra, b: par}
traffic: mt-frr-bgp.csv
