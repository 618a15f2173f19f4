"""`aero validate`: predictions beside measurements and published results."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import aero
from aero.cli import options
from aero.cli.flow import Air, Flow, sets_fluid
from aero.cli.groups import with_groups
from aero.cli.output import check_format, print_table, say, show, warn
from aero.core.errors import InputError

if TYPE_CHECKING:
    from aero.validation.scoreboard import Scoreboard

_OWN = "Your own case"


def _own(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=_OWN, metavar=metavar)


@with_groups
def command(
    *,
    cases: Annotated[
        list[str] | None,
        typer.Argument(help="Topics, cases, their first words (rm2) or patterns with *."),
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The larger measured sets, or AERO_DATA.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write index.html there, with plots.")
    ] = None,
    as_list: Annotated[bool, typer.Option("--list", help="List the cases; run none.")] = False,
    rotor: Annotated[str | None, _own("--rotor", "A rotor file or a bundled name.")] = None,
    measured: Annotated[
        Path | None,
        _own(
            "--measured", "A table of tsr and cp, or a case that AeroDyn or CACTUS has run.", "PATH"
        ),
    ] = None,
    wind: Annotated[float | None, _own("--wind", "Wind speed in m/s, if not a column.")] = None,
    rpm: Annotated[float | None, _own("--rpm", "Rotor speed, if not a column.")] = None,
    ti: Annotated[float | None, _own("--ti", "Turbulence intensity as a fraction.")] = None,
    pitch: Annotated[float | None, _own("--pitch", "Blade pitch in degrees.")] = None,
    air: Air,
    flow: Flow,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Score the predictions against the bundled cases, or against your own measurements.

    With a model option, only the cases of that model's rotor kind run (dmst unless named).
    """
    from aero import validation
    from aero.validation.report import make_folder

    check_format(as_json, as_csv)
    if as_list:
        return _list(cases or [], as_json, as_csv)
    given = {"wind_speed": wind, "rpm": rpm, "ti": ti, "pitch": pitch}
    conditions: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    conditions |= flow.conditions()
    _check_own_case(rotor, measured, bool(conditions) or sets_fluid(air, flow), bool(cases))
    loaded, chosen = aero.load_rotor(rotor or "delft-h"), None
    if sets_fluid(air, flow):
        conditions["fluid"] = air.fluid(flow.water, flow.viscosity, loaded.fluid)
    if flow.model or flow.planar or flow.plain or flow.without or flow.calibration:
        chosen = flow.model_for(loaded)
    if report:
        make_folder(report)
    if measured:
        board = validation.compare(loaded, measured, model=chosen, **conditions)
    else:
        board = validation.validate(cases or (), data=data, model=chosen, show_progress=True)
    notes = [f"The model is {chosen!r}."] if chosen else []
    notes += [board.cases[0].note] if measured and board.cases[0].note else []
    if report:
        notes.append(f"Wrote {validation.write_report(board, report, note=' '.join(notes))}.")
    warnings = [f"{c.name}: {text}" for c in board.cases for text in c.warnings if measured]
    if as_json or as_csv:
        show(
            board.columns(),
            as_json=as_json,
            as_csv=as_csv,
            summary=board.counts | _by_role(board),
            notes=notes,
            warnings=warnings,
        )
    else:
        _print(board, notes, warnings)


def _by_role(board: "Scoreboard") -> dict[str, int]:
    return {
        f"{role}s_{status}": counts[status]
        for role, counts in board.counts_by_role.items()
        for status in ("met", "missed")
    }


def _check_own_case(rotor: str | None, measured: Path | None, flow: bool, cases: bool) -> None:
    if (rotor is None) != (measured is None):
        raise InputError("Your own case needs both --rotor and --measured.")
    if measured and cases:
        raise InputError("Name bundled cases or give --rotor and --measured, not both.")
    if flow and not measured:
        raise InputError(
            "Bundled cases set their own wind and fluid. Those options go with --rotor and "
            "--measured."
        )


def _list(patterns: list[str], as_json: bool, as_csv: bool) -> None:
    from aero.validation.case import topics
    from aero.validation.scoreboard import select

    chosen = select(patterns, with_slow=True)
    columns = {
        "topic": [topic for topic, _ in chosen],
        "case": [name for _, name in chosen],
        "title": [topics()[topic].cases[name].title for topic, name in chosen],
    }
    show(columns, as_json=as_json, as_csv=as_csv)


def _print(board: "Scoreboard", notes: list[str], warnings: list[str]) -> None:
    from aero.validation.case import ROLES
    from aero.validation.report import readable, reasons, tally

    for role in ROLES:
        if rows := [row for row in board.rows if row.role == role]:
            columns = readable(rows)
            del columns["role"]
            for name in ("reference", "prediction", "error"):
                width = max(map(len, [name, *columns[name]]))
                columns[name] = [cell.rjust(width) for cell in columns[name]]
            print(f"{role.capitalize()}s\n")
            print_table(columns)
            print()
    remarks = [f"Missed in {text}" for text in reasons(board.rows, "missed")]
    remarks += [f"Skipped {text}" for text in reasons(board.rows, "skipped")]
    for line in [*remarks, *(f"Note: {note}" for note in notes), tally(board)]:
        say(line)
    for warning in warnings:
        warn(warning)
