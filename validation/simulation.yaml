format: 1
title: Runs in turbulent wind
order: 45
sources:
  t1:
    credit: "Möllerström and others, Journal of Physics: Conference Series, 2016"
  cunningham:
    credit: Cunningham, MS thesis, Cal Poly, 2020
  own:
    credit: This package's slower methods
cases:
  t1-campaign:
    title: T1's 1,030 hours, simulated and analysed as in the paper
    source: t1
    compute: t1_campaign
    kind: vawt
    slow: true
    rests_on: [dmst]
    note: >-
      The classes of the paper's Table 2, in Rayleigh weather between 4 and 9 m/s, with the mast 100 m
      away. The controller follows λ 3.8 on a 30 s mean of that mast's wind, from 16 to 22 rpm. The
      averaging and an inertia of 500,000 kg m² are assumed. Figures are means over eight campaigns.
    cause: >-
      The rise scatters between campaigns by about as much as it misses the measured one. The
      controller ties a mean's λ to its wind, and follows the slow gusts that favour a faster rotor
      at a frozen speed. The paper's gain comes mostly from its last class, which its authors call
      uncertain.
    inputs:
      hours: 1030
      samples: [913, 1117, 1508, 1284, 943]
      wind_speed: [5.66, 6.03, 6.12, 6.13, 5.91]
      winds: [4, 9]
      tsr: 3.8
      max_rpm: 22
      inertia: 5.0e+5
      anemometer: 100
      seeds: 8
    rows:
      cp: {quantity: Peak CP, reference: 0.33, target: {within: 0.05}}
      tsr: {quantity: λ of the peak, reference: 4.3, target: {within: 0.4}}
      mean-tsr: {quantity: Mean λ, reference: 4.15}
      tsr-1: {quantity: Optimal λ at TI 6 to 10 %, reference: 4.08}
      tsr-2: {quantity: Optimal λ at TI 10 to 12 %, reference: 4.15}
      tsr-3: {quantity: Optimal λ at TI 12 to 14 %, reference: 4.19}
      tsr-4: {quantity: Optimal λ at TI 14 to 16 %, reference: 4.23}
      tsr-5: {quantity: Optimal λ at TI 16 to 20 %, reference: 4.56}
      rise:
        quantity: Rise of optimal λ over the first four classes
        reference: 0.15
        target: {within: 0.07}
      rise-scatter: {quantity: Its standard deviation from one campaign to the next}
      gain:
        quantity: Gain from scheduling λ on TI, by the paper's procedure
        unit: "%"
        reference: 0.6
        target: {within: 0.4}
      true-gain:
        quantity: Energy gained by a controller that does so, in the same wind
        unit: "%"
        reference: 0.6
  cpwprc-campaign:
    title: The Cal Poly rotor's 5 s means, simulated and analysed as in the thesis
    source: cunningham
    compute: cpwprc_campaign
    kind: hawt
    role: calibration
    note: >-
      The controller holds a speed that is set anew every ten minutes, and the anemometer stands 3.2 m
      from the hub. The turbulence, the inertia and the generator are assumed. Its 85 % and 2.7 N m
      of friction were chosen with the measured ratio known. It may motor the rotor, which the real
      PWM load cannot: with that, the simulated rotor stalls to rest in the light wind.
    inputs:
      hours: 40
      re: [2.76e+5, 1.14e+5]
      ti: 0.15
      tsr: [3, 7]
      inertia: 16
      anemometer: 3.2
      density: 1.167
      efficiency: 0.85
      friction: 2.7
    rows:
      ratio:
        quantity: Electric peak at Re 1.14e5 over that at 2.76e5
        reference: 0.63
        target: {within: 0.15}
      cp-high: {quantity: Peak electric CP at Re 2.76e5, reference: 0.30}
      cp-low: {quantity: Peak electric CP at Re 1.14e5, reference: 0.19}
      tsr-high: {quantity: λ of the peak at Re 2.76e5}
      tsr-low: {quantity: λ of the peak at Re 1.14e5}
      bias-high: {quantity: That peak less the steady one at Re 2.76e5}
      bias-low: {quantity: That peak less the steady one at Re 1.14e5}
  gusts-in-time:
    title: The quick mean over gusts beside runs in time
    source: own
    compute: gusts
    slow: true
    rests_on: [dmst, bem]
    note: >-
      By how much the mean power with gusts=True lies above that of three runs of ten minutes, in IEC
      fields of 15 % turbulence. A controlled rotor runs on the default torque law.
    inputs:
      ti: 0.15
      seeds: 3
      cases:
        t1: {rotor: t1, wind_speed: 7, tsr: 4}
        t1-stalled: {rotor: t1, wind_speed: 14, tsr: 2.4}
        t1-controlled: {rotor: t1, wind_speed: 7, inertia: 5.0e+5}
        t1-rated: {rotor: t1, wind_speed: 12, inertia: 5.0e+5}
        cpwprc: {rotor: cpwprc, wind_speed: 7, tsr: 5.3}
        cpwprc-edge: {rotor: cpwprc, wind_speed: 7, tsr: 4.2}
        cpwprc-controlled: {rotor: cpwprc, wind_speed: 7, inertia: 16}
    rows:
      t1: {quantity: T1 at λ 4, unit: "%", reference: 0}
      t1-stalled: {quantity: T1 stalled at λ 2.4, unit: "%", reference: 0}
      t1-controlled: {quantity: T1 controlled at 7 m/s, unit: "%", reference: 0}
      t1-rated: {quantity: T1 controlled at its rated wind, unit: "%", reference: 0}
      cpwprc: {quantity: Cal Poly at λ 5.3, unit: "%", reference: 0}
      cpwprc-edge: {quantity: Cal Poly on the edge of stall at λ 4.2, unit: "%", reference: 0}
      cpwprc-controlled: {quantity: Cal Poly controlled at 7 m/s, unit: "%", reference: 0}
  turbulence-beside-the-line:
    title: The DMST and the BEM beside the lifting line, in the same turbulent field
    source: own
    compute: beside_the_line
    slow: true
    rests_on: [dmst, bem, lifting-line]
    note: >-
      About twenty revolutions at a fixed speed in 15 % turbulence. Each load is over its own model's mean.
    inputs:
      ti: 0.15
      turns: 20
      cases:
        t1: {rotor: t1, wind_speed: 7, tsr: 4}
        cpwprc: {rotor: cpwprc, wind_speed: 8, tsr: 5}
    rows:
      t1-power: {quantity: "T1, mean power above the line's", unit: "%", reference: 0}
      t1-torque: {quantity: "T1, RMS difference of torque", unit: "%", reference: 0}
      t1-torque-swing: {quantity: "T1, deviation of torque", unit: "%"}
      t1-thrust: {quantity: "T1, RMS difference of thrust", unit: "%", reference: 0}
      t1-thrust-swing: {quantity: "T1, deviation of thrust", unit: "%"}
      cpwprc-power: {quantity: "Cal Poly, mean power above the line's", unit: "%", reference: 0}
      cpwprc-torque: {quantity: "Cal Poly, RMS difference of torque", unit: "%", reference: 0}
      cpwprc-torque-swing: {quantity: "Cal Poly, deviation of torque", unit: "%"}
      cpwprc-thrust: {quantity: "Cal Poly, RMS difference of thrust", unit: "%", reference: 0}
      cpwprc-thrust-swing: {quantity: "Cal Poly, deviation of thrust", unit: "%"}
