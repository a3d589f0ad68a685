"""Students' copies of released lessons run, and released answers pass, against today's kit."""

import subprocess

import course
import pytest
from captions import unrendered
from test_every_notebook import run

from bayeslope_kit.course.checking import Verdict

RELEASES = ["4f19aca"]


def git(*arguments):
    try:
        done = subprocess.run(["git", *arguments], cwd=course.FOLDER.parent, capture_output=True)
    except OSError:
        pytest.skip("git is not installed")
    if done.returncode:
        pytest.skip("this copy lacks the history that holds the released notebooks")
    return done.stdout


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("folder", ["notebooks/", "notebooks/solutions/"])
def test_released_notebooks_run_unchanged(release, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = git("ls-tree", "--name-only", release, folder).decode().split()
    statuses = []
    for name in (name for name in names if name.endswith(".ipynb")):
        (copy := tmp_path / name.rpartition("/")[2]).write_bytes(git("show", f"{release}:{name}"))
        with unrendered():
            statuses += [thing.status for thing in run(copy) if isinstance(thing, Verdict)]
    assert len(statuses) >= 28
    assert set(statuses) == {"passed" if "solutions" in folder else "unfinished"}
