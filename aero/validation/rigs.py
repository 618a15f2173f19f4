"""The measured vertical-axis curves, each with the rotor and the conditions that reproduce it.

A rig is one test set-up. Its curves differ in speed, pitch or blades but share their errors, so a
rig counts as one rotor in every summary and is left out of a fit as a whole.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict

import aero
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.files import bundled
from aero.core.fluid import AIR, WATER, Fluid
from aero.core.units import RPM
from aero.design.parameters import vary
from aero.rotor.vertical import VerticalRotor
from aero.solver.conditions import CONDITIONS
from aero.validation.case import Run, Unavailable, data_folder, topics

if TYPE_CHECKING:
    import pandas as pd

_SETTING_OF_COLUMN = {
    "wind": "wind_speed",
    "wind_m_per_s": "wind_speed",
    "rotor_speed": "rpm",
    "chord_m": "chord",
}
_KNOWN_CURVES = ("known_curve", "known_curves")
_POINT_COLUMNS = ("tsr", "cp", "ct")


class Measurement(BaseModel):
    """The `inputs` of a case in `validation/vertical.yaml` that holds measured curves."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    rotor: str
    """A file in `validation/rotors/`, or a bundled rotor. It names the rig too."""
    settings: dict[str, Any] = {}
    """Operating conditions, keywords of `aero.design.vary`, and those of `built_rotor` and
    `fluid_of`. `reynolds` is a published ΩRc/ν, and sets the viscosity. One that the source leaves
    open is a range [low, high], scored at its middle, or a pair of words, scored at the first."""
    points: dict[str, list[float]] = {}
    """tsr, cp and perhaps ct, if they are quoted here and not read from `file`."""
    file: str = ""
    where: str = ""
    """Which of the file's rows count, as a pandas query."""
    by: list[str] = []
    """The columns that tell the file's curves apart. Each is a setting, unless it is in `means`."""
    means: dict[str, dict[Any, dict[str, Any]]] = {}
    """The settings that each value of a column stands for."""
    tables: dict[str, str] = {}
    """Files of published polars, by the name of the generated one that each replaces."""
    variant: bool = False
    """Whether this only varies another case's rotor. It then stays out of summaries and fits."""


@dataclass(frozen=True, eq=False)
class MeasuredCurve:
    """One measured curve of CP against λ. `aero.performance(rotor, **keywords)` predicts it.

    Attributes:
        case: The scoreboard's case that holds it.
        label: What tells it from the case's other curves, if there are any.
        group: Its rig. Curves of one rig count as one rotor.
        rotor: As it was tested, with each unknown dimension at the middle of its range.
        conditions: The fluid, either `wind_speed` or `rpm`, and the other operating conditions.
        tsr: The measured tip-speed ratios, rising.
        cp: The measured power coefficients.
        ct: The measured thrust coefficients, if there are any.
        ranges: What the source leaves open, each with the two ends of its range.
    """

    case: str
    label: str
    group: str
    rotor: Any
    conditions: dict[str, Any]
    tsr: Floats
    cp: Floats
    ct: Floats | None
    ranges: dict[str, list[Any]]
    _base: VerticalRotor
    _settings: dict[str, Any]

    @property
    def name(self) -> str:
        """Its case and its label, which no other curve shares."""
        return f"{self.case} {self.label}".strip()

    @property
    def known(self) -> bool:
        """Whether the conditions are known. If not, no constant of a model may be fitted to it."""
        return not self.ranges

    @property
    def keywords(self) -> dict[str, Any]:
        """For `aero.performance`, at the measured points."""
        return self.keywords_at(self.tsr)

    def keywords_at(self, tsr: ArrayLike) -> dict[str, Any]:
        """For `aero.performance`, at any tip-speed ratios along the curve."""
        keywords = self.conditions | {"tsr": np.asarray(tsr, float)}
        if "rpm" in keywords:
            blade_speed = keywords.pop("rpm") * self.rotor.radius / RPM
            keywords["wind_speed"] = blade_speed / keywords["tsr"]
        return keywords

    def with_settings(self, **changes: Any) -> "MeasuredCurve":
        """The same measurement, under other assumptions."""
        settings = self._settings | changes
        rotor, conditions = set_up(self._base, settings)
        return replace(self, rotor=rotor, conditions=conditions, _settings=settings)


def measured_curves(data: str | Path | None = None) -> list[MeasuredCurve]:
    """Every measured curve of a vertical-axis rotor on the scoreboard.

    Args:
        data: The folder of the larger measured sets, by default AERO_DATA.

    Returns:
        The curves, in the order of their cases. Variants of a rotor, such as RM2 with round covers
        on its struts, are left out.

    Example:
        >>> for curve in measured_curves():  # doctest: +SKIP
        ...     error = aero.performance(curve.rotor, **curve.keywords).cp - curve.cp
    """
    try:
        return all_curves(data_folder(data))
    except Unavailable as why:
        raise InputError(f"The list of measured curves: {why}.") from None


def all_curves(data: Path | None) -> list[MeasuredCurve]:
    """As `measured_curves`, but a missing file skips the case that asks."""
    return [curve for name in measured_cases() for curve in curves_of_case(name, data)]


