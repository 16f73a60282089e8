# conda env create -f environment.yml && conda activate vigilance && snakemake --cores 8
# Conda provides Python. The packages are the pinned ones that ./run installs.
name: vigilance
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -r requirements/run.txt
