format: 1
title: Pitching airfoils
order: 35
note: >-
  Sections that pitch about their quarter chord in smooth flow. The single loops use generated
  polars, and their peak is the highest sample of any measured cycle.

sources:
  pitching-tunnels:
    credit: >-
      Glasgow University (Galbraith and others; database by Green and Giuni, 2013); Ohio State
      University for NREL; McAlister, Pucci, McCroskey and Carr, NASA TM 84245, 1982
    published: github.com/luizpancini/DSmodel (GPL 3.0), resampled to 64 phases a loop
    files:
      sections/glasgow/index.csv: &index [run, airfoil, chord_m, re, k]
      sections/glasgow/loops.csv: &forces [run, alpha_deg, cn, ct, cm]
      sections/glasgow/static_index.csv: [run, airfoil, chord_m, re, flow]
      sections/glasgow/static.csv: *forces
      sections/glasgow/coordinates.csv: [airfoil, x, y]
      sections/glasgow_vawt/index.csv: *index
      sections/glasgow_vawt/loops.csv: *forces
      sections/osu/index.csv: [run, airfoil, surface, re, k]
      sections/osu/loops.csv: [run, alpha_deg, cl, cd_pressure, cm]
      sections/osu/static_index.csv: [run, airfoil, surface, re]
      sections/osu/static.csv: [run, alpha_deg, cl, cd_pressure, cm]
      sections/mcalister/index.csv: [run, airfoil, kind, re, mach, k]
      sections/mcalister/loops.csv: [run, alpha_deg, cl, cd, cm]
      sections/mcalister/coordinates.csv: [airfoil, x, y]
  pitching-loops:
    credit: Measurements used by Damiani, Hayman and Jonkman, AIAA 2016-1007 (Apache 2.0)
    published: github.com/OpenFAST/openfast, CertTest/Wind/UA_Tests
    files:
      vawt/dynamic_stall/naca0015_mean15.csv: [alpha, cl]
      vawt/dynamic_stall/naca0015_mean20.csv: [alpha, cl]
      vawt/dynamic_stall/s809_k025.csv: [alpha, cl]
      vawt/dynamic_stall/s809_k050.csv: [alpha, cl]
  pitching-brussels:
    credit: Damiola and co-workers, Vrije Universiteit Brussel, 2022
    published: the authors' phase averages; see doi:10.1017/jfm.2024.148
    files:
      sections/naca0018_brussels/index.csv: [run, reynolds, k]
      sections/naca0018_brussels/loops.csv: [run, phase_deg, alpha_deg, cl]
  pitching-naca0012:
    credit: Figure 10 of doi:10.1007/s40430-019-1907-4, which replots an earlier experiment
    published: as digitised in github.com/sandialabs/OWENSAero.jl, test/data/dynstall
    files:
      vawt/dynamic_stall/naca0012_k048_cl.csv: [alpha, cl]

