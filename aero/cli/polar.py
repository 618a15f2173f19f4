"""`aero polar`: a section's lift, drag and moment."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import aero
from aero.cli import options
from aero.cli.output import check_output, show
from aero.core.errors import InputError

if TYPE_CHECKING:
    from aero.airfoil.polar import Polar
    from aero.section.pitching import Loop

_MOST_ROWS = 1_000_000
_USUAL_ANGLES = "-10:30:1"
_MOST_LOOPS = 100
_ROWS_A_LOOP = 24  # in the readable table
_USUAL_REYNOLDS = [1e5, 3e5, 1e6]


def _values(text: str) -> Any:
    return typer.Option(help=f"{text} One value, a list 4,6,8 or a range 0:20:2.", metavar="VALUES")


def _shape_option(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text, rich_help_panel="Polars generated from a shape")


def _pitching_option(flag: str, text: str, metavar: str) -> Any:
    panel = "Pitching: any of these gives a dynamic stall loop"
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel=panel)


def command(
    airfoil: Annotated[
        str, typer.Argument(help="A name such as naca0018, a coordinate file or a polar file.")
    ],
    re: Annotated[
        str | None, _values("Reynolds number (default: 1e5,3e5,1e6 or a file's).")
    ] = None,
    ti: Annotated[str, _values("Turbulence intensity that the section sees, a fraction.")] = "0",
    alpha: Annotated[str, _values("Angle of attack in degrees.")] = _USUAL_ANGLES,
    falling: Annotated[
        bool,
        typer.Option("--falling", help="The branch on the way back out of stall (hysteresis)."),
    ] = False,
    raw: Annotated[bool, _shape_option("--raw", "Add the uncorrected polar beside it.")] = False,
    roughness: Annotated[float, _shape_option("--roughness", "0 is clean, 1 soiled.")] = 0.0,
    generator: Annotated[str, _shape_option("--generator", "neuralfoil or xfoil.")] = "neuralfoil",
    transition: Annotated[
        str | None, _shape_option("--transition", "Force it at a chord fraction, or upper,lower.")
    ] = None,
    k: Annotated[
        str | None, _pitching_option("--k", "Reduced frequency ωc/(2U) (default: 0.05).", "VALUES")
    ] = None,
    mean: Annotated[
        float | None, _pitching_option("--mean", "Mean angle of the sine (default: 14).", "DEGREES")
    ] = None,
    amplitude: Annotated[
        float | None, _pitching_option("--amplitude", "Half its range (default: 10).", "DEGREES")
    ] = None,
    motion: Annotated[
        str | None,
        _pitching_option("--motion", "Or a cycle's angles, at equal steps in time.", "VALUES"),
    ] = None,
    dynamic_stall: Annotated[
        str | None,
        _pitching_option("--dynamic-stall", "leishman-beddoes (default) or gormont-berg.", "NAME"),
    ] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Lift, drag and moment of a section, at every combination of the values given."""
    from aero.core.arrays import fraction, positive

    check_output(as_json, as_csv, plot)
    angles = options.numbers("--alpha", alpha)
    levels = fraction("--ti", options.numbers("--ti", ti)).tolist()
    reynolds = [] if re is None else positive("--re", options.numbers("--re", re)).tolist()
    by_xfoil = generator.lower() == "xfoil"
    if by_xfoil and not reynolds:
        raise InputError("XFOIL needs the Reynolds number. Give one, as in --re 2e5.")
    settings: dict[str, Any] = {
        "roughness": roughness,
        "generator": generator,
        "transition": None if transition is None else options.numbers("--transition", transition),
        "re": reynolds if by_xfoil else None,
    }
    polar = aero.load_polar(airfoil, **settings)
    cycle: dict[str, Any] = {
        "mean": mean,
        "amplitude": amplitude,
        "motion": motion,
        "dynamic_stall": dynamic_stall,
    }
    cycle = {name: value for name, value in cycle.items() if value is not None}
    if cycle or k is not None:
        if raw or falling or alpha != _USUAL_ANGLES:
            raise InputError("--alpha, --falling and --raw are for static polars, not for a loop.")
        _show_loops(_loops(polar, reynolds, levels, k, cycle), plot, as_json, as_csv)
        return
    uncorrected = aero.load_polar(airfoil, corrected=False, **settings) if raw else None
    reynolds = reynolds or _default_reynolds(polar)
    given = {key: value for key, value in polar.origin.items() if key not in ("source", "re")}
    notes = polar.notes
    if falling:
        if polar.falling() is polar:
            notes += (f"{polar.name} has one branch, so --falling changes nothing.",)
        polar, uncorrected = polar.falling(), uncorrected and uncorrected.falling()
    columns = _columns(polar, uncorrected, angles, reynolds, levels)
    if plot:
        figure = aero.plot.polar(
            polar, re=reynolds or None, ti=levels, alpha=angles, raw=uncorrected
        )
        aero.plot.save(figure, plot)
    show(
        columns,
        as_json=as_json,
        as_csv=as_csv,
        summary={"airfoil": polar.name, "thickness": polar.thickness, **given},
        units={"alpha": "°"},
        notes=notes,
        warnings=_warnings(polar, angles, reynolds, levels),
    )


