# A small network to edit. In this folder, try:
#   tegen validate inventory.yaml
#   tegen build inventory.yaml -o build
#
# This one is built from nothing. For a network that runs already, let `tegen import` write
# the inventory from your routers' output, plan from interface counters, and hold the build
# against the routers with `tegen preflight`. docs/tutorial.md goes through it.
version: 1
name: starter

te:
  mode: rsvp             # rsvp: RSVP-TE tunnels on explicit paths. mt: several IGP topologies.
  strata: 3              # the most LSPs from one router to another, or the number of topologies
  objective: wmeandelay  # what to minimise: this one keeps every link away from full

defaults:
  platform: junos        # for routers that name none

# Loopbacks, link addresses and interface names that you leave out are filled in.
routers:
  ams: {loopback: 192.0.2.1}
  fra: {loopback: 192.0.2.2}
  par: {}

# One entry covers both directions. `metric` is the IGP metric that the link has today.
links:
  - {a: ams, b: fra, capacity: 100G, metric: 10, subnet: 198.51.100.0/31,
     a_interface: et-0/0/4, b_interface: et-0/0/7}
  - {a: ams, b: par, capacity: 100G, metric: 10}
  - {a: fra, b: par, capacity: 100G, metric: 10}

# Relative to this file. On shortest paths, the 120G from ams to fra would not fit.
traffic: traffic.csv
