"""A sweep as a picture: the ratio to the optimum above, the peak utilisation below."""

from collections.abc import Callable, Sequence
from math import nan
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tegen.model.bad_value import shown
from tegen.model.errors import InputError, Problem
from tegen.model.wording import on_traffic
from tegen.planning.sweep import METHODS, Sweep, SweepPoint
from tegen.store.atomic import staged_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# For each format, the metadata that would differ from run to run or name a version.
_UNSTAMPED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Creator": None, "Date": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
}
# A plot bears no signature. It is known by its size and its lack of metadata, or by a label.
PLOT_START = (
    rb"\x89PNG.{8}IHDR\0\0\x04\xb0\0\0\x04\x1a.{13}pHYs.{17}IDAT"
    rb"|%PDF-.*/MediaBox \[ 0 0 576 504 \].*<<\s*>>\s*endobj\s*xref"
    rb"|<\?xml.*<!-- objective / lower bound -->"
)
_STYLE = {
    "svg.hashsalt": "tegen",
    "text.parse_math": False,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "0.92",
}
# Okabe and Ito's blue and vermilion; markers and dashes tell them apart without colour.
_LOOKS: dict[str, dict[str, Any]] = {
    "refined": {"color": "#0072B2", "marker": "o", "markersize": 4.5, "zorder": 3},
    "paper": {"color": "#D55E00", "marker": "s", "linestyle": "--", "markerfacecolor": "none"},
}
# Infinite points sit above the scale, at these fractions of the panel's height.
_INFINITE_AT = {"refined": 1.04, "paper": 1.1}
_INFINITE: dict[str, Any] = {"marker": "^", "markersize": 7, "linestyle": "none", "clip_on": False}
_GUIDE: dict[str, Any] = {"color": "0.3", "linewidth": 1}


def plot_format(file: Path) -> str:
    extension = file.suffix.lower().removeprefix(".")
    if extension not in _UNSTAMPED:
        message = f"{shown(file.name)} has no known picture format"
        raise InputError(Problem(message, "end it in .png, .svg or .pdf", key="--plot"))
    return extension


def write_plot(sweep: Sweep, file: Path) -> None:
    extension = plot_format(file)
    from matplotlib import style

    # "default" keeps the user's matplotlibrc out of the picture.
    with style.context(["default", _STYLE]), staged_file(file, PLOT_START) as staging:
        draw(sweep).savefig(staging, format=extension, dpi=150, metadata=_UNSTAMPED[extension])


def draw(sweep: Sweep) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    figure = Figure(figsize=(8, 7), layout="constrained")
    subject = f"{sweep.mode} mode, {sweep.objective}{on_traffic(sweep.traffic_origin)}"
    figure.suptitle(f"{sweep.name}\n{subject}")
    ratio, peak = figure.subplots(2, sharex=True)
    _ratio_panel(ratio, sweep)
    _peak_panel(peak, sweep)
    for axes in (ratio, peak):
        _mark_strata(axes, sweep)
    peak.set_xlim(0.5, sweep.points[-1].strata + 0.5)
    peak.xaxis.set_major_locator(MaxNLocator(21, integer=True, min_n_ticks=1))
    peak.yaxis.set_major_formatter(PercentFormatter(1))
    by_label = {
        label: handle
        for axes in (ratio, peak)
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(by_label.values(), by_label, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _ratio_panel(axes: "Axes", sweep: Sweep) -> None:
    axes.set_ylabel("objective / lower bound")
    if sweep.lower_bound is None:
        text = "no routing can carry this traffic"
        axes.text(0.5, 0.5, text, transform=axes.transAxes, horizontalalignment="center")
        axes.set_yticks([])
        return
    _curves(axes, sweep.points, lambda point: point.ratio)
    axes.axhline(1, **_GUIDE)
    ratios = [point.ratio for point in sweep.points if point.ratio is not None]
    low, high = min([1, *ratios]), max([1.01, *ratios])
    if high > 3:  # one nearly full link would flatten every other point
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("{x:g}" if high < 20 else "")
        axes.set_ylim(low / high**0.05, high**1.05)
    else:
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
    _mark_infinite(axes, sweep.points)


def _peak_panel(axes: "Axes", sweep: Sweep) -> None:
    axes.set_xlabel("N (LSPs per pair, or topologies)")
    axes.set_ylabel("peak utilisation")
    _curves(axes, sweep.points, lambda point: point.max_utilisation)
    base = sweep.base_max_utilisation
    axes.axhline(base, linestyle="-.", label="base metrics", **_GUIDE)
    if max(base, *(point.max_utilisation or 0 for point in sweep.points)) > 0.9:
        axes.axhline(1, color="black", linewidth=1.5, label="a full link")


def _curves(
    axes: "Axes", points: Sequence[SweepPoint], figure_of: Callable[[SweepPoint], float | None]
) -> None:
    for method in METHODS:
        values = {point.strata: figure_of(point) for point in points if point.method == method}
        heights = [nan if value is None else value for value in values.values()]
        axes.plot(list(values), heights, label=method, **_LOOKS[method])


def _mark_infinite(axes: "Axes", points: Sequence[SweepPoint]) -> None:
    for method in METHODS:
        own = (point for point in points if point.method == method and not point.refused)
        if strata := [point.strata for point in own if point.objective is None]:
            axes.plot(
                strata,
                [_INFINITE_AT[method]] * len(strata),
                transform=axes.get_xaxis_transform(),
                label=f"{method}: infinite",
                **_LOOKS[method] | _INFINITE,
            )


def _mark_strata(axes: "Axes", sweep: Sweep) -> None:
    if sweep.recommended:
        label = f"recommended: N={sweep.recommended}"
        axes.axvline(sweep.recommended, linestyle=":", label=label, **_GUIDE)
    carried = {point.strata for point in sweep.points if not point.refused}
    for strata in sorted({point.strata for point in sweep.points} - carried):
        axes.axvspan(strata - 0.5, strata + 0.5, facecolor="0.88", label="beyond the platforms")
