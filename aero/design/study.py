"""The results of a sweep, and the files that hold them."""

# ruff: noqa: RUF009

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import Bools, Floats, Ints
from aero.core.cells import native, write_csv
from aero.core.errors import InputError
from aero.core.files import atomic_path, check_writable
from aero.core.labelled import Labelled, quantity, quantity_on_demand
from aero.design.journal import OUTPUTS, Finished
from aero.design.parameters import any_unit
from aero.design.quantities import QUANTITIES
from aero.rotor.kinds import Rotor

FORMAT = 2  # of a NetCDF file. It adds quantities, and is written only where there are any
_MOST_WARNINGS = 8
VERDICTS = ("converged", "in_range", "flags", "reasons")
JUDGEMENTS = ("feasible", "objective")
USUAL_OBJECTIVE = "max cp"
_FEW = 200  # designs, whose errors are found for any table: that takes about a second
_NOT_RUN = "not run yet"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Study(Labelled):
    """Arrays with an axis for each parameter of a grid, or one axis for a Latin hypercube."""

    rotor: Rotor | None
    """The rotor that was varied. None for a study that was read from a file."""
    rotor_name: str = ""
    """Its name, which files keep."""
    parameters: dict[str, NDArray[Any]]
    """Each parameter's value for each design."""
    parameter_units: dict[str, str] = field(default_factory=dict)
    """The unit of each parameter."""
    tsr: Floats = quantity()
    rpm: Floats = quantity("rpm")
    cp: Floats = quantity()
    ct: Floats = quantity()
    cq: Floats = quantity()
    power: Floats = quantity("W")
    torque: Floats = quantity("N m")
    thrust: Floats = quantity("N")
    torque_ripple: Floats | None = quantity()
    """Half the range of the torque over its mean. None unless `ripple` was asked for."""
    cp_error: Floats | None = quantity_on_demand(lambda study: study._cp_errors())
    """One standard deviation of `cp`. Without `errors=True` it is found when first read, and is NaN
    until then in the table of a large study. None or NaN where a stored study does not hold it."""
    converged: Bools = quantity()
    in_range: Bools = quantity()
    flags: Ints = quantity()
    reasons: NDArray[Any] = quantity()
    """Why a design failed or deserves less trust; "" where nothing is wrong."""
    rotor_warnings: tuple[str, ...] = ()
    """What is doubtful of the best design's polars and dimensions, for each airfoil."""
    quantities: dict[str, Floats] = field(default_factory=dict)
    """The other quantities that were asked for, by name. They are attributes and columns too."""
    feasible: Bools | None = None
    """Whether each design keeps the constraints. None if there are none."""
    objective: str = USUAL_OBJECTIVE
    """By which `best` is chosen."""
    _errors_of: Callable[[Ints], Floats] | None = None
    """Finds `cp_error` for these rows."""

    def __post_init__(self) -> None:
        super().__post_init__()
        for values in self.quantities.values():
            values.setflags(write=False)
        if self.rotor is not None:
            object.__setattr__(self, "rotor_name", self.rotor.name)

    def __getattr__(self, name: str) -> Floats:
        if name not in vars(self).get("quantities", ()):
            raise AttributeError(f"This study has no {name!r}. Name it in sweep's quantities.")
        return self.quantities[name]

    @property
    def best(self) -> dict[str, Any]:
        """The row that is best in the objective and keeps the constraints. Mind its `in_range`."""
        merits = self._merits()
        if np.isnan(merits).all():
            fault = "keeps the constraints" if np.any(self.converged) else "has a result"
            raise InputError(f"No design of this study {fault}.")
        index = np.nanargmax(merits)
        row = {name: native(a.flat[index]) for name, a in self._known().items()}
        if vars(self)["cp_error"] is None and self._errors_of:
            row["cp_error"] = self._errors_of(np.array([index])).item()
        return row

    def _merits(self) -> Floats:
        """For each row, higher is better. NaN where it failed or breaks a limit."""
        sense, name = self.objective.split(" ", 1)
        values = self._known()[name] * (1.0 if sense == "max" else -1.0)
        return np.where(True if self.feasible is None else self.feasible, values, np.nan).ravel()

    def _cp_errors(self) -> Floats | None:
        rows = np.arange(self.cp.size)
        return self._errors_of(rows).reshape(self.cp.shape) if self._errors_of else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """The commonest reasons, each with the number of designs that it concerns."""
        counts = Counter(self.reasons[self.reasons != ""].tolist()).most_common()
        lines = [f"{n} of {self.cp.size} designs: {why.rstrip('.')}." for why, n in counts]
        if rest := sum(n for _, n in counts[_MOST_WARNINGS:]):
            lines[_MOST_WARNINGS:] = [f"{rest} more designs failed or are flagged: see `reasons`."]
        if self.feasible is not None and not self.feasible.any():
            lines.append("No design keeps the constraints.")
        return (*lines, *self.rotor_warnings)

    @property
    def units(self) -> dict[str, str]:
        known = {name: QUANTITIES.get(name.removesuffix("_error")) for name in self.quantities}
        own = {name: each.unit if each else "" for name, each in known.items()}
        return self.parameter_units | super().units | own

    def save(self, path: str | Path) -> None:
        """Write a .csv or a NetCDF (.nc) file, which `load_study` reads back."""
        check_target(path)
        with atomic_path(path) as temporary:
            if temporary.suffix.lower() == ".csv":
                with temporary.open("w", encoding="utf-8", newline="") as file:
                    write_csv(file, self.columns())
            else:
                dataset = self.to_xarray().assign_attrs(format=1, rotor=self.rotor_name)
                if self.quantities or dataset.keys() & {*JUDGEMENTS}:
                    dataset.attrs.update(format=FORMAT, quantities="\n".join(self.quantities))
                dataset.to_netcdf(temporary)

    def __repr__(self) -> str:
        head = (
            f"Study({self.rotor_name!r}, {self.cp.size} designs over {', '.join(self.parameters)})"
        )
        return "\n".join([head, *self.warnings])

    def _arrays(self) -> dict[str, NDArray[Any]]:
        known, stored = self._known(), vars(self)["cp_error"]
        if stored is None and self.cp.size <= _FEW and self.cp_error is not None:
            known["cp_error"] = self.cp_error
        return known

    def _known(self) -> dict[str, NDArray[Any]]:
        """The columns, with no error found that has not been yet."""
        own = {name: vars(self)[name] for name in super().units if name not in self.parameters}
        if own["cp_error"] is None and self._errors_of:
            own["cp_error"] = np.full(self.cp.shape, np.nan)
        own |= self.quantities | {"feasible": self.feasible}
        if self.objective != USUAL_OBJECTIVE:
            own["objective"] = np.full(self.cp.shape, self.objective, dtype=object)
        return self.parameters | {name: array for name, array in own.items() if array is not None}

    def _coordinates(self) -> list[str]:
        return [*self.parameters] if self.cp.ndim == len(self.parameters) else []


