"""The energy that a turbine yields in a year, and how sure that figure is."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from statistics import NormalDist
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, fraction, number
from aero.core.errors import InputError
from aero.core.labelled import Labelled, quantity, quantity_on_demand
from aero.operation.curve import COMPLETE_SHARE, HOURS_A_YEAR, USUAL_CUT_OUT, PowerCurve, powers_in
from aero.operation.rotor_curve import electric_curve, peak_power, site_schedule
from aero.operation.scheduling import Schedule, ScheduleKeywords
from aero.operation.wind import Wind, WindSeries, height_doubts, record_doubts, usable
from aero.result.error_bar import Response, error_of_sum
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor

_KWH_A_YEAR = HOURS_A_YEAR / 1000  # of one watt
_LARGEST_WIND_ERROR = 0.5
_OUTDOOR_TI = 0.03  # more is seldom found in a tunnel, and less seldom outdoors
_LEAST_RATING = 5.0  # W/m² of swept area: turbines have 100 to 1,000
_GUST_PERIOD = 600.0  # s: a record sampled faster than this holds gusts of its own


class _Terms(NamedTuple):
    """What stands between a power curve and the meter, and how well the inputs are known."""

    standby: float | None
    starting_wind: float
    motoring_kwh: float
    losses: float
    wind_error: float
    other_error: float


def _model_error(year: "AnnualEnergy") -> float:
    if year.curve is None or year.schedule is None:
        return math.nan
    return error_of_sum(year._response)


def _energy_error(year: "AnnualEnergy") -> float:
    """(O7)"""
    model = year.model_error_kwh if year.schedule else 0.0
    return math.hypot(model, year.wind_error_kwh, year.other_error_kwh)


def _kwh() -> Any:
    return quantity("kWh", default=0.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class AnnualEnergy(Labelled):
    """A year's yield of a turbine, and its error.

    The numbers are NaN, and `curve` is None, if the solver failed at a wind that matters. Errors
    are one standard deviation. The model's is found when it is first read, from five more years.
    """

    energy_kwh: float = quantity("kWh")
    """Electric, less `standby_kwh`, `motoring_kwh` and `losses_kwh`. This is the P50."""
    rotor_energy_kwh: float = quantity("kWh")
    """Before the drivetrain. NaN for a turbine given by its power curve."""
    mean_power: float = quantity("W")
    """Electric, over the whole year."""
    rated_power: float = quantity("W")
    """The limits' own, or else the curve's peak. NaN if nothing bounds the power."""
    capacity_factor: float = quantity()
    """`mean_power` over `rated_power`."""
    standby_kwh: float = _kwh()
    """What the turbine draws while it does not produce."""
    motoring_kwh: float = _kwh()
    """What its starts cost."""
    losses_kwh: float = _kwh()
    """What the stated `losses` take."""
    energy_error_kwh: float = quantity_on_demand(_energy_error, "kWh")
    """Of `energy_kwh`: the root of the summed squares of the next three."""
    model_error_kwh: float = quantity_on_demand(_model_error, "kWh")
    """From the aerodynamic model. NaN for a power curve, whose error is not known."""
    wind_error_kwh: float = _kwh()
    """From the site's mean wind, by `wind_error`."""
    other_error_kwh: float = _kwh()
    """By `other_error`."""
    curve: PowerCurve | None
    """The power curve that was summed."""
    schedule: Schedule | None
    """The points solved, with their speed, thrust and flags. None for a power curve."""
    warnings: tuple[str, ...]
    """Each reason to doubt the result, in words."""
    kwh_per_watt: Floats | None = field(default=None, repr=False)
    """What a watt more at each point of `schedule` would add to `energy_kwh`."""
    starting_wind: float = field(default=0.0, repr=False)
    """In m/s. No energy is counted below it."""

    def exceeded(self, probability: ArrayLike) -> Any:
        """The energy in kWh that the mean year exceeds with a probability, for a normal error.

        It counts the model's error and those that were stated: give `wind_error` for a real site.

        Args:
            probability: 0.5 for the P50, 0.75 for the P75, 0.9 for the P90; or several.

        Example:
            >>> curve = PowerCurve([3, 11, 25], [0, 2000, 2000])
            >>> year = annual_energy(curve, Weibull(mean=5), wind_error=0.06)
            >>> print(f"{year.exceeded(0.9) / year.energy_kwh:.0%}")
            85%
        """
        chance = fraction("probability", probability)
        if ((chance == 0) | (chance == 1)).any():
            raise InputError("probability must lie between 0 and 1, such as 0.9 for the P90.")
        deviations = np.vectorize(NormalDist().inv_cdf, otypes=[float])(chance)
        return self.energy_kwh - deviations * self.energy_error_kwh

    @cached_property
    def _response(self) -> Response:
        """How each wind's part of the energy changes with each cause of the model's error."""
        assert self.schedule is not None
        weights = math.nan if self.kwh_per_watt is None else self.kwh_per_watt
        return self.schedule._response("electric_power") * weights


