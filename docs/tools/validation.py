"""Write the manual's validation pages, their plot and the README's figures, from the scoreboard.

python -m docs.tools.validation            # also lists the errors that have grown
python -m docs.tools.validation --record   # and accepts today's errors
python -m docs.tools.validation --slow     # first reruns the slow cases whose models have changed
"""

import argparse
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

import aero
from aero.core.files import atomic_path, write_text
from aero.validation.case import ROLES, Comparison, topics
from aero.validation.curve import TSR_LABEL
from aero.validation.horizontal import horizontal_curves
from aero.validation.report import misses, readable, reasons, tally
from aero.validation.rigs import MeasuredCurve, measured_curves
from aero.validation.scoreboard import Row, Scoreboard, validate
from aero.validation.vertical import by_rig, compared, rig_score
from validation import record

DOCS = Path(__file__).parents[1]
PLOT = "validation.png"
_PLOT_DPI = 80
_PLOT_COLUMNS = 4
_NO_CHANGE = 5e-4  # in an RMS error of CP

_INTRODUCTION = """\
This page compares the default models with measurements, using one set of constants for all rotors.
CP is the power coefficient, λ the tip-speed ratio, Re the Reynolds number and RMS the root mean
square. An error is the prediction less the measurement. The [scoreboard](reference/scoreboard.md)
has every figure and the conditions of each case. `aero validate` prints the same figures, and
[compares your own rotor](how-to/validate.md) in the same way."""

_ROLES = """\
Only *predictions* tell you what to expect for a new rotor: no constant was fitted to them. In a
*calibration* some constant was fitted to the case, or the form of a law chosen for it, so agreement
is partly built in. A *verification* checks the code against an exact result or another program.
Only cases with the default settings are counted."""

_RIGS = """\
Each row is one test rig, with all its measured curves. Solidity is blades × chord over diameter,
and Re is that of the blade's speed and chord at the measured peak. Some sources leave the mount
point, the turbulence or the tunnel's blockage open. Such a rotor is scored at the middle of their
ranges, and the brackets give its least and its largest error over the middle and the ends.
No constant is fitted to these rotors, but two terms were
[added after their scores had been seen](theory/vertical-axis.md#the-fit)."""

_CAPTION = """\
Points are measured and lines predicted, with a band of one
[standard deviation](theory/error-bars.md). Each rig shows its curves with the highest and the
lowest measured peak. A star marks a rig whose conditions are partly unknown."""

_CONTRIBUTIONS = """\
Each row predicts the measured curves of CP that have a target again, with one correction switched
off. The last column names the case whose RMS error changes most."""

_SLOW = """\
The [lifting line](theory/lifting-line.md) takes seconds for a point, so its cases run only on
request (`aero validate slow`) and are not counted above. These figures are the last recorded."""

_SOURCES = """\
Figures quoted from papers are built in. The larger sets are not ours to ship: save them as CSV
under the paths below, in the folder that `--data` or `AERO_DATA` names. A heading may carry its SI
unit in brackets, as in `speed [m/s]`; angles are degrees. Cases without their files are skipped."""

_WRITTEN_BY = "<!-- Written by `python -m docs.tools.validation`. Edit validation/*.yaml. -->"


def pages(board: Scoreboard, data: str | Path | None) -> dict[str, str]:
    """The text of each page, by its path below docs/."""
    slow = record.recorded_slow()
    everything = Scoreboard(board.cases + slow.cases)
    overview = [
        "# Validation",
        _INTRODUCTION,
        "## Measured rotors",
        f"![Predicted and measured power coefficients]({PLOT})",
        _CAPTION,
        _vertical_rigs(board, data),
        _RIGS,
        _rows([row for row in board.rows if row.case.startswith("rotors-")]),
        "The horizontal-axis rotors:",
        _horizontal_curves(board),
        "## Targets met",
        f"**{tally(board)}**",
        _ROLES,
        _counts(board),
        *_misses(board),
        "## The lifting line",
        _SLOW,
        _rows([row for row in slow.rows if row.role == "prediction" and row.target]),
        _list(reasons(slow.rows, "missed")),
        "## Where the data are published",
        _SOURCES,
        _sources(),
    ]
    every_figure = [
        "# Scoreboard",
        "Every figure behind the [validation page](../validation.md), which explains the terms.",
        *(block for topic in topics() for block in _topic(everything, topic)),
        "## What each correction contributes",
        _CONTRIBUTIONS,
        _contributions(board, "vertical", aero.DMST(), data),
        _contributions(board, "horizontal", aero.BEM(), data),
    ]
    return {"validation.md": _joined(overview), "reference/scoreboard.md": _joined(every_figure)}


