"""`aero convert`: a polar or a rotor from any known format to another."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aero.cli import options
from aero.cli.output import check_format, say, show
from aero.core.errors import InputError, did_you_mean
from aero.core.files import check_writable

if TYPE_CHECKING:
    from aero.export.files import Export
    from aero.export.omissions import Operation
    from aero.rotor.kinds import Rotor

_POLAR_OPTIONS = ("--ti", "--re", "--thickness")
_FLOW_OPTIONS = ("--ti", "--wind", "--tsr", "--pitch", "--water", "--density", "--viscosity")
_CASE_OPTIONS = (*_FLOW_OPTIONS, "--rpm", "--force")
_OPTIONS = {  # that bear on each format
    "yaml": (),
    "stl": (),
    "aerodyn": (*_POLAR_OPTIONS, "--wind"),
    "qblade": (*_POLAR_OPTIONS, "--wind", "--force"),
    "cactus": (*_POLAR_OPTIONS, *_CASE_OPTIONS),
    "windio": ("--ti", "--wind"),
    "csv": ("--ti", "--re"),
    "rosco": _FLOW_OPTIONS,
    "openfast": _CASE_OPTIONS,
}
_CASES = ("openfast", "cactus")  # the formats that are folders, for a rotor
_ROTORS_ONLY = ("yaml", "stl", "rosco", "openfast", "windio")
_BY_SUFFIX = {".yaml": "yaml", ".yml": "yaml", ".csv": "csv", ".stl": "stl"}
_BY_SUFFIX |= dict.fromkeys((".plr", ".bld"), "qblade")
_ROSCO_TSR, _ROSCO_PITCH = "2:14.5:0.5", "-5:30:1"  # the ROSCO toolbox's own grid
_LACKS, _POLARS, _RUN = "What a blade file lacks", "Polars", "A case to run, or ROSCO tables"


def _flag(name: str, text: str, panel: str | None = None) -> Any:
    return typer.Option(name, help=text, rich_help_panel=panel, show_default=False)


def command(
    source: Annotated[str, typer.Argument(help="An airfoil or a rotor: a name, file or folder.")],
    output: Annotated[Path, typer.Argument(help="The file to write, or a case's folder.")],
    to: Annotated[
        str | None,
        _flag("--to", f"One of {', '.join(_OPTIONS)}, if no suffix says it."),
    ] = None,
    blades: Annotated[int | None, _flag("--blades", "How many.", _LACKS)] = None,
    hub_radius: Annotated[float | None, _flag("--hub-radius", "In m.", _LACKS)] = None,
    tip_radius: Annotated[float | None, _flag("--tip-radius", "In m.", _LACKS)] = None,
    cone: Annotated[float | None, _flag("--cone", "Degrees, positive upwind.", _LACKS)] = None,
    tilt: Annotated[float | None, _flag("--tilt", "Degrees.", _LACKS)] = None,
    hub_height: Annotated[float | None, _flag("--hub-height", "In m.", _LACKS)] = None,
    airfoil: Annotated[
        list[str] | None,
        _flag("--airfoil", "A name, file or folder. Repeat it in order, or as NAME=FILE.", _LACKS),
    ] = None,
    re: Annotated[str | None, _flag("--re", "Reynolds numbers, as 2e5,5e5.", _POLARS)] = None,
    ti: Annotated[
        float | None,
        _flag("--ti", "Turbulence as a fraction: the wind's, or a lone airfoil's own.", _POLARS),
    ] = None,
    thickness: Annotated[float | None, _flag("--thickness", "Over chord.", _POLARS)] = None,
    wind: Annotated[float | None, _flag("--wind", "Wind speed in m/s.", _RUN)] = None,
    tsr: Annotated[
        str | None, _flag("--tsr", f"One or several. For ROSCO {_ROSCO_TSR}.", _RUN)
    ] = None,
    rpm: Annotated[str | None, _flag("--rpm", "For a case, in place of --tsr.", _RUN)] = None,
    pitch: Annotated[
        str | None, _flag("--pitch", f"Degrees. For ROSCO {_ROSCO_PITCH}.", _RUN)
    ] = None,
    force: Annotated[
        bool, _flag("--force", "Write into a folder that is not empty.", _RUN)
    ] = False,
    water: options.Water = False,
    density: options.Density = None,
    viscosity: options.Viscosity = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Write a polar or a rotor for OpenFAST, QBlade, CACTUS, windIO or ROSCO.

    CSV, YAML and STL are written too.
    """
    from aero.export.files import Export, check_case_folder
    from aero.export.omissions import Operation
    from aero.export.tables import export_blade, export_polar, export_surface
    from aero.io.polar_loader import load_polar
    from aero.io.rotor_file import is_rotor, load_rotor, rotor_text

    check_format(as_json, as_csv)
    form = _format(to, output)
    chosen = {"--ti": ti, "--re": re, "--thickness": thickness, "--wind": wind, "--tsr": tsr}
    chosen |= {"--pitch": pitch, "--water": water or None, "--density": density}
    chosen |= {"--viscosity": viscosity, "--rpm": rpm, "--force": force or None}
    _refuse_unused(chosen, _OPTIONS[form], f"the format {form}")
    of_rotor = form in _ROTORS_ONLY or output.suffix.lower() == ".bld" or is_rotor(source)
    if of_rotor and form in _CASES:
        check_case_folder(output, force)
    else:
        check_writable(output)
    reynolds = None if re is None else options.numbers("--re", re)
    lacking: dict[str, Any] = {"blades": blades, "hub_radius": hub_radius, "tip_radius": tip_radius}
    lacking |= {"cone": cone, "tilt": tilt, "hub_height": hub_height}
    if of_rotor:
        if form == "csv" or output.suffix.lower() == ".plr":
            raise InputError(f"{source} is a rotor, and {output} holds a polar. Give an airfoil.")
        allowed = ("--re",) * (form == "aerodyn")
        _refuse_unused({"--thickness": thickness, "--re": re}, allowed, f"a rotor for {form}")
        rotor = load_rotor(source, **lacking, airfoils=_airfoils(airfoil))
        if form == "yaml":
            export = Export({output: rotor_text(rotor, output.parent)})
        elif form == "stl":
            export = export_surface(rotor, output)
        elif form == "aerodyn":
            export = export_blade(rotor, output, ti=ti, reynolds=reynolds, wind_speed=wind)
        elif form in ("qblade", "windio"):
            export = _writer(form)(Operation.usual(rotor, wind, ti or 0.0), output)
        else:
            flow = {"ti": ti or 0.0, "fluid": options.fluid(water, density, viscosity, rotor.fluid)}
            if form == "rosco":
                export = _rosco(rotor, output, wind, tsr or _ROSCO_TSR, pitch or _ROSCO_PITCH, flow)
            else:
                export = _writer(form)(_operation(rotor, wind, tsr, rpm, pitch, flow), output)
        export.notes.extend(f"Assumed: {text}" for text in rotor.assumed if form != "rosco")
    else:
        flags = {f"--{key.replace('_', '-')}": value for key, value in lacking.items()}
        _refuse_unused(flags | {"--airfoil": airfoil or None} | chosen, _POLAR_OPTIONS, "a polar")
        export = export_polar(
            load_polar(source), output, form, ti=ti, reynolds=reynolds, thickness=thickness
        )
    _refuse_to_replace([source, *(word.split("=")[-1] for word in airfoil or ())], export)
    export.write(force)
    _report(export, form, as_json, as_csv)


