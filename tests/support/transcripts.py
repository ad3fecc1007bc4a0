"""Runs the commands that the manual shows, and holds the shown output against the real one.

In a `console` block a command follows `$ `, and a line of `...` stands for lines left out.
A command exits 0, `tegen diff` 1, or else as its comment says: `# exit 1`.
A `diff` block is an edit of net/inventory.yaml, in which `...` stands for the start of a line.
"""

import os
import re
import shlex
import subprocess
import sys
from difflib import SequenceMatcher
from pathlib import Path

from click.testing import CliRunner

from tegen.cli import cli

UPDATE = bool(os.environ.get("TEGEN_UPDATE_GOLDEN"))
GAP = "..."
BLOCK = re.compile(r"^```(console|diff)\n(.*?)^```", re.M | re.S)


def run_line(line):
    """Returns the lines that an 80-column terminal shows, after checking the exit status."""
    command, _, comment = line.partition("  # ")
    stated = re.match(r"exit (\d)", comment)
    status, output = _run(command.strip())
    expected = int(stated[1]) if stated else int(line.startswith("tegen diff"))
    assert status == expected, f"{line}\n{output}"
    assert stated or "||" in line or not re.search("^error:", output, re.M), f"{line}\n{output}"
    return [shown.rstrip() for shown in output.splitlines()]


def _run(command):
    """Runs a plain tegen command in this process, which saves loading the engine each time."""
    terminal = {"COLUMNS": "80"}
    if command.startswith("cd "):
        os.chdir(command.removeprefix("cd "))
        return 0, ""
    if re.fullmatch(r"tegen [^|<>*$&;]*", command):
        arguments = shlex.split(command, comments=True)[1:]
        result = CliRunner(env=terminal).invoke(cli, arguments, catch_exceptions=False)
        return result.exit_code, result.output
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command.removeprefix("sudo "),
        shell=True,
        env=os.environ | path | terminal,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    return done.returncode, done.stdout


def agrees(shown, real):
    pattern = "".join(r"(?:.*\n)+" if line == GAP else re.escape(line) + "\n" for line in shown)
    return bool(re.fullmatch(pattern, "".join(f"{line}\n" for line in real)))


def refreshed(shown, real):
    """The real output, cut down to the passages that are most like the shown ones."""
    if agrees(shown, real):
        return shown
    if GAP not in shown:
        return real
    lines, done = [], 0
    for passage in filter(str.strip, re.split(r"^\.\.\.$", "\n".join(shown), flags=re.M)):
        if done < len(real):
            start, end = _most_like(passage, real, done)
            lines += [GAP] * (start > done) + real[start:end]
            done = end
    return lines + [GAP] * (done < len(real))


def _most_like(passage, real, first):
    longest = 3 * len(passage.strip().splitlines()) + 2
    matcher = SequenceMatcher(b=passage.split(), autojunk=False)

    def likeness(span):
        matcher.set_seq1(" ".join(real[slice(*span)]).split())
        return matcher.ratio(), span[0] - span[1]

    starts = range(first, len(real))
    spans = ((a, b) for a in starts for b in range(a + 1, min(a + longest, len(real)) + 1))
    return max(spans, key=likeness)


def edit_inventory(block):
    file = Path("net/inventory.yaml")
    for hunk in block.split("\n\n"):
        lines = [(line[0], line[1:].removeprefix(GAP)) for line in hunk.splitlines()]
        old, new = ("\n".join(text for sign, text in lines if sign != other) for other in "+-")
        assert file.read_text().count(old) == 1, f"{old!r} in\n{file.read_text()}"
        file.write_text(file.read_text().replace(old, new))


def replay(text, before=lambda command: None):
    """Runs the blocks in the working folder, and returns the text with the real output in them."""

    def one_block(block):
        if block[1] == "diff":
            edit_inventory(block[2])
            return block[0]
        lines = []
        for entry in re.split(r"^\$ ", block[2], flags=re.M)[1:]:
            command = re.match(r".*<<'END'\n(?s:.*?)\nEND|.*", entry)[0]
            shown = entry.removeprefix(command).splitlines()[1:]
            before(command)
            lines += [f"$ {command}", *refreshed(shown, run_line(command))]
        return "\n".join(["```console", *lines, "```"])

    return BLOCK.sub(one_block, text)


def hold(page, text, true_text):
    """Fails unless this part of the page is true, or with TEGEN_UPDATE_GOLDEN makes it so."""
    if UPDATE:
        page.write_text(page.read_text().replace(text, true_text))
    else:
        assert text == true_text, f"{page.name} is outdated: `make golden` refreshes it"
