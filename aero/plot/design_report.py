"""The page of `aero report`: one design, or two side by side."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from aero import __version__, plot
from aero.design.assessment import Assessment
from aero.design.comparison import Comparison
from aero.design.structure import peak
from aero.plot.report import (
    Html,
    bullets,
    callout,
    heading,
    image,
    listing,
    paragraph,
    table,
    tiles,
    write_report,
)

Designs = Sequence[Assessment]
Figures = Mapping[str, str]

_FIRST_WARNINGS = 4
_KINDS = {"vawt": "vertical", "hawt": "horizontal"}
_SCHEDULE = {
    "wind_speed": "Wind [m/s]",
    "state": "State",
    "rpm": "Speed [rpm]",
    "tsr": "λ",
    "pitch": "Pitch [deg]",
    "cp": "CP",
    "power": "Shaft power [W]",
    "electric_power": "Electric [W]",
    "thrust": "Thrust [N]",
    "cavitation_margin": "Cavitation margin",
    "in_range": "In validated range",
}
_SIZING = {
    "mass": "Mass of blades and struts",
    "inertia": "Inertia",
    "added_inertia": "Added inertia of the water",
    "buoyancy": "Buoyancy",
    "safety_factor": "Strength over the largest stress",
    "natural_frequency": "First natural frequency",
}
_READING = (
    "These figures are predictions. A ± is one standard deviation: about two real rotors in three "
    "lie within it, and 19 in 20 within twice that."
)


def write_design_report(
    path: Path,
    designs: Designs,
    duel: Comparison | None,
    command: str,
    rotor_files: Mapping[str, str],
    notes: Sequence[str] = (),
) -> None:
    """`command` and `rotor_files`, by their designs' labels, are what reproduces the page."""
    parts = [
        *_summary(designs, duel),
        *_rotors(designs),
        *_power_coefficient(designs),
        *_comparison(designs, duel),
        *_schedule(designs),
        *_energy(designs),
        *_loads(designs),
        *_starting(designs),
        heading("All warnings and assumptions"),
        bullets(_labelled(designs, lambda design: design.warnings)),
        bullets([*_labelled(designs, lambda design: design.notes), *notes]),
        heading("To reproduce this page"),
        paragraph(f"It was written by rotor-aero {__version__}, with this command:"),
        listing(command),
    ]
    for label, text in rotor_files.items():
        parts += [paragraph(f"The rotor {label}, as it was read:"), listing(text)]
    write_report(path, " against ".join(design.label for design in designs), parts)


def _figure(value: Any, unit: str = "", error: Any = math.nan) -> str:
    """To three digits, or to the second digit of its error."""
    value, error = float(value), float(error)
    if not math.isfinite(value):
        return "no result"
    size = error if error > 0 else abs(value) / 10 or 1
    decimals = 1 - math.floor(math.log10(size)) if math.isfinite(size) else 0
    texts = [f"{round(x, decimals):z,.{max(decimals, 0)}f}" for x in (value, error) if x == x]
    return f"{' ± '.join(texts)} {unit}".strip()


def _side_by_side(designs: Designs, figures: Callable[[Assessment], Figures]) -> Html:
    """A row for each figure that any design has."""
    each = {design.label: figures(design) for design in designs}
    names = [*dict.fromkeys(name for own in each.values() for name in own)]
    columns = {label: [own.get(name, "-") for name in names] for label, own in each.items()}
    if len(designs) == 1:
        columns = {"Value": columns[designs[0].label]}
    return table({"Quantity": names, **columns}) if names else Html("")


def _labelled(designs: Designs, texts: Callable[[Assessment], Sequence[str]]) -> list[str]:
    """What all designs share stands once, and the rest after its design's label."""
    each = [texts(design) for design in designs]
    longest = range(max(map(len, each)))

    def worded(label: str, text: str) -> str:
        plain = text.startswith(label) or all(text in own for own in each)
        return text if plain else f"{label}: {text}"

    found = [
        worded(design.label, own[rank])
        for rank in longest
        for design, own in zip(designs, each, strict=True)
        if rank < len(own)
    ]
    return [*dict.fromkeys(found)]


def _parts(designs: Designs, name: str) -> dict[str, Any]:
    return {d.label: part for d in designs if (part := getattr(d, name)) is not None}


def _one_or_all(parts: dict[str, Any], designs: Designs) -> Any:
    return parts if len(designs) > 1 else next(iter(parts.values()))


