"""Design studies: sweeps, optimisation, load cases and calibration."""

from aero.design.calibrated import load_calibration
from aero.design.calibration import Calibration
from aero.design.cases import LoadCases, load_cases
from aero.design.comparison import Comparison
from aero.design.glauert import glauert_blade
from aero.design.optimizer import Design, optimize
from aero.design.parameters import vary
from aero.design.study import Study, load_study
from aero.design.sweeps import sweep
from aero.rotor.material import Material

__all__ = [
    "Calibration",
    "Comparison",
    "Design",
    "LoadCases",
    "Material",
    "Study",
    "glauert_blade",
    "load_calibration",
    "load_cases",
    "load_study",
    "optimize",
    "sweep",
    "vary",
]
