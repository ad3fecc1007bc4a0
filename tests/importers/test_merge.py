"""Several sources of one network, merged."""

import json
import re
from dataclasses import replace

import pytest

import tegen
from tests.support.imported import imported_together, values
from tests.support.project import ROOT, run

ISP = ROOT / "tests/cases/isp"
ISIS, CIRCUITS, DEVICES = (
    (ISP / n).read_text() for n in ("isis.txt", "circuits.csv", "devices.csv")
)


def isp(folder, isis=ISIS, circuits=CIRCUITS, devices=DEVICES, **options):
    files = {"isis.txt": isis, "circuits.csv": circuits, "devices.csv": devices}
    return imported_together(folder, {n: text for n, text in files.items() if text}, **options)


def by_circuit(inventory):
    return {link.get("description"): link for link in inventory["links"]}


def without_column(table, title):
    rows = [line.split(",") for line in table.splitlines()]
    index = rows[0].index(title)
    return "\n".join(",".join(row[:index] + row[index + 1 :]) for row in rows)


def test_the_isp_in_any_order(tmp_path):
    files = [ISP / name for name in ("devices.csv", "traffic.csv", "isis.txt", "circuits.csv")]
    done = run("import", *files, "-o", tmp_path / "one", "--json")
    assert json.loads(done.stdout)["disagreements"] == []
    result = tegen.import_network(files[::-1], tmp_path / "two")
    assert result.inventory.read_bytes() == (tmp_path / "one/inventory.yaml").read_bytes()
    found, wanted = map(tegen.load_inventory, (result.inventory, ISP / "inventory.yaml"))
    assert found.network.links == wanted.network.links
    assert found.traffic.demands == wanted.traffic.demands
    assert not found.network.underlay
    # The NETs are the database's, and no source names the process.
    assert [replace(r, net="", isis_process=None) for r in found.network.routers] == [
        replace(r, net="", isis_process=None) for r in wanted.network.routers
    ]
    assert "no source names the IS-IS process" in done.stderr


def test_names_match_in_any_case_with_a_domain_or_by_loopback(tmp_path):
    circuits = re.sub(r"\b(cr\d\.\w+)", lambda name: name[1].upper() + ".example.net", CIRCUITS)
    devices = DEVICES.replace("pe1.lpl", "liverpool").replace("pe1.ncl", "pe1.ncl-re0")
    found, plain = isp(tmp_path, ISIS, circuits, devices), isp(tmp_path / "plain")
    assert found["text"] == plain["text"]
    assert found["result"].disagreements == (
        "the name of one router is pe1.lpl in isis.txt and liverpool in devices.csv; took pe1.lpl",
    )


def test_disagreements_name_both_values_and_the_routers_win(tmp_path):
    circuits = CIRCUITS.replace("2x100G,10.1.0.26/31,20", "3x100G,10.1.0.26/31,25")
    circuits = re.sub("BB-117.*", "BB-900,pe1.lon,e1,pe1.man,e1,1G,,5,1,,Live", circuits)
    found = isp(tmp_path, ISIS, circuits, DEVICES.replace("10.0.0.3,", "10.0.0.9,"))
    link = by_circuit(found)["BB-114"]
    assert (link["members"], link["metric"]) == (["100G", "100G"], 20)
    assert found["routers"]["pe1.lon"]["loopback"] == "10.0.0.3"
    assert "BB-900" not in by_circuit(found)
    assert by_circuit(found)[None]["a_interface"] == ""
    assert set(found["result"].disagreements) == {
        "cr1.lon~cr1.man (BB-114): metric is 20 in isis.txt and 25 in circuits.csv; took 20",
        "cr1.lon~cr1.man (BB-114): capacity is 200G in isis.txt and 300G in circuits.csv; "
        "took 200G",
        "pe1.lon: loopback is 10.0.0.3 in isis.txt and 10.0.0.9 in devices.csv; took 10.0.0.3",
        "pe1.lon~pe1.man (BB-900) is in circuits.csv but not in isis.txt; left out",
        "links that are not in circuits.csv, and are kept: cr1.lon~cr1.lds (10.1.0.32/31)",
    }


def test_parallel_links_go_by_subnet_whatever_their_order_and_direction(tmp_path):
    back = "BB-115,cr2.man,Hu0/0/0/4,cr2.lon,et-0/0/4,100G,10.1.0.28/31,24,2.5,m40,Live\n"
    links = by_circuit(isp(tmp_path, ISIS, re.sub("BB-115.*\n", "", CIRCUITS) + back))
    assert (links["BB-115"]["a_interface"], links["BB-115"]["a_address"]) == (
        "Hu0/0/0/4",
        "10.1.0.29/31",
    )
    assert links["BB-116"]["subnet"] == "10.1.0.30/31"


def test_parallel_links_that_nothing_tells_apart_are_not_guessed(tmp_path):
    found = isp(tmp_path, ISIS, without_column(CIRCUITS, "Subnet"))
    blank = [link["subnet"] for link in found["links"] if not link["a_interface"]]
    assert (len(found["links"]), blank) == (26, ["10.1.0.28/31", "10.1.0.30/31"])
    assert (
        "nothing says which of cr2.lon~cr2.man (BB-115), cr2.lon~cr2.man (BB-116)" in found["notes"]
    )


