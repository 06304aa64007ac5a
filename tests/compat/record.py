"""record.py XSIFT FOLDER < LINES: writes FOLDER/commands.json, with what that command gives for each line."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def outcome(xsift, release, line):
    """Runs a line of bash in a fresh copy of the release's files."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("inputs", "stored"):
            shutil.copytree(release / name, folder, dirs_exist_ok=True)
        environment = os.environ | {"PATH": f"{Path(xsift).absolute().parent}:{os.environ['PATH']}", "LC_ALL": "C"}
        done = subprocess.run(["bash", "-o", "pipefail", "-c", line], cwd=folder, env=environment, timeout=120,
                              stdin=subprocess.DEVNULL, capture_output=True)
    return {"line": line, "status": done.returncode, "stdout": done.stdout.decode(), "stderr": done.stderr.decode()}


if __name__ == "__main__":
    cases = [outcome(sys.argv[1], Path(sys.argv[2]), line) for line in sys.stdin.read().splitlines() if line]
    with open(Path(sys.argv[2], "commands.json"), "x", encoding="utf-8") as file:
        file.write("[\n" + ",\n".join(json.dumps(case, ensure_ascii=False) for case in cases) + "\n]\n")