cases:
  loops-left-out:
    title: Whole loops, each airfoil left out of the fit
    source: pitching-tunnels
    compute: left_out_loops
    kind: vawt
    note: >-
      2,035 loops of nine airfoils up to Mach 0.2, with Re from 4.8e5 and k up to 0.41. Each is
      predicted with constants fitted to the other eight airfoils, from the tunnel's own static
      polar and from one generated from the outline. The model's form was chosen on all nine, and
      the generated polars' corrections have seen static curves of most of them.
    inputs:
      # Printed by polars/fit_dynamic_stall.py.
      left_out:
        Ames-01: {onset: 3.98, separation: 5.32, vortex: 3.2, vortex_gain: 5.5,
          collapse: 0.337, vortex_arm: 0.25}
        NACA 0012: {onset: 3.78, separation: 6.44, vortex: 3.4, vortex_gain: 4.73,
          collapse: 0.198, vortex_arm: 0.275}
        NACA 0015: {onset: 3.97, separation: 5.01, vortex: 3.02, vortex_gain: 5.88,
          collapse: 0.387, vortex_arm: 0.242}
        NACA 0018: {onset: 4.01, separation: 5.2, vortex: 2.97, vortex_gain: 6.05,
          collapse: 0.372, vortex_arm: 0.238}
        NACA 0021: {onset: 3.94, separation: 5.54, vortex: 3.28, vortex_gain: 5.73,
          collapse: 0.322, vortex_arm: 0.246}
        NACA 0030: {onset: 4.08, separation: 5.68, vortex: 3.33, vortex_gain: 5.42,
          collapse: 0.287, vortex_arm: 0.246}
        NACA 23012A: {onset: 3.89, separation: 5.2, vortex: 3.51, vortex_gain: 5.06,
          collapse: 0.355, vortex_arm: 0.243}
        S801: {onset: 4.07, separation: 5.42, vortex: 2.86, vortex_gain: 5.83,
          collapse: 0.341, vortex_arm: 0.251}
        S809: {onset: 4.06, separation: 5.28, vortex: 2.99, vortex_gain: 5.67,
          collapse: 0.349, vortex_arm: 0.252}
    rows:
      measured-peak:
        {quantity: "Measured polars: error of peak lift, median", unit: "%", reference: 0, target: {at_most: 7}}
      measured-peak-90: {quantity: "The same, 90th percentile", unit: "%", reference: 0}
      measured-peak-stalled:
        {quantity: "The same, median of the loops that stall", unit: "%", reference: 0}
      measured-peak-gormont:
        {quantity: "The same, median with Gormont–Berg", unit: "%", reference: 0}
      measured-peak-static:
        {quantity: "The same, median with the static polar", unit: "%", reference: 0}
      measured-lift:
        {quantity: "Measured polars: RMS error of lift, median", reference: 0, target: {at_most: 0.12}}
      measured-lift-90: {quantity: "The same, 90th percentile", reference: 0}
      measured-lift-stalled: {quantity: "The same, median of the loops that stall", reference: 0}
      measured-lift-worst: {quantity: "The same, median of the worst airfoil", reference: 0}
      measured-lift-darrieus: {quantity: "The same, median in Darrieus motion", reference: 0}
      measured-lift-gormont: {quantity: "The same, median with Gormont–Berg", reference: 0}
      measured-lift-static: {quantity: "The same, median with the static polar", reference: 0}
      measured-drag: {quantity: "Measured polars: RMS error of drag, median", reference: 0}
      measured-moment: {quantity: "Measured polars: RMS error of moment, median", reference: 0}
      generated-peak:
        {quantity: "Generated polars: error of peak lift, median", unit: "%", reference: 0, target: {at_most: 7}}
      generated-peak-90: {quantity: "The same, 90th percentile", unit: "%", reference: 0}
      generated-peak-stalled:
        {quantity: "The same, median of the loops that stall", unit: "%", reference: 0}
      generated-peak-gormont:
        {quantity: "The same, median with Gormont–Berg", unit: "%", reference: 0}
      generated-peak-static:
        {quantity: "The same, median with the static polar", unit: "%", reference: 0}
      generated-lift:
        {quantity: "Generated polars: RMS error of lift, median", reference: 0, target: {at_most: 0.12}}
      generated-lift-90: {quantity: "The same, 90th percentile", reference: 0}
      generated-lift-stalled: {quantity: "The same, median of the loops that stall", reference: 0}
      generated-lift-worst: {quantity: "The same, median of the worst airfoil", reference: 0}
      generated-lift-darrieus: {quantity: "The same, median in Darrieus motion", reference: 0}
      generated-lift-gormont: {quantity: "The same, median with Gormont–Berg", reference: 0}
      generated-lift-static: {quantity: "The same, median with the static polar", reference: 0}
      generated-drag: {quantity: "Generated polars: RMS error of drag, median", reference: 0}
      generated-moment: {quantity: "Generated polars: RMS error of moment, median", reference: 0}
  loops-naca0018:
    title: NACA 0018 at Re 2.8e5, 72 loops through the burst
    source: pitching-brussels
    compute: bursting_loops
    kind: vawt
    role: calibration
    note: >-
      The section pitches about mid-chord. Its span is only 1.8 chords, so the angles are scaled by
      0.85, which gives the lift slope of an endless one. The turbulence of 0.3 % and the speed
      are assumed. The form of the falling branch was chosen with these loops in view; the rising
      branch and the lags are fitted to other tunnels.
    inputs: {folder: sections/naca0018_brussels, ti: 0.003, angle_scale: 0.85}
    rows:
      lift: {quantity: "RMS error of lift, mean over the loops", reference: 0, target: {at_most: 0.09}}
      lift-worst: {quantity: "The same, in the worst loop", reference: 0}
      one-branch: {quantity: "The same, mean without hysteresis", reference: 0}
      gormont: {quantity: "The same, mean with Gormont–Berg", reference: 0}
      peak: {quantity: "Error of peak lift, median", unit: "%", reference: 0}
  loop-naca0015-15:
    title: NACA 0015 at 15° ± 10°, k = 0.077
    <<: &loop
      source: pitching-loops
      compute: measured_loop
      kind: vawt
      role: calibration
      rows:
        peak-lift: {quantity: Peak lift, target: {relative: 0.1}}
        gormont: {quantity: The same with Gormont–Berg}
        static: {quantity: The same without dynamic stall}
    inputs:
      <<: &naca0015 {airfoil: naca0015, re: 1.48e+6, k: 0.077}
      file: vawt/dynamic_stall/naca0015_mean15.csv
      mean: 15.195
      amplitude: 9.685
  loop-naca0015-20:
    title: NACA 0015 at 20° ± 10°, k = 0.077
    <<: *loop
    cause: >-
      The measured peak is the short spike of the stall vortex, which the model's one lag smooths.
      Its constants are fitted to whole loops.
    inputs:
      {<<: *naca0015, file: vawt/dynamic_stall/naca0015_mean20.csv, mean: 20.035, amplitude: 9.665}
  loop-s809-slow:
    title: S809 at 19° ± 11°, k = 0.025
    <<: *loop
    inputs:
      <<: &s809 {airfoil: s809, re: 1.0e+6, mean: 18.8, amplitude: 10.685}
      file: vawt/dynamic_stall/s809_k025.csv
      k: 0.025
  loop-s809-fast:
    title: S809 at 19° ± 11°, k = 0.05
    <<: *loop
    cause: The measured peak of 2.0 is a single sample, which the model misses. The next highest is 1.6.
    inputs: {<<: *s809, file: vawt/dynamic_stall/s809_k050.csv, k: 0.05}
  loop-naca0012:
    title: NACA 0012 at 10° ± 10°, k = 0.048, Mach 0.3
    <<: *loop
    source: pitching-naca0012
    role: prediction
    inputs:
      airfoil: naca0012
      file: vawt/dynamic_stall/naca0012_k048_cl.csv
      re: 3.8e+6
      mean: 10
      amplitude: 10
      k: 0.048