class EnergyKeywords(ScheduleKeywords, total=False):
    """The keywords of `annual_energy`, for the calls that pass them on."""

    points: int | None
    standby: float | None
    starting_wind: float | None
    start_energy_kwh: float | None
    starts: float | None
    losses: float
    wind_error: float
    other_error: float


def annual_energy(
    turbine: Rotor | PowerCurve,
    wind: Wind,
    *,
    points: int | None = None,
    standby: float | None = None,
    starting_wind: float | None = None,
    start_energy_kwh: float | None = None,
    starts: float | None = None,
    losses: float = 0.0,
    wind_error: float = 0.0,
    other_error: float = 0.0,
    **options: Unpack[ScheduleKeywords],
) -> AnnualEnergy:
    """A year's energy from a rotor or a power curve. It is smooth in the rotor's geometry.

    Args:
        turbine: A rotor is solved in the `fluid` given. A power curve is used as it stands, so
            scale it first with `at_density`.
        wind: A `Weibull`, `Histogram` or `WindSeries`, at hub height. A signed tidal current needs
            `wind.facing`, unless the rotor has a vertical axis.
        points: The number of wind speeds at which a rotor is solved, over those that the site
            has. The default is 24, and more at a fixed speed or with a PWM generator.
        standby: Watts drawn whenever the turbine does not produce. By default none, except
            that a measured curve draws what its negative bins show.
        starting_wind: In m/s, as from `aero.design.starting_wind`. No energy is counted below it.
        start_energy_kwh: For a rotor that is motored up to speed instead: what one start costs.
        starts: How many in a year. By default they are counted in a wind record.
        losses: The share of the production that downtime, wakes, soiling and cables take.
        wind_error: One standard deviation of the site's long-term mean wind, as a share of it.
        other_error: One standard deviation of the energy from other causes, as a share of it:
            the doubt in `losses`, or in a maker's power curve.
        **options: For a rotor, the keywords of `schedule`: `limits`, `drivetrain`, `ti`, `gusts`,
            `fluid` for the site's density, and so on.

    Returns:
        The energy in kWh with its error, the mean power and capacity factor, and the curve that
        they rest on. `exceeded(0.9)` is the P90.

    Example:
        >>> curve = PowerCurve([3, 11, 25], [0, 2000, 2000])
        >>> round(annual_energy(curve, Weibull(mean=5)).capacity_factor, 2)
        0.28
    """
    wind = usable(wind, either_way=isinstance(turbine, VerticalRotor))
    _check_starts(wind, starting_wind, start_energy_kwh, starts)
    if starting_wind != math.inf:  # which is that of a rotor that never starts
        starting_wind = number("starting_wind", 0 if starting_wind is None else starting_wind, 0)
    terms = _Terms(
        None if standby is None else number("standby", standby, 0),
        float(starting_wind),
        0.0,
        number("losses", fraction("losses", losses)),
        number("wind_error", fraction("wind_error", wind_error), 0, _LARGEST_WIND_ERROR),
        number("other_error", fraction("other_error", other_error)),
    )
    curve: PowerCurve | None
    if isinstance(turbine, PowerCurve):
        if options:
            raise InputError(f"A power curve takes no {', '.join(options)}; only a rotor does.")
        curve, plan, rated = turbine, None, float(turbine.power.max())
        notes = [*turbine.notes_in(wind)]
    else:
        plan = site_schedule(turbine, wind, points, options)
        curve = electric_curve(plan)
        rated, notes = _rating(plan, curve)
    if start_energy_kwh is not None and curve:
        count = _starts_in(wind, curve) if starts is None else starts
        terms = terms._replace(motoring_kwh=count * start_energy_kwh)
        notes.append(f"{count:,.0f} starts a year cost {start_energy_kwh:g} kWh each.")
    return _yield(curve, wind, plan, rated, notes, terms)


