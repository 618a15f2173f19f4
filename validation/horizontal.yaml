format: 1
title: Horizontal-axis rotors
order: 25
note: >-
  The measured rotors use the generated polars of their sections' shapes. A condition that the
  source leaves open is scored at the middle of a range that was set before any prediction was
  made. Where a case has several curves, the peak is that of the highest. No constant of the BEM is
  fitted to a rotor. A case still counts as a calibration if the form of a law was chosen with it
  in view.
sources:
  ntnu:
    credit: >-
      Krogstad and Lund, Wind Energy 15:443; Krogstad and Eriksen, Renewable Energy 50:325;
      Krogstad and Adaramola, Wind Energy 15:743
    published: github.com/mihasm/Python-BEM, validation/cases/ntnu_bt1
    files:
      hawt/ntnu_blind_test/blade.csv: &blade [r_m, chord_m, twist_deg, airfoil]
      hawt/ntnu_blind_test/cp_ct_krogstad_lund_2012.csv: [tsr, cp, ct]
      hawt/ntnu_blind_test/cp_ct_krogstad_eriksen_2013.csv: [tsr, cp, ct]
      hawt/ntnu_blind_test/cp_ct_seven_wind_speeds.csv: [wind_m_per_s, tsr, cp]
  phase-vi:
    credit: NREL's Unsteady Aerodynamics Experiment, Phase VI (Hand, Simms and colleagues, 2001)
    published: >-
      doi:10.21947/WDH-DAP/1910052; the blade in github.com/old-NWTC/FAST; the torque curve as
      digitised in github.com/mihasm/Python-BEM
    files:
      hawt/nrel_phase_vi/blade.csv: *blade
      hawt/nrel_phase_vi/torque_sequence_s.csv: [wind_m_per_s, torque_Nm, rho_kg_per_m3]
      hawt/nrel_phase_vi/spanwise_sequence_h.csv: [nominal_wind_m_per_s, r_over_R, cn]
      hawt/nrel_phase_vi/run_means.csv:
        [run, nominal_wind_m_per_s, rotor_speed_rpm, torque_Nm, thrust_EAEROTH_N, pressure_Pa,
         temperature_degC]
  bahaj:
    credit: Bahaj, Molland, Chaplin and Batten, Renewable Energy 32:407, 2007
    published: >-
      doi:10.1016/j.renene.2006.01.012, Table 1 and Figures 7, 8, 10 and 11, as a third party read
      them. The outlines are those of NACA 63-8xx sections with the mean line a = 1
    files:
      hawt/bahaj_tidal/blade.csv: [radius, chord, twist_from_tip, thickness]
      hawt/bahaj_tidal/tunnel_pitch.csv: [pitch, wind_speed, tsr, cp, ct]
      hawt/bahaj_tidal/tank_yaw.csv: [pitch, yaw, tsr, cp, ct]
      hawt/bahaj_tidal/naca63-812.dat: []
      hawt/bahaj_tidal/naca63-815.dat: []
      hawt/bahaj_tidal/naca63-818.dat: []
      hawt/bahaj_tidal/naca63-821.dat: []
      hawt/bahaj_tidal/naca63-824.dat: []
  tum:
    credit: >-
      Pappa, Mühle and Tamaro, 2024; Chondromatidis and Pappa, 2025: the TWEET-IE wake benchmark
      (CC BY 4.0)
    published: doi:10.5281/zenodo.13972361 and doi:10.5281/zenodo.15607777, as a third party copied them
    files:
      hawt/tum_g1/blade.csv: [radius, chord, twist, thickness]
      hawt/tum_g1/performance.csv: [tsr, cp, ct]
      hawt/tum_g1/ntua_points.csv: [turbulence, tsr, cp]
  cunningham:
    credit: Cunningham, MS thesis, Cal Poly, 2020
    published: doi:10.15368/theses.2020.152
  ccblade:
    credit: CCBlade in WISDEM 4.2.9, on the NREL 5 MW rotor of Jonkman and others
    published: the rotor is in github.com/WISDEM/CCBlade, test/; run it with linear polar look-up
    files:
      hawt/nrel5mw_ccblade/blade.csv: *blade
      hawt/nrel5mw_ccblade/polars.csv: [airfoil, alpha_deg, cl, cd]
      hawt/nrel5mw_ccblade/cp_ct_axial.csv: [polar_lookup, pitch_deg, tsr, cp, ct]
      hawt/nrel5mw_ccblade/cp_ct_cone_tilt_shear.csv:
        [polar_lookup, cone_deg, tilt_deg, shear_exponent, tsr, cp, ct]
      hawt/nrel5mw_ccblade/spanwise_tsr7p55.csv: [polar_lookup, r_m, Np_N_per_m, Tp_N_per_m]
