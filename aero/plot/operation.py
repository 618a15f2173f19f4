"""Schedules, maps of CP and CT, power curves with their yield, and start/stop control."""

from collections.abc import Sequence
from itertools import cycle

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from aero.core.errors import InputError
from aero.operation import (
    AnnualEnergy,
    EnergyDistribution,
    Gain,
    Matching,
    ReynoldsLoss,
    Schedule,
    StartStop,
)
from aero.operation.curve import HOURS_A_YEAR
from aero.operation.wind import Wind
from aero.plot.comparing import Labels, Several, check_kind, for_each, named, overlaid, side_by_side
from aero.plot.labels import FAILED, FLAGGED, axis_label, mark_flagged, value_label
from aero.plot.style import COLOURS, GREY, Target, colours, legend, literal, panels, styled
from aero.result.performance import Performance
from aero.rotor.common import Limits

_MOST_LEVELS = 12
_SHOWN_LOSS = 0.25  # of efficiency below the best: poorer settings would flatten the rest


@styled()
def schedule(
    plan: Several[Schedule], gains: Sequence[Gain] = (), *, labels: Labels = None, ax: Target = None
) -> Figure:
    """A schedule against the wind for each turbulence intensity, or against that at one wind.

    Args:
        plan: From `aero.operation.schedule`. Its λ, speed, CP and power are drawn, and its pitch,
            thrust and duty cycle where they matter. Several are overlaid.
        gains: From `aero.operation.gain`, for one more panel.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw λ alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.
    """
    gains = gains if isinstance(gains, list | tuple) else [gains]  # type: ignore[list-item]
    for gain in gains:
        check_kind("Each of gains", gain, Gain, "aero.operation.gain")
    if labels is not None or not isinstance(plan, Schedule):
        if gains:
            raise InputError("Gains belong to one schedule. Plot it alone, without labels.")
        plans = named(plan, Schedule, "aero.operation.schedule", labels)
        return overlaid(lambda each, axes: schedule(each, ax=axes), plans, ax, (2, 2))
    table = plan.columns()
    along, across = ("wind_speed", "ti") if np.ptp(plan.wind_speed) else ("ti", "wind_speed")
    levels = np.unique(table[across])
    if levels.size > _MOST_LEVELS:
        raise InputError(f"A schedule's plot takes up to {_MOST_LEVELS} turbulence intensities.")
    extras = ["pitch", "thrust"] * bool((abs(table["pitch"]) > 0).any()) + ["duty"] * (
        "duty" in table
    )
    names = ["tsr", "rpm", "cp", "electric_power", *extras]
    count = len(names) + bool(gains)
    figure, axes = panels(2, (count + 1) // 2, title=plan.rotor.name, ax=ax)
    table |= {name: table[name] / 1000 for name in ("electric_power", "thrust")}
    for level, colour in zip(levels, colours(axes[0], levels.size, 4), strict=True):
        rows = np.flatnonzero(table[across] == level)
        rows = rows[np.argsort(table[along][rows])]
        x, label = table[along][rows], value_label(across, level)
        for panel, name in zip(axes, names, strict=False):
            panel.plot(x, table[name][rows], "o-", color=colour, markersize=2.5, label=label)
        if "optimal_tsr" in table:
            axes[0].plot(x, table["optimal_tsr"][rows], "--", color=colour, lw=1)
        if plan.turbine.flow.get("gusts"):
            axes[2].plot(x, table["cp_mean_cube"][rows], "--", color=colour, lw=1)
        for gain, dashes in zip(gains, cycle(("-", "--", ":", "-.")), strict=False):
            name = f"over {gain.versus}" if level == levels[0] else ""
            axes[count - 1].plot(
                x, 100 * np.ravel(gain.gain)[rows], dashes, color=colour, label=name
            )
    titles = {
        "electric_power": "Electric power [kW]",
        "thrust": "Thrust [kN]",
        "duty": "Duty cycle",
    }
    for panel, name in zip(axes, names, strict=False):
        panel.set(xlabel=axis_label(along), ylabel=titles.get(name) or axis_label(name))
    mark_flagged(axes[2], table[along], table["cp"], table["converged"], table["in_range"])
    axes[0].set_title("dashed: the optimum without limits" if "optimal_tsr" in table else "")
    axes[2].set_title("dashed: on the mean wind cube" if plan.turbine.flow.get("gusts") else "")
    _draw_limits(axes[1], plan.turbine.limits)
    legend(axes[2 if ax is None else 0], ax)
    if gains:
        axes[count - 1].set(xlabel=axis_label(along), ylabel="Gain in $C_P$ [%]")
        axes[count - 1].legend()
    if count % 2:
        axes[-1].remove()
    return figure


def _draw_limits(panel: Axes, limits: Limits) -> None:
    for speed in (limits.min_rpm, limits.max_rpm):
        if speed:
            panel.axhline(speed, color=GREY, lw=0.8, ls=":")
    for low, high in limits.avoid_rpm:
        panel.axhspan(low, high, color=GREY, alpha=0.2, lw=0)
    keys = {"dotted: limits": limits.min_rpm or limits.max_rpm, "grey: avoided": limits.avoid_rpm}
    panel.set_title("; ".join(key for key, drawn in keys.items() if drawn))


@styled()
def maps(
    grid: Several[Performance],
    plan: Several[Schedule] | None = None,
    *,
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """Contours of the coefficients of power and thrust, over wind speed and tip-speed ratio λ.

    Args:
        grid: From `aero.performance`, indexed [wind, λ]. Several stand side by side, with CP.
        plan: A schedule whose path is drawn on them; or a list, with one for each grid.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw CP alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(grid, Performance):
        pairs = for_each("plan", plan, named(grid, Performance, "aero.performance", labels))
        return side_by_side(lambda pair, panel: maps(*pair, ax=panel), pairs, ax)
    if plan is not None and not isinstance(plan, Schedule):
        raise InputError("plan must be what aero.operation.schedule gives.")
    if np.ndim(grid.cp) != 2 or min(grid.cp.shape) < 2:
        raise InputError("A map needs a grid, such as wind_speed=[[4], [8]], tsr=[3, 4, 5].")
    _, axes = panels(1, 2, title=grid.rotor.name, ax=ax)
    for panel, name in zip(axes, ("cp", "ct"), strict=True):
        values = getattr(grid, name)
        top = values[grid.converged].max(initial=0.01)
        levels = mpl.ticker.MaxNLocator(12).tick_values(0, top)
        filled = panel.contourf(grid.wind_speed, grid.tsr, values, levels, extend="min")
        panel.figure.colorbar(filled, ax=panel, label=axis_label(name))
        panel.set(xlabel=axis_label("wind_speed"), ylabel=axis_label("tsr"), ylim=panel.get_ylim())
        for where, mark, label in (
            (grid.converged & ~grid.in_range, "k.", FLAGGED),
            (~grid.converged, "rx", FAILED),
        ):
            if where.any():
                points = grid.wind_speed[where], grid.tsr[where]
                panel.plot(*points, mark, ms=3, label=label, clip_on=False, in_layout=False)
        if plan is not None:
            order = np.argsort(np.ravel(plan.wind_speed))
            path = np.ravel(plan.wind_speed)[order], np.ravel(plan.tsr)[order]
            panel.plot(*path, color=COLOURS[1], label="schedule")
    return legend(axes[0], ax)


@styled()
def energy(
    year: Several[AnnualEnergy],
    wind: Wind | Sequence[Wind],
    loss: ReynoldsLoss | None = None,
    *,
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """Rotor and electric power, the site's wind, and the winds that the energy comes from.

    Args:
        year: From `aero.operation.annual_energy`. Several are overlaid.
        wind: The one that it was computed for; or a list, with one for each result.
        loss: From `aero.operation.reynolds_loss`, to add the promised and delivered curves.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw the power alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.
    """
    if loss is not None:
        check_kind("loss", loss, ReynoldsLoss, "aero.operation.reynolds_loss")
    if labels is not None or not isinstance(year, AnnualEnergy):
        if loss:
            raise InputError("A loss belongs to one result. Plot it alone, without labels.")
        years = named(year, AnnualEnergy, "aero.operation.annual_energy", labels)
        years = [(f"{name} ({each.energy_kwh:,.0f} kWh)", each) for name, each in years]
        pairs = for_each("wind", wind, years)
        return overlaid(lambda pair, axes: energy(*pair, ax=axes), pairs, ax, (1, 3))
    if not isinstance(wind, Wind):
        raise InputError("wind must be the site's wind, such as aero.operation.Weibull gives.")
    plan = year.schedule
    title = f"{year.energy_kwh:,.0f} kWh a year" if year.curve else "No energy figure"
    _, (power, often, share) = panels(
        1, 3, title=f"{plan.rotor.name}: {title}" if plan else title, ax=ax
    )
    curves = {"electric": year.curve}
    if loss:
        curves |= {
            "high-Re promise": loss.promised.curve,
            "at the design's λ": loss.delivered.curve,
        }
    top = year.curve.wind_speed[-1] if year.curve else wind.exceeded(1e-4)
    speed = np.linspace(0, 1.02 * min(top, 2 * wind.exceeded(1e-4)), 600)
    density = wind.density(speed)
    gross = year.energy_kwh + year.standby_kwh + year.motoring_kwh + year.losses_kwh
    counted = (speed >= year.starting_wind) * (1 - year.losses_kwh / gross if gross > 0 else 1)
    for (label, curve), line in zip(curves.items(), ("-", "--", ":"), strict=False):
        if curve:
            kilowatts = curve.at(speed) / 1000
            power.plot(speed, kilowatts, line, label=label)
            share.plot(speed, np.maximum(kilowatts, 0) * counted * density * HOURS_A_YEAR, line)
    if plan:
        power.plot(plan.wind_speed, plan.power / 1000, ".", color=GREY, ms=3, label="rotor")
        mark_flagged(power, plan.wind_speed, plan.power / 1000, plan.converged, plan.in_range)
    often.fill_between(speed, density, color=GREY, alpha=0.4, lw=0)
    titles = ("Power [kW]", "Probability density [s/m]", "Annual energy [kWh per m/s]")
    for panel, label in zip((power, often, share), titles, strict=True):
        panel.set(xlabel=axis_label("wind_speed"), ylabel=label, xlim=(0, speed[-1]))
    return legend(power, ax, 5)


@styled()
def control(
    runs: Several[StartStop],
    distribution: Several[EnergyDistribution],
    *,
    title: str = "",
    labels: Labels = None,
    ax: Target = None,
) -> Figure:
    """Efficiency and starts at each window's best threshold, and the energy distribution.

    Args:
        runs: From `aero.operation.search_start_stop`. Several stand side by side.
        distribution: From `aero.operation.energy_distribution`; or a list, with one for each.
        title: Above the figure.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw the efficiency alone on. A list of axes takes the panels in turn.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(runs, StartStop):
        searches = named(runs, StartStop, "aero.operation.search_start_stop", labels)
        pairs = for_each("distribution", distribution, searches)
        return side_by_side(lambda pair, panel: control(*pair, ax=panel), pairs, ax)
    if not isinstance(distribution, EnergyDistribution):
        raise InputError("distribution must be what aero.operation.energy_distribution gives.")
    table = runs.columns()
    _, (efficiency, starts, source) = panels(1, 3, title=title, ax=ax)
    for algorithm in sorted(runs.best().algorithm):  # so each keeps its colour between plots
        own = np.flatnonzero(table["algorithm"] == algorithm)
        own = own[np.lexsort((-table["energy_kwh"][own], table["window"][own]))]
        best = own[np.unique(table["window"][own], return_index=True)[1]]
        efficiency.plot(
            table["window"][best], 100 * table["efficiency"][best], "o-", label=algorithm
        )
        starts.plot(table["window"][best], table["starts"][best], "o-")
    bottom, top = efficiency.get_ylim()
    if top - bottom > 100 * _SHOWN_LOSS:
        highest = 100 * np.nanmax(table["efficiency"])
        efficiency.set_ylim(highest - 100 * _SHOWN_LOSS, highest + 1)
    span = (table["window"].min() / 1.5, table["window"].max() * 1.5)
    for panel, label in ((efficiency, "Efficiency [%]"), (starts, "Starts")):
        panel.set(xlim=span, xscale="log", xlabel="Window [s]", ylabel=label)
    starts.set_ylim(bottom=0)
    source.plot(distribution.wind_speed, distribution.density, color=GREY)
    source.axhline(0, color="black", lw=0.6)
    source.set(xlabel=axis_label("wind_speed"), ylabel="Energy distribution [s/m]")
    source.set_title(f"$E_0$ = {distribution.slope:.3g} s²/m², $R$ = {distribution.ratio:.3g}")
    return legend(efficiency, ax, 5)


@styled()
def matching(family: Several[Matching], *, labels: Labels = None, ax: Target = None) -> Figure:
    """Best efficiency against the energy distribution's slope at cut-in and its speed ratio.

    Args:
        family: From `aero.operation.match_sites`. Several are overlaid.
        labels: One for each result. By default, what tells them apart.
        ax: An axis to draw the first panel alone on.

    Returns:
        The figure.
    """
    if labels is not None or not isinstance(family, Matching):
        families = named(family, Matching, "aero.operation.match_sites", labels)
        return overlaid(lambda each, axes: matching(each, ax=axes), families, ax, (1, 2))
    _, axes = panels(1, 2, ax=ax, sharey=True)
    for site, marker in zip(dict.fromkeys(family.site), cycle("os^Dv")):
        own = family.site == site
        for panel, x in zip(axes, (family.slope, family.ratio), strict=True):
            panel.plot(x[own], 100 * family.efficiency[own], marker, label=literal(site))
    axes[0].set(xlabel="Slope at cut-in $E_0$ [s²/m²]", ylabel="Best efficiency [%]")
    axes[1].set(xlabel="Peak over cut-in speed $R$")
    return legend(axes[0], ax)
