"""Runs through time in turbulent wind, and field tests on the computer."""

from aero.simulation.campaigns import campaign, replay
from aero.simulation.result import BladeLoads, Simulation, Spectrum

__all__ = ["BladeLoads", "Simulation", "Spectrum", "campaign", "replay"]
