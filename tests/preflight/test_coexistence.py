"""The operator's services, tunnels and values beside the build's."""

import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import tegen
from tegen.model.errors import PlanRejectedError
from tests.support.operator_configs import Operator, commands
from tests.support.preflight import PLATFORMS, Site, line_of

SROS = '/configure router "Base"'
VPRN = '/configure service vprn "BLUE" bgp-ipvpn mpls auto-bind-tunnel'
JUNOS_LSP = "set protocols mpls label-switched-path"
END = r"\Z"


def routers_of(findings):
    return [Path(finding.file).name for finding in findings]


def with_settings(site, folder, **settings):
    other = Site(folder, replace(site.plan, settings=replace(site.plan.settings, **settings)))
    other.files = site.files
    return other


@pytest.mark.parametrize("value", [None, False])
@pytest.mark.parametrize("key", ["ldp", "multicast"])
def test_a_service_without_its_setting(site, tmp_path, key, value):
    unsaid = with_settings(site, tmp_path, **{key: value})
    for form in ("flat", "nested"):
        findings = unsaid.check(form=form).findings
        assert routers_of(findings) == list(PLATFORMS)
        assert {(f.kind, f.fix) for f in findings} == {
            ("service", f"set `te.{key}: true` and build again")
        }
        assert all(finding.line for finding in findings)


def test_a_setting_that_would_start_its_service(site):
    findings = site.check(commands(site.plan, Operator(ldp=False))).findings
    assert routers_of(findings) == list(PLATFORMS)
    assert all("te.ldp would start it" in finding.message for finding in findings)
    files = commands(site.plan, Operator(pim=False)) | {"vrp.cfg": site.files["vrp.cfg"]}
    files["vrp.cfg"] = files["vrp.cfg"].replace(" pim sm\n", "")
    assert routers_of(site.check(files).findings) == ["sros"]


def test_services_that_are_off_or_in_a_vrf_do_not_count(site, tmp_path):
    plain = with_settings(site, tmp_path, ldp=None, multicast=False)
    files = commands(site.plan, Operator(ldp=False, pim=False))
    files["ios.cfg"] += "interface Gi0/9\n vrf forwarding BLUE\n ip pim sparse-mode\n mpls ip\n"
    files["iosxr.cfg"] += (
        "multicast-routing\n vrf A\n  address-family ipv4\n   interface all enable\n"
    )
    files["junos.set"] += "set protocols ldp interface lo0.0\n"
    files["junos.set"] += "set protocols pim interface fxp0.0 disable\n"
    files["sros.cfg"] += f'{SROS} pim admin-state disable\n{SROS} pim interface "port-1/1/c1/1"\n'
    files["vrp.cfg"] += "interface GE0/9/9\n ip binding vpn-instance BLUE\n pim sm\n"
    assert plain.check(files).findings == ()


def test_a_link_outside_ldp_is_no_finding(site):
    assert site.findings("ios", "^ mpls ip\n", "") == ()


@pytest.mark.parametrize("form", ["flat", "nested"])
def test_numbers_and_names_in_use_are_those_that_the_scripts_refuse(site, tmp_path, form):
    saved = site.save(commands(site.plan, Operator(clash=True)), form)
    findings = [f for f in tegen.preflight_build(site.build, saved).findings if f.kind != "weight"]
    assert [f.kind for f in findings] == ["in-use"] * 5
    assert routers_of(findings) == list(PLATFORMS)
    with pytest.raises(PlanRejectedError) as refusal:
        tegen.write_rollout(None, site.build, tmp_path / "out", running=saved)
    assert {f"{f.file}:{f.line}: {f.message}" for f in findings} <= set(refusal.value.reasons)


@pytest.mark.parametrize("router", PLATFORMS)
def test_a_path_of_tegens_name_with_other_hops(site, router):
    name = next(lsp.path_name for lsp in site.plan.lsps if lsp.source == router)
    files = {
        file: text.replace("VOICE-PATH", name) if file.startswith(f"{router}.") else text
        for file, text in site.edited("sros", r"ip-address \S+", "ip-address 10.9.9.9").items()
    }
    (finding,) = site.check(files).findings
    assert finding.kind == "in-use"
    assert name in finding.message


