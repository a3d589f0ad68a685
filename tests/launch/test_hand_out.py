import json
import stat
import sys
from unittest.mock import Mock

import nbformat
import pytest

from bayeslope_kit.cli import main
from bayeslope_kit.launch import _files, _hand_out, _lab


@pytest.fixture(autouse=True)
def course(small_course, monkeypatch):
    monkeypatch.setattr(_files, "NOTEBOOKS", small_course)
    monkeypatch.setattr(_lab, "prepare_jupyter", lambda: None)
    monkeypatch.setattr(_lab, "_compile_meanwhile", lambda: None)
    return small_course


def notebooks(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.ipynb"))


def test_solutions_are_handed_out_only_on_request(tmp_path):
    folder = tmp_path / "TP 1" / "élèves"
    assert main(["lessons", str(folder)]) == 0
    assert notebooks(folder) == ["00_start_here.ipynb", "01_faulty.ipynb", "dashboard.ipynb"]
    assert main(["lessons", str(folder), "--solutions"]) == 0
    assert "solutions/01_faulty.ipynb" in notebooks(folder)


def test_a_copy_is_the_same_notebook_with_a_format_version(course, tmp_path):
    main(["lessons", str(tmp_path)])
    copy, original = (nbformat.read(each / "00_start_here.ipynb", 4) for each in (tmp_path, course))
    nbformat.validate(copy)
    assert copy.cells == original.cells
    assert copy.metadata.bayeslope.format == 1


def test_work_is_kept_and_what_is_missing_is_restored(tmp_path, capsys):
    main(["lessons", str(tmp_path)])
    (tmp_path / "01_faulty.ipynb").write_bytes(b"my work")
    (tmp_path / "dashboard.ipynb").unlink()
    capsys.readouterr()
    main(["lessons", str(tmp_path)])
    assert (tmp_path / "01_faulty.ipynb").read_bytes() == b"my work"
    assert json.loads((tmp_path / "dashboard.ipynb").read_bytes())["cells"]
    assert "Copied 1 file " in capsys.readouterr().out


def test_examples_from_a_read_only_install_can_be_edited(tmp_path, monkeypatch):
    monkeypatch.setattr(_hand_out, "example_files", lambda: [tmp_path / "rest.csv"])
    (tmp_path / "rest.csv").write_bytes(b"1\r\n2\r\n")
    (tmp_path / "rest.csv").chmod(0o444)
    main(["lessons", str(tmp_path / "copy")])
    copy = tmp_path / "copy" / "examples" / "rest.csv"
    assert copy.read_bytes() == b"1\r\n2\r\n"
    assert copy.stat().st_mode & stat.S_IWUSR


@pytest.mark.parametrize("command", ["lessons", "lab"])
def test_the_originals_and_plain_files_are_refused(command, course, capsys):
    for target, cause in [(course, "originals"), (course / "private.png", "is a file")]:
        assert main([command, str(target)]) == 1
        assert cause in capsys.readouterr().err


def test_lab_adds_no_solutions_to_a_copy_that_came_without(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jupyterlab.labapp", Mock())
    main(["lessons", str(tmp_path)])
    assert main(["lab", str(tmp_path), "--port", "0"]) == 0
    assert not (tmp_path / "solutions").exists()
