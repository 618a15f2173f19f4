"""A case: how `validation/<topic>.yaml` defines it, and what its function takes and gives."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import yaml
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict

from aero.core.errors import InputError
from aero.core.files import bundled

if TYPE_CHECKING:
    import pandas as pd

    from aero.solver import Model

Role = Literal["prediction", "calibration", "verification"]
"""Calibration if any constant was fitted to the case; verification if its reference is exact."""
ROLES: tuple[Role, ...] = ("prediction", "calibration", "verification")


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Target(_Strict):
    """What a prediction must satisfy. Every condition that is given applies."""

    within: float | None = None
    """Of the reference, in the row's unit."""
    relative: float | None = None
    """A fraction of the reference."""
    factor: float | None = None
    """Times the reference, either way."""
    at_least: float | None = None
    at_most: float | None = None
    above: float | None = None
    below: float | None = None

    def bounds(self, reference: float | None) -> tuple[float, float]:
        lows = [x for x in (self.at_least, self.above) if x is not None]
        highs = [x for x in (self.at_most, self.below) if x is not None]
        if (self.within, self.relative, self.factor) != (None, None, None):
            if reference is None:
                raise ValueError("within, relative and factor need a reference")
            for spread in (self.within, self.relative and self.relative * abs(reference)):
                if spread is not None:
                    lows.append(reference - spread)
                    highs.append(reference + spread)
            if self.factor is not None:
                lows.append(min(reference / self.factor, reference * self.factor))
                highs.append(max(reference / self.factor, reference * self.factor))
        return max(lows, default=-math.inf), min(highs, default=math.inf)

    def is_met(self, prediction: float, reference: float | None) -> bool:
        low, high = self.bounds(reference)
        return low <= prediction <= high and prediction not in (self.above, self.below)

    def __str__(self) -> str:
        forms = {
            "within": "±{:g}",
            "relative": "±{:.0%}",
            "factor": "factor {:g}",
            "at_least": "≥ {:g}",
            "above": "> {:g}",
            "at_most": "≤ {:g}",
            "below": "< {:g}",
        }
        given = self.model_dump(exclude_none=True)
        return ", ".join(form.format(given[name]) for name, form in forms.items() if name in given)


class RowDefinition(_Strict):
    """One figure that a case reports."""

    quantity: str
    unit: str = ""
    reference: float | None = None
    """Left out if the case computes it from data, or if there is none. 0 for an RMS error."""
    target: Target | None = None
    """Left out if the row is only reported."""
    cause: str = ""
    """Why the target is missed. Shown only while it is."""


class CaseDefinition(_Strict):
    """One comparison with a source, and the figures that it gives."""

    title: str
    source: str
    """A key of the topic's `sources`."""
    compute: str
    """A function in the topic's module."""
    kind: Literal["vawt", "hawt"] | None = None
    """The kind of rotor model that the case takes from `Run.model`, if it takes any."""
    role: Role = "prediction"
    default_settings: bool = True
    """If not, its targets are shown but not judged, so that the counts hold for the defaults."""
    slow: bool = False
    """It then runs only on request, and the pages show its figures as last recorded."""
    rests_on: tuple[str, ...] = ("lifting-line",)
    """The models whose fingerprints are stored with a slow case's figures."""
    note: str = ""
    """Conditions, assumptions and what peers reach."""
    cause: str = ""
    """Of a miss in any row that gives none of its own."""
    inputs: dict[str, Any] = {}
    rows: dict[str, RowDefinition]


class Source(_Strict):
    """Who measured or computed the references, and the files that hold them."""

    credit: str
    """Authors, publication and year."""
    published: str = ""
    """Where a user finds the numbers."""
    files: dict[str, list[str]] = {}
    """Paths below the data folder, each with the columns read (names without their units)."""


class Topic(_Strict):
    """The content of one `validation/<topic>.yaml`."""

    format: Literal[1]
    title: str
    order: int = 50
    """Topics are listed by this, lowest first."""
    note: str = ""
    sources: dict[str, Source]
    cases: dict[str, CaseDefinition]
    """By a name that is unique over all topics."""


@cache
def topics() -> dict[str, Topic]:
    """Every bundled topic, by the name of its module."""
    found = {
        path.stem: Topic.model_validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        for path in sorted(bundled("validation").glob("*.yaml"))
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def data_folder(data: str | Path | None) -> Path | None:
    """The folder of the larger measured sets: `data`, else AERO_DATA, else None."""
    data = data or os.environ.get("AERO_DATA")
    if data and not os.path.isdir(data):
        raise InputError(f"The data folder {data} does not exist. Check --data or AERO_DATA.")
    return Path(data) if data else None


class Unavailable(Exception):
    """The case cannot run here, and is skipped. The message says why."""


@dataclass(frozen=True)
class Run:
    """What the function behind a case is given, besides the case's own inputs."""

    source: Source
    data: Path | None = None
    model: "Model | None" = None
    """Pass it on as `model=`. None stands for the default."""
    rows: Mapping[str, RowDefinition] = field(default_factory=dict)

    def reference_points(self, x_of_row: Mapping[str, float]) -> tuple[list[float], list[float]]:
        """For a `Series`: the references of those of these rows that the case has, over their x."""
        references = {key: row.reference for key, row in self.rows.items() if key in x_of_row}
        known = {key: value for key, value in references.items() if value is not None}
        return [x_of_row[key] for key in known], [*known.values()]

    def path(self, name: str) -> Path:
        """One of the source's `files`. Skips the case if it is not there."""
        if name not in self.source.files:
            raise KeyError(f"{name} is not among the files of the case's source")
        if self.data is None:
            raise Unavailable("needs the data folder (--data or AERO_DATA)")
        if not (self.data / name).exists():
            raise Unavailable(f"{name} is not in the data folder")
        return self.data / name

    def table(self, name: str) -> "pd.DataFrame":
        """The columns that the source lists for a CSV file, named without their units."""
        import pandas as pd

        path = self.path(name)
        try:
            table = pd.read_csv(path).rename(columns=lambda header: header.split(" [")[0])
            return table[self.source.files[name]]
        except (KeyError, OSError, ValueError) as error:
            columns = ", ".join(self.source.files[name])
            raise InputError(f"{path} must be a CSV file with the columns {columns}.") from error


class Value(NamedTuple):
    """A prediction whose reference comes from data."""

    prediction: float
    reference: float


class Series(NamedTuple):
    """Reference points and the predicted line, each (x, y), drawn in one colour."""

    label: str = ""
    reference: tuple[ArrayLike, ArrayLike] | None = None
    prediction: tuple[ArrayLike, ArrayLike] | None = None
    error: ArrayLike | None = None
    """One standard deviation of the predicted y."""


class Comparison(NamedTuple):
    """One plot of the report."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    title: str = ""


class Findings(NamedTuple):
    """What the function behind a case returns."""

    values: Mapping[str, float | Value]
    """The prediction for each of the case's rows, by the row's key. Other keys are ignored."""
    comparisons: Sequence[Comparison] = ()
    warnings: Sequence[str] = ()
    """Those of the results behind the values."""


def rms(prediction: ArrayLike, reference: ArrayLike) -> float:
    """NaN if any point failed: a failure must not improve the score."""
    return float(np.sqrt(np.mean((np.asarray(prediction) - np.asarray(reference)) ** 2)))
