"""xsift.dask, on threads and on a cluster of two processes."""

import gzip
import os
import random
import signal
import time
from pathlib import Path

import dask.dataframe
import pandas
import pytest
from dask.callbacks import Callback
from distributed import Client, LocalCluster

import xsift

COLUMNS = {"id": "@id", "refs": "nd/@ref", "nodes": "count(nd)", "name": "tag[@k='name']/@v",
           "second": "(nd/@ref)[2]"}
PATIENCE = 120


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ways(count, seed=0):
    chance = random.Random(seed)
    return "".join(f'<way id="{seed}-{n}">' + f'<nd ref="{n}"/>' * chance.randrange(4)
                   + chance.choice(["", f'<tag k="name" v="é{n}"/>']) + "</way>\n" for n in range(count))


def write(name, content):
    Path(name).write_text(f'<osm name="{Path(name).stem}">\n{content}</osm>')
    return name


def records(frame, **how):
    return frame.compute(**how).to_dict("records")


def sequential(paths, rows="//way", columns=COLUMNS, **options):
    return [row for path in paths for row in xsift.table(rows, path, columns, **options)]


def test_many_files_in_blocks_give_the_sequential_rows():
    paths = [write(f"{n}.osm", ways(count, n)) for n, count in enumerate([900, 0, 3, 1500])]
    frame = xsift.dask.read_xml("*.osm", "//way", columns=COLUMNS, blocksize="8kB")
    assert frame.npartitions > 15
    assert list(frame.columns) == list(COLUMNS)
    assert records(frame) == sequential(paths)
    joined = xsift.dask.read_xml([Path(paths[3]), paths[0]], "//way", COLUMNS, blocksize=None, join="|")
    assert joined.npartitions == 2
    assert records(joined) == sequential([paths[3], paths[0]], join="|")


def test_dask_is_told_to_make_no_strings_of_the_cells(monkeypatch):
    """An older Dask would not anyway, so the rows alone prove nothing there."""
    settings, from_delayed = [], dask.dataframe.from_delayed

    def watched(*arguments, **keywords):
        settings.append(dask.config.get("dataframe.convert-string"))
        return from_delayed(*arguments, **keywords)

    monkeypatch.setattr(dask.dataframe, "from_delayed", watched)
    path = write("map.osm", ways(20))
    with dask.config.set({"dataframe.convert-string": True}):
        assert records(xsift.dask.read_xml(path, "//way", COLUMNS)) == sequential([path])
    assert settings == [False]


def test_later_changes_to_the_arguments_do_not_reach_the_frame():
    path = write("map.osm", "<way xmlns='u' id='1'/><way xmlns='u' id='2'/>")
    columns, variables, namespaces = {"id": "@id"}, {"id": "1"}, {"p": "u"}
    frame = xsift.dask.read_xml(path, "//p:way[@id = $id]", columns, variables=variables, namespaces=namespaces)
    columns["id"], variables["id"], namespaces["p"] = "name()", "2", "v"
    assert records(frame) == [{"id": "1"}]


def test_a_block_is_used_and_freed_before_the_next_is_read():
    frame = xsift.dask.read_xml(write("map.osm", ways(3000)), "//way", COLUMNS, blocksize=2000)
    held = []
    with Callback(pretask=lambda key, graph, state: held.append(
            sum(isinstance(value, pandas.DataFrame) for value in state["cache"].values()))):
        assert frame.map_partitions(len).compute(scheduler="sync").sum() == 3000
    assert frame.npartitions > 50 and 1 <= max(held) <= 3


def test_a_column_may_climb_to_its_record():
    path, columns = write("map.osm", ways(900)), {"way": "../@id", "ref": "@ref", "name": "../tag/@v"}
    frame = xsift.dask.read_xml(path, "/osm/way/nd", columns, blocksize=5000)
    assert frame.npartitions > 5
    assert records(frame) == sequential([path], "/osm/way/nd", columns)
    assert xsift.dask.read_xml(path, "//way/nd", columns, blocksize=5e3).npartitions == frame.npartitions
    with pytest.warns(xsift.Notice, match="one partition.*names that parent"):
        assert xsift.dask.read_xml(path, "//nd", columns, blocksize=5000).npartitions == 1


def test_rows_that_begin_late_in_the_file_are_cut_too():
    path = write("map.osm", f'<node><tag k="name" v="{"x" * 2000}"/></node>\n' * 1100 + ways(3000))
    frame = xsift.dask.read_xml(path, "//way", COLUMNS, blocksize=50000)
    assert sum(size > 0 for size in frame.map_partitions(len).compute()) >= 4
    assert records(frame) == sequential([path])


def test_every_block_has_the_columns_that_the_first_rows_had():
    paths = [write("a.osm", ways(5)), write("b.osm", ways(1200) + '<way id="z" late="1"><tag k="k"/></way>' * 900)]
    with pytest.warns(xsift.Notice, match="'@late'"):
        found = records(xsift.dask.read_xml(paths, "//way", blocksize=9000))
    assert found == sequential(paths, columns={"id": "@id", "nd/@ref": "nd/@ref", "tag/@k": "tag/@k",
                                               "tag/@v": "tag/@v"})
    with pytest.raises(xsift.Error, match="give columns="):
        xsift.dask.read_xml(paths, "//nothing")


