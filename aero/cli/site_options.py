"""Where the wind and a ready-made power curve come from, for `energy` and `control`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import aero
from aero.cli.flow import Air, Flow
from aero.cli.groups import given, panel, power, refuse
from aero.cli.options import numbers
from aero.cli.turbine_options import Bounds
from aero.core.errors import InputError

if TYPE_CHECKING:
    from aero.operation import Histogram, PowerCurve, WindSeries
    from aero.operation.wind import Wind
    from aero.rotor.kinds import Rotor

_log, _site, _curve = panel("Wind log"), panel("Site"), panel("Power curve")


@dataclass(frozen=True)
class CurveFile:
    """A power curve in place of a rotor."""

    path: Annotated[
        Path | None, _curve("--power-curve", "A table of wind_speed and power [W] or [kW].", "FILE")
    ] = None
    area: Annotated[
        float | None, _curve("--area", "Swept, in m², to check the curve against Betz's limit.")
    ] = None
    diameter: Annotated[float | None, _curve("--diameter", "Of a disc in m, for --area.")] = None
    column: Annotated[
        list[str] | None, _curve("--curve-column", "wind_speed or power.", "NAME=HEADING")
    ] = None
    unit: Annotated[list[str] | None, _curve("--curve-unit", "As in power=kW.", "NAME=UNIT")] = None

    def read(self, air: Air, flow: Flow, bounds: Bounds) -> "PowerCurve":
        """The file's curve, scaled to the site's density if that is given."""
        usable = replace(bounds, cut_out=None, regulation=None, rated_power=None)
        refuse(
            "needs a rotor, not a power curve.", replace(without_shear(flow), water=False), usable
        )
        if self.diameter is not None and (self.area is not None or self.diameter <= 0):
            raise InputError("Give either --area or a --diameter above 0.")
        area = self.area if self.diameter is None else math.pi / 4 * self.diameter**2
        curve = aero.operation.read_power_curve(
            self.path or "",
            area=area,
            rated_power=power("--rated-power", bounds.rated_power) if bounds.rated_power else None,
            columns=pairs("--curve-column", self.column, "power=P_el"),
            units=pairs("--curve-unit", self.unit, "power=kW"),
        )
        if bounds.regulation:
            curve = replace(curve, regulation=cast(Any, bounds.regulation.lower()))
        if air != Air() or flow.water:
            return curve.at_density(air.fluid(flow.water).density)
        if curve.density is None:
            return curve
        note = f"The power curve holds at {curve.density:.4g} kg/m³. For others, give --density."
        return replace(curve, notes=(*curve.notes, note))


@dataclass(frozen=True)
class Heights:
    """Where the wind was measured, and where the turbine stands."""

    hub: Annotated[
        float | None,
        _site("--hub-height", "In m. Default: the rotor's. --shear carries the wind there."),
    ] = None
    wind: Annotated[
        float | None, _site("--wind-height", "In m, of a wind whose file does not say.")
    ] = None

    def mounted(self, rotor: "Rotor") -> "Rotor":
        return rotor if self.hub is None else replace(rotor, hub_height=self.hub)

    def keywords(self, rotor: "Rotor | None", flow: Flow) -> dict[str, Any]:
        """Those of `read_wind` and `read_histogram`."""
        hub = rotor.hub_height if rotor else self.hub
        return {"height": self.wind, "hub_height": hub, "shear": flow.shear or None}

    def remarks(self, wind: "Wind", rotor: "Rotor | None", flow: Flow) -> tuple[list[str], ...]:
        """The notes and the warnings on a wind that may not be the hub's."""
        from aero.operation.wind import height_doubts

        hub = rotor.hub_height if rotor else self.hub
        if wind.height is None and rotor is None and (flow.shear or hub is not None):
            raise InputError("The wind's own height is not known. Give --wind-height.")
        if wind.height is None or hub is not None:
            return [], height_doubts(wind, hub)
        if flow.shear or self.wind is not None:
            raise InputError("To carry the wind to the hub, give --hub-height and --shear.")
        note = f"The wind is that at {wind.height:g} m. For another, give --hub-height and --shear."
        return [note], []


@dataclass(frozen=True)
class Reading:
    """How a wind log is read."""

    column: Annotated[list[str] | None, _log("--column", "Repeatable.", "CHANNEL=HEADING")] = None
    unit: Annotated[list[str] | None, _log("--unit", "Repeatable.", "CHANNEL=UNIT")] = None
    timezone: Annotated[str | None, _log("--timezone", "Of local stamps.", "ZONE")] = None
    turbine: Annotated[str | None, _log("--turbine", "Which one, in a log of several.")] = None
    date_order: Annotated[str | None, _log("--date-order", "dmy, mdy or ymd.")] = None
    mapping: Annotated[
        Path | None, _log("--mapping", "Columns and units, as for `aero field`.", "FILE")
    ] = None
    point: Annotated[
        str | None, _log("--point", "The place in a grid such as ERA5's.", "LATITUDE,LONGITUDE")
    ] = None
    keep_stuck: Annotated[bool, _log("--keep-stuck", "Keep readings that stop changing.")] = False
    max_gap: Annotated[
        float, _log("--max-gap", "A turbine is parked after a gap of more seconds than this.")
    ] = 60.0

    def series(self, logs: Sequence[Path], **keywords: Any) -> "WindSeries":
        from aero.cli.field_steps import log_format

        others = given(self, "date_order", "timezone", "turbine")
        chosen = log_format(
            self.mapping, self.column, self.unit, keep_stuck=self.keep_stuck or None, **others
        )
        keywords["point"] = None if self.point is None else numbers("--point", self.point)
        return aero.operation.read_wind(
            logs, max_gap=self.max_gap, log_format=chosen, progress=True, **keywords
        )

    def histogram(self, path: Path, **keywords: Any) -> "Histogram":
        refuse("needs a wind log as --series.", replace(self, column=None, unit=None))
        keywords["columns"] = pairs("--column", self.column, "frequency=Hours")
        keywords["units"] = pairs("--unit", self.unit, "wind_speed=km/h")
        return aero.operation.read_histogram(path, **keywords)


def split(flag: str, text: str, mark: str, example: str) -> tuple[str, str]:
    first, _, second = (part.strip() for part in text.partition(mark))
    if not (first and second):
        raise InputError(f"{flag}: cannot read {text!r:.60}. Write it as {example}.")
    return first, second


def pairs(flag: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """From options of the form NAME=VALUE."""
    found = (split(flag, text, "=", example) for text in texts or ())
    return {name.lower().replace("-", "_"): value for name, value in found}


def without_shear(flow: Flow) -> Flow:
    """The options that only a rotor can use. The shear also carries a wind to the hub."""
    unset: dict[str, Any] = {"shear": Flow.shear}
    return replace(flow, **unset)


def exactly_one(what: str, **sources: object) -> None:
    """`sources` are keyed by how the user spells them."""
    if sum(value is not None for value in sources.values()) != 1:
        raise InputError(f"Give the {what} in one way: {', '.join(sources)}.")
