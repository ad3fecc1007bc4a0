"""What a person sees: lines that fit, colour, and help."""

import os
import pty
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir

import click
import pytest

from tegen.cli import cli
from tegen.cli.console import painted
from tegen.cli.tables import print_table
from tegen.cli.wrapping import columns, wrap
from tests.support.project import ROOT, TRIANGLE, link, run, write_inventory

COMMANDS = cli.list_commands(None)
RED = "\x1b[31m{}\x1b[0m"
SESSION = """
init start
validate live
build live -o a --effort 0.1
plan live -o plan.json --strata 1 --effort 0.1 --allow-overload
render plan.json -o b
build live -o c --from a --effort 0.1
verify a
preflight a --running live/saved
diff b a -o change
status change --running live/saved
evaluate a --scale 2
failures a
failures a --links
paths a --through ams
upgrade a --scale 2 --no-replan
report a -o page.html --no-failures
sweep start --max-strata 2 --effort 0.1
build start -o d --strata 1
init tutorial --example tutorial
import tutorial/isis.txt tutorial/saved tutorial/circuits.csv tutorial/devices.csv -o net
estimate net --counters tutorial/counters.csv
check start --golden golden --update
lab a
validate nowhere
build start --objective fastest
"""


def test_every_command_fits_80_columns(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shutil.copytree(ROOT / "inventories/live-mixed", tmp_path / "live")
    lines = SESSION.strip().splitlines()
    assert {line.split()[0] for line in lines} == set(COMMANDS) - {"schema"}
    with chdir(tmp_path):
        for command in lines:
            printed = run(*command.split()).output.splitlines()
            assert printed and [line for line in printed if len(line) > 80] == [], command


@pytest.mark.parametrize("width", [60, 80])
def test_help_fits_and_is_complete(width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    for name in ["", *COMMANDS]:
        text = run(*name.split(), "--help").stdout
        assert max(map(len, text.splitlines())) <= width, name
        assert "\nExit status:\n  0" in text
        examples = text.partition("Examples:\n")[2].partition("\n\n")[0].replace("\\\n", "")
        assert examples
        for example in examples.splitlines():  # each is a command that click accepts
            _, command, *words = shlex.split(example.partition(" > ")[0].replace("sudo ", ""))
            cli.get_command(None, command).make_context(command, words)
    flags = (flag for name in COMMANDS for flag in cli.get_command(None, name).params)
    assert all(flag.help for flag in flags if isinstance(flag, click.Option))


def test_lines_break_between_words_and_not_in_what_is_copied():
    text = "  fix: on cr1-lon run `set mpls ldp` with --accept ecmp in my dir/a-very-long-name"
    assert wrap(text, 22, "  ", ["my dir"]) == [
        "  fix: on cr1-lon run",
        "    `set mpls ldp`",
        "    with --accept ecmp",
        "    in my",  # with the path, this is wider than a line
        "  dir/a-very-long-name",
    ]
    assert wrap("in my dir/name", 12, "", ["my dir"]) == ["in", "my dir/name"]
    assert wrap("東京 東京 東京", 9) == ["東京 東京", "東京"]


@pytest.mark.parametrize("width", [20, 40, 60, 200])
def test_a_table_loses_nothing_at_any_width(width, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    headers = ["name", "base peak", "path"]
    rows = [["[red]a :smile:", "1.5%", " > ".join(f"r{n}" for n in range(12))], ["東京", "20", "x"]]
    print_table(headers, rows, left=["name", "path"])
    printed = capsys.readouterr().out
    assert max(map(columns, printed.splitlines())) <= width
    assert {word for row in rows for cell in row for word in cell.split()} <= set(printed.split())


def test_only_utilisations_past_the_limit_are_red():
    text = "5G (85.0%) of the traffic moves, error +120.0%, peak 80.0% to 80.1% or 100.1%"
    assert painted(text) == text.replace("100.1%", RED.format("100.1%"))
    assert painted(text, 0.8) == painted(text).replace("80.1%", RED.format("80.1%"))


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("terminal")
    run("build", write_inventory(folder), "-o", folder / "build", "--strata", 1)
    return folder / "build"


@pytest.mark.parametrize("plain", [{}, {"NO_COLOR": "1"}, {"TERM": "dumb"}])
def test_a_terminal_has_colour_unless_told_otherwise(plain):
    reader, terminal = pty.openpty()
    code = "from tegen.cli.console import fail; fail(['a>b is at 120.0%'], 1)"
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | plain
    subprocess.run([sys.executable, "-c", code], stderr=terminal, env=environment)
    printed = os.read(reader, 1000).decode().strip()
    os.close(reader), os.close(terminal)
    red = "{}" if plain else RED
    assert printed == f"{red.format('error:')} a>b is at {red.format('120.0%')}"


def test_a_pipe_has_one_line_a_message_and_no_colour(build):
    result = run("evaluate", build, "--scale", 3)
    assert "\x1b" not in result.output and max(map(len, result.stderr.splitlines())) > 80
    assert all(line.startswith("error: ") for line in result.stderr.splitlines())


def test_control_characters_do_not_reach_the_terminal(build, tmp_path):
    for result in (run("validate", tmp_path / "a\x1b[2J\x07"), run("paths", build, "--link=\x9b")):
        assert result.exit_code == 2 and not re.search(r"[^\n -~]", result.output)


def test_a_review_shows_only_what_changes(build, tmp_path):
    links = [*TRIANGLE[:2], link("fra", "par", "40G", metric=7)]
    inventory = write_inventory(tmp_path, links, {("ams", "fra"): "9.5G"})
    run("build", inventory, "-o", tmp_path / "new", "--strata", 1)
    for style in ("terminal", "markdown"):
        text = run("diff", build, tmp_path / "new", "--format", style).stdout
        assert "LSPs that keep their paths" in text and "reservation" in text
        assert "ams > " not in text
        assert text.count("re-sized") == text.count("fra>par and back") == 1


def test_a_note_on_a_platform_is_given_once_and_until_it_is_deployed(tmp_path):
    def build(*more):
        return run("build", ROOT / "inventories/live-mixed", "-o", tmp_path, "--effort=0.1", *more)

    note = "  - ios, iosxr: `maximum-paths` replaces your value"
    assert build().stderr.count(note) == 1
    assert "\n  - your tunnels also reoptimise" in run("diff", "none", tmp_path).stdout
    again = build("--from", tmp_path).stderr
    assert note not in again and "hold as in the deployed build" in again
