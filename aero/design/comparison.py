"""Which of two designs is the better, and how sure that is."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple, Unpack

import numpy as np

from aero.core.errors import InputError
from aero.core.labelled import Labelled, quantity
from aero.operation.energy import AnnualEnergy, EnergyKeywords, annual_energy
from aero.operation.wind import Wind
from aero.result.doubt import CAUSES
from aero.result.error_bar import (
    Coefficients,
    Response,
    error_of_sum,
    variance_of_sum,
)
from aero.result.optimum import optimal_tsr
from aero.result.performance import Performance, performance
from aero.rotor.kinds import Rotor

DOUBTS = {name: cause.words for name, cause in CAUSES.items()} | {
    "measurements": "the scatter of the calibration's measurements"
}
_CLEAR, _LIKELY = 0.975, 0.84  # the chances of two deviations, and of one
_OTHER_SIZE = 0.02  # a difference in swept area that CP hides
_LEAST_SHARE = 0.005


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Comparison(Labelled):
    """What `aero.compare` found. Values and errors are CP, or kWh a year if a site was given."""

    value_a: float = quantity()
    """Of the first design."""
    error_a: float = quantity()
    """One standard deviation of `value_a`."""
    value_b: float = quantity()
    """Of the second design."""
    error_b: float = quantity()
    """One standard deviation of `value_b`."""
    difference: float = quantity()
    """`value_b` less `value_a`."""
    error: float = quantity()
    """One standard deviation of `difference`. What the two designs share has cancelled."""
    probability: float = quantity()
    """The chance that the second design is the better."""
    measure: str
    """What is compared: "cp" or "energy_kwh"."""
    shares: dict[str, float]
    """Each doubt, in words, with its share of the difference's variance. The largest is first."""
    a: Performance | AnnualEnergy
    """The first design's whole result."""
    b: Performance | AnnualEnergy
    """That of the second."""
    warnings: tuple[str, ...]
    """Those of both results."""

    @property
    def units(self) -> dict[str, str]:
        unit = "kWh" if self.measure == "energy_kwh" else ""
        return {name: "" if name == "probability" else unit for name in super().units}

    @property
    def verdict(self) -> str:
        """The result in words, with the doubt that matters most."""
        if not (self.difference or self.error):
            return "The model finds no difference between a and b."
        better = "b" if self.difference > 0 else "a"
        chance = max(self.probability, 1 - self.probability)
        digits = max(1 - math.floor(math.log10(self.error or abs(self.difference))), 0)
        gain = f"{abs(self.difference):,.{digits}f} ± {self.error:,.{digits}f}"
        gain += " in CP" if self.measure == "cp" else " kWh a year"
        odds = "over 99 %" if chance > 0.99 else f"{100 * chance:.0f} %"
        if chance < _LIKELY:
            words = f"Too close to call: {better} leads by {gain}, a chance of {odds}."
        else:
            sure = "clearly" if chance > _CLEAR else "probably"
            words = f"{better} is {sure} the better, by {gain}: a chance of {odds}."
        for doubt, share in self.shares.items():
            return f"{words} The largest doubt is {doubt} ({100 * share:.0f} % of the variance)."
        return words

    def __repr__(self) -> str:
        lines = [
            f"  {key}: {_point(result).rotor.name}, {self.measure} {value:.4g} ± {error:.2g}"
            for key, result, value, error in (
                ("a", self.a, self.value_a, self.error_a),
                ("b", self.b, self.value_b, self.error_b),
            )
        ]
        return "\n".join([self.verdict, *lines, *self.warnings, *self.notes])


class _Entrant(NamedTuple):
    result: Any
    value: float
    responses: list[Response]
    """One for each direction in which the parameters were moved."""


def compare(
    a: Rotor,
    b: Rotor,
    wind_speed: float | None = None,
    *,
    site: Wind | None = None,
    **options: Unpack[EnergyKeywords],
) -> Comparison:
    """The difference between two designs in CP or annual energy, and the chance that it is real.

    Similar designs share most of the model's error, so their difference is often far surer than
    either value. docs/theory/error-bars.md has the method, and its test on measured rotors.

    Args:
        a: The design to beat, from `aero.load_rotor`.
        b: Its rival. It may be of the other kind, and then shares no error with `a`.
        wind_speed: In m/s, to compare CP. Each runs at its best λ, unless `tsr` or `rpm` is given.
        site: In its place, a wind such as `aero.operation.Weibull`, to compare annual energy.
            Both designs meet the same wind, so the doubt about it is left out.
        **options: The keywords of `aero.performance`, each one number, such as `ti` and `model`.
            With a site, those of `aero.operation.annual_energy`.

    Returns:
        The `difference`, b less a, its `error`, the `probability` that b is the better, the
        `shares` of each doubt, and a `verdict` in words. `aero.plot.comparison` draws it.

    Example:
        >>> a = aero.load_rotor("delft-h")
        >>> duel = aero.compare(a, aero.design.vary(a, pitch=-4), wind_speed=9)
        >>> duel.difference < 0 and duel.probability < 0.5
        True
    """
    return compare_under((a, {**options}), (b, {**options}), wind_speed, site)