def write_plot(board: Scoreboard, path: Path) -> None:
    """A panel for each measured rotor, and the simulated torque against azimuth."""
    from aero.plot.style import styled
    from aero.plot.validation import comparisons

    # A curve that ends below λ 1 is a rotor that failed to start, and shows nothing at this scale.
    curves = [c for c in (*measured_curves(), *horizontal_curves()) if c.tsr[-1] > 1]
    rigs = by_rig(c for c in curves if c.tsr.size > 1 or c.rotor.kind == "vawt")
    (torque,) = (case.comparisons for case in board.cases if case.name == "cfd-torque")
    (force,) = (case.comparisons for case in board.cases if case.name == "strickland-blade")
    azimuthal = [plot._replace(series=plot.series[:: len(plot.series) // 2]) for plot in torque]
    azimuthal.append(force[0]._replace(title="Strickland's single blade *"))
    with atomic_path(path) as temporary, styled():
        plots = [*map(_rig_plot, rigs.values()), *azimuthal]
        figure = comparisons(plots, most_columns=_PLOT_COLUMNS)
        figure.savefig(temporary, dpi=_PLOT_DPI)


def _rig_plot(curves: Sequence[MeasuredCurve]) -> Comparison:
    """The curves with the highest and the lowest peak, labelled by what differs between them."""
    best, worst = (pick(curves, key=lambda curve: curve.cp.max()) for pick in (max, min))
    lines = []
    for curve, other in dict.fromkeys([(best, worst), (worst, best)]):
        label = " ".join(word for word in curve.name.split() if word not in other.name.split())
        lines.append(compared(curve, None).comparisons[0].series[0]._replace(label=label))
    return Comparison(TSR_LABEL, "CP", lines, best.rotor.name + ("" if best.known else " *"))


def _vertical_rigs(board: Scoreboard, data: str | Path | None) -> str:
    figures = {(row.case, row.key): row for row in board.rows}
    entries = []
    for curves in by_rig(measured_curves(data)).values():
        score = rig_score(curves, [compared(curve, None) for curve in curves])
        case, error = curves[0].case, f"{score.rms:.3f}"
        if not curves[0].known:
            least, most = (figures[case, key].prediction for key in ("rms-least", "rms-most"))
            error += f" ({least:.3f} to {most:.3f})"
        entries.append(
            {
                "vertical-axis rotor": curves[0].rotor.name,
                "curves": str(len(curves)),
                "solidity": _span([curve.rotor.solidity for curve in curves], ".2f"),
                "Re / 1000": _span([_peak_reynolds(curve) / 1e3 for curve in curves], ".0f"),
                "RMS error in CP": error,
                "error of peak CP": f"{score.peak_error:+.3f}",
                "error of its λ": f"{score.tsr_error:+.1f} %",
                "role": figures[case, "rms-cp"].role,
            }
        )
    return _table({heading: [entry[heading] for entry in entries] for heading in entries[0]})


def _peak_reynolds(curve: MeasuredCurve) -> float:
    point = curve.keywords_at(curve.tsr[curve.cp.argmax()])
    blade_speed = point["tsr"] * point["wind_speed"]
    return float(blade_speed * curve.rotor.mean_chord / point["fluid"].kinematic_viscosity)


def _span(values: Sequence[float], style: str) -> str:
    return " to ".join(dict.fromkeys(f"{x:{style}}" for x in (np.min(values), np.max(values))))


def _horizontal_curves(board: Scoreboard) -> str:
    cases = _of_topic(board, "horizontal").cases
    curves = [(case, row) for case in cases for row in case.rows if row.key == "rms-cp"]
    return _table(
        {
            "horizontal-axis rotor": [case.title for case, _ in curves],
            "RMS error in CP": [f"{row.prediction:.3f}" for _, row in curves],
            "role": [row.role for _, row in curves],
        }
    )


def _counts(board: Scoreboard) -> str:
    def met(counts: dict[str, int]) -> str:
        judged = counts["met"] + counts["missed"]
        return f"{counts['met']} of {judged}" if judged else "-"

    names = dict.fromkeys(case.topic for case in board.cases)
    by_topic = [_of_topic(board, name).counts_by_role for name in names]
    columns = {f"{role}s": [met(counts[role]) for counts in by_topic] for role in ROLES}
    return _table({"topic": [topics()[name].title for name in names], **columns})


def _misses(board: Scoreboard) -> Iterator[str]:
    for role in ROLES:
        if missed := [row for row in misses(board) if row.role == role]:
            yield f"## Missed {role}s"
            yield _rows(missed, without=("status", "role"))
            yield _list(reasons(missed, "missed"))


def _topic(board: Scoreboard, name: str) -> Iterator[str]:
    own = _of_topic(board, name)
    yield f"## {topics()[name].title}"
    yield topics()[name].note
    yield _rows(own.rows)
    yield _list(f"`{case.name}`: {case.title}. {case.note}".strip() for case in own.cases)


def _of_topic(board: Scoreboard, name: str) -> Scoreboard:
    return Scoreboard(tuple(case for case in board.cases if case.topic == name))


def _is_judged_curve(row: Row) -> bool:
    return row.key == "rms-cp" and row.status in ("met", "missed")


def _contributions(board: Scoreboard, topic: str, model: Any, data: str | Path | None) -> str:
    """For `model`, for it without each correction in turn, and for the textbook method."""
    variants = {"default": model}
    for name in model.corrections:
        off = False if getattr(model, name) is True else None
        variants[f"without `{name}`"] = replace(model, **{name: off})
    variants["`plain()`"] = type(model).plain()
    usual = {r.case: r.prediction for r in _of_topic(board, topic).rows if _is_judged_curve(r)}
    means, changes = [], []
    for variant in variants.values():
        rows = validate([*usual], data=data, model=variant).rows
        errors = {r.case: r.prediction for r in rows if r.case in usual and r.key == "rms-cp"}
        mean = fmean(errors.values())
        means.append("a point fails" if math.isnan(mean) else f"{mean:.3f}")
        moved = {case: abs(error - usual[case]) for case, error in errors.items()}
        case = max((c for c in moved if moved[c] > _NO_CHANGE), key=moved.__getitem__, default="")
        changes.append(f"{case}: {usual[case]:.3f} → {errors[case]:.3f}" if case else "-")
    return _table(
        {
            f"`aero.{type(model).__name__}`": [*variants],
            "mean RMS error in CP": means,
            "largest change": changes,
        }
    )


def _sources() -> str:
    sources = [source for topic in topics().values() for source in topic.sources.values()]
    files = [
        "<br>".join(f"`{path}`: {', '.join(columns)}" for path, columns in source.files.items())
        for source in sources
    ]
    return _table(
        {
            "source": [source.credit for source in sources],
            "published": [source.published for source in sources],
            "files and columns read": [text or "built in" for text in files],
        }
    )


def _rows(rows: Sequence[Row], without: Sequence[str] = ()) -> str:
    columns = readable(rows)
    columns["status"] = [status.replace("MISSED", "**missed**") for status in columns["status"]]
    return _table({name: cells for name, cells in columns.items() if name not in without})


def _table(columns: Mapping[str, Sequence[str]]) -> str:
    rows = [[*columns], ["---"] * len(columns), *zip(*columns.values(), strict=True)]
    return "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |" for row in rows)


def _list(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def _joined(blocks: Iterable[str]) -> str:
    return "\n\n".join([*filter(None, blocks), _WRITTEN_BY]) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--record", action="store_true")
    parser.add_argument("--slow", action="store_true")
    options = parser.parse_args()
    for name in record.stale_slow() if options.slow else ():
        print(f"Recording {name}", flush=True)
        record.write_slow(_whole(validate(name)))
    board = _whole(validate(show_progress=True))
    print(tally(board), *record.regressions(board, record.RECORD), sep="\n")
    for name, text in pages(board, None).items():
        write_text(DOCS / name, text)
    write_plot(board, DOCS / PLOT)
    if options.record:
        record.write_record(board, record.RECORD)


def _whole(board: Scoreboard) -> Scoreboard:
    if skipped := reasons(board.rows, "skipped"):
        raise SystemExit(f"The pages need every case. Skipped: {skipped[0]}.")
    return board


if __name__ == "__main__":
    main()
