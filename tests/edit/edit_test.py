"""The command `xsift edit`."""

import os
import subprocess

XSIFT = os.environ["XSIFT"]


def test_a_deleted_node_takes_its_line():
    done = subprocess.run([XSIFT, "edit", "-d", "//a"], input=b"<r>\n <a/>\n</r>\n", capture_output=True)
    assert (done.returncode, done.stdout) == (0, b"<r>\n</r>\n")
