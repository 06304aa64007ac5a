"""The packages and `cmake --install` of the build under test, used outside the checkout as docs/install.md says."""

import os
import re
import shlex
import subprocess

import pytest
from consumer import PRINTED, build_project, run, write_program
from manual import ROOT, blocks

BUILD = os.environ["XSIFT_TESTED_BUILD"]
HELP = run(os.environ["XSIFT"], "--help")
OPTIONS = {name for names in re.findall(r"^  (-\S+?)(?:, (--\S+))? ", HELP, re.M) for name in names if name}
SUBCOMMANDS = set(re.findall(r"^  xsift ([a-z]+) ", HELP, re.M))


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    run("cpack", "--config", f"{BUILD}/CPackConfig.cmake", "-B", folder, "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=zstd")
    return {file.name.partition("_")[0]: file for file in folder.glob("*.deb")}


@pytest.fixture(scope="module")
def usr(packages, tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    for package in packages.values():
        run("dpkg-deb", "--extract", package, root)
    return root / "usr"


def test_the_packages_declare_what_they_need(packages):
    def needs(name):
        return {each.split()[0] for each in run("dpkg-deb", "--field", packages[name], "Depends").split(",")}

    assert {"libc6", "libarchive13", "libisal2", "libzstd1"} <= needs("xsift")
    assert any(name.startswith("libnats") for name in needs("xsift"))
    assert {"xsift", "libre2-dev"} <= needs("libxsift-dev")
    run("dpkg-query", "--status", *(needs("xsift") | needs("libxsift-dev")) - {"xsift"})


def test_the_command_runs_and_tells_its_version(packages, usr):
    assert run(usr / "bin/xsift", "--version") == "xsift " + run("dpkg-deb", "--field", packages["xsift"], "Version")
    assert run(usr / "bin/xsift", "-t", "//a", input="<a>1</a>") == "1\n"


def test_a_program_finds_the_package_with_cmake(usr, tmp_path):
    assert run(build_project(tmp_path, "find_package", f"-DCMAKE_PREFIX_PATH={usr}")) == PRINTED


def test_a_program_finds_an_installation_with_pkg_config(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    [found] = tmp_path.glob("prefix/**/xsift.pc")
    write_program(tmp_path)
    [line] = [block for block in blocks("docs/install.md", "sh") if "pkg-config" in block]
    run("bash", "-c", f"{line.strip()} $CXXFLAGS", cwd=tmp_path, env=os.environ | {"PKG_CONFIG_PATH": found.parent})
    assert run(tmp_path / "shop") == PRINTED


def test_the_installed_headers_include_only_the_standard_library(usr):
    names = {name for file in usr.glob("include/xsift/*") for name in re.findall("#include .(.*).", file.read_text())}
    assert "string_view" in names
    assert [name for name in names if not re.fullmatch(r"[a-z_]+|xsift/[a-z]+\.hpp", name)] == []


def test_the_man_page_and_the_manual_have_every_option(usr):
    [page] = usr.glob("share/man/man1/xsift.1*")
    shown = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True,
                           env=os.environ | {"LC_ALL": "C"})
    assert (shown.returncode, shown.stderr) == (0, "") and len(OPTIONS) > 40
    for text in (shown.stdout, (ROOT / "docs/command.md").read_text()):
        assert OPTIONS | SUBCOMMANDS <= set(re.findall(r"[\w-]+", text))


def test_bash_completes(usr):
    def offers(*words):
        script = f"""source {usr}/share/bash-completion/completions/xsift; COMP_CWORD={len(words) - 1}
                     _xsift {usr}/bin/xsift {shlex.join([words[-1], words[-2]])}; printf '%s ' "${{COMPREPLY[@]}}" """
        return set(run("bash", "-c", script).split())

    assert offers("xsift", "") == SUBCOMMANDS
    assert offers("xsift", "//a", "-") == OPTIONS
    assert offers("xsift", "--backend", "t") == {"twig"}
    assert offers("xsift", "//a", "fi") == set()  # left to the names of files


def test_zsh_completes(usr, tmp_path):
    (tmp_path / "shop.xml").touch()
    # A line is typed, and after the tab Ctrl-A and `echo` turn it into a command that shows it.
    script = f"""
        zmodload zsh/zpty; zpty shell zsh -f
        zpty -w shell 'fpath+={usr}/share/zsh/vendor-completions; autoload compinit; compinit -uD; bindkey -e'
        zpty -w shell 'echo rea""dy'; zpty -r shell seen '*ready*'
        for typed in 'xsift subs' 'xsift --backend tw' 'xsift --verb' 'xsift //a sh'; do
          zpty -w shell "$typed"$'\\t\\001echo >> completed '
        done
        zpty -w shell 'echo do""ne'; zpty -r shell seen '*done*'"""
    run("zsh", "-fc", script, cwd=tmp_path, timeout=60)
    assert (tmp_path / "completed").read_text().splitlines() == [
        "xsift subscribe", "xsift --backend twig", "xsift --verbatim", "xsift //a shop.xml"]
    assert OPTIONS | SUBCOMMANDS <= set(re.findall(r"[\w-]+", (ROOT / "packaging/xsift.zsh").read_text()))
