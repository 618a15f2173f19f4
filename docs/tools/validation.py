"""Write the manual's validation pages, their plot and the README's figures, from the scoreboard.

python -m docs.tools.validation            # also lists the errors that have grown
python -m docs.tools.validation --record   # and accepts today's errors
python -m docs.tools.validation --slow     # first reruns the slow cases whose models have changed
"""

import argparse
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from textwrap import shorten
from typing import Any

import numpy as np

import aero
from aero.core.files import atomic_path, write_text
from aero.validation.case import ROLES, Comparison, topics
from aero.validation.curve import TSR_LABEL
from aero.validation.horizontal import horizontal_curves
from aero.validation.report import readable, reasons, tally
from aero.validation.rigs import MeasuredCurve, measured_curves
from aero.validation.scoreboard import Row, Scoreboard, validate
from aero.validation.vertical import by_rig, compared, left_out_errors, rig_score
from validation import record

DOCS = Path(__file__).parents[1]
PLOT = "validation.png"
_LABEL_WIDTH = 35  # characters that fit in a panel
_PLOT_DPI = 80
_PLOT_COLUMNS = 4
_NO_CHANGE = 5e-4  # in an RMS error of CP

_INTRODUCTION = """\
This page compares the default models with measured rotors, using one set of constants for all of
them. An error is the prediction less the measurement, and RMS is its root mean square. The
[scoreboard](reference/scoreboard.md) has every figure: sections, wakes, CFD and the field studies
too. [Sources](sources.md) says what was fitted to what. `aero validate` prints the same figures,
and [compares your own rotor](how-to/validate.md) in the same way."""

_CAPTION = """\
Points are measured or simulated and lines predicted, with a band of one
[standard deviation](theory/error-bars.md). Each rig shows its curves with the highest and the
lowest measured peak. A star marks a rig whose conditions are partly unknown."""

_KNOWN = """\
Each row is one test rig, with all its measured points. Two constants are fitted to these rigs. So
the column "left out" is the one to go by: there each rig is predicted from a fit to the others. The
last three columns are of the fit to all. Solidity is blades × chord over diameter, and Re is that
of the blade's speed and chord at the measured peak."""

_UNCERTAIN = """\
The sources of these rotors leave the mount point, the turbulence, the struts or the tunnel's
blockage open, and the model is not fitted to them. Each is scored at the middle of its ranges, and
the brackets give its least and its largest error over their ends. They show what it costs not to
know a rotor well."""

_HORIZONTAL = """\
No constant is fitted to these rotors. A case is a *calibration* if the form of a law was chosen
with it in view."""

_BARS = """\
Each rig is judged by [error bars](theory/error-bars.md) that were fitted to the other rigs alone.
If the bars are right, about 95 % of the errors lie within two of them."""

_ROLES = """\
Only *predictions* tell you what to expect for a new rotor: no constant was fitted to them. In a
*calibration* some constant was fitted to the case, or the form of a law chosen for it, so agreement
is partly built in. A *verification* checks the code against an exact result or another program.
Only cases with the default settings and a target are counted. The cause of each miss stands below
its table."""

_CONTRIBUTIONS = """\
Each row predicts the measured curves of CP that have a target again, with one correction switched
off. The last column names the case whose RMS error changes most."""

_SLOW = """\
Cases that take minutes, such as the lifting line's, run only on request (`aero validate slow`).
Their figures are those last recorded, with models that answered as today's do."""

_SOURCES = """\
Figures quoted from papers are built in. The larger sets are not ours to ship: save them as CSV
under the paths below, in the folder that `--data` or `AERO_DATA` names. A heading may carry its SI
unit in brackets, as in `speed [m/s]`; angles are degrees. Cases without their files are skipped."""

_WRITTEN_BY = "<!-- Written by `python -m docs.tools.validation`. Edit validation/*.yaml. -->"


_README_FIGURES = re.compile(r"(?<=<!-- figures -->\n).*(?=<!-- /figures -->)", re.DOTALL)


def pages(board: Scoreboard, data: str | Path | None) -> dict[str, str]:
    """The text of each page, by its path from docs/."""
    everything = Scoreboard(board.cases + record.recorded_slow().cases)
    known, uncertain = (_vertical_rigs(board, data, each) for each in (True, False))
    overview = [
        "# Validation",
        _INTRODUCTION,
        f"![Predicted and measured power coefficients, and blade torques]({PLOT})",
        _CAPTION,
        *("## Vertical-axis rotors with known conditions", _KNOWN, known),
        *("## Vertical-axis rotors with unknown conditions", _UNCERTAIN, uncertain),
        *("## Horizontal-axis rotors", _HORIZONTAL, _horizontal_curves(board)),
        *("## Error bars", _BARS, _error_bars(board)),
        *("## Where the data are published", _SOURCES, _sources()),
    ]
    every_figure = [
        "# Scoreboard",
        "Every figure behind the [validation page](../validation.md), beside its target.",
        _ROLES,
        _counts(everything),
        _SLOW,
        *(block for topic in topics() for block in _topic(everything, topic)),
        "## What each correction contributes",
        _CONTRIBUTIONS,
        _contributions(board, "vertical", aero.DMST(), data),
        _contributions(board, "horizontal", aero.BEM(), data),
    ]
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    return {
        "validation.md": _joined(overview),
        "reference/scoreboard.md": _joined(every_figure),
        "../README.md": _README_FIGURES.sub(lambda _: _headlines(board), readme),
    }


