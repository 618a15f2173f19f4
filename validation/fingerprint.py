"""A model's fingerprint: its answers to a few quick questions.

A figure that is too costly to compute in every test is stored with the fingerprints of the models
behind it. When a model's answers move, the tests fail until the figure is computed again. Answers
serve better than a hash of the code, which every renaming would change.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np

import aero
from aero.design import vary

_TOLERANCE = 5e-4  # room for other processors, on numbers between 0.1 and 1


def _polars() -> list[float]:
    found = []
    for name, roughness in (("naca0012", 0.0), ("naca4421", 0.5)):
        polar = aero.load_polar(name, roughness=roughness)
        cl, cd = polar.coefficients([4, 10, 16, 40], [6e4, 2e5, 2e6, 2e5], [0, 0.02, 0, 0])
        found += [*cl, *np.log10(cd)]
    return found


def _stall() -> list[float]:
    polar = aero.load_polar("naca0018")
    loops = [aero.pitching(polar, re=re, k=0.08, mean=12, amplitude=10) for re in (2e5, 1e6)]
    return [x for loop in loops for x in (loop.cl.max(), loop.cl.mean(), loop.cm.min())]


def _coefficients(name: str, tsr: Sequence[float], **conditions: object) -> list[float]:
    rotor = aero.load_rotor(name)
    if helix := conditions.pop("helix", 0):
        rotor = vary(rotor, helix=helix)
    result = aero.performance(rotor, 8, tsr, **conditions)
    return [*result.cp, *result.ct]


def _dmst() -> list[float]:
    return [
        *_coefficients("castelli", [1.5, 2.5, 3.5], ti=0.05, blockage=0.1),
        *_coefficients("delft-h", [3], helix=60, tilt=15),
        *_coefficients("sandia-17m", [3, 7]),
    ]


def _bem() -> list[float]:
    return [*_coefficients("cpwprc", [2, 4, 7], ti=0.02), *_coefficients("cpwprc", [4], yaw=25)]


def _lifting_line() -> list[float]:
    model = aero.LiftingLine(steps=16, elements=8, wake_length=2)
    return [
        *_coefficients("castelli", [2.5], ti=0.05, model=model),
        *_coefficients("cpwprc", [4], model=model),
    ]


PROBES: dict[str, Callable[[], list[float]]] = {
    "polars": _polars,
    "stall": _stall,
    "dmst": _dmst,
    "bem": _bem,
    "lifting-line": _lifting_line,
}


@cache
def _answers(model: str) -> list[float]:
    return [round(float(answer), 5) for answer in PROBES[model]()]


def fingerprint(*models: str) -> dict[str, list[float]]:
    """To store beside a record, under the key `fingerprint`. `models` are keys of `PROBES`."""
    return {model: _answers(model) for model in models}


def changed(stored: Mapping[str, Sequence[float]]) -> list[str]:
    """The models that answer otherwise than when `stored` was taken."""
    return [
        model
        for model, then in stored.items()
        if len(then) != len(now := _answers(model))
        or not np.allclose(then, now, rtol=0, atol=_TOLERANCE)
    ]
