"""Install the kit as a user would, away from the checkout, and try its commands."""

import json
import re
import subprocess
import sys
import tempfile
import time
import venv
from contextlib import contextmanager
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT / "benchmarks"))

import browser_driver as drive  # noqa: E402

# A labelled folder for `detect` and `compare`, written by the installed package itself.
WRITE_RECORDS = """
import pathlib, numpy as np, bayeslope_kit as bk
pathlib.Path("records").mkdir(exist_ok=True)
for number, recording in enumerate(bk.simulated_cohort().recordings[:3]):
    np.savetxt(f"records/r{number}.csv", recording.signal)
    np.savetxt(f"records/r{number}.beats.csv", recording.beats, "%d")
print(bk.__file__)
"""


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


@contextmanager
def checking(what):
    start = time.monotonic()
    yield
    print(f"ok: {what} ({time.monotonic() - start:.0f} s)", flush=True)


@contextmanager
def read_only(folder):
    """Take away the write bits. Root ignores them, so also check that nothing was written."""

    def state():
        return {(path, path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()}

    run("chmod", "-R", "a-w", folder)
    before = state()
    try:
        yield
    finally:
        run("chmod", "-R", "u+w", folder)
    assert not (written := state() ^ before), f"Written inside the installation: {written}"


def names(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder) for path in files}


def check_commands(scripts, work):
    bayeslope = scripts / "bayeslope"
    work.mkdir()
    assert str(scripts.parent) in run(scripts / "python", "-c", WRITE_RECORDS, cwd=work)

    run(bayeslope, "lessons", "cours", "--solutions", cwd=work)
    tracked = run("git", "ls-files", "notebooks", "data/examples", cwd=CHECKOUT).splitlines()
    expected = {Path(*Path(name).parts[1:]) for name in tracked}
    assert names(work / "cours") == expected, names(work / "cours") ^ expected
    assert all(path.stat().st_mode & 0o200 for path in (work / "cours").rglob("*"))

    found = json.loads(run(bayeslope, "detect", "records/r0.csv", "--fs=250", "--json", cwd=work))
    labelled = len((work / "records" / "r0.beats.csv").read_text("utf-8").split())
    assert abs(len(found["peaks"]) - labelled) < labelled / 10
    assert "REWARD" in run(bayeslope, "compare", "records", "--fs=250", cwd=work)


def check_servers(scripts, work):
    command = [scripts / "bayeslope"]
    with drive.chromium() as browser:
        with drive.dashboard(command=command, cwd=work) as server, drive.visit(browser) as page:
            drive.first_picture_s(page, server.url)
            assert server.stop() == []
        with drive.lab("leçons", command=command, cwd=work) as server, drive.visit(browser) as page:
            page.goto(server.url)
            drive.wait_for_kernel(page)
            assert drive.run_all_cells(page) == []
            drive.wait_for_picture(page)
            assert server.stop() == []


def check_readme_dashboard():
    readme = (CHECKOUT / "README.md").read_text("utf-8")
    line = re.search(r"^python3 -m venv .*bayeslope dashboard$", readme, re.MULTILINE)
    assert line, "README.md has no line that makes the environment and opens the dashboard."
    with drive.running(["bash", "-c", f"{line[0]} --no-browser --port 0"], cwd=CHECKOUT) as server:
        server.wait_for("The dashboard is at http")


def main():
    with checking("the README's dashboard command"):
        check_readme_dashboard()
    with tempfile.TemporaryDirectory(prefix="kit à l'essai ") as name:
        folder = Path(name)
        environment = folder / "environnement privé"
        scripts = environment / "bin"
        pip = [scripts / "python", "-m", "pip", "install", "-q"]
        with checking("install from a wheel"):
            run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, CHECKOUT)
            venv.create(environment, symlinks=True, with_pip=True)
            # uv, since pip has had its turn and takes a minute longer.
            uv = [sys.executable, "-m", "uv", "pip", "install", "--python", scripts / "python"]
            run(*uv, "--compile-bytecode", "--link-mode=copy", *folder.glob("*.whl"))
        with checking("lessons, detect, compare, dashboard and lab"), read_only(environment):
            check_commands(scripts, folder / "wheel")
            check_servers(scripts, folder / "wheel")
        with checking("install from a git URL; lessons, detect and compare"):
            (package,) = environment.glob("lib/*/site-packages/bayeslope_kit")
            from_wheel = names(package)
            run(*pip, "--force-reinstall", "--no-deps", f"git+{CHECKOUT.as_uri()}")
            assert names(package) == from_wheel, f"Not committed: {names(package) ^ from_wheel}"
            check_commands(scripts, folder / "git")


if __name__ == "__main__":
    main()
