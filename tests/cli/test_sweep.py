import json

import pytest

import tegen
from tegen.planning.sweep import SweepPoint, recommend
from tegen.report.sweep_plot import draw, write_plot
from tests.support.project import run, write_inventory

QUICK = ("--effort", "0.05")
# 12G on the triangle of 10G links: one path cannot carry it, and halves load three arcs to 6G.
HALVES = 3 * 6 / 4
# With x direct, x/(10 - x) + 2(12 - x)/(x - 2) is least where x - 2 = sqrt(2) (10 - x).
DIRECT = (2 + 10 * 2**0.5) / (1 + 2**0.5)
OPTIMUM = DIRECT / (10 - DIRECT) + 2 * (12 - DIRECT) / (DIRECT - 2)


def triangle(folder, rate="12G", **keys):
    return write_inventory(folder, demands={("ams", "fra"): rate}, **keys)


def sweep_json(inventory, *flags, status=0):
    result = run("sweep", inventory, "--json", *QUICK, *flags)
    assert result.exit_code == status, result.output
    sweep = json.loads(result.stdout)
    return sweep, {(point["strata"], point["method"]): point for point in sweep["points"]}


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    file = triangle(tmp_path_factory.mktemp("sweep"), name="$x^$ [bold]")
    inventory = tegen.load_inventory(file, tegen.Overrides(effort=0.05))
    return tegen.sweep_strata(inventory, max_strata=2)


def test_figures_match_the_closed_form(tmp_path):
    sweep, points = sweep_json(triangle(tmp_path), "--max-strata", 2)
    assert OPTIMUM * 0.999 <= sweep["lower_bound"] <= OPTIMUM * (1 + 1e-9)
    for method in ("refined", "paper"):
        one = points[1, method]
        assert (one["objective"], one["ratio"], one["overloaded"]) == (None, None, True)
        assert (one["max_utilisation"], one["lsps"]) == (pytest.approx(1.2), 6)
    assert points[2, "paper"]["objective"] == pytest.approx(HALVES)
    assert points[2, "paper"]["ratio"] == pytest.approx(HALVES / OPTIMUM, rel=2e-3)
    assert OPTIMUM <= points[2, "refined"]["objective"] < HALVES
    assert sweep["recommended"] == 2


def test_the_table_shows_overload_and_the_choice(tmp_path):
    result = run("sweep", triangle(tmp_path), "--max-strata", 2, *QUICK)
    rows = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert "1 paper infinite - 120.0% 6 overloaded" in rows
    assert [row[:9] for row in rows if row.endswith(" recommended")] == ["2 refined"]
    assert rows[-2].startswith("recommended: N=2, the smallest N")


@pytest.mark.parametrize(("rate", "why"), [("12G", "at best 120.0%"), ("25G", "reaches 125.0%")])
def test_no_usable_n_is_a_finding_and_is_still_drawn(tmp_path, rate, why):
    plot = tmp_path / "sweep.svg"
    result = run("sweep", triangle(tmp_path, rate), "--max-strata", 1, "--plot", plot, *QUICK)
    assert result.exit_code == 1
    assert why in result.stderr
    assert plot.exists()


def test_a_finite_objective_does_not_hide_that_nothing_fits(tmp_path):
    flags = ("--max-strata", 2, "--objective", "maxutil")
    sweep, _ = sweep_json(triangle(tmp_path, "25G"), *flags, status=1)
    assert sweep["reason"].startswith("no routing can carry")


def test_no_traffic_needs_one_stratum(tmp_path):
    sweep, points = sweep_json(triangle(tmp_path, "0"), "--max-strata", 2)
    assert (sweep["recommended"], points[1, "refined"]["ratio"]) == (1, 1)


def test_an_n_beyond_the_platforms_is_shown(tmp_path):
    inventory = triangle(tmp_path, te={"mode": "mt", "hash": {"bits": 1}})
    _, points = sweep_json(inventory, "--platform", "frr", "--max-strata", 4)
    assert (points[3, "refined"]["refused"], points[3, "refined"]["hash_rules"]) == (None, 4)
    assert "too few for 4 topologies" in points[4, "refined"]["refused"]


def test_platforms_that_carry_no_n_are_bad_input(tmp_path):
    result = run("sweep", triangle(tmp_path), "--platform", "frr")
    assert result.exit_code == 2
    assert "cannot run rsvp mode" in result.stderr


def test_stretch_binds_only_the_refined_method(tmp_path):
    inventory = triangle(tmp_path, "9G", te={"max_stretch": {"hops": 1}})
    _, points = sweep_json(inventory, "--max-strata", 2)
    assert points[2, "refined"]["max_utilisation"] == pytest.approx(0.9)
    assert points[2, "paper"]["max_utilisation"] == pytest.approx(0.45)


def test_the_smallest_close_n_that_fits_is_recommended():
    points = [
        SweepPoint(1, "paper", 90),
        SweepPoint(1, "refined", 90, overloaded=True),
        SweepPoint(2, "refined", 101.1),
        SweepPoint(3, "refined", 100.9),
        SweepPoint(4, "refined", 100),
    ]
    strata, reason = recommend(points, None)
    assert strata == 3
    assert "(100, at N=4)" in reason


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%P")]
)
def test_a_plot_has_the_same_bytes_on_another_day(sweep, tmp_path, monkeypatch, kind, start):
    files = [tmp_path / f"{day}.{kind}" for day in (1, 2)]
    for day, file in enumerate(files):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(day * 86400))
        write_plot(sweep, file)
    assert files[0].read_bytes() == files[1].read_bytes()
    assert files[0].read_bytes().startswith(start)


def test_the_plot_marks_infinite_points(sweep):
    ratio, peak = ({line.get_label(): line for line in axes.lines} for axes in draw(sweep).axes)
    assert list(ratio["paper: infinite"].get_xdata()) == [1]
    assert list(peak["paper"].get_ydata()) == pytest.approx([1.2, 0.6])


def test_an_unknown_plot_format_is_refused_before_solving(tmp_path):
    result = run("sweep", triangle(tmp_path), "--plot", tmp_path / "sweep.gif")
    assert (result.exit_code, result.stdout) == (2, "")
    assert ".png, .svg or .pdf" in result.stderr
