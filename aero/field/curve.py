"""One measured curve: a smooth fit through its bins, and its peak with an interval.

Each fit is linear in the bins' values, which makes resampling cheap.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from aero.core.arrays import Bools, Floats, Ints, within
from aero.field.binning import Binned, Bins, WindBins

_FULL_WEIGHT_COUNT = 30  # more means than this hardly sharpen a bin, as they are correlated
_TOP = 0.7  # of the highest bin
_LOOSENINGS = 5  # each takes a third of the smoothing

Interval = tuple[float, float]
_GRID_POINTS = 2001
_PERCENTILES = (2.5, 97.5)
_LEAST_FALL = 0.01  # of the peak, on each side
_EDGE_SHARE = 0.1  # of the replicates, that may peak at an end of the data
_PEAK_COUNT = 3  # fewer means in a wind bin are listed, but do not shape the curve
_SLIGHT_POWER = 0.1  # of the highest
_UNKNOWN = (math.nan, math.nan)

REPLICATES = 1000
LEAST_BLOCKS = 8
_MOST_BLOCKS = 400  # longer blocks than needed do no harm
_BLOCK_CORRELATION_TIMES = 5
_LONGEST_SERIES = 200_000  # for the correlation time
_SEED = 20_16


class Fit(ABC):
    """A smooth curve through bins, which is linear in their values."""

    least_bins: ClassVar[int]

    @abstractmethod
    def operator(self, x: Floats, y: Floats, counts: Floats, at: Floats) -> Floats:
        """The fit as a matrix.

        Args:
            x: The bins' positions, increasing.
            y: Their values.
            counts: Their numbers of means.
            at: Where the curve is wanted.

        Returns:
            The matrix that turns `y` into the curve's values `at`; NaN where it does not reach.
        """

    def suited(self, x: Floats, y: Floats, counts: Floats, errors: Floats) -> "Fit":
        """The fit to use on bins with these standard errors."""
        return self


@dataclass(frozen=True)
class Spline(Fit):
    """The cubic smoothing spline of MATLAB's csaps: least p·Σw(y − f)² + (1 − p)·∫f″² (F4).

    Args:
        p: From 0, a straight line, to 1, a curve through every bin.
        weighted: A bin of fewer than 30 means counts in proportion. Otherwise all w are 1.
        adaptive: Raise p until the curve meets the top bins about as closely as their standard
            errors allow, so that good data keep a sharp peak.
    """

    p: float = 0.97
    weighted: bool = False
    adaptive: bool = False
    least_bins = 3

    def __post_init__(self) -> None:
        within("The smoothing parameter p", self.p, 0, 1)

    def suited(self, x: Floats, y: Floats, counts: Floats, errors: Floats) -> Fit:
        """This spline, or a looser one if it is adaptive and the standard `errors` allow."""
        top, fit = y >= min(_TOP * y.max(), y.max()), self
        for _ in range(_LOOSENINGS if self.adaptive else 0):
            misfit = (fit.operator(x, y, counts, x) @ y - y)[top]
            if np.sum(counts[top] * misfit**2) <= np.sum(counts[top] * errors[top] ** 2):
                break
            fit = replace(fit, p=1 - (1 - fit.p) / 3)
        return fit

    def operator(self, x: Floats, y: Floats, counts: Floats, at: Floats) -> Floats:
        """The matrix that turns `y`, of bins at `x` with `counts` means, into the curve `at`."""
        from scipy.interpolate import CubicSpline

        # Reinsch's equations. SciPy's smoothing spline refuses fewer than five points.
        full = min(_FULL_WEIGHT_COUNT, counts.max())
        variance = np.maximum(full / counts, 1) if self.weighted else np.ones(len(x))
        h = np.diff(x)
        bends = np.diff(np.diff(np.eye(len(x)), axis=0) / h[:, None], axis=0)
        overlap = np.diag((h[:-1] + h[1:]) / 3) + np.diag(h[1:-1] / 6, 1) + np.diag(h[1:-1] / 6, -1)
        system = self.p * overlap + (1 - self.p) * (bends * variance) @ bends.T
        pull = (1 - self.p) * (bends * variance).T @ np.linalg.solve(system, bends)
        return CubicSpline(x, np.eye(len(x)) - pull, bc_type="natural", extrapolate=False)(at)


@dataclass(frozen=True)
class Cubic(Fit):
    """A least-squares cubic through the top of the curve.

    One cubic cannot follow both the stalled branch and the peak.

    Args:
        top: The fit runs from the first to the last bin that reaches this fraction of the highest,
            and over at least five. 0 takes every bin.
    """

    top: float = _TOP
    least_bins = 4

    def __post_init__(self) -> None:
        within("top", self.top, 0, 1)

    def operator(self, x: Floats, y: Floats, counts: Floats, at: Floats) -> Floats:
        """The matrix that turns `y`, of bins at `x` with `counts` means, into the curve `at`."""
        high = np.flatnonzero((y >= min(self.top * y.max(), y.max())) | (self.top == 0))
        first, last = high[0], high[-1]
        while last - first + 1 < min(5, len(x)):
            first, last = max(first - 1, 0), min(last + 1, len(x) - 1)
        used, middle = slice(first, last + 1), x[first : last + 1].mean()
        matrix = np.zeros((len(at), len(x)))
        matrix[:, used] = np.vander(at - middle, 4) @ np.linalg.pinv(np.vander(x[used] - middle, 4))
        matrix[(at < x[first]) | (at > x[last])] = np.nan
        return matrix


@dataclass(frozen=True, eq=False, kw_only=True)
class Curve:
    """One measured curve, of the whole log or of a class.

    Attributes:
        label: "all", or the class.
        count: The number of means in its bins.
        wind_speed: Their average, in m/s.
        ti: Their average turbulence intensity, a fraction.
        tsr_mean: Their average tip-speed ratio λ: where the rotor ran, beside `tsr_opt`, where it
            should. It is the "mean λ" of Table 2 in Möllerström and others (2016).
        reynolds: The Reynolds number at `wind_speed` and `tsr_opt`.
        cp_max: The peak of the fitted power coefficient.
        tsr_opt: The λ of that peak.
        cp_max_interval: 95 %, of the statistical error alone.
        tsr_opt_interval: Likewise; NaN if the peak is not bracketed.
        bracketed: Whether the curve falls on both sides. If not, `cp_max` is only the highest
            value seen.
        cp_max_mean_cube: The peak of the power coefficient on the mean of the wind's cube.
        tsr_opt_mean_cube: The λ of that peak.
        gain: Of a turbulence class: its peak over its value at the whole log's optimal λ, less 1.
        bins: The table behind it.
        fit: Points of the fitted curve: λ, or wind speed for wind bins, and power coefficient.
    """

    label: str
    count: int
    wind_speed: float
    ti: float
    tsr_mean: float = math.nan
    reynolds: float = math.nan
    cp_max: float
    tsr_opt: float
    cp_max_interval: Interval = _UNKNOWN
    tsr_opt_interval: Interval = _UNKNOWN
    bracketed: bool = False
    cp_max_mean_cube: float = math.nan
    tsr_opt_mean_cube: float = math.nan
    gain: float = math.nan
    bins: Bins = field(repr=False)
    fit: tuple[Floats, Floats] = field(default=(np.empty(0), np.empty(0)), repr=False)


def measure_curve(label: str, binned: Binned, fit: Fit, area: float) -> Curve:
    bins = binned.table(area)
    by_wind = isinstance(binned.scheme, WindBins)
    used = np.ones(len(bins.count), bool)
    if by_wind and (shaping := (bins.count >= _PEAK_COUNT) & (bins.power > 0)).any():
        used = shaping & ~false_calms(bins) if (shaping & ~false_calms(bins)).any() else shaping
    tsr = np.full(len(used), np.nan) if bins.tsr is None else bins.tsr
    position = tsr if bins.normalised_wind is None else bins.normalised_wind
    x, y, counts = position[used], bins.cp[used], bins.count[used].astype(float)
    # Not `bins.tsr`, which a procedure may put at the middles.
    own_tsr = None if bins.tsr is None else binned.mean(binned.means["tsr"])
    highest = Curve(
        label=label,
        count=int(bins.count.sum()),
        wind_speed=weighted(bins.wind_speed, bins.count),
        ti=weighted(bins.ti, bins.count),
        tsr_mean=weighted(own_tsr, bins.count),
        cp_max=float(y.max()),
        tsr_opt=float(tsr[used][y.argmax()]),
        bins=bins,
    )
    if len(x) < fit.least_bins:
        return highest
    inside = binned.place < len(used)
    deviations = binned.deviations(binned.means["cp"])[inside]
    errors = resampled_errors(deviations, binned.place[inside], len(used))
    if errors is not None:
        fit = fit.suited(x, y, counts, errors[used].std(axis=1))
    reach = x[np.isfinite(fit.operator(x, y, counts, x)[:, 0])]
    grid = np.linspace(reach[0], reach[-1], _GRID_POINTS)
    operator, tsr_at = fit.operator(x, y, counts, grid), np.interp(grid, x, tsr[used])
    fitted = operator @ y
    peak = int(fitted.argmax())
    fall = fitted[peak] - max(fitted[: peak + 1].min(), fitted[peak:].min())
    cp_fit = np.full(len(used), np.nan)
    cp_fit[used] = np.interp(x, grid, fitted, np.nan, np.nan)
    curve = replace(
        highest,
        cp_max=float(fitted[peak]),
        tsr_opt=float(tsr_at[peak]),
        bracketed=bool(fall > _LEAST_FALL * abs(fitted[peak])),
        bins=replace(bins, cp_fit=cp_fit),
        fit=(grid, fitted),
    )
    if (
        bins.cp_mean_cube is not None
        and np.isfinite(cube := operator @ bins.cp_mean_cube[used]).all()
    ):
        at = int(cube.argmax())
        curve = replace(
            curve, cp_max_mean_cube=float(cube[at]), tsr_opt_mean_cube=float(tsr_at[at])
        )
    if errors is None:
        return curve
    return _with_intervals(curve, fitted[:, None] + operator @ errors[used], tsr_at)


def false_calms(bins: Bins) -> Bools:
    """The wind bins below the rotor's real output that hold more power than their wind has."""
    return (bins.cp > 1) & (bins.power < _SLIGHT_POWER * bins.power.max())


