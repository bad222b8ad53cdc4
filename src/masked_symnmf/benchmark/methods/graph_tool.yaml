channels:
  - conda-forge
dependencies:
  - python>=3.11
  - graph-tool-base=2.98
