import re
from pathlib import Path

import pytest

from tegen.importers.isis.network import read_database
from tegen.importers.source import Source
from tegen.model.errors import InputError
from tests.support.imported import imported, refusal, values
from tests.support.isis_layouts import LAYOUTS, LINKS, printed

every_dialect = pytest.mark.parametrize("dialect", LAYOUTS)
with_te = pytest.mark.parametrize("dialect", [name for name in LAYOUTS if name != "vrp"])


def draft(text, **choices):
    return read_database(Source(Path("db.txt"), text, **choices))


def notes(text):
    return "\n".join(draft(text).notes)


@every_dialect
def test_routers_and_links(dialect):
    inventory = imported(printed(dialect))
    assert {
        name: (router["loopback"], router["loopback_interface"], router.get("drained"))
        for name, router in inventory["routers"].items()
    } == {
        "ams": ("192.0.2.101", "", None),
        "fra": ("192.0.2.102", "", True),
        "par": ("192.0.2.103", "", None),
    }
    assert values(inventory, "a", "b", "metric", "metric_ba", "a_address", "b_address") == [
        ("ams", "fra", 10, 15, "10.0.0.0/31", "10.0.0.1/31"),
        ("ams", "fra", 20, None, "10.0.1.0/31", "10.0.1.1/31"),
        ("ams", "par", 30, None, "10.0.2.0/31", "10.0.2.1/31"),
        ("fra", "par", 40, None, "10.0.3.0/31", "10.0.3.1/31"),
    ]
    assert ("no configs for EOS" in inventory["notes"]) == (dialect == "eos")


@with_te
def test_what_te_advertises_is_kept_or_named(dialect):
    network = draft(printed(dialect))
    assert [link.srlg for link in network.links] == [(), ("77", "900"), (), ()]
    assert {(link.ab.capacity_bps, link.ba.capacity_bps) for link in network.links} == {
        (1e11, 1e11)
    }
    dropped = [note for note in network.notes if re.search("dropped|risk", note)]
    assert [(note.split()[1], note.split(": ")[1]) for note in dropped] == [
        ("metrics", "ams~fra"),
        ("colours", "ams~fra"),
    ]


def test_risk_groups_that_are_unclear_are_named():
    text = printed("junos")
    assert "add srlg for those of: ams" in notes(text.replace("77 900", "duct-a"))
    vague = text.replace("Numbered\n      IP address: 10.0.1.0", "Numbered")
    assert [bool(link.srlg) for link in draft(vague).links] == [True, True, False, False]
    assert "put on them all: ams to fra" in notes(vague)


@every_dialect
def test_a_te_router_id_with_no_route_is_named_beside_the_other_address(dialect):
    text = printed(dialect).replace("192.0.2.103", "192.0.2.203", 1)
    assert draft(text).routers[2].loopback == "192.0.2.203"
    assert "par has 192.0.2.203 but advertises 192.0.2.3" in notes(text)


def test_two_loopbacks_and_no_router_id_leave_a_gap():
    text = printed("vrp").replace("Router ID", "INTF ADDR")
    assert [router.loopback for router in draft(text).routers] == ["", "", ""]


@every_dialect
def test_the_instance_and_level_can_be_chosen(dialect):
    text = printed(dialect, "1") + printed(dialect, "2", 1, LINKS[:2])
    text += printed(dialect, "2", 2, LINKS[:3])
    with pytest.raises(InputError, match=r"(?s)instances: 1, 2.*--instance"):
        draft(text)
    with pytest.raises(InputError, match="no IS-IS instance '3', only: 1, 2"):
        draft(text, instance="3")
    second = draft(text, instance="2")
    assert (len(second.links), second.isis_level) == (3, 2)
    assert "IS-IS instances left out: 1" in second.notes
    lower = draft(text, instance="2", level=1)
    assert (len(lower.links), lower.isis_level) == (2, 1)


def test_a_level_2_with_no_adjacency_gives_way_to_level_1():
    assert draft(printed("ios", level=1) + printed("ios", links=())).isis_level == 1


@every_dialect
def test_output_cut_before_its_last_neighbour_is_refused(dialect):
    lines = printed(dialect).splitlines(keepends=True)
    last = max(
        n for n, line in enumerate(lines) if re.search(r"fra\.00.*40|40.*fra|: fra.00$", line)
    )
    for end in range(4, last - 12 * (dialect == "sros")):
        with pytest.raises(InputError):
            draft("".join(lines[:end]))


