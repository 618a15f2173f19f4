"""The resume file, from which an interrupted sweep goes on.

It is JSON Lines: a header that describes the study, then a line for each finished task. A line
that an interruption cut short is ignored. A header of format 1 holds no parameters. Format 3
adds quantities beyond `OUTPUTS`, an objective and limits, and is written only where there are any.
"""

import hashlib
import inspect
import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, is_dataclass
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import aero
from aero.core.errors import InputError
from aero.core.files import check_writable, write_text

FORMAT = 3
KIND = "rotor-aero study"
OUTPUTS = ("tsr", "rpm", "cp", "ct", "cq", "power", "torque", "thrust", "torque_ripple", "cp_error")
_OUTPUTS_OF_FORMAT_1 = OUTPUTS[:9]
_NOT_PHYSICAL = ("origin", "notes", "description", "assumed")
_PLAIN = (int, float, str, np.number, np.ndarray)

# Stored designs are solved again before more are added: the only sure sign of unchanged numbers.
_FEW_CHECKS, _MANY_CHECKS = 2, 32
_SAME = 2e-5  # relative: above the solvers' tolerance, far below any change of a model
_NEAR_ZERO = 0.1  # a smaller value is compared as if it were this large


class Finished(NamedTuple):
    """One design's result. `outputs` start with `OUTPUTS`, and are NaN for a failure."""

    row: int
    outputs: list[float]
    flags: int
    reasons: str

    @property
    def unsolved(self) -> bool:
        """An error stopped it before the model gave a verdict. Errors may pass, so try again."""
        no_result = math.isnan(self.outputs[OUTPUTS.index("cp")])
        return no_result and not self.flags and "gives no power" not in self.reasons


