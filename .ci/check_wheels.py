"""Check that the install has nothing to compile on any supported system, without being on it.

uv picks the newest versions that fit, as pip does. Each of those must then come as a wheel.
"""

import itertools
import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"
SYSTEMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "Intel Mac": "x86_64-apple-darwin",
    "Apple silicon": "aarch64-apple-darwin",
    "Linux": "x86_64-manylinux_2_28",
}
PYTHONS = ("3.11", "3.12", "3.13")
EXTRAS = ([], ["--extra", "chip"])
PLAIN_PYTHON = {"docopt"}  # it has no wheel, and needs no compiler either


def fault(system, python, extra):
    command = [sys.executable, "-m", "uv", "pip", "compile", "-q", str(PYPROJECT), *extra]
    command += ["--python-platform", SYSTEMS[system], "--python-version", python]
    # This format lists the wheels that suit the system.
    command += ["--format", "pylock.toml", "--python", sys.executable]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    where = " ".join([f"{system}, Python {python}", *extra])
    if done.returncode:
        return f"{where}: {done.stderr}"
    packages = tomllib.loads(done.stdout)["packages"]
    built = [p for p in packages if not p.get("wheels") and p["name"] not in PLAIN_PYTHON]
    names = ", ".join(f"{package['name']} {package['version']}" for package in built)
    return f"{where}: no wheel of {names}" if built else ""


def main():
    installs = list(itertools.product(SYSTEMS, PYTHONS, EXTRAS))
    with ThreadPoolExecutor(4) as pool:
        faults = list(filter(None, pool.map(lambda install: fault(*install), installs)))
    if faults:
        sys.exit("\n".join([*faults, "Bound these for that system in pyproject.toml."]))
    print(f"ok: nothing to compile in {len(installs)} installs")


if __name__ == "__main__":
    main()