def test_parallel_links_of_different_speeds_are_told_apart(tmp_path):
    files = {
        "one.csv": "a,b,speed,subnet\nx,y,10G,10.0.0.0/31\nx,y,100G,10.0.0.2/31",
        "two.csv": "a,a port,b,b port,speed\ny,e1,x,e2,100G\ny,e3,x,e4,10G",
    }
    found = values(imported_together(tmp_path, files), "subnet", "a_interface")
    assert found == [("10.0.0.0/31", "e4"), ("10.0.0.2/31", "e2")]


def test_tables_with_ports_are_live_and_nothing_is_made_up(tmp_path):
    devices = (
        "Name,Status,Role,Platform,IP Address\n"
        "x,Active,Edge,Cisco IOS-XR,192.0.2.1/32\ny,Active,PE,Arista EOS,172.16.0.9/24\n"
        "switch,Active,Access,,\n,Active,Panel,,"
    )
    files = {"links.csv": "a,a port,b,b port,speed\nx,e1,y,e2,1G", "devices.csv": devices}
    found = imported_together(tmp_path, files)
    assert found["underlay"] is False
    assert found["routers"] == {
        "x": {"platform": "iosxr", "loopback": "192.0.2.1"},
        "y": {"platform": "", "loopback": ""},
    }
    assert values(found, "a_address", "b_address") == [("", "")]
    assert "does not know: 'Arista EOS'" in found["notes"]
    assert "reaches them: switch" in found["notes"]
    assert "underlay" not in imported_together(tmp_path / "new", files, live=False)
    assert "underlay" not in imported_together(tmp_path / "alone", {"l.csv": files["links.csv"]})


def test_made_up_traffic_for_a_live_network_is_said_and_marked(tmp_path):
    files = [ISP / "circuits.csv", ISP / "devices.csv"]
    result = tegen.import_network(files, tmp_path, gravity=0.5)
    assert "this is a live network, and its traffic is not measured" in result.notes[-1]
    built = run("build", result.inventory, "--method", "paper", "-o", tmp_path / "build")
    assert "warning: this live network is planned for synthetic traffic" in built.stderr
    assert "- high: this live network" in run("diff", "none", tmp_path / "build").stdout
    assert tegen.import_network(files, tmp_path).demands == (0,)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"devices.csv": DEVICES}, "describes no links"),
        (
            {"c.csv": CIRCUITS, "d.csv": DEVICES.replace("10.0.0.2,", "10.0.0.2/24,")},
            "d.csv:3: Loop",
        ),
        ({"c.csv": CIRCUITS, "d.csv": DEVICES + "CR1.LON,ios,,,,"}, "also on line 2"),
        ({"c.csv": CIRCUITS, "notes.txt": "to do"}, "notes.txt: is in no format"),
        ({"saved/readme": "nothing"}, "has no config of a router that runs IS-IS"),
    ],
)
def test_refusals(tmp_path, files, words):
    with pytest.raises(tegen.InputError, match=words):
        imported_together(tmp_path, files)
    assert not (tmp_path / "out").exists()


def test_loopbacks_tie_a_tables_names_to_a_database_without_any(tmp_path):
    ids = re.findall(r"^(0100\S+) (\S+)", ISIS, re.MULTILINE)
    nameless = re.sub(r" +Hostname: .*\n", "", ISIS.partition("show isis hostname")[0])
    for system_id, name in ids:
        nameless = nameless.replace(f"{name}.00", f"{system_id}.00")
    assert isp(tmp_path, nameless)["text"] == isp(tmp_path / "plain")["text"]


def test_a_devices_table_is_known_whatever_its_cells_hold(tmp_path):
    devices = "ID,Name,Role,Row,Face,Units,Platform\n1,x,Core,A,B,2,junos\n2,y,Core,A,B,1,SR OS"
    found = imported_together(tmp_path, {"l.csv": "a,b,speed\nx,y,1G", "d.csv": devices})
    assert found["routers"] == {"x": {"platform": "junos"}, "y": {"platform": "sros"}}
    assert "fewer than two edge routers" in found["notes"]


def test_counters_are_what_builds_plan_from(tmp_path):
    names = "counters.csv", "circuits.csv", "devices.csv"
    files = {name: (ISP / name).read_text() for name in names}
    found = imported_together(tmp_path, files)
    assert (found["counters"], "traffic" in found) == ("counters.csv", False)
    assert (tmp_path / "out/counters.csv").read_text() == files["counters.csv"]
    assert tegen.load_inventory(found["result"].inventory).counters
    assert isp(tmp_path)["counters"] == "counters.csv"
    # In its own folder the file is the operator's, which no later import removes.
    tegen.import_network([tmp_path / name for name in names], tmp_path)
    tegen.import_network([tmp_path / "circuits.csv", ISP / "traffic.csv"], tmp_path)
    assert (tmp_path / "counters.csv").exists()


def test_an_import_without_traffic_keeps_counters_that_are_out_of_use(tmp_path):
    network = [ISP / "circuits.csv", ISP / "devices.csv"]
    file = tegen.import_network([*network, ISP / "counters.csv"], tmp_path).inventory
    file.write_text(file.read_text().replace("counters: counters.csv", "traffic: mine.csv"))
    tegen.import_network(network, tmp_path)
    assert (tmp_path / "counters.csv").exists()
