format: 1
title: CFD study of an H-rotor
order: 20
note: >-
  The references are two-dimensional URANS simulations of `delft-h`, not measurements, and the
  predictions are planar. The wind is 9.3 m/s and the inlet turbulence 5 % unless stated. The model
  is given the turbulence that reaches the rotor (Table 9 of the study), and the blockage of 5 %
  that the walls of the simulated domain make.

sources:
  cfd:
    credit: Rezaeiha, Montazeri and Blocken, Energy Conversion and Management, 2018
    published: The text and Tables 1, 3, 6 and 9 of the paper
  cfd-series:
    credit: Rezaeiha, Blocken, and Montazeri or Kalkman, four papers of 2017 and 2018 (CC BY 4.0)
    published: >-
      doi:10.1016/j.enconman.2017.11.026, Figure 5; doi:10.1016/j.enconman.2018.05.042, Figure 23c;
      Energy 165, Figures 2a and 8; their study of pitch of 2017, Figure 13a (all model-digitised)
    files:
      vawt/cfd_rezaeiha/performance.csv:
        [study, blades, airfoil, chord_m, pitch_deg, wind_m_s, ti_incident, tsr, cp]
      vawt/cfd_rezaeiha/torque.csv: [chord_m, wind_m_s, tsr, azimuth_deg, cq_blade]

