"""The figure of a comparison between two designs."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aero.core.errors import InputError
from aero.design.comparison import Comparison
from aero.plot.comparing import Labels, check_kind
from aero.plot.labels import axis_label
from aero.plot.style import COLOURS, GREY, Target, literal, panels, styled
from aero.result.performance import Performance, performance
from aero.solver.conditions import DEFAULTS

_ROUND_THE_POINT = np.linspace(0.55, 1.45, 31)  # of its λ
_MOST_DOUBTS = 5


@styled()
def comparison(duel: Comparison, *, labels: Labels = None, ax: Target = None) -> Figure:
    """Two designs' curves, the distribution of their difference, and the doubts behind it.

    Args:
        duel: From `aero.compare`.
        labels: For the two designs. By default their names.
        ax: An axis to draw the difference alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.

    Example:
        >>> a = aero.load_rotor("delft-h")
        >>> figure = aero.plot.comparison(aero.compare(a, aero.design.vary(a, blades=3), 9))
    """
    check_kind("duel", duel, Comparison, "aero.compare")
    results: list[Any] = [getattr(each, "schedule", each) for each in (duel.a, duel.b)]
    names = [result.rotor.name for result in results] if labels is None else labels
    if isinstance(names, str) or len(names) != 2:
        raise InputError("labels must be a list of two, one for each design.")
    figure, (curves, difference, doubts) = panels(1, 3, title=duel.verdict, ax=ax, main=1)
    for key, name, result, colour in zip("ab", names, results, COLOURS, strict=False):
        label = key if names[0] == names[1] else f"{key}: {literal(str(name))}"
        (_cp_curve if duel.measure == "cp" else _power_curve)(curves, result, label, colour)
    curves.legend()
    curves.set_title("shaded: ± one standard deviation")
    _difference(difference, duel)
    shown = dict([*duel.shares.items()][:_MOST_DOUBTS])
    words = [textwrap.fill(text.removeprefix("the "), 22) for text in shown]
    doubts.barh(words, [100 * share for share in shown.values()], color=GREY)
    doubts.invert_yaxis()
    doubts.grid(axis="y", visible=False)
    doubts.set(xlabel="Share of the difference's variance [%]", title="what is in doubt")
    return figure


def _cp_curve(panel: Axes, point: Performance, label: str, colour: str) -> None:
    """A slow model shows its one point alone."""
    panel.errorbar(point.tsr, point.cp, point.cp_error, fmt="o", color=colour, label=label)
    if not point.model.costly:
        held: dict[str, Any] = {
            n: getattr(point, n) for n in (*DEFAULTS, "fluid", "gusts", "model")
        }
        line = performance(point.rotor, point.wind_speed, point.tsr * _ROUND_THE_POINT, **held)
        _banded(panel, line.tsr, line.cp, line.cp_error, colour)
    panel.set(xlabel=axis_label("tsr"), ylabel=axis_label("cp"))


def _power_curve(panel: Axes, plan: Any, label: str, colour: str) -> None:
    power, error = plan.electric_power / 1000, plan.error("electric_power") / 1000
    _banded(panel, plan.wind_speed, np.maximum(power, 0), error, colour, label)
    panel.set(xlabel=axis_label("wind_speed"), ylabel=axis_label("power_kw"))


def _banded(panel: Axes, x: Any, y: Any, error: Any, colour: str, label: str | None = None) -> None:
    panel.plot(x, y, color=colour, label=label)
    panel.fill_between(x, y - error, y + error, color=colour, alpha=0.15, linewidth=0)


def _difference(panel: Axes, duel: Comparison) -> None:
    """Each side of zero in the colour of the design that wins there."""
    if duel.error:
        x = np.union1d(duel.difference + duel.error * np.linspace(-4, 4, 201), 0.0)
        density = np.exp(-0.5 * ((x - duel.difference) / duel.error) ** 2)
        chances = 1 - duel.probability, duel.probability
        for key, side, chance, colour in zip(
            "ab", (x <= 0, x >= 0), chances, COLOURS, strict=False
        ):
            label = f"{key} is better: {100 * chance:.0f} %"
            panel.fill_between(x[side], density[side], color=colour, alpha=0.6, lw=0, label=label)
        panel.legend(loc="upper center", ncols=2, columnspacing=1)
    panel.axvline(0, color=GREY, linewidth=0.8, ymax=0.8)
    unit = "$C_P$" if duel.measure == "cp" else "annual energy [kWh]"
    panel.set(xlabel=f"b less a, in {unit}", yticks=[], ylim=(0, 1.25), title="the difference")
    panel.locator_params(axis="x", nbins=5)
    panel.spines["left"].set_visible(False)
