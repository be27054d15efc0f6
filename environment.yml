# For conda and Binder. A test keeps this list in step with pyproject.toml.
name: swabkit
channels:
  - conda-forge
dependencies:
  - python=3.13  # Binder reads only this form, and takes a range for its own default
  - babel>=2.14
  - beautifulsoup4>=4.13
  - charset-normalizer>=3.4.2
  - ipykernel>=6.17.1
  - ipython>=7.34
  - ipywidgets>=7.7.1
  - jupyter_client>=7.4.9
  - jupyterlab>=4.2
  - jupytext>=1.16
  - matplotlib>=3.10
  - nbconvert>=7.16.5
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - platformdirs>=4.0
  - psutil>=5.9
  - pyyaml>=6.0
  - requests>=2.31
  - scipy>=1.16
  - tqdm>=4.66
  - traitlets>=5.7.1
  - pip
  - pip:
      - python-calamine>=0.11  # conda-forge's build can be older than this
      - --editable .