def _writer(form: str) -> Callable[["Operation", Path], "Export"]:
    return getattr(import_module(f"aero.export.{form}"), f"export_{form}")


def _operation(
    rotor: "Rotor",
    wind: float | None,
    tsr: str | None,
    rpm: str | None,
    pitch: str | None,
    flow: dict[str, Any],
) -> "Operation":
    from aero.export.omissions import Operation

    if wind is None or (tsr is None) == (rpm is None):
        raise InputError("A case needs --wind and either --tsr or --rpm, as in --wind 8 --tsr 4.")
    pitches = options.numbers("--pitch", pitch or "0")
    if len(pitches) > 1:
        raise InputError("A case holds one --pitch. Write a folder for each.")
    speeds = {
        k: options.numbers(f"--{k}", v) for k, v in (("tsr", tsr), ("rpm", rpm)) if v is not None
    }
    return Operation.of(rotor, wind, **speeds, pitch=pitches[0], **flow)


def _report(export: "Export", form: str, as_json: bool, as_csv: bool) -> None:
    """What the other program will not see comes first. A table names a subfolder only once."""
    lost = [f"Does not travel: {omission}." for omission in export.omissions]
    files = [str(path) for path in export.files]
    summary: dict[str, Any] = {"written_as": form}
    if as_json:
        summary["left_out"] = [
            {k: None if v != v else v for k, v in each._asdict().items()}
            for each in export.omissions
        ]
    elif not as_csv:
        if lost:
            say("What does not travel:")
            for omission in export.omissions:
                say(f"- {omission}")
            print()
        if export.folder:
            top = min((path.parent for path in export.files), key=lambda path: len(path.parts))
            inside = (path.relative_to(top).parts[0] for path in export.files)
            files = [str(top / name) for name in dict.fromkeys(inside)]
        lost = []
    show(
        {"file": files},
        key="files",
        as_json=as_json,
        as_csv=as_csv,
        summary=summary,
        notes=[*lost, *export.notes],
        warnings=export.warnings,
    )


