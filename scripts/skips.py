"""skips.py FOLDER: lists the skipped tests in ctest's JUnit reports there. scripts/test calls it.

A test may be skipped for want of the shared suites, or of the conda prefix that XSIFT_CONDA names, and then its reason
has that name in it. Where what it wants is present, a skip is a failure.
"""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

SHARED = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def skips(report: Path) -> Iterator[tuple[int, str]]:
    """How many cases were skipped, and which. To ctest, a file of pytest cases is one test that passed."""
    for test in ElementTree.parse(report).iter("testcase"):
        if test.get("status") in ("notrun", "disabled"):
            yield 1, test.attrib["name"]
        for count, place in re.findall(r"^SKIPPED \[(\d+)\] (.*)", test.findtext("system-out", ""), re.M):
            yield int(count), place


def main(folder: Path) -> int:
    reports = sorted(folder.glob("*.xml"))
    found = [skip for report in reports for skip in skips(report)]
    for count, name in found:
        print(f"{count:4} {name}")
    total = sum(count for count, _ in found)
    for_conda = 0 if "XSIFT_CONDA" in os.environ else sum(count for count, name in found if "XSIFT_CONDA" in name)
    if total == 0:
        print("No test was skipped." if reports else "No test was run.")
    elif total == for_conda:
        print(f"{total} skipped. XSIFT_CONDA is not set.")
    elif SHARED.is_dir():
        print(f"{total - for_conda} skipped, and none may be while {SHARED} is present.")
        return 1
    else:
        print(f"{total} skipped. The shared suites are not in {SHARED}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
