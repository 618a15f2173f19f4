"""`aero energy`: power curves, annual energy and capacity factor."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import aero
from aero.cli import options, site_options
from aero.cli import turbine_options as turbine
from aero.cli.flow import Air, Flow
from aero.cli.groups import given, panel, power, refuse, with_groups
from aero.cli.output import check_output, model_summary, show
from aero.core.errors import InputError

if TYPE_CHECKING:
    from aero.operation import AnnualEnergy, PowerCurve, ReynoldsLoss
    from aero.operation.wind import Wind
    from aero.rotor.kinds import Rotor

_site, _main, _yield = panel("Site"), panel(None), panel("Losses and errors")
_LEVELS = {"p50_kwh": 0.5, "p75_kwh": 0.75, "p90_kwh": 0.9}
_UNITS = {
    "mean_wind": "m/s",
    "runaway_wind": "m/s",
    "stalled_runaway_wind": "m/s",
    "power": "W",
    "reference_density": "kg/m³",
}


@dataclass(frozen=True)
class Site:
    mean: Annotated[float | None, _site("--mean-wind", "Of a Weibull wind, in m/s.")] = None
    scale: Annotated[float | None, _site("--scale", "Weibull's A, in place of the mean.")] = None
    shape: Annotated[float | None, _site("--shape", "Weibull's k. Default: 2, Rayleigh.")] = None
    histogram: Annotated[
        Path | None,
        _site("--histogram", "A table of wind_speed and frequency, or a WAsP .tab.", "FILE"),
    ] = None
    series: Annotated[
        list[Path] | None,
        _site("--series", "A wind log, a weather file or a folder. Repeatable.", "FILE"),
    ] = None
    tide: Annotated[
        str | None, _site("--tide", "Of a signed current: both, flood (positive) or ebb.")
    ] = None

    def wind(self, reading: site_options.Reading, heights: dict[str, Any]) -> "Wind":
        """The site's wind, carried to the hub as far as `heights` allow."""
        wind = self._wind(reading, heights)
        if self.tide is None:
            return wind
        if not isinstance(wind, aero.operation.WindSeries):
            raise InputError("--tide needs a record of a signed current as --series.")
        return wind.facing(self.tide.lower())  # type: ignore[arg-type]

    def _wind(self, reading: site_options.Reading, heights: dict[str, Any]) -> "Wind":
        sources = {"--mean-wind": self.mean, "--scale": self.scale, "--histogram": self.histogram}
        site_options.exactly_one("site's wind", **sources, **{"--series": self.series or None})
        if self.shape is not None and (self.series or self.histogram):
            raise InputError("--shape goes with --mean-wind or --scale.")
        histogram = self.histogram
        if self.series:
            from aero.io.formats.wasp import is_wasp

            if len(self.series) > 1 or not is_wasp(self.series[0]):
                return reading.series(self.series, **heights)
            histogram = self.series[0]
        if histogram:
            return reading.histogram(histogram, **heights)
        refuse("needs a wind log as --series.", reading)
        return self._weibull(heights)

    def for_rotor(
        self,
        rotor: "Rotor",
        heights: site_options.Heights,
        reading: site_options.Reading,
        flow: Flow,
    ) -> tuple["Wind | None", list[str]]:
        """The wind and the notes on it, for a command that can do without a site."""
        if self == Site():
            refuse("needs a site, such as --mean-wind 5.", replace(heights, hub=None), reading)
            return None, []
        wind = self.wind(reading, heights.keywords(rotor, flow))
        return wind, [*wind.notes, *heights.remarks(wind, rotor, flow)[0]]

    def _weibull(self, heights: dict[str, Any]) -> "Wind":
        from aero.operation.wind import Weibull, to_hub

        shape = 2.0 if self.shape is None else self.shape
        if self.scale is None:
            law = Weibull(self.mean or 0.0, shape)
        else:
            law = Weibull.from_scale(self.scale, shape)
        factor, height, notes = to_hub(**heights)
        return Weibull(factor * law.mean, shape, height, tuple(notes))


@dataclass(frozen=True)
class Study:
    ti: options.Ti = 0.0
    low_reynolds: Annotated[
        bool, _main("--low-reynolds", "Show what a design loses by ignoring low Reynolds number.")
    ] = False
    design_re: Annotated[float, _main("--design-re", "That such a design assumes.")] = 3e6


