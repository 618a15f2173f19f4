"""Branch-free elementary functions. Unlike the C library's, loops over them vectorise."""

import math

from aero.core.jit import bits_of, from_bits, inline

_TAN_PI_8 = math.sqrt(2.0) - 1.0
_LN_2 = math.log(2.0)
_MANTISSA_BITS = 52
_EXPONENT_BIAS = 1023
_BITS_OF_SQRT_HALF = 0x3FE6A09E667F3BCD
# Adding this to a small number rounds it, and leaves the integer in the low bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_BITS_OF_ROUNDER = 0x4338000000000000


@inline
def clip(value: float, low: float, high: float) -> float:
    """`value` held between two bounds. NaN gives `low`."""
    above = value if value > low else low
    return above if above < high else high


@inline
def smoothstep(x: float) -> float:
    """0 up to x = 0, 1 from x = 1, with no kink."""
    t = clip(x, 0.0, 1.0)
    return t * t * (3.0 - 2.0 * t)


@inline
def wrap_angle(angle: float) -> float:
    """The same direction, within ±π."""
    turns = (angle * (0.5 / math.pi) + _ROUNDER) - _ROUNDER
    return angle - 2.0 * math.pi * turns


@inline
def atan2(y: float, x: float) -> float:
    """Within 1e-9 of `math.atan2`: Taylor's series, after folding the angle to within π/8."""
    steep = abs(y) > abs(x)
    small = abs(x) if steep else abs(y)
    large = abs(y) if steep else abs(x)
    folded = small > _TAN_PI_8 * large
    t = (small - large if folded else small) / ((small + large if folded else large) + 1e-300)
    s = t * t
    s2 = s * s
    low = (1.0 - s * (1 / 3)) + s2 * (1 / 5 - s * (1 / 7))
    high = (1 / 9 - s * (1 / 11)) + s2 * ((1 / 13 - s * (1 / 15)) + s2 * (1 / 17 - s * (1 / 19)))
    angle = t * (low + s2 * s2 * high) + (0.25 * math.pi if folded else 0.0)
    angle = 0.5 * math.pi - angle if steep else angle
    angle = math.pi - angle if x < 0.0 else angle
    return -angle if y < 0.0 else angle


@inline
def sincos(angle: float) -> tuple[float, float]:
    """Within 1e-9 of the sine and the cosine: Taylor's series for half of the wrapped angle."""
    t = 0.5 * wrap_angle(angle)
    s = t * t
    tail = 1 / 362880 - s * (1 / 39916800 - s * (1 / 6227020800 - s * (1 / 1307674368000)))
    sine = t * (1.0 - s * (1 / 6 - s * (1 / 120 - s * (1 / 5040 - s * tail))))
    tail = 1 / 40320 - s * (1 / 3628800 - s * (1 / 479001600 - s * (1 / 87178291200)))
    cosine = 1.0 - s * (1 / 2 - s * (1 / 24 - s * (1 / 720 - s * tail)))
    return 2.0 * sine * cosine, 1.0 - 2.0 * sine * sine


@inline
def log(x: float) -> float:
    """Within 1e-9 of `math.log` for positive x: the exponent, and a series for the mantissa."""
    bits = bits_of(x)
    exponent = (bits - _BITS_OF_SQRT_HALF) >> _MANTISSA_BITS
    mantissa = from_bits(bits - (exponent << _MANTISSA_BITS))
    t = (mantissa - 1.0) / (mantissa + 1.0)
    s = t * t
    series = (2.0 + s * (2 / 3)) + s * s * ((2 / 5 + s * (2 / 7)) + s * s * (2 / 9))
    return (from_bits(exponent + _BITS_OF_ROUNDER) - _ROUNDER) * _LN_2 + t * series


@inline
def exp(x: float) -> float:
    """Within a relative 1e-9 of `math.exp` for |x| up to 700, and constant beyond."""
    held = clip(x, -700.0, 700.0)
    shifted = held * (1.0 / _LN_2) + _ROUNDER
    r = held - (shifted - _ROUNDER) * _LN_2
    s = r * r
    low = (1.0 + r) + s * (1 / 2 + r * (1 / 6))
    high = (1 / 24 + r * (1 / 120)) + s * ((1 / 720 + r * (1 / 5040)) + s * (1 / 40320))
    power = bits_of(shifted) - _BITS_OF_ROUNDER + _EXPONENT_BIAS
    return (low + s * s * high) * from_bits(power << _MANTISSA_BITS)