def _lacking(designs: Designs, name: str) -> Iterator[Html]:
    _parts(designs, name)
    if reasons := _labelled(designs, lambda d: [d.lacking[name]] if name in d.lacking else []):
        yield callout("Not in this report", reasons, "lacking")


def _summary(designs: Designs, duel: Comparison | None) -> Iterator[Html]:
    if len(designs) == 1:
        yield tiles(_headlines(designs[0]))
    else:
        yield _side_by_side(designs, _headlines)
    if duel:
        a, b = (design.label for design in designs)
        yield callout(f"Which is better? (a is {a}, b is {b})", [duel.verdict], "verdict")
    if warnings := _labelled(designs, lambda design: design.warnings):
        rest = len(warnings) - _FIRST_WARNINGS
        more = [f"See {rest} more at the end, with the assumptions."] * (rest > 0)
        yield callout("Read this first", [*warnings[:_FIRST_WARNINGS], *more], "warning")
    yield paragraph(_READING)


def _headlines(design: Assessment) -> Figures:
    best, year, start, cases = design.peak, design.year, design.start, design.cases
    found = {
        f"Peak CP in {design.wind_speed:g} m/s": _figure(best.cp, "", best.cp_error),
        "At tip-speed ratio": _figure(best.tsr, "", best.error("tsr")),
    }
    if year:
        found["Energy a year, P50"] = _figure(year.energy_kwh, "kWh")
        found["Energy a year, P90"] = _figure(year.exceeded(0.9), "kWh")
    if start is not None:
        found["Starts in" if design.friction else "Without friction, starts in"] = _starts_in(start)
    if cases and math.isfinite(cases.safety_factor):
        found["Strength over stress"] = _figure(cases.safety_factor)
    return found


def _rotors(designs: Designs) -> Iterator[Html]:
    yield heading("The rotor" + "s" * (len(designs) > 1))
    yield from map(paragraph, _labelled(designs, lambda d: [*filter(None, [d.rotor.description])]))
    yield image(
        plot.rotor(_one_or_all(_parts(designs, "rotor"), designs)),
        "The shape, with the directions of wind and rotation.",
    )
    yield _side_by_side(designs, _dimensions)


def _dimensions(design: Assessment) -> Figures:
    rotor: Any = design.rotor
    blade, limits, fluid = rotor.blade, design.keywords["limits"], design.keywords["fluid"]

    def span(values: Any, unit: str = "") -> str:
        ends = dict.fromkeys(
            f"{float(f'{end:.4g}'):,.12g}" for end in (np.min(values), np.max(values))
        )
        return f"{' to '.join(ends)} {unit}".strip()

    def built(part: Any) -> str:
        wall = "solid" if part.wall is None else "wall " + span(1e3 * part.wall, "mm")
        return f"{part.material.name}, {wall}"

    optional = {
        "Height": (getattr(rotor, "height", None), "m"),
        "Hub height": (rotor.hub_height, "m"),
        "Depth": (design.keywords["depth"], "m"),
        "Rated power": (limits.rated_power and limits.rated_power / 1e3, "kW"),
        "Highest speed": (limits.max_rpm, "rpm"),
        "Cut-in": (limits.cut_in, "m/s"),
        "Cut-out": (limits.cut_out, "m/s"),
    }
    found = {
        "Axis and blades": f"{_KINDS[rotor.kind]}, {rotor.blades}",
        "Diameter": span(2 * rotor.radius, "m"),
        "Swept area": span(rotor.area, "m²"),
        "Chord": span(blade.chord, "m"),
        "Solidity": f"{rotor.solidity:.3g}",
        "Airfoils": _few([*dict.fromkeys(polar.name for polar in blade.airfoil)]),
    }
    if rotor.kind == "vawt":
        found["Pitch"] = span(blade.pitch, "deg")
        found["Mount point"] = span(blade.mount, "of the chord")
        found["Struts to a blade"] = str(len(rotor.struts))
    if blade.material:
        found["Blade material"] = built(blade)
    if struts := [built(each) for each in getattr(rotor, "struts", ()) if each.material]:
        found["Strut material"] = "; ".join(dict.fromkeys(struts))
    found |= {name: span(value, unit) for name, (value, unit) in optional.items() if value}
    found["Fluid density"] = span(fluid.density, "kg/m³")
    return found | {"Turbulence intensity": span(100 * design.keywords["ti"], "%")}


