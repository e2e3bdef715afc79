site_name: fibersec
site_description: Fiber-section analysis, made first for concrete-filled steel tubes
use_directory_urls: false
exclude_docs: pictures.py
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences, toc]
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
nav:
  - index.md
  - getting-started.md
  - explorer.md
  - conventions.md
  - which-method.md
  - How to:
      - biaxial.md
      - reinforced.md
      - studies.md
      - closed-forms.md
      - loads.md
      - schedules.md
      - response.md
      - cyclic.md
      - members.md
      - cantilever.md
  - Reference:
      - sections.md
      - laws.md
      - calibrated.md
      - methods.md
      - codes.md
      - job-file.md
      - commands.md
      - tables.md
      - report.md
      - export.md
      - api.md
      - theory.md
  - Validation:
      - validation/index.md
      - validation/fujinaga.md
      - validation/susuki.md
      - validation/hirade.md
      - validation/hayashi.md
      - validation/yonezawa.md
      - validation/database.md
      - validation/intervals.md
      - validation/cantilever.md
      - validation/encased.md
      - validation/sweep.md
      - validation/general_sweep.md
  - performance.md
  - upgrading.md
  - contributing.md