@dataclass(frozen=True)
class Yield:
    """The keywords of `annual_energy` that stand between a power curve and the meter."""

    standby: Annotated[
        str | None, _yield("--standby", "Drawn while not producing, in W or as 2kW.", "POWER")
    ] = None
    starting_wind: Annotated[
        float | None, _yield("--starting-wind", "Count no energy below it, in m/s.")
    ] = None
    start_energy_kwh: Annotated[
        float | None, _yield("--start-energy", "To motor the rotor up to speed once, in kWh.")
    ] = None
    starts: Annotated[
        float | None, _yield("--starts", "In a year. Default: counted in the --series.")
    ] = None
    losses: Annotated[
        float | None, _yield("--losses", "The fraction lost to downtime, wakes and cables.")
    ] = None
    wind_error: Annotated[
        float | None, _yield("--wind-error", "Standard deviation of the mean wind, as a fraction.")
    ] = None
    other_error: Annotated[
        float | None, _yield("--other-error", "The same of the energy, from any other cause.")
    ] = None

    def keywords(self) -> dict[str, Any]:
        draw = {} if self.standby is None else {"standby": power("--standby", self.standby)}
        return given(self, *vars(self)) | draw


@with_groups
def command(
    *,
    rotor: Annotated[
        str | None, typer.Argument(metavar="[ROTOR]", help="A bundled rotor or a rotor file.")
    ] = None,
    wind: Annotated[
        str | None, _main("--wind", "The wind speeds to list, in m/s.", "VALUES")
    ] = None,
    study: Study,
    curve_file: site_options.CurveFile,
    site: Site,
    heights: site_options.Heights,
    terms: Yield,
    aim: turbine.Aim,
    bounds: turbine.Bounds,
    losses: turbine.Losses,
    generator: turbine.Generator,
    air: Air,
    flow: Flow,
    reading: site_options.Reading,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Rotor and electric power curves, and annual energy at a site with its P50, P75 and P90.

    A --power-curve without a site gives the table of IEC 61400-12-1 for a measured curve.
    """
    check_output(as_json, as_csv, plot)
    site_options.exactly_one("turbine", ROTOR=rotor, **{"--power-curve": curve_file.path})
    loaded, loss = None if rotor is None else heights.mounted(aero.load_rotor(rotor)), None
    if loaded is None:
        refuse("needs a rotor, not a power curve.", study, aim, losses, generator)
        curve = curve_file.read(air, flow, bounds)
        if site == Site() and not (wind or terms.keywords() or plot or flow.shear):
            refuse("needs the site's wind.", heights, reading)
            show(**_standard_page(curve, bounds.cut_out), as_json=as_json, as_csv=as_csv)
            return
    climate = site.wind(reading, heights.keywords(loaded, flow))
    notes, doubts = heights.remarks(climate, loaded, flow)
    speeds = None if wind is None else options.numbers("--wind", wind)
    if loaded is None:
        curve = curve if bounds.cut_out is None else curve.with_cut_out(bounds.cut_out)
        year = aero.operation.annual_energy(curve, climate, **terms.keywords())
        page = _curve_page(curve, speeds, Path(curve_file.path or "").name)
    else:
        refuse("needs --power-curve.", curve_file)
        keywords = turbine.schedule_keywords(loaded, aim, bounds, losses, generator, air, flow)
        keywords |= {"ti": study.ti, "progress": True}
        if study.low_reynolds or study.design_re != Study.design_re:
            loss = aero.operation.reynolds_loss(
                loaded, climate, design_re=study.design_re, **terms.keywords(), **keywords
            )
            year = loss.rescheduled
        else:
            year = aero.operation.annual_energy(loaded, climate, **terms.keywords(), **keywords)
        page = _rotor_page(loaded, year, speeds, keywords)
    if plot:
        from aero.plot import operation, save

        save(operation.energy(year, climate, loss), plot)
    if year.curve and year.curve.density:  # so that the table reads back as a power curve
        rows = len(page["columns"]["wind_speed"])
        page["columns"]["reference_density"] = [year.curve.density] * rows
    page["summary"] |= {"mean_wind": climate.mean, **_totals(year, as_json), **_loss(loss)}
    page["units"] |= _UNITS | {name: unit for name, unit in year.units.items() if unit != "kWh"}
    doubts = [w for w in dict.fromkeys([*year.warnings, *doubts]) if w not in page["warnings"]]
    page["warnings"] += [f"Annual energy: {doubt}" for doubt in doubts]
    notes = [*year.notes, *notes, *(loss.notes if loss else ()), *_uncounted(year, terms)]
    show(**page, notes=notes, rotors=[loaded], as_json=as_json, as_csv=as_csv)


def _totals(year: "AnnualEnergy", complete: bool) -> dict[str, Any]:
    """The year's figures. A reader is spared the deductions and errors that it does not have."""
    totals = {name: column[0] for name, column in year.columns().items()}
    if year.energy_error_kwh > 0:
        totals |= {name: year.exceeded(chance) for name, chance in _LEVELS.items()}
    elif complete:  # of a power curve with no stated error
        totals |= dict.fromkeys(_LEVELS) | {"p50_kwh": year.energy_kwh}
    optional = ("standby_kwh", "motoring_kwh", "losses_kwh", "_error_kwh")
    return {n: v for n, v in totals.items() if complete or v > 0 or not n.endswith(optional)}


def _uncounted(year: "AnnualEnergy", terms: Yield) -> list[str]:
    """What a P90 leaves out."""
    lacking = {
        "the error of the site's mean wind (--wind-error)": terms.wind_error is None,
        "the power curve's error (--other-error)": not year.schedule and terms.other_error is None,
        "losses (--losses)": terms.losses is None,
    }
    words = " and ".join(what for what, lacks in lacking.items() if lacks)
    return [f"The P75 and P90 leave out {words}."] if words and year.energy_error_kwh > 0 else []


def _standard_page(curve: "PowerCurve", cut_out: float | None) -> dict[str, Any]:
    """The arguments of `show` for the standard's table of annual energy."""
    table = aero.operation.measured_energy(curve, cut_out=cut_out)
    return {
        "columns": table.columns(),
        "title": "Annual energy in Rayleigh winds, as in IEC 61400-12-1",
        "units": _UNITS,
        "notes": [*table.notes, "For one site, give --mean-wind, --histogram or --series."],
        "warnings": curve.warnings,
    }


def _curve_page(curve: "PowerCurve", speeds: list[float] | None, title: str) -> dict[str, Any]:
    """The arguments of `show` that describe a power curve from a file."""
    listed = curve.wind_speed if speeds is None else speeds
    return {
        "columns": {"wind_speed": listed, "electric_power": curve.at(listed)},
        "title": title,
        "summary": {},
        "units": {"wind_speed": "m/s", "electric_power": "W"},
        "readable": ["wind_speed", "electric_power"],
        "warnings": [],
    }


def _rotor_page(
    rotor: "Rotor", year: "AnnualEnergy", speeds: list[float] | None, keywords: dict[str, Any]
) -> dict[str, Any]:
    """The arguments of `show` that describe the rotor's power curve."""
    from aero.operation.scheduling import schedule_of

    assert year.schedule is not None
    plan = schedule_of(year.schedule.turbine, speeds or _round_speeds(year), keywords["ti"])
    summary = {"rotor": rotor.name, **model_summary(plan.model, keywords["fluid"])}
    warnings = [*plan.warnings]
    drive, limits = plan.turbine.drivetrain, plan.turbine.limits
    if isinstance(drive, aero.operation.PwmGenerator) and (drive.brake_rpm or limits.max_rpm):
        found = aero.operation.runaway(
            replace(rotor, limits=limits),
            drive,
            ti=keywords["ti"],
            pitch=plan.turbine.pitch,
            **plan.turbine.flow,
        )
        summary["brake_rpm"] = found.brake_rpm
        summary["runaway_wind"] = found.wind_speed
        summary["stalled_runaway_wind"] = found.stalled_wind_speed
        warnings += found.warnings
    return {
        "columns": plan.columns(),
        "title": rotor.name,
        "summary": summary,
        "units": plan.units,
        "readable": turbine.readable_columns(plan),
        "warnings": warnings,
    }


def _round_speeds(year: "AnnualEnergy") -> list[float]:
    """Whole wind speeds over the range solved, or finer ones for a slow current."""
    low, high = year.schedule.wind_speed[[0, -1]] if year.schedule else (1, 25)
    step = next((step for step in (1.0, 0.5, 0.25) if high - low >= 8 * step), 0.1)
    speeds = [round(step * index, 9) for index in range(int(high / step + 1e-9) + 1)]
    return [speed for speed in speeds if speed >= low] or [low]


def _loss(loss: "ReynoldsLoss | None") -> dict[str, Any]:
    if loss is None:
        return {}
    energies = {
        "promised_kwh": loss.promised.energy_kwh,
        "delivered_kwh": loss.delivered.energy_kwh,
    }
    return {"low_reynolds": energies | {name: c[0] for name, c in loss.columns().items()}}
