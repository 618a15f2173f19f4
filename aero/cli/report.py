"""`aero report`: one page that says all about a design, or compares two."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import aero
from aero.cli import options, site_options
from aero.cli import turbine_options as turbine
from aero.cli.energy import Site, Yield
from aero.cli.flow import Air, Flow
from aero.cli.groups import panel, refuse, with_groups
from aero.cli.output import say, warn
from aero.cli.study_options import Build
from aero.core.arrays import number, positive_number
from aero.core.errors import InputError
from aero.core.files import check_writable

if TYPE_CHECKING:
    from aero.design.assessment import Assessment
    from aero.design.comparison import Comparison

_main, _built = panel(None), panel("Structure")
_LONGEST_FILE = 6_000  # characters; a rotor with its polars in it is far longer


@with_groups
def command(
    *,
    context: typer.Context,
    rotor: Annotated[
        list[str],
        typer.Argument(metavar="ROTOR [RIVAL]", help="A bundled rotor or a file; two to compare."),
    ],
    output: Annotated[Path, _main("--output", "The page to write.", "FILE.html")] = Path(
        "report.html"
    ),
    wind: Annotated[
        float | None,
        _main("--wind", "Of the CP curve, in m/s. Default: 1.5 times the site's mean."),
    ] = None,
    ti: options.Ti = 0.0,
    build: Build,
    survival_wind: Annotated[
        float | None, _built("--survival-wind", "On the parked rotor, in m/s.")
    ] = None,
    friction: Annotated[
        float | None, _built("--friction", "Against starting, in N m. The energy counts it too.")
    ] = None,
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
) -> None:
    """Write one HTML page on a design, which needs no other file and prints well.

    It has the rotor, CP with its error, the schedule, energy with P50 and P90, loads, stresses,
    starting, and every assumption. A part that lacks an input says what to give.
    """
    from aero.design.assessment import Assessment, curve_wind
    from aero.operation.scheduling import checked_turbine
    from aero.plot.design_report import write_design_report

    if len(rotor) > 2 or len({*rotor}) < len(rotor):
        raise InputError("A report is of one rotor, or of two different ones.")
    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is a web page, so end {output} with .html.")
    check_writable(output)
    loaded = [heights.mounted(aero.load_rotor(source)) for source in rotor]
    strutted = [bool(getattr(each, "struts", ())) for each in loaded]
    loaded = [
        (build if own or not any(strutted) else replace(build, strut_wall=None)).applied(each)
        for each, own in zip(loaded, strutted, strict=True)
    ]
    climates = [site.for_rotor(each, heights, reading, flow) for each in loaded]
    if climates[0][0] is None:
        refuse("acts on annual energy. Give a site, such as --mean-wind 5.", terms)
    keywords: list[dict[str, Any]] = [
        turbine.schedule_keywords(each, aim, bounds, losses, generator, air, flow) | {"ti": ti}
        for each in loaded
    ]
    if wind is None:
        wind = curve_wind(climates[0][0], keywords[0]["fluid"].density)
    shared: dict[str, Any] = {
        "wind_speed": positive_number("--wind", wind),
        "terms": terms.keywords(),
        "friction": None if friction is None else number("--friction", friction, 0),
        "survival_wind": None
        if survival_wind is None
        else positive_number("--survival-wind", survival_wind),
    }
    names = [each.name for each in loaded]
    labels = names if len({*names}) == len(names) else rotor
    designs = [
        Assessment(each, label, own, site=climate, **shared)
        for each, label, own, (climate, _) in zip(loaded, labels, keywords, climates, strict=True)
    ]
    notes = [*dict.fromkeys(note for _, own in climates for note in own)]
    for design in designs:  # options that contradict each other are refused, and not left out
        checked_turbine(design.rotor, **{n: v for n, v in design.keywords.items() if n != "ti"})
    duel = _duel(designs, notes)
    files = {design.label: _rotor_file(design) for design in designs}
    write_design_report(output, designs, duel, _command_line(context), files, notes)
    say(f"Wrote {output}.")
    for reason in dict.fromkeys(text for each in designs for text in each.lacking.values()):
        say(f"A part is left out. {reason}")
    for design in designs:
        if design.warnings:
            more = f" The page has {len(design.warnings) - 1} more." * (len(design.warnings) > 1)
            named = len(designs) > 1 and not design.warnings[0].startswith(design.label)
            warn(f"{design.label}: " * named + design.warnings[0] + more)


def _duel(designs: list["Assessment"], notes: list[str]) -> "Comparison | None":
    from aero.design.comparison import compare_under

    if len(designs) < 2:
        return None
    a, b = designs
    if a.site and b.site and a.site.mean != b.site.mean:
        notes.append("The designs are not ranked, since their hubs stand in different winds.")
        return None
    try:
        if a.year and b.year:
            sides = [(each.rotor, each.keywords | each.counted_terms) for each in designs]
            return compare_under(sides[0], sides[1], None, a.site)
        return compare_under((a.rotor, a.flow), (b.rotor, b.flow), a.wind_speed, None)
    except InputError as error:
        notes.append(f"The designs are not ranked. {error}")
        return None


def _rotor_file(design: "Assessment") -> str:
    from aero.io.rotor_file import rotor_text

    text = rotor_text(design.rotor, Path())
    if len(text) <= _LONGEST_FILE:
        return text
    return text[:_LONGEST_FILE].rpartition("\n")[0] + "\n# The rest is left out: keep the file."


def _command_line(context: Any) -> str:
    """With every option that was set, in the order of the help."""
    words = ["aero", "report", *context.params["rotor"]]
    for option in context.command.params:
        value = context.params[option.name]
        if option.name == "rotor" or context.get_parameter_source(option.name).name == "DEFAULT":
            continue
        for each in value if isinstance(value, list | tuple) else [value]:
            words += [option.opts[0], *([] if each is True else [str(each)])]
    return shlex.join(map(str, words))
