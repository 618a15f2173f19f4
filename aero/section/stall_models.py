"""The dynamic stall models that a user can name, and Gormont's, which has no memory."""

import math
from dataclasses import dataclass
from typing import Any

from aero.core.arrays import within
from aero.core.errors import InputError, did_you_mean
from aero.core.jit import inline
from aero.core.numerics import clip, sincos, wrap_angle
from aero.section.leishman_beddoes import LeishmanBeddoes
from aero.section.stall import (
    Motion,
    Response,
    Section,
    Stall,
    StallModel,
    compiled,
    hashable,
    kirchhoff,
    static_at,
)

_FALLING_SHARE = 0.5  # of the delay, while the incidence falls
_LONGEST_DELAY = 0.9  # of the stall angle, as in CACTUS
_SMALL_RATE = 1e-3  # rounds off the square root's infinite slope at a turning point


@inline
def gormont_constants(thickness: float) -> tuple[float, float]:
    """(D11) γ for lift and for drag at Mach 0, as in CACTUS: 1.59 and 1.3 at 18 % of thickness.

    That for lift is linear in the Mach number, with its nominal value at M₁ and none at M₂.
    """
    thinness = 0.06 - thickness
    m1, m2 = 0.4 + 5.0 * thinness, 0.9 + 2.5 * thinness
    return (1.4 - 6.0 * thinness) * max(m2, 0.0) / (m2 - m1), 1.0 - 2.5 * thinness


@dataclass(frozen=True, kw_only=True)
class GormontBerg(StallModel):
    """The classic stall delay of Gormont (1973), with the blending of Berg (1983).

    Lift and drag are read at an angle that trails the real one by the square root of its rate.
    The constants are those of CACTUS (github.com/sandialabs/CACTUS) at Mach 0.

    Args:
        berg: The delay fades out toward this many times the stall angle. Berg proposed 6.

    Example:
        >>> model = aero.DMST(dynamic_stall=aero.GormontBerg(berg=4))
    """

    berg: float = 6.0

    def __post_init__(self) -> None:
        within("berg", self.berg, 1.5, 1000)

    def step(self, state: Any, section: Section, motion: Motion) -> Response:
        alpha, rate = motion.alpha, motion.rate
        static = static_at(section, alpha)
        incidence = wrap_angle(alpha - section.zero_lift)
        stall_angle = section.stall_above if incidence > 0.0 else section.stall_below
        stall = abs(stall_angle - section.zero_lift)
        blend = (self.berg * stall - abs(incidence)) / ((self.berg - 1.0) * stall + 1e-12)
        weight = clip(blend, 0.0, 1.0)
        root = rate / math.sqrt(abs(rate) + _SMALL_RATE)
        rising = clip(0.5 + incidence * rate / (_SMALL_RATE * stall + 1e-12), 0.0, 1.0)
        root *= _FALLING_SHARE + (1.0 - _FALLING_SHARE) * rising
        for_lift, for_drag = gormont_constants(section.thickness)
        longest = _LONGEST_DELAY * stall
        lift_delay = clip(for_lift * root, -longest, longest)
        drag_delay = clip(for_drag * root, -longest, longest)
        lifting = static_at(section, alpha - lift_delay)
        dragging = static_at(section, alpha - drag_delay)
        # Gormont scales the delayed lift by α/α_ref. This is the same without its pole.
        gain = weight * (kirchhoff(lifting.attachment) - kirchhoff(static.attachment))
        return (
            static.cl + gain * section.slope * sincos(incidence)[0],
            static.cd + weight * (dragging.cd - static.cd),
            static.cm + weight * (dragging.cm - static.cm),
            kirchhoff(static.attachment) + gain,
        )


StallChoice = StallModel | bool | str | None
_BY_NAME: dict[str, StallModel] = {
    "leishman-beddoes": LeishmanBeddoes(),
    "gormont-berg": GormontBerg(),
}


def stall_model(choice: StallChoice) -> StallModel | bool:
    """The model that `choice` stands for, or False."""
    if isinstance(choice, StallModel):
        if "__dataclass_fields__" not in vars(type(choice)):
            raise InputError(
                f"Put @dataclass(frozen=True) above the class {type(choice).__name__}."
            )
        return hashable(choice)
    if choice is None or isinstance(choice, bool):
        return LeishmanBeddoes() if choice else False
    if isinstance(choice, str) and choice in _BY_NAME:
        return _BY_NAME[choice]
    raise InputError(
        f"dynamic_stall must be True, False, {', '.join(map(repr, _BY_NAME))} or an instance of "
        f"aero.StallModel, not {choice!r}." + did_you_mean(str(choice), _BY_NAME)
    )


def stall_settings(choice: StallChoice, periodic: bool = False) -> Stall:
    """The model for `advance`, or if `periodic` for `settle_cycle`. False is the static polar."""
    model = stall_model(choice)
    return compiled(model if isinstance(model, StallModel) else StallModel(), periodic)