def _with_intervals(curve: Curve, replicates: Floats, tsr_at: Floats) -> Curve:
    peaks = replicates.argmax(axis=0)
    at_an_end = np.mean((peaks == 0) | (peaks == len(tsr_at) - 1))
    bracketed = curve.bracketed and bool(at_an_end <= _EDGE_SHARE)
    return replace(
        curve,
        cp_max_interval=_interval(replicates.max(axis=0)),
        tsr_opt_interval=_interval(tsr_at[peaks]) if bracketed else _UNKNOWN,
        bracketed=bracketed,
    )


def _interval(values: Floats) -> Interval:
    low, high = np.percentile(values, _PERCENTILES)
    return float(low), float(high)


def weighted(values: Floats | None, weights: np.ndarray) -> float:
    """The weighted mean of the finite values, or NaN."""
    if values is None or not (known := np.isfinite(values) & (weights > 0)).any():
        return math.nan
    return float(np.average(values[known], weights=weights[known]))


def correlation_time(series: Floats) -> float:
    """Samples per independent one: 1 + 2Σρ, summed up to the first ρ that is not positive."""
    centred = series[:_LONGEST_SERIES] - series[:_LONGEST_SERIES].mean()
    spectrum = np.fft.rfft(centred, 1 << (2 * len(centred)).bit_length())
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[: len(centred)]
    if not covariance[0] > 0:
        return 1.0
    cut = np.argmax(np.append(covariance, 0) <= 0)
    return float(2 * covariance[:cut].sum() / covariance[0] - 1)


