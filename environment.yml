# A thin wrapper over the lock. After creating it, run: pip install --no-deps --editable .
name: interim
channels: [conda-forge]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r requirements.lock
