"""Curves of CP, CT and power, and loads along azimuth, height or span."""

import textwrap
from collections.abc import Sequence
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.plot.comparing import Labels, Several, named, overlaid, side_by_side
from aero.plot.labels import axis_label, mark_flagged, value_label
from aero.plot.style import COLOURS, GREY, Target, colours, legend, literal, panels, styled
from aero.result.loads import SECTION_QUANTITIES, Loads, Sections, periodic_at
from aero.result.performance import Performance
from aero.rotor.reynolds import reynolds
from aero.solver.conditions import CONDITIONS, DEFAULTS

_INPUTS = tuple(name for name, each in CONDITIONS.items() if each.default is not None)
_ABSCISSAS = tuple(dict.fromkeys(("tsr", "rpm", *_INPUTS)))
_MOST_DISTINCT = 4  # curves with a colour and an error bar each; more get a scale of colours
_MOST_LABELLED = 12
_MOST_CURVES = 500
_LOWEST_CP = -0.3  # further down, a rotor driven as a fan would dwarf the part that matters
_QUANTITIES = ("alpha", "relative_speed", "induction", "tangential", "normal")
_DRAWABLE = (*SECTION_QUANTITIES, "tangential_coefficient", "normal_coefficient")
_MOST_PANELS = 6
_CIRCLE = np.linspace(0, 360, 721)


