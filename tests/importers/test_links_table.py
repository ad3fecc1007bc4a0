import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tegen
from tests.support.imported import imported, refusal, survives_damage, values
from tests.support.project import run

EXPORT = """\
Backbone circuits
Circuit ID,A End,A Port,A IP,Z End,Z Port,Z IP,Speed (Gbps),IGP Metric,Latency (ms),Status,Carrier
C-1,AMS,et-0/0/0,10.0.0.1/31,FRA,et-0/0/1,10.0.0.0/31,100,10,3.5,In Service,one
"=Zür""?",AMS,ae1,,PAR,ae2,,2.5,20,4,Active,two
C-3,fra,,,PAR,,,10GE,,250 us,Maintenance,
C-4,FRA,,,LON,,,tbd,,,Planned,
"""
SEEDED = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def test_an_export_becomes_an_inventory_that_loads(tmp_path):
    inventory = imported(EXPORT)
    assert values(inventory, "a", "b", "capacity", "metric", "delay_ms", "drained") == [
        ("AMS", "FRA", "100G", 10, 3.5, None),
        ("AMS", "PAR", "2.5G", 20, 4, None),
        ("FRA", "PAR", "10G", None, 0.25, True),
    ]
    assert values(inventory, "b_interface", "a_address", "description")[:2] == [
        ("et-0/0/1", "10.0.0.1/31", "C-1"),
        ("ae2", None, "=Zur__"),
    ]
    assert "columns ignored: 'Carrier'" in inventory["notes"]
    assert "planned or out of use: 1" in inventory["notes"]
    (tmp_path / "links.csv").write_text(EXPORT, encoding="utf-8")
    assert run("import", tmp_path / "links.csv", "-o", tmp_path / "out").exit_code == 0
    assert len(tegen.load_inventory(tmp_path / "out/inventory.yaml").network.links) == 3


@pytest.mark.parametrize(
    "text",
    [
        "a,b,capacity\nx,y,2.5G",
        "From\tTo\tBandwidth (Mbit/s)\nx\ty\t2500",
        "source;target;capacity_gbps\nx;y;2,5",
        "Site A,Device A,Site B,Device B,Port Speed\np,x,q,y,2.5 Gbps",
        "Z-End,A-End,LINK SPEED\ny,x,2500M",
        "node1,node2,bw_mbps\nx,y,2500",
    ],
)
def test_spellings(text):
    assert values(imported(text), "a", "b", "capacity") == [("x", "y", "2.5G")]


def test_spellings_of_one_router():
    inventory = imported("a,b,speed\nZ\xfcrich,ams,1G\nZu\u0308rich,ams.,1G")
    assert list(inventory["routers"]) == ["zurich", "ams", "ams."]
    assert "look alike, kept as different routers: 'ams', 'ams.'" in inventory["notes"]


def test_a_workbook_with_a_traffic_sheet_beside():
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    for row in (["source", "target", "rate"], ["x", "y", "1G"]):
        book.active.append(row)
    sheet = book.create_sheet("Links")
    for row in (["A", "B", "Capacity (Gbps)", "Cost", "RTT (ms)"], ["x", "y", 2.488, 7, 1.234]):
        sheet.append(row)
    book.save(file)
    found = values(imported(file.getvalue()), "capacity", "metric", "delay_ms")
    assert found == [("2.488G", 7, 0.617)]


@pytest.mark.parametrize(
    ("column", "first", "second", "links"),
    [
        ("circuit", "c1", "c1", 1),
        ("circuit", "c1", "c2", 2),
        ("subnet", "10.0.0.0/31", "10.0.0.2/31", 2),
        ("a ip", "10.0.0.0/31", "10.0.0.1/31", 1),
        ("a port,b port", "e1,e2", "e2,e1", 1),
        ("a port,b port", "e1,e2", "e1,e2", 2),
    ],
)
def test_directions_and_parallel_links(column, first, second, links):
    inventory = imported(f"a,b,speed,metric,{column}\nx,y,1G,5,{first}\ny,x,1G,6,{second}")
    expected = [(5, 6)] if links == 1 else [(5, None), (6, None)]
    assert values(inventory, "metric", "metric_ba") == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b,speed\nx,y,1G\ny,x,1G", ":3: 'y' to 'x' could be the way back of line 2"),
        ("a,b,speed,cid\nx,y,1G,c\nx,y,1G,c", "repeats"),
        ("a,b,speed\nx,y,1000", "name the unit in the header"),
        ('a,b,speed_mbps\nx,y,"1,500"', "could mean"),
        ("a,b,speed_mbps,metric\nx,y,1,500,", "has 5 cells"),
        ("a,b,speed (MB/s)\nx,y,10", "a byte is 8 bits"),
        ("a,b,speed,cost\nx,y,1G,$400", "not an IGP metric"),
        ("a,b,speed,latency\nx,y,1G,4", "not a delay"),
        ("a,b,speed,status\nx,y,1G,maybe", "not a status"),
        ("a,b,speed,a ip\nx,y,1G,10.0.0.1", "prefix length"),
        ("a,b,speed\nx,,1G", "names no router"),
        ("a,b\nx,y", "--capacity"),
        pytest.param("a,b,speed" + "\nx,y,1G" * 257, "the limit is 256", id="limit"),
        ("a,b,speed,bandwidth\nx,y,1G,2G", "several columns"),
        ("left,right,speed\nx,y,1G", "two ends"),
        ("source,target,rate\nx,y,1G", "traffic table"),
        ("Mbps,x,y\nx,0,1\ny,2,0", "traffic table"),
    ],
)
def test_refusals(text, words):
    assert words in refusal(text)


