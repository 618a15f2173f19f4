"""Design studies: sweeps, optimisation, trade-offs, starting, load cases and calibration."""

from aero.design.calibrated import load_calibration
from aero.design.calibration import Calibration
from aero.design.cases import LoadCases, load_cases
from aero.design.comparison import Comparison
from aero.design.front import Front, pareto
from aero.design.glauert import glauert_blade
from aero.design.optimizer import Design, optimize
from aero.design.parameters import vary
from aero.design.quantities import Candidate
from aero.design.starting import StartingWind, starting_wind
from aero.design.stored import load_study
from aero.design.study import Study
from aero.design.sweeps import sweep
from aero.rotor.material import Material

__all__ = [
    "Calibration",
    "Candidate",
    "Comparison",
    "Design",
    "Front",
    "LoadCases",
    "Material",
    "StartingWind",
    "Study",
    "glauert_blade",
    "load_calibration",
    "load_cases",
    "load_study",
    "optimize",
    "pareto",
    "starting_wind",
    "sweep",
    "vary",
]
