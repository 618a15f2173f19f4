"""The balance of a blade element's forces with the momentum of its annulus, as one residual in φ.

After Ning (Wind Energy, 2014), multiplied out so that it stays finite for a parked rotor.
"""

import math
from typing import NamedTuple

from aero.core.jit import inline
from aero.core.numerics import clip, exp, sincos
from aero.solver.momentum import HighThrust

# Prandtl's vortex sheets move with at least this share of the wind. If they stopped at a = 1, the
# tip loss would vanish there, and a law that it scales would have several roots.
_SLOWEST_SHEETS = 0.25
_LEAST_SINE = 1e-12
_THIN_AIRFOIL_SLOPE = 2 * math.pi
# The least share of a turbulent wake's flux that carries swirl, which keeps swirl finite at a = 1.
# It acts only beyond a = 0.97 or at the very tip. A root is certain only with a share of 1, which
# an element that all but closes its annulus gets on a second attempt.
USUAL_MIXING = 0.05
# Air that drag sets turning is flung outward at this share of its swirl, as on von Kármán's
# rotating disc. Without that exchange, a rotor in still air would carry its air along for nothing.
_PUMPING = 0.18


class Momentum(NamedTuple):
    high_thrust: HighThrust
    scaled: float
    """1 if the tip loss scales the law's empirical term too, and 0 if not, as in Buhl's. With 1
    come the two bounds that CCBlade lacks: _SLOWEST_SHEETS and _PUMPING."""
    swirl: float
    """1 with wake rotation and 0 without, like `drag` for drag's part in the induction."""
    drag: float
    polars: int
    """Where the polars that cause the induction start among the tables."""


class Annulus(NamedTuple):
    """What stays fixed while φ is sought."""

    axial: float
    """The flow without induction, as in (H1). It is not negative."""
    tangential: float
    undisturbed: float
    """The speed of those two together."""
    solidity: float
    tip_gap: float
    """Prandtl's exponent times |sin φ|, like `hub_gap`."""
    hub_gap: float


class Balance(NamedTuple):
    residual: float
    slope: float
    """About that of the residual in attached flow."""
    speed: float
    """W, once the residual is 0."""


@inline
def residual(
    phi: float, cl: float, cd: float, annulus: Annulus, momentum: Momentum, mixing: float
) -> float:
    """(H7) Zero at the inflow angle `phi` where the section has the coefficients `cl` and `cd`.

    `aero.hawt.inflow` runs these same steps, each over many elements at once.
    """
    sin, cos = sincos(phi)
    loss = loss_factor(annulus, sheet_density(sin, annulus, momentum))
    return balance(sin, cos, loss, cl, cd, annulus, momentum, mixing).residual


@inline
def sheet_density(sin: float, annulus: Annulus, momentum: Momentum) -> float:
    """(H5) 1/|sin φ|, which says how closely the wake's vortex sheets follow each other."""
    slowest = momentum.scaled * _SLOWEST_SHEETS * annulus.axial / annulus.undisturbed
    return 1.0 / clip(slowest, abs(sin) + _LEAST_SINE, math.inf)


@inline
def loss_factor(annulus: Annulus, density: float) -> float:
    """(H5) Prandtl's F, for tip and hub."""
    return _prandtl(annulus.tip_gap * density) * _prandtl(annulus.hub_gap * density)


@inline
def balance(
    sin: float,
    cos: float,
    loss: float,
    cl: float,
    cd: float,
    annulus: Annulus,
    momentum: Momentum,
    mixing: float,
) -> Balance:
    """(H7) For the sine and cosine of φ, and F. `mixing` is the share in (H6)."""
    solidity, cd = annulus.solidity, momentum.drag * cd
    thrust, torque = solidity * (cl * cos + cd * sin), solidity * (cl * sin - cd * cos)  # (H2)
    flux = 4.0 * loss * (abs(sin) + _LEAST_SINE)
    onset, stopped = momentum.high_thrust
    law = HighThrust(onset, stopped * (1.0 + momentum.scaled * (loss - 1.0)))
    induced, mixed_flux = _axial_induction(thrust, sin, flux, law)
    swirl_flux = _swirl_flux(flux, mixing * mixed_flux, loss * solidity * abs(cd), momentum)
    # The undisturbed flow that (H3) and (H4) ask for, over W, and times swirl_flux
    axial = swirl_flux * (sin + induced)
    tangential = swirl_flux * cos - momentum.swirl * torque
    speed = (annulus.axial * axial + annulus.tangential * tangential) * swirl_flux
    slope = swirl_flux + solidity * _THIN_AIRFOIL_SLOPE * (loss + (1.0 - loss) * sin * sin)
    return Balance(
        annulus.tangential * axial - annulus.axial * tangential,
        slope * annulus.undisturbed,
        speed / (axial**2 + tangential**2),
    )


@inline
def _axial_induction(
    thrust: float, sin: float, flux: float, law: HighThrust
) -> tuple[float, float]:
    """(H3) The momentum law solved for the induced speed over W, and the flux that it implies.

    `thrust` is σ·cn, and `flux` is 4·F times the speed through the annulus over W. Beyond a = 1,
    the propeller brake, the empirical term keeps its value.
    """
    at_onset = sin * (law.onset / (1.0 - law.onset) if sin > 0.0 else -1.0)
    excess = thrust - flux * at_onset
    turbulent = excess > 0.0
    root = math.sqrt(flux * flux + (4.0 * law.stopped * excess if turbulent else 0.0))
    induced = at_onset + 2.0 * excess / (flux + root)
    return induced, thrust / induced if turbulent else flux


@inline
def _swirl_flux(flux: float, mixed_flux: float, drag: float, momentum: Momentum) -> float:
    """(H6) The flux that carries the swirl away. `drag` is F·σ·cd."""
    carried = clip(mixed_flux, flux, math.inf)
    if momentum.scaled > 0.0:
        return clip(math.sqrt(4.0 * _PUMPING * drag), carried, math.inf)
    return carried


@inline
def _prandtl(exponent: float) -> float:
    """(2/π)·acos(exp(−exponent)), with acos from Abramowitz and Stegun 4.4.46 (error 2e-8)."""
    x = exp(-clip(exponent, 1e-9, 40.0))
    s = x * x
    low = (1.5707963050 - 0.2145988016 * x) + s * (0.0889789874 - 0.0501743046 * x)
    high = (0.0308918810 - 0.0170881256 * x) + s * (0.0066700901 - 0.0012624911 * x)
    return (2 / math.pi) * math.sqrt(1.0 - x) * (low + s * s * high)
