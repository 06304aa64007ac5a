"""xsift as a part of another project, from a git URL, without NATS or Python."""

import shutil
import subprocess

from consumer import PRINTED, build_project, run
from manual import ROOT


def test_fetch_content_without_nats(tmp_path):
    origin = tmp_path / "origin"
    shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".*", "build", "env"))
    git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-b", "main"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy the checkout"]):
        run(*git, *words)

    program = build_project(tmp_path, "FetchContent", f"-DXSIFT_URL={origin.as_uri()}", "-DXSIFT_NATS=OFF",
                            "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=24")
    assert run(program) == PRINTED

    command = tmp_path / "build/_deps/xsift-build/xsift"
    assert run(command, "-c", "//a", input="<a/>") == "1\n"
    refused = subprocess.run([command, "publish", "--nats", "127.0.0.1:1"], input=b"", capture_output=True)
    assert refused.returncode == 2 and b"without NATS" in refused.stderr
