"""Seeded random changes of a random network, and the round trip that every change must pass."""

import copy
import os
import random
import shutil
from dataclasses import replace

import tegen
from tegen.platforms import Platforms
from tegen.render.configs import Contexts
from tegen.render.renderer import Renderer
from tegen.rollout.driver import plan_rollout
from tegen.verify.driver import verify_configs
from tests.support.apply import apply_scripts, router_of
from tests.support.project import ROOT, files_in, link, write_inventory
from tests.support.random_networks import random_inventory

PLATFORMS = Platforms()
UNSAFE = {"reference", "loop", "black-hole"}


def _traffic(keys, rng):
    most = 9000 // len(keys["demands"])
    keys["demands"] = {pair: f"{rng.randint(1, most)}M" for pair in keys["demands"]}


def _strata(keys, rng):
    keys["te"]["strata"] = rng.choice([n for n in range(1, 7) if n != keys["te"]["strata"]])


def _hash(keys, rng):
    keys["te"] |= {"hash": rng.choice([{"offset": 1}, {"bits": 4}])}


def _method(keys, rng):
    keys["te"]["method"] = "paper"


def _spare_link(keys, rng):
    """One outside the spanning tree that the list of links starts with."""
    return rng.choice(keys["links"][len(keys["routers"]) - 1 :])


def _drain(keys, rng):
    spare = _spare_link(keys, rng)
    spare["drained"] = not spare.get("drained")


def _metric(keys, rng):
    rng.choice(keys["links"])["metric"] += rng.randint(1, 40)


def _add_link(keys, rng):
    keys["links"].append(link(*rng.sample(sorted(keys["routers"]), 2), metric=rng.randint(1, 30)))


def _add_router(keys, rng):
    keys["links"] += [link("r0", other) for other in rng.sample(sorted(keys["routers"]), 2)]
    keys["routers"]["r0"] = {"platform": keys["routers"]["r1"]["platform"]}
    keys["demands"] |= {("r0", "r1"): "500M", ("r2", "r0"): "300M"}


def _prefixes(keys, rng):
    """r1 gets a second customer port."""
    edge = PLATFORMS[keys["routers"]["r1"]["platform"]].interfaces.edge
    ports = [{"name": edge.format(n=7), "address": "172.30.0.1/24"}]
    keys["routers"]["r1"] |= {"edge_interfaces": ports, "prefixes": ["172.30.0.0/24"]}


def _fast_reroute(keys, rng):
    keys["te"]["fast_reroute"] = not keys["te"]["fast_reroute"]


EDITS = {
    "traffic": _traffic,
    "strata": _strata,
    "hash": _hash,
    "method": _method,
    "drain": _drain,
    "metric": _metric,
    "add-link": _add_link,
    "add-router": _add_router,
    "prefixes": _prefixes,
    "fast-reroute": _fast_reroute,
}
_REVERSED = {"remove-link": "add-link", "remove-router": "add-router", "removal": "deployment"}
_ALL = (*EDITS, "deployment", *_REVERSED)
KINDS = {
    "rsvp": tuple(kind for kind in _ALL if kind not in ("hash", "prefixes")),
    "mt": tuple(kind for kind in _ALL if kind != "fast-reroute"),
}


def plan_after(folder, previous, keys, *, replan=False):
    """Keeps `previous`'s addresses; with `replan`, also as much of its routing as it can."""
    file = write_inventory(folder, **keys)
    if previous is None:
        return tegen.make_plan(tegen.load_inventory(file), allow_overload=True)
    inventory = tegen.load_inventory(file, previous=previous)
    inventory = inventory if replan else replace(inventory, previous=None)
    return tegen.make_plan(inventory, allow_overload=True)


def random_change(folder, seed, mode, kind, *, replan=False, **choices):
    """The old and the new plan, for a kind in KINDS[mode]. `choices` go to `random_inventory`."""
    if kind in _REVERSED:
        return random_change(folder, seed, mode, _REVERSED[kind], replan=replan, **choices)[::-1]
    keys = random_inventory(seed, mode, **choices)
    old = plan_after(folder / "old", None, keys)
    if kind == "deployment":
        return None, old
    keys = copy.deepcopy(keys)
    EDITS[kind](keys, random.Random(seed))
    return old, plan_after(folder / "new", old, keys, replan=replan)


def _capacity(keys, rng):
    _spare_link(keys, rng)["capacity"] = rng.choice(["2.5G", "100G"])


def _description(keys, rng):
    rng.choice(keys["links"])["description"] = f"wave {rng.randint(1, 99)}"


