"""The winds of an anemometer and of a rotor that stand apart, which agree only in slow changes."""

import math

import numpy as np

from aero.core.arrays import Floats
from aero.rotor.kinds import Rotor
from aero.simulation.table import frontal_points
from aero.simulation.winds import coherence, integral_scale, kaimal
from aero.solver.wind_field import WindField

_WEATHER_SECONDS = 1800.0  # slower changes reach anemometer and rotor alike
_TI_SECONDS = 600.0
_LEAST_DRIFT = 0.05  # of the mean wind: eddies pass no more slowly
_WAVENUMBERS = np.append(0.0, np.geomspace(1e-6, 100, 160))  # cycles a metre


def beside(wind: WindField, rotor: Rotor, distance: float, seed: int) -> WindField:
    """What a cup reads at `distance` to the left of the rotor's centre, as a series.

    Beyond the field's edge it is made up, with the spectrum of the centre's and IEC's coherence.
    """
    pattern = wind.turbulence
    if pattern is None:
        return wind
    time = np.arange(len(pattern.velocity)) * pattern.step - pattern.lead
    inside = distance <= -pattern.y
    flow = wind.velocity([0.0, distance * inside, 0.0], time)
    speed = np.hypot(flow[:, 0], flow[:, 1])
    if not inside:
        own = np.fft.rfft(speed)
        wavenumber = np.arange(own.size) / (time.size * pattern.step * pattern.drift)
        shared = coherence(wavenumber, distance, integral_scale(rotor))
        phases = np.exp(2j * math.pi * np.random.default_rng(seed).random(own.size))
        own[1:] *= (shared + np.sqrt(1 - shared**2) * phases)[1:]
        speed = np.fft.irfft(own, time.size)
    box = np.zeros((time.size, 1, 1, 3), np.float32)
    box[:, 0, 0, 0] = speed - wind.mean
    return WindField(wind.mean, turbulence=pattern._replace(velocity=box))


def _path(speed: Floats, step: float) -> tuple[Floats, Floats]:
    """How far the wind has run at each sample, and as many even places along that way."""
    run = np.cumsum(np.maximum(speed, _LEAST_DRIFT * speed.mean() + 1e-6)) * step
    return run, np.linspace(run[0], run[-1], run.size)


def _random_phases(size: Floats, random: np.random.Generator) -> Floats:
    return np.asarray(size * np.exp(2j * math.pi * random.random(size.size)))


def logged_wind(
    means: Floats, ti: Floats, samples: int, step: float, scale: float, random: np.random.Generator
) -> Floats:
    """A series with these means and turbulence intensities, in periods of so many samples."""
    from scipy.interpolate import PchipInterpolator

    # The slope of a smooth curve through the wind's run keeps each period's mean.
    run = PchipInterpolator(np.arange(means.size + 1), np.append(0.0, np.cumsum(means)))
    slow = samples * np.diff(run(np.arange(means.size * samples + 1) / samples))
    if samples < 2:
        return np.asarray(slow)
    run, even = _path(slow, step)
    wavenumber = np.fft.rfftfreq(even.size, even[1] - even[0])
    within = wavenumber * (np.ptp(run) / means.size) > 0.5
    eddies = np.fft.irfft(
        _random_phases(np.sqrt(kaimal(wavenumber, scale)) * within, random), run.size
    )
    eddies = np.interp(run, even, eddies).reshape(-1, samples)
    eddies -= eddies.mean(axis=1, keepdims=True)
    trend = slow.reshape(-1, samples) - means[:, None]
    # The factor for which the trend and the eddies together have the period's variance.
    own, shared = (eddies**2).mean(axis=1) + 1e-300, (eddies * trend).mean(axis=1)
    lacking = np.maximum((ti * means) ** 2 - (trend**2).mean(axis=1), 0.0)
    factor = (np.sqrt(shared**2 + own * lacking) - shared) / own * (lacking > 0)
    return np.maximum(slow + (factor[:, None] * eddies).ravel(), 0.0)


class RotorWind:
    """(T11) The wind over a rotor, given that of an anemometer `distance` beside it."""

    def __init__(self, rotor: Rotor, distance: float, scale: float) -> None:
        points = frontal_points(rotor)
        among = np.linalg.norm(points[:, None] - points, axis=-1).ravel()
        apart = np.linalg.norm(points - [0.0, distance, 0.0], axis=-1)
        self._own, self._shared = (
            coherence(_WAVENUMBERS[:, None], each, scale).mean(axis=1) for each in (among, apart)
        )
        self._scale = scale
        share = -np.diff((1 + 6 * scale * _WAVENUMBERS) ** (-2 / 3))
        self._spread = math.sqrt(share @ (1 - self._own[1:]))

    def given(
        self, measured: Floats, step: float, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The mean over the rotor, and the deviation across it, at each sample."""
        from scipy.ndimage import uniform_filter1d

        def smoothed(values: Floats, seconds: float) -> Floats:
            return np.asarray(uniform_filter1d(values, max(round(seconds / step), 1)))

        slow = smoothed(smoothed(measured, _WEATHER_SECONDS), _WEATHER_SECONDS)
        gusts = measured - smoothed(measured, _TI_SECONDS)
        deviation = np.sqrt(np.maximum(smoothed(gusts**2, _TI_SECONDS), 0.0))
        run, even = _path(slow, step)
        spacing = even[1] - even[0]
        wavenumber = np.fft.rfftfreq(even.size, spacing)
        # Ten minutes hold only this share of the variance.
        deviation /= (1 + 6 * self._scale / (_TI_SECONDS * spacing / step)) ** (-1 / 3)
        own, shared = (np.interp(wavenumber, _WAVENUMBERS, f) for f in (self._own, self._shared))
        followed = np.fft.irfft(
            shared * np.fft.rfft(np.interp(even, run, measured - slow)), run.size
        )
        variance = kaimal(wavenumber, self._scale) * np.maximum(own - shared**2, 0) * wavenumber[1]
        variance[0] = 0.0
        rest = run.size * np.fft.irfft(_random_phases(np.sqrt(variance / 2), random), run.size)
        mean = slow + np.interp(run, even, followed) + deviation * np.interp(run, even, rest)
        return np.maximum(mean, 0.0), self._spread * deviation
