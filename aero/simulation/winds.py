"""Winds for a run in time: IEC turbulence, the extreme gust, and files."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import Floats, fraction, number, positive_number
from aero.core.errors import InputError
from aero.core.progress import progress, watched
from aero.io.formats.turbsim import read_bts
from aero.operation.wind import WindSeries
from aero.result.gusts import ATMOSPHERIC_LENGTH_SCALE
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.solver.wind_field import FASTEST_WIND, MOST_VALUES, Turbulence, WindField

# IEC 61400-1, edition 3: section 6.3 and annex B
_SHEAR = 0.2
_SCALE_PER_HEIGHT, _HIGHEST = 0.7, 60.0  # Λ₁ over the hub's height, up to this one in m
_INTEGRAL_SCALE = 8.1  # over Λ₁
_DEVIATIONS = (1.0, 0.8, 0.5)  # of u, v and w, over that of u
_COHERENCE_DECAY, _COHERENCE_FLOOR = 12.0, 0.12
_GUST_SECONDS = 10.5
_STANDARD_SECONDS = 600.0

_MARGIN = 1.05  # of the field's size over the rotor's
_SPACING = 4.0  # m, as far as _POINTS allows
_POINTS = (5, 17)
_MOST_POINTS = 41
_STEPS = (0.05, 0.25)  # s
_NEGLIGIBLE = 1e-3  # a coherence between neighbours
_MATRIX_ENTRIES = 4_000_000  # of coherence, that are held at once


def integral_scale(rotor: Rotor) -> float:
    """IEC's streamwise length scale at the rotor's height, in m."""
    if rotor.hub_height is None:
        return ATMOSPHERIC_LENGTH_SCALE
    return _INTEGRAL_SCALE * _SCALE_PER_HEIGHT * min(rotor.hub_height, _HIGHEST)


def coherence(wavenumber: Floats, distance: Any, scale: float) -> Floats:
    """(T3) For u. `wavenumber` is the frequency over the mean wind."""
    decay = _COHERENCE_DECAY * np.hypot(wavenumber, _COHERENCE_FLOOR / scale)
    return np.asarray(np.exp(-decay * distance))


def kaimal(wavenumber: Floats, scale: float) -> Floats:
    """(T2) For u: the variance for each unit of `wavenumber`, of a total of 1."""
    return 4 * scale * (1 + 6 * scale * wavenumber) ** (-5 / 3)


def check_rotor(rotor: object) -> None:
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")


def generator_of(seed: int) -> np.random.Generator:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r:.40}.")
    return np.random.default_rng(seed)


def turbulent_wind(
    rotor: Rotor,
    mean: float,
    ti: float,
    seconds: float = _STANDARD_SECONDS,
    seed: int = 0,
    *,
    shear: float | None = None,
    length_scale: float | None = None,
    points: int | None = None,
    step: float | None = None,
    show_progress: bool | None = None,
) -> WindField:
    """A three-dimensional turbulent field that covers a rotor, the same for the same seed.

    It has the Kaimal spectra and the coherence of IEC 61400-1, from PyConTurb (Rinker, 2018), and
    is made by the method of Veers (1988). It repeats after `seconds`.

    Args:
        rotor: It sets the field's size and height.
        mean: The mean wind at the rotor's centre, in m/s.
        ti: The turbulence intensity there, as a fraction. The record has exactly this.
        seconds: The record's length.
        seed: Of the random numbers.
        shear: The exponent of the wind's profile: 0.2, or 0 for a rotor without a hub height.
        length_scale: Of the streamwise turbulence, in m. By default IEC's at the hub's height, or
            340 m without one.
        points: Along each side of the square grid: an odd number. By default from 5 to 17.
        step: Seconds between its planes. By default from 0.05 to 0.25.
        show_progress: On standard error. By default, if that is a terminal or a notebook.

    Returns:
        The wind, for `aero.simulate`.

    Example:
        >>> wind = aero.turbulent_wind(aero.load_rotor("t1"), mean=8, ti=0.15, seconds=60, seed=1)
        >>> round(float(wind.at_centre(wind.instants).std()), 2)
        1.2
    """
    check_rotor(rotor)
    mean = number("mean", positive_number("mean", mean), 0, FASTEST_WIND)
    ti, seconds = number("ti", fraction("ti", ti)), positive_number("seconds", seconds)
    scale = integral_scale(rotor) if length_scale is None else length_scale
    scale, random = positive_number("length_scale", scale), generator_of(seed)
    if shear and rotor.hub_height is None:
        raise InputError(f"Shear needs a height above ground. Give {rotor.name} a hub_height.")
    shear = (_SHEAR if rotor.hub_height else 0.0) if shear is None else shear
    WindField(mean, shear=shear, hub_height=rotor.hub_height)  # checks it before the work
    half = _MARGIN * _reach(rotor)
    if points is None:
        points = int(np.clip(2 * math.ceil(half / _SPACING) + 1, *_POINTS))
    elif not isinstance(points, int | np.integer) or points not in range(3, _MOST_POINTS + 1, 2):
        raise InputError(f"points must be an odd number from 3 to {_MOST_POINTS}, not {points!r}.")
    spacing = 2 * half / (points - 1)
    if step is None:
        step = min(float(np.clip(spacing / mean, *_STEPS)), seconds / 8)
    planes = seconds / positive_number("step", step)
    if planes < 4:
        raise InputError(f"A step of {step:g} s is too long for a record of {seconds:g} s.")
    if 3 * planes * points**2 > MOST_VALUES / 2:  # its spectrum needs as much room again
        raise InputError(
            f"{seconds:g} s of wind on {points} by {points} points would exhaust the memory. Take "
            "fewer seconds or points, or a longer step. A run may outlast the field, which "
            "repeats; for many hours see aero.simulation.campaign."
        )
    planes = 2 * math.ceil(planes / 2 - 1e-9)
    box = np.zeros((planes, points, points, 3), np.float32)
    show = watched() if show_progress is None else show_progress
    with progress("Making the wind", 3, show=show) as advance:
        for component, deviation in enumerate(_DEVIATIONS if ti else ()):
            frequency = np.fft.rfftfreq(planes, seconds / planes)
            amplitude = _amplitudes(component, frequency / mean, points, spacing, scale, random)
            for row in range(points):
                box[:, row, :, component] = np.fft.irfft(amplitude[:, row], planes, axis=0)
            centre = box[:, points // 2, points // 2, component].std(dtype=float)
            box[..., component] *= deviation * ti * mean / centre
            advance(1)
    pattern = Turbulence(box, seconds / planes, -half, -half, spacing, spacing, mean)
    notes = [f"IEC Kaimal turbulence of {ti:g}, on a length scale of {scale:.3g} m; seed {seed}."]
    if ti and seconds < _STANDARD_SECONDS:
        notes.append("In less than ten minutes the same intensity makes for sharper gusts.")
    return WindField(
        mean, shear=shear, hub_height=rotor.hub_height, turbulence=pattern, notes=tuple(notes)
    )


def _reach(rotor: Rotor) -> float:
    """From the centre to the furthest part of a blade, so that any yaw or tilt fits the field."""
    if isinstance(rotor, VerticalRotor):
        height = rotor.blade.height
        return float(np.hypot(rotor.blade.radius, height - height[[0, -1]].mean()).max())
    return math.hypot(rotor.tip_radius, *(abs(offset).max() for offset in rotor.blade.offsets))


def _amplitudes(
    component: int,
    wavenumber: Floats,
    points: int,
    spacing: float,
    scale: float,
    random: np.random.Generator,
) -> NDArray[np.complex64]:
    """Veers's Fourier coefficients, indexed [frequency, z, y], but for one factor.

    PyConTurb's own `gen_turb` would reseed NumPy's global generator, and is ten times as slow.
    """
    from pyconturb import gen_spat_grid
    from pyconturb.coherence import calculate_coh_mat
    from pyconturb.spectral_models import kaimal_spectrum

    axis, count = spacing * np.arange(points), points**2
    grid = gen_spat_grid(axis, _HIGHEST + axis, [component]).astype(float)
    highest_scale = _INTEGRAL_SCALE * _SCALE_PER_HEIGHT * _HIGHEST  # that the library takes there
    size = np.sqrt(kaimal_spectrum(wavenumber * scale / highest_scale, grid.iloc[:, :1], u_ref=1))
    size[0] = 0.0
    coherent = np.count_nonzero(coherence(wavenumber, spacing, scale) > _NEGLIGIBLE)
    found, block = np.empty((size.size, count), np.complex64), _MATRIX_ENTRIES // count**2
    for start in range(0, size.size, block):
        part = slice(start, start + block)
        phases = np.exp(2j * math.pi * random.random(found[part].shape))
        if (own := wavenumber[part][: max(coherent - start, 0)]).size:
            mixing = calculate_coh_mat(own, grid, coh_model="iec3d", u_ref=1.0, l_c=scale)
            pairs = phases[: own.size].view(float).reshape(own.size, count, 2)
            pairs[...] = mixing @ pairs
        found[part] = size[part] * phases
    return found.reshape(-1, points, points)


def extreme_gust(
    rotor: Rotor,
    mean: float,
    *,
    start: float = 10.0,
    seconds: float = 40.0,
    reference_ti: float = 0.16,
    reference_wind: float = 50.0,
    shear: float | None = None,
) -> WindField:
    """The extreme operating gust (EOG) of IEC 61400-1, edition 3: a dip, a peak and a dip.

    Args:
        rotor: The gust is weaker for a larger or lower one.
        mean: The wind at the rotor's centre before and after, in m/s.
        start: When the gust begins, in s. It lasts 10.5 s.
        seconds: The length of the whole record.
        reference_ti: Of the turbulence class: 0.16, 0.14 and 0.12 for A, B and C.
        reference_wind: Of the turbine class, in m/s: 50, 42.5 and 37.5 for I, II and III.
        shear: The exponent of the wind's profile: 0.2, or 0 for a rotor without a hub height.

    Returns:
        The wind, for `aero.simulate`.

    Example:
        >>> round(aero.extreme_gust(aero.load_rotor("t1"), 12).strongest, 1)
        17.2
    """
    check_rotor(rotor)
    one_year = 0.8 * 1.4 * positive_number("reference_wind", reference_wind)
    mean, start = number("mean", mean, 0, one_year), number("start", start, 0)
    seconds = number("seconds (to the gust's end)", seconds, start + _GUST_SECONDS)
    deviation = number("reference_ti", fraction("reference_ti", reference_ti)) * (0.75 * mean + 5.6)
    diameters = 2 * rotor.radius * _INTEGRAL_SCALE / integral_scale(rotor)
    size = min(1.35 * (one_year - mean), 3.3 * deviation / (1 + 0.1 * diameters))
    time = np.union1d(start + np.linspace(0, _GUST_SECONDS, 421), [0.0, seconds])
    phase = math.pi * np.clip((time - start) / _GUST_SECONDS, 0, 1)
    gust = -0.37 * size * np.sin(3 * phase) * (1 - np.cos(2 * phase))
    shear = (_SHEAR if rotor.hub_height else 0.0) if shear is None else shear
    return WindField(mean, time, shear, rotor.hub_height, gust=gust)


def load_wind(path: str | Path, *, hub_height: float | None = None) -> WindField:
    """A TurbSim field (.bts), or a measured series, for `aero.simulate`.

    A field is placed and moved as OpenFAST's InflowWind does, about a hub on the tower's axis.

    Args:
        path: A .bts file, or any record that `aero.operation.read_wind` reads.
        hub_height: Of the rotor's centre above the ground, in m. By default the file's own.

    Returns:
        The wind. A series starts at 0 s, and its gaps are cut out.

    Example:
        >>> wind = aero.load_wind("field.bts")  # doctest: +SKIP
    """
    if not isinstance(path, str | Path):
        raise InputError(f"path must be the name of a file, not {path!r:.60}.")
    if Path(path).suffix.lower() != ".bts":
        from aero.operation.readers import read_wind

        return field_of(read_wind(path, hub_height=hub_height))
    return read_bts(Path(path), hub_height)


def field_of(series: WindSeries) -> WindField:
    if not series.timed:
        raise InputError(
            "The wind record has no times. Read it with aero.operation.read_wind(step=...)."
        )
    time = series.step * np.arange(series.wind_speed.size)
    return WindField(series.wind_speed, time, notes=(*series.notes, *series.warnings))
