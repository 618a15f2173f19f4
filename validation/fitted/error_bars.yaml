# Written by validation/fit_error_bars.py. docs/theory/error-bars.md explains each entry.
vawt:
  sizes: {drag: 0.8219, stall: 0.04271, transition: 0.1688, incidence: 0.004691, induction: 0.04881, shape: 0.0879,
    curvature: 0.05207, wide_drag: 0.07075, wide_shape: 2.591, wide_pitch: 15.72, struts: 0.81, turbulence: 0.15,
    mount: 0.1768, omissions: 1.0, novelty: 0.1, thrust: 0.09764}
  measured:
    thickness: [1.5, 3.0]
    zero_lift: [-1.126, 0.1625]
    log_solidity: [-2.561, 0.3691]
    log_width: [-2.561, -0.2619]
    log_aspect: [-0.3685, 0.4037]
    pitch_schedule: [0.0, 0.0]
    helix: [0.0, 0.0]
    pitch: [-1.0, 4.0]
    log_reynolds: [7.065, 14.95]
    ti: [0.0, 0.5]
    blockage: [0.0, 1.667]
    skew: [0.0, 0.0]
  omitted: {dynamic_stall: 0.4199, attached_lag: 0.06485, flow_curvature: 0.1354, finite_span: 0.167,
    tip_drag: 0.02753, wake_encounters: 0.1806, struts: 0.3076, junctions: 0.264, shaft: 0.02518, expansion: 0.1114,
    shared_wake: 0.08862, blockage: 0.2152, planar: 0.3249}
  unlearnt: 0.5261
hawt:
  sizes: {drag: 0.6418, stall: 0.03998, transition: 0.1352, incidence: 0.006447, induction: 0.04152, shape: 0.05947,
    turbulence: 0.15, mount: 0.1768, omissions: 1.0, novelty: 0.07, thrust: 0.09764}
  measured:
    thickness: [1.068, 2.659]
    log_solidity: [-2.584, -2.199]
    log_reynolds: [7.26, 14.95]
    ti: [0.0, 0.4]
    blockage: [0.0, 1.307]
    skew: [0.0, 1.5]
  omitted: {tip_loss: 0.101, hub_loss: 0.001943, wake_rotation: 0.01415, drag_induction: 0.005788, high_thrust: 0.2411,
    stall_delay: 0.01467, smooth_stall: 7.716e-05, own_turbulence: 0.04036, skewed_wake: 0.08004, blockage: 0.1947,
    tower_shadow: 0.0, prebend: 0.0, sweep: 0.0, tip_shape: 0.01093, dynamic_stall: 0.003326}
  unlearnt: 0.5261
fingerprint:
  bem: [0.02292, 0.31945, 0.33897, 0.27528, 0.69279, 1.09438, 0.30181, 0.68354]
  dmst: [0.06004, 0.33052, 0.24725, 0.63248, 0.96994, 1.07906, 0.18866, 0.58221, 0.21269,
    0.34057, 0.40282, 0.78033]
