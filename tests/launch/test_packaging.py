import re
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EVERYWHERE = [requirement for requirement in PROJECT["dependencies"] if ";" not in requirement]
CONDA_NAMES = {"jupyter_server": "jupyter-server", "matplotlib-base": "matplotlib"}


def test_the_conda_environment_asks_for_the_same_packages():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = [re.sub(r"^[\w-]+", lambda name: CONDA_NAMES.get(name[0], name[0]), p) for p in conda]
    wanted = [*EVERYWHERE, f"python{PROJECT['requires-python']}", "pip", "-e ."]
    assert sorted(listed + pip["pip"]) == sorted(wanted)


def test_every_dependency_has_a_lower_bound():
    extras = [each for extra in PROJECT["optional-dependencies"].values() for each in extra]
    for requirement in EVERYWHERE + extras:
        # The compiler is pinned: the shipped firmware images are what that version builds.
        assert re.fullmatch(r"[\w-]+>=[\d.]+(,<[\d.]+)?|ziglang==[\d.]+", requirement)


def test_every_upper_bound_gives_its_reason():
    lines = (ROOT / "pyproject.toml").read_text("utf-8").splitlines()
    bounded = [line for line in lines if ",<" in line]
    assert bounded and all(" # " in line for line in bounded)
