"""`aero load-cases`: the loads that size a blade, a strut and a tower."""

from typing import Annotated, Any

import aero
from aero.cli import options, site_options
from aero.cli.energy import Site
from aero.cli.flow import Air, Flow, flow_keywords, flow_summary
from aero.cli.groups import panel, with_groups
from aero.cli.output import check_output, records, show
from aero.cli.study_options import Build

_case = panel("Load cases")
_SUMMARY = {
    "rpm": "rpm",
    "overspeed_rpm": "rpm",
    "centrifugal_force": "N",
    "overspeed_centrifugal_force": "N",
    "parked_blade_force": "N",
    "parked_azimuth": "deg",
    "parked_yaw": "deg",
}


@with_groups
def command(
    *,
    rotor: options.RotorName,
    wind: options.Wind,
    tsr: options.Tsr = None,
    rpm: options.Rpm = None,
    ti: options.Ti = 0.0,
    pitch: options.Pitch = 0.0,
    survival_wind: Annotated[float, _case("--survival-wind", "On the parked rotor, in m/s.")],
    mass: Annotated[
        float | None, _case("--mass", "Of the blade in kg/m, if not in its file.")
    ] = None,
    overspeed: Annotated[float, _case("--overspeed", "A factor on the rotor's speed.")] = 1.25,
    parked_pitch: Annotated[
        float | None, _case("--parked-pitch", "Degrees. Default: 90 if pitch-regulated.")
    ] = None,
    blade_slope: Annotated[float, _case("--blade-slope", "Of the blade's fatigue curve.")] = 10.0,
    steel_slope: Annotated[float, _case("--steel-slope", "The same for struts and tower.")] = 4.0,
    seeds: Annotated[int, _case("--seeds", "Runs in turbulent wind of intensity --ti.")] = 0,
    seconds: Annotated[float, _case("--seconds", "The length of each.")] = 600.0,
    friction: Annotated[
        float | None, _case("--friction", "In N m: also say whether the rotor starts.")
    ] = None,
    build: Build,
    site: Site,
    heights: site_options.Heights,
    air: Air,
    flow: Flow,
    reading: site_options.Reading,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Blade, strut and tower loads in operation, in overspeed and parked in a storm.

    A material adds stresses and the first natural frequency, and a site (--mean-wind) adds fatigue
    loads. --plot draws the frequencies against rpm. This is a first sizing, and no certification.
    """
    check_output(as_json, as_csv, plot)
    loaded = build.applied(heights.mounted(aero.load_rotor(rotor)))
    loaded = loaded if mass is None else aero.design.vary(loaded, mass=mass)
    climate, notes = site.for_rotor(loaded, heights, reading, flow)
    keywords = flow_keywords(loaded, air, flow)
    cases = aero.design.load_cases(
        loaded,
        wind,
        tsr,
        rpm=rpm,
        survival_wind=survival_wind,
        overspeed=overspeed,
        parked_pitch=parked_pitch,
        site=climate,
        blade_slope=blade_slope,
        steel_slope=steel_slope,
        seeds=seeds,
        seconds=seconds,
        ti=ti,
        pitch=pitch,
        **keywords,
    )
    if plot:
        aero.plot.save(aero.plot.frequencies(cases), plot)
    exciting = records(cases.frequencies(cases.rpm).columns())
    hertz = {f"{row['harmonic']}P": row["frequency"] for row in exciting}
    units = _SUMMARY | cases.sizing()
    summary: dict[str, Any] = {name: getattr(cases, name) for name in units} | {
        "frequencies": hertz
    }
    warnings = [*cases.warnings]
    if friction is not None:
        start = aero.design.starting_wind(loaded, friction, ti=ti, pitch=pitch, **keywords)
        summary |= {"starting_wind": float(start), "starting_wind_error": start.error}
        summary |= {"starting_probability": start.probability}
        summary |= {"starting_time": start.time, "timed_in_wind": start.wind_speed}
        units |= dict.fromkeys(("starting_wind", "starting_wind_error", "timed_in_wind"), "m/s")
        units["starting_time"] = "s"
        warnings += start.warnings
    show(
        cases.columns() if as_json or as_csv else _readable(cases.columns()),
        as_json=as_json,
        as_csv=as_csv,
        title=loaded.name,
        summary={**flow_summary(loaded, keywords), **summary},
        units=units | {"frequencies": "Hz"},
        notes=[*cases.notes, *notes],
        rotors=[loaded],
        warnings=warnings,
    )


def _readable(columns: dict[str, Any]) -> dict[str, Any]:
    """With stresses in MPa, and without the noise of rounding."""
    scale = [1e-6 if unit == "Pa" else 1.0 for unit in columns["unit"]]
    figures = {n: (c * scale).round(9) for n, c in columns.items() if c.dtype.kind == "f"}
    return columns | figures | {"unit": [unit.replace("Pa", "MPa") for unit in columns["unit"]]}
