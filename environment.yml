# In the clone: conda env create -f environment.yml && conda activate interim && snakemake --cores all
name: interim
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11,<3.14 # on 3.14, Snakemake's `immutables` has no wheel
  - pip>=26.2 # for --no-require-hashes
  - pip:
      - --no-require-hashes # the lock has hashes, and our own package can have none
      - --requirement requirements.lock
      - --editable .