def compare_under(
    one: tuple[Rotor, dict[str, Any]],
    other: tuple[Rotor, dict[str, Any]],
    wind_speed: float | None,
    site: Wind | None,
) -> Comparison:
    """As `compare`, for two rotors that each have their own keywords."""
    a, b = one[0], other[0]
    for name, rotor in ("a", a), ("b", b):
        if not isinstance(rotor, Rotor):
            raise InputError(f"{name} must come from aero.load_rotor, but is {rotor!r:.60}.")
    if (wind_speed is None) == (site is None):
        raise InputError("Give either wind_speed, to compare CP, or site, to compare energy.")
    given = [(r, {n: v for n, v in own.items() if v is not None}) for r, own in (one, other)]
    first, second = (
        _by_cp(rotor, wind_speed, own) if site is None else _by_energy(rotor, site, own)
        for rotor, own in given
    )
    variances = _variances(first, second, related=a.kind == b.kind)
    difference, total = second.value - first.value, sum(variances.values())
    scale = abs(first.value) + abs(second.value)
    error = math.sqrt(total) if total > (1e-7 * scale) ** 2 else 0.0  # the rest is rounding
    shares = {DOUBTS[name]: part / total for name, part in variances.items()} if error else {}
    results = {"a": first.result, "b": second.result}
    notes = _once({key: result.notes for key, result in results.items()})
    if site is None and abs(b.area / a.area - 1) > _OTHER_SIZE:
        notes += (
            f"b sweeps {b.area / a.area:.3g} times the area of a, so the higher CP need not give "
            "more power. Give a site to compare energy.",
        )
    if site is not None:
        notes += (
            "Both designs meet the same wind and losses, so the errors are the model's alone.",
        )
    return Comparison(
        value_a=first.value,
        error_a=error_of_sum(first.responses[0]),
        value_b=second.value,
        error_b=error_of_sum(second.responses[0]),
        difference=difference,
        error=error,
        probability=chance_above_zero(difference, error),
        measure="cp" if site is None else "energy_kwh",
        shares={k: v for k, v in sorted(shares.items(), key=lambda s: -s[1]) if v > _LEAST_SHARE},
        **results,
        warnings=_once({key: result.warnings for key, result in results.items()}),
        notes=notes,
    )


def chance_above_zero(mean: float, deviation: float) -> float:
    """Of a normal number."""
    return NormalDist().cdf(mean / deviation) if deviation else float(np.sign(mean) + 1) / 2


def _point(result: Any) -> Performance:
    return result if isinstance(result, Performance) else result.schedule


def _by_cp(rotor: Rotor, wind_speed: Any, options: dict[str, Any]) -> _Entrant:
    held = bool(options.keys() & {"tsr", "rpm"})
    solve: Any = performance if held else optimal_tsr
    options = {name: value for name, value in options.items() if name != "progress"}
    result = solve(rotor, wind_speed, **options)
    if np.ndim(result.cp):
        raise InputError("compare takes one number for each condition. Call it for each point.")
    if not result.converged:
        raise InputError(f"{rotor.name} has no CP to compare: {result.reasons}.")
    responses = [
        Coefficients(result, direction)["cq"] * result.tsr
        if held
        else result._peak_response(direction)
        for direction in (1.0, -1.0)
    ]
    return _Entrant(result, float(result.cp), responses)


def _by_energy(rotor: Rotor, site: Wind, options: dict[str, Any]) -> _Entrant:
    year: Any = annual_energy(rotor, site, **options)
    if math.isnan(year.energy_kwh):
        raise InputError(f"{rotor.name} has no energy to compare. {' '.join(year.warnings)}")
    return _Entrant(year, float(year.energy_kwh), [year._response])


def _variances(first: _Entrant, second: _Entrant, related: bool) -> dict[str, float]:
    """Of the difference, by cause: the mean over the directions of the probes."""
    total: dict[str, float] = {}
    for a, b in zip(first.responses, second.responses, strict=True):
        for terms in [(b, a * -1)] if related else [(a,), (b,)]:
            for name, part in variance_of_sum(*terms).items():
                total[name] = total.get(name, 0.0) + part / len(first.responses)
    return total


def _once(texts: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    """What holds for both designs, and then what holds for one, under its letter."""
    both = [text for text in texts["a"] if text in texts["b"]]
    own = [f"{key}: {text}" for key, each in texts.items() for text in each if text not in both]
    return (*both, *own)