def _check_starts(
    wind: Wind, starting_wind: float | None, energy: float | None, starts: float | None
) -> None:
    if energy is None:
        if starts is not None:
            raise InputError(
                "starts needs the cost of one: give start_energy_kwh (--start-energy)."
            )
        return
    number("start_energy_kwh", energy, 0)
    if starting_wind is not None:
        raise InputError(
            "Give a starting wind or a start's energy: a motor needs no wind to start."
        )
    if starts is not None:
        number("starts", starts, 0)
    elif not (isinstance(wind, WindSeries) and wind.timed):
        raise InputError("Only a wind record shows how often the turbine starts. Give --starts.")


def _starts_in(wind: Wind, curve: PowerCurve) -> float:
    """A year's, of a turbine that runs whenever it would produce."""
    assert isinstance(wind, WindSeries)
    runs = curve.at(wind.wind_speed) > 0
    return np.count_nonzero(runs[1:] & ~runs[:-1]) * HOURS_A_YEAR / wind.hours


def _rating(plan: Schedule, curve: PowerCurve | None) -> tuple[float, list[str]]:
    """The power that the capacity factor refers to, and the schedule's notes."""
    limits = plan.turbine.limits
    if limits.rated_power:
        return limits.rated_power, [*plan.notes]
    if curve and (limits.cut_out or curve.power[-1] < curve.power.max()):
        note = "Without a rated power, the capacity factor refers to the curve's peak."
        return peak_power(plan), [*plan.notes, note]
    note = "No rated power or cut-out bounds the power, so there is no capacity factor."
    return math.nan, [*plan.notes, note]


class _Counted(NamedTuple):
    """A year's winds, the power that is produced in each, and its share of all time."""

    speed: Floats
    power: Floats
    share: Floats
    drawn: float
    """Watts while the turbine does not produce, as a mean over all time."""
    negative: float
    """The same of the curve's own negative powers."""

    @classmethod
    def of(cls, curve: PowerCurve, wind: Wind, terms: _Terms, gain: float = 1.0) -> "_Counted":
        speed, power, share = powers_in(curve, wind, gain)
        drawing = power < 0
        negative = float(-power[drawing] @ share[drawing])
        power[drawing | (speed < terms.starting_wind)] = 0.0
        drawn = negative if curve.measured else 0.0
        if terms.standby is not None:
            drawn = terms.standby * max(1 - float(share[power > 0].sum()), 0.0)
        return cls(speed, power, share, drawn, negative)

    @property
    def produced(self) -> float:
        return float(np.einsum("i,i", self.power, self.share))

    def net_kwh(self, terms: _Terms) -> float:
        """(O5)"""
        return (self.produced * (1 - terms.losses) - self.drawn) * _KWH_A_YEAR - terms.motoring_kwh


def _yield(
    curve: PowerCurve | None,
    wind: Wind,
    plan: Schedule | None,
    rated: float,
    notes: list[str],
    terms: _Terms,
) -> AnnualEnergy:
    warnings = [*plan.warnings, *_site_doubts(plan, wind)] if plan else []
    nothing = np.full(1, math.nan)
    year = _Counted(nothing, nothing, nothing, math.nan, math.nan)
    loss, by_wind, weights = math.nan, 0.0, None
    if curve is None:
        warnings.append("There is no energy figure, because the power curve has failed points.")
    else:
        year = _Counted.of(curve, wind, terms)
        available = curve.available(wind) if terms.starting_wind else year.produced
        warnings += [*curve.warnings, *_beyond_the_bins(curve, wind, available)]
        if terms.starting_wind:
            notes.append(
                f"Nothing is counted below the starting wind of {terms.starting_wind:.3g} m/s, "
                f"which takes {(available - year.produced) * _KWH_A_YEAR:,.0f} kWh."
            )
        if terms.wind_error:
            gains = 1 + terms.wind_error, 1 - terms.wind_error
            more, less = (_Counted.of(curve, wind, terms, gain).net_kwh(terms) for gain in gains)
            by_wind = abs(more - less) / 2
        if plan:
            loss = _mean_loss(plan, year)
            weights = _point_shares(plan, year) * (1 - terms.losses) * _KWH_A_YEAR
        elif terms.standby is None and not curve.measured and year.negative:
            notes.append(
                f"The curve's negative powers are left out, and would take "
                f"{year.negative * _KWH_A_YEAR:,.0f} kWh. For a draw, give --standby."
            )
    notes += wind.notes
    if isinstance(wind, WindSeries) and wind.timed and wind.hours < 0.9 * HOURS_A_YEAR:
        notes.append(f"The year is scaled up from {wind.hours:.4g} h of wind.")
    energy = year.net_kwh(terms)
    return AnnualEnergy(
        energy_kwh=energy,
        rotor_energy_kwh=(year.produced + loss) * _KWH_A_YEAR,
        mean_power=energy / _KWH_A_YEAR,
        rated_power=rated,
        capacity_factor=energy / _KWH_A_YEAR / rated,
        standby_kwh=year.drawn * _KWH_A_YEAR,
        motoring_kwh=terms.motoring_kwh,
        losses_kwh=year.produced * terms.losses * _KWH_A_YEAR,
        wind_error_kwh=by_wind,
        other_error_kwh=abs(energy) * terms.other_error,
        curve=curve,
        schedule=plan,
        warnings=(*warnings, *wind.warnings, *record_doubts(wind)),
        kwh_per_watt=weights,
        starting_wind=terms.starting_wind,
        notes=tuple(notes),
    )


