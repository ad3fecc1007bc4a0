"""Reading interface counters: headers, units, ports, times, and what must not be misread."""

import pytest

import tegen
from tests.support.counters import HEADER
from tests.support.project import link, write_inventory
from tests.support.workbooks import workbook

LINKS = [
    link("ams", "fra", a_interface="ae1", b_interface="HundredGigE0/0/0/1"),
    link("fra", "par", a_interface="HundredGigE0/0/0/2", b_interface="et-0/0/1.100"),
]
ROUTERS = {
    "ams": {"platform": "junos", "loopback": "192.0.2.1"},
    "fra": {"platform": "iosxr"},
    "par": {"platform": "junos"},
}
AMS = "ams,ae1,2000000000,4000000000\n"


def load(folder, text, **top):
    (folder / "c.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    file = write_inventory(folder, LINKS, routers=ROUTERS, **top)
    return tegen.load_inventory(file, tegen.Overrides(counters=(folder / "c.csv",)))


def rates(inventory, sample=0):
    links = inventory.counters.samples[sample].links
    return {arc: [reading.bps for reading in readings] for arc, readings in links.items()}


def edges(inventory):
    return [(r.router, r.direction, r.bps) for r in inventory.counters.samples[0].edges]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + AMS,
        "Device;Port;Traffic In (Mbps);Traffic Out (Mbps)\nAMS;ae1.0;2000,0;4000,0\n",
        "hostname,ifName,ifInOctets_rate,ifOutOctets_rate\nams.example.net,ae1,25e7,5e8\n",
        "sysName,ifDescr,TX Gbit/s,RX Gbit/s\n192.0.2.1,AE1,4,2\n",
        "node,interface,in MB/s,out MB/s\nams,ae1,250,500\n",
        "In kbps\nNode Name,Interface Name,Avg Receive,Avg Transmit\nams,ae1,2e6,4e6\n",
        "router,port,in,out\nams,ae1,2G,4 Gbps\nTotal,,2G,4G\n",
        "node,if,ifHCInOctets,ifHCOutOctets,in %,out %,inbps,outbps\nams,ae1,9,9,20,40,2e9,4e9\n",
        HEADER + "fra,Hu0/0/0/1,4000000000,2000000000\nams,ae1,N/A,\n",
        HEADER + AMS + AMS,
        HEADER + "ams,ae1,3000000000,5000000000\nams,ae1.0,2000000000,4000000000\n",
    ],
)
def test_spellings(tmp_path, text):
    assert rates(load(tmp_path, text)) == {"ams>fra": [4e9], "fra>ams": [2e9]}


def test_a_workbook_that_the_inventory_names_takes_the_place_of_traffic(tmp_path):
    rows = [["router", "interface", "in", "out"], ["ams", "ae1", 2000, 4000]]
    (tmp_path / "c.xlsx").write_bytes(workbook(Notes=[["from the NMS"]], Rates=rows))
    counters = {"file": "c.xlsx", "unit": "Mbps"}
    file = write_inventory(tmp_path, LINKS, routers=ROUTERS, counters=counters)
    inventory = tegen.load_inventory(file)
    assert rates(inventory) == {"ams>fra": [4e9], "fra>ams": [2e9]}
    assert any("traffic: is not used" in warning for warning in inventory.warnings)
    by_flag = tegen.load_inventory(file, tegen.Overrides(traffic=(tmp_path / "traffic.csv",)))
    assert (by_flag.counters, by_flag.traffic.demands) == (None, {("ams", "fra"): 9e9})
    file.write_text(file.read_text().replace("traffic: traffic.csv\n", ""))
    assert rates(tegen.load_inventory(file)) == rates(inventory)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("router,ifName,ifHCInOctets,ifHCOutOctets\nams,ae1,1,2\n", 1, "running count"),
        ("router,port,In Bps,Out Bps\nams,ae1,1,2\n", 1, "bits or bytes"),
        ("router,port,in,out\nams,ae1,20,0\n", 2, "has no unit"),
        ("router,port,avg in bps,max in bps,out bps\nams,ae1,1,2,3\n", 1, "several columns"),
        ("source,target,rate\nams,fra,1G\n", 1, "has no interface or in or out column"),
        (HEADER + "ams,ae1,0,81234567890123\n", 2, "on a link of 10G"),
        (HEADER + AMS + "ams,AE1,2000000000,9000000000\n", 3, "other rates on line 2"),
        (HEADER + AMS + "asm,ae2,1,1\n", 3, "did you mean 'ams'"),
        (HEADER + "ams,ae1,-5,1\n", 2, "negative"),
        (HEADER + "ams,ae9,1,1\n", 2, "no rate for any link's port"),
        (HEADER, 1, "has no rates"),
        (HEADER + AMS + "ams,TG-ams-fra-1,0,1\n", 3, "pass --from"),
    ],
)
def test_refusals(tmp_path, text, line, words):
    with pytest.raises(tegen.InputError) as caught:
        load(tmp_path, text)
    assert (caught.value.problems[0].line, words in str(caught.value)) == (line, True)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("ams,ae1,0,11000000000\n", "above the capacity of: ams>fra"),
        ("ams,ae1,0,500000000\n", "bytes per second"),
        (AMS + "fra,Hu0/0/0/1,9e15,2e9\n", "are left out: fra HundredGigE0/0/0/1 in"),
        (AMS, "either end of: fra>par, par>fra"),
        (AMS + "fra,tunnel-te7,0,5e8\n", "routes are unknown: fra tunnel-te7"),
    ],
)
def test_warnings(tmp_path, rows, words):
    assert any(words in warning for warning in load(tmp_path, HEADER + rows).warnings)


def test_only_edge_ports_add_up_to_the_edge(tmp_path):
    rows = """ams,xe-0/1/0,3e9,1e9 ams,xe-0/1/0.7,1e9,1e9 ams,xe-0/1/1,1e9,1e9
        ams,et-0/0/1,1.1e9,1.9e9 ams,et-0/0/2,0.9e9,2.1e9 ams,et-0/0/2.0,0.9e9,2.1e9
        ams,lo0.0,1e6,1e6 ams,fxp0,1e6,1e6 ams,ae1.32767,1e3,1e3 ams,irb.7,1e9,1e9
        par,et-0/0/1,1e9,1e9 fra,MgmtEth0/RP0/CPU0/0,1e6,1e6 fra,Null0,1e6,0"""
    inventory = load(tmp_path, HEADER + AMS + "\n".join(rows.split()))
    assert edges(inventory) == [("ams", "in", 4e9), ("ams", "out", 2e9)]
    assert any("members: ams et-0/0/1, ams et-0/0/2.0" in text for text in inventory.warnings)


def test_each_time_is_a_sample_and_one_poll_may_take_seconds(tmp_path):
    text = """time,router,interface,in_bps,out_bps
        2026-01-05 09:00:01,ams,ae1,2e9,4e9
        2026-01-05 09:00:09,fra,Hu0/0/0/1,4.1e9,2e9
        2026-01-05 21:00:02,ams,ae1,5e9,1e9
        2026-01-05 22:00:00,ams,ae1,0,N/A"""
    inventory = load(tmp_path, text)
    assert [rates(inventory, i)["ams>fra"] for i in (0, 1)] == [[4e9, 4.1e9], [1e9]]
    assert len(inventory.counters.samples) == 2
