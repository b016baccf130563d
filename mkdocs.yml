site_name: kinband
site_description: Pedigrees of cultivars from ISSR and AFLP bands
site_dir: build/site
strict: true
# So that the built pages also open from a folder, where all but the search works.
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: readthedocs
  highlightjs: false  # it would be loaded from another site
  navigation_depth: 2
extra_css:
  - site.css

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Start:
      - Installing: install.md
      - Tutorial: tutorial.md
      - Your files: files.md
      - SSR and SNP genotypes: genotypes.md
      - Over the years: years.md
      - Glossary: glossary.md
  - Ask, show and share:
      - Questions: questions.md
      - Verdicts on records: verdicts.md
      - Decisions: decisions.md
      - A lost label: identify.md
      - Pictures and the report: pictures.md
      - Import: import.md
      - Export: export.md
      - The service: service.md
  - The statistics:
      - The paper's method: method.md
      - The mendel model: mendel.md
      - Support: support.md
      - How far to trust a run: trust.md
      - How to cite: citing.md
  - Running it:
      - The server and backups: server.md
      - Speed: speed.md
  - Programming:
      - From Python: python.md
      - API reference: api.md
      - The graph and Cypher: graph.md
      - Architecture: architecture.md
