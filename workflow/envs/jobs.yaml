# The jobs' environment under --sdm conda, with the versions of envs/requirements.txt. Snakemake copies
# this file before use, so it can name no other. The package itself is that of the main process.
channels:
  - conda-forge
dependencies:
  - python=3.13
  - pip
  - pip:
      - igraph==1.0.0
      - jinja2==3.1.6
      - joblib==1.6.0
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - networkx==3.7
      - numba==0.68.1
      - numpy==2.5.5
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pooch==1.9.0
      - psutil==7.2.2
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - scikit-learn==1.10.0
      - scipy==1.18.1
      - seaborn==0.13.2
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
