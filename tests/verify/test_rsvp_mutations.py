"""Each change to behaviour is found, at its file and line."""

import random
import re

import pytest

import tegen
from tegen.verify.driver import verify_configs
from tests.support.random_networks import RSVP_PLATFORMS, random_plan
from tests.support.read_back import config_of, edited, golden_build, places, verify_with

WEIGHT = r"(?:load-share|weight) (\d+)$"
NUMBERS = {
    "metric": r"(?:isis metric|   metric|level 2 metric|isis cost) (\d+)",
    "weight": WEIGHT,
    "reservation": r"(?:traffic-eng |signalled-|path TG\S+ |primary \S+ )bandwidth (\d+)|ct0 (\d+)",
}
HOP = r"(?:next-address.*|next hop|ip-address|mpls path TG\S+) (\d+\.\d+\.\d+\.\d+)"


@pytest.fixture(scope="module", params=RSVP_PLATFORMS)
def build(request, tmp_path_factory):
    plan = random_plan(tmp_path_factory.mktemp("net"), 5, "rsvp", platform=request.param, strata=4)
    return request.param, plan, tegen.render_configs(plan)


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_shifted_number_is_found(build, kind):
    platform, plan, files = build
    if (platform, kind) == ("junos", "weight"):
        kind = "reservation"  # the bandwidth is the weight
    spots = [(f, m) for f, text in files.items() for m in re.finditer(NUMBERS[kind], text, re.M)]
    for file, found in random.Random(1).sample(spots, 4):
        start, end = found.span(found.lastindex)
        text = files[file]
        shifted = int(text[start:end]) + (1000 if kind == "reservation" else 1)
        result = verify_configs(plan, files | {file: f"{text[:start]}{shifted}{text[end:]}"})
        assert (file, text.count("\n", 0, start) + 1) in places(result, kind)


def test_swapped_hops_are_found(build):
    _, plan, files = build
    hops = {arc.id: arc.far.address for arc in plan.network.arcs}
    for lsp in random.Random(2).sample([lsp for lsp in plan.lsps if len(lsp.arcs) > 1], 4):
        (file,) = (name for name in files if name.startswith(f"{lsp.source}."))
        text = files[file]
        start = text.rindex("\n", 0, text.index(lsp.path_name))
        first, second = list(re.compile(HOP).finditer(text, start))[:2]
        assert [first[1], second[1]] == [hops[arc] for arc in lsp.arcs[:2]]
        between = text[first.end(1) : second.start(1)]
        text = text[: first.start(1)] + second[1] + between + first[1] + text[second.end(1) :]
        line = text.count("\n", 0, first.start(1)) + 1
        assert (file, line) in places(verify_configs(plan, files | {file: text}), "path")


SROS = '/configure router "Base"'
LSP = "protocols mpls label-switched-path TG-ams-fra-1"
# Platform, pattern, replacement, and the kind of finding on the line where the match starts.
EDITS = [
    ("ios", r"^ tunnel.*priority 7 7", " shutdown", "tunnel"),
    ("ios", r"priority 7 7", "priority 3 3", "tunnel"),
    ("ios", r"priority 7 7", "affinity 0x1 mask 0x1", "not-understood"),
    ("ios", r"explicit name TG-\S+", "explicit name TG-gone", "reference"),
    ("ios", r"ip unnumbered Loopback0", "ip unnumbered Loopback9", "reference"),
    ("ios", r"(path name \S+) enable", r"\1 disable", "path"),
    ("ios", r"next-address ", "next-address loose ", "path"),
    ("ios", r"next-address 198.51.100.1$", "next-address 198.51.100.0", "path"),
    ("ios", r"next-address 198.51.100.1$", "next-address 198.51.100.3", "path"),
    ("ios", r"next-address 198.51.100.8$", "next-address 198.51.100.5", "loop"),
    ("ios", r"load-share 2", "load-share 1000001", "range"),
    ("ios", r"maximum-paths 16", "maximum-paths 1", "weight"),
    ("ios", r"percent 100", "percent 50", "reservation"),
    ("ios", r"198.51.100.0 255.255.255.254", "198.51.100.0 255.255.255.0", "underlay"),
    ("ios", r"destination 192.0.2.2", "destination 192.0.2.3", "tunnel"),
    ("ios", r"isis network point-to-point", "isis frobnicate", "not-understood"),
    ("ios", r"\Z", "interface Tunnel9\n description TG-old-1\n shutdown\n", "tunnel"),
    ("iosxr", r"^ priority 7 7", " shutdown", "tunnel"),
    ("iosxr", r"address strict", "address loose", "path"),
    ("iosxr", r"bandwidth 10000000", "bandwidth 1 Gbps", "reservation"),
    ("iosxr", r"path-option 20 dynamic", "path-option 5 dynamic", "path"),
    ("iosxr", r"^  point-to-point", "  shutdown", "underlay"),
    (
        "iosxr",
        r"\Z",
        "interface tunnel-te9\n destination 192.0.2.2\n autoroute announce\n",
        "tunnel",
    ),
    ("junos", r"\Z", f"set {LSP} disable\n", "tunnel"),
    ("junos", r"\Z", f"deactivate {LSP}\n", "tunnel"),
    ("junos", r"\Z", f"set {LSP} metric 5\n", "not-understood"),
    ("junos", r"\Z", f"set {LSP} link-protection\n", "tunnel"),
    ("junos", r"\Z", f"set {LSP} bandwidth 1g\n", "reservation"),
    ("junos", r"\Z", "set protocols mpls label-switched-path mine to 192.0.2.2\n", "tunnel"),
    ("junos", r"\Z", "set protocols rsvp interface et-0/0/0.0 disable\n", "missing"),
    ("junos", r"\Z", "set interfaces et-0/0/0 disable\n", "underlay"),
    ("junos", r"\Z", "set protocols isis overload\n", "underlay"),
    ("junos", r"\Z", "set routing-options forwarding-table export GONE\n", "reference"),
    ("junos", r"\Z", "set protocols mpls hop-limit 2\n", "not-understood"),
    ("junos", r"100.1 strict", "100.1 loose", "path"),
    (
        "junos",
        r"^set routing-options forwarding-table",
        r"set policy-options policy-statement A then accept\n\g<0> export A\n\g<0>",
        "weight",
    ),
    ("sros", r'(lsp "\S+" admin-state) enable', r"\1 disable", "tunnel"),
    ("sros", r'(path "TG-ANY" admin-state) enable', r"\1 disable", "path"),
    ("sros", r"(c1/1 admin-state) enable", r"\1 disable", "underlay"),
    ("sros", r"weighted-ecmp true", "weighted-ecmp false", "weight"),
    ("sros", r"bandwidth 8000", "bandwidth 8000000", "range"),
    ("sros", r"\Z", f'{SROS} mpls lsp "TG-ams-fra-1" metric 9\n', "metric"),
    ("vrp", r"weight 2", "weight 65", "range"),
    ("vrp", r"tunnel-id \d+", "tunnel-id 40000", "range"),
    ("vrp", r"bc0 10000000", "bc0 1000", "reservation"),
    ("vrp", r"next hop \S+", r"\g<0> include loose", "path"),
    ("vrp", r"next hop \S+", r"\g<0> exclude", "not-understood"),
    ("vrp", r"undo shutdown", "shutdown", "underlay"),
]


