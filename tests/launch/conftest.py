import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

# A page with what the servers must carry: a slider, a picture and an upload.
PAGE = """
import io, os, sys
import ipywidgets as w
from PIL import Image

slider, picture = w.IntSlider(5, 0, 10), w.Image(width=300, height=60)
upload = w.FileUpload()
data = [os.getenv("BAYESLOPE_DASHBOARD_" + name) for name in ("DATA", "FS")]
label = w.Label(f"pid {os.getpid()} prefix {sys.prefix} data {data[0]} at {data[1]}")

def draw(change=None):
    png = io.BytesIO()
    Image.new("L", (30, 6), 20 * slider.value).save(png, "png")
    picture.value = png.getvalue()

def received(change):
    label.value = f"received {len(upload.value[0].content)} bytes"

draw()
slider.observe(draw, "value")
upload.observe(received, "value")
w.VBox([slider, picture, upload, label])
"""


@pytest.fixture(scope="session")
def small_course(tmp_path_factory):
    """A stand-in for `notebooks/` that runs in a moment."""
    folder = tmp_path_factory.mktemp("course")
    (folder / "solutions").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebooks = {
        "00_start_here": [new_markdown_cell("# Start, $x^2$ µV"), new_code_cell(PAGE)],
        "01_faulty": [new_code_cell("1 + 1"), new_code_cell("1 / 0")],
        "solutions/01_faulty": [new_code_cell("1 / 1")],
        "dashboard": [new_code_cell(PAGE)],
    }
    for name, cells in notebooks.items():
        nbformat.write(new_notebook(cells=cells, metadata=kernel), folder / f"{name}.ipynb")
    (folder / "private.png").write_bytes(b"private")
    return folder


@pytest.fixture(scope="session")
def small_kit(small_course):
    """The `bayeslope` command on the small course, with nothing to compile and less waiting.

    It stands in for a bad laptop: a registry that calls scripts plain text, and few open files.
    """
    script = f"""
import mimetypes, pathlib, sys
for suffix in (".js", ".css"):
    mimetypes.add_type("text/plain", suffix)
if sys.platform != "win32":
    import resource
    resource.setrlimit(resource.RLIMIT_NOFILE, (48, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
from bayeslope_kit.cli import main
from bayeslope_kit.launch import _dashboard, _files, _lab
_files.NOTEBOOKS = pathlib.Path({str(small_course)!r})
_dashboard.compile_detectors = _lab._compile_meanwhile = lambda: None
if "dashboard" in sys.argv:
    from bayeslope_kit.launch import _voila
    _voila.POOL_SIZE, _voila.RECONNECT_S, _voila.REFILL_DELAY_S = 2, 1, 0
sys.exit(main())
"""
    return (sys.executable, "-c", script)


@pytest.fixture(scope="session")
def foreign_kernel(tmp_path_factory):
    """Environment of a user whose own `python3` kernel belongs to another Python."""
    folder = tmp_path_factory.mktemp("jupyter")
    (folder / "kernels" / "python3").mkdir(parents=True)
    spec = '{"argv": ["another-python"], "display_name": "Other", "language": "python"}'
    (folder / "kernels" / "python3" / "kernel.json").write_text(spec, encoding="utf-8")
    return {"JUPYTER_PATH": str(folder), "JUPYTER_DATA_DIR": str(folder)}


@pytest.fixture(scope="session")
def large_file(tmp_path_factory):
    """Larger than the 50 MB that the upload panel accepts: it must arrive to be refused."""
    path = tmp_path_factory.mktemp("upload") / "large.csv"
    with path.open("wb") as file:
        file.truncate(60_000_000)
    return path
