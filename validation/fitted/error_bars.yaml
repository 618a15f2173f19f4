# Written by validation/fit_error_bars.py. docs/theory/error-bars.md explains each entry.
vawt:
  sizes: {drag: 0.9148, stall: 0.04958, transition: 0.1783, incidence: 0.008995, induction: 0.05324, shape: 0.08605,
    curvature: 0.08802, wide_drag: 0.07186, wide_shape: 2.905, wide_pitch: 17.86, struts: 0.9654, turbulence: 0.15,
    mount: 0.1768, omissions: 1.0, novelty: 0.1, thrust: 0.1026}
  measured:
    thickness: [1.5, 3.0]
    zero_lift: [-1.131, 0.166]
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
  omitted: {dynamic_stall: 0.445, attached_lag: 0.06053, flow_curvature: 0.08819, finite_span: 0.1224,
    tip_drag: 0.02637, wake_encounters: 0.1986, struts: 0.3028, junctions: 0.256, shaft: 0.02543, expansion: 0.101,
    shared_wake: 0.0844, blockage: 0.2159, planar: 0.3042}
  unlearnt: 0.4431
hawt:
  sizes: {drag: 0.8587, stall: 0.05195, transition: 0.1805, incidence: 0.008524, induction: 0.05582, shape: 0.0596,
    turbulence: 0.15, mount: 0.1768, omissions: 1.0, novelty: 0.07, thrust: 0.08688}
  measured:
    thickness: [1.068, 2.659]
    log_solidity: [-2.584, -2.199]
    log_reynolds: [7.26, 14.95]
    ti: [0.0, 0.4]
    blockage: [0.0, 1.307]
    skew: [0.0, 1.5]
  omitted: {tip_loss: 0.1006, hub_loss: 0.001902, wake_rotation: 0.01387, drag_induction: 0.0058, high_thrust: 0.2442,
    stall_delay: 0.01506, smooth_stall: 7.845e-05, own_turbulence: 0.03981, skewed_wake: 0.0798, blockage: 0.1962,
    tower_shadow: 0.0, prebend: 0.0, sweep: 0.0, tip_shape: 0.01091, dynamic_stall: 0.004239}
  unlearnt: 0.4431
fingerprint:
  bem: [0.02019, 0.31383, 0.33883, 0.27459, 0.68542, 1.09366, 0.30034, 0.68145]
  dmst: [0.05687, 0.32542, 0.26397, 0.62869, 0.96704, 1.07877, 0.19546, 0.58559, 0.23083,
    0.3456, 0.41335, 0.78726]
