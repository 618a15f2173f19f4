"""Run the cases, and judge each prediction."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from fnmatch import fnmatchcase
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from aero.core.errors import InputError, did_you_mean
from aero.core.progress import progress
from aero.validation.case import (
    ROLES,
    CaseDefinition,
    Comparison,
    Findings,
    Role,
    Run,
    Source,
    Unavailable,
    Value,
    data_folder,
    topics,
)

if TYPE_CHECKING:
    import pandas as pd

    from aero.solver import Model

Status = Literal["met", "missed", "reported", "skipped"]
STATUSES: tuple[Status, ...] = ("met", "missed", "reported", "skipped")


@dataclass(frozen=True)
class Row:
    """One figure of the scoreboard. A number that does not exist is NaN.

    Attributes:
        case: The name of its case.
        key: Its name within the case.
        quantity: What is compared, in words.
        unit: Of the reference, the prediction and the error.
        reference: The measured or published figure; 0 for an RMS error.
        prediction: The model's figure.
        error: Prediction less reference. Without a reference, how far it lies outside the target.
        target: What the prediction should satisfy, in words; "" if there is nothing.
        status: "met", "missed", "skipped", or "reported" if it has no target or its case does not
            use the default settings.
        role: "calibration" if any constant was fitted to the case, "verification" if its reference
            is exact or the same method's, else "prediction".
        reason: The cause of a miss, or why the row was skipped.
    """

    case: str
    key: str
    quantity: str
    unit: str
    reference: float
    prediction: float
    error: float
    target: str
    status: Status
    role: Role
    reason: str


@dataclass(frozen=True)
class CaseResult:
    """One case, once it has run.

    Attributes:
        name: As `aero validate --list` shows it.
        topic: The group of cases that it belongs to; "" for a user's own.
        title: What was measured, in words.
        note: Conditions, assumptions and what other programs reach.
        credit: Who measured or computed the references.
        rows: Its figures.
        comparisons: The points and lines of its plots.
        warnings: Those of the results behind the figures.
    """

    name: str
    topic: str
    title: str
    note: str
    credit: str
    rows: tuple[Row, ...]
    comparisons: tuple[Comparison, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Scoreboard:
    """Predictions beside their references, as `validate` and `compare` give them.

    Attributes:
        cases: Each case, with its rows.
    """

    cases: tuple[CaseResult, ...]

    @property
    def rows(self) -> tuple[Row, ...]:
        """The figures of all cases."""
        return tuple(row for case in self.cases for row in case.rows)

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each status, whatever their role."""
        counted = Counter(row.status for row in self.rows)
        return {status: counted[status] for status in STATUSES}

    @property
    def counts_by_role(self) -> dict[str, dict[str, int]]:
        """The same for predictions, calibrations and verifications apart.

        Only the predictions say how well a new rotor will be predicted.
        """
        counted = Counter((row.role, row.status) for row in self.rows)
        return {role: {status: counted[role, status] for status in STATUSES} for role in ROLES}

    def columns(self) -> dict[str, list[Any]]:
        """The rows as a table, with a column for each field of `Row`."""
        return {f.name: [getattr(row, f.name) for row in self.rows] for f in fields(Row)}

    def to_dataframe(self) -> "pd.DataFrame":
        """The rows as a pandas table."""
        import pandas as pd

        return pd.DataFrame(self.columns())


def validate(
    cases: str | Sequence[str] = (),
    *,
    data: str | Path | None = None,
    model: "Model | None" = None,
    show_progress: bool = False,
) -> Scoreboard:
    """Run the bundled cases, or those that `cases` names.

    Args:
        cases: Each is a topic, a case, the first words of case names ("rm2") or a pattern with *.
            Cases that take minutes run only if one of these names no others, or is "slow".
        data: The folder of the larger measured sets, by default AERO_DATA. The cases that need it
            are skipped without it.
        model: In place of the default. Only the cases of its rotor kind run.
        show_progress: Show progress on standard error, if the work takes long.

    Returns:
        Each figure beside its reference and its target.

    Example:
        >>> validate("castelli").rows[0].quantity
        'RMS error in CP'
    """
    chosen, folder, results = select(cases, model), data_folder(data), []
    with progress("Validating", len(chosen), show=show_progress) as advance:
        for topic, name in chosen:
            results.append(_run_case(topic, name, folder, model))
            advance(1)
    return Scoreboard(tuple(results))