@pytest.mark.parametrize(("platform", "pattern", "replacement", "kind"), EDITS)
def test_an_edit_is_found(platform, pattern, replacement, kind):
    file, text = config_of(f"rsvp-{platform}", "ams")
    text, line = edited(text, pattern, replacement)
    assert (file, line) in places(verify_with(f"rsvp-{platform}", file, text), kind)


def test_loads_come_from_the_text():
    file, text = config_of("rsvp-ios", "ams")
    result = verify_with("rsvp-ios", file, edited(text, "load-share 2", "load-share 3")[0])
    # 12G from ams to fra, now split 3:1.
    assert result.loads["ams>fra"] == pytest.approx(9e9)
    assert places(result, "load")
    assert not result.proved


def test_overbooking_is_found():
    file, text = config_of("rsvp-vrp", "ams")
    result = verify_with("rsvp-vrp", file, edited(text, "ct0 8000000", "ct0 10000001")[0])
    assert any("which admits 10000000000" in finding.message for finding in result.findings)


def test_a_live_network_is_held_to_the_addresses_that_it_shows():
    file, text = config_of("rsvp-mixed", "lon")
    port = "interface Te1/1\n ip address 198.51.100.{} 255.255.255.254\n"
    assert verify_with("rsvp-mixed", file, port.format(7) + text).ok
    assert places(verify_with("rsvp-mixed", file, port.format(9) + text), "underlay") == {(file, 2)}


HARMLESS = {
    r"[!#].*": "a comment",
    r" *(exit|root|quit)": "indentation tells the same, and routers do not print these",
    r"(hostname|sysname|set system host-name|/configure system name) .*": "names route nothing",
    r".*(description|signalled-name) .*": "labels route nothing",
    r" (no|undo) shutdown": "a saved copy omits it",
    r" (tunnel mpls traffic-eng )?priority 7 7": "the default",
    r".*bandwidth 0": "the default",
    r".*(metric|cost) 10( level-[12])?": "the default",
    r" *maximum-paths 16": "the IOS default of 4 is enough here, as is 1 without a split",
    r".*(maximum load-balancing|ecmp) 16": "not needed where no pair is split",
    r"set routing-options router-id .*": "Junos then takes the loopback",
    r'.*rsvp interface "lag-\d" admin-state enable': "its `subscription` line lists it too",
    r" address-family ipv4": "before 5.1, IOS XR took LDP's lines without it",
    r"  passive": "a loopback forms no adjacency either way",
}


@pytest.mark.parametrize(
    "case", [*(f"rsvp-{name}" for name in RSVP_PLATFORMS), "rsvp-mixed", "rsvp-services"]
)
@pytest.mark.slow
def test_deleting_any_line_that_matters_is_found(case):
    unnoticed = set()
    for file, text in golden_build(case)[1].items():
        lines = text.splitlines(keepends=True)
        for index, line in enumerate(lines):
            if verify_with(case, file, "".join(lines[:index] + lines[index + 1 :])).ok:
                unnoticed.add(line.rstrip())
    assert sorted(u for u in unnoticed if not any(re.fullmatch(h, u) for h in HARMLESS)) == []


def test_a_link_that_cannot_signal_carries_no_load():
    plan, _ = golden_build("rsvp-ios")
    file, text = config_of("rsvp-ios", "fra")
    # Only fra's end of the link to ams loses RSVP, which stops both directions.
    result = verify_with("rsvp-ios", file, edited(text, r"^ ip rsvp bandwidth.*\n", "")[0])
    assert plan.loads["ams>fra"] > 0
    assert result.loads["ams>fra"] == result.loads["fra>ams"] == 0
    assert [finding.kind for finding in result.findings] == ["missing"]


def test_a_link_without_an_adjacency_carries_no_load():
    file, text = config_of("rsvp-ios", "ams")
    result = verify_with("rsvp-ios", file, edited(text, r"^ ip router isis.*\n", "")[0])
    assert result.loads["ams>fra"] == result.loads["fra>ams"] == 0
