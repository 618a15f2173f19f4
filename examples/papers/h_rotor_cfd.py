"""Rezaeiha, Montazeri and Blocken (2018): an H-rotor over λ, Reynolds number and turbulence.

Lines are predicted and rings published. Writes cfd-azimuth.png and cfd-performance.png.
"""

import matplotlib.pyplot as plt
import numpy as np

import aero

rotor = aero.load_rotor("delft-h")
# The study is two-dimensional, between walls, and 4.42 % of turbulence reaches its rotor.
flow = {"model": aero.DMST(planar=True), "blockage": 0.05, "ti": 0.0442}
rings = {"marker": "o", "markerfacecolor": "none", "linestyle": "none"}

# Figures 4 and 8, at the winds of Table 3.
winds = {2.5: 18.6, 3: 16.275, 3.5: 13.95, 4: 11.625, 4.5: 11.625, 5.5: 9.3}
loads = {tsr: aero.loads(rotor, wind, tsr, **flow) for tsr, wind in winds.items()}
fields = ["alpha", "relative_speed", "cl", "cd", "tangential_coefficient", "normal_coefficient"]
shown = {f"λ {tsr:g}": loads[tsr] for tsr in (2.5, 4, 5.5)}
aero.plot.save(aero.plot.loads(shown, quantities=fields), "cfd-azimuth.png")

figure, axes = plt.subplots(2, 3, figsize=(12, 7), layout="constrained")
pressure, shares, speed, reynolds, gain, turbulence = axes.flat

for colour, tsr in zip(("C0", "C1"), (2.5, 4), strict=True):
    x, upper, lower = loads[tsr].pressure(azimuth=70)
    pressure.plot(x, upper, colour, label=f"λ {tsr:g}")
    pressure.plot(x, lower, colour)
pressure.set(title="Figure 6: pressure at 70°", xlabel="x/c", ylabel="Pressure coefficient")
pressure.invert_yaxis()

published = {
    "upwind": {2.5: 52.5, 4: 68, 5.5: 103.7},
    "downwind": {2.5: 28.7, 5.5: 1.9},
    "windward": {2.5: 12.7, 5.5: -9.9},
    "leeward": {4: 9.8},
}
for name, points in published.items():
    (line,) = shares.plot([*loads], [100 * each.quartile_shares[name] for each in loads.values()])
    shares.plot([*points], [*points.values()], color=line.get_color(), label=name, **rings)
shares.set(title="Figure 9: quartiles", xlabel="λ", ylabel="Share of the power [%]")

wind = np.arange(4, 13)
variable = aero.performance(rotor, wind, 4, **flow).cp
gains = {46.5: [24, 11, 5, 11, 46, 124, 220, 351, 549], 65.1: [168, 116, 42, 8, 5, 4, 13, 28, 57]}
for spin, table in gains.items():
    fixed = aero.performance(rotor, wind, rpm=spin * 30 / np.pi, **flow).cp
    (line,) = speed.plot(wind, fixed / variable, label=f"{spin} rad/s")
    speed.plot(wind, 100 / np.add(100, table), color=line.get_color(), **rings)
speed.set(title="Table 6: fixed speed", xlabel="Wind [m/s]", ylabel="CP over that at λ 4")

tsr, re = np.linspace(2.5, 5.5, 13), np.array([[0.4], [1], [2], [4]])
curves = aero.performance(rotor, 1e5 * re / aero.reynolds(rotor, 1, tsr), tsr, **flow).cp
reynolds.plot(tsr, curves.T, label=[f"Re {each:g}e5" for each in re.flat])
reynolds.set(title="Figure 17: Reynolds number", xlabel="λ", ylabel="CP")
gain.plot(re, 100 * (curves[:, 6] / curves[0, 6] - 1), "C0", label="λ 4")
gain.plot(4, 77, color="C0", **rings)
gain.set(title="Its gain over Re 0.4e5", xlabel="Re / 1e5", ylabel="Gain in CP [%]")

ti = np.array([0.0442, 0.0799, 0.1101, 0.1364, 0.1598, 0.1809])
for tsr, ends in {3: [0.321, 0.344], 4: [0.407, 0.372], 5.5: [0.302, 0.233]}.items():
    cp = aero.performance(rotor, 9.3, tsr, **flow | {"ti": ti}).cp
    (line,) = turbulence.plot(100 * ti, cp, label=f"λ {tsr:g}")
    turbulence.plot(100 * ti[[0, -1]], ends, color=line.get_color(), **rings)
turbulence.set(title="Figure 23: turbulence", xlabel="TI at the rotor [%]", ylabel="CP")

for panel in axes.flat:
    panel.legend()
aero.plot.save(figure, "cfd-performance.png")
