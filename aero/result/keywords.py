"""The keywords that calls pass on to `aero.performance`, spelt out for type checkers.

Annotate `**conditions: Unpack[Conditions]`, and a mistyped keyword is caught before it runs.
"""

from typing import TypedDict

from numpy.typing import ArrayLike

from aero.core.fluid import Fluid
from aero.solver import Model


class FlowConditions(TypedDict, total=False):
    """The conditions that hold for a whole curve or schedule."""

    shear: ArrayLike
    yaw: ArrayLike
    blockage: ArrayLike
    tilt: ArrayLike
    length_scale: ArrayLike | None


class Conditions(FlowConditions, total=False):
    """Every operating condition but the speeds of wind and rotor."""

    pitch: ArrayLike
    ti: ArrayLike


class Settings(TypedDict, total=False):
    """The keywords that are not numbers."""

    fluid: Fluid | None
    gusts: bool
    model: Model | None


class FlowKeywords(FlowConditions, Settings, total=False):
    """For a call that has its own `ti` and `pitch`."""


class ConditionKeywords(Conditions, Settings, total=False):
    """For a call that has its own speeds."""


class PerformanceKeywords(ConditionKeywords, total=False):
    """All of them."""

    wind_speed: ArrayLike
    tsr: ArrayLike | None
    rpm: ArrayLike | None
