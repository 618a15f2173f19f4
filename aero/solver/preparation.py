"""What every model does before it solves: check its options and the rotor, and prepare once."""

from collections.abc import Callable
from functools import wraps
from numbers import Integral
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np

from aero.core.arrays import Records
from aero.core.errors import InputError
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor

Function = TypeVar("Function", bound=Callable[..., Any])
_MOST_KEPT = 256  # for one rotor: room for a few ensembles of models


def per_rotor(prepare: Function) -> Function:
    """Keeps `prepare(rotor, *hashables)` while the rotor lives. The result must not hold it."""
    by_rotor: WeakKeyDictionary[Rotor, dict[Any, Any]] = WeakKeyDictionary()

    @wraps(prepare)
    def prepared(rotor: Rotor, *options: Any) -> Any:
        kept = by_rotor.setdefault(rotor, {})
        if (found := kept.get(options)) is None:
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            kept[options] = found = prepare(rotor, *options)
        return found

    return cast(Function, prepared)


def check_conditions(rotor: Rotor, points: Records) -> None:
    """Refuses `POINT` records that mean nothing for this rotor."""
    if isinstance(rotor, VerticalRotor) and np.count_nonzero(points["yaw"]):
        raise InputError("A vertical-axis rotor has no yaw error. Leave yaw at 0.")
    if rotor.hub_height is None and np.count_nonzero(points["shear"]):
        raise InputError(f"Shear needs a height above ground. Give {rotor.name} a hub_height.")


def vertical(rotor: Rotor, points: Records, model: str) -> VerticalRotor:
    """`rotor`, once it and the points are known to suit a vertical-axis model."""
    if not isinstance(rotor, VerticalRotor):
        raise InputError(f"{model} solves vertical-axis rotors. For {rotor.name} use aero.BEM().")
    check_conditions(rotor, points)
    return rotor


def horizontal(rotor: Rotor, points: Records, model: str) -> HorizontalRotor:
    """The same for a horizontal-axis model."""
    if not isinstance(rotor, HorizontalRotor):
        raise InputError(
            f"{model} solves horizontal-axis rotors. For {rotor.name} use aero.DMST()."
        )
    check_conditions(rotor, points)
    return rotor


def check_switch(name: str, value: Any) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")


def check_count(name: str, value: Any, least: int, most: int, multiple: int = 1) -> None:
    if not isinstance(value, Integral) or int(value) % multiple or not least <= int(value) <= most:
        kind = {1: "a whole number", 2: "an even number"}.get(multiple, f"a multiple of {multiple}")
        raise InputError(f"{name} must be {kind} from {least} to {most}, not {value!r}.")
