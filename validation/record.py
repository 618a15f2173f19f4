"""The scoreboard's records: the errors last accepted, and the figures of the slow cases."""

import json
import math
from pathlib import Path
from typing import Any

from aero.core.files import write_text
from aero.validation.case import Findings, Unavailable, Value, topics
from aero.validation.scoreboard import Row, Scoreboard, judge, select
from validation.fingerprint import changed, fingerprint

RECORD = Path(__file__).with_name("recorded.json")
"""The errors last accepted, which no change may exceed unnoticed."""
SLOW = Path(__file__).with_name("slow.json")
# Room for other processors and library versions: a share of the error, and of the figure itself.
_ERROR_SLACK = 0.02
_FIGURE_SLACK = 0.002


def write_record(board: Scoreboard, path: Path) -> None:
    """Accept the errors of `board`."""
    entries = {_name(row): _entry(row) for row in board.rows}
    lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(e)}" for name, e in entries.items())
    write_text(path, f'{{"format": 1, "rows": {{\n{lines}\n}}}}\n')


def _slow_records() -> dict[str, dict[str, Any]]:
    return dict(json.loads(SLOW.read_text(encoding="utf-8"))["cases"])


def write_slow(board: Scoreboard) -> None:
    """Keep the figures of the slow cases on `board`, beside those of the others."""
    new = {
        case.name: {
            "figures": {
                row.key: [_rounded(row.prediction, 5), _rounded(row.reference, 5)]
                for row in case.rows
            },
            "fingerprint": fingerprint(*topics()[case.topic].cases[case.name].rests_on),
        }
        for case in board.cases
    }
    records = _slow_records() | new
    kept = [name for _, name in select("slow") if name in records]
    lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(records[name])}" for name in kept)
    write_text(SLOW, f'{{"format": 2, "cases": {{\n{lines}\n}}}}\n')


def stale_slow() -> list[str]:
    """The slow cases that lack a record, or whose models have changed since."""
    records, stale = _slow_records(), []
    for topic, name in select("slow"):
        case, record = topics()[topic].cases[name], records.get(name, {})
        stored = record.get("fingerprint", {})
        whole = case.rows.keys() <= record.get("figures", {}).keys()
        if not whole or stored.keys() != {*case.rests_on} or changed(stored):
            stale.append(name)
    return stale


def recorded_slow() -> Scoreboard:
    """The slow cases as last run, held against today's targets."""
    records, results = _slow_records(), []
    for topic, name in select("slow"):
        case, figures = topics()[topic].cases[name], records.get(name, {}).get("figures", {})
        findings: Findings | Unavailable = Unavailable("has not been recorded")
        if case.rows.keys() <= figures.keys():
            values: dict[str, float | Value] = {}
            for key, (prediction, reference) in figures.items():
                found = math.nan if prediction is None else prediction
                values[key] = found if reference is None else Value(found, reference)
            findings = Findings(values)
        results.append(judge(topic, name, case, topics()[topic].sources[case.source], findings))
    return Scoreboard(tuple(results))


def regressions(board: Scoreboard, path: Path) -> list[str]:
    """How the scoreboard falls short of the record, one line for each row."""
    recorded = json.loads(path.read_text(encoding="utf-8"))["rows"] if path.exists() else {}
    rows = {_name(row): row for row in board.rows}
    faults = {name: _fault(row, recorded.get(name)) for name, row in rows.items()}
    faults |= {name: "is recorded, but gone" for name in recorded if name not in rows}
    return [f"{name} {fault}" for name, fault in faults.items() if fault]


def _fault(row: Row, recorded: dict[str, Any] | None) -> str:
    if row.status == "skipped":
        return ""
    if recorded is None:
        return "is not recorded"
    if recorded["status"] == "met" and row.status != "met":
        return f"met its target, and is now {row.status}"
    if recorded["error"] is None:
        return ""
    figure = 0.0 if math.isnan(row.reference) else abs(row.reference)
    allowed = abs(recorded["error"]) * (1 + _ERROR_SLACK) + _FIGURE_SLACK * figure
    if abs(row.error) <= allowed:
        return ""
    return f"has an error of {row.error:.4g}, against {recorded['error']:.4g} recorded"


def _name(row: Row) -> str:
    return f"{row.case}/{row.key}"


def _entry(row: Row) -> dict[str, Any]:
    return {"error": _rounded(row.error, 4), "status": row.status}


def _rounded(number: float, digits: int) -> float | None:
    return float(f"{number:.{digits}g}") if math.isfinite(number) else None