class Results:
    """The designs of a study as they finish, one row each."""

    def __init__(self, size: int, quantities: Sequence[str] = ()) -> None:
        self.quantities = quantities
        self.done = np.zeros(size, dtype=bool)
        self.outputs = np.full((size, len(OUTPUTS) + len(quantities)), np.nan)
        self.flags = np.zeros(size, dtype=np.int64)
        self.reasons = np.full(size, _NOT_RUN, dtype=object)

    def add(self, finished: Iterable[Finished]) -> None:
        for row, outputs, flags, reasons in finished:
            self.done[row], self.outputs[row] = True, outputs
            self.flags[row], self.reasons[row] = flags, reasons

    def column(self, name: str) -> Floats:
        return self.outputs[:, [*OUTPUTS, *self.quantities].index(name)]

    def fields(
        self, parameters: dict[str, NDArray[Any]], described: dict[str, Any]
    ) -> dict[str, Any]:
        """Those of a `Study`. `described` is the study as the header of its resume file has it."""
        flat: dict[str, Any] = {name: self.column(name) for name in (*OUTPUTS, *self.quantities)}
        flat |= parameters | {"flags": self.flags, "reasons": self.reasons}
        solved = np.isfinite(flat["cp"])
        flat |= {"converged": solved, "in_range": solved & (self.flags == 0)}
        if limits := described.get("limits"):
            kept = [side * (flat[name] - bound) <= 0 for name, bound, side in limits]
            flat["feasible"] = np.all([flat["converged"], *kept], axis=0)
        shaped = {name: array.reshape(described["shape"]) for name, array in flat.items()}
        return {
            **{name: shaped.get(name) for name in (*OUTPUTS, *VERDICTS, "feasible")},
            **({} if described["ripple"] else {"torque_ripple": None}),
            "quantities": {name: shaped[name] for name in self.quantities},
            "objective": described.get("objective", USUAL_OBJECTIVE),
            "parameters": {name: shaped[name] for name in parameters},
            "parameter_units": {name: any_unit(name) for name in parameters},
        }


def check_quantity(name: str, study: Study) -> None:
    known = [*OUTPUTS, *study.quantities]
    if name not in known:
        raise InputError(f"This study has no quantity {name!r}. It has {', '.join(known)}.")
    if getattr(study, name) is None:
        remedy = "Sweep with ripple=True." if name == "torque_ripple" else "Sweep again."
        raise InputError(f"This study has no {name}. {remedy}")


def check_target(path: str | Path) -> None:
    """Refuses, before the work is done, a file that `Study.save` could not write."""
    from importlib.util import find_spec

    target = Path(path)
    if target.suffix.lower() not in (".csv", ".nc"):
        raise InputError(f"Cannot write {target}: a study's name must end in .csv or .nc.")
    check_writable(target)
    if target.suffix.lower() == ".nc" and not find_spec("xarray"):
        raise InputError("NetCDF needs xarray: pip install 'rotor-aero[xarray]'.")