def _few(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 4 else f"{len(names)}, {names[0]} to {names[-1]}"


def _power_coefficient(designs: Designs) -> Iterator[Html]:
    yield heading("Power coefficient")
    yield image(
        plot.curve(_one_or_all(_parts(designs, "curve"), designs)),
        "CP is the shaft's power over that of the flow through the swept area, and CT its thrust. "
        "The band is one standard deviation. Rings mark points outside the validated range.",
    )


def _comparison(designs: Designs, duel: Comparison | None) -> Iterator[Html]:
    if duel:
        yield heading("The difference")
        yield image(
            plot.comparison(duel, labels=[design.label for design in designs]),
            "Like designs share most of the model's error, so their difference is known better "
            "than either one.",
        )


def _schedule(designs: Designs) -> Iterator[Html]:
    yield heading("Schedule and power curve")
    plans = _parts(designs, "plan")
    yield image(plot.schedule(_one_or_all(plans, designs)), "How the turbine runs in each wind.")
    lossless = all(
        np.array_equal(p.power, p.electric_power, equal_nan=True) for p in plans.values()
    )
    if lossless:
        text = "The losses of the drivetrain. Give --efficiency or --loss."
        yield callout("Not in these figures", [text], "lacking")
    for label, plan in plans.items():
        columns = {name: getattr(plan, name) for name in _SCHEDULE}
        columns["wind_speed"] = plan.wind_speed.round(2)
        if plan.cavitation_margin is None:
            del columns["cavitation_margin"]
        if not np.nan_to_num(plan.pitch).any():
            del columns["pitch"]
        if lossless:
            del columns["electric_power"]
        yield heading(label, 3) if len(designs) > 1 else Html("")
        yield table({_SCHEDULE[name]: column for name, column in columns.items()})


def _energy(designs: Designs) -> Iterator[Html]:
    yield heading("Energy")
    yield from _lacking(designs, "year")
    if not (years := _parts(designs, "year")):
        return
    site, terms = designs[0].site, designs[0].terms
    assert site is not None
    yield paragraph(
        f"The site's mean speed is {site.mean:.3g} m/s at the hub. The P50 is the expected yield, "
        "and the P90 that which is exceeded with a chance of 90 %."
    )
    yield _side_by_side(designs, _yield)
    left_out = {
        "wind_error": "The P90 leaves out the error of the site's mean wind. Give --wind-error.",
        "losses": "No losses to downtime, wakes or cables are counted. Give --losses.",
    }
    unstated = [text for name, text in left_out.items() if name not in terms]
    if unstated := [*_labelled(designs, _uncounted_start), *unstated]:
        yield callout("Not in these figures", unstated, "lacking")
    if solved := {label: year for label, year in years.items() if year.curve}:
        yield image(plot.energy(_one_or_all(solved, designs), site), "Where the energy comes from.")


def _uncounted_start(design: Assessment) -> list[str]:
    if design.start is None or design.counted_terms.keys() & {"starting_wind", "start_energy_kwh"}:
        return []
    if design.start.needs_motor:
        return ["A motor is taken to start it at no cost. Give --start-energy and --starts."]
    return ["Winds too light to start the rotor are counted too. Give --friction."]


def _yield(design: Assessment) -> Figures:
    if not (year := design.year):
        return {}
    least = max(1e-3 * abs(year.energy_kwh), 1e-9)
    error = year.energy_error_kwh if year.energy_error_kwh > least else math.nan
    found = {"P50": _figure(year.energy_kwh, "kWh", error)}
    found |= {f"P{p}": _figure(year.exceeded(p / 100), "kWh") for p in (75, 90)}
    if math.isfinite(year.capacity_factor):
        found["Capacity factor"] = _figure(100 * year.capacity_factor, "%")
    parts = {
        "Error from the aerodynamic model": year.model_error_kwh,
        "Error from the mean wind": year.wind_error_kwh,
        "Other errors": year.other_error_kwh,
        "Deducted for losses": year.losses_kwh,
        "Deducted for standby": year.standby_kwh,
        "Deducted for motoring": year.motoring_kwh,
    }
    found |= {name: _figure(value, "kWh") for name, value in parts.items() if value >= least}
    if wind := design.counted_terms.get("starting_wind"):
        found["No energy is counted below"] = _figure(wind, "m/s")
    if (whole := design.energy_once_started) is not None:
        found["P50 if it were always started"] = _figure(whole, "kWh")
    return found


def _loads(designs: Designs) -> Iterator[Html]:
    yield heading("Loads and stresses")
    yield from _lacking(designs, "loads")
    if not (loaded := _parts(designs, "loads")):
        return
    yield paragraph(
        "Loads are for the schedule's point of most stress, or without a material that of most "
        "thrust, in steady wind. They serve a first sizing: no gust and no safety factor is in "
        "them, and they are no certification."
    )
    if unbounded := _labelled(designs, _unbounded):
        yield callout("Not in these figures", unbounded, "lacking")
    yield _side_by_side(designs, _load_figures)
    for label, each in loaded.items():
        yield image(plot.loads(each), f"The flow at a blade of {label}, and its loads.")
    yield from _lacking(designs, "cases")
    for design in designs:
        if cases := design.cases:
            yield heading("Load cases" + f" of {design.label}" * (len(designs) > 1), 3)
            yield from _load_cases(design, cases)


def _unbounded(design: Assessment) -> list[str]:
    if design.keywords["limits"].cut_out or not design.hardest_points:
        return []
    top = max(point["wind_speed"] for point in design.hardest_points)
    return [f"The turbine is taken to run up to {top:.3g} m/s. Give its --cut-out."]


def _load_figures(design: Assessment) -> Figures:
    if not design.loads:
        return {}
    point = design.loads.performance
    found = {
        "Wind and rotor speed": f"{point.wind_speed:.3g} m/s, {point.rpm:.4g} rpm",
        "Mean thrust": _figure(point.thrust, "N", point.error("thrust")),
        "Mean torque": _figure(point.torque, "N m", point.error("torque")),
    }
    if cases := design.cases:
        units = cases.sizing()
        found |= {_SIZING[name]: _figure(getattr(cases, name), units[name]) for name in units}
    return found


def _load_cases(design: Assessment, cases: Any) -> Iterator[Html]:
    names = {
        "operation_peak": "in operation",
        "operation_range": "its range",
        "overspeed_peak": f"at {cases.overspeed_rpm:.4g} rpm",
    }
    if design.survival_wind:
        names["parked_peak"] = f"parked in {design.survival_wind:g} m/s"
    scale = np.where(cases.unit == "Pa", 1e-6, 1.0)
    columns: dict[str, Any] = {
        "load": [name.replace("_", " ") for name in cases.load],
        "unit": [unit.replace("Pa", "MPa") for unit in cases.unit],
    }
    columns |= {words: (getattr(cases, name) * scale).round(6) for name, words in names.items()}
    if len(design.all_cases) > 1:
        peaks = np.transpose([each.operation_peak for each in design.all_cases])
        columns["largest in any wind"] = np.round(scale * [*map(peak, peaks)], 6)
    yield table(columns)
    if not design.survival_wind:
        missing = "The parked rotor in a storm, which often sizes it. Give --survival-wind."
        yield callout("Not in this report", [missing], "lacking")
    yield image(plot.frequencies(cases), "Where lines cross, a part resonates.")


def _starts_in(wind: float) -> str:
    return f"{wind:.2g} m/s" if math.isfinite(wind) else "no wind: needs a motor"


def _starting(designs: Designs) -> Iterator[Html]:
    def figures(design: Assessment) -> Figures:
        if (start := design.start) is None:
            return {}
        optional = {
            f"Time to λ {start.tsr:.2g} in {start.wind_speed:.3g} m/s": (start.time, "s"),
            "It stops gaining speed at λ": (start.hang_tsr or math.nan, ""),
            "A motor must take it to λ": (start.motor_tsr, ""),
        }
        optional["Once nudged, it runs up in"] = (
            start.run_up_wind if start.run_up_wind < 0.99 * start else math.nan,
            "m/s",
        )
        found = {"Starts from rest in": _starts_in(start)}
        if design.friction is not None:
            low, high = start.interval
            found["Plausible models in which it starts at all"] = f"{100 * start.probability:.0f} %"
            if math.isfinite(low):
                upper = f"to {high:.2g} m/s" if math.isfinite(high) else "m/s to never"
                found["Their starting winds, from 16 to 84 %"] = f"{low:.2g} {upper}"
        return found | {n: _figure(*pair) for n, pair in optional.items() if math.isfinite(pair[0])}

    yield heading("Starting")
    yield from _lacking(designs, "start")
    yield _side_by_side(designs, figures)
    if (friction := designs[0].friction) is None:
        text = (
            "The friction of bearings and generator, so a real rotor starts later. Give --friction."
        )
        yield callout("Not in these figures", [text], "lacking")
    else:
        yield paragraph(
            f"That is from its worst position, against a friction of {friction:g} N m. The torque "
            "of stalled blades is small and unsure, and the P90 leaves that doubt out."
        )
