"""A folder of its own for a test, without a NATS server and with one."""

import contextlib

import pytest

from nats_site import Site


@pytest.fixture
def bare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with contextlib.ExitStack() as stack:
        yield Site(stack)


@pytest.fixture
def site(bare):
    bare.serve()
    return bare
