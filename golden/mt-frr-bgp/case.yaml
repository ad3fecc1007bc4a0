inventory: golden/inventories/mt-frr-bgp.yaml
args: [--platform, frr, --method, paper]
