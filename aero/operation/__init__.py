"""From rotor to energy: schedules, drivetrains, annual yield and start/stop control."""

from aero.operation.control import Coasting, StartStop, start_stop
from aero.operation.controller import Controller
from aero.operation.curve import MeasuredEnergy, PowerCurve, measured_energy
from aero.operation.curve_readers import read_efficiency, read_power_curve
from aero.operation.drivetrain import Drivetrain, EfficiencyTable, PwmGenerator
from aero.operation.energy import AnnualEnergy, annual_energy
from aero.operation.gains import Gain, gain
from aero.operation.pwm import Runaway, runaway
from aero.operation.readers import read_histogram, read_wind
from aero.operation.reynolds import ReynoldsLoss, reynolds_loss
from aero.operation.rotor_curve import power_curve
from aero.operation.scheduling import Schedule, schedule
from aero.operation.search import (
    EnergyDistribution,
    Matching,
    energy_distribution,
    match_sites,
    search_start_stop,
)
from aero.operation.synthetic import synthetic_wind
from aero.operation.wind import Histogram, Weibull, WindSeries, site_air
from aero.rotor.common import Limits

__all__ = [
    "AnnualEnergy",
    "Coasting",
    "Controller",
    "Drivetrain",
    "EfficiencyTable",
    "EnergyDistribution",
    "Gain",
    "Histogram",
    "Limits",
    "Matching",
    "MeasuredEnergy",
    "PowerCurve",
    "PwmGenerator",
    "ReynoldsLoss",
    "Runaway",
    "Schedule",
    "StartStop",
    "Weibull",
    "WindSeries",
    "annual_energy",
    "energy_distribution",
    "gain",
    "match_sites",
    "measured_energy",
    "power_curve",
    "read_efficiency",
    "read_histogram",
    "read_power_curve",
    "read_wind",
    "reynolds_loss",
    "runaway",
    "schedule",
    "search_start_stop",
    "site_air",
    "start_stop",
    "synthetic_wind",
]