cases:
  ntnu-2012:
    title: NTNU's 0.9 m rotor at 10 m/s, as tabulated in 2012
    <<: &ntnu {source: ntnu, compute: power_curves, kind: hawt, role: calibration}
    note: >-
      A closed tunnel with 12 % blockage. The hub radius, 0.045 m, is assumed. The measured CP is
      uncertain by 4 %. CCBlade, with one polar and no blockage, gives a peak of 0.376. The
      high-thrust law was chosen with this rotor in view.
    inputs:
      rotor: &ntnu-rotor
        name: NTNU
        blade: hawt/ntnu_blind_test/blade.csv
        airfoil: s826
        blades: 3
        hub_radius: 0.045
        tip_radius: 0.45
      file: hawt/ntnu_blind_test/cp_ct_krogstad_lund_2012.csv
      settings: &ntnu-flow
        air: {density: 1.2, kinematic_viscosity: 1.5e-5}
        wind_speed: 10
        ti: 0.003
        blockage: 0.12
    rows: &ntnu-rows
      rms-cp: &rms-cp {quantity: RMS error in CP, reference: 0, target: {at_most: 0.03}}
      peak-cp: {quantity: Peak CP, target: {within: 0.02}}
      peak-tsr: &peak-tsr {quantity: λ of the peak}
      rms-ct: &rms-ct {quantity: RMS error in CT, reference: 0}
  ntnu-2013:
    title: NTNU's 0.9 m rotor at 10 m/s, in the blind test of 2013
    <<: *ntnu
    note: This paper gives the tip radius as 0.447 m.
    inputs:
      rotor: {<<: *ntnu-rotor, tip_radius: 0.447}
      file: hawt/ntnu_blind_test/cp_ct_krogstad_eriksen_2013.csv
      settings: *ntnu-flow
    rows: *ntnu-rows
  ntnu-reynolds:
    title: NTNU's rotor from 7.2 to 10.3 m/s
    <<: *ntnu
    compute: reynolds_trend
    inputs:
      rotor: *ntnu-rotor
      file: hawt/ntnu_blind_test/cp_ct_seven_wind_speeds.csv
      where: cp.notna()
      by: [wind_m_per_s]
      settings: *ntnu-flow
    rows:
      peak-rise: {quantity: Rise in peak CP with wind speed, target: {above: 0}}
      rms-cp: {quantity: RMS error in CP, reference: 0}
  bahaj-tunnel:
    title: Southampton's 0.8 m tidal rotor in a water tunnel, at five pitches
    <<: &bahaj {source: bahaj, compute: power_curves, kind: hawt}
    cause: >-
      Up to the peak the cause is the section: the lifting line agrees with the BEM within 0.01.
      Near Re 1e5 the generated NACA 63-8xx polars lose lift and gain drag, while the rotor is as
      good at 1 m/s as at 1.73 m/s. No measured polar of these sections is among the data, and
      uncorrected NeuralFoil polars miss too (0.049). Two curves are doubtful besides. At 10° the
      measured CP is 98 % of what a disc without drag or tip loss makes at the measured thrust. At
      −5° CT reaches 1, where the authors' correction for blockage leaves momentum theory.
    note: >-
      The authors corrected for blockage, so the flow is unbounded. Pitch is their hub pitch less
      20°. Unknown: the turbulence (0 to 2 %). Fresh water at 15 °C is assumed. Repeated points
      scatter by 0.01, and the curve at 10° is doubtful: it peaks above that at 7°.
    inputs:
      rotor: &bahaj-rotor
        name: Southampton
        blade: hawt/bahaj_tidal/blade.csv
        tip_twist: 5
        airfoil:
          0.126: hawt/bahaj_tidal/naca63-812.dat
          0.151: hawt/bahaj_tidal/naca63-815.dat
          0.181: hawt/bahaj_tidal/naca63-818.dat
          0.207: hawt/bahaj_tidal/naca63-821.dat
          0.240: hawt/bahaj_tidal/naca63-824.dat
        blades: 3
        hub_radius: 0.05
        tip_radius: 0.4
      file: hawt/bahaj_tidal/tunnel_pitch.csv
      where: cp.notna()
      by: [pitch, wind_speed]
      settings:
        water: &fresh {density: 999.1, kinematic_viscosity: 1.14e-6}
        ti: [0, 0.02]
    rows:
      <<: &uncertain-rows
        rms-cp: *rms-cp
        rms-least: {quantity: Least RMS error over the ranges, reference: 0}
        rms-most: {quantity: Largest RMS error over the ranges, reference: 0}
        peak-cp: &peak-cp {quantity: Peak CP}
        peak-tsr: *peak-tsr
      rms-ct: *rms-ct
      pitch=-5 wind_speed=1.4: {quantity: RMS error in CP at pitch −5°, reference: 0}
      pitch=0 wind_speed=1.73: {quantity: The same at 0° and 1.73 m/s, reference: 0}
      pitch=0 wind_speed=1: {quantity: The same at 0° and 1 m/s, reference: 0}
      pitch=5 wind_speed=1.54: {quantity: The same at 5°, reference: 0}
      pitch=7 wind_speed=1.3: {quantity: The same at 7°, reference: 0}
      pitch=10 wind_speed=1.54: {quantity: The same at 10°, reference: 0}
  bahaj-tank:
    title: The same rotor in a towing tank, at two pitches and up to 30° of yaw
    <<: *bahaj
    role: calibration
    note: >-
      The water is taken as still, and the rotor as deeply immersed. The form of the momentum
      balance in yaw was chosen with these curves in view.
    cause: >-
      The section, as in the tunnel: CP is too low up to the peak, with and without yaw. In still
      water the laminar bubble decides, and a turbulence of 0.2 % at the blade would give 0.026.
    inputs: &tank
      rotor: *bahaj-rotor
      file: hawt/bahaj_tidal/tank_yaw.csv
      by: [pitch, yaw]
      settings: {water: *fresh, wind_speed: 1.4}
    rows:
      rms-cp: *rms-cp
      peak-cp: *peak-cp
      peak-tsr: *peak-tsr
      rms-ct: *rms-ct
      pitch=0 yaw=0: {quantity: RMS error in CP at pitch 0° without yaw, reference: 0}
      pitch=0 yaw=30: {quantity: The same at 30° of yaw, reference: 0}
      pitch=5 yaw=0: {quantity: RMS error in CP at pitch 5° without yaw, reference: 0}
      pitch=5 yaw=30: {quantity: The same at 30° of yaw, reference: 0}
  bahaj-yaw:
    title: The same rotor's loss in yaw, at pitch 0° and λ from 5 to 7
    <<: *bahaj
    compute: yaw_trend
    role: calibration
    inputs: {<<: *tank, where: pitch == 0, tsr: [5, 7]}
    rows:
      cp-15: {quantity: CP at 15° over that without yaw}
      cp-22.5: {quantity: The same at 22.5°}
      cp-30: {quantity: The same at 30°}
      ct-30: {quantity: CT at 30° over that without yaw}
  tum-munich:
    title: The 1.1 m G1 rotor in Munich's tunnel
    <<: &tum {source: tum, compute: power_curves, kind: hawt}
    note: >-
      Re is 3e4 to 1e5, and the blockage 19.6 %. Unknown: the turbulence, which is called low (0 to
      2 %). The root is taken as a cylinder where it is over 50 % thick. A twin rotor in the same
      place peaks 0.014 higher. Thrust was measured at the tower's foot, and is uncertain by more
      than 0.2 beyond λ 8.2.
    inputs:
      rotor: &g1
        name: G1
        blade: hawt/tum_g1/blade.csv
        airfoil: {0.085: rg14, 0.915: cylinder}
        blades: 3
        hub_radius: 0.0535
        tip_radius: 0.5495
      file: hawt/tum_g1/performance.csv
      settings: &g1-flow
        air: {density: 1.145, kinematic_viscosity: 1.58e-5}
        wind_speed: 5.74
        pitch: 0.4
        blockage: 0.196
        ti: [0, 0.02]
    rows: *uncertain-rows
  tum-athens:
    title: The G1 rotor in Athens's tunnel, at λ 8.4
    <<: *tum
    compute: single_points
    cause: >-
      The same rotor measures 0.11 less in Athens than in Munich, and blockage explains 0.05 of
      that. The lifting line is 0.02 higher still, and the turbulence changes little. The rest is
      not explained: no model that meets one tunnel meets the other.
    note: >-
      The blockage is 11 %. Unknown: the turbulence, which is called low (0 to 2 %) or high (4 to
      12 %). A second turbine stood five diameters behind, and is left out.
    inputs:
      rotor: *g1
      file: hawt/tum_g1/ntua_points.csv
      by: [turbulence]
      means: {turbulence: {high: {ti: [0.04, 0.12]}}}
      settings: {<<: *g1-flow, wind_speed: 5.85, blockage: 0.11}
    rows:
      low: {quantity: CP in low turbulence, target: {within: 0.03}}
      high: {quantity: CP in high turbulence, target: {within: 0.03}}
  phase-vi-torque:
    title: NREL Phase VI, shaft torque of sequence S
    <<: &nrel {source: phase-vi, compute: torque_curve, kind: hawt, role: calibration}
    note: >-
      The form of the stall delay was chosen with this rotor in view. The tunnel is 24.4 m by
      36.6 m; its turbulence, 0.5 %, is assumed. CCBlade, on measured polars that were adjusted
      for this rotor, is 3 % high at 7 m/s.
    inputs:
      <<: &phase-vi
        rotor:
          name: Phase VI
          blade: hawt/nrel_phase_vi/blade.csv
          airfoil: s809
          blades: 2
          hub_radius: 0.432
          tip_radius: 5.029
        settings:
          air: {density: 1.23, kinematic_viscosity: 1.44e-5}
          rpm: 72
          pitch: 4.815
          ti: 0.005
          blockage: 0.089
      torque: hawt/nrel_phase_vi/torque_sequence_s.csv
    rows:
      torque-6:
        quantity: Torque at 6 m/s
        <<: &attached
          unit: N m
          target: {relative: 0.08}
          cause: >-
            At 6 m/s the torque is 8 % low with NREL's measured polars too, and the lifting line
            agrees with the BEM. That point is read from a figure, and lies above the line through
            the next two.
      torque-7: {quantity: Torque at 7 m/s, <<: *attached}
      torque-8: {quantity: Torque at 8 m/s, <<: *attached}
      torque-9: {quantity: Torque at 9 m/s, <<: *attached}
      torque-10: {quantity: Torque at 10 m/s, <<: *attached}
      torque-11:
        quantity: Torque at 11 m/s
        <<: &stalled
          unit: N m
          target: {relative: 0.2}
          cause: The generated S809 polar enters deep stall more gently than the measured one.
      torque-12: {quantity: Torque at 12 m/s, <<: *stalled}
      torque-13: {quantity: Torque at 13 m/s, <<: *stalled}
      torque-14: {quantity: Torque at 14 m/s, <<: *stalled}
      torque-15: {quantity: Torque at 15 m/s, <<: *stalled}
      torque-16: {quantity: Torque at 16 m/s, <<: *stalled}
      torque-17: {quantity: Torque at 17 m/s, <<: *stalled}
      torque-18: {quantity: Torque at 18 m/s, <<: *stalled}
      torque-20: {quantity: Torque at 20 m/s, <<: *stalled}
      torque-25: {quantity: Torque at 25 m/s, <<: *stalled}
      rms-cp: *rms-cp
  phase-vi-runs:
    title: NREL Phase VI, six runs of sequence H from 7 to 25 m/s
    <<: *nrel
    compute: run_means
    note: In stall, the torque of sequences H and S differs by up to 12 %.
    inputs: {<<: *phase-vi, file: hawt/nrel_phase_vi/run_means.csv, where: "run < 's'"}
    rows:
      rms-torque: {quantity: RMS error in torque, unit: "%", reference: 0}
      rms-thrust: {quantity: RMS error in thrust, unit: "%", reference: 0}
  phase-vi-sections:
    title: NREL Phase VI, normal force at five radii in sequence H
    <<: *nrel
    compute: section_forces
    inputs: {<<: *phase-vi, file: hawt/nrel_phase_vi/spanwise_sequence_h.csv}
    rows:
      rms-cn-7: {quantity: RMS error in cn at 7 m/s, reference: 0}
      rms-cn-10: {quantity: RMS error in cn at 10 m/s, reference: 0}
      rms-cn-15: {quantity: RMS error in cn at 15 m/s, reference: 0}
      rms-cn-25: {quantity: RMS error in cn at 25 m/s, reference: 0}
  cpwprc-design:
    title: The Cal Poly rotor at its design wind of 10 m/s
    source: cunningham
    compute: design_point
    kind: hawt
    note: The reference is the designers' own calculation, not a measurement.
    inputs:
      <<: &cpwprc
        rotor: cpwprc
        air: {density: 1.167, kinematic_viscosity: 1.55e-5}
      wind_speed: 10
    rows:
      peak-cp: {quantity: Peak CP, reference: 0.45, target: {within: 0.03}}
      peak-tsr: {quantity: λ of the peak, reference: 4, target: {at_least: 4, at_most: 4.75}}
      power: {quantity: Rotor power, unit: kW, reference: 3}
  cpwprc-field:
    title: The Cal Poly rotor in the field, at two Reynolds numbers
    source: cunningham
    compute: field_peaks
    role: calibration
    kind: hawt
    note: >-
      The measured peaks are of electric power, in bins of 1 m/s and of 0.2 in λ. Re is taken as the
      mean along the blade at λ 4. The generator's data are not published, so they are assumed,
      with the measured ratio known: an
      efficiency of 85 %, and a torque of iron losses and bearings of 2 % (1 to 3 %) of the 135 N m
      that give its 3.5 kW at 250 rpm. Within a mean of 5 s, a site with 15 % turbulence is taken
      to leave 7 %, at a scale of 30 m. Nearly all of that is gusts, which do not close the laminar
      bubble as a tunnel's small eddies do.
    cause: >-
      The generator's losses and the turbulence are assumed, and the sections' shapes are traced
      from pictures. Each moves the ratio by about 0.1.
    inputs:
      <<: *cpwprc
      ti: 0.07
      length_scale: 30
      gusts: true
      tsr: 4
      re: [2.76e+5, 1.14e+5]
      electric_cp: [0.30, 0.19]
      efficiency: 0.85
      friction: [1.35, 2.7, 4.05]
    rows:
      peak-ratio:
        quantity: Electric peak at Re 1.14e5 over that at 2.76e5
        reference: 0.63
        target: {within: 0.15}
      ratio-least-friction: {quantity: The same with the least friction, reference: 0.63}
      ratio-most-friction: {quantity: The same with the most friction, reference: 0.63}
      ratio-rotor: {quantity: The same ratio of the rotor alone}
      ratio-smooth: {quantity: Of the rotor alone in smooth flow}
      ratio-tunnel: {quantity: Of the rotor alone with all turbulence as small eddies}
      electric-cp-high: {quantity: Peak electric CP at Re 2.76e5, reference: 0.30}
      electric-cp-low: {quantity: Peak electric CP at Re 1.14e5, reference: 0.19}
      rotor-cp-high: {quantity: Peak rotor CP at Re 2.76e5}
      rotor-cp-low: {quantity: Peak rotor CP at Re 1.14e5}
  high-loading:
    title: All measured points at high loading
    source: bahaj
    compute: high_loading
    kind: hawt
    note: >-
      Over the four measured rotors. A point is flagged where the mean induction passes 0.5, which in
      free flow is near CT 1. Between a tunnel's walls the same CT has less induction.
    inputs: {least_ct: 0.9}
    rows:
      count-short: {quantity: Points above CT 0.9 without the flag}
      rms-short: {quantity: Their RMS error in CP, reference: 0}
      count-flagged: {quantity: Points with the flag}
      rms-flagged: {quantity: Their RMS error in CP, reference: 0}
  nrel-5mw:
    title: BEM.plain() against CCBlade on the NREL 5 MW rotor
    source: ccblade
    compute: against_ccblade
    role: verification
    note: λ from 2 to 14; in axial flow, pitch from −2° to 10°.
    inputs: {folder: hawt/nrel5mw_ccblade}
    rows:
      axial: {quantity: Largest difference in CP or CT, reference: 0, target: {at_most: 0.002}}
      tilted:
        quantity: The same with cone, tilt and shear
        reference: 0
        target: {at_most: 0.005}
      spanwise:
        quantity: Largest difference in spanwise load, over its peak
        unit: "%"
        reference: 0
        target: {at_most: 1}
