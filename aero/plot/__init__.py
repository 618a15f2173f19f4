"""Figures of results. Each function returns a Matplotlib figure; `save` writes one.

Each takes one result, or several as a list or as a mapping from their labels, and draws on the
axes given as `ax`, or on a figure of its own.

The names load on first use, so that a curve's plot does not wait for pandas or the wake.
"""

# ruff: noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # as _BY_MODULE, for type checkers
    from aero.plot.decisions import comparison
    from aero.plot.field import field_curves, field_report
    from aero.plot.loops import pitching
    from aero.plot.operation import control, energy, maps, matching, schedule
    from aero.plot.polars import polar
    from aero.plot.results import curve, loads
    from aero.plot.rotors import rotor
    from aero.plot.studies import calibration, design, frequencies, front, study
    from aero.plot.style import save
    from aero.plot.vortices import animate
    from aero.plot.wakes import transient, wake

_BY_MODULE = {
    "decisions": ("comparison",),
    "field": ("field_curves", "field_report"),
    "loops": ("pitching",),
    "operation": ("schedule", "maps", "energy", "control", "matching"),
    "polars": ("polar",),
    "results": ("curve", "loads"),
    "rotors": ("rotor",),
    "runs": ("simulation", "spectra"),
    "studies": ("calibration", "design", "frequencies", "front", "study"),
    "style": ("save",),
    "vortices": ("animate",),
    "wakes": ("wake", "transient"),
}
_HOMES = {name: module for module, names in _BY_MODULE.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'aero.plot' has no attribute {name!r}")
    return getattr(import_module(f"aero.plot.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