def combined_change(folder, seed, mode, **choices):
    """The old and the new plan, with five kinds of edit made to one side or the other."""
    rng = random.Random(seed)
    edits = [edit for kind, edit in EDITS.items() if kind in KINDS[mode]]
    edits = [*edits, _capacity, _description]
    sides = [random_inventory(seed, mode, **choices) for _ in range(2)]
    # A router comes last, because the other edits count on the first network's spanning tree.
    for edit in sorted(rng.sample(edits, 5), key=lambda edit: edit is _add_router):
        edit(rng.choice(sides), rng)
    old = plan_after(folder / "old", None, sides[0])
    return old, plan_after(folder / "new", old, sides[1], replan=rng.random() < 0.3)


def underlay_files(plan):
    """The plan's routers as they are without TE."""
    renderer, contexts, files = Renderer(PLATFORMS), Contexts(plan), {}
    for router in plan.network.routers if plan.network.underlay else ():
        platform = PLATFORMS[router.platform]
        context = contexts.of(router, platform)
        for extension, features in platform.support(plan.settings.mode).files.items():
            own = [feature for feature in features if feature in ("underlay", "addresses")]
            own += ["overload"] * (router.drained and "underlay" in own)
            text = "".join(renderer.render(platform.name, feature, context) for feature in own)
            files[f"{router.name}.{extension}"] = text
    return files


def check_round_trip(old, new, seed=0):
    """Returns the Rollout. Either plan may be None."""
    rollout = plan_rollout(old, new, PLATFORMS)
    plans = [plan for plan in (old, new) if plan]
    files = tegen.render_configs(old) if old else underlay_files(new)
    rng = random.Random(seed)
    for phases, target in ((rollout.phases, new), (rollout.rollback, old)):
        for phase in phases:
            files = _check_phase(files, phase, plans, rng)
        _check_arrival(files, target, plans[0])
    return rollout


def _check_phase(files, phase, plans, rng):
    platforms = {router.name: router.platform for p in plans for router in p.network.routers}
    routers = sorted({router_of(name, platforms) for name in phase.scripts})
    assert routers, f"{phase.name} is empty"
    some = rng.sample(routers, rng.randint(1, max(1, len(routers) - 1)))
    for done in (some, routers):
        scripts = {n: text for n, text in phase.scripts.items() if router_of(n, platforms) in done}
        state = apply_scripts(files, scripts, platforms)
        # What one plan has and the other lacks is rightly unreachable for a while.
        views = [plans[-1], plans[0], with_all_prefixes(plans)]
        assert not all(unsafe_findings(plan, state) for plan in views), (
            f"{phase.name} on {done}: {[str(unsafe_findings(p, state)[0]) for p in views]}"
        )
    return state


def with_all_prefixes(plans):
    """While routers swap classifiers, some rightly hash the old prefixes and some the new."""
    # A router that only one plan has keeps its prefixes in the tables meanwhile.
    plans = sorted(plans, key=lambda plan: len(plan.network.routers))
    earlier, plan, routers = plans[0].network.router_by_name, plans[-1], []
    for router in plan.network.routers:
        was = earlier.get(router.name, router)
        ports = {port.name: port for port in was.edge_interfaces + router.edge_interfaces}
        prefixes = tuple(dict.fromkeys(was.prefixes + router.prefixes))
        routers.append(replace(router, edge_interfaces=(*ports.values(),), prefixes=prefixes))
    return replace(plan, network=replace(plan.network, routers=tuple(routers)))


def unsafe_findings(plan, files):
    # As an unreadable file, an empty one would stop the search for loops.
    files = {name: text for name, text in files.items() if text.strip()}
    return [finding for finding in verify_configs(plan, files).findings if finding.kind in UNSAFE]


def _check_arrival(files, target, other):
    if target:
        findings = verify_configs(target, files).findings
        assert not findings, "\n".join(map(str, findings))
        return
    for name, text in underlay_files(other).items():
        assert _commands(text) <= _commands(files[name]), f"{name} lost some of its underlay"
    kept = ("TG-LB", "TG-STATIC")  # ECMP, and the base table's customer routes
    lines = (line for text in files.values() for line in _commands(text))
    assert [line for line in lines if "TG-" in line and not any(k in line for k in kept)] == []


def _commands(text):
    lines = {line.strip() for line in text.splitlines()} - {"", "exit", "quit", "root"}
    return {line for line in lines if line[0] not in "!#"}


def check_golden(case, old, new, scratch):
    """Holds the written rollout against golden/changes/<case>. TEGEN_UPDATE_GOLDEN rewrites it."""
    golden = ROOT / "golden" / "changes" / case
    tegen.write_rollout(old, new, scratch / case)
    (scratch / case / "tegen-files.txt").unlink()  # it only repeats the others, as digests
    if os.environ.get("TEGEN_UPDATE_GOLDEN"):
        shutil.rmtree(golden, ignore_errors=True)
        shutil.copytree(scratch / case, golden)
    written, expected = files_in(scratch / case), files_in(golden)
    assert sorted(written) == sorted(expected)
    for name, text in written.items():
        assert text.decode() == expected[name].decode(), name