def resampled_errors(deviations: Floats, place: Ints, bins: int) -> Floats | None:
    """Changes of each bin's mean, [bin, replicate], when blocks of the log are drawn anew.

    `deviations` are in time order and from their own bin's mean. None if they are too few.
    """
    count = len(deviations)
    if count < 2 * LEAST_BLOCKS:
        return None
    # In units of each bin's scatter, or the noisiest bins would hide the others' correlation.
    scatter = np.sqrt(np.bincount(place, deviations**2, bins) / np.bincount(place, None, bins))
    head = slice(_LONGEST_SERIES)
    standard = deviations[head] / np.maximum(scatter, 1e-12)[place[head]]
    wanted = count / (_BLOCK_CORRELATION_TIMES * correlation_time(standard))
    blocks = int(np.clip(wanted, LEAST_BLOCKS, _MOST_BLOCKS))
    cells = np.arange(count) * blocks // count + place * blocks
    sums = np.bincount(cells, deviations, bins * blocks).reshape(bins, blocks)
    counts = np.bincount(cells, None, bins * blocks).reshape(bins, blocks).astype(float)
    draws = np.random.default_rng(_SEED).multinomial(
        blocks, np.full(blocks, 1 / blocks), REPLICATES
    )
    return sums @ draws.T / np.maximum(counts @ draws.T, 1) * np.sqrt(blocks / (blocks - 1))
