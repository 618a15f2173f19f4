# Build with `mkdocs build --strict`, or read with `mkdocs serve`. Both need the extra `docs`.
site_name: rotor-aero
site_description: Aerodynamics of vertical- and horizontal-axis wind turbines
site_dir: build/site
use_directory_urls: false  # so that the pages also open from a folder
exclude_docs: tools/

nav:
  - Start:
      - index.md
      - Tutorial: tutorial.md
      - Which model to use: models.md
      - Beside other programs: other-programs.md
      - upgrading.md
  - How to:
      - Get a polar: how-to/polars.md
      - Study designs: how-to/design-study.md
      - Energy and control: how-to/energy-and-control.md
      - Load cases: how-to/load-cases.md
      - Wakes, gusts and starts: how-to/wakes.md
      - Export to other programs: how-to/export.md
      - Turbulent wind and control: how-to/simulate.md
      - Field logs: how-to/field-validation.md
      - Validate: how-to/validate.md
      - Calibrate: how-to/calibrate.md
      - Add your own model: how-to/extend.md
  - Reference:
      - reference/glossary.md
      - reference/conventions.md
      - reference/commands.md
      - reference/formats.md
      - reference/logs.md
      - Python:
          - Overview: reference/api.md
          - reference/python/aero.md
          - reference/python/results.md
          - reference/python/design.md
          - reference/python/operation.md
          - reference/python/field.md
          - reference/python/wake.md
          - reference/python/simulation.md
          - reference/python/validation.md
          - reference/python/plot.md
  - Theory:
      - Static polars: theory/sections.md
      - Dynamic stall: theory/dynamic-stall.md
      - What all models share: theory/blade.md
      - Vertical axis: theory/vertical-axis.md
      - Horizontal axis: theory/horizontal-axis.md
      - Plane free vortex: theory/free-vortex.md
      - Lifting line: theory/lifting-line.md
      - Error bars: theory/error-bars.md
      - From rotor to energy: theory/operation.md
      - Field logs: theory/field.md
      - Simulation in time: theory/simulation.md
  - Evidence:
      - validation.md
      - studies.md
      - sources.md
      - reference/scoreboard.md
      - speed.md
  - architecture.md

theme:
  name: material
  font: false  # nothing is loaded from the network
  features: [content.code.copy, navigation.footer, navigation.tabs]
extra_css: [style.css]

markdown_extensions:
  - abbr
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 2}

hooks: [docs/tools/hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/tools/hooks.py]
            docstring_options: {warn_missing_types: false, returns_multiple_items: false}
            docstring_section_style: list
            line_length: 80
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