def measured_cases() -> list[str]:
    """The names of the cases that hold measured curves, variants apart."""
    return [
        name
        for name, case in topics()["vertical"].cases.items()
        if case.compute in (*_KNOWN_CURVES, "uncertain_curves") and not case.inputs.get("variant")
    ]


def curves_of_case(name: str, data: Path | None) -> list[MeasuredCurve]:
    """The curves of the case of that name."""
    topic = topics()["vertical"]
    case = topic.cases[name]
    return read_curves(Run(topic.sources[case.source], data), Measurement(**case.inputs), name)


def read_curves(
    run: Run, measurement: Measurement, case: str = "", base: Any = None
) -> list[MeasuredCurve]:
    """The curves that a case's inputs describe. `base` is the rig's rotor, if no file holds it."""
    base = base or rig_rotor(measurement.rotor)
    if measurement.tables:
        published = {key: aero.load_polar(run.path(f)) for key, f in measurement.tables.items()}
        airfoils = tuple(published.get(polar.name, polar) for polar in base.blade.airfoil)
        base = replace(base, blade=replace(base.blade, airfoil=airfoils))
    curves = []
    for labels, points in _split(run, measurement):
        settings = dict(measurement.settings)
        for column, value in labels.items():
            if column in measurement.means:
                settings |= measurement.means[column].get(value, {})
            else:
                settings[_SETTING_OF_COLUMN.get(column, column)] = value
        ranges = {key: value for key, value in settings.items() if isinstance(value, list)}
        settings |= {key: _middle(*ends) for key, ends in ranges.items()}
        words = [
            value if isinstance(value, str) else f"{key}={value:g}" for key, value in labels.items()
        ]
        curves.append(
            MeasuredCurve(
                case,
                " ".join(words),
                measurement.rotor,
                *set_up(base, settings),
                points["tsr"],
                points["cp"],
                points.get("ct"),
                ranges,
                base,
                settings,
            )
        )
    return curves


def rig_rotor(name: str) -> Any:
    """A rotor that serves the validation alone, or a bundled one."""
    own = bundled("validation") / "rotors" / f"{name}.yaml"
    return aero.load_rotor(own if own.exists() else name)


def set_up(base: Any, settings: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The rotor and the operating conditions that `settings` describe."""
    geometry = {key: value for key, value in settings.items() if key not in CONDITIONS}
    conditions = {key: value for key, value in settings.items() if key in CONDITIONS}
    fluid = fluid_of(geometry.pop("water", False), geometry.pop("air", None))
    reynolds = geometry.pop("reynolds", None)
    rotor = built_rotor(base, **geometry)
    if reynolds:
        blade_speed = conditions["rpm"] / RPM * rotor.radius
        fluid = Fluid(fluid.density, blade_speed * rotor.mean_chord / reynolds)
    return rotor, conditions | {"fluid": fluid}


def fluid_of(water: bool | dict[str, float], air: dict[str, float] | None) -> Fluid:
    """Water or air: the standard one, or of the given density and viscosity."""
    given = water or air
    return Fluid(**given) if isinstance(given, dict) else WATER if water else AIR


def built_rotor(
    base: VerticalRotor,
    *,
    roughness: float = 0.0,
    suction_side: str | None = None,
    strut_cover: float | None = None,
    **geometry: Any,
) -> Any:
    """`strut_cover` is the diameter of round covers over the struts; the rest goes to `vary`."""
    if roughness:
        section = geometry.get("airfoil", base.blade.airfoil[0].name)
        geometry["airfoil"] = aero.load_polar(section, roughness=roughness)
    rotor: Any = vary(base, **geometry) if geometry else base
    if suction_side:
        rotor = replace(rotor, blade=replace(rotor.blade, suction_side=suction_side))
    if strut_cover:
        cylinder = aero.load_polar("cylinder")
        struts = [replace(strut, chord=strut_cover, airfoil=cylinder) for strut in rotor.struts]
        rotor = replace(rotor, struts=struts)
    return rotor


def mean_by(table: "pd.DataFrame", column: str) -> "pd.DataFrame":
    """One row for each set point of `column`, which a rig holds to better than 0.005."""
    return table.groupby(table[column].round(2).to_numpy()).mean(numeric_only=True)


def _split(
    run: Run, measurement: Measurement
) -> Iterator[tuple[dict[str, Any], dict[str, Floats]]]:
    """Each curve's values of the columns `by`, and its points with repeated runs averaged."""
    if not measurement.file:
        yield {}, {key: np.array(values) for key, values in measurement.points.items()}
        return
    table = run.table(measurement.file)
    if measurement.where:
        table = table.query(measurement.where)
    if table.empty:
        raise InputError(f"{run.path(measurement.file)} has no rows with {measurement.where}.")
    for values, rows in table.groupby(measurement.by) if measurement.by else [((), table)]:
        means = mean_by(rows, "tsr")
        points = {key: means[key].to_numpy() for key in _POINT_COLUMNS if key in means}
        yield dict(zip(measurement.by, values, strict=True)), points


def _middle(low: Any, high: Any) -> Any:
    return low if isinstance(low, str) else (low + high) / 2