@pytest.mark.parametrize(
    ("router", "old", "new", "at"),
    [
        ("ios", "Tunnel7", "Tunnel60010", "60010"),
        ("iosxr", "tunnel-te7", "tunnel-te60999", "60999"),
        ("ios", END, "mpls traffic-eng auto-tunnel p2p tunnel-num min 60900 max 61000\n", "p2p"),
        ("ios", END, "mpls traffic-eng auto-tunnel p2p tunnel-num min 1000 max 40000\n", "p2p"),
        ("iosxr", "signalled-name VOICE-1", "signalled-name TG-iosxr-ios-1", "TG-"),
        ("junos", END, "set policy-options policy-statement TG-LB term a then reject\n", ""),
    ],
)
def test_other_things_in_use(site, router, old, new, at):
    site.only(router, old, new, "in-use", at)


SHORTCUTS = {
    "ios": "^ tunnel destination.*|\\g<0>\n tunnel mpls traffic-eng autoroute announce",
    "iosxr": "^ destination.*|\\g<0>\n autoroute announce",
    "junos": "VOICE-1|VOICE-1",
    "sros": "^.*igp-shortcut admin-state disable\n|",
    "vrp": "^ destination.*|\\g<0>\n mpls te igp shortcut isis",
}


@pytest.mark.parametrize("router", PLATFORMS)
def test_a_shortcut_to_a_planned_tail(site, router):
    tail = "10.255.0.2" if router == "ios" else "10.255.0.1"
    plain = site.edited(router, r"(destination|to) 203\.0\.113\.250", rf"\1 {tail}")
    (finding,) = site.check(site.edited(router, *SHORTCUTS[router].split("|"), plain)).findings
    assert finding.kind == ("shortcut" if router in ("junos", "sros") else "tunnel")
    assert routers_of([finding]) == [router]
    if router == "junos":
        plain["junos.set"] += f"{JUNOS_LSP} VOICE-1 disable\n"
    assert site.check(plain).findings == ()


@pytest.mark.parametrize(
    ("router", "lines"),
    [
        ("ios", "mpls traffic-eng auto-tunnel mesh\n"),
        ("iosxr", "mpls traffic-eng\n auto-tunnel mesh\n  group 1\n   destination-list ALL\n"),
        (
            "iosxr",
            "segment-routing\n traffic-eng\n  policy A\n   color 1 end-point ipv4 10.255.0.1\n"
            "   autoroute\n    include ipv4 all\n",
        ),
    ],
)
def test_automatic_meshes_and_sr_policies(site, router, lines):
    findings = site.findings(router, END, lines)
    assert findings
    assert all(line_of(finding).strip() in lines for finding in findings)
    assert site.findings(router, END, lines, accept=["mesh|autoroute"]) == ()


def test_lsps_to_other_addresses_that_would_become_shortcuts(site):
    finding = site.only("sros", *SHORTCUTS["sros"].split("|"), "shortcut", "")
    assert "igp-shortcut admin-state disable" in finding.fix
    (warning,) = site.check().warnings
    assert warning.startswith("junos: the build would make VOICE-1 a shortcut")


SECOND_TUNNEL = {
    "iosxr": "interface tunnel-te8\n destination 203.0.113.250\n signalled-bandwidth 5\n",
    "junos": f"{JUNOS_LSP} B to 203.0.113.250\n{JUNOS_LSP} B bandwidth 5m\n",
    "sros": "".join(
        f'{SROS} mpls lsp "B" {setting}\n'
        for setting in ("admin-state enable", "to 203.0.113.250", "load-balancing-weight 5")
    )
    + f'{SROS} mpls lsp "B" igp-shortcut admin-state disable\n',
    "vrp": "interface Tunnel8\n destination 203.0.113.250\n mpls te bandwidth ct0 5\n",
}


@pytest.mark.parametrize("router", SECOND_TUNNEL)
def test_parallel_tunnels_that_would_get_weights(site, router):
    assert "unequally" in site.only(router, END, SECOND_TUNNEL[router], "weight", "").message
    assert site.findings(router, END, SECOND_TUNNEL[router].replace(".250", ".251")) == ()


@pytest.mark.parametrize(
    ("lines", "at"),
    [
        ("set protocols isis traffic-engineering shortcuts", "shortcuts"),
        ("deactivate protocols rsvp", "rsvp"),
        (
            "set groups A protocols isis traffic-engineering shortcuts\nset apply-groups A",
            "shortcuts",
        ),
        (
            "set groups A protocols mpls label-switched-path <*> fast-reroute\nset apply-groups A",
            "fast-reroute",
        ),
    ],
)
def test_what_a_junos_commit_would_refuse(site, lines, at):
    (finding,) = site.check(site.edited("junos", END, f"{lines}\n"), "flat").findings
    assert finding.kind == "clash"
    assert at in line_of(finding)


def test_fast_reroute_on_the_operators_own_lsp_is_no_clash(site):
    assert site.findings("junos", END, f"{JUNOS_LSP} VOICE-1 fast-reroute\n") == ()


