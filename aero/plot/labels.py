"""How quantities are named in figures, and how doubtful points are shown."""

import numpy as np
from matplotlib.axes import Axes

from aero.core.arrays import Bools, Floats
from aero.plot.style import literal

FLAGGED, FAILED = "outside the validated range", "failed"
_AXES = {
    "alpha": r"Angle of attack $\alpha$ [°]",
    "azimuth": r"Azimuth $\theta$ [°]",
    "cl": "Lift coefficient $c_l$",
    "cd": "Drag coefficient $c_d$",
    "normal_coefficient": "Normal force over ½ρU²c",
    "tangential_coefficient": "Tangential force over ½ρU²c",
    "cp": "Power coefficient $C_P$",
    "cq": "Torque coefficient $C_Q$",
    "ct": "Thrust coefficient $C_T$",
    "induction": "Axial induction $a$",
    "normal": "Normal force [N/m]",
    "power": "Power [W]",
    "power_kw": "Power [kW]",
    "relative_speed": "Relative speed $W$ [m/s]",
    "rpm": "Rotor speed [rpm]",
    "tangential": "Tangential force [N/m]",
    "ti": "Turbulence intensity",
    "tsr": r"Tip-speed ratio $\lambda$",
    "wind_speed": "Wind speed $U$ [m/s]",
    "height": "Height [m]",
    "radius": "Radius [m]",
    "pitch": "Pitch [°]",
    "yaw": "Yaw [°]",
}
_VALUES = {
    "wind_speed": "{:.4g} m/s",
    "tsr": "λ = {:.3g}",
    "rpm": "{:.4g} rpm",
    "pitch": "pitch {:.3g}°",
    "yaw": "yaw {:.3g}°",
    "ti": "TI {:.3g}",
    "re": "Re {:,.0f}",
}


def axis_label(name: str, unit: str = "") -> str:
    plain = literal(name.replace("_", " ").capitalize())
    return _AXES.get(name, f"{plain} [{unit}]" if unit else plain)


def value_label(name: str, value: float | str) -> str:
    """Plain text such as "9.3 m/s"."""
    if isinstance(value, str):
        return value
    return _VALUES.get(name, name.replace("_", " ") + " {:.4g}").format(value)


def mark_flagged(panel: Axes, x: Floats, y: Floats, converged: Bools, in_range: Bools) -> None:
    """Ring the points that are out of range, and cross the failed ones, along the bottom if NaN."""
    doubtful = converged & ~in_range
    if doubtful.any():
        panel.plot(x[doubtful], y[doubtful], "ko", ms=6, mfc="none", mew=0.7, label=FLAGGED)
    if not converged.all():
        x, y = x[~converged], y[~converged]
        placed = np.isfinite(y).all()
        panel.plot(
            x,
            y if placed else np.full(x.shape, 0.03),
            "rx",
            label=FAILED,
            transform=panel.transData if placed else panel.get_xaxis_transform(),
        )