def _loops(
    polar: "Polar", re: list[float], ti: list[float], k: str | None, cycle: dict[str, Any]
) -> list["Loop"]:
    if not re and polar.re.size > 1:
        raise InputError("A loop needs the Reynolds number. Give one, as in --re 1e6.")
    if "motion" in cycle:
        if {"mean", "amplitude"} & cycle.keys():
            raise InputError("Give either --motion, or --mean and --amplitude.")
        cycle = cycle | {"motion": options.numbers("--motion", cycle["motion"])}
    frequencies = [0.05] if k is None else options.numbers("--k", k)
    if max(len(re), 1) * len(ti) * len(frequencies) > _MOST_LOOPS:
        raise InputError(f"That is more than {_MOST_LOOPS} loops. Give fewer values.")
    return [
        aero.pitching(polar, re=number, ti=level, k=frequency, **cycle)
        for number, level, frequency in product(re or polar.re.tolist(), ti, frequencies)
    ]


def _show_loops(loops: list["Loop"], plot: Path | None, as_json: bool, as_csv: bool) -> None:
    import numpy as np

    if plot:
        aero.plot.save(aero.plot.pitching(loops), plot)
    polar, size = loops[0].polar, loops[0].phase.size
    shown = slice(None, None, 1 if as_json or as_csv else size // _ROWS_A_LOOP)
    columns = {
        name: np.concatenate([np.broadcast_to(getattr(loop, name), size)[shown] for loop in loops])
        for name in ("re", "ti", "k", "phase", "alpha", "cl", "cd", "cm")
    }
    show(
        columns,
        as_json=as_json,
        as_csv=as_csv,
        summary={"airfoil": polar.name, "thickness": polar.thickness},
        units={"phase": "°", "alpha": "°"},
        notes=polar.notes,
        warnings=dict.fromkeys(note for loop in loops for note in loop.notes),
    )


def _default_reynolds(polar: "Polar") -> list[float]:
    """A file's own; none for a lone curve, which serves at any."""
    if polar.re.size == 1:
        return []
    return _USUAL_REYNOLDS if polar.generated else polar.re.tolist()


def _columns(
    polar: "Polar", raw: "Polar | None", angles: list[float], re: list[float], ti: list[float]
) -> dict[str, Any]:
    import numpy as np

    if len(angles) * max(len(re), 1) * len(ti) > _MOST_ROWS:
        raise InputError(f"That is more than {_MOST_ROWS:,} rows. Give fewer values.")
    number, level, angle = (
        a.ravel() for a in np.meshgrid(re or polar.re, ti, angles, indexing="ij")
    )
    columns = {**({"re": number} if re else {}), "ti": level, "alpha": angle}
    for suffix, table in (("", polar), ("_raw", raw)):
        if table is not None:
            cl, cd = table.coefficients(angle, number, level)
            cm = table.moment(angle, number, level)
            columns |= {f"cl{suffix}": cl, f"cd{suffix}": cd, f"cm{suffix}": cm}
    return columns


def _warnings(
    polar: "Polar", angles: list[float], re: list[float], ti: list[float]
) -> Iterator[str]:
    low, high = polar.re_range
    if any(not low <= number <= high for number in re):
        yield f"{polar.name} covers Re {low:,.0f} to {high:,.0f}. The nearest curve stands in."
    if re and polar.re.size == 1:
        own = f", for Re {polar.stated_re:,.0f}" if polar.stated_re else ""
        yield f"{polar.name} holds one curve{own}, so --re changes nothing."
    if max(ti) > polar.ti[-1]:
        yield f"{polar.name} covers turbulence up to {polar.ti[-1]:g}. More changes nothing."
    low, high = polar.alpha_range
    if any(not low <= (angle + 180) % 360 - 180 <= high for angle in angles):
        yield f"Outside {low:g}° to {high:g}° the values are an extension, not the file's."
