format: 1
title: Error bars
order: 15
note: >-
  If errors were normal, 95 % of them would lie within two deviations and 68 % within one. Each rig is
  judged by a distribution that was fitted to the other rigs alone, on up to eight points of each
  curve. Every rig counts alike. The model's own two rotor constants stay as they are. With so few rigs the first share cannot be told more closely than
  about five points.

sources:
  rotors:
    credit: The sources of the measured rotors

cases:
  error-bars-vertical:
    title: Vertical-axis rotors with known conditions
    <<: &points {source: rotors, compute: points}
    cause: >-
      A bar cannot be narrower than the model's error on these rigs. It is widest at low Reynolds
      numbers, and past the peak.
    inputs: {kind: vawt, known: true}
    rows: &with-thrust
      within-two: &two {quantity: Points within two bars, unit: "%", reference: 95, target: {at_least: 90, at_most: 99}}
      within-one: &one {quantity: Points within one bar, unit: "%", reference: 68}
      median-bar: &bar {quantity: Median error bar in CP, target: {at_most: 0.05}}
      rms-error: &rms {quantity: RMS error in CP}
      within-two-ct: {quantity: Thrust coefficients within two bars, unit: "%", reference: 95}
      median-bar-ct: {quantity: Median error bar in CT}
  error-bars-horizontal:
    title: Horizontal-axis rotors
    <<: *points
    cause: &few One rig's errors go together, so a single unusual rig moves the share by several points.
    inputs: {kind: hawt}
    rows: *with-thrust
  error-bars-uncertain:
    title: Vertical-axis rotors with unknown conditions
    <<: *points
    note: Each unknown is taken at the middle of its range, as if it were known.
    cause: >-
      These are small rotors, most with wide blades, whose sources do not give the mount point or the
      losses of arms and bearings. Their errors are twice those of the other rigs, and so are their bars.
    inputs: {kind: vawt, known: false}
    rows: {within-two: *two, within-one: *one, median-bar: *bar, rms-error: *rms}
  error-bars-differences:
    title: The difference in peak CP between two curves of one rig
    source: rotors
    compute: differences
    note: >-
      Rotors of both kinds. The curves differ in speed, blades, section, pitch or yaw, and each is taken
      at the λ of its measured peak. A difference is called clear if it exceeds two of its own bars.
    cause: >-
      Three rigs have one pair of curves each, and count as much as one with a hundred. The model misses
      their difference: two blades against three on the Sandia 5 m, and the chords and speeds of
      Migliore's and Hilewit's rotors. On the NTNU rotor it misses a third of the changes with speed.
      The bars leave out the measurements' own errors.
    rows: &differences
      within-two: {quantity: Differences within two bars, unit: "%", reference: 95, target: {at_least: 90}}
      pooled: {quantity: "The same, with every pair counting alike", unit: "%", reference: 95}
      median-bar: {quantity: Median error bar of a difference}
      rms-error: {quantity: RMS error of a difference}
      pairs: {quantity: Pairs of curves}
      called: {quantity: "Of those, called clear"}
      called-wrong: {quantity: "Of those, with the wrong sign"}
  error-bars-durham:
    title: The same for Durham's rotor alone, whose change with pitch the model misses
    source: rotors
    compute: differences
    cause: *few
    inputs: {rig: durham}
    rows: *differences
  error-bars-calibrated:
    title: A rig's other curves, after `calibrate` on its middle one
    source: rotors
    compute: calibrated
    slow: true
    rests_on: [dmst, bem]
    note: The rigs of both kinds that have several curves.
    cause: *few
    rows:
      within-two: *two
      within-one: *one
      median-bar: *bar
      median-bar-before: {quantity: The same before the calibration}
      rms-error: *rms
      rms-error-before: {quantity: The same before the calibration}
  error-bars-simpler:
    title: Points within two bars when a simpler model predicts the rotors with known conditions
    source: rotors
    compute: simpler_models
    role: calibration
    default_settings: false
    rows:
      plain: {quantity: DMST.plain(), unit: "%", reference: 95}
      planar: {quantity: DMST(planar=True), unit: "%", reference: 95}
      static: {quantity: DMST(dynamic_stall=False), unit: "%", reference: 95}
      plain-bem: {quantity: BEM.plain(), unit: "%", reference: 95}
