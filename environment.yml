# From the project's folder: conda env create -f environment.yml
# A test keeps this in step with pyproject.toml.
name: bayeslope-kit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.11
  - defusedxml>=0.7.1
  - h5py>=3.13
  - ipykernel>=6.29
  - ipython>=8.30
  - ipywidgets>=8.1.5
  - jupyter_server>=2.14,<3
  - jupyterlab>=4.3
  - matplotlib-base>=3.10
  - numba>=0.61.2
  - numpy>=2.2.3
  - openpyxl>=3.1.5
  - pandas>=2.2.3,<4
  - pillow>=11.0
  - platformdirs>=4.3
  - pooch>=1.9
  - psutil>=6.1
  - pyelftools>=0.32
  - pygments>=2.18
  - requests>=2.32
  - scipy>=1.15
  - tqdm>=4.67
  - traitlets>=5.14
  - tornado>=6.4.2
  - voila>=0.5.8,<0.6
  - pip
  - pip:
      - bioread>=2025.5.2
      - edfio>=0.4.10
      - sleepecg>=0.5.9
      - soundfile>=0.13
      - wfdb>=4.3
      - -e .
