format: 1
title: Measured vertical-axis rotors
order: 10
note: >-
  A rotor's conditions count as known if its source gives the section, the flow and the blockage,
  and either the mount point or a chord so narrow (under 0.17 of the radius) that the mount decides
  little. The rotor files list the dimensions that are assumed, and whatever else a source does not
  state stays at its default: smooth blades, no turbulence and no shear. Every other rotor is scored
  at the middle of ranges that were set before any prediction was made. Two constants are fitted
  to the known rotors, so their cases are calibrations, and `rotors-left-out` is the prediction.
  The measured peak is the highest measured point. The Sandia 5 m and Battisti
  cases each quote eight or nine points, spread over the published curve.

sources:
  rm2:
    credit: Bachant, Wosnik, Gunawan and Neary, PLOS ONE, 2016 (CC BY 4.0)
    published: doi:10.6084/m9.figshare.1373899; github.com/UNH-CORE/RM2-tow-tank, Data/Processed
    files:
      vawt/unh_rm2/performance.csv: [series, tsr, cp, ct]
      vawt/unh_rm2/reynolds_sweep.csv: [speed, tsr, cp, ct]
      vawt/unh_rm2/struts_towed.csv: [series, tsr, cp, ct]
  castelli:
    credit: Raciti Castelli, Englaro and Benini, Energy, 2011
    published: Table 2 of Rezaeiha, Montazeri and Blocken, Energy Conversion and Management, 2018
  vawt850:
    credit: Mays, Morgan, Anderson and Powles, European Community Wind Energy Conference, 1990
    published: Figure 16a of Murray and Barone, AIAA 2011-147 (model-digitised)
    files:
      vawt/vawt850/performance.csv: [tsr, cp]
  sandia-17m:
    credit: Nellums and Worstell, Test results of the DOE/Sandia 17 meter VAWT, 1979
    published: NASA NTRS 19800008205, Figure 6, as digitised in github.com/Viktar-T/ren-sim-models
    files:
      vawt/sandia_17m/performance.csv: [tsr, cp]
  sandia-34m:
    credit: Ashwill, SAND91-2228, 1992
    published: Figure 13a of Murray and Barone, AIAA 2011-147 (model-digitised)
    files:
      vawt/sandia_34m/performance.csv: [tsr, cp]
      vawt/polars_sandia/snl001850.csv: [reynolds, alpha, cl, cd]
  li2015:
    credit: Li and others, Energy 90, 2015
    published: >-
      doi:10.1016/j.energy.2015.07.115, Figure 11. Its two-bladed curves are digitised in
      github.com/SpikemenDan/vawt-research
    files:
      vawt/li2015_pitch/performance.csv: [pitch, tsr, cp]
      vawt/li_blade_number/performance.csv: [blades, pitch, tsr, cp]
  rvat:
    credit: Bachant and Wosnik, Energies 9, 2016 (CC BY 4.0)
    published: doi:10.6084/m9.figshare.1286960.v5; github.com/UNH-CORE/RVAT-Re-dep, Data/Processed
    files:
      vawt/unh_rvat/performance.csv: [series, tsr, cp, ct]
      vawt/unh_rvat/reynolds_sweep.csv: [speed, tsr, cp, ct]
  sandia-5m:
    credit: Sheldahl, Klimas and Feltz, SAND80-0179, 1980
    published: >-
      Figures 7 and 9, as digitised in github.com/sandialabs/OWENSAero.jl (three blades) and
      github.com/SpikemenDan/vawt-research (two blades)
  sandia-2m:
    credit: Blackwell, Sheldahl and Feltz, SAND76-0130, 1976
    published: Figures 6 to 10, as digitised in github.com/SpikemenDan/vawt-research
    files:
      vawt/sandia_2m/performance.csv: [blades, chord_m, rpm, reynolds, tsr, cp]
  strickland:
    credit: Strickland and co-workers, SAND81-7017, 1981
    published: >-
      Figure 3 of Battisti and others, doi:10.1088/1742-6596/753/6/062009 (CC BY 3.0, model-digitised)
    files:
      vawt/strickland_blade/loads.csv: [azimuth_deg, ft]
  battisti:
    credit: Battisti and others, Renewable Energy 125, 2018
    published: Table 9, as transcribed in github.com/SpikemenDan/vawt-research
  durham:
    credit: Du, Ingram and Dominy, Energy Science & Engineering 7, 2019 (CC BY)
    published: doi:10.1002/ese3.430, Figures 10 to 18 (model-digitised)
    files:
      vawt/durham_du/performance.csv: [radius, airfoil, surface, pitch, tsr, cp]
  eboibi:
    credit: Eboibi, Danao and Howell, Renewable Energy 92, 2016
    published: doi:10.1016/j.renene.2016.02.028, Figures 4 and 5, as a third party read them
    files:
      vawt/sheffield_eboibi/performance.csv: [chord, wind, tsr, cp]
  howell:
    credit: Howell, Qin, Edwards and Durrani, Renewable Energy 35, 2010
    published: doi:10.1016/j.renene.2009.07.025, Figures 7 and 8, as a third party read them
    files:
      vawt/howell/performance.csv: [blades, surface, wind, tsr, cp]
  giromill:
    credit: El-Samanoudy, Ghorab and Youssef, Ain Shams Engineering Journal 1, 2010
    published: doi:10.1016/j.asej.2010.09.012, Figures 6 to 21, as a third party read them
    files:
      vawt/giromill_elsamanoudy/performance.csv: [airfoil, blades, radius, chord, pitch, tsr, cp]
  migliore:
    credit: Migliore, Wolfe and Fanucci, Journal of Energy 4, 1980
    published: doi:10.2514/3.62459, Figure 11, as a third party read it
    files:
      vawt/wvu_migliore/performance.csv: [chord_over_radius, tsr, cp]
  hilewit:
    credit: Hilewit, Matida, Fereidooni, Abo el Ella and Nitzsche, Energy Science & Engineering 7, 2019 (CC BY)
    published: doi:10.1002/ese3.412, Figures 7 and 10 (model-digitised)
    files:
      vawt/troposkien_hilewit/performance.csv: [rotor_speed, tsr, cp]
  all:
    credit: The sources of the vertical-axis cases

