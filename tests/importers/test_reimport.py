"""Importing again into a folder whose inventory has been edited."""

import json

import pytest
import yaml

import tegen
from tegen.importers.folder import RECORD
from tests.support.imported import imported_together, values
from tests.support.project import files_in, run

LINKS = """\
Circuit,A,A Port,B,B Port,Speed,Metric,Subnet
C1,ams,ae1,fra,ae1,100G,10,10.0.0.0/31
C2,ams,ae2,fra,ae2,100G,10,10.0.0.2/31
C3,fra,ae3,par,ae1,10G,20,10.0.0.4/31
C4,par,ae2,ams,ae3,10G,30,10.0.0.6/31
"""
DEVICES = "Name,OS,Loopback\nams,junos,192.0.2.1\nfra,junos,192.0.2.2\npar,junos,192.0.2.3\n"
TRAFFIC = "source,target,rate\nams,par,1G\n"
C5 = "C5,par,ae3,lon,ae1,1G,40,10.0.0.8/31\n"


@pytest.fixture
def again(tmp_path):
    def again(links=LINKS, devices=DEVICES, traffic=None, **options):
        files = {"links.csv": links, "devices.csv": devices, "tm.csv": traffic}
        return imported_together(tmp_path, {n: t for n, t in files.items() if t}, **options)

    again(traffic=TRAFFIC)
    return again


@pytest.fixture
def edit(tmp_path, again):
    def edit(*pairs, file="inventory.yaml"):
        text = (tmp_path / "out" / file).read_text()
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "out" / file).write_text(text)
        return text

    return edit


def test_changes_are_shown_and_edits_and_comments_stay(again, edit, tmp_path):
    mine = edit(
        ("routers:", "te: {strata: 2}  # Zürich's choice\nrouters:\n  # the north"),
        ("description: C1}", "description: C1, srlg: duct}  # ask Ops"),
        ("description: C4}", "description: C4}  # to be ceased"),
    )
    assert again()["text"] == mine
    links = LINKS.replace("ae1,100G,10", "ae1,2x100G,15").partition("C4")[0] + C5
    found = again(links, DEVICES + "lon,junos,192.0.2.4")
    assert found["text"].partition("links:\n")[2].splitlines()[::3] == [
        "  - {a: ams, b: fra, metric: 15, subnet: 10.0.0.0/31, a_interface: ae1, b_interface: ae1, "
        "description: C1, srlg: duct, members: [100G, 100G]}  # ask Ops",
        "  # to be ceased",
    ]
    assert found["text"].startswith(mine.partition("links:")[0] + "  lon: {platform: junos,")
    assert found["result"].changes == (
        "link ams~fra (C1): members: [100G, 100G] (was capacity: 100G), "
        "metric: 15 (was metric: 10)",
        "link par~ams (C4): removed",
        "link par~lon (C5): added",
        "router lon: added",
    )
    assert found["result"].conflicts == ()
    assert tegen.load_inventory(tmp_path / "out/inventory.yaml").traffic.demands


def test_conflicts_keep_the_users_side(again, edit, tmp_path):
    edit(("metric: 20", "metric: 25"), ("description: C4", "description: C4, drained: true"))
    (tmp_path / "links.csv").write_text(LINKS.replace("10G,20", "10G,21").partition("C4")[0])
    done = run("import", tmp_path / "links.csv", tmp_path / "devices.csv", "-o", tmp_path / "out")
    assert done.exit_code == 0
    assert "you have metric: 25, and the sources metric: 21 (was metric: 20)" in done.stderr
    assert "(C4): the sources no longer have it; kept" in done.stderr
    later = again(LINKS.replace("10G,20", "10G,21").partition("C4")[0])
    assert values(later, "metric") == [(10,), (10,), (25,), (30,)]
    assert "metric: 25, not metric: 21, link par~ams (C4) is in no source" in later["notes"]
    assert values(again(force=True), "metric") == [(10,), (10,), (20,), (30,)]


def test_block_style_anchors_and_links_turned_round(again, tmp_path):
    data = yaml.safe_load((tmp_path / "out/inventory.yaml").read_text())
    data["links"].reverse()
    text = yaml.safe_dump(data).replace("capacity: 100G", "<<: *wave")
    (tmp_path / "out/inventory.yaml").write_text("x-wave: &wave {capacity: 100G}\n" + text)
    links = LINKS.replace("C2,ams,ae2,fra,ae2,100G,10", "C2,fra,ae9,ams,ae2,2x10G,10")
    found = again(links.replace("C3,fra,ae3,par,ae1,10G,20,10.0.0.4/31\n", C5))
    assert found["text"].count("*wave") == 2
    assert values(found, "description", "capacity", "members", "b_interface", "a_address") == [
        ("C4", "10G", None, "ae3", None),
        ("C2", None, ["10G", "10G"], "ae9", "10.0.0.3/31"),
        ("C1", "100G", None, "ae1", None),
        ("C5", "1G", None, "ae1", None),
    ]


def test_routers_renamed_on_either_side(again, edit, tmp_path):
    file = tmp_path / "out/inventory.yaml"
    file.write_text(file.read_text().replace("ams", "mine") + "# end\n")
    found = again(*(text.replace("par", "cdg") for text in (LINKS, DEVICES, TRAFFIC)))
    assert found["result"].changes == ("router par: renamed to cdg",)
    assert list(tegen.load_inventory(file).traffic.demands) == [("mine", "cdg")]


def test_fewer_sources_take_nothing_away(again):
    before = again()["text"]
    assert (
        again("a,b,speed\nams,fra,100G\nams,fra,100G\nfra,par,10G\nams,par,10G", "")["text"]
        == before
    )


def test_edited_traffic_stays_unless_its_source_changed(again, edit, tmp_path):
    mine = edit(("1G", "2G"), file="traffic.csv")
    again(traffic=TRAFFIC), again()
    before = files_in(tmp_path / "out")
    with pytest.raises(tegen.InputError, match="--force"):
        again(traffic=TRAFFIC.replace("1G", "3G"))
    assert files_in(tmp_path / "out") == before
    assert (tmp_path / "out/traffic.csv").read_text() == mine


def test_a_folder_with_only_checksums_loses_nothing(again, edit, tmp_path):
    record = json.loads((tmp_path / "out" / RECORD).read_text())
    checksums = {name: record[name] for name in ("traffic.csv", "inventory.yaml")}
    (tmp_path / "out" / RECORD).write_text(json.dumps(checksums))
    edit(("metric: 20", "metric: 25"), ("capacity: 100G", "capacity: 100000M"))
    found = again(LINKS.replace("ae2,100G", "ae2,2x50G") + C5)
    assert found["links"][1]["members"] == ["50G", "50G"]
    assert values(found, "metric") == [(10,), (10,), (25,), (30,), (40,)]
    assert found["result"].conflicts == (
        "link fra~par (C3): you have metric: 25, and the sources metric: 20; kept yours",
    )


@pytest.mark.parametrize("links", [LINKS, "a,b,speed\nx,y,1G"], ids=["broken", "another"])
def test_what_cannot_be_merged_is_left_alone(again, edit, tmp_path, links):
    edit(("links:", "lynx:") if links == LINKS else ("metric: 20", "metric: 25"))
    before = files_in(tmp_path / "out")
    with pytest.raises(tegen.InputError, match="--force"):
        again(links, "")
    assert files_in(tmp_path / "out") == before
