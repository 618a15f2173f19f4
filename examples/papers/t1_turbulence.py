"""Möllerström and others (2016): the optimal λ of the 200 kW T1 rises with turbulence.

Lines are predicted and rings published. Writes t1-turbulence.png.
"""

import matplotlib.pyplot as plt
import numpy as np

import aero

rotor = aero.load_rotor("t1")
rings = {"marker": "o", "markerfacecolor": "none", "linestyle": "none", "color": "black"}
# Table 2: each class's turbulence, mean wind and optimal λ.
ti = np.array([0.0840, 0.1108, 0.1301, 0.1490, 0.1745])
wind = np.array([5.66, 6.03, 6.12, 6.13, 5.91])
measured = [4.08, 4.15, 4.19, 4.23, 4.56]

tsr = np.linspace(3, 5.5, 21)
curves = aero.performance(rotor, wind, tsr[:, None], ti=ti, gusts=True)
best = aero.optimal_tsr(rotor, wind, ti=ti, gusts=True, tsr_range=(3, 6))

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
left.plot(tsr, curves.cp, label=[f"TI {each:.1%}" for each in ti])
left.plot(4.3, 0.33, label="measured peak, all classes", **rings)
left.set(title="Figures 2 and 3a: ten-minute means", xlabel="λ", ylabel="CP")
left.legend()
right.plot(100 * ti, best.tsr)
right.plot(100 * ti, measured, **rings)
right.set(title="Figure 3b", xlabel="Turbulence intensity [%]", ylabel="Optimal λ")
aero.plot.save(figure, "t1-turbulence.png")