def test_keys_under_interface_all_would_be_hidden(site):
    every = 'set protocols rsvp interface all authentication-key "$9$secret"\n'
    assert site.findings("junos", END, every) == ()
    old = "^set protocols rsvp interface et-0/0/1.0.*\n"
    finding = site.only("junos", old, every.replace("$", r"\044"), "hidden", "authentication-key")
    assert "et-0/0/1.0" in finding.message
    assert "secret" not in finding.message


@pytest.mark.parametrize(
    ("router", "old", "new", "cure"),
    [
        (
            "sros",
            END,
            f"{SROS} bgp next-hop-resolution shortcut-tunnel family ipv4 resolution any\n",
            f"{SROS} bgp next-hop-resolution weighted-ecmp true\n",
        ),
        (
            "sros",
            END,
            f"{VPRN} resolution-filter rsvp true\n{VPRN} ecmp 4\n",
            f"{VPRN} weighted-ecmp true\n",
        ),
        ("sros", END, f"{VPRN} resolution any\n{VPRN} weighted-ecmp true\n", f"{VPRN} ecmp 2\n"),
        (
            "vrp",
            "^  tnl-policy SHARE\n",
            "",
            "ip vpn-instance BLUE\n ipv4-family\n  tnl-policy SHARE\n",
        ),
        (
            "vrp",
            "^ tunnel select-seq.*",
            " description none",
            "tunnel-policy SHARE\n tunnel select-seq cr-lsp lsp load-balance-number 16 unmix\n",
        ),
    ],
)
def test_lines_that_the_weights_need(site, router, old, new, cure):
    site.only(router, old, new, "weight", "")
    assert site.check(site.edited(router, END, cure, site.edited(router, old, new))).findings == ()


def test_an_ldp_peer_of_the_operators_to_a_tail(site):
    peer = "mpls ldp remote-peer PW\n remote-ip 10.255.0.1\n"
    site.only("vrp", END, peer, "not-understood", "10.255.0.1")
    assert site.findings("vrp", END, peer.replace("255", "9")) == ()


def with_operator(site, **choices):
    files = commands(site.plan, Operator(**choices))
    files["vrp.cfg"] = files["vrp.cfg"].replace("import-extcommunity", "export-extcommunity")
    return files


@pytest.mark.parametrize(("limit", "kind"), [(32, "limit"), (8, "replaced"), (16, None)])
def test_the_ecmp_limit(site, limit, kind):
    findings = site.check(with_operator(site, ecmp=limit)).findings
    assert routers_of(findings) == (["ios", "iosxr", "sros", "vrp"] if kind else [])
    for finding in findings:
        assert finding.kind == kind
        assert f" {limit}` would" in finding.message
        assert finding.message.endswith(" 16`")
        assert line_of(finding).endswith(f" {limit}")


@pytest.mark.parametrize("form", ["flat", "nested"])
def test_replaced_values_are_those_of_the_scripts_and_can_be_accepted(site, tmp_path, form):
    files = with_operator(site, bandwidths=True, both_levels=True, bypass_range=True, ecmp=32)
    saved = site.save(files, form)
    findings = tegen.preflight_build(site.build, saved).findings
    rollout = tegen.write_rollout(None, site.build, tmp_path / "out", running=saved)
    scripted = {line.partition(" (")[0] for lines in rollout.replaced.values() for line in lines}
    said = {
        f.message.split("`")[1] for f in findings if f.kind == "replaced" and "keep" not in f.fix
    }
    assert said == scripted != set()
    cured = {f.message for f in findings if f.kind == "replaced" and "te.reservable" in f.fix}
    assert cured == {f.message for f in findings if " bandwidth " in f.message} != set()
    patterns = [
        shlex.split(f.fix.partition("--accept ")[2])[0] for f in findings if "--accept" in f.fix
    ]
    patterns.append("subscription 80")  # Junos would apply it to the build's bandwidth
    result = tegen.preflight_build(site.build, saved, accept=patterns)
    assert (result.findings, set(result.accepted)) == ((), set(findings))


def test_a_value_from_a_group(site):
    group = "group G\n router isis '.*'\n  address-family ipv4 unicast\n   maximum-paths 64\n"
    site.only("iosxr", "^hostname", f"{group}end-group\napply-group G\nhostname", "limit", "64")


def test_no_pattern_accepts_a_tunnel_in_use_or_a_wrong_inventory(site):
    files = site.edited("ios", "metric 10", "metric 11", with_operator(site, clash=True))
    kinds = {finding.kind for finding in site.check(files, accept=["."]).findings}
    assert kinds == {"in-use", "metric"}
