site_name: cpshift
site_dir: build/site
use_directory_urls: false  # so that the pages can be opened from a folder, without a server
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
  nav: {not_found: info}
hooks: [docs/generate.py]
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from elsewhere; Pygments colours the code instead
extra_css: [style.css]

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - sane_lists
  - tables
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            allow_inspection: false  # a compiled module hides its source, so none is imported
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Glossary: glossary.md
  - Tutorials:
      - tutorials/flights-to-duty-sheets.md
      - tutorials/modelling.md
  - How to plan:
      - how-to/install.md
      - how-to/solve.md
      - how-to/spreadsheets.md
      - how-to/flights.md
      - how-to/people.md
      - how-to/equipment.md
      - how-to/replan.md
      - how-to/delays.md
      - how-to/design.md
      - how-to/rosters.md
      - how-to/repair-roster.md
      - how-to/calendars.md
      - how-to/what-if.md
      - how-to/production.md
      - how-to/cluster.md
  - How to extend:
      - how-to/python.md
      - how-to/shift-rules.md
      - how-to/plan-rules.md
      - how-to/roster-rules.md
      - how-to/price-rules.md
      - how-to/test-rules.md
      - how-to/features.md
      - how-to/plugins.md
      - how-to/strategies.md
      - how-to/propagators.md
  - Reference:
      - reference/commands.md
      - reference/results.md
      - reference/replanning.md
      - Files:
          - reference/formats.md
          - reference/spreadsheets.md
          - reference/flights.md
          - reference/demand.md
          - reference/rosters.md
          - reference/pay.md
          - reference/fairness.md
          - reference/sizes.md
          - reference/scenarios.md
      - Rules:
          - reference/rule-library.md
          - reference/limits.md
          - reference/what-applies.md
      - Python:
          - reference/python.md
          - reference/modelling.md
          - reference/api/hooks.md
          - reference/api/cpshift.md
          - reference/api/testing.md
          - reference/api/features.md
          - reference/api/cp.md
          - reference/api/kernel.md
          - reference/api/planning.md
          - reference/api/search.md
          - reference/api/columns.md
          - reference/api/demand.md
          - reference/api/roster.md
  - Background:
      - background/architecture.md
      - background/search.md
      - background/bounds.md
      - background/design.md
      - background/rosters.md
      - background/people.md
      - background/benchmarks.md
  - For contributors:
      - contributing.md
