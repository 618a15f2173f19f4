format: 1
title: Free vortex, wakes and starts
order: 45
note: >-
  These cases run `FreeVortex()`, which solves a rotor's mid-plane in two dimensions, or where they
  say so `LiftingLine()`. No constant of either is fitted to them, but for the one of the
  `breakdown` recovery.

sources:
  theory:
    credit: Wagner, 1925, and Theodorsen, 1935, evaluated from their Bessel functions
  own:
    credit: This package's free-vortex model
  tescione:
    credit: Tescione, Ragni, He, Ferreira and van Bussel, Renewable Energy 70, 2014
    published: >-
      As sampled by E. Tingey in github.com/byuflowlab/vawt-wake-model,
      wake_model/validation/tescione_val.py
    files:
      vawt/wake_tescione/wake.csv: [x_over_D, y_over_D, u_over_U]
  rm2-wake:
    credit: Bachant, Wosnik, Gunawan and Neary, PLOS ONE, 2016 (CC BY 4.0)
    published: doi:10.6084/m9.figshare.1373899; github.com/UNH-CORE/RM2-tow-tank, Data/Processed
    files:
      vawt/unh_rm2/wake.csv: &towed [speed, y_over_R, z_over_H, u, v, w, tke]
  rvat-wake:
    credit: Bachant and Wosnik, Energies 9, 2016 (CC BY 4.0)
    published: doi:10.6084/m9.figshare.1286960.v5; github.com/UNH-CORE/RVAT-Re-dep, Data/Processed
    files:
      vawt/unh_rvat/wake.csv: *towed
  durham-starts:
    credit: Du, Ingram and Dominy, Energy Science & Engineering 7, 2019 (CC BY)
    published: doi:10.1002/ese3.430, Figures 7, 10, 13 and 20 (model-digitised)
    files:
      vawt/durham_du/starting.csv: [radius, span, airfoil, pitch, time, tsr]
      vawt/durham_du/resistance.csv: [rotor_speed, resisting_torque]
  cfd-wake:
    credit: Rezaeiha, Montazeri and Blocken, Energy Conversion and Management, 2018
    published: Tables 3 and 4 and sections 4.3, 5.3 and 6.3 of the paper

