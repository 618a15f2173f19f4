"""A blade's polars with the BEM's section corrections built in, for programs that lack them.

A generated polar is two-dimensional and depends on turbulence, and the BEM adds stall delay and
the turbulence that each element sees. Both depend on the element's speed. At a fixed pitch that
speed goes with the angle of attack, so one plain table for each station holds them for every λ.
"""

import math
from dataclasses import replace

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.core.fluid import AIR, Fluid
from aero.core.jit import entry, uint64
from aero.hawt.blade import STATION
from aero.hawt.element import coefficients
from aero.hawt.model import BEM
from aero.rotor.horizontal import HorizontalRotor
from aero.section.tables import Tables, pack
from aero.solver import POINT
from aero.solver.blade import OWN_TURBULENCE, stall_delay

_TSR = np.geomspace(0.5, 16, 16)
_SAMPLE = np.dtype([(name, "f8") for name in ("alpha", "log_re", "ti", "delay", "spin", "speed")])


def baked_polars(
    rotor: HorizontalRotor, radius: Floats, wind_speed: float, ti: float, fluid: Fluid = AIR
) -> list[Polar]:
    """A polar without turbulence levels for each `radius`, as the blade meets it at pitch 0.

    Args:
        rotor: Whose polars to start from.
        radius: In m, from the axis.
        wind_speed: In m/s. It matters little: the tables keep every Reynolds number.
        ti: The turbulence intensity of the wind.
        fluid: What the rotor turns in.
    """
    blade, polars = rotor.blade, []
    angles, speeds = _flow(rotor, radius, wind_speed, ti, fluid)
    places = np.interp(radius, blade.radius, np.arange(blade.radius.size))
    for at, place, angle, speed in zip(radius, places, angles.T, speeds.T, strict=True):
        inner, outer = blade.airfoil[int(place)], blade.airfoil[math.ceil(place)]
        share = 0.0 if inner is outer else place % 1
        if not share and inner.ti.size == 1 and not inner.generated:
            polars.append(inner)
            continue
        station = np.zeros(1, STATION)
        station["chord"] = np.interp(at, blade.radius, blade.chord)
        station["second_polar"], station["blend"], station["cos_sweep"] = 1, share, 1.0
        station["two_dimensional"] = (1 - share) * inner.generated + share * outer.generated

        alpha, re = np.union1d(inner.alpha, outer.alpha), np.union1d(inner.re, outer.re)
        order = np.argsort(angle)
        samples = np.zeros((re.size, alpha.size), _SAMPLE)
        samples["alpha"], samples["log_re"] = np.radians(alpha), np.log(re)[:, None]
        for name, values in (("speed", speed), ("spin", _TSR / rotor.radius)):
            samples[name] = np.interp(np.radians(alpha), angle[order], values[order])
        samples["ti"] = np.hypot(ti / samples["speed"], OWN_TURBULENCE)
        values = np.empty((samples.size, 3))
        _sample(pack((inner, outer)), station, samples.ravel(), values)
        cl, cd, cm = values.T.reshape(3, 1, *samples.shape)
        nearest = outer if share > 0.5 else inner
        name = f"{nearest.name} at {at:.4g} m"
        tables = {"alpha": alpha, "re": re, "ti": np.zeros(1), "cl": cl, "cd": cd, "cm": cm}
        polars.append(
            replace(nearest, name=name, origin={}, cp_min=None, generated=False, **tables)
        )
    return polars


def _flow(
    rotor: HorizontalRotor, radius: Floats, wind_speed: float, ti: float, fluid: Fluid
) -> tuple[Floats, Floats]:
    """The angle of attack, and the speed over the wind's, indexed [λ, radius]."""
    point = np.zeros(1, POINT)
    point["wind_speed"], point["ti"], point["viscosity"] = wind_speed, ti, fluid.kinematic_viscosity
    angles, speeds = [], []
    for tsr in _TSR:
        point["tsr"] = tsr
        loads = BEM().distribute(rotor, point)
        angle, speed = (loads.sections[name].mean(axis=0) for name in ("alpha", "relative_speed"))
        angles.append(np.interp(radius, loads.position, angle))
        speeds.append(np.interp(radius, loads.position, speed) / wind_speed)
    return np.array(angles), np.array(speeds)


@entry
def _sample(tables: Tables, stations: Records, samples: Records, values: Floats) -> None:
    """Fills `values` with cl, cd and cm of the first station, for each sample."""
    for index in range(samples.size):
        sample = samples[index]
        share = stall_delay(stations[0].chord, sample.spin, sample.speed)
        sample.delay = stations[0].two_dimensional * share
        static = coefficients(tables, uint64(0), stations[0], sample, sample.alpha)
        values[index, 0], values[index, 1], values[index, 2] = static.cl, static.cd, static.cm
