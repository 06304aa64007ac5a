"""Each subcommand's help lists the options that it takes, and it refuses the others."""

import os
import re
import subprocess

import pytest
from command_help import ENTRIES, OPTIONS, SUBCOMMANDS, entries_of, help_of, names_in

EVERY = "--strict --max-buffer --max-depth -h --help --version "
INPUT = "--recover --salvage --encoding --dtd --member "
NAMES = "-N --var -j --threads "
QUERIES = NAMES + "-e -f --query-file --syntax --backend "
OUTPUT = ("-t --text --json --array -0 --null -c --count -m --max-count -q --quiet -H --with-filename --wrap --stats "
          "--pretty --color --no-progress -o --output ")
TABLE = ("-C --pivot --linked --format --type --typed --sample --table --force --no-header --join --verbatim "
         "-m --max-count -H --with-filename -o --output ")
KEEPING = INPUT + NAMES + "-o --output --stats --no-progress "
FOLDERS = "-r --recursive -g --glob "
TAKES = {
    "": INPUT + FOLDERS + QUERIES + OUTPUT + "-n --line-number -l -L",
    "table": FOLDERS + INPUT + NAMES + TABLE + "--syntax --no-progress --stats",
    "paths": FOLDERS + INPUT + NAMES + "--tree --json --no-progress",
    "check": FOLDERS + INPUT + NAMES + "--no-progress",
    "edit": FOLDERS + KEEPING + "-d --delete --keep --set --compute --rename --append -i --in-place",
    "fmt": FOLDERS + KEEPING + "--indent --tab -i --in-place",
    "split": KEEPING + "--records --size --name --force",
    "subscribe": INPUT + "-f -N --var --no-progress --window --train --nats --shard --republish --group",
    "publish": INPUT + "--nats --no-progress",
    "broadcast": INPUT + "--split --cycles --rate --nats --channel --no-progress",
    "tune": QUERIES + OUTPUT + "--nats --channel --timeout",
    "explain": INPUT + QUERIES + TABLE + "--dot",
    "trace": INPUT + QUERIES + "--html",
}
VALUES = {"-N": "p=u", "--var": "v=1", "--syntax": "xpath", "--backend": "network", "-f": "queries",
          "--query-file": "queries", "--nats": ""}  # An empty URL is refused before anything connects.


def xsift(*words, **more):
    return subprocess.run([os.environ["XSIFT"], *words], capture_output=True, text=True, input="<a/>", **more)


def test_the_help_has_every_subcommand_and_option():
    assert ["", *SUBCOMMANDS] == list(TAKES)
    assert OPTIONS == set(" ".join([EVERY, *TAKES.values()]).split())


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_a_subcommand_has_its_own_help(name):
    text = help_of(name)
    assert names_in(entries_of(name)) == set((EVERY + TAKES[name]).split())
    assert set(re.findall(r"^  xsift (\S+)", text.partition("Usage:")[2], re.M)) == {name}
    assert xsift("-h", "--unknown", name).stdout == text
    assert xsift("//a", name, "--help").stdout == help_of()


@pytest.mark.parametrize("name", TAKES)
def test_a_command_refuses_just_the_options_that_it_does_not_take(name, tmp_path):
    (tmp_path / "queries").write_text("//a\n")
    refused = set()
    for entry in ENTRIES:
        option = entry.names[-1]
        value = [VALUES.get(option, "1")] * len(entry.value.split())
        needed = ["--json"] if option == "--array" else []
        done = xsift(*name.split(), "//a", option, *value, *needed, cwd=tmp_path)
        if re.search(f" {option} (belongs to|does not apply)", done.stderr):
            assert (done.returncode, done.stdout) == (2, "")
            refused.update(entry.names)
    assert refused == OPTIONS - set((EVERY + TAKES[name]).split())


def test_only_the_last_value_of_a_single_option_is_read():
    assert xsift("-m", "many", "-m", "1", "//a").stdout == "<a/>\n"
    assert "PREFIX=URI" in xsift("-N", "p", "-N", "p=u", "//a").stderr
