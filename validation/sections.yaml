format: 1
title: Measured sections
order: 40
note: >-
  Errors are medians over measured curves, unless stated. The stall angle is the mean of the angles
  within 2 % of maximum lift, up to 22°. Drag is a curve's geometric mean from −2° to 8°. Raw is
  NeuralFoil at the same turbulence, without corrections. Most files do not state their tunnel's
  turbulence, so it is assumed. S801, S823, LD-79 and Davis 3R were measured too, but their
  coordinates were not found.
sources:
  all:
    credit: >-
      Selig and co-workers, UIUC low-speed airfoil tests; Bertagnolio and others, Risø-R-1280, and
      the laboratories that it collects; Fuglsang and others, Risø-R-1112; Ohio State University
      for NREL; Gregorek and others, 1989; Galbraith, Green and Giuni, Glasgow; McAlister and
      others, NASA TM 84245; Du, Berson and Dominy, Durham; Rogowski and others,
      doi:10.12913/22998624/195556; Sarlak and others, Energies 11:1418; Jacobs and Sherman, NACA
    published: >-
      On github.com: ThomasDavid0/AircraftDesign, balagos/mjl-airfoil-data, luizpancini/DSmodel,
      RobinHC/Du-et-al-2014-NACA0018 and UNH-CORE/RM2-CACTUS. The others in their papers
    files:
      sections/uiuc_lsat/index.csv: [run, airfoil, re, surface, flap_deg, nose_flap_deg, configuration]
      sections/uiuc_lsat/lift.csv: [run, alpha_deg, cl, cm]
      sections/uiuc_lsat/drag.csv: [run, alpha_deg, cd]
      sections/uiuc_lsat/coordinates.csv: [airfoil, x, y]
      sections/riso_catalogue/index.csv: [run, airfoil, re, surface, tunnel]
      sections/riso_catalogue/polars.csv: [run, alpha_deg, cl, cd, cm]
      sections/riso_catalogue/coordinates.csv: [airfoil, x, y]
      sections/osu/static_index.csv: [run, airfoil, re, surface]
      sections/osu/static.csv: [run, point, alpha_deg, cl, cd_pressure, cd_wake, cm]
      sections/osu/coordinates.csv: [airfoil, x, y]
      sections/glasgow/static_index.csv: [run, airfoil, chord_m, re, flow]
      sections/glasgow/static.csv: [run, alpha_deg, cn, ct, cm]
      sections/glasgow/coordinates.csv: [airfoil, x, y]
      sections/mcalister/index.csv: [run, airfoil, re, mach]
      sections/mcalister/quasi_static.csv: [run, coefficient, alpha_deg, value]
      sections/naca0018_du/index.csv: [run, tunnel, re]
      sections/naca0018_du/polars.csv: [run, alpha_deg, cl, cd]
      vawt/naca0018_low_re/polar.csv: [re, alpha, cl, cd]
      vawt/polars_measured/naca0018_jacobs.csv: [reynolds, alpha, cl, cd]
      vawt/polars_measured/naca0021_jacobs.csv: [reynolds, alpha, cl]
      vawt/polars_measured/naca0021_gregorek.csv: [reynolds, alpha, cl, cd_wake]
      hawt/ntnu_blind_test/s826_measured.csv: [re, alpha_deg, cl, cd]
      hawt/riso_a/riso_a1_21_measured_rough.csv: [re, alpha_deg, cl, cd]
  stored:
    credit: The sources of section-bundled, as scored by polars/fit_corrections.py
  doubtful:
    credit: A figure in doi:10.1007/s40430-019-1907-4; Jacobs and Sherman, NACA, 1937
    published: github.com/sandialabs/OWENSAero.jl, test/data/dynstall; github.com/UNH-CORE/RM2-CACTUS
    files:
      vawt/dynamic_stall/naca0012_static_cl.csv: [alpha, cl]
      vawt/polars_measured/naca0018_jacobs.csv: [reynolds, alpha, cl, cd]
  two-tunnels:
    credit: Timmer, Wind Engineering 32, 2008; Bianchini and others, ASME GT2015-42284
    published: Figures 16 and 17 of doi:10.12913/22998624/195556 (CC BY 4.0, model-digitised)
    files:
      sections/naca0018_re150k/polars.csv: [authors, branch, alpha_deg, cl, cd]
  pressures:
    credit: Bertagnolio and others, Risø-R-1280, from Risø and Delft; Ohio State University for NREL
    published: github.com/balagos/mjl-airfoil-data; github.com/luizpancini/DSmodel
    files:
      sections/riso_catalogue/index.csv: [run, airfoil, re, surface, tunnel]
      sections/riso_catalogue/coordinates.csv: [airfoil, x, y]
      sections/osu/static_index.csv: [run, airfoil, re, surface]
      sections/riso_catalogue/pressures.csv: [run, alpha_deg, x, cp]
      sections/osu/static.csv: [run, point, alpha_deg]
      sections/osu/static_pressures.csv: [run, point, side, x, cp]