@dataclass(frozen=True)
class Journal:
    """A resume file, and the header of the study that is to use it."""

    path: Path
    header: dict[str, Any]

    @classmethod
    def of(
        cls, path: str | Path, plan: dict[str, Any], fixed: object, polars: object, model: object
    ) -> "Journal":
        """`plan` is stored as it is. `fixed` and `polars` are all else that decides the results."""
        functions = _own_functions(model)
        header = {
            "format": FORMAT if plan.keys() & {"quantities", "objective", "limits"} else 2,
            "kind": KIND,
            "version": aero.__version__,
            "package": _package_digest(),
            "fingerprint": _digest(fixed),
            "own_code": _digest(functions),
            "constants": _digest([polars, _own_constants(model, functions)]),
            "outputs": [*OUTPUTS, *plan.get("quantities", ())],
        }
        return cls(Path(path), header | plan)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other studies from the file. The system frees the lock if the process dies."""
        from filelock import FileLock, Timeout

        check_writable(self.path)
        target = self.path.resolve()  # the file itself is replaced at times, so it cannot hold it
        lock = FileLock(target.with_name(f".{target.name}.lock"))
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"Another study is writing {self.path}. Wait until it ends, or give another name."
            ) from None
        except OSError as error:
            raise InputError(f"Cannot write {self.path}: {error.strerror or error}.") from error
        try:
            yield
        finally:
            with suppress(OSError):
                Path(lock.lock_file).unlink()
            lock.release()

    def resume(
        self, solve: Callable[[list[Finished]], list[Finished]], *, recompute: bool
    ) -> list[Finished]:
        """What earlier runs finished, if today's code gives the same. Starts a missing file.

        Args:
            solve: Solves these stored designs again.
            recompute: Set a file that does not fit aside, in place of refusing it.
        """
        if not self.path.is_file() or not self.path.stat().st_size:
            self._start([])
            return []
        header, stored = read_journal(self.path)
        solved = [done for done in stored if not done.unsolved]
        if cause := self._mismatch(header, solved, solve):
            if not recompute:
                raise InputError(
                    f"{self.path} {cause}. To solve every design afresh, give --recompute "
                    "(recompute=True in Python), which keeps the old file beside the new. "
                    "aero.design.load_study reads it as it is."
                )
            self._set_aside()
            solved = []
        if cause or header != self.header:
            self._start(solved)
        return solved

    def record(self, finished: list[Finished]) -> None:
        try:
            with self.path.open("ab", buffering=0) as file:
                file.write(_line(finished).encode())
        except OSError as error:
            raise InputError(f"Cannot write {self.path}: {error.strerror or error}.") from error

    def _start(self, finished: list[Finished]) -> None:
        write_text(self.path, json.dumps(self.header) + "".join(_line([f]) for f in finished))

    def _set_aside(self) -> None:
        names = (self.path.with_stem(f"{self.path.stem}-old{n}") for n in count(1))
        try:
            self.path.rename(next(name for name in names if not name.exists()))
        except OSError as error:
            raise InputError(f"Cannot rename {self.path}: {error.strerror or error}.") from error

    def _mismatch(
        self,
        header: dict[str, Any],
        solved: list[Finished],
        solve: Callable[[list[Finished]], list[Finished]],
    ) -> str:
        """Why the stored results may not be mixed with new ones; "" if they may."""

        def differs(*keys: str) -> bool:
            return any(key in header and header[key] != self.header.get(key) for key in keys)

        # A fingerprint covers the fields of rotors and models, which another release may add to.
        same_package = header.get("package") == self.header["package"]
        beyond = any(done.row >= math.prod(self.header["shape"]) for done in solved)
        if header["outputs"][len(OUTPUTS) :] != self.header["outputs"][len(OUTPUTS) :]:
            return "holds a different study: it has other quantities"
        if (
            beyond
            or differs("parameters", "shape", "front")
            or (same_package and differs("fingerprint"))
        ):
            return "holds a different study: the rotor, parameters, conditions or model changed"
        if differs("own_code"):
            return "holds a different study: the code of your own model has changed"
        checks = _FEW_CHECKS if same_package and not differs("constants") else _MANY_CHECKS
        picks = np.random.default_rng(0).permutation(len(solved))[:checks]
        earlier = {solved[pick].row: solved[pick] for pick in picks}
        kept = {name: name in header["outputs"] for name in self.header["outputs"]}
        for now in solve([*earlier.values()]):
            if now.unsolved:
                raise InputError(f"Cannot check {self.path}: a stored design fails: {now.reasons}")
            if change := _change(earlier[now.row], now, kept):
                return (
                    f"was written by rotor-aero {header.get('version')}, and its results differ "
                    f"from today's ({change}). The model's numbers have changed, or it is a "
                    "different study"
                )
        return ""


def read_journal(path: Path) -> tuple[dict[str, Any], list[Finished]]:
    """The header and the latest result of each design, in any format up to today's."""
    try:
        with path.open("rb") as file:
            header = _checked_header(path, file.readline())
            latest = {done.row: done for line in file for done in _decoded(line, header["outputs"])}
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    return header, [latest[row] for row in sorted(latest)]


def _checked_header(path: Path, line: bytes) -> dict[str, Any]:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("kind") != KIND:
        raise InputError(f"{path} exists and is not a study file. Give another name.")
    if header.get("format") == 1:
        return header | {"outputs": [*_OUTPUTS_OF_FORMAT_1]}
    if header.get("format") not in (2, FORMAT) or not isinstance(header.get("outputs"), list):
        raise InputError(
            f"{path} was written by another version of rotor-aero, in a format that this one "
            "does not know. Upgrade rotor-aero, or give another name."
        )
    return header


def _line(finished: list[Finished]) -> str:
    """The line break comes first, so that it also ends a line that was cut short."""
    rows = [[done.row, [*map(_stored, done.outputs)], *done[2:]] for done in finished]
    return "\n" + json.dumps(rows)


def _stored(value: float) -> float | str | None:
    """JSON has neither NaN nor infinity."""
    return None if math.isnan(value) else str(value) if math.isinf(value) else value


