"""The checks that this package's calls share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, finite
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.labelled import by_name
from aero.result.case import Case, make_case
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.solver.preparation import check_conditions
from aero.vortex.model import VortexModel, check_points
from aero.vortex.plane.model import USE_THE_LINE, FreeVortex


def one_point(
    rotor: Rotor, model: VortexModel | None, fluid: Fluid | None, **conditions: ArrayLike | None
) -> tuple[Case, VortexModel]:
    """`conditions` are those of `aero.performance`, each a single number."""
    model = FreeVortex() if model is None else model
    if not isinstance(model, VortexModel):
        raise InputError(
            f"model must be an aero.FreeVortex() or an aero.LiftingLine(), not {model!r:.60}."
        )
    given = {name: single(name, value) for name, value in conditions.items() if value is not None}
    if isinstance(model, FreeVortex):
        if isinstance(rotor, HorizontalRotor):
            raise InputError(
                f"{rotor.name} has a horizontal axis, and the plane free vortex is for "
                f"vertical-axis rotors only. {USE_THE_LINE}"
            )
        for name in ("shear", "tilt"):
            if given.get(name):
                raise InputError(f"The plane free vortex has no {name}. {USE_THE_LINE}")
    case = make_case(rotor, model, fluid, False, **conditions)
    if isinstance(model, FreeVortex):  # the wake of any blades is that of their middle section
        check_conditions(rotor, case.points)
    else:
        check_points(model, rotor, case.points)
    return case, model


def single(name: str, value: Any, check: Callable[[str, Any], Floats] = finite) -> float:
    array = check(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number here. Call once for each value.")
    return float(array)


def coordinates(**given: ArrayLike) -> tuple[Floats, ...]:
    """Finite arrays in their common shape."""
    arrays = [finite(name, value) for name, value in by_name(given)[0].items()]
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        raise InputError(
            f"The shapes of {' and '.join(given)} do not broadcast. For a grid, put each on an "
            "axis of its own: x=[[1], [2]], y=[-1, 0, 1]."
        ) from None