@styled()
def curve(
    result: Several[Performance],
    *,
    beside: Sequence[str | Path] = (),
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """The coefficients of power and thrust along a result's longest axis, and power against wind.

    Each point of the other axes has a curve. The shade is CP's error bar, one standard deviation
    either way. Flagged points are ringed, and failed ones crossed.

    Args:
        result: From `aero.performance`; or a list of them, or a mapping from their labels.
        beside: Paths whose points are laid over a curve against λ: tables of tsr and cp, or the
            outputs of AeroDyn and CACTUS.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw CP alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.

    Example:
        >>> rotors = [aero.load_rotor(name) for name in ("delft-h", "rm2")]
        >>> figure = aero.plot.curve([aero.performance(each, 9, [2, 3, 4]) for each in rotors])
    """
    if labels is None and isinstance(result, Performance):
        return _curves(result, ax, "" if ax is None else literal(result.rotor.name), beside)
    if beside:
        raise InputError("Points are laid beside one rotor's curves, not beside several results.")
    results = named(result, Performance, "aero.performance", labels)
    fixed = [_fixed(each) for _, each in results]
    title = ", ".join(words for words in fixed[0] if all(words in own for own in fixed))
    count = 3 if _along(_rows(results[0][1])) == "wind_speed" else 2
    return overlaid(_curves, results, ax, (1, count), title)


def _rows(result: Performance) -> dict[str, Any]:
    """Each column, indexed [curve, point]."""
    if not np.size(result.cp):
        raise InputError("The result is empty, so there is nothing to plot.")
    shape = np.shape(result.cp) or (1,)
    longest = len(shape) - 1 - int(np.argmax(shape[::-1]))
    rows = {
        name: np.moveaxis(column.reshape(shape), longest, -1).reshape(-1, shape[longest])
        for name, column in result.columns().items()
    }
    return rows | {"power_kw": rows["power"] / 1000}


def _fixed(result: Performance) -> list[str]:
    """The conditions that hold for every point, in words."""
    values = {name: np.unique(getattr(result, name)) for name in _INPUTS}
    return [value_label(name, v[0]) for name, v in values.items() if v.size == 1 and v[0]]


def _curves(
    result: Performance, ax: Target, lone_label: str = "", beside: Sequence[str | Path] = ()
) -> Figure:
    rows = _rows(result)
    count, points = rows["cp"].shape
    if count > _MOST_CURVES:
        raise InputError(f"{count} curves are too many for one plot. Give {_MOST_CURVES} or fewer.")
    along = _along(rows)
    steady = [name for name in _INPUTS if not np.ptp(rows[name], axis=1).any() and name != along]
    between = [name for name in steady if np.ptp(rows[name]) > 0]
    if "wind_speed" in between and {"tsr", "rpm"} <= {*between}:
        between.remove("rpm")
    if along == "tsr" and "wind_speed" not in steady and np.isfinite(rows["tsr"]).all():
        rows["re"] = reynolds(result.rotor, rows["wind_speed"], rows["tsr"], result.fluid)
        between += ["re"] * np.allclose(rows["re"], rows["re"][:, :1])

    quantities = ["cp", "ct", "power_kw"] if along == "wind_speed" else ["cp", "ct"]
    title = ", ".join([result.rotor.name, *_fixed(result)])
    _, axes = panels(1, len(quantities), title=title, ax=ax)
    labelled = np.linspace(0, count - 1, min(count, _MOST_LABELLED)).round()
    for index, colour in enumerate(colours(axes[0], count, _MOST_DISTINCT)):
        order = np.argsort(rows[along][index])
        row = {name: column[index, order] for name, column in rows.items()}
        label = ", ".join(value_label(key, row[key][0]) for key in between) or lone_label
        style: Any = {"color": colour, "marker": "o" if points < 60 else None, "markersize": 2.5}
        for panel, name in zip(axes, quantities, strict=True):
            panel.plot(row[along], row[name], label=label if index in labelled else None, **style)
        if count <= _MOST_DISTINCT:
            band = row["cp"] - row["cp_error"], row["cp"] + row["cp_error"]
            axes[0].fill_between(row[along], *band, color=colour, alpha=0.15, linewidth=0)
    for panel, name in zip(axes, quantities, strict=True):
        mark_flagged(panel, rows[along], rows[name], rows["converged"], rows["in_range"])
        panel.set(xlabel=axis_label(along), ylabel=axis_label(name))
    if axes[0].collections and not lone_label:
        axes[0].set_title("shaded: ± one standard deviation")
    sources = [beside] if isinstance(beside, str | Path) else beside
    if sources and along != "tsr":
        raise InputError("Points are laid beside a curve against λ. Give one with several tsr.")
    for source, marker in zip(sources, cycle("s^Dv")):
        _lay_points(axes, result, source, marker)
    _frame_cp(axes[0], rows["cp"])
    return legend(axes[0], ax, 5 if len(between) < 2 else 3)


def _lay_points(axes: Sequence[Axes], result: Performance, source: str | Path, marker: str) -> None:
    from aero.io.measured import curve_points

    points, label = curve_points(result.rotor, source, result.fluid), literal(Path(source).name)
    for panel, name in zip(axes, ("cp", "ct"), strict=False):
        if name in points:
            panel.plot(points["tsr"], points[name], marker, color="black", mfc="none", label=label)


def _along(rows: dict[str, Floats]) -> str:
    """The input that runs along the curves. The wind goes first: with it, λ or rpm varies too."""
    varying = [name for name in _ABSCISSAS if (rows[name] != rows[name][:, :1]).any()]
    shared = [n for n in varying if (rows[n] == rows[n][:1]).all()]
    if "tsr" in shared and "wind_speed" in varying and "rpm" in varying:  # Re is held instead
        return "tsr"
    chosen = [name for name in shared if name not in ("tsr", "rpm")] or shared or varying
    return chosen[0] if chosen else "tsr"


def _frame_cp(panel: Axes, cp: Floats) -> None:
    solved = cp[np.isfinite(cp)]
    if solved.size and solved.min() < 0 < solved.max():
        panel.axhline(0, color=GREY, linewidth=0.7, zorder=1)
        if solved.min() < _LOWEST_CP:
            panel.set_ylim(_LOWEST_CP, panel.dataLim.ymax + 0.03)


@styled()
def loads(
    sections: Several[Sections],
    *,
    quantities: Sequence[str] = (),
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """Angle of attack, relative speed, induction, blade forces and torque at one operating point.

    Args:
        sections: From `aero.loads`, or its `at(...)`; its `blade` gives maps. Several lines are
            overlaid, and several maps of the angle of attack stand side by side.
        quantities: Up to six fields of the sections to draw instead, such as "cl", "cd" and
            "tangential_coefficient".
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw the angle of attack alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.
    """
    names = (quantities,) if isinstance(quantities, str) else tuple(quantities)
    if len(names) > _MOST_PANELS or not {*names} <= {*_DRAWABLE}:
        raise InputError(f"quantities takes up to {_MOST_PANELS} of {', '.join(_DRAWABLE)}.")
    draw = partial(_loads, names=names)
    if labels is not None or not isinstance(sections, Sections):
        results = named(sections, Sections, "aero.loads", labels)
        if any(_is_map(each) for _, each in results):
            return side_by_side(draw, results, ax)
        return overlaid(draw, results, ax, _grid(names))
    return draw(sections, ax)


def _grid(names: Sequence[str]) -> tuple[int, int]:
    count = len(names) or _MOST_PANELS
    return (1, count) if count <= 3 else (2, (count + 1) // 2)


def _loads(sections: Sections, ax: Target, names: Sequence[str] = ()) -> Figure:
    point = sections.performance
    if np.ndim(point.cp):
        raise InputError("A plot of loads takes one operating point. Give scalars to aero.loads.")
    given = [name for name in DEFAULTS if getattr(point, name)]
    shown = ["wind_speed", "tsr", *given]
    conditions = ", ".join(value_label(name, getattr(point, name)) for name in shown)
    title = f"{point.rotor.name}, {conditions}, {sections.place}"
    figure, axes = panels(*_grid(names), title=title, ax=ax)
    draw = _map if _is_map(sections) else _line
    for panel, name in zip(axes, names or _QUANTITIES, strict=False):
        if getattr(sections, name) is None:
            raise InputError(f"These loads have no {name}.")
        draw(panel, sections, name)
    if not names and isinstance(sections, Loads):
        _whole_rotor(axes[-1], sections)
    elif not names:
        draw(axes[-1], sections, "cl")
    if point.reasons and ax is None:
        figure.supxlabel(textwrap.fill(f"Flagged: {point.reasons}", 150), color=COLOURS[1], size=9)
    return figure


def _is_map(sections: Sections) -> bool:
    return len(sections.axes) == 2 and sections.alpha.shape[-1] > 1


def _line(panel: Axes, sections: Sections, name: str) -> None:
    along = sections.axes[0]
    x, y = getattr(sections, along), getattr(sections, name).ravel()
    marker = None if along == "azimuth" and x.size > 1 else "o"
    label = "experienced" if name == "alpha" and sections.alpha_geometric is not None else None
    panel.plot(x, y, marker=marker, markersize=2.5, label=label)
    if name == "alpha" and sections.alpha_geometric is not None:
        panel.plot(x, sections.alpha_geometric.ravel(), "--", color=GREY, label="geometric")
        panel.legend()
    if isinstance(sections, Loads) and along == "radius":
        around = getattr(sections.blade, name)
        if np.ptp(around, axis=0).max() > 1e-6 * abs(y).max():
            band = panel.fill_between(x, around.min(axis=0), around.max(axis=0), alpha=0.25, lw=0)
            if name == "alpha":
                panel.legend([band], ["range over a revolution"])
    panel.set_ylabel(axis_label(name))
    _abscissa(panel, along)


def _map(panel: Axes, sections: Sections, name: str) -> None:
    station = sections.axes[1]
    values = periodic_at(sections.azimuth, getattr(sections, name).T, _CIRCLE[::4])
    if np.isfinite(values).all():
        reach = abs(values).max() if values.min() < 0 < values.max() and name != "induction" else 0
        scale: Any = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach} if reach else {}
        filled = panel.contourf(_CIRCLE[::4], getattr(sections, station), values, 14, **scale)
        panel.figure.colorbar(filled, ax=panel, label=axis_label(name))
    panel.set_ylabel(axis_label(station))
    panel.grid(False)
    _abscissa(panel, "azimuth")


def _whole_rotor(panel: Axes, result: Loads) -> None:
    if result.root_moment is None:
        panel.plot(result.azimuth, result.rotor_torque, label="rotor")
        panel.plot(result.azimuth, _blade_torque(result), label="one blade")
        panel.axhline(float(result.performance.torque), color=GREY, linestyle=":", label="mean")
        panel.set_ylabel("Torque [N m]")
        panel.margins(y=0.15)
        panel.legend(ncols=3, loc="upper center", columnspacing=1.0, borderaxespad=0.0)
    else:
        panel.plot(_CIRCLE, periodic_at(result.azimuth, result.root_moment, _CIRCLE))
        panel.update_datalim([(0, 0)])
        panel.autoscale_view()
        panel.set_ylabel("Flapwise root moment [N m]")
    _abscissa(panel, "azimuth")


def _blade_torque(result: Loads) -> Floats:
    """At each instant: a helical blade's sections are then at different azimuths."""
    blade: Any = result.performance.rotor.blade
    leads = np.interp(result.blade.height, blade.height, blade.helix)
    shifted = [
        periodic_at(result.azimuth, torque, result.azimuth + lead)
        for torque, lead in zip(result.blade.torque.T, leads - leads.mean(), strict=True)
    ]
    return result.length @ np.array(shifted)


def _abscissa(panel: Axes, name: str) -> None:
    panel.set_xlabel(axis_label(name))
    if name == "azimuth":
        panel.set(xlim=(0, 360), xticks=range(0, 361, 90))
