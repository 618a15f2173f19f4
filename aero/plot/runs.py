"""A run through time: its series, and their spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aero.core.arrays import Floats, Ints
from aero.core.errors import InputError
from aero.plot.comparing import Labels, Several, named
from aero.plot.labels import axis_label
from aero.plot.style import GREY, Target, colours, given_axes, legend, literal, panels, styled
from aero.plot.wakes import revolution_means
from aero.simulation import Simulation

_RIPPLING = ("torque", "thrust", "power", "lateral_force")
_MOST_POINTS = 4000  # of a line; a longer series is drawn as its means within its extremes
_MOST_BANDS = 600  # of a spectrum, whose higher frequencies are pooled
_HOURS_FROM = 7200.0  # s
_DECADES = 1e9  # of a spectrum that are shown
_PREFIXES = ((1e6, "M"), (1e3, "k"), (0.0, ""))


@styled()
def simulation(result: Several[Simulation], *, labels: Labels = None, ax: Target = None) -> Figure:
    """Wind, rotor speed, power, torque, thrust, and the pitch or λ, against time.

    Loads are drawn faintly at each step, and in full as their mean over a revolution. A very long
    series is drawn as its running mean within its extremes.

    Args:
        result: From `aero.simulate` or `aero.simulation.campaign`, or a list of such.
        labels: One for each of several runs.
        ax: An axis for the power alone.

    Returns:
        The figure.
    """
    runs = named(result, Simulation, "aero.simulate", labels)
    title = ", ".join(dict.fromkeys(run.rotor.name for _, run in runs))
    figure, axes = panels(3, 2, title=title, ax=ax, main=2, sharex=True)
    pitches = any(np.ptp(run.pitch) for _, run in runs)
    names = ("wind_speed", "rpm", "power", "pitch" if pitches else "tsr", "torque", "thrust")
    unit = 3600.0 if max(np.ptp(run.time) for _, run in runs) > _HOURS_FROM else 1.0
    for name, panel in zip(names, axes, strict=True):
        scale, prefix = 1.0, ""
        if name in _RIPPLING:
            size = max(np.nanmax(abs(getattr(run, name)), initial=0.0) for _, run in runs) / 5
            scale, prefix = next((max(s, 1.0), p) for s, p in _PREFIXES if size >= s)
        for (label, run), colour in zip(runs, colours(panel, len(runs)), strict=True):
            _trace(panel, run, name, (unit, scale), color=colour, label=literal(label))
        own = f"{name.capitalize()} [{prefix}{runs[0][1].units[name]}]"
        panel.set_ylabel(own if name in _RIPPLING else axis_label(name))
    for panel in given_axes(ax) or axes[4:]:
        panel.set_xlabel("Time [h]" if unit > 1 else "Time [s]")
    return legend(axes[2], ax) if len(runs) > 1 or labels is not None else figure


def _trace(
    panel: Axes, run: Simulation, name: str, units: tuple[float, float], **style: Any
) -> None:
    time, values = run.time, getattr(run, name) / units[1]
    resolved = name in _RIPPLING and 4 < np.ptp(run.azimuth) / 360 < time.size / 8
    if resolved or time.size > 5 * _MOST_POINTS:
        starts = _groups(time.size)
        low, high = (each.reduceat(values, starts) for each in (np.fmin, np.fmax))
        panel.fill_between(time[starts] / units[0], low, high, color=style["color"], alpha=0.25)
        time, values = revolution_means(run, values) if resolved else (time, values)
        time, values = (_pooled(each, _groups(time.size)) for each in (time, values))
    panel.plot(time / units[0], values, lw=0.9, **style)


def _groups(count: int) -> Ints:
    return np.arange(0, count, -(-count // _MOST_POINTS))


def _pooled(values: Floats, starts: Ints) -> Floats:
    return np.asarray(np.add.reduceat(values, starts) / np.diff(starts, append=values.size))


@styled()
def spectra(
    result: Several[Simulation],
    names: Sequence[str] = ("wind_speed", "rpm", "torque", "thrust"),
    *,
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """Power spectral densities, with the rotor's mean speed (1P) and its blades' passing marked.

    Args:
        result: From `aero.simulate`, or a list of such.
        names: The series, a panel for each. One that never changes is left out.
        labels: One for each of several runs.
        ax: An axis for the first series alone.

    Returns:
        The figure.
    """
    runs = named(result, Simulation, "aero.simulate", labels)
    names = [names] if isinstance(names, str) else names
    found = {name: [run.spectrum(name) for _, run in runs] for name in names}
    varies = {
        n: any(np.ptp(v := getattr(r, n)) > 1e-9 * abs(v).max() for _, r in runs) for n in found
    }
    if not (shown := [name for name in found if varies[name]]):
        raise InputError(f"There is no spectrum to draw: {', '.join(found)} never change.")
    first, columns = runs[0][1], 2 if len(shown) == 4 else min(len(shown), 3)
    title = ", ".join(dict.fromkeys(run.rotor.name for _, run in runs))
    figure, axes = panels(-(-len(shown) // columns), columns, title=title, ax=ax)
    for name, panel in zip(shown, axes, strict=False):
        for (label, _), own, colour in zip(
            runs, found[name], colours(panel, len(runs)), strict=True
        ):
            starts = np.unique(np.geomspace(1, own.frequency.size, _MOST_BANDS).astype(int)) - 1
            line = (_pooled(each, starts) for each in (own.frequency, own.density))
            panel.loglog(*line, color=colour, lw=0.9, label=literal(label))
        top = max(own.density.max() for own in found[name])
        panel.set_ylim(max(panel.get_ylim()[0], top / _DECADES), 5 * top)
        low, high = panel.get_xlim()
        for order in {1, first.rotor.blades}:
            if low < (frequency := order * first.mean("rpm") / 60) < high:
                panel.axvline(frequency, color=GREY, lw=0.6, ls=":")
                place = panel.get_xaxis_transform()
                panel.text(frequency, 1.01, f"{order}P", transform=place, ha="center", size="small")
        unit = f"({first.units[name]})²" if first.units[name] else "1"
        words = "Rotor speed" if name == "rpm" else name.replace("_", " ").capitalize()
        panel.set(xlabel="Frequency [Hz]", ylabel=f"{words} [{unit}/Hz]")
    for panel in axes[len(shown) :]:
        panel.set_visible(False)
    return legend(axes[0], ax) if len(runs) > 1 or labels is not None else figure