def _format(to: str | None, output: Path) -> str:
    form = to.lower().removesuffix("15") if to else _BY_SUFFIX.get(output.suffix.lower(), "")
    if form not in _OPTIONS:
        problem = f"There is no format {to!r:.30}." if to else f"{output} does not say its format."
        hint = did_you_mean(form, _OPTIONS)
        raise InputError(f"{problem}{hint} Give --to with one of {', '.join(_OPTIONS)}.")
    return form


def _refuse_unused(chosen: dict[str, Any], allowed: tuple[str, ...], subject: str) -> None:
    for flag, value in chosen.items():
        if value is not None and flag not in allowed:
            raise InputError(f"{flag} has no bearing on {subject}. Leave it out.")


def _refuse_to_replace(sources: list[str], export: "Export") -> None:
    from aero.io.text import same_file

    for path in export.files:
        if any(same_file(path, source) for source in sources):
            raise InputError(f"{path} is also an input. Write to another file.")


def _airfoils(words: list[str] | None) -> Any:
    from aero.io.text import exists

    if not words:
        return None
    named = ["=" in word and not exists(word) for word in words]
    if all(named):
        return dict(word.split("=", 1) for word in words)
    if any(named):
        raise InputError("Give every --airfoil as NAME=FILE, or none.")
    return words if len(words) > 1 else words[0]


def _rosco(
    rotor: "Rotor", path: Path, wind: float | None, tsr: str, pitch: str, flow: dict[str, Any]
) -> "Export":
    import numpy as np

    from aero.core.arrays import increasing
    from aero.export.files import Export
    from aero.export.tables import rosco_text
    from aero.result.performance import performance

    if wind is None:
        raise InputError("ROSCO tables hold at one wind speed. Give --wind, usually the rated one.")
    tsrs = increasing("--tsr", options.numbers("--tsr", tsr))
    pitches = increasing("--pitch", options.numbers("--pitch", pitch))
    result = performance(rotor, wind, tsrs[:, None], pitch=pitches, **flow)
    if not result.converged.all():
        row, column = np.argwhere(~result.converged)[0]
        raise InputError(
            f"No solution at tsr {tsrs[row]:g} and pitch {pitches[column]:g}°, and a ROSCO table "
            "can have no gap. Narrow --tsr or --pitch."
        )
    tables = result.cp, result.ct, result.cq
    text = rosco_text(rotor.name, wind, tsrs.tolist(), pitches.tolist(), tables)
    return Export({path: text}, list(result.notes), warnings=list(result.warnings))