@pytest.mark.parametrize("packed, rows, columns", [
    (True, "//way", COLUMNS), (False, "/osm/way[position() < 500]", COLUMNS),
    (False, "/osm/way", {"map": "../@name"}),
    (False, "//way", {"before": "boolean(preceding-sibling::way[nd])", "after": "boolean(following::tag)"})])
def test_what_cannot_be_cut_is_one_partition_and_says_so(packed, rows, columns):
    path = write("map.osm", ways(600))
    if packed:
        Path(path).write_bytes(gzip.compress(Path(path).read_bytes()))
    with pytest.warns(xsift.Notice, match="map.osm is one partition"):
        frame = xsift.dask.read_xml(path, rows, columns, blocksize=1000)
    assert frame.npartitions == 1
    assert records(frame) == sequential([path], rows, columns)


def test_a_cut_in_a_comment_raises_whichever_later_partition_is_asked_for():
    path = write("map.osm", f"{ways(100)}<!--{ways(900)}-->{ways(100)}")
    frame = xsift.dask.read_xml(path, "//way", COLUMNS, blocksize=9000)
    for part in (frame, frame.partitions[3], frame.partitions[-1]):
        with pytest.raises(xsift.PartitionError, match="blocksize=None"):
            part.compute()


def test_random_documents_give_the_sequential_rows_or_raise():
    joined = refused = 0
    for seed in range(30):
        chance = random.Random(seed)
        shapes = ["{}"] * 12 + ["<!--{}-->", "<![CDATA[{}]]>", "<group name='g'>{}</group>", "<way id='o'>{}</way>"]
        path = write("map.osm", "".join(chance.choice(shapes).format(ways(20, n)) for n in range(8)))
        try:
            frame = xsift.dask.read_xml(path, "//way", COLUMNS, blocksize=chance.randrange(1500, 5000))
            assert records(frame, scheduler="sync") == sequential([path]), seed
            joined += frame.npartitions > 1
        except xsift.PartitionError:
            refused += 1
    assert joined >= 5 and refused >= 1


def test_faults_name_the_file():
    path = write("map.osm", ways(900) + "<way></nd>" + ways(900))
    frame = xsift.dask.read_xml(path, "//way", COLUMNS, blocksize=9000)
    with pytest.raises(xsift.InputError, match=r"map.osm:byte \d+: "):
        frame.compute()
    write(path, ways(2000))
    with pytest.raises(xsift.PartitionError, match="has changed"):
        frame.compute()
    with pytest.raises(FileNotFoundError, match="no regular file"):
        xsift.dask.read_xml("*.xml", "//way", COLUMNS)
    with pytest.raises(xsift.QueryError):
        xsift.dask.read_xml(path, "//way[", COLUMNS)


def test_a_cluster_loses_no_row_and_repeats_none_when_a_worker_is_killed(tmp_path):
    path = write("map.osm", ways(6000))
    victim, killed = tmp_path / "victim", tmp_path / "killed"

    def stall_once(frame):
        """Whoever has this row waits to be killed, with other blocks done, under way and still to come."""
        if "0-3000" in frame["id"].values and not killed.exists():
            victim.write_text(f"{os.getpid()}\n")
            time.sleep(PATIENCE)
        return frame

    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None,
                      scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, worker_dashboard_address="127.0.0.1:0",
                      memory_limit=0, local_directory=str(tmp_path)) as cluster, Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
        frame = xsift.dask.read_xml(path, "//way", COLUMNS, blocksize=12000)
        assert len(workers) == 2 and frame.npartitions > 20
        future = client.compute(frame.map_partitions(stall_once, meta=frame._meta))
        deadline = time.monotonic() + PATIENCE
        while not (victim.exists() and victim.read_text().endswith("\n")):
            assert time.monotonic() < deadline and not future.done()
            time.sleep(0.01)
        assert int(victim.read_text()) in workers
        killed.touch()
        os.kill(int(victim.read_text()), signal.SIGKILL)
        assert future.result(PATIENCE).to_dict("records") == sequential([path])

        with pytest.raises(xsift.InputError) as raised:
            xsift.dask.read_xml(write("bad.osm", "<way>"), "//way", COLUMNS).compute()
        assert (raised.value.line, Path(raised.value.input).name) == (2, "bad.osm")


def test_row_numbers_are_refused_in_partitions(tmp_path):
    paths = [tmp_path / name for name in "ab"]
    for path in paths:
        path.write_text("<r>" + "<i/>" * 500 + "<t>T</t></r>")
    columns = {"n": "row-number()", "t": "../t"}
    assert list(xsift.table("//i", paths[0], columns))[-1] == {"n": 500, "t": "T"}
    for given, blocksize in (paths, None), (paths[0], 1000):
        with pytest.raises(xsift.Error, match="row-number"):
            xsift.dask.read_xml(given, "//i", columns, blocksize=blocksize)
