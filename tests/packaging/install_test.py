"""The packages and `cmake --install` of the build under test, used outside the checkout as docs/install.md says."""

import os
import re
import shlex
import subprocess

import pytest
from command_help import ENTRIES, OPTIONS, SUBCOMMANDS, entries_of, names_in
from consumer import PRINTED, build_project, run, write_program
from manual import ROOT, blocks

BUILD = os.environ["XSIFT_TESTED_BUILD"]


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


def test_the_man_page_has_an_entry_for_each_option_and_subcommand(usr):
    [page] = usr.glob("share/man/man1/xsift.1*")
    shown = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True,
                           env=os.environ | {"LC_ALL": "C", "MANWIDTH": "1000"})
    assert (shown.returncode, shown.stderr) == (0, "")

    def paragraphs(section):
        text = re.search(rf"^{section}\n(.*?)^\S", shown.stdout, re.M | re.S)[1]
        return [" ".join(each.split()) for each in re.sub(r"(?m)^   \S.*", "", text).split("\n\n") if each.strip()]

    for entry, paragraph in zip(ENTRIES, paragraphs("OPTIONS"), strict=True):
        assert paragraph.startswith(" ".join(f"{', '.join(entry.names)} {entry.value} {entry.text}".split()))
    assert [each.split()[0] for each in paragraphs("SUBCOMMANDS")[1:]] == SUBCOMMANDS


def test_the_manual_has_each_option_in_a_table_or_a_synopsis():
    manual = (ROOT / "docs/command.md").read_text()
    synopsis = manual.split("```")[1]
    described = synopsis + " ".join(re.findall(r"^\| (`-.*?) \|", manual, re.M))
    assert set(re.findall(r"(?<![\w-])--?\w[\w-]*", described)) == OPTIONS
    assert set(re.findall(r"^xsift ([a-z]+) ", synopsis, re.M)) == set(SUBCOMMANDS)


# What is typed before the tab, and all that the shell must then offer. The folder has only shop.xml.
COMPLETIONS = {
    "": set(SUBCOMMANDS), "//a -": OPTIONS, "//a table -": OPTIONS, "--wrap table -": OPTIONS,
    "--dtd x paths -": names_in(entries_of("paths")), "--backend ": {"network", "hlqt", "twig"},
    "--syntax ": {"xpath", "rpeq"}, "table --format ": {"csv", "tsv", "jsonl", "parquet", "sqlite"},
    "--color ": {"auto", "always", "never"}, "//a ": {"shop.xml"},
} | {f"{name} -": names_in(entries_of(name)) for name in SUBCOMMANDS} | {
    f"{name} ": {"shop.xml"} if entry.value in ("FILE", "QUERIES") else set()
    for entry in ENTRIES for name in entry.names
    if entry.value and name not in ("--backend", "--syntax", "--format", "--color")}


def test_bash_offers_each_option_and_its_values(usr):
    def offers(typed):
        words = ["xsift", *typed.split(" ")]
        # With no reply bash offers the names of files, unless compopt has turned that off.
        script = f"""source {usr}/share/bash-completion/completions/xsift
                     files=shop.xml; compopt() {{ [[ $* == '+o default' ]] && files=; }}
                     COMP_WORDS=({shlex.join(words)}); COMP_CWORD={len(words) - 1}
                     _xsift xsift {shlex.join([words[-1], words[-2]])}; printf '%s ' "${{COMPREPLY[@]:-$files}}" """
        return set(run("bash", "-c", script).split())

    assert {typed: offers(typed) for typed in COMPLETIONS} == COMPLETIONS


def test_zsh_offers_each_option_and_its_values(usr, tmp_path):
    (tmp_path / "here").mkdir()
    (tmp_path / "here/shop.xml").touch()
    # Tab inserts every match. Then Ctrl-A and `echo` turn the line into a command that shows them.
    (tmp_path / "setup").write_text(f"""
        fpath+={usr}/share/zsh/vendor-completions; autoload compinit; compinit -uD; bindkey -e; cd here
        zle -C all complete-word _generic; bindkey '^I' all
        zstyle ':completion:all:*' completer _all_matches _complete; zstyle ':completion:all:*' insert true""")
    script = """
        zmodload zsh/zpty; zpty shell zsh -f; zpty -w shell 'source ./setup'
        zpty -w shell 'echo rea""dy'; zpty -r shell seen '*ready*'
        for typed; do
          zpty -w shell "xsift $typed"$'\\t\\001echo >> ../completed '
          zpty -w shell 'echo do""ne'; zpty -r shell seen '*done*'
        done"""
    run("zsh", "-fc", script, "zsh", *COMPLETIONS, cwd=tmp_path, timeout=120)
    for (typed, expected), line in zip(COMPLETIONS.items(), (tmp_path / "completed").read_text().splitlines(),
                                       strict=True):
        before = typed.split(" ")[:-1]
        # zsh does not offer an option that the line already has.
        assert {word.rstrip("=") for word in line.split()[1 + len(before):]} == expected - set(before), typed
