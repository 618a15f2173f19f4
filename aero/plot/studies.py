"""Design studies: sweeps, fronts, optimised and calibrated rotors, and exciting frequencies."""

from pathlib import Path
from typing import Any, Unpack

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from aero.core.arrays import Floats
from aero.design import Calibration, Design, Front, LoadCases, Study
from aero.design.study import check_quantity
from aero.plot.comparing import Labels, Several, check_kind, for_each, named, overlaid, side_by_side
from aero.plot.labels import axis_label, mark_flagged
from aero.plot.style import GREY, Target, legend, literal, panels, styled
from aero.result.keywords import ConditionKeywords
from aero.result.performance import performance
from aero.rotor.common import RotorBase
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor

_LEVELS = 14
_MOST_NUMBERS = 20  # beside the designs of a front
_LABEL_ROOM = 32  # characters that fit side by side under a panel
_MOST_RINGS = 1500  # beyond, they would hide the map; a random share is drawn
_AZIMUTH = np.linspace(0, 360, 181)


@styled()
def study(
    result: Several[Study], quantity: str = "cp", *, labels: Labels = None, ax: Target = None
) -> Figure:
    """`quantity` over the first two parameters that vary, or along the only one.

    Where a grid has more, each cell shows the best design among them. A hypercube of more
    than two parameters gets a panel for each.

    Args:
        result: From `aero.design.sweep`. Several curves are overlaid, and maps stand side by side.
        quantity: The name of a column, such as "cp", "thrust" or "torque_ripple".
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw the first panel on. A list of axes takes the panels in turn.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(result, Study):
        studies = named(result, Study, "aero.design.sweep", labels)
        arrange: Any = side_by_side if any(len(_varied(s)) > 1 for _, s in studies) else overlaid
        return arrange(lambda each, axes: study(each, quantity, ax=axes), studies, ax)
    check_quantity(quantity, result)
    rows = {name: array.ravel() for name, array in result._known().items()}
    rows["merit"] = result._merits()
    names = _varied(result)
    scattered = result.cp.ndim < len(result.parameters)
    title = result.rotor_name
    if len(names) > 2 and not scattered:
        title += f", at the best {' and '.join(names[2:])}".replace("_", " ")
        rows, names = _best_in_each_cell(rows, names[:2]), names[:2]
    count = 1 if len(names) == 2 else len(names)
    across = min(count, 3)
    _, axes = panels(-(-count // across), across, title=title, ax=ax)
    label = axis_label(quantity, result.units[quantity])
    if len(names) == 2:
        _map(axes[0], rows, names, rows[quantity], label)
        axes[0].set_ylabel(axis_label(names[1], result.units[names[1]]))
    for panel, name in zip(axes[:count], names, strict=False):
        if len(names) != 2:
            _curve(panel, rows, name, rows[quantity], joined=len(names) == 1)
            panel.set_ylabel(label)
        panel.set_xlabel(axis_label(name, result.units[name]))
    for panel in axes[count:]:
        panel.remove()
    return legend(axes[0], ax, 3)


def _varied(result: Study) -> list[str]:
    given = result.parameters
    return [name for name, values in given.items() if np.unique(values).size > 1] or [*given]


def _best_in_each_cell(rows: dict[str, NDArray[Any]], names: list[str]) -> dict[str, NDArray[Any]]:
    order = np.argsort(-np.nan_to_num(rows["merit"], nan=-np.inf), kind="stable")
    cells = np.column_stack([np.unique(rows[name], return_inverse=True)[1] for name in names])
    kept = order[np.unique(cells[order], axis=0, return_index=True)[1]]
    return {name: column[kept] for name, column in rows.items()}


def _placed(axis: Any, values: NDArray[Any]) -> Floats:
    """Positions along an axis. Names and counts get a place and a tick each, in the order given."""
    if values.dtype.kind == "f":
        return values
    counts = values.dtype.kind == "i"
    ticks = sorted({*values.tolist()}) if counts else [*dict.fromkeys(values.tolist())]
    names = [literal(Path(str(tick)).name) for tick in ticks]
    if len({*names}) < len(names):
        names = [literal(tick) for tick in ticks]
    crowded = axis.axis_name == "x" and len(names) * (max(map(len, names)) + 1) > _LABEL_ROOM
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(range(len(ticks)), names, **slant)
    return np.array([ticks.index(value) for value in values.tolist()], dtype=float)


def _curve(panel: Axes, rows: dict[str, Any], name: str, values: Floats, *, joined: bool) -> None:
    x = _placed(panel.xaxis, rows[name])
    order = np.argsort(x)
    panel.plot(
        x[order], values[order], "o-" if joined and rows[name].dtype != object else "o", ms=3
    )
    mark_flagged(panel, x, values, rows["converged"], rows["in_range"])
    _mark_best(panel, x, values, rows)


def _map(panel: Axes, rows: dict[str, Any], names: list[str], values: Floats, label: str) -> None:
    x, y = _placed(panel.xaxis, rows[names[0]]), _placed(panel.yaxis, rows[names[1]])
    (xs, column), (ys, row) = (np.unique(along, return_inverse=True) for along in (x, y))
    solved = np.isfinite(values)
    smooth = (
        solved.any()
        and all(rows[name].dtype.kind == "f" for name in names)
        and np.ptp(values[solved]) > 0
    )
    # A rotor driven as a fan would take most of the colours from the part that matters.
    cut = smooth and values is rows["cp"] and values[solved].min() < 0 < values[solved].max()
    scale: Any = {"levels": _LEVELS}
    if cut:
        levels = MaxNLocator(_LEVELS).tick_values(0, np.nanmax(values))
        colours = colormaps["viridis"].with_extremes(under="lightgrey")
        scale = {"levels": levels, "extend": "min", "cmap": colours}
    drawn: Any
    if xs.size * ys.size == x.size:
        grid = np.full((ys.size, xs.size), np.nan)
        grid[row, column] = values
        if smooth:
            drawn = panel.contourf(xs, ys, grid, **scale)
        else:
            drawn = panel.pcolormesh(xs, ys, grid, shading="nearest")
    elif smooth and solved.sum() > _LEVELS:
        drawn = panel.tricontourf(
            _triangles(x, y, solved), np.where(solved, values, np.nanmean(values)), **scale
        )
    else:
        drawn = panel.scatter(x, y, c=values)
    panel.figure.colorbar(drawn, ax=panel, label=label)
    panel.grid(False)
    some = np.random.default_rng(0).permutation(x.size)[:_MOST_RINGS]
    mark_flagged(panel, x[some], y[some], rows["converged"][some], rows["in_range"][some])
    _mark_best(panel, x, y, rows)


def _triangles(x: Floats, y: Floats, solved: NDArray[Any]) -> Any:
    """Found on equal scales, and blank where a corner failed."""
    from matplotlib.tri import Triangulation

    corners = Triangulation(x / np.ptp(x), y / np.ptp(y)).triangles
    return Triangulation(x, y, corners, mask=~solved[corners].all(axis=1))


def _mark_best(panel: Axes, x: Floats, y: Floats, rows: dict[str, Any]) -> None:
    if "feasible" in rows:
        broken = np.flatnonzero(rows["converged"] & ~rows["feasible"])[:: x.size // _MOST_RINGS + 1]
        if broken.size:
            panel.plot(x[broken], y[broken], "+", color="tab:red", ms=8, label="breaks a limit")
    if not np.isnan(rows["merit"]).all():
        best, label = np.nanargmax(rows["merit"]), "highest $C_P$"
        if "objective" in rows:
            label = literal(rows["objective"][0].replace("_", " "))
        panel.plot(x[best], y[best], "k*", ms=11, mfc="white", clip_on=False, label=label)


@styled()
def front(result: Several[Front], *, labels: Labels = None, ax: Target = None) -> Figure:
    """The first objective against the second, with bars of one standard deviation.

    The designs share most of that error, so their order is surer than the bars suggest. Each has
    the number of its rotor file.

    Args:
        result: From `aero.design.pareto`. Several are overlaid.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw it on.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(result, Front):
        fronts = named(result, Front, "aero.design.pareto", labels)
        return overlaid(lambda each, axes: front(each, ax=axes), fronts, ax)
    _, (panel,) = panels(title=result.rotor_name, ax=ax)
    rows, (up, across) = result.columns(), result.objectives
    x, y = rows[across], rows[up]
    (line,) = panel.plot(x, y, "o-", ms=4, label="front, ± one standard deviation")
    for name, ends in (
        (up, lambda e: ([x, x], [y - e, y + e])),
        (across, lambda e: ([x - e, x + e], [y, y])),
    ):
        if (error := rows.get(f"{name}_error")) is not None:
            bars = np.stack([np.vstack([*part, np.nan * x]).T.ravel() for part in ends(error)])
            panel.plot(*bars, color=line.get_color(), alpha=0.3, linewidth=1)
    for row in range(0, x.size, x.size // _MOST_NUMBERS + 1):
        panel.annotate(str(row + 1), (x[row], y[row]), (4, 4), textcoords="offset points", size=8)
    mark_flagged(panel, x, y, rows["converged"], rows["in_range"])
    panel.set_xlabel(axis_label(across, result.units[across]))
    panel.set_ylabel(axis_label(up, result.units[up]))
    return legend(panel, ax, 2)


@styled()
def design(
    result: Several[Design],
    original: Several[Rotor],
    *,
    labels: Labels = None,
    ax: Target = None,
    **flow: Unpack[ConditionKeywords],
) -> Figure:
    """CP against tip-speed ratio at the design's wind, and the blade's shape, before and after.

    Args:
        result: From `aero.design.optimize`. Several are overlaid.
        original: The rotor that it started from; or a list, with one for each result.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw CP alone on. A list of axes takes the panels in turn.
        **flow: The keywords of `aero.performance` that the optimisation had, such as `ti`.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(result, Design):
        designs = named(result, Design, "aero.design.optimize", labels)
        designs = [(name.removesuffix(", optimised"), each) for name, each in designs]
        pairs = for_each("original", original, designs)
        return overlaid(lambda pair, axes: design(*pair, ax=axes, **flow), pairs, ax, (1, 3))
    check_kind("original", original, RotorBase, "aero.load_rotor")
    rotors: dict[str, Any] = {"original": original, "optimised": result.rotor}
    _, (power, chord, angle) = panels(1, 3, title=result.rotor.name, ax=ax)
    tsr = np.linspace(0.25, 2.0, 57) * max(result.tsr, 1.0)
    for label, rotor in rotors.items():
        curve = performance(rotor, result.wind_speed, tsr, **flow)
        power.plot(tsr, curve.cp, label=label)
        _blade(chord, angle, rotor)
        if label == "original":  # it shows also where nothing has changed
            for panel in (power, chord, angle):
                panel.lines[-1].set(linestyle="--", zorder=2.1)
        mark_flagged(power, tsr, curve.cp, curve.converged, curve.in_range)
    power.plot(
        result.tsr, result.cp, "k*", markersize=11, mfc="white", label="design point", zorder=3
    )
    power.set(xlabel=axis_label("tsr"), ylabel=axis_label("cp"))
    if result.cp > 0:
        power.set_ylim(bottom=max(power.get_ylim()[0], -0.05), top=1.05 * power.dataLim.ymax)
    chord.set_ylim(0, 1.1 * chord.dataLim.ymax)
    return legend(power, ax, 5)


def _blade(chord: Axes, angle: Axes, rotor: Rotor) -> None:
    chord.set_ylabel("Chord [m]")
    if isinstance(rotor, HorizontalRotor):
        chord.plot(rotor.blade.radius, rotor.blade.chord)
        angle.plot(rotor.blade.radius, rotor.blade.twist)
        chord.set_xlabel(axis_label("radius"))
        angle.set(xlabel=axis_label("radius"), ylabel="Twist [°]")
        return
    blade, schedule = rotor.blade, rotor.pitch_schedule
    added = np.degrees(schedule.at(np.radians(_AZIMUTH))[0]) if schedule else 0 * _AZIMUTH
    chord.plot(blade.height, blade.chord)
    angle.plot(_AZIMUTH, added + np.interp(blade.height[[0, -1]].mean(), blade.height, blade.pitch))
    chord.set_xlabel(axis_label("height"))
    angle.set(xlabel=axis_label("azimuth"), ylabel=axis_label("pitch"), xticks=range(0, 361, 90))


@styled()
def frequencies(cases: Several[LoadCases], *, labels: Labels = None, ax: Target = None) -> Figure:
    """The frequencies at which a rotor shakes its parts, against its speed: a Campbell diagram.

    A rotor that has a `material` gets its first natural frequency drawn across them.

    Args:
        cases: From `aero.design.load_cases`. Several stand side by side.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw it on.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(cases, LoadCases):
        results = named(cases, LoadCases, "aero.design.load_cases", labels)
        return side_by_side(lambda each, panel: frequencies(each, ax=panel), results, ax)
    _, (panel,) = panels(title=cases.rotor.name, ax=ax)
    lines = cases.frequencies([0.0, cases.overspeed_rpm])
    for harmonic, parts, hertz in zip(
        lines.harmonic, lines.acts_on, lines.frequency.T, strict=True
    ):
        panel.plot(lines.rpm[:, 0], hertz, label=f"{harmonic}P: {parts}")
    speeds = np.linspace(0, cases.overspeed_rpm, 21)
    for (part, hertz), dashes in zip(cases.natural_frequencies(speeds).items(), "-:", strict=False):
        label = f"natural frequency: {part.replace('_', ' ')}"
        panel.plot(speeds, hertz, dashes, color="black", linewidth=2, label=label)
    panel.axvspan(cases.rpm, cases.overspeed_rpm, color="0.9", zorder=0, label="overspeed")
    panel.set(xlabel=axis_label("rpm"), ylabel="Frequency [Hz]", xlim=(0, cases.overspeed_rpm))
    panel.set_ylim(bottom=0)
    return legend(panel, ax, 2)


@styled()
def calibration(
    result: Several[Calibration], *, labels: Labels = None, ax: Target = None
) -> Figure:
    """The measured power coefficients, and the prediction before and after a calibration.

    The shades are the error bars.

    Args:
        result: From `aero.calibrate`. Several are overlaid.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw it on.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(result, Calibration):
        results = named(result, Calibration, "aero.calibrate", labels)
        return overlaid(lambda each, axes: calibration(each, ax=axes), results, ax)
    figure, (panel,) = panels(title=result.rotor.name, ax=ax)
    order = np.argsort(result.tsr)
    tsr = result.tsr[order]
    panel.plot(tsr, result.cp_measured[order], "ko", label="measured")
    before, after = (f"RMS error {e:.3f}" for e in (result.error_before, result.error_after))
    panel.plot(tsr, result.cp_before[order], "--", color=GREY, label=f"before, {before}")
    panel.plot(tsr, result.cp_after[order], label=f"calibrated, {after}")
    for line, bar in zip(
        panel.lines[-2:], (result.cp_error_before, result.cp_error_after), strict=True
    ):
        if bar is not None:
            low, high = (np.asarray(line.get_ydata()) + side * bar[order] for side in (-1, 1))
            panel.fill_between(tsr, low, high, color=line.get_color(), alpha=0.15, linewidth=0)
    panel.set(xlabel=axis_label("tsr"), ylabel=axis_label("cp"))
    panel.legend()
    return figure