def _point_shares(plan: Schedule, year: _Counted) -> Floats:
    """The share of all time that each point stands for while the turbine produces."""
    count, producing = plan.wind_speed.size, year.power > 0
    place = np.interp(year.speed[producing], plan.wind_speed, np.arange(count))
    below, share = np.minimum(place.astype(np.int64), count - 2), year.share[producing]
    upper = share * (place - below)
    shares = np.bincount(below, share - upper, count) + np.bincount(below + 1, upper, count)
    return shares.astype(np.float64)


def _site_doubts(plan: Schedule, wind: Wind) -> list[str]:
    """Where the rotor was solved in a way that does not suit this wind."""
    doubts, flow = height_doubts(wind, plan.rotor.hub_height), plan.turbine.flow
    if (rated := plan.turbine.limits.rated_power) and rated < _LEAST_RATING * plan.rotor.area:
        doubts.append(
            f"A rated power of {rated:g} W is very little for {plan.rotor.area:.3g} m². "
            "If it is in kW, give it in W."
        )
    has_gusts = isinstance(wind, WindSeries) and wind.step < _GUST_PERIOD
    if flow.get("gusts"):
        if has_gusts:
            doubts.append("The wind record holds gusts already; averaging counts them twice.")
    elif plan.ti.max() > _OUTDOOR_TI and not (has_gusts and flow.get("length_scale")):
        remedy = "--length-scale 340, as the record holds the gusts" if has_gusts else "--gusts"
        doubts.append(
            f"All of the turbulence intensity of {plan.ti.max():g} acts on the blades as small "
            "eddies, as in a wind tunnel. Outdoors most of it is gusts, and the energy can differ "
            f"by a tenth or more. Give {remedy}."
        )
    return doubts


def _beyond_the_bins(curve: PowerCurve, wind: Wind, measured: float) -> list[str]:
    """A measured curve ends with its data, and the site may have much wind above that."""
    end = float(curve.wind_speed[-1])
    if not curve.measured or end >= USUAL_CUT_OUT:
        return []
    extrapolated = curve.with_cut_out(USUAL_CUT_OUT).available(wind)
    if measured >= COMPLETE_SHARE * extrapolated:
        return []
    return [
        f"The measured curve ends at {end:.3g} m/s, and is incomplete for this site: with its last "
        f"power held up to {USUAL_CUT_OUT:g} m/s, it would produce "
        f"{extrapolated * HOURS_A_YEAR / 1000:,.0f} kWh. To count that, give --cut-out."
    ]


def _mean_loss(plan: Schedule, year: _Counted) -> float:
    """Watts lost in the drivetrain, from its efficiency at each wind at which it produces."""
    producing = plan.electric_power > 0
    electric = plan.electric_power[producing]
    loss = plan.power[producing] - electric
    at = plan.wind_speed[producing]
    lost = np.interp(year.speed, at, loss) * year.power / np.interp(year.speed, at, electric)
    return float(np.einsum("i,i", lost, year.share))
