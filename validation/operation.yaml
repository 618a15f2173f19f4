format: 1
title: Operation in the field
order: 40
sources:
  t1:
    credit: "Möllerström and others, Journal of Physics: Conference Series, 2016"
  mcnerney:
    credit: McNerney, Sandia National Laboratories, 1981
  stanford-wind:
    credit: Wind recorded by Stanford University during its controlled methane releases, 2022
    published: github.com/sahar-elabbadi/SU-Controlled-Releases-2022
    files:
      field/wind_stanford_2022/10_27.csv: [datetime, windspeed]
      field/wind_stanford_2022/11_17.csv: [datetime, windspeed]
  texas-wind:
    credit: Wind recorded by Stanford University during its controlled methane releases, 2021
    published: github.com/JSRuthe/Controlled_Release_2021
    files:
      field/wind_gill_2021/21.7.31: [Gill WindView logs as they are]
cases:
  t1-peak:
    title: T1's peak in ten-minute means
    source: t1
    compute: t1_peak
    kind: vawt
    note: >-
      Gusts at the record's mean wind of 6 m/s and mean TI of 13 %. Chord, section and struts are not
      in the paper. The spread is over the bundled geometry and five others, each with one change.
    inputs:
      wind_speed: 6
      ti: 0.13
      rise: [0.084, 0.149]
      variants:
        chord 0.7 m: {chord: 0.7}
        chord 1.1 m: {chord: 1.1}
        NACA 0018: {airfoil: naca0018}
        mount 0.5: {mount: 0.5}
        strut chord 1.3 m: {strut_chord: 1.3}
    rows:
      cp: {quantity: Peak CP, reference: 0.33, target: {within: 0.05}}
      tsr:
        quantity: λ of the peak
        reference: 4.3
        target: {within: 0.4}
        cause: The chord is assumed to be constant and 0.9 m, and optimal λ follows it closely.
      cp-lowest: {quantity: "Peak CP, lowest over the geometries", reference: 0.33}
      cp-highest: {quantity: "Peak CP, highest over the geometries", reference: 0.33}
      tsr-lowest: {quantity: "λ of the peak, lowest over the geometries", reference: 4.3}
      tsr-highest: {quantity: "λ of the peak, highest over the geometries", reference: 4.3}
      rise-lowest: {quantity: "Rise of optimal λ with TI, lowest over the geometries", reference: 0.15}
      rise-highest: {quantity: "Rise of optimal λ with TI, highest over the geometries", reference: 0.15}
  t1-turbulence:
    title: T1's optimal λ against turbulence
    source: t1
    compute: t1_turbulence
    role: calibration
    kind: vawt
    note: >-
      Each class of the paper's Table 2 at its own mean wind, with gusts. The gain is weighted by the
      classes' samples. The authors call the last class uncertain. No constant was fitted, but
      the split between gusts and small eddies was chosen with this case in view.
    inputs:
      ti: [0.0840, 0.1108, 0.1301, 0.1490, 0.1745]
      wind_speed: [5.66, 6.03, 6.12, 6.13, 5.91]
      samples: [913, 1117, 1508, 1284, 943]
      length_scale: 100
    rows:
      tsr-1: {quantity: Optimal λ at TI 8.40 %, reference: 4.08}
      tsr-2: {quantity: Optimal λ at TI 11.08 %, reference: 4.15}
      tsr-3: {quantity: Optimal λ at TI 13.01 %, reference: 4.19}
      tsr-4: {quantity: Optimal λ at TI 14.90 %, reference: 4.23}
      tsr-5: {quantity: Optimal λ at TI 17.45 %, reference: 4.56}
      least-step:
        quantity: Least rise of optimal λ from one class to the next
        reference: 0.04
        target: {above: 0}
      rise:
        quantity: Rise of optimal λ over the first four classes
        reference: 0.15
        target: {within: 0.07}
      rise-split: {quantity: The same with a length scale of 100 m, reference: 0.15}
      gain:
        quantity: Gain from scheduling λ on TI
        unit: "%"
        reference: 0.6
        target: {within: 0.4}
        cause: >-
          The peak of CP is flat, so the small shift of optimal λ is worth almost nothing. The paper's
          gain comes mostly from its last class, which its authors call uncertain. `t1-campaign`
          follows its procedure.
  start-stop-synthetic:
    title: Start/stop algorithms on 890 synthetic hours
    source: mcnerney
    compute: synthetic_control
    note: >-
      Comparable in kind only: the report's wind record, electric power curve and rotor inertia are
      not available. The wind is Rayleigh, with the report's mean and step. The turbine is the predicted
      17 m rotor at 50.6 rpm and 1,650 m altitude, less 1.5 kW of windage and friction.
    inputs: {mean: 4.96, hours: 890, step: 2}
    rows: &ranking
      coasting: {quantity: "Best efficiency, coasting", unit: "%", reference: 93.7}
      moving-power: {quantity: "Best efficiency, moving power", unit: "%", reference: 93.4}
      double-power: {quantity: "Best efficiency, double power", unit: "%", reference: 92.8}
      discrete-wind: {quantity: "Best efficiency, discrete wind", unit: "%", reference: 92.3}
      moving-wind: {quantity: "Best efficiency, moving wind", unit: "%", reference: 91.6}
      coasting-rank: {quantity: Rank of coasting, reference: 1}
      rank-correlation: {quantity: Rank correlation with the published order, reference: 1}
  start-stop-stanford:
    title: Start/stop algorithms on 10 measured hours at 4.6 m/s
    source: stanford-wind
    compute: measured_control
    note: &short >-
      The same turbine beside the report's figures for 890 hours. A few hours of wind near cut-in hold
      little energy, so each start weighs more and the ranking is uncertain.
    inputs:
      logs: [field/wind_stanford_2022/10_27.csv, field/wind_stanford_2022/11_17.csv]
    rows: *ranking
  start-stop-texas:
    title: Start/stop algorithms on 5.5 measured hours at 3.9 m/s
    source: texas-wind
    compute: measured_control
    note: *short
    inputs:
      logs: [field/wind_gill_2021/21.7.31]
    rows: *ranking