cases:
  section-all:
    title: Every measured airfoil, left out of the fit
    source: stored
    compute: left_out
    role: prediction
    note: >-
      These figures are stored, not computed here: the fit script writes them with the constants. It
      leaves out each of the 83 airfoils in turn, in every tunnel. The form of the corrections
      was chosen with all the data in view, so a new section may fare a little worse.
    cause: >-
      The error has levelled off: more features do not lower it. The outlines are the design shapes,
      not the models as built.
    rows:
      max-lift: {quantity: "Error of maximum lift", unit: "%", reference: 0, target: {at_most: 3.5}}
      raw-max-lift: {quantity: "Error of maximum lift, raw", unit: "%", reference: 0}
      max-lift-90: {quantity: "Error of maximum lift, 90th percentile", unit: "%", reference: 0}
      max-lift-symmetric: {quantity: "Error of maximum lift, symmetric sections", unit: "%", reference: 0}
      max-lift-tunnels: {quantity: "Error of maximum lift, mean over the tunnels", unit: "%", reference: 0}
      raw-max-lift-tunnels: {quantity: "Error of maximum lift, mean over the tunnels, raw", unit: "%", reference: 0}
      stall-angle: {quantity: "Error of stall angle", unit: °, reference: 0, target: {at_most: 1.3}}
      raw-stall-angle: {quantity: "Error of stall angle, raw", unit: °, reference: 0}
      stall-angle-90: {quantity: "Error of stall angle, 90th percentile", unit: °, reference: 0}
      stall-angle-symmetric: {quantity: "Error of stall angle, symmetric sections", unit: °, reference: 0}
      stall-angle-tunnels: {quantity: "Error of stall angle, mean over the tunnels", unit: °, reference: 0}
      raw-stall-angle-tunnels: {quantity: "Error of stall angle, mean over the tunnels, raw", unit: °, reference: 0}
      drag: {quantity: "Error of drag", unit: "%", reference: 0, target: {at_most: 6}}
      raw-drag: {quantity: "Error of drag, raw", unit: "%", reference: 0}
      drag-90: {quantity: "Error of drag, 90th percentile", unit: "%", reference: 0}
      drag-symmetric: {quantity: "Error of drag, symmetric sections", unit: "%", reference: 0}
      drag-tunnels: {quantity: "Error of drag, mean over the tunnels", unit: "%", reference: 0}
      raw-drag-tunnels: {quantity: "Error of drag, mean over the tunnels, raw", unit: "%", reference: 0}
      lift: {quantity: "RMS error of cl over the whole curve", reference: 0}
      raw-lift: {quantity: "RMS error of cl over the whole curve, raw", reference: 0}
      log-drag: {quantity: "RMS error of ln cd over the whole curve", reference: 0}
      raw-log-drag: {quantity: "RMS error of ln cd over the whole curve, raw", reference: 0}
      moment: {quantity: "RMS error of cm over the whole curve", reference: 0}
      raw-moment: {quantity: "RMS error of cm over the whole curve, raw", reference: 0}
  section-bands:
    title: The same errors over those of raw NeuralFoil, by Reynolds number
    source: stored
    compute: left_out_by_band
    role: prediction
    rows:
      max-lift-1: {quantity: "Maximum lift, Re below 8.5e4", reference: 0, target: {at_most: 1}}
      max-lift-2: {quantity: "Maximum lift, Re 8.5e4 to 1.6e5", reference: 0, target: {at_most: 1}}
      max-lift-3: {quantity: "Maximum lift, Re 1.6e5 to 6e5", reference: 0, target: {at_most: 1}}
      max-lift-4: {quantity: "Maximum lift, Re 6e5 to 2.5e6", reference: 0, target: {at_most: 1}}
      max-lift-5: {quantity: "Maximum lift, Re above 2.5e6", reference: 0, target: {at_most: 1}}
      stall-angle-1: {quantity: "Stall angle, Re below 8.5e4", reference: 0, target: {at_most: 1}}
      stall-angle-2: {quantity: "Stall angle, Re 8.5e4 to 1.6e5", reference: 0, target: {at_most: 1}}
      stall-angle-3: {quantity: "Stall angle, Re 1.6e5 to 6e5", reference: 0, target: {at_most: 1}}
      stall-angle-4: {quantity: "Stall angle, Re 6e5 to 2.5e6", reference: 0, target: {at_most: 1}}
      stall-angle-5: {quantity: "Stall angle, Re above 2.5e6", reference: 0, target: {at_most: 1}}
      drag-1: {quantity: "Drag, Re below 8.5e4", reference: 0, target: {at_most: 1}}
      drag-2: {quantity: "Drag, Re 8.5e4 to 1.6e5", reference: 0, target: {at_most: 1}}
      drag-3: {quantity: "Drag, Re 1.6e5 to 6e5", reference: 0, target: {at_most: 1}}
      drag-4: {quantity: "Drag, Re 6e5 to 2.5e6", reference: 0, target: {at_most: 1}}
      drag-5: {quantity: "Drag, Re above 2.5e6", reference: 0, target: {at_most: 1}}
  section-bundled:
    title: The bundled sections that were measured
    source: all
    compute: bundled_sections
    role: calibration
    note: >-
      NACA 0012 to 0030, S822, S826, and Risø-A1 on the traced outlines of Risø-A. Many of the
      curves are at low Reynolds numbers, where the tunnels disagree on drag by a factor of two.
    rows:
      max-lift: {quantity: "Error of maximum lift", unit: "%", reference: 0}
      stall-angle: {quantity: "Error of stall angle", unit: °, reference: 0}
      drag: {quantity: "Error of drag", unit: "%", reference: 0}
      lift: {quantity: "RMS error of cl over the whole curve", reference: 0}
      log-drag: {quantity: "RMS error of ln cd over the whole curve", reference: 0}
      moment: {quantity: "RMS error of cm over the whole curve", reference: 0}
  section-doubtful:
    title: Two curves that are kept out of the fit
    source: doubtful
    compute: doubtful
    role: prediction
    rows:
      naca0012-max-lift:
        quantity: Maximum lift, NACA 0012 at Mach 0.3
        target: {relative: 0.1}
        cause: &naca0012 >-
          At Mach 0.3 the flow round the nose nears sonic speed. The polars are incompressible.
      naca0012-stall-angle:
        quantity: Stall angle, NACA 0012 at Mach 0.3
        unit: °
        target: {within: 2}
        cause: *naca0012
      naca0018-max-lift:
        quantity: Maximum lift, NACA 0018 labelled Re 2.5e5
        target: {relative: 0.1}
        cause: &naca0018 >-
          No trend explains a lift of 0.98 at Re 1.6e5 and 1.35 at 2.5e5. The label is probably too low.
      naca0018-stall-angle:
        quantity: Stall angle, NACA 0018 labelled Re 2.5e5
        unit: °
        target: {within: 2}
        cause: *naca0018
  section-naca0018:
    title: NACA 0018 at Re 1.5e5, in two tunnels that are not in the fit
    source: two-tunnels
    compute: two_tunnels
    role: prediction
    note: >-
      The turbulence of the tunnels is not known, and 0.1 % is assumed. The two disagree by 3° on
      the burst, so no polar can meet both, and those rows have no target.
    inputs: {file: sections/naca0018_re150k/polars.csv, re: 1.5e+5, ti: 0.001}
    rows:
      timmer-max-lift: {quantity: "Maximum lift, Timmer", target: {relative: 0.07}}
      bianchini-max-lift: {quantity: "Maximum lift, Bianchini", target: {relative: 0.07}}
      timmer-burst: {quantity: "Angle of the burst, Timmer", unit: °}
      bianchini-burst: {quantity: "Angle of the burst, Bianchini", unit: °}
      reattachment: {quantity: "Angle of reattachment, Timmer", unit: °, reference: 10.2}
      timmer-drag: {quantity: "Error of drag, Timmer", unit: "%", reference: 0}
      bianchini-drag: {quantity: "Error of drag, Bianchini", unit: "%", reference: 0}
  section-pressure:
    title: Surface pressure of seven sections, Re 7.5e5 to 1.6e6
    source: pressures
    compute: pressures
    role: calibration
    note: >-
      No pressure was fitted. But the lift of these sections is in the fit, and the loss of camber
      and the collapse of the suction peak were chosen with these measurements in view.
    rows:
      attached-peak: {quantity: "Error of the lowest Cp, α −8° to 11°", unit: "%", reference: 0}
      attached-whole: {quantity: "RMS error of Cp, α −8° to 11°", reference: 0}
      stalling-peak: {quantity: "Error of the lowest Cp, α 11° to 18°", unit: "%", reference: 0}
      stalling-whole: {quantity: "RMS error of Cp, α 11° to 18°", reference: 0}
      stalled-peak: {quantity: "Error of the lowest Cp, α 18° to 40°", unit: "%", reference: 0}
      stalled-whole: {quantity: "RMS error of Cp, α 18° to 40°", reference: 0}
