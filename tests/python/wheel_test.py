"""A wheel, installed where nothing else is. It packs the extension of the build under test, to spare another."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_a_wheel_installs_with_its_types_and_works(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "tests", "*.egg-info"))
    plain = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "LD_PRELOAD")}
    pip = [sys.executable, "-m", "pip", "--quiet", "--no-cache-dir", "--disable-pip-version-check"]
    subprocess.run([*pip, "wheel", "--no-build-isolation", "--no-index", source], cwd=tmp_path, check=True,
                   env=plain | {"XSIFT_BUILD_DIR": os.environ["XSIFT_TESTED_BUILD"]})
    [wheel] = tmp_path.glob("xsift-*.whl")
    subprocess.run([*pip, "install", "--no-index", "--target", site, wheel], env=plain, check=True)

    script = "import xsift; print(xsift.__file__, xsift.__version__, next(xsift.select('/a', b'<a>1</a>')).text)"
    shown = subprocess.check_output([sys.executable, "-S", "-c", script], text=True, cwd=tmp_path,
                                    env=os.environ | {"PYTHONPATH": str(site)})
    assert shown.split() == [str(site / "xsift" / "__init__.py"), wheel.name.split("-")[1], "1"]
    assert {"py.typed", "_core.pyi", "dask.py"} <= {file.name for file in (site / "xsift").iterdir()}
