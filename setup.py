"""Has CMake build the extension. XSIFT_BUILD_DIR names a configured build to take it from."""

import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def configure(folder: Path) -> None:
    command = ["cmake", "-S", str(ROOT), "-B", str(folder), "--preset", "release", "-DXSIFT_PYTHON=ON",
               "-DXSIFT_NATS=OFF", f"-DPython_EXECUTABLE={sys.executable}"]
    if pybind11 := find_spec("pybind11"):
        command.append(f"-Dpybind11_ROOT={Path(pybind11.origin or '').parent}")
    if shutil.which("cmake") is None or subprocess.run(command).returncode != 0:
        sys.exit("xsift needs a C++ compiler and some libraries. On Debian: scripts/install-packages build python")


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = Path(os.environ.get("XSIFT_BUILD_DIR") or self.build_temp).resolve()
        if not os.environ.get("XSIFT_BUILD_DIR"):
            configure(folder)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", str(folder), "--target", "xsift_python", "-j", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python" / "xsift" / target.name, target)


setup(
    version=re.findall(r"project\(xsift VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    ext_modules=[Extension("xsift._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