@SEEDED
@given(
    st.lists(st.tuples(st.permutations("pqr"), st.integers(1, 999)), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_round_trip(links, delimiter, both_ways):
    rows = [(a, b, f"{speed}", f"c{n}") for n, ((a, b, _), speed) in enumerate(links)]
    back = [(b, a, *rest) for a, b, *rest in rows] if both_ways else []
    text = "\n".join(map(delimiter.join, [("from", "to", "speed_gbps", "circuit"), *rows, *back]))
    found = values(imported(text), "a", "b", "capacity", "description")
    assert found == [(a, b, f"{speed}G", name) for a, b, speed, name in rows]


@SEEDED
@given(st.data())
def test_damage_raises_only_input_errors(data):
    survives_damage(EXPORT, data)


@pytest.mark.parametrize(
    ("cell", "members"),
    [
        ("4x100G", ["100G"] * 4),
        ("2 X 10GE", ["10G"] * 2),
        ("100Gx2 + 10G", ["100G", "100G", "10G"]),
    ],
)
def test_a_bundle_in_one_cell(cell, members):
    inventory = imported(f'a,b,speed,SRLG\nx,y,{cell},"west coast; 7 8"')
    assert values(inventory, "capacity", "members", "srlg") == [
        (None, members, ["west-coast", "7", "8"])
    ]


def test_member_rows_make_one_link():
    rows = """\
A Device,A Port,A LAG,Z Device,Z Port,Z LAG,Speed,Subnet,Status
ams,et-0/0/0,ae1,fra,Hu0/0/0/0,BE7,100G,10.0.0.0/31,
fra,Hu0/0/0/1,Bundle-Ether7,ams,et-0/0/1,ae1,100G,,
ams,et-0/0/2,ae1,fra,Hu0/0/0/2,BE7,100G,10.0.0.0/31,down
ams,et-0/0/3,,fra,Hu0/0/0/3,,10G,,
"""
    keys = "members", "capacity", "a_interface", "b_interface", "subnet", "drained"
    assert values(imported(rows), *keys) == [
        (["100G", "100G"], None, "ae1", "BE7", "10.0.0.0/31", None),
        (None, "10G", "et-0/0/3", "Hu0/0/0/3", None, None),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "side_a_device,side_a_type,side_a_name,side_b_device,side_b_type,side_b_name,commit_rate\n"
        "x,dcim.interface,e1,y,dcim.interface,e2,10000000\n"
        "x,dcim.consoleport,con,ts,dcim.consoleserverport,7,",
        "ID,Label,Termination A,Termination B,Status,Device A,Device B,Site A,Site B,Bundle,Speed\n"
        "1,,e1,e2,Connected,x,y,p,q,loom,10G\n2,,e3,W-1: Termination A,Connected,x,,p,q,,",
        "Name,Device,Enabled,Type,Connection\ne1,x,True,SFP+ (10GE),y > e2\n"
        "e2,y,True,SFP+ (10GE),x > e1\nlo0,x,True,Virtual,",
        "local,local port,remote,remote port,speed\nx,e 1,y.ex.net,e2,10G\ny,e2,X.ex.net,e1,10G",
    ],
    ids=["cable-import", "cables", "interfaces", "lldp"],
)
def test_exports_keep_their_ports(text):
    found = values(imported(text), "a", "a_interface", "b", "b_interface", "capacity")
    assert found == [("x", "e1", "y", "e2", "10G")]


def test_netbox_interfaces_give_bundles_and_addresses():
    rows = ["Name,Device,LAG,IP Addresses,Speed (Kbps),Connection", "ae1,x,,10.0.0.1/31,,"]
    rows += [f"e{n},x,ae1,,100000000,y > e{n}" for n in (1, 2)]
    rows += ["e1,y,ae2,,,x > e1", "e2,y,ae2,,,x > e2", 'ae2.0,y,,"2001:db8::/127,10.0.0.0/31",,']
    found = values(imported("\n".join(rows)), "members", "b_interface", "a_address", "b_address")
    assert found == [(["100G", "100G"], "ae2", "10.0.0.1/31", "10.0.0.0/31")]


def test_a_table_of_every_link_both_ways_is_a_list_of_directions():
    text = "a,b,speed,metric\nx,y,1G,5\nx,y,10G,1\nz,x,2G,7\ny,x,10G,1\ny,x,1G,6\nx,z,2G,7"
    assert values(imported(text), "a", "capacity", "metric", "metric_ba") == [
        ("x", "1G", 5, 6),
        ("x", "10G", 1, None),
        ("z", "2G", 7, None),
    ]
    assert "could be the way back" in refusal(text + "\ny,z,1G,1")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("router1,router2,100G,10\nrouter3,router4,100G,10", "has no header"),
        ("node1,node2,link\nnode2,node3,link", "has no header"),
        ("a,b,speed,status\nx,y,1G,planned", "every row is planned"),
        ("a,b,speed", "no row under the header"),
        ("a,b,speed\nx,y,999x1G", "1 to 256 members"),
        ("ID,Termination A,Termination B\n1,e1,e2", "Device A and Device B"),
    ],
)
def test_refusals_say_why(text, words):
    assert words in refusal(text)
