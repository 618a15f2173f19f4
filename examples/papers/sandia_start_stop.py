"""McNerney (1981): five algorithms that start and stop the Sandia 17 m Darrieus rotor.

The report's wind record and power curve are not published, so this is a synthetic wind of the same
mean on the predicted curve. Dotted levels are the published best. Writes sandia-start-stop.png.
"""

import aero
from aero import operation as op

curve = op.power_curve(
    aero.load_rotor("sandia-17m"),
    rpm=50.6,
    limits=op.Limits(),
    drivetrain=op.Drivetrain(loss=1500),
    fluid=op.site_air(1650),
)
wind = op.synthetic_wind(op.Weibull(4.96), hours=890, step=2)
runs = op.search_start_stop(curve, wind, windows=[30, 120, 300, 600, 1200, 1800, 3600])

figure = aero.plot.control(runs, op.energy_distribution(curve, wind), title="Figures 4 to 9")
published = {
    "coasting": 93.7,
    "moving-power": 93.4,
    "double-power": 92.8,
    "discrete-wind": 92.3,
    "moving-wind": 91.6,
}
for line in [*figure.axes[0].lines]:
    figure.axes[0].axhline(published[line.get_label()], color=line.get_color(), linestyle=":")
aero.plot.save(figure, "sandia-start-stop.png")