cases:
  vortex-exact:
    title: A flat plate in unsteady motion
    source: theory
    compute: exact
    role: verification
    note: >-
      The rotor's own solver, on one blade. The start is followed from 1 to 40 semichords. The
      oscillations have reduced frequencies of 0.05 to 1, and their error holds size and phase.
    inputs: {step: 0.25, frequencies: [0.05, 0.1, 0.2, 0.5, 1], steps: 144}
    rows:
      wagner: {quantity: Largest error in Wagner's function, <<: &exact {reference: 0, target: {at_most: 0.02}}}
      plunge: {quantity: Largest relative error of lift in plunge, <<: *exact}
      pitch: {quantity: Largest relative error of lift in pitch, <<: *exact}
  vortex-resolution:
    title: Time step and length of the run
    source: own
    compute: resolution
    role: verification
    note: "`delft-h` at 9.3 m/s and λ 4.5."
    inputs: {wind_speed: 9.3, tsr: 4.5, ti: &ti 0.0442, steps: [36, 72, 144, 360], revolutions: 80}
    rows:
      steps: {quantity: Range of CP from 36 to 360 steps a revolution, reference: 0}
      doubled:
        {quantity: Change of CP with twice the steps, <<: &resolved {reference: 0, target: {below: 0.003}}}
      revolutions: {quantity: Change of CP when averaged over 80 revolutions, <<: *resolved}
  vortex-dmst-delft:
    title: The DMST against the free vortex, Delft H-rotor
    <<: &check {source: own, compute: against_dmst}
    note: >-
      Both are planar and share their polars and section physics, so that the difference is that of
      their induction. The free vortex stands as the reference.
    inputs: {rotor: delft-h, wind_speed: 9.3, ti: *ti, tsr: [2, 3, 3.5, 4, 5]}
    rows: &differences
      cp: {quantity: RMS difference in CP, reference: 0}
      ct: {quantity: RMS difference in CT, reference: 0}
      cy: {quantity: RMS difference in the lateral force coefficient, reference: 0}
      peak: {quantity: Highest CP}
  vortex-dmst-rm2:
    title: The DMST against the free vortex, RM2's mid-plane
    <<: *check
    inputs: {rotor: rm2, wind_speed: 1.0, water: true, tsr: [2, 2.5, 3, 3.5]}
    rows: *differences
  wake-tescione:
    title: Near wake of the Delft H-rotor
    source: tescione
    compute: tescione
    note: >-
      Six profiles from 0.75 to 2 diameters. The data do not say which way the rotor turns: the
      deeper side is taken as windward. The tunnel's turbulence is assumed to be 0.5 %. The CFD
      study's errors are 0.086 to 0.118. In two dimensions the flow beside the wake is too fast,
      since none passes over the tips.
    cause: >-
      The measured wake bends toward the windward side and ours hardly does. That depends on the
      blades' mount point and pitch, which the data do not give, and on the struts.
    inputs: &tescione {file: vawt/wake_tescione/wake.csv, wind_speed: 9.3, tsr: 4.5, ti: 0.005}
    rows: &tescione-rows
      u: {quantity: Mean error in u/U, <<: &profile {reference: 0, target: {at_most: 0.1}}}
      u-worst: {quantity: The same at the worst distance, reference: 0}
  wake-rm2:
    title: Near wake of RM2
    source: rm2-wake
    compute: towed_wake
    note: >-
      At mid-height, 0.93 diameters behind the axis, with the tank's blockage. Two dimensions do not
      suffice for this rotor: it is 0.75 diameters high, its tips' vortices drive a vertical flow
      that refills the wake, and the plane has the widest chord of a tapered blade and no strut.
      Only this first diameter at mid-height can be compared.
    inputs: {file: vawt/unh_rm2/wake.csv, distance: 1.0, wind_speed: 1.0, tsr: 3.1, blockage: 0.097}
    rows:
      u: {quantity: Mean error in u/U, <<: *profile}
      v: {quantity: Mean error in v/U, reference: 0}
  wake-line-tescione:
    title: Near wake of the Delft H-rotor, by the lifting line
    source: tescione
    compute: tescione
    slow: true
    note: >-
      The profiles and assumptions of `wake-tescione`. The measured wake drifts further toward the
      windward side than ours. That depends on the blades' mount point, which the data do not give.
    inputs: {<<: *tescione, line: true}
    rows: *tescione-rows
  wake-line-rm2:
    title: Cross-section of RM2's wake, by the lifting line
    source: rm2-wake
    <<: &section {compute: towed_section, slow: true}
    note: >-
      Seven heights from the middle to above the tips, 0.93 diameters behind the axis, with the
      tank's blockage. The real shaft runs on above the blades and leaves a wake there; ours ends
      with them. The last row tests no part of the lifting line. It holds the measured peak of
      √(2k/3)/U, with k the turbulent energy, against the law of Crespo and Hernández (1996) for a
      horizontal-axis rotor of the same thrust: the far wake assumes that both kinds stir alike.
    inputs:
      {rotor: rm2, file: vawt/unh_rm2/wake.csv, distance: 1.0, wind_speed: 1.0, tsr: 3.1, blockage: 0.097}
    rows: &section-rows
      u: {quantity: Mean error in u/U, <<: *profile}
      u-middle: {quantity: The same at mid-height, <<: *profile}
      u-behind: {quantity: The same straight behind the rotor, reference: 0}
      v: {quantity: Mean error in v/U, reference: 0}
      w: {quantity: Mean error in w/U, reference: 0}
      turbulence: {quantity: Peak turbulence intensity}
  wake-line-rvat-1.0:
    title: Cross-section of the UNH-RVAT's wake at 1 m/s, by the lifting line
    <<: &rvat
      <<: *section
      source: rvat-wake
      cause: >-
        Our wake is too wide and too deep on the leeward side, most of all toward the tips, where
        the measured one has been refilled. The blades, whose chord is 0.28 of the radius, stall
        deeply there. A lifting line sheds no leading-edge vortex, and so lacks its mixing.
    note: As for RM2, on six heights. The plane is assumed to lie one diameter behind the axis.
    inputs: &rvat-inputs
      {rotor: rvat, file: vawt/unh_rvat/wake.csv, distance: 1.0, wind_speed: 1.0, tsr: 1.9, blockage: 0.112}
    rows: *section-rows
  wake-line-rvat-0.4:
    title: The same at 0.4 m/s
    <<: *rvat
    inputs: {<<: *rvat-inputs, wind_speed: 0.4}
    rows: *section-rows
  start-durham:
    title: Starts of the Durham H-rotor, by the lifting line
    <<: &starts {source: durham-starts, compute: starts, slow: true}
    note: >-
      The six starts at a radius of 0.3 m, the only one for which the rig's friction and inertia are
      known. Each runs from 30 rpm for as long as its record, or 120 s, with 24 steps a revolution
      and 8 elements. A rotor has started if it ends above λ 1.5. The mount point and turbulence are
      not given, and lie at the middle of their ranges, as for this rotor's power curves.
    cause: >-
      The rotor with short blades starts although the real one does not, and the NACA 0021 rotor at
      0° of pitch only just starts in time. Below λ 1.2 the torque is the remainder of large forces
      in deep stall, at rates and Reynolds numbers that no measured pitching loop covers. The unknown
      mount point acts as pitch does, and changes verdicts too: see the next case.
    inputs: &durham
      file: vawt/durham_du/starting.csv
      resistance: vawt/durham_du/resistance.csv
      resolution: {steps: 24, elements: 8}
      <<: {wind_speed: 7, rpm: 30, ti: 0.025, rig_inertia: 0.020, duration: 120, started: 1.5}
      mount: 0.375
      series:
        naca0021:
          where: radius == 0.3 and airfoil == 'naca0021' and span == 0.7 and pitch == 0
          <<: &naca0021 {mass: 0.46, pitch: 0, rotor: {}}
        pitch-2:
          {<<: *naca0021, pitch: 2, where: radius == 0.3 and airfoil == 'naca0021' and pitch == 2}
        pitch-4:
          {<<: *naca0021, pitch: 4, where: radius == 0.3 and airfoil == 'naca0021' and pitch == 4}
        short: {where: span == 0.6, mass: 0.394, pitch: 0, rotor: {height: 0.6}}
        du06w200:
          where: radius == 0.3 and airfoil == 'du06w200'
          <<: {mass: 0.414, pitch: 0, rotor: {airfoil: du06-w-200-selig, suction_side: outward}}
        naca4415:
          where: radius == 0.3 and airfoil == 'naca4415'
          <<: {mass: 0.388, pitch: 0, rotor: {airfoil: naca4415, suction_side: outward}}
    rows: &start-rows
      verdicts: {quantity: Right verdicts on whether it starts, reference: 6, target: {within: 0}}
      rms-tsr: {quantity: "RMS error in λ over time, mean of the six", reference: 0}
      naca0021: {quantity: "Last λ: NACA 0021"}
      pitch-2: {quantity: The same at 2° of pitch}
      pitch-4: {quantity: The same at 4°}
      short: {quantity: The same with 0.6 m of span}
      du06w200: {quantity: "Last λ: DU 06-W-200"}
      naca4415: {quantity: "Last λ: NACA 4415"}
  start-durham-half-chord:
    title: The same with the blades mounted at half chord
    <<: *starts
    default_settings: false
    note: The end of the mount's range that the paper's sketches suggest.
    inputs: {<<: *durham, mount: 0.5}
    rows: *start-rows
  wake-length:
    title: Wake length
    <<: &lengths {source: cfd-wake, compute: lengths}
    note: >-
      Where the centreline is back at 97 %, at Re near 2e5. The study gives no wind for λ 1.5; ours
      has that Re. The far wake has the rotor's own turbulence, from a published law.
    cause: >-
      The study's wake is a plane one, which rolls up into large vortices that nothing breaks, and
      the sooner the higher the thrust. Our law rests on the wakes of real, finite rotors. It has
      the same trend, but a weaker one. No measured wake here is long enough to judge between them.
    inputs:
      ti: *ti
      winds: &winds {1.5: 27, 2.5: 18.6, 3: 16.275, 3.5: 13.95, 4: 11.625, 4.5: 11.625, 5.5: 9.3}
      recovery: rotor
    rows: &table-4
      length-1.5: {quantity: Length at λ 1.5, reference: 40, <<: &length {unit: D, target: {relative: 0.3}}}
      length-2.5: {quantity: Length at λ 2.5, reference: 23, <<: *length}
      length-3: {quantity: Length at λ 3, reference: 19, <<: *length}
      length-3.5: {quantity: Length at λ 3.5, reference: 16, <<: *length}
      length-4: {quantity: Length at λ 4, reference: 14, <<: *length}
      length-4.5: {quantity: Length at λ 4.5, reference: 13, <<: *length}
      length-5.5: {quantity: Length at λ 5.5, reference: 10, <<: *length}
  wake-length-ambient:
    title: Wake length with the wind's turbulence alone
    default_settings: false
    <<: *lengths
    note: With `recovery="ambient"`, in which more thrust makes a longer wake.
    inputs: {ti: *ti, winds: *winds, recovery: ambient}
    rows: *table-4
  wake-length-breakdown:
    title: Wake length as fitted to the plane simulations
    default_settings: false
    <<: *lengths
    role: calibration
    note: >-
      With `recovery="breakdown"`, whose form and one constant were fitted to these seven lengths.
      It is not the default, since no measured wake has been compared with it.
    inputs: {ti: *ti, winds: *winds, recovery: breakdown}
    rows: *table-4
  wake-trends:
    title: How the deficit changes
    source: cfd-wake
    compute: trends
    note: >-
      The deficit is the mean of 1 − u/U over the study's lines: 1.5 diameters wide, from 1 to 4
      diameters behind the axis. Re goes from 0.5e5 to 4e5, and the inlet's TI from 0 to 30 %
      (18 % at the rotor). The study gives the directions; its figures are not available.
    inputs:
      ti: *ti
      winds: *winds
      pairs:
        re-4: [[2.95, 4, *ti], [23.6, 4, *ti]]
        re-2.5: [[4.52, 2.5, *ti], [36.2, 2.5, *ti]]
        ti-4: [[9.3, 4, 0], [9.3, 4, 0.1809]]
        ti-2.5: [[9.3, 2.5, 0], [9.3, 2.5, 0.1809]]
    rows:
      tsr: {quantity: Least rise from one λ to the next, target: {above: 0}}
      re-4:
        quantity: Change with Re at λ 4
        target: {above: 0}
        cause: >-
          The deficit follows the thrust, which at this λ hardly changes with Re in our model and rises
          by 5 % in the study (see `cfd-reynolds`).
      re-2.5: {quantity: Change with Re at λ 2.5, target: {above: 0}}
      ti-4: {quantity: Change with TI at λ 4, target: {below: 0}}
      ti-2.5:
        quantity: Change with TI at λ 2.5
        target: {below: 0}
        cause: Turbulence delays stall, and the thrust that this adds outweighs the faster mixing.
