"""Today's command does what each release did, and opens what each release stored."""

import json
import os
import tarfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from nats_site import Site
from record import outcome

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/commands.json"))
CASES = [pytest.param(release, case, id=f"{release.name}-{number}") for release in RELEASES
         for number, case in enumerate(json.loads((release / "commands.json").read_text()), 1)]


@pytest.mark.parametrize("release, case", CASES)
def test_a_command_gives_what_it_gave(release, case):
    found = outcome(os.environ["XSIFT"], release, case["line"])
    assert (found["stdout"], found["status"]) == (case["stdout"], case["status"]), (case["line"], found["stderr"])
    assert bool(found["stderr"]) == bool(case["stderr"]), (case["line"], found["stderr"])
    today = iter(found["stderr"].splitlines())
    for line in case["stderr"].splitlines():
        assert any(other.startswith(line) for other in today), (case["line"], found["stderr"])


def test_a_worker_goes_on_from_the_checkpoint_of_0_1_0(tmp_path, monkeypatch):
    """That worker had answered three documents, and a fourth was stored after it had stopped."""
    stored = Path(__file__).parent / "0.1.0" / "stored"
    monkeypatch.chdir(tmp_path)
    with tarfile.open(stored / "nats-store.tar.gz") as archive:
        archive.extractall("server")
    with ExitStack() as stack:
        site = Site(stack)
        site.serve()
        before = site.found()
        assert before == [("big", 3, ["ACME"]), ("news", 3, ["<title>Rockets recalled</title>"])]
        site.worker((stored / "watch.txt").read_text(), "--window", "story=10")
        site.publish('<quote symbol="ACME"><price>7</price></quote>')
        site.reach(5)
        # The two stories come from the window that the checkpoint lets it rebuild.
        assert site.found() == before + [("news", 4, ["<title>Nuts sold out</title>"]),
                                         ("news", 5, ["<title>Rockets recalled</title>"])]
