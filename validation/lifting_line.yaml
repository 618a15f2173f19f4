format: 1
title: Lifting line
order: 60
note: >-
  `aero.LiftingLine()` with its default settings. These cases run only on request, and the figures
  are those last recorded. No constant of its wake is fitted to a rotor, but its section has the
  two that were fitted with the DMST to the known vertical-axis rotors.

sources:
  exact:
    credit: Prandtl's lifting line, and the project's own models
  rigs:
    credit: The sources of the measured rotors and of the CFD study, as listed above
  nrel-5mw:
    credit: The NREL 5 MW rotor of Jonkman and others; its yaw exponent as in NREL's FLORIS
    published: the rotor is in github.com/WISDEM/CCBlade, test/
    files:
      hawt/nrel5mw_ccblade/blade.csv: [r_m, chord_m, twist_deg, airfoil]
      hawt/nrel5mw_ccblade/polars.csv: [airfoil, alpha_deg, cl, cd]

cases:
  line-rm2:
    title: RM2 at 1 m/s, at every measured point
    <<: &measured {source: rigs, slow: true}
    compute: whole_curve
    role: calibration
    note: The RMS error in CP of CACTUS is 0.059 to 0.159, depending on its settings.
    cause: >-
      The section, as with the DMST: thrust is right, but from λ 2 to 3.3 the upwind blade stalls in
      the model, and much less in the tank.
    inputs: {case: rm2-1.0}
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.045}}
      peak-cp: {quantity: Peak CP, target: {within: 0.02}}
      peak-tsr: {quantity: λ of the peak, target: {within: 0.3}}
      rms-ct: {quantity: RMS error in CT, reference: 0, target: {at_most: 0.08}}
  line-vertical:
    title: Every measured vertical-axis rotor
    <<: *measured
    compute: vertical_rigs
    role: calibration
    note: >-
      Five points, spread evenly over the λ of each rig's curve with the highest measured peak. An
      uncertain condition is at the middle of its range.
    cause: The errors follow those of the DMST, rig by rig, and have the same causes.
    inputs: {points: 5}
    rows:
      median:
        {quantity: Median RMS error in CP of the known rigs, reference: 0, target: {at_most: 0.035}}
      largest: {quantity: Largest of those errors, reference: 0, target: {at_most: 0.07}}
      rm2: {quantity: RMS error in CP of RM2, reference: 0}
      rvat: {quantity: RMS error in CP of RVAT, reference: 0}
      castelli: {quantity: RMS error in CP of Castelli's rotor, reference: 0}
      vawt850: {quantity: RMS error in CP of VAWT 850, reference: 0}
      sandia-17m: {quantity: RMS error in CP of Sandia 17 m, reference: 0}
      sandia-34m: {quantity: RMS error in CP of Sandia 34 m, reference: 0}
      sandia-5m: {quantity: RMS error in CP of Sandia 5 m, reference: 0}
      sandia-2m: {quantity: RMS error in CP of Sandia 2 m, reference: 0}
      battisti: {quantity: RMS error in CP of Battisti's rotor, reference: 0}
      durham: {quantity: RMS error in CP of the Durham rotor (conditions uncertain), reference: 0}
      eboibi: {quantity: RMS error in CP of Eboibi's rotor (conditions uncertain), reference: 0}
      howell: {quantity: RMS error in CP of Howell's rotor (conditions uncertain), reference: 0}
      li: {quantity: RMS error in CP of Li's rotor (conditions uncertain), reference: 0}
      giromill: {quantity: RMS error in CP of the giromill (conditions uncertain), reference: 0}
      migliore: {quantity: RMS error in CP of Migliore's rotor (conditions uncertain), reference: 0}
      hilewit: {quantity: RMS error in CP of Hilewit's rotor (conditions uncertain), reference: 0}
  line-horizontal:
    title: Every measured horizontal-axis rotor
    <<: *measured
    compute: horizontal_rigs
    note: Five points of each curve, spread evenly over its λ.
    cause: >-
      Up to the peak the error is within about 0.03. Beyond it CT passes 0.85, and the free wake slows the
      flow too little: CP is 0.05 to 0.14 too high. Such points are flagged, and the BEM is better there.
    inputs:
      points: 5
      curves:
        ntnu: ntnu-2013
        bahaj: bahaj-tank pitch=0 yaw=0
        bahaj-yawed: bahaj-tank pitch=0 yaw=30
        phase-vi: phase-vi-torque
        g1: tum-munich
    rows:
      ntnu: {quantity: RMS error in CP of NTNU's rotor, <<: &close {reference: 0, target: {at_most: 0.03}}}
      bahaj: {quantity: RMS error in CP of Bahaj's rotor, <<: *close}
      bahaj-yawed: {quantity: The same at 30° of yaw, <<: *close}
      phase-vi: {quantity: RMS error in CP of Phase VI, <<: *close}
      g1: {quantity: RMS error in CP of G1 (conditions uncertain), reference: 0}
  line-cfd:
    title: The CFD study of an H-rotor
    <<: *measured
    compute: cfd_study
    note: >-
      The rotor is 500 diameters tall, since the study is two-dimensional. The figures are those of
      `cfd-reference` and of `cfd-azimuth`.
    cause: >-
      As with the DMST: at λ 5.5 the downwind half loses power that it keeps in the study, and at
      λ 2.5 the angle is not taken at the same place.
    inputs:
      reference: {wind: 9.3, tsr: 4.5}
      ti: 0.0442
      winds: {2.5: 18.6, 4: 11.625, 5.5: 9.3}
    rows:
      cp: {quantity: CP at λ 4.5, reference: 0.41, target: {within: 0.02}}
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
      speed-amplitude-2.5:
        {quantity: Amplitude of relative speed at λ 2.5, unit: "%", reference: 36.7, target: {within: 4}}
      speed-amplitude-5.5:
        {quantity: Amplitude of relative speed at λ 5.5, unit: "%", reference: 17.5, target: {within: 4}}
  line-wing:
    title: An elliptic wing of aspect ratio 8
    <<: &exact {source: exact, slow: true, role: verification}
    compute: elliptic_wing
    inputs: {aspect_ratio: 8}
    rows:
      lift: {quantity: Lift over Prandtl's, reference: 1, target: {within: 0.01}}
      drag: {quantity: Induced drag over Prandtl's, reference: 1, target: {within: 0.01}}
  line-drag-free:
    title: Drag-free rotors of solidity 0.08
    <<: *exact
    compute: drag_free
    inputs: {chord: 0.04, tsr: [3, 4, 5, 6, 7]}
    rows:
      tall:
        quantity: RMS difference in CP from FreeVortex, 50 diameters tall
        reference: 0
        target: {at_most: 0.02}
      tall-peak: {quantity: Its peak CP, target: &two-discs {at_least: 0.51, at_most: 0.62}}
      square-peak: {quantity: Peak CP if as tall as wide, target: *two-discs}
  line-wide-blades:
    rests_on: &both [lifting-line, dmst]
    title: A drag-free rotor as tall as wide, with two blades whose chord is 0.2 of the radius
    <<: *exact
    compute: wide_blades
    cause: >-
      Each blade is only ten chords long, and its tip vortices take more than the target allows for.
      Both models agree on that. With two blades, the DMST meets the target up to a chord of about
      0.13 of the radius.
    note: At λ 2 and below, the lifting line fails on this section, which never stalls.
    inputs: {chord: 0.1, tsr: [2.25, 2.5, 2.75]}
    rows:
      line: {quantity: Peak CP, target: *two-discs}
      streamtubes: {quantity: The same by the DMST, target: *two-discs}
  line-streamtubes:
    rests_on: *both
    title: The default DMST beside the lifting line
    <<: *exact
    compute: against_streamtubes
    note: >-
      The first rotor is `delft-h` with three blades, mounted at 0.4 of the chord, at 15 m/s. Each
      change is one of its highest CP over λ 2.7, 3.3 and 3.9, and its reference is the lifting
      line's. The other rotors are taken at three λ round their peaks. None is in the DMST's fit.
    inputs:
      first: {blades: 3, mount: 0.4}
      point: {wind_speed: 15, tsr: [2.7, 3.3, 3.9]}
      changes:
        helix: {helix: 120}
        tall: {aspect_ratio: 2.5}
        flat: {aspect_ratio: 0.5}
        blades: {blades: 2, chord: 0.09}
        pitch-out: {pitch: 3}
        pitch-in: {pitch: -3}
        tilt: {tilt: 20}
      others:
        rm2: {wind_speed: 15, tsr: [2.6, 3.2, 3.8]}
        castelli: {wind_speed: 9, tsr: [2.3, 2.8, 3.3]}
        t1: {wind_speed: 8, tsr: [3, 3.8, 4.5]}
        sandia-17m: {wind_speed: 8, tsr: [4, 5, 6]}
    rows:
      rms: {quantity: RMS difference in CP over all twelve rotors, <<: &follows {reference: 0, target: {at_most: 0.025}}}
      worst: {quantity: That of the worst rotor, <<: *follows}
      helix: {quantity: Change with 120° of helix, target: &alike {within: 0.025}}
      tall: {quantity: Change from 1 to 2.5 diameters of height, target: *alike}
      flat: {quantity: Change from 1 to 0.5 diameters of height, target: *alike}
      blades: {quantity: Change to two blades of the same area, target: *alike}
      pitch-out: {quantity: Change with 3° of pitch, target: *alike}
      pitch-in: {quantity: Change with −3° of pitch, target: *alike}
      tilt: {quantity: Change with 20° of tilt, target: *alike}
  line-nrel-5mw:
    rests_on: [lifting-line, bem]
    title: The NREL 5 MW rotor
    <<: *exact
    source: nrel-5mw
    compute: against_bem
    note: >-
      Without cone or tilt. In axial flow the reference is `BEM.plain()`, which equals CCBlade. In
      yaw it is the default BEM, and the exponent that FLORIS gives this turbine.
    inputs: {tsr: [5, 7.55, 10], design_tsr: 7.55, yaw: 30}
    rows:
      cp-5: {quantity: CP at λ 5}
      cp-7.55: {quantity: CP at λ 7.55}
      cp-10: {quantity: CP at λ 10}
      ct-5: {quantity: CT at λ 5}
      ct-7.55: {quantity: CT at λ 7.55}
      ct-10: {quantity: CT at λ 10}
      normal: {quantity: RMS difference of the normal load over its peak, unit: "%", reference: 0}
      yaw-cp: {quantity: Power of cos(yaw) in CP at 30°}
      yaw-published: {quantity: The same beside FLORIS, reference: 1.88}
      yaw-ct: {quantity: Power of cos(yaw) in CT at 30°}
  line-converges-rm2:
    title: Convergence, straight blades
    <<: &convergence
      <<: *exact
      compute: convergence
      rows:
        cp: {quantity: CP}
        steps: {quantity: Change with twice the steps, <<: &small {reference: 0, target: {within: 0.007}}}
        elements: {quantity: Change with twice the elements, <<: *small}
        wake_length: {quantity: Change with twice the wake, <<: *small}
        core: {quantity: Change with half the core, <<: *small}
    inputs: {rotor: rm2, water: true, wind_speed: 1, tsr: 3.1}
  line-converges-helix:
    title: Convergence, `delft-h` with 120° of helix
    <<: *convergence
    inputs: {rotor: delft-h, helix: 120, wind_speed: 9.3, tsr: 4.5}
  line-converges-phi:
    title: Convergence, curved blades
    <<: *convergence
    inputs: {rotor: sandia-17m, wind_speed: 8, tsr: 5.5}
  line-converges-nrel-5mw:
    title: Convergence, a horizontal axis
    <<: *convergence
    source: nrel-5mw
    inputs: {rotor: nrel-5mw, wind_speed: 8, tsr: 7.55}
