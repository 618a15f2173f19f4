"""Stall models from outside the package."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest

import aero
from aero.section.stall import branch_at, static_at


@dataclass(frozen=True, kw_only=True)
class Marched(aero.LeishmanBeddoes):
    """The default's step without its `cycle`, as a user would write it."""

    step = aero.LeishmanBeddoes.step


def with_drag(factor):
    @dataclass(frozen=True)
    class Draggy(aero.StallModel):
        def step(self, state, section, motion):
            static = static_at(section, motion.alpha)
            return static.cl, factor * static.cd, static.cm, 1.0

    return Draggy()


def cp(stall, tsr=4):
    model = aero.DMST(planar=True, dynamic_stall=stall)
    return aero.performance(aero.load_rotor("delft-h"), 9, tsr, model=model).cp


def test_a_step_alone_gives_what_the_vectorised_cycle_does():
    assert cp(Marched(), [1.5, 2.5, 4]) == pytest.approx(cp(True, [1.5, 2.5, 4]), abs=1e-5)


def test_a_redefined_model_is_never_served_the_old_code():
    assert cp(with_drag(2.0)) < cp(with_drag(1.0)) - 0.05


def test_a_step_that_cannot_be_compiled_is_refused_by_name():
    @dataclass(frozen=True)
    class Forgetful(aero.StallModel):
        def step(self, state, section, motion):
            return state.unnamed, 0.0, 0.0, 1.0

    with pytest.raises(aero.InputError, match=r"Forgetful\.step cannot be compiled"):
        cp(Forgetful())


@dataclass(frozen=True)
class Tabulated(aero.StallModel):
    """Reports what it sees: lift from a table over Re, and drag from two steps ago."""

    re: np.ndarray
    lift: np.ndarray

    states: ClassVar = {"burst": (), "history": 3}

    def step(self, state, section, motion):
        _, state.burst = branch_at(section, motion.alpha, state.burst)
        state.history[2], state.history[1] = state.history[1], state.history[0]
        state.history[0] = section.ti
        return np.interp(section.re, self.re, self.lift), state.history[2], 0.0, 1.0


def test_a_model_sees_the_flow_and_holds_arrays():
    model = Tabulated(np.array([1e7, 5e7]), np.array([0.0, 0.4]))
    polar = aero.load_polar("naca0018")  # which ends at Re 2e7
    loop = aero.pitching(polar, re=4e7, ti=0.03, mean=0, amplitude=0, dynamic_stall=model)
    assert (loop.cl[0], loop.cd[0]) == pytest.approx((0.3, 0.03))
    assert -0.05 < cp(model) < 0  # at this Re it has no lift