cases:
  rotors-left-out:
    title: Each known rotor, left out of the fit
    source: all
    compute: left_out
    note: Each rig is predicted with constants that were fitted to the other eight.
    cause: &stalled-section >-
      The section in and near stall, and what the sources leave unsaid; the lifting line has the same
      errors. The rigs disagree on drag by more than any law of thickness, chord or Reynolds number
      explains, and more fitted constants made the rigs left out worse.
    rows:
      median-rms: {quantity: Median RMS error in CP, reference: 0, target: {at_most: 0.035}}
      median-rms-first: {quantity: "The same, held to a wider mark", reference: 0, target: {at_most: 0.04}}
      largest-rms: {quantity: Largest RMS error in CP, reference: 0, target: {at_most: 0.07}}
      rm2: {quantity: RMS error of RM2, reference: 0, target: {at_most: 0.05}}
      sandia-2m: {quantity: RMS error of Sandia 2 m, reference: 0, target: {at_most: 0.04}}
  rotors-known:
    title: All rotors whose conditions are known
    <<: &summary {source: all, compute: summary, kind: vawt}
    role: calibration
    note: >-
      A rig counts once. Its RMS error is over all its measured points, and its errors at the peak
      are medians over its curves.
    cause: *stalled-section
    inputs: {known: true}
    rows:
      median-rms: {quantity: Median RMS error in CP, reference: 0, target: {at_most: 0.035}}
      largest-rms: {quantity: Largest RMS error in CP, reference: 0, target: {at_most: 0.07}}
      median-peak: &median-peak {quantity: Median error of peak CP, reference: 0}
      median-tsr: {quantity: Median error of optimal λ, unit: "%", reference: 0, target: {within: 4}}
      median-tsr-size: &tsr-size {quantity: Median size of that error, unit: "%", reference: 0}
  rotors-uncertain:
    title: All rotors with unknown conditions, at the middle of their ranges
    <<: *summary
    inputs: {known: false}
    rows:
      median-rms: {quantity: Median RMS error in CP, reference: 0}
      largest-rms: {quantity: Largest RMS error in CP, reference: 0}
      median-peak: *median-peak
      median-tsr: {quantity: Median error of optimal λ, unit: "%", reference: 0}
      median-tsr-size: *tsr-size

  rm2-0.4:
    title: RM2 towed at 0.4 m/s
    <<: &towed {source: rm2, compute: known_curve, kind: vawt, role: calibration}
    note: >-
      Each RM2 curve is the mean of two runs, in a tank that the rotor blocks by 9.7 %. The data are
      not corrected for that, and keep the losses of struts and shaft.
    inputs:
      <<: &rm2-file {rotor: rm2, file: vawt/unh_rm2/performance.csv}
      where: series in ["Perf-0.4", "Perf-0.4-b"]
      settings:
        <<: &tank {water: true, blockage: 0.097}
        wind_speed: 0.4
    rows: &slow-rows
      rms-cp: {quantity: RMS error in CP, reference: 0}
      peak-tsr: {quantity: λ of the peak}
      rms-ct: &ct {quantity: RMS error in CT, reference: 0}
  rm2-0.6:
    title: RM2 towed at 0.6 m/s
    <<: *towed
    inputs:
      <<: *rm2-file
      where: series in ["Perf-0.6", "Perf-0.6-b"]
      settings: {<<: *tank, wind_speed: 0.6}
    rows: *slow-rows
  rm2-slow-peaks:
    title: RM2's peak at low Reynolds number
    cause: &thick-stall >-
      The section: thrust is right, and the lifting line agrees with the DMST. From λ 2 to 3.3 the
      upwind blade stalls in the model, and much less in the tank. NACA 0021 at Re 1e5 hangs on its
      laminar bubble there, and no pitching loop was measured at so low a Reynolds number.
    <<: *towed
    compute: towed_peaks
    inputs: {rotor: rm2, settings: *tank, speeds: [0.4, 0.6]}
    rows:
      peak-cp-0.4: {quantity: Peak CP at 0.4 m/s, reference: 0.156, target: {within: 0.05}}
      peak-cp-0.6: {quantity: Peak CP at 0.6 m/s, reference: 0.285, target: {within: 0.05}}
  rm2-0.8:
    title: RM2 towed at 0.8 m/s
    cause: *thick-stall
    <<: *towed
    inputs:
      <<: *rm2-file
      where: series in ["Perf-0.8", "Perf-0.8-b"]
      settings: {<<: *tank, wind_speed: 0.8}
    rows: &rm2-rows
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.035}}
      peak-cp: {quantity: Peak CP, target: {within: 0.02}}
      peak-tsr: {quantity: λ of the peak, target: {within: 0.3}}
      rms-ct: {quantity: RMS error in CT, reference: 0, target: {at_most: 0.08}}
  rm2-1.0:
    title: RM2 towed at 1.0 m/s
    cause: *thick-stall
    <<: *towed
    note: >-
      RMS errors in CP of other codes, by their settings: CACTUS 0.059 to 0.159, vawt-cpp 0.056 to
      0.151.
    inputs:
      <<: *rm2-file
      where: series in ["Perf-1.0", "Perf-1.0-b"]
      settings: {<<: *tank, wind_speed: 1.0}
    rows: *rm2-rows
  rm2-1.2:
    title: RM2 towed at 1.2 m/s
    cause: *thick-stall
    <<: *towed
    inputs:
      <<: *rm2-file
      where: series in ["Perf-1.2", "Perf-1.2-b"]
      settings: {<<: *tank, wind_speed: 1.2}
    rows: *rm2-rows
  rm2-reynolds:
    title: RM2 at λ 3.1 over towing speed
    <<: *towed
    compute: speed_sweep
    note: Below 0.4 m/s the measured CP is uncertain by 0.08 or more, so those runs are left out.
    inputs: {rotor: rm2, settings: *tank, file: vawt/unh_rm2/reynolds_sweep.csv, min_speed: 0.4}
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0}
      rms-ct: {quantity: RMS error in CT, reference: 0}
      cp-rise: {quantity: Rise in CP from 0.4 to 1.3 m/s}
  rm2-struts-bare:
    title: RM2's struts without blades, at 1 m/s
    source: rm2
    compute: struts_alone
    inputs: &struts
      {file: vawt/unh_rm2/struts_towed.csv, series: Perf-1.0-no-blades, speed: 1.0, at: [2, 3.1, 5]}
    rows:
      loss-2: &loss-2 {quantity: CP lost at λ 2, target: {relative: 0.25}}
      loss-3.1: &loss-3 {quantity: CP lost at λ 3.1, target: {relative: 0.25}}
      loss-5: &loss-5 {quantity: CP lost at λ 5, target: {relative: 0.25}}
  rm2-struts-covered:
    title: RM2's struts under round covers, without blades, at 1 m/s
    source: rm2
    compute: struts_alone
    cause: >-
      At λ 5 the covers' outer parts pass Re 3e5, where a lone cylinder's drag halves. The measured
      loss falls less.
    inputs: {<<: *struts, series: Perf-1.0-no-blades-covers, cover: 0.073}
    rows:
      loss-2: *loss-2
      loss-3.1: *loss-3
      loss-5: *loss-5
  rm2-covered:
    title: RM2 with round covers on its struts, at 1 m/s
    <<: *towed
    inputs:
      rotor: rm2
      variant: true
      file: vawt/unh_rm2/struts_towed.csv
      where: series == "Perf-1.0-covers"
      settings: {<<: *tank, wind_speed: 1.0, strut_cover: 0.073}
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0}
      rms-ct: *ct

  rvat-0.4:
    title: UNH-RVAT towed at 0.4 m/s
    cause: &wide-blade >-
      Too little power in deep stall below λ 1.6, where the blade pitches faster than any measured
      loop.
    <<: &rvat {source: rvat, compute: known_curve, kind: vawt, role: calibration}
    note: >-
      Its chord is 0.28 of its radius, and it blocks the tank by 11.2 %. The data are not corrected
      for that, and keep the losses of struts and shaft.
    inputs:
      <<: &rvat-file {rotor: rvat, file: vawt/unh_rvat/performance.csv}
      where: series == "Perf-0.4"
      settings:
        <<: &rvat-tank {water: true, blockage: 0.112}
        wind_speed: 0.4
    rows: &rvat-rows
      <<: &curve-rows
        rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.04}}
        peak-cp: {quantity: Peak CP, target: {within: 0.03}}
        peak-tsr: {quantity: λ of the peak}
      rms-ct: *ct
  rvat-0.6:
    title: UNH-RVAT towed at 0.6 m/s
    cause: *wide-blade
    <<: *rvat
    inputs:
      <<: *rvat-file
      where: series == "Perf-0.6"
      settings: {<<: *rvat-tank, wind_speed: 0.6}
    rows: *rvat-rows
  rvat-0.8:
    title: UNH-RVAT towed at 0.8 m/s
    cause: *wide-blade
    <<: *rvat
    inputs:
      <<: *rvat-file
      where: series == "Perf-0.8"
      settings: {<<: *rvat-tank, wind_speed: 0.8}
    rows: *rvat-rows
  rvat-1.0:
    title: UNH-RVAT towed at 1.0 m/s
    cause: *wide-blade
    <<: *rvat
    inputs:
      <<: *rvat-file
      where: series == "Perf-1.0"
      settings: {<<: *rvat-tank, wind_speed: 1.0}
    rows: *rvat-rows
  rvat-1.2:
    title: UNH-RVAT towed at 1.2 m/s
    cause: *wide-blade
    <<: *rvat
    inputs:
      <<: *rvat-file
      where: series == "Perf-1.2"
      settings: {<<: *rvat-tank, wind_speed: 1.2}
    rows: *rvat-rows
  rvat-reynolds:
    title: UNH-RVAT at λ 1.9 over towing speed
    <<: *rvat
    compute: speed_sweep
    inputs: {rotor: rvat, settings: *rvat-tank, file: vawt/unh_rvat/reynolds_sweep.csv, min_speed: 0.3}
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0}
      rms-ct: *ct
      cp-rise: {quantity: Rise in CP from 0.3 to 1.3 m/s}

  castelli:
    title: Castelli's H-rotor in a wind tunnel
    cause: >-
      The first point is 0.09 too high and the last 0.06, and the three between are right. The size,
      the struts and the wind are assumed.
    source: castelli
    <<: &known {compute: known_curve, kind: vawt, role: calibration}
    note: >-
      The wind of 9 m/s is assumed, and the blockage is about 10 %. RMS errors of other codes: the
      CFD study 0.033, CACTUS 0.021 to 0.104, vawt-cpp 0.046 to 0.251.
    inputs:
      rotor: castelli
      settings: {wind_speed: 9, blockage: 0.1}
      points:
        tsr: [2.04, 2.33, 2.51, 2.64, 3.08]
        cp: [0.137, 0.259, 0.300, 0.312, 0.284]
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.03}}
      peak-cp: {quantity: Peak CP}

  vawt850:
    title: VAWT 850 at 13.62 rpm
    cause: >-
      CP is 0.04 to 0.06 too low along the curve. Below the peak the section probably stalls too early
      in the model, and above it the struts' junctions have Hoerner's drag for unfaired joints.
    source: vawt850
    <<: *known
    note: >-
      Standard air is assumed. The measured CP rests on an assumed drivetrain efficiency of 90 %,
      which is least certain at high λ.
    inputs: {rotor: vawt850, file: vawt/vawt850/performance.csv, settings: {rpm: 13.62}}
    rows: *curve-rows
  sandia-17m:
    title: Sandia 17 m at 46.7 rpm, up to λ 9
    source: sandia-17m
    <<: *known
    note: The air is assumed to be that of Sandia's own model of its 5 m rotor on the same site.
    cause: >-
      Up to λ 5 the curve is right. Beyond it CP is 0.02 to 0.05 too low, as on the Sandia 5 m, which
      points to too much drag in attached flow. The measured peak is one of two high points.
    inputs:
      rotor: sandia-17m
      file: vawt/sandia_17m/performance.csv
      where: tsr <= 9
      settings:
        rpm: 46.7
        air: &albuquerque {density: 0.98, kinematic_viscosity: 1.83e-5}
    rows: *curve-rows
  sandia-34m-stand-in:
    title: Sandia 34 m at 34 rpm, up to λ 9
    source: sandia-34m
    <<: *known
    note: >-
      The air is assumed to be the standard atmosphere at 1,200 m. The drag measured in still air
      was almost twice that of the section tables. The shape of SNL 0018/50 is not at hand, so the
      bundled rotor has a stand-in.
    cause: The stand-in shape stalls later and more gently than Sandia's table of the real one.
    inputs: &sandia-34m
      rotor: sandia-34m
      file: vawt/sandia_34m/performance.csv
      where: tsr <= 9
      settings: {rpm: 34, air: {density: 1.09, kinematic_viscosity: 1.61e-5}}
    rows: *curve-rows
  sandia-34m:
    title: The same with Sandia's table for its section
    source: sandia-34m
    <<: *known
    default_settings: false
    note: The table is in github.com/sandialabs/CACTUS, test/Airfoil_Section_Data.
    inputs:
      <<: *sandia-34m
      variant: true
      tables: {snl-0018-50: vawt/polars_sandia/snl001850.csv}
    rows: *curve-rows

  sandia-5m-3:
    title: Sandia 5 m with three blades at 150 rpm
    cause: >-
      From λ 5 up the prediction is 0.07 to 0.09 too low. The same rotor with two blades peaks
      0.07 lower in the field and only 0.03 lower in the model. Its shape and mount are assumed, and
      it was measured in gusts, which the case leaves out.
    source: sandia-5m
    <<: *known
    inputs:
      rotor: sandia-5m
      settings: {rpm: 150, air: *albuquerque}
      points:
        tsr: [2.09, 2.76, 3.32, 3.96, 4.64, 5.23, 5.99, 7.03]
        cp: [0.044, 0.133, 0.235, 0.321, 0.376, 0.393, 0.350, 0.237]
    rows: *curve-rows
  sandia-5m-2:
    title: Sandia 5 m with two blades at 162.5 rpm
    cause: >-
      As with three blades, the prediction is too low at high λ.
    source: sandia-5m
    <<: *known
    inputs:
      rotor: sandia-5m
      settings: {blades: 2, rpm: 162.5, air: *albuquerque}
      points:
        tsr: [2.16, 2.89, 3.58, 4.25, 4.99, 5.60, 6.44, 7.56, 8.29]
        cp: [0.040, 0.107, 0.200, 0.275, 0.308, 0.325, 0.319, 0.287, 0.206]
    rows: *curve-rows
  sandia-2m-curves:
    title: Sandia 2 m, all 16 curves at five solidities
    source: sandia-2m
    <<: *known
    compute: known_curves
    note: >-
      The viscosity gives each curve its published Reynolds number ΩRc/ν. The measurements are taken
      as already corrected for blockage. The next three cases quote points of these curves, so that
      they run without the data, and are not counted again.
    inputs:
      rotor: sandia-2m
      file: vawt/sandia_2m/performance.csv
      by: [blades, chord_m, rpm, reynolds]
    rows:
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.04}}
      peak-cp: {quantity: Median error of peak CP, reference: 0}
      peak-tsr: {quantity: Median error of optimal λ, unit: "%", reference: 0}
  sandia-2m-3-slow:
    title: Sandia 2 m with three blades at 267 rpm
    source: sandia-2m
    <<: *known
    inputs:
      rotor: sandia-2m
      variant: true
      settings: {rpm: 267, air: {density: 1.2, kinematic_viscosity: 1.61e-5}}
      points:
        tsr: [2.30, 2.97, 3.54, 3.96, 4.42, 5.07, 5.66, 6.09]
        cp: [0.017, 0.087, 0.169, 0.257, 0.306, 0.232, 0.119, 0.037]
    rows: &quoted-rows
      rms-cp: {quantity: RMS error in CP, reference: 0}
      peak-cp: {quantity: Peak CP}
      peak-tsr: {quantity: λ of the peak}
  sandia-2m-3-fast:
    title: Sandia 2 m with three blades at 500 rpm
    source: sandia-2m
    <<: *known
    inputs:
      rotor: sandia-2m
      variant: true
      settings: {rpm: 500, air: {density: 1.2, kinematic_viscosity: 1.56e-5}}
      points:
        tsr: [2.32, 2.94, 3.42, 4.06, 4.77, 5.41, 6.06, 6.65]
        cp: [0.049, 0.136, 0.265, 0.355, 0.318, 0.251, 0.148, 0.022]
    rows: *quoted-rows
  sandia-2m-2:
    title: Sandia 2 m with two narrow blades at 525 rpm
    source: sandia-2m
    <<: *known
    inputs:
      rotor: sandia-2m
      variant: true
      settings: {blades: 2, chord: 0.05877, rpm: 525, air: {density: 1.2, kinematic_viscosity: 1.58e-5}}
      points:
        tsr: [3.02, 3.65, 4.28, 4.97, 5.85, 6.68, 7.57, 8.46]
        cp: [0.044, 0.139, 0.242, 0.289, 0.303, 0.283, 0.219, 0.117]
    rows: *quoted-rows
  battisti:
    title: Battisti's troposkien rotor at 400 rpm
    cause: >-
      Above the peak the measured CP falls faster than predicted. More drag would mend that, but the
      Sandia field rotors of like shape need less.
    source: battisti
    <<: *known
    note: >-
      The viscosity gives the published Reynolds number of 1.74e5. An open test section, without
      blockage, is assumed.
    inputs:
      rotor: battisti
      settings: {rpm: 400, air: {density: 1.2, kinematic_viscosity: 1.54e-5}}
      points:
        tsr: [1.77, 2.09, 2.38, 2.61, 3.12, 3.45, 3.87, 4.33, 5.10]
        cp: [0.064, 0.120, 0.191, 0.277, 0.347, 0.331, 0.276, 0.178, -0.030]
    rows: *curve-rows

  strickland-blade:
    title: Tangential force on one blade in a towing tank, at λ 2.5
    source: strickland
    compute: single_blade
    kind: vawt
    note: >-
      Good for shape alone. The curve is second-hand and seems to lag by 20 to 30°. Radius, chord,
      Reynolds number and the force's scale are unverified, and the mount is unknown.
    inputs: {file: vawt/strickland_blade/loads.csv, radius: 0.61, chord: 0.0914, tsr: 2.5, reynolds: 4.0e+4}
    rows:
      correlation: {quantity: Correlation with the measured force, reference: 1}
      peak-azimuth: {quantity: Azimuth of the peak, unit: deg}
      peak: {quantity: Peak force over ½ρU²c}

  durham:
    title: Durham H-rotor, with two radii, two sections and three pitches
    source: durham
    <<: &uncertain
      compute: uncertain_curves
      kind: vawt
      cause: >-
        At Reynolds numbers below 1e5 the section is uncertain, and the unknown conditions alone move
        the error by about as much as the target.
    note: >-
      This rotor and the next six have the target that no rotor with known conditions may exceed.
      Unknown: the mount (0.25 to 0.5 of the chord; sketches suggest 0.5) and the turbulence (0 to
      5 %). The jet is open, so no blockage is applied, though the rotor covers 21 to 26 % of it.
      Plywood and taped blades are both taken as clean. The cambered blades have their concave side
      to the shaft.
    inputs:
      rotor: durham
      file: vawt/durham_du/performance.csv
      by: [airfoil, radius, pitch, surface]
      means:
        airfoil: {du06w200: {airfoil: du06-w-200-selig, suction_side: outward}}
        surface: {}
      settings: {wind_speed: 7, mount: &any-mount [0.25, 0.5], ti: [0, 0.05]}
    rows: &uncertain-rows
      rms-cp: {quantity: RMS error in CP, reference: 0, target: {at_most: 0.07}}
      rms-least: {quantity: The least of it over the ranges, reference: 0}
      rms-most: {quantity: The most of it over the ranges, reference: 0}
      peak-cp: {quantity: Median error of peak CP, reference: 0}
      peak-spread: {quantity: Spread of the best curve's peak CP over the ranges}
      peak-tsr: {quantity: Median error of optimal λ, unit: "%", reference: 0}
  eboibi:
    title: Eboibi's H-rotor, with two chords in three winds
    source: eboibi
    <<: *uncertain
    note: >-
      Unknown: the mount (0.25 to 0.5), the turbulence (0 to 1.5 %), the shaft (0 to 0.03 m) and the
      blockage that is left in the data (0 to 30 %).
    inputs:
      rotor: eboibi
      file: vawt/sheffield_eboibi/performance.csv
      by: [chord, wind]
      settings: {mount: *any-mount, ti: [0, 0.015], blockage: [0, 0.3], shaft_diameter: [0, 0.03]}
    rows: *uncertain-rows
  howell:
    title: Howell's H-rotor, with two and three blades, smooth and rough
    source: howell
    <<: *uncertain
    note: >-
      Unknown: the mount (0.25 to 0.5), the turbulence (0 to 1.5 %), the blockage that is left in
      the data (0 to 20 %), and the roughness of the rough blades (0 to 1).
    inputs:
      rotor: howell
      file: vawt/howell/performance.csv
      by: [blades, surface, wind]
      means:
        surface: {rough: {roughness: [0, 1]}}
      settings: {mount: *any-mount, ti: [0, 0.015], blockage: [0, 0.2]}
    rows: *uncertain-rows
  li:
    title: Li's H-rotor, with two to five blades at three pitches each
    cause: >-
      Probably the struts, which the source does not describe. Two struts a blade of half its chord,
      and no blockage, would lower the predicted peak of two blades from 0.45 to 0.25; the measured
      one is 0.19. The three small rotors whose struts' torque was taken out are predicted far better.
    source: li2015
    <<: *uncertain
    note: >-
      Unknown: the mount (0.25 to 0.5), the turbulence (0 to 1 %) and the blockage that is left in
      the data (0 to 25 %). Positive pitch is taken to turn the leading edge outward. The struts are
      not described and are left out, though their drag may be in the data.
    inputs: &li
      rotor: li
      file: vawt/li_blade_number/performance.csv
      by: [blades, pitch]
      settings: {wind_speed: 8, mount: *any-mount, ti: [0, 0.01], blockage: [0, 0.25]}
    rows: *uncertain-rows
  giromill:
    title: Ain Shams giromill, over pitch, blades, radius, section and chord
    cause: &lost-power >-
      The prediction is too high. Losses of arms, bearings or generator are probably in the data and
      are not in the model, and the unknown conditions alone move the error by more than 0.07.
    source: giromill
    <<: *uncertain
    note: >-
      Unknown: the mount (0.25 to 0.5), the turbulence (0 to 5 %), the blockage that is left in the
      data (0 to 50 %), and which way the cambered blades face (scored with the concave side
      outward). Arms and bearings are left out, though their losses may be in the data. The short
      curves may show only where the rotor stopped accelerating.
    inputs:
      rotor: giromill
      file: vawt/giromill_elsamanoudy/performance.csv
      by: [airfoil, blades, radius, chord, pitch]
      means:
        airfoil:
          naca4420: {airfoil: naca4420, suction_side: [inward, outward]}
          naca4520: {airfoil: naca4520, suction_side: [inward, outward]}
      settings: {wind_speed: 8, mount: *any-mount, ti: [0, 0.05], blockage: [0, 0.5]}
    rows: *uncertain-rows
  migliore:
    title: Migliore's H-rotor, with two chords
    cause: *lost-power
    source: migliore
    <<: *uncertain
    note: >-
      Unknown: the mount (0.25 to 0.5), the turbulence (0 to 20 %), the height (0.5 to 1.5
      diameters), and whether the struts' drag is in the data. The rotor speeds give the stated
      Reynolds numbers ΩRc/ν of 1.31e5 and 2.25e5. Of the narrow blade only the peak is known.
    inputs:
      rotor: migliore
      file: vawt/wvu_migliore/performance.csv
      by: [chord_over_radius]
      means:
        chord_over_radius: {0.114: {chord: 0.114, rpm: 160.3}, 0.26: {chord: 0.26, rpm: 120.7}}
      settings: {mount: *any-mount, ti: [0, 0.2], aspect_ratio: [0.5, 1.5]}
    rows: *uncertain-rows
  hilewit:
    title: Hilewit's troposkien rotor at two speeds
    cause: *lost-power
    source: hilewit
    <<: *uncertain
    note: >-
      Unknown: the mount (0.25 to 0.5). The data are not corrected for the tunnel's blockage of
      19.1 %. They are the electrical output of a small generator of unknown efficiency, so the
      rotor's own CP is probably higher.
    inputs:
      rotor: hilewit
      file: vawt/troposkien_hilewit/performance.csv
      by: [rotor_speed]
      settings: {mount: *any-mount, ti: 0.0042, blockage: 0.191}
    rows: *uncertain-rows

  li2015:
    title: The best pitch of Li's rotor with two blades
    <<: &pitches {source: li2015, compute: best_pitch, kind: vawt}
    note: The measured peaks at the three pitches differ by little more than the reading's 0.006.
    inputs: {<<: *li, file: vawt/li2015_pitch/performance.csv, by: [pitch]}
    rows:
      peak-cp-4: {quantity: Peak CP at 4°}
      peak-cp-6: {quantity: Peak CP at 6°}
      peak-cp-8: {quantity: Peak CP at 8°}
      peak-tsr-6: {quantity: λ of the peak at 6°}
      best-pitch: &best-pitch {quantity: Best of the three pitches, unit: deg}
  li2015-five-blades:
    title: The same with five blades
    <<: *pitches
    inputs: {<<: *li, where: blades == 5}
    rows:
      best-pitch: *best-pitch
  trend-pitch:
    title: Change of the peak with pitch
    <<: &trend
      source: all
      compute: trends
      kind: vawt
      cause: >-
        These rotors have wide blades or a low Reynolds number, where the unknown mount point and
        turbulence move the peak as much as the change does.
    note: >-
      A trend is met if it has the right sign and its size within a factor of 2. Only measured
      changes of peak CP above 0.025 are taken. Unknown conditions are at the middle of their ranges.
    inputs:
      changes:
        durham:
          - peak-cp
          - durham naca0021 radius=0.3 pitch=0 wood
          - durham naca0021 radius=0.3 pitch=4 wood
        giromill:
          - peak-cp
          - giromill naca4420 blades=4 radius=0.4 chord=0.15 pitch=0
          - giromill naca4420 blades=4 radius=0.4 chord=0.15 pitch=10
        giromill-steep:
          - peak-cp
          - giromill naca0024 blades=4 radius=0.4 chord=0.15 pitch=0
          - giromill naca0024 blades=4 radius=0.4 chord=0.15 pitch=30
    rows:
      durham: {quantity: "Durham, 0° to 4°: CP", target: &twofold {factor: 2}}
      giromill: {quantity: "Giromill, 0° to 10°: CP", target: *twofold}
      giromill-steep: {quantity: "Giromill, 0° to 30°: CP", target: *twofold}
  trend-blades:
    title: Change of the peak with the number of blades
    <<: *trend
    inputs:
      changes:
        li-cp: [peak-cp, li blades=2 pitch=6, li blades=5 pitch=12]
        li-tsr: [peak-tsr, li blades=2 pitch=6, li blades=5 pitch=12]
        howell-tsr: [peak-tsr, howell blades=2 rough wind=5.07, howell blades=3 rough wind=5.07]
        giromill:
          - peak-cp
          - giromill naca0024 blades=2 radius=0.4 chord=0.15 pitch=0
          - giromill naca0024 blades=4 radius=0.4 chord=0.15 pitch=0
    rows:
      li-cp: {quantity: "Li, 2 to 5, each at its best pitch: CP", target: *twofold}
      li-tsr: {quantity: "The same: λ", target: *twofold}
      howell-tsr: {quantity: "Howell, 2 to 3: λ", target: *twofold}
      giromill: {quantity: "Giromill, 2 to 4: CP", target: *twofold}
  trend-solidity:
    title: Change of the peak with chord or radius
    <<: *trend
    inputs:
      changes:
        eboibi-cp: [peak-cp, eboibi chord=0.03 wind=8, eboibi chord=0.04 wind=8]
        eboibi-tsr: [peak-tsr, eboibi chord=0.03 wind=8, eboibi chord=0.04 wind=8]
        migliore-cp: [peak-cp, migliore chord_over_radius=0.114, migliore chord_over_radius=0.26]
        migliore-tsr: [peak-tsr, migliore chord_over_radius=0.114, migliore chord_over_radius=0.26]
        durham-cp:
          - peak-cp
          - durham naca0021 radius=0.3 pitch=0 wood
          - durham naca0021 radius=0.37 pitch=0 wood
        durham-tsr:
          - peak-tsr
          - durham naca0021 radius=0.3 pitch=0 wood
          - durham naca0021 radius=0.37 pitch=0 wood
    rows:
      eboibi-cp: {quantity: "Eboibi, chord 30 to 40 mm: CP", target: *twofold}
      eboibi-tsr: {quantity: "The same: λ", target: *twofold}
      migliore-cp: {quantity: "Migliore, c/R 0.114 to 0.26: CP", target: *twofold}
      migliore-tsr: {quantity: "The same: λ", target: *twofold}
      durham-cp: {quantity: "Durham, radius 0.3 to 0.37 m: CP", target: *twofold}
      durham-tsr: {quantity: "The same: λ", target: *twofold}
  trend-camber:
    title: Change of the peak with camber
    <<: *trend
    inputs:
      changes:
        durham:
          - peak-cp
          - durham naca0021 radius=0.3 pitch=0 wood
          - durham du06w200 radius=0.3 pitch=0 wood
        giromill:
          - peak-cp
          - giromill naca0024 blades=4 radius=0.4 chord=0.15 pitch=0
          - giromill naca4420 blades=4 radius=0.4 chord=0.15 pitch=0
    rows:
      durham: {quantity: "Durham, NACA 0021 to DU 06-W-200: CP", target: *twofold}
      giromill: {quantity: "Giromill, NACA 0024 to 4420: CP", target: *twofold}
  trend-reynolds:
    title: Change of the peak with wind speed, and so with Reynolds number
    <<: *trend
    inputs:
      changes:
        eboibi: [peak-cp, eboibi chord=0.04 wind=6, eboibi chord=0.04 wind=8]
        howell: [peak-cp, howell blades=3 smooth wind=3.16, howell blades=3 smooth wind=5.07]
    rows:
      eboibi: {quantity: "Eboibi, 6 to 8 m/s: CP", target: *twofold}
      howell: {quantity: "Howell, 3.16 to 5.07 m/s: CP", target: *twofold}
