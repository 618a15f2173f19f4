"""What a blade or a strut is made of."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from aero.core.arrays import Floats, positive, positive_number
from aero.core.errors import InputError, did_you_mean

_PROPERTIES = ("density", "modulus", "strength")
_LEAST = {"density": (25.0, "kg/m³"), "modulus": (1e7, "Pa"), "strength": (1e5, "Pa")}
"""Below a rigid foam's, so that a smaller number is in g/cm³, GPa or MPa."""


@dataclass(frozen=True)
class Material:
    """A material's properties along the span.

    Args:
        density: In kg/m³.
        modulus: Young's modulus in Pa.
        strength: The stress in Pa at which it yields or breaks, with no safety factor.

    Example:
        >>> Material(density=2700, modulus=69e9, strength=215e6).strength
        215000000.0
    """

    density: float
    modulus: float
    strength: float

    def __post_init__(self) -> None:
        for name, (least, unit) in _LEAST.items():
            value = positive_number(f"material.{name}", getattr(self, name))
            if value < least:
                raise InputError(
                    f"material.{name} is {value:g}, too little for a structure. Give it in {unit}: "
                    f"aluminium has {getattr(MATERIALS['aluminium'], name):g}."
                )
            object.__setattr__(self, name, value)
        if self.strength >= self.modulus:
            raise InputError("material.strength exceeds material.modulus. Are they swapped?")

    @property
    def name(self) -> str | None:
        """Its key in `MATERIALS`, if it has one."""
        return next((name for name, known in MATERIALS.items() if known == self), None)


MATERIALS = {
    "aluminium": Material(2700, 68.9e9, 276e6),  # 6061-T6, at yield (MatWeb)
    # These three are steel, glass_triax and CarbonUD of the IEA 15 MW turbine's windIO file. Steel
    # is taken at yield, and a laminate at the lesser of its tensile and compressive strengths.
    "steel": Material(7800, 200e9, 345e6),
    "glass-fibre": Material(1940, 28.7e9, 396e6),
    "carbon-fibre": Material(1220, 114.5e9, 1047e6),
    # Clear Douglas fir (Interior South) at 12 % moisture, in compression (USDA Wood Handbook).
    "wood": Material(515, 10.3e9, 43e6),
}
_SPELLINGS = {
    "aluminium": r"alumini?um(6061(t6)?)?|(al)?6061(t6)?",
    "steel": r"steel",
    "glass-fibre": r"e?glass(fib(re|er)|epoxy)?|fib(re|er)glass|gf?rp",
    "carbon-fibre": r"carbon(fib(re|er)|epoxy)?|cfrp",
    "wood": r"wood|timber|(douglas)?fir",
}


def checked_material(key: str, given: Any) -> Material | None:
    """A material from its name or its three properties. `key` names it in messages."""
    if given is None or isinstance(given, Material):
        return given
    if isinstance(given, Mapping) and given.keys() == {*_PROPERTIES}:
        return Material(**given)
    word = re.sub(r"[\s_-]", "", given).lower() if isinstance(given, str) else ""
    for name, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, word):
            return MATERIALS[name]
    raise InputError(
        f"{key} is {given!r:.60}.{did_you_mean(word, MATERIALS)} Give {', '.join(MATERIALS)}, or "
        "{density: kg/m³, modulus: Pa, strength: Pa}."
    )


def checked_wall(part: str, wall: Any, material: Material | None, chord: float) -> Floats | None:
    """The thickness of a hollow section's skin in m. `chord` is the part's largest."""
    if wall is None:
        return None
    if material is None:
        raise InputError(f"{part}.wall needs {part}.material too, such as aluminium.")
    thickness = positive(f"{part}.wall", wall)
    if np.max(thickness) > chord:
        raise InputError(
            f"{part}.wall is {np.max(thickness):g} m, more than the chord. Is it in millimetres? "
            "Give metres, or leave it out for a solid section."
        )
    return thickness
