site_name: sumset
site_dir: build-manual
use_directory_urls: false # so that the pages open from the disk
exclude_docs: |
  Doxyfile
  reference.py
  requirements.txt
validation:
  anchors: warn
theme:
  name: material
  font: false
  features: [navigation.sections, toc.integrate, content.code.copy]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            allow_inspection: false
            extensions: [docs/reference.py]
            filters: ["!^_"]
            inherited_members: true
            show_bases: false
            show_if_no_docstring: true
            show_source: false
            separate_signature: true
nav:
  - Start: index.md
  - Getting started:
      - installing.md
      - tutorial.md
      - switching.md
  - User's guide:
      - python.md
      - api.md
      - cli.md
      - algebra.md
      - factoring.md
      - matrices.md
      - series.md
      - jets.md
      - maps.md
      - batches.md
      - rings.md
      - formats.md
      - cluster.md
      - gpu.md
      - options.md
      - reference.md
      - benchmarks.md
  - Internals:
      - internals/architecture.md
      - internals/engines.md
      - internals/papers.md
      - internals/planner.md
      - internals/tile.md
      - internals/grid.md
      - internals/division.md
      - internals/gcd.md
      - internals/factoring.md
      - internals/matrices.md
      - internals/arithmetic.md
      - internals/series.md
      - internals/gpu.md
