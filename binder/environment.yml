# For Binder, and for anyone who wants the locked versions under conda.
name: swabkit
channels:
  - conda-forge
dependencies:
  - python=3.13  # Binder reads only this form, and takes a range for its own default
  - pip
  - pip:
      - --constraint ../requirements.lock
      - --editable ..
