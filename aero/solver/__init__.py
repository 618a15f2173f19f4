"""What all aerodynamic models share: their contract, their flags and their common physics."""

from aero.solver.conditions import POINT
from aero.solver.contract import OUTCOME, REASONS, Distribution, Flag, Model

__all__ = ["OUTCOME", "POINT", "REASONS", "Distribution", "Flag", "Model"]