def _decoded(line: bytes, names: list[str]) -> list[Finished]:
    """A damaged line gives nothing, so its designs are run again."""
    found, wanted = [], [*OUTPUTS, *names[len(OUTPUTS) :]]
    try:
        for row, values, flags, reasons in json.loads(line):
            named = dict(zip(names, values, strict=True))
            outputs = [math.nan if named.get(n) is None else float(named[n]) for n in wanted]
            found.append(Finished(int(row), outputs, int(flags), str(reasons)))
    except (ValueError, TypeError, OverflowError, RecursionError):
        return []
    return [done for done in found if done.row >= 0 and 0 <= done.flags < 2**62]


def _change(before: Finished, now: Finished, kept: dict[str, bool]) -> str:
    """The first output that differs, in words."""
    for name, old, new in zip(kept, before.outputs, now.outputs, strict=True):
        missing = [math.isnan(old), math.isnan(new)]
        if not kept[name] or old == new or (any if name == "cp_error" else all)(missing):
            continue
        if not abs(new - old) <= _SAME * max(min(abs(old), abs(new)), _NEAR_ZERO):
            return f"design {now.row} had {name} {old:.6g}, and has {new:.6g}"
    return ""


@cache
def _package_digest() -> str:
    files = sorted(Path(aero.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _own_classes(model: object) -> list[type]:
    """The classes of a model and of its parts that the user wrote."""
    parts = [model, *getattr(model, "__dict__", {}).values()]
    parts += [item for part in parts if isinstance(part, tuple | list) for item in part]
    kinds = [kind for part in parts for kind in type(part).__mro__]
    others = ("aero", "abc", "builtins", "functools", "numba", "numpy")
    return [kind for kind in dict.fromkeys(kinds) if kind.__module__.split(".")[0] not in others]


def _own_functions(model: object) -> list[Any]:
    """The user's functions in a model: its methods and fields, and those that they name."""
    pending = [*getattr(model, "__dict__", {}).values()]
    for kind in _own_classes(model):
        pending += [value for name, value in vars(kind).items() if not name.startswith("__")]
    found: list[Any] = []
    while pending:
        value = pending.pop()
        function = value.func if isinstance(value, partial) else getattr(value, "py_func", value)
        own = inspect.isfunction(function) and not (function.__module__ or "").startswith("aero.")
        if own and function not in found and "site-packages" not in function.__code__.co_filename:
            found.append(function)
            pending += _named_by(function)
    return found


def _named_by(function: Any) -> list[Any]:
    named = inspect.getclosurevars(function)
    both = {**named.globals, **named.nonlocals}
    return [both[name] for name in sorted(both)]


def _own_constants(model: object, functions: list[Any]) -> list[Any]:
    values = [v for kind in _own_classes(model) for n, v in vars(kind).items() if n[:2] != "__"]
    values += [value for function in functions for value in _named_by(function)]
    return [value for value in values if isinstance(value, _PLAIN)]


def _digest(value: object) -> str:
    digest = hashlib.sha256()
    for part in _parts(value):
        digest.update(part + b"\0")
    return digest.hexdigest()


def _parts(value: Any) -> Iterator[bytes]:
    """The content of `value`, the same in any process."""
    value = getattr(value, "py_func", value)
    if is_dataclass(value) and not isinstance(value, type):
        yield type(value).__name__.encode()
        names = [field.name for field in fields(value) if field.name not in _NOT_PHYSICAL]
        value = {name: getattr(value, name) for name in names}
    if isinstance(value, Mapping):
        value = sorted(value.items())
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        yield str(value.shape).encode() + value.astype("<f8").tobytes()
    elif isinstance(value, list | tuple):
        yield b"[%d" % len(value)
        for item in value:
            yield from _parts(item)
    elif isinstance(value, int | float | np.number):
        yield repr(float(value)).encode()
    elif inspect.isfunction(value):
        yield from _parts([value.__code__, value.__defaults__])
    elif inspect.iscode(value):
        yield value.co_code
        yield from _parts([value.co_consts, value.co_names])
    elif isinstance(value, partial):
        yield from _parts([value.func, value.args, value.keywords])
    elif isinstance(value, set | frozenset):
        yield from _parts(sorted(map(repr, value)))
    elif hasattr(value, "__dict__") and not isinstance(value, type):
        yield from _parts([type(value).__name__, vars(value)])
    else:
        yield repr(value).encode()