@pytest.mark.parametrize("indent", ["    ", ""])
def test_a_junos_routers_address_after_a_neighbour_is_not_the_links(indent):
    bare = "    IS extended neighbor: fra.00, Metric: default 40\n"
    text = re.sub(
        f"{bare}(?:      .*\n)+", f"{bare}    IP address: 192.0.2.103\n", printed("junos")
    )
    link = draft(re.sub("(?m)^    ", indent, text)).links[3]
    assert (link.ab.address, link.ba.address) == ("10.0.3.0/31", "10.0.3.1/31")


def test_junos_detail_with_several_topologies():
    text = "IS-IS level 2 link-state database:\n" + "".join(
        f"{near}.00-00 Sequence: 0x20, Checksum: 0x4a10, Lifetime: 900 secs\n"
        f"   IPV4 Unicast IS neighbor: {far}.00   Metric:  10\n"
        f"   IPV6 Unicast IS neighbor: {far}.00   Metric:  99\n"
        f"   IP IPV4 Unicast prefix: 192.0.2.{n}/32   Metric:  0 Internal Up\n"
        for n, near, far in ((1, "a", "b"), (2, "b", "a"))
    )
    network = draft(text)
    assert [link.ab.metric for link in network.links] == [10]
    assert [router.loopback for router in network.routers] == ["192.0.2.1", "192.0.2.2"]


def test_a_neighbour_that_vrp_lists_twice_is_one_link():
    assert len(draft(re.sub(r"\+NBR.*\n", r"\g<0>\g<0>", printed("vrp"))).links) == len(LINKS)


@pytest.mark.parametrize("borrowed", [True, False])
def test_unnumbered_links_are_called_so(borrowed):
    text = printed("iosxr", links=[(1, 2, 5, 5)]).replace("10.0.0.0/31", "0.0.0.0/0")
    text = text.replace("10.0.0.0", "192.0.2.101").replace("10.0.0.1", "192.0.2.102")
    text = text if borrowed else re.sub(r".* IP Address: 192.0.2.10.\n", "", text)
    assert re.search("must be numbered.*: ams~fra", notes(text))


def test_a_database_without_links_says_why():
    ipv6 = re.sub(r".*\d   IS-Extended.*\n", "", printed("iosxr"))
    assert "has no links: adjacencies in IPv6 only" in refusal(ipv6)
    assert "network that is IPv6 only" in refusal(re.sub(r".*\d\.\d+\.\d.*\n", "", printed("ios")))


def test_captures_from_real_routers(data_dir):
    def capture(name):
        return (data_dir / f"isis/{name}.txt").read_text()

    core = draft(capture("n2g-xr-test"), instance="1234")
    assert (len(core.routers), len(core.links)) == (4, 4)
    stated = re.findall(r"(?m)^  Router ID: +(\S+)", capture("n2g-xr-test"))
    assert [router.loopback for router in core.routers] == stated[:4]
    assert len(draft(capture("genie-iosxr-detail2")).links) == 1
    assert len(draft(capture("genie-iosxe-detail1"), instance="test").links) == 3
    assert "IPv6 only" in refusal(capture("genie-iosxe-verbose11"))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('{"isis-database-information": []}', "Junos IS-IS database in XML or JSON"),
        ("ops@ams> show\n<rpc-reply><isis-database-information>", "Junos IS-IS database in XML"),
        ('{"vrfs": {"default": {"lsps": {}}}}', "an IS-IS database in XML or JSON"),
        ("IS-IS Process: 1 LSP database\nIS-IS Level-2 Link State Database\n", "NX-OS"),
        ("Database information for IS-IS(1)\n Level-2 Link State Database\n", "Comware"),
        ("  OSPF Router with ID (192.0.2.1) (Process ID 1)\n", "OSPF"),
        ("INTERFACES_TABLE\nnode_object_name\tremote_node_object_name\tname\n", "pyNTM"),
        ("name: pair\ntopology:\n  nodes:\n    ams: {kind: linux}\n", "containerlab"),
        ("module: [isis]\nnodes: [oslo, riga]\nlinks: [oslo-riga]\n", "netlab"),
        ('{"directed": false,\n "nodes": [{"id": 0}], "edges": []}', "node-link"),
    ],
)
def test_a_format_that_is_not_read_is_named(text, name):
    assert re.search(f"{name}.*does not import\n.*fix: .*(save|take)", refusal(text))


def test_coordinates_as_topohub_spells_them():
    nodes = 'node [ id 0 label "a" lon 4.9 lat 52.4 ] node [ id 1 label "b" lon 8.7 lat 50.1 ]'
    router = imported(f"graph [ {nodes} edge [ source 0 target 1 ] ]", capacity="1G")["routers"][
        "a"
    ]
    assert (router["latitude"], router["longitude"]) == (52.4, 4.9)