def select(
    patterns: str | Sequence[str], model: "Model | None" = None, *, with_slow: bool = False
) -> list[tuple[str, str]]:
    """The topic and name of each chosen case. Slow ones must be asked for, unless `with_slow`."""
    known = [(topic, name) for topic, content in topics().items() for name in content.cases]
    slow = {(topic, name) for topic, name in known if topics()[topic].cases[name].slow}
    shunned = set() if with_slow else slow
    chosen = set() if patterns else set(known) - shunned
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        matches = {case for case in known if _matches(pattern.lower(), *case)}
        matches = slow if pattern.lower() == "slow" else (matches - shunned or matches)
        if not matches:
            hint = did_you_mean(pattern, [word for case in known for word in case])
            raise InputError(f"No case is called {pattern!r}.{hint} See `aero validate --list`.")
        chosen |= matches
    if model is not None:
        kinds = _kinds_of(model)
        chosen = {
            (topic, name) for topic, name in chosen if topics()[topic].cases[name].kind in kinds
        }
        if not chosen:
            raise InputError(f"None of these cases can use a {type(model).__name__} model.")
    return [case for case in known if case in chosen]


def _matches(pattern: str, topic: str, name: str) -> bool:
    return pattern == topic or fnmatchcase(name, pattern) or name.startswith(f"{pattern}-")


def _kinds_of(model: "Model") -> tuple[str, ...]:
    from aero.hawt.model import BEM
    from aero.vortex.line.model import LiftingLine

    if isinstance(model, LiftingLine):
        return "vawt", "hawt"
    return ("hawt",) if isinstance(model, BEM) else ("vawt",)


def _run_case(topic: str, name: str, data: Path | None, model: "Model | None") -> CaseResult:
    case = topics()[topic].cases[name]
    source = topics()[topic].sources[case.source]
    compute = getattr(import_module(f"aero.validation.{topic}"), case.compute)
    try:
        findings = compute(Run(source, data, model, case.rows), **case.inputs)
    except Unavailable as why:
        findings = why
    return judge(topic, name, case, source, findings)


def judge(
    topic: str, name: str, case: CaseDefinition, source: Source, findings: Findings | Unavailable
) -> CaseResult:
    """What a case found, held against its targets."""
    rows = tuple(_row(name, key, case, findings) for key in case.rows)
    _, comparisons, warnings = findings if isinstance(findings, Findings) else Findings({})
    about = (name, topic, case.title, case.note, source.credit)
    return CaseResult(*about, rows, tuple(comparisons), tuple(warnings))


def _row(name: str, key: str, case: CaseDefinition, findings: Findings | Unavailable) -> Row:
    row = case.rows[key]
    value = findings.values[key] if isinstance(findings, Findings) else math.nan
    prediction, reference = value if isinstance(value, Value) else (value, row.reference)
    prediction = float(prediction)
    error = math.nan if reference is None else prediction - float(reference)
    status: Status
    if isinstance(findings, Unavailable):
        status, reason = "skipped", str(findings)
    elif row.target is None or not case.default_settings:
        status, reason = "reported", ""
    else:
        met = row.target.is_met(prediction, reference)
        status, reason = ("met", "") if met else ("missed", row.cause or case.cause)
        if math.isnan(prediction):
            reason = "the model gave no result"
        elif reference is None:
            low, high = row.target.bounds(None)
            error = prediction - min(max(prediction, low), high)
    return Row(
        case=name,
        key=key,
        quantity=row.quantity,
        unit=row.unit,
        reference=math.nan if reference is None else float(reference),
        prediction=prediction,
        error=error,
        target=str(row.target or ""),
        status=status,
        role=case.role,
        reason=reason,
    )
