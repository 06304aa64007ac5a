"""For tests: a user's project, made from the examples in the manual."""

import subprocess

from manual import blocks

PRINTED = blocks("docs/library.md", "text")[0]


def run(*words, **more):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **more)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def write_program(folder):
    (folder / "main.cpp").write_text(blocks("docs/library.md", "cpp")[0])


def build_project(folder, way, *settings):
    """With the CMakeLists.txt of docs/install.md that mentions `way`."""
    write_program(folder)
    [project] = [block for block in blocks("docs/install.md", "cmake") if way in block]
    (folder / "CMakeLists.txt").write_text(project)
    run("cmake", "-S", folder, "-B", folder / "build", "-G", "Ninja", *settings)
    run("cmake", "--build", folder / "build", "-j2")
    return folder / "build" / "shop"
