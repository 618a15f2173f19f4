"""Aerodynamics of vertical- and horizontal-axis wind turbines.

The names below load on first use, so that `import aero` does not wait for Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from aero.core.errors import InputError
from aero.core.fluid import AIR, WATER, Fluid

if TYPE_CHECKING:
    from aero import design, field, operation, plot, simulation, solver, validation, wake  # noqa: F401
    from aero.airfoil.polar import Polar
    from aero.design.calibration import calibrate
    from aero.design.comparison import compare
    from aero.hawt.model import BEM
    from aero.io.polar_loader import load_polar
    from aero.io.rotor_file import load_rotor, save_rotor
    from aero.result.loads import loads
    from aero.result.optimum import optimal_tsr
    from aero.result.performance import performance
    from aero.result.perturbed import ensemble
    from aero.rotor.reynolds import reynolds
    from aero.section.leishman_beddoes import LeishmanBeddoes
    from aero.section.pitching import pitching
    from aero.section.stall import StallModel
    from aero.section.stall_models import GormontBerg
    from aero.simulation.run import simulate
    from aero.simulation.winds import extreme_gust, load_wind, turbulent_wind
    from aero.solver.wind_field import WindField
    from aero.vawt.model import DMST
    from aero.vortex.line.model import LiftingLine
    from aero.vortex.plane.model import FreeVortex

__version__ = "0.3.0"

__all__ = [
    "AIR",
    "BEM",
    "DMST",
    "WATER",
    "Fluid",
    "FreeVortex",
    "GormontBerg",
    "InputError",
    "LeishmanBeddoes",
    "LiftingLine",
    "Polar",
    "StallModel",
    "WindField",
    "calibrate",
    "compare",
    "ensemble",
    "extreme_gust",
    "load_polar",
    "load_rotor",
    "load_wind",
    "loads",
    "optimal_tsr",
    "performance",
    "pitching",
    "reynolds",
    "save_rotor",
    "simulate",
    "turbulent_wind",
]

_HOMES = {
    "BEM": "aero.hawt.model",
    "DMST": "aero.vawt.model",
    "FreeVortex": "aero.vortex.plane.model",
    "GormontBerg": "aero.section.stall_models",
    "LeishmanBeddoes": "aero.section.leishman_beddoes",
    "LiftingLine": "aero.vortex.line.model",
    "Polar": "aero.airfoil.polar",
    "StallModel": "aero.section.stall",
    "WindField": "aero.solver.wind_field",
    "calibrate": "aero.design.calibration",
    "compare": "aero.design.comparison",
    "ensemble": "aero.result.perturbed",
    "extreme_gust": "aero.simulation.winds",
    "load_polar": "aero.io.polar_loader",
    "load_rotor": "aero.io.rotor_file",
    "load_wind": "aero.simulation.winds",
    "loads": "aero.result.loads",
    "optimal_tsr": "aero.result.optimum",
    "performance": "aero.result.performance",
    "pitching": "aero.section.pitching",
    "reynolds": "aero.rotor.reynolds",
    "save_rotor": "aero.io.rotor_file",
    "simulate": "aero.simulation.run",
    "turbulent_wind": "aero.simulation.winds",
}
_SUBPACKAGES = (
    "design",
    "field",
    "operation",
    "plot",
    "simulation",
    "solver",
    "validation",
    "wake",
)


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"aero.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'aero' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBPACKAGES])
