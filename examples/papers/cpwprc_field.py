"""Cunningham (2020): the Cal Poly turbine loses power at a low Reynolds number.

The thesis measured electric power, and does not give its generator's losses: they are assumed
here. Lines are predicted, and rings and dotted levels published. Writes cpwprc-field.png.
"""

import matplotlib.pyplot as plt
import numpy as np

import aero

rotor, air = aero.load_rotor("cpwprc"), aero.Fluid(1.167, 1.55e-5)
generator = aero.operation.Drivetrain(0.85, loss=2.7 * 2 * np.pi / 60, loss_rpm=1)  # 2.7 N m
gusts = {"ti": 0.07, "length_scale": 30, "gusts": True}  # within a mean of 5 s
tsr = np.linspace(2, 7, 26)

figure, (design, field) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
design.plot(tsr, aero.performance(rotor, 10, tsr, fluid=air).cp)
design.plot(4, 0.45, "ko", markerfacecolor="none", label="the designers' peak")
design.set(title="Figure 5: design curve at 10 m/s", xlabel="λ", ylabel="CP")
design.legend()

for colour, (re, peak) in zip(("C0", "C1"), {2.76e5: 0.30, 1.14e5: 0.19}.items(), strict=True):
    curve = aero.performance(rotor, re / aero.reynolds(rotor, 1, 4, air), tsr, fluid=air, **gusts)
    electric = curve.cp * generator.electric_power(curve.power, curve.rpm) / curve.power
    field.plot(tsr, electric, colour, label=f"Re {re:,.0f}, electric")
    field.plot(tsr, curve.cp, f"{colour}--", label="the rotor alone")
    field.axhline(peak, color=colour, linestyle=":", label="measured electric peak")
field.set(title="The field test", xlabel="λ", ylabel="CP", ylim=(0, None))
field.legend(loc="lower right", fontsize="small")
aero.plot.save(figure, "cpwprc-field.png")
