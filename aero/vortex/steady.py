"""A rotor at constant speed in steady wind, run until its mean loads have settled."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.jit import entry
from aero.solver.blockage import open_speed_ratio
from aero.vortex.flow import SLOW_TSR, Flow, Instant

_SLOWEST_TSR = 0.1  # a slower rotor is led round at this λ, with the blade speed of its own
_CALM_TSR = 20.0  # above it a rotor stirs its own wake, and only its torque settles
_WIDER = 4.0  # of the tolerance, for a flow that stays unsteady
_HUGE = 10.0  # times the tolerance: the share of a coefficient far above 1 that may be uncertain
_TRIES = 6  # times the fewest revolutions, however slow they are
_MOST_REVOLUTIONS = 3000
_BATCHES = 4  # whose means give the scatter: those of single revolutions are correlated


def steps_at(steps: int, tsr: float) -> int:
    """In a revolution. At low λ the wind limits a step, and not the blade."""
    return steps * max(math.ceil(SLOW_TSR / max(tsr, _SLOWEST_TSR)), 1)


@entry
def _speed_up(thrust: float, blockage: float) -> float:
    return open_speed_ratio(thrust, blockage)


class SteadyRun:
    """In units of the body's radius and of the wind. `steps` are those of a revolution."""

    def __init__(self, flow: Flow, tsr: float, blockage: float, steps: int) -> None:
        self.flow, self.tsr, self._steps = flow, tsr, steps
        self.period = 2 * math.pi / max(tsr, _SLOWEST_TSR)
        self.azimuth = self._azimuths(steps)
        self.wind = 1.0
        """That of the open flow in which the rotor works as it does in its channel."""
        self.revolutions: list[Records] = []
        """The sections [step, element] of those that are averaged."""
        self._drift = flow.drift(self.period, 1.0, tsr)
        self._means: list[Floats] = []
        self._blockage, self._thrust, self._behind, self._age = blockage, 0.0, 0.0, 0.0

    def _azimuths(self, steps: int) -> Floats:
        count = steps_at(steps, self.tsr)
        return (np.arange(count) + self.flow.settling.first_azimuth) * (2 * math.pi / count)

    def revolve(self, each_step: Callable[[], None] | None = None, steps: int = 0) -> Records:
        """The sections [step, element] of one more revolution, perhaps in other `steps`."""
        azimuth = self._azimuths(steps or self._steps)
        durations = np.diff(azimuth, prepend=-self._behind) * (self.period / (2 * math.pi))
        self._behind = 2 * math.pi - azimuth[-1]
        pairs = zip(durations.tolist(), azimuth.tolist(), strict=True)
        instants = [Instant(duration, at, self.tsr, self.wind) for duration, at in pairs]
        sections = self.flow.advance(self.flow.rising(instants, self._age), each_step)
        self._age += self._drift
        if self._blockage and self.flow.finite:
            share = min(self._drift / self.flow.settling.blockage_memory, 1.0)
            thrust = 2 * sections["force"][..., 0].sum(axis=1).mean() / self.flow.body.frontal_area
            self._thrust += share * (thrust / self.wind**2 - self._thrust)
            self.wind = _speed_up(self._thrust, self._blockage)
        return sections

    def coefficients(self, sections: Records) -> Floats:
        """CQ, CT and CY along a last axis, in place of the elements'."""
        return self.flow.totals(sections) * (2 / self.flow.body.frontal_area)

    def settle(
        self, fewest: int, tolerance: float, report: Callable[[float], None] | None = None
    ) -> bool:
        """Runs until `revolutions` have settled, or gives up. `report` gets each share done."""
        flow, settling = self.flow, self.flow.settling
        forming = math.ceil(flow.wake_extent / self._drift) + bool(settling.forming_steps)
        least = max(math.ceil(settling.least_average / self._drift), fewest)
        most = max(math.ceil(settling.longest_average / self._drift), _TRIES * fewest)
        for done in range(forming + min(most, _MOST_REVOLUTIONS)):
            share = (done < forming + least) / ((forming + least) * self.azimuth.size)
            coarse = settling.forming_steps if done < forming - 1 else None
            sections = self.revolve(partial(report, share) if report else None, coarse or 0)
            self.revolutions.append(sections)
            self._means.append(self.coefficients(sections).mean(axis=0))
            if done <= forming or (len(self._means) > least and done % 2):  # the start leaves it
                del self.revolutions[: len(self._means) > 1], self._means[: len(self._means) > 1]
            if not flow.finite or least > _MOST_REVOLUTIONS:
                break
            if len(self._means) >= least and self._has_settled(tolerance):
                return True
        if len(self.revolutions[-1]) != self.azimuth.size:  # the arrays still need their shapes
            self.revolutions = [self.revolve()]
        return False

    def _has_settled(self, tolerance: float) -> bool:
        """(P7) CP and CT neither drift between the halves of the average, nor scatter."""
        history = np.array(self._means)[:, :2] * (max(self.tsr, 1.0), 1.0)
        count, half, settling = len(history), len(history) // 2, self.flow.settling
        drift = abs(history[-half:].mean(axis=0) - history[:half].mean(axis=0))
        drift *= max(settling.slowest_change / ((count - half) * self._drift), 1.0)
        if count * self._drift > settling.patience and count > _BATCHES:
            tolerance *= _WIDER
        batches = [each.mean(axis=0) for each in np.array_split(history, min(count, _BATCHES))]
        error = np.std(batches, axis=0, ddof=1) / math.sqrt(len(batches))
        allowed = tolerance * np.maximum(_HUGE * (abs(history.mean(axis=0)) - 1), (1, 2))
        if self.tsr > _CALM_TSR:
            allowed[1] = np.inf
        return bool((np.maximum(drift, error) < allowed).all())
