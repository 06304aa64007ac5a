"""tidy.py FILE...: runs clang-tidy on the unity files that hold these sources. scripts/lint calls it.

Most of clang-tidy's time goes on parsing the libraries' headers, and a unity file pays for that once for a whole
target. Version 22 is the first that does not also run its checks on them, which takes three times as long.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def included_files(unit: Path) -> set[Path]:
    """The unit and the project's files that it includes, directly or not."""
    found, pending = {unit}, [unit]
    while pending:
        file = pending.pop()
        for name in re.findall(r'^#include [<"](.+?)[>"]', file.read_text(errors="replace"), re.M):
            for folder in (file.parent, ROOT, ROOT / "include"):
                path = (folder / name).resolve()
                if path.is_file() and path not in found:
                    found.add(path)
                    pending.append(path)
    return found


def choose(files: list[Path], units: list[Path]) -> list[Path]:
    """Units that cover the files. A file that no unit includes is checked alone, with a neighbour's flags."""
    contents = {unit: included_files(unit) for unit in units}
    chosen: dict[Path, set[Path]] = {}
    for file in sorted(files, key=lambda path: path.suffix != ".cpp"):
        if not any(file in covered for covered in chosen.values()):
            unit = next((unit for unit in units if file in contents[unit]), file)
            chosen[unit] = contents.get(unit) or included_files(unit)
    # The largest go first, so that no core is left idle at the end.
    return sorted(chosen, key=lambda unit: -len(chosen[unit]))


def tidy(unit: Path, build: str) -> bool:
    # GCC's build reports deprecated calls. Clang also reports those inside GCC's own std::stable_sort.
    done = subprocess.run(
        ["clang-tidy-22", "--quiet", "-p", build, f"--config-file={ROOT / '.clang-tidy'}",
         "--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wno-deprecated-declarations", str(unit)],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace",
    )
    if done.returncode != 0:
        print(f"clang-tidy failed on {unit}:\n{done.stdout}", flush=True)
    return done.returncode == 0


def main(files: list[Path]) -> int:
    (ROOT / "build").mkdir(exist_ok=True)
    # Inside the project, because the naming check looks for .clang-tidy above each file.
    with tempfile.TemporaryDirectory(prefix="tidy-", dir=ROOT / "build") as build:
        configure = ["cmake", "-S", str(ROOT), "-B", build, "--preset", "sanitize", "-DCMAKE_CXX_FLAGS="]
        if subprocess.run(configure, stdout=subprocess.DEVNULL).returncode != 0:
            return 2
        commands = json.loads(Path(build, "compile_commands.json").read_text())
        units = choose(files, [Path(command["file"]).resolve() for command in commands])
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            passed = list(pool.map(lambda unit: tidy(unit, build), units))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main([Path(argument).resolve() for argument in sys.argv[1:]]))