cases:
  cfd-reference:
    title: The reference point
    <<: &study {source: cfd, kind: vawt}
    compute: reference_point
    note: >-
      The CP follows from the grid study, where 0.0061 is 1.48 % of it.
    inputs: {wind: 9.3, ti: &ti 0.0442, tsr: 4.5}
    rows:
      cp-confined: {quantity: CP at λ 4.5, reference: 0.41, target: {within: 0.02}}
      cp: {quantity: The same without the walls}
  cfd-reynolds:
    title: Reynolds number
    <<: *study
    compute: reynolds
    note: >-
      Re is c·U·√(1 + λ²)/ν. Gains are from Re 0.4e5 to 4e5. The study's λ lie on a grid of 0.5.
    cause: >-
      The polars follow measured sections, and their change with Reynolds number is not fitted to the
      study. At Re 0.4e5 the tunnels that measured NACA 0018 disagree with each other by more than
      these gains allow.
    inputs: {ti: *ti, optimum_at: [1, 2, 4], gain_over: [0.4, 4], gain_at: [4, 2.5]}
    rows:
      best-tsr-1: {quantity: Optimal λ at Re 1e5, reference: 4, target: {within: 0.3}}
      best-tsr-2: {quantity: Optimal λ at Re 2e5, reference: 4, target: {within: 0.3}}
      best-tsr-4: {quantity: Optimal λ at Re 4e5, reference: 4, target: {within: 0.3}}
      cp-gain-4: {quantity: Gain in CP at λ 4, unit: "%", reference: 77, target: {within: 15}}
      cp-gain-2.5: {quantity: Gain in CP at λ 2.5, unit: "%", reference: 682, target: {factor: 2}}
      ct-gain-4: {quantity: Gain in CT at λ 4, unit: "%", reference: 4.7, target: {within: 3}}
      ct-gain-2.5: {quantity: Gain in CT at λ 2.5, unit: "%", reference: 30.5, target: {within: 10}}
  cfd-turbulence:
    title: Turbulence
    <<: *study
    compute: turbulence
    role: calibration
    note: >-
      TI is that at the inlet. A gain is that of the best of the seven levels over TI 0. The constants
      of turbulence are fitted to the levels from 5 % up.
    cause: >-
      In smooth flow the simulated blade loses power that a little turbulence restores. Our polars
      follow measured sections there, and lose less, so the gains over TI 0 are too small.
    inputs:
      wind: 9.3
      incident: {0: 0, 5: *ti, 10: 0.0799, 15: 0.1101, 20: 0.1364, 25: 0.1598, 30: 0.1809}
      tsr: [2.5, 3, 3.5, 4, 4.5, 5.5]
    rows:
      best-tsr: {quantity: Optimal λ at TI 30 %, reference: 3.5}
      best-tsr-shift:
        {quantity: Shift of optimal λ from TI 0 to 30 %, reference: -0.5, target: {below: 0}}
      gain-2.5: {quantity: Gain in CP at λ 2.5, unit: "%", reference: 249, target: {factor: 2}}
      gain-3: {quantity: Gain in CP at λ 3, unit: "%", reference: 87, target: {factor: 2}}
      gain-3.5: {quantity: Gain in CP at λ 3.5, unit: "%", reference: 25, target: {within: 10}}
      gain-4: {quantity: Gain in CP at λ 4, unit: "%", reference: 7, target: {within: 5}}
      gain-4.5: {quantity: Gain in CP at λ 4.5, unit: "%", reference: 6, target: {within: 5}}
      gain-5.5: {quantity: Gain in CP at λ 5.5, unit: "%", reference: 7, target: {within: 5}}
      best-ti-2.5: {quantity: Best TI at λ 2.5, unit: "%", reference: 30}
      best-ti-3: {quantity: Best TI at λ 3, unit: "%", reference: 15}
      best-ti-3.5: {quantity: Best TI at λ 3.5, unit: "%", reference: 10}
      best-ti-4: {quantity: Best TI at λ 4, unit: "%", reference: 5}
      best-ti-4.5: {quantity: Best TI at λ 4.5, unit: "%", reference: 5}
      best-ti-5.5: {quantity: Best TI at λ 5.5, unit: "%", reference: 5}
      best-ti-rise:
        {quantity: Largest rise of the best TI with λ, unit: "%", reference: 0}
      loss-4:
        {quantity: Loss in CP from TI 5 to 30 % at λ 4, unit: "%", reference: 9, target: {within: 4}}
      loss-5.5:
        {quantity: Loss in CP from TI 5 to 30 % at λ 5.5, unit: "%", reference: 23, target: {within: 8}}
  cfd-turbulence-series:
    title: CP against turbulence from 5 % up, 24 values
    <<: &series {source: cfd-series, kind: vawt, compute: series}
    role: calibration
    note: The constants by which turbulence acts on a section are fitted to these values.
    inputs:
      <<: &table {file: vawt/cfd_rezaeiha/performance.csv}
      where: study == "turbulence" and ti_incident > 0
      by: tsr
      label: λ
      along: ti_incident
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.02}}
      bias-cp: &bias {quantity: Mean error in CP, reference: 0}
  cfd-solidity:
    title: CP at solidities from 0.09 to 0.36, 48 values
    <<: *series
    inputs: {<<: *table, where: study == "solidity", by: chord_m, label: chord, along: tsr}
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.025}}
      bias-cp: *bias
  cfd-pitch:
    title: CP of three NACA 0015 blades at pitches from −3° to 7°, 11 values
    <<: *series
    note: The paper gives no mount point. This case takes half chord, and the next a quarter.
    inputs: &pitches {<<: *table, where: study == "pitch", by: tsr, label: λ, along: pitch_deg}
    rows: &pitch-rows
      rms-cp: {quantity: RMS error in CP, reference: 0}
      bias-cp: *bias
  cfd-pitch-quarter-chord:
    title: The same, mounted at a quarter of the chord
    <<: *series
    inputs: {<<: *pitches, mount: 0.25}
    rows: *pitch-rows
  cfd-torque:
    title: One blade's torque against azimuth, 13 curves
    <<: *series
    compute: torque
    note: >-
      Errors are in per cent of each curve's peak. The digitised curves integrate to a CP up to 0.03
      above the published one.
    cause: >-
      The ten curves out of deep stall have RMS errors of 4 % to 8 %. In the three others, at solidity
      0.12 and λ 3 or less, the blade is in deep stall, whose single vortices the stall model does not
      resolve. Every predicted peak is too high, by 2 % at λ 5.5 and up to 16 % at λ 2.5.
    inputs: {file: vawt/cfd_rezaeiha/torque.csv, ti: *ti}
    rows:
      median-rms: {quantity: Median RMS error, unit: "%", reference: 0, target: &eight {at_most: 8}}
      largest-rms: {quantity: Largest RMS error, unit: "%", reference: 0, target: *eight}
      median-peak: {quantity: Median size of the peak's error, unit: "%", reference: 0, target: *eight}
      largest-peak: {quantity: Largest error of a peak, unit: "%", reference: 0, target: *eight}
  cfd-azimuth:
    title: Around the revolution
    <<: *study
    compute: azimuth
    note: >-
      At the winds of the study's Table 3, where Re is near 2e5. The amplitude of the relative speed
      is half its range over the fore half, divided by the blade's speed. The study takes α and that
      speed from the mean flow 0.2 diameters upstream of the blade's path. Our α also holds flow
      curvature and the near wake; the inflow angle, from the streamwise flow alone, does not.
    cause: >-
      At λ 5.5 the downwind half loses power in the model, and breaks even in the study. At λ 2.5 the
      upwind blade is in deep stall, and makes less of the power. The lifting line departs from the
      study in the same ways. Angles and speeds are not taken at the same place as in the study.
    inputs:
      ti: *ti
      winds: {2.5: 18.6, 3: 16.275, 3.5: 13.95, 4: 11.625, 4.5: 11.625, 5.5: 9.3}
    rows:
      upwind-2.5:
        {quantity: Upwind share at λ 2.5, unit: "%", reference: 52.5, target: {within: 10}}
      upwind-4: {quantity: Upwind share at λ 4, unit: "%", reference: 68, target: {within: 5}}
      upwind-5.5:
        {quantity: Upwind share at λ 5.5, unit: "%", reference: 103.7, target: {within: 10}}
      windward-2.5:
        {quantity: Windward share at λ 2.5, unit: "%", reference: 12.7, target: {within: 6}}
      windward-5.5:
        {quantity: Windward share at λ 5.5, unit: "%", reference: -9.9, target: {within: 6}}
      leeward-4: {quantity: Leeward share at λ 4, unit: "%", reference: 9.8, target: {within: 6}}
      downwind-2.5:
        {quantity: Downwind share at λ 2.5, unit: "%", reference: 28.7, target: {within: 8}}
      downwind-5.5:
        {quantity: Downwind share at λ 5.5, unit: "%", reference: 1.9, target: {within: 8}}
      alpha-ratio-2.5:
        {quantity: Aft over fore peak α at λ 2.5, reference: 0.9, target: {within: 0.1}}
      alpha-ratio-5.5:
        {quantity: Aft over fore peak α at λ 5.5, reference: 0.54, target: {within: 0.1}}
      inflow-ratio-2.5: {quantity: Aft over fore peak inflow angle at λ 2.5, reference: 0.9}
      inflow-ratio-5.5: {quantity: Aft over fore peak inflow angle at λ 5.5, reference: 0.54}
      speed-amplitude-2.5:
        {quantity: Amplitude of relative speed at λ 2.5, unit: "%", reference: 36.7, target: {within: 4}}
      speed-amplitude-5.5:
        {quantity: Amplitude of relative speed at λ 5.5, unit: "%", reference: 17.5, target: {within: 4}}
  cfd-variable-speed:
    title: Variable over fixed speed
    <<: *study
    compute: variable_speed
    note: The 27 ratios of the study's Table 6, of CP at λ 4 over CP at three fixed speeds.
    cause: >-
      The predicted CP falls off faster than the study's, both in stall and at high λ and low Re.
    inputs:
      ti: *ti
      tsr: 4
      winds: [4, 5, 6, 7, 8, 9, 10, 11, 12]
      gains:
        46.5: [24, 11, 5, 11, 46, 124, 220, 351, 549]
        55.8: [145, 63, 11, 1, 4, 21, 54, 122, 211]
        65.1: [168, 116, 42, 8, 5, 4, 13, 28, 57]
    rows:
      median-error:
        {quantity: Median error of the ratio, unit: "%", reference: 0, target: {at_most: 10}}
