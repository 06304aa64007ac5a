"""xsift as a part of another project, from a git URL, without NATS or Python.

That compiles the whole library once more, and so does ThreadSanitizer, so one build serves both. It is by Clang,
which takes half of GCC's time.
"""

import os
import shutil
import subprocess

import pytest
from consumer import PRINTED, build_project, run
from manual import ROOT

# ThreadSanitizer cannot cope with the address randomisation of newer kernels. A container may forbid this.
LAUNCHER = ["setarch", "-R"] if subprocess.run(["setarch", "-R", "true"], capture_output=True).returncode == 0 else []
ENVIRONMENT = os.environ | {"TSAN_OPTIONS": "halt_on_error=1"}


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    origin = folder / "origin"
    shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns(".*", "build", "env"))
    git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-b", "main"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Copy the checkout"]):
        run(*git, *words)
    return build_project(folder, "FetchContent", f"-DXSIFT_URL={origin.as_uri()}", "-DXSIFT_NATS=OFF",
                         "-DCMAKE_CXX_COMPILER=clang++-22", "-DCMAKE_CXX_FLAGS=-fsanitize=thread -g1",
                         "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0").parent


def test_the_program_of_the_manual_runs(build):
    assert run(*LAUNCHER, build / "shop", env=ENVIRONMENT) == PRINTED


def test_the_command_works_without_nats(build):
    command = [*LAUNCHER, build / "_deps/xsift-build/xsift"]
    assert run(*command, "-c", "//a", input="<a/>", env=ENVIRONMENT) == "1\n"
    refused = subprocess.run([*command, "publish", "--nats", "127.0.0.1:1"], input=b"", capture_output=True)
    assert refused.returncode == 2 and b"without NATS" in refused.stderr


def test_thread_sanitizer_finds_no_race(build):
    run("cmake", build, "-DXSIFT_BUILD_TESTS=ON")
    run("cmake", "--build", build, "-j2", "--target", "threads_test")
    program = build / "_deps/xsift-build/tests/threads_test"
    assert "__tsan_init" in run("nm", program)
    assert "[       OK ]" in run(*LAUNCHER, program, "--gtest_filter=-Partitions.*", env=ENVIRONMENT)
