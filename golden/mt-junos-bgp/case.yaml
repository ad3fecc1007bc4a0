inventory: golden/inventories/mt-junos-bgp.yaml
args: [--method, paper]
