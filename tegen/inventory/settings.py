"""The `te:` section, under the caller's overrides."""

from dataclasses import replace

from pydantic import ValidationError

from tegen.inventory.schema import Document, MaxStretch, Te
from tegen.inventory.validation import explain
from tegen.model.errors import Problem
from tegen.model.flowhash import FlowHash
from tegen.model.overrides import Overrides
from tegen.model.settings import Settings
from tegen.model.wording import listed
from tegen.reading.findings import Place


def resolve_settings(te: Te, overrides: Overrides, place: Place) -> Settings:
    te = _overridden(te, overrides, place.findings.problems)
    settings = Settings(
        mode=te.mode,
        strata=te.strata,
        objective=te.objective,
        method=te.method,
        effort=te.effort,
        plan_for_failures=te.plan_for_failures,
        hash_bits=te.hash.bits,
        hash_offset=te.hash.offset,
        hash_plain=te.hash.plain,
        rewrite_dscp=te.rewrite_dscp,
        keychain=te.keychain or "",
        merge_lsps=te.merge_lsps,
        fast_reroute=te.fast_reroute,
        ldp=te.ldp,
        multicast=te.multicast,
        priority=te.priority,
        soft_preemption=te.soft_preemption,
        reservable=te.reservable,
        first_tunnel_id=te.tunnel_ids.first,
        last_tunnel_id=te.tunnel_ids.last,
        max_stretch=te.max_stretch.hops or te.max_stretch.delay,
        stretch_by="delay" if te.max_stretch.delay and not te.max_stretch.hops else "hops",
        tolerance=te.replan.tolerance,
        reservation_threshold=te.replan.reservation_threshold,
    )
    _check_one_measure(te.max_stretch, place["max_stretch"])
    bits = FlowHash.of(settings).bits
    if bits + te.hash.offset > 32:
        message = f"{bits} bits at offset {te.hash.offset} do not fit a 32-bit address"
        place["hash"]["offset"].error(message, f"use {32 - bits} or less")
    if te.tunnel_ids.first > te.tunnel_ids.last and not place["tunnel_ids"].incomplete:
        message = f"first ({te.tunnel_ids.first}) is above last ({te.tunnel_ids.last})"
        place["tunnel_ids"].error(message, "lower first or raise last")
    return settings


def with_bgp(settings: Settings, document: Document, root: Place) -> Settings:
    """Adds `te.steer` and the `bgp:` section, where the mode has a use for them."""
    steer, bgp = root["te"]["steer"], document.bgp
    if document.te.steer == settings.steer or root["te"]["mode"].refused:
        return settings
    if settings.by_paths:
        message = f"is for mt mode: in {settings.mode} mode, BGP routes follow the tunnels anyway"
        if settings.mode == document.te.mode:
            steer.error(message, "remove the key, or write `mode: mt`")
        else:
            steer.warn(message)
        return settings
    if bgp.asn is None and not (root["bgp"].refused or root["bgp"]["asn"].refused):
        steer.error("bgp needs the AS number of your routers", "add `bgp: {asn: 64500}` with yours")
    groups = tuple(sorted(set(bgp.groups))) or settings.bgp_groups
    settings = replace(settings, bgp_community=bgp.community or "", bgp_groups=groups)
    return replace(settings, steer=document.te.steer, asn=bgp.asn, core_mtu=bgp.core_mtu)


def check_delays(document: Document, root: Place) -> None:
    """Reports the links in service that lack the delay which a stretch by delay needs."""
    lacking = [
        f"{link.a}~{link.b} (line {place.line})"
        for link, place in root["links"].each(document.links)
        if link.delay_ms is None
        and not (link.drained or place["delay_ms"].refused or place["drained"].refused)
    ]
    if lacking:
        fix = "give each its delay_ms, or bound the stretch by hops"
        root["te"]["max_stretch"]["delay"].error(f"links with no delay_ms: {listed(lacking)}", fix)


def _check_one_measure(stretch: MaxStretch, place: Place) -> None:
    fix = "write either {hops: 1.5} or {delay: 1.3}"
    if stretch.hops and stretch.delay:
        place.error("has both hops and delay", fix)
    elif place.written and not (stretch.hops or stretch.delay):
        place.missing(fix, "has neither hops nor delay")


def _overridden(te: Te, overrides: Overrides, problems: list[Problem]) -> Te:
    for key in ("mode", "strata", "objective", "method", "effort"):
        if (value := getattr(overrides, key)) is None:
            continue
        try:
            te = te.model_copy(update={key: getattr(Te.model_validate({key: value}), key)})
        except ValidationError as error:
            problems.append(Problem(*explain(error.errors()[0], ("te", key)), key=f"--{key}"))
    return te