def _headlines(board: Scoreboard) -> str:
    """The README's figures."""
    figure = {f"{row.case}/{row.key}": row.prediction for row in board.rows}

    def span(values: Iterable[float]) -> str:
        return _span([*values], ".3f")

    cases = topics()["vertical"].cases
    uncertain = [name for name in cases if cases[name].compute == "uncertain_curves"]
    horizontal = [row for row in _of_topic(board, "horizontal").rows if row.key == "rms-cp"]
    rows = {
        "Vertical axis, nine rigs, each left out of the fit": (
            f"median {figure['rotors-left-out/median-rms']:.3f}; "
            + span(left_out_errors().values())
        ),
        "Vertical axis, seven rigs whose sources omit struts or other conditions": span(
            figure[f"{name}/rms-cp"] for name in uncertain
        ),
        **{
            f"Horizontal axis, tests {words}": span(
                row.prediction for row in horizontal if row.role == role
            )
            for role, words in (
                ("prediction", "that did not shape the model"),
                ("calibration", "that were in view when its laws were chosen"),
            )
        },
    }
    share, size = (
        [figure[f"error-bars-{kind}/{key}"] for kind in ("vertical", "horizontal")]
        for key in ("within-two", "median-bar")
    )
    bars = (
        f"Of the points of rigs with known conditions, {share[0]:.0f} % lie within two error bars "
        f"for a vertical axis,\nand {share[1]:.0f} % for a horizontal one. The median bars are "
        f"{size[0]:.3f} and {size[1]:.3f}."
    )
    table = _table({"Measured rotors": [*rows], "RMS error in CP of a rig": [*rows.values()]})
    return f"{table}\n\n{bars}\n"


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
        label = shorten(label, _LABEL_WIDTH, placeholder=" …")
        lines.append(compared(curve, None).comparisons[0].series[0]._replace(label=label))
    return Comparison(TSR_LABEL, "CP", lines, best.rotor.name + ("" if best.known else " *"))


def _vertical_rigs(board: Scoreboard, data: str | Path | None, known: bool) -> str:
    figures = {(row.case, row.key): row.prediction for row in board.rows}
    entries = []
    for rig, curves in by_rig(c for c in measured_curves(data) if c.known == known).items():
        score = rig_score(curves, [compared(curve, None) for curve in curves])
        errors = {"RMS error in CP": f"{score.rms:.3f}"}
        if known:
            errors = {
                "RMS error in CP, left out": f"**{left_out_errors()[rig]:.3f}**",
                "the same, fitted": f"{score.rms:.3f}",
            }
        else:
            least, most = (figures[curves[0].case, key] for key in ("rms-least", "rms-most"))
            errors["RMS error in CP"] += f" ({least:.3f} to {most:.3f})"
        entries.append(
            {
                "rotor": curves[0].rotor.name,
                "curves": str(len(curves)),
                "solidity": _span([curve.rotor.solidity for curve in curves], ".2f"),
                "Re / 1000": _span([_peak_reynolds(curve) / 1e3 for curve in curves], ".0f"),
                **errors,
                "error of peak CP": f"{score.peak_error:+.3f}",
                "error of its λ": f"{score.tsr_error:+.1f} %",
            }
        )
    return _table({heading: [entry[heading] for entry in entries] for heading in entries[0]})


def _error_bars(board: Scoreboard) -> str:
    cases = [
        case for case in _of_topic(board, "error_bars").cases if case.rows[0].key == "within-two"
    ]
    figures = [{row.key: row.prediction for row in case.rows} for case in cases]
    return _table(
        {
            "what is predicted": [case.title for case in cases],
            "within two bars": [f"{each['within-two']:.0f} %" for each in figures],
            "median bar in CP": [f"{each['median-bar']:.3f}" for each in figures],
            "RMS error": [f"{each['rms-error']:.3f}" for each in figures],
        }
    )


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
            "rotor": [case.title for case, _ in curves],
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


def _topic(board: Scoreboard, name: str) -> Iterator[str]:
    own = _of_topic(board, name)
    yield f"## {topics()[name].title}"
    yield topics()[name].note
    yield _rows(own.rows)
    if causes := reasons(own.rows, "missed"):
        yield from ("Causes of the misses:", _list(causes), "The cases:")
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


def _rows(rows: Sequence[Row]) -> str:
    columns = readable(rows)
    columns["status"] = [status.replace("MISSED", "**missed**") for status in columns["status"]]
    for name in ("case", "role"):  # each stands at the head of its case alone
        cells, cases = columns[name], [None, *(row.case for row in rows)]
        columns[name] = [cell * (cases[i] != cases[i + 1]) for i, cell in enumerate(cells)]
    return _table(columns)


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
