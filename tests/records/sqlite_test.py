"""A database gets all of a run's tables or none, and names from the data stay text."""

import resource
import signal

import pytest

from tests.records.tables import run
from tests.records.typed_tables import query

ROWS = '<r><i a="1"/><i a="2"/></r>'


@pytest.fixture
def database(tmp_path):
    path = tmp_path / "t.db"
    run("table", "/r/i", "-o", path, text=ROWS)
    return path


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_table_is_added_and_only_force_replaces_one(database):
    before = database.read_bytes()
    _, message = run("table", "/r/i", "--table", "I", "-o", database, text=ROWS, status=2)
    assert "--force" in message and database.read_bytes() == before
    run("table", "/r/i", "--table", "other", "-o", database, text=ROWS)
    run("table", "/r/i", "--force", "-o", database, text='<r><i b="x"/></r>')
    assert (query(database, "SELECT b FROM i"), query(database, "SELECT a FROM other")) == ([("x",)], [(1,), (2,)])
    assert files(database.parent) == ["t.db"]


@pytest.mark.parametrize("name", ["t.db", "new.db"])
def test_after_bad_input_the_rows_are_in_a_partial_database(database, name):
    before = database.read_bytes()
    run("table", "/r/i", "--force", "-o", database.with_name(name), text='<r><i a="7"/><i></r>', status=2)
    assert database.read_bytes() == before and files(database.parent) == sorted(["t.db", f"{name}.partial"])
    assert query(database.with_name(f"{name}.partial"), "SELECT a FROM i") == [(7,)]


@pytest.mark.parametrize("name", ["t.db", "new.db"])
def test_a_full_disk_leaves_the_database_as_it_was(database, name):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    _, message = run("table", "/r/i", "--force", "-o", database.with_name(name), status=2, preexec_fn=limit_files,
                     text="<r>" + f'<i a="{"x" * 500}"/>' * 1000 + "</r>")
    assert "cannot write" in message and name in message
    assert query(database, "SELECT a FROM i") == [(1,), (2,)] and query(database, "PRAGMA integrity_check") == [("ok",)]
    assert files(database.parent) == ["t.db"]


def test_names_stay_text_and_differ_in_more_than_case(database):
    odd = 'x"); DROP TABLE i; --'
    columns = [word for name in (odd, "id", "ID", "id_2", "select") for word in ("-C", f"{name}=@a")]
    run("table", "/r/i", *columns, "--table", odd, "-o", database, text=ROWS)
    assert query(database, "SELECT name FROM sqlite_master") == [("i",), (odd,)]
    assert query(database, f"SELECT name FROM pragma_table_info('{odd}')") == [
        (odd,), ("id",), ("ID_3",), ("id_2",), ("select",)]


@pytest.mark.parametrize("name", [":memory:", "file:t.db?mode=memory"])
def test_a_path_is_only_a_path(name, tmp_path):
    for table in ("one", "two"):
        run("table", "/r/i", "--format", "sqlite", "--table", table, "-o", name, text=ROWS, cwd=tmp_path)
    assert files(tmp_path) == [name] and query(tmp_path / name, "SELECT count(*) FROM one, two") == [(4,)]


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    path = tmp_path / "notes.db"
    path.write_text("some notes\n" * 50)
    assert "not a database" in run("table", "/r/i", "--force", "-o", path, text=ROWS, status=2)[1]
    assert path.read_text() == "some notes\n" * 50 and files(tmp_path) == ["notes.db"]


def test_too_many_columns_are_an_error_that_says_so(tmp_path):
    text = "<i " + " ".join(f'a{index}="1"' for index in range(2001)) + "/>"
    assert "2001 columns, which is too many" in run("table", "/i", "-o", tmp_path / "t.db", text=text, status=2)[1]
    assert files(tmp_path) == []


def test_linked_tables_have_keys_and_an_index(tmp_path):
    path = tmp_path / "t.db"
    for force in ([], ["--force"]):
        run("table", "/r/i", "--linked", *force, "-o", path, text="<r><i><n>1</n><n>2</n></i><i><n>3</n></i></r>")
    assert query(path, "SELECT name, type FROM pragma_table_info('i_n') WHERE pk") == [("_id", "INTEGER")]
    assert [key[2:5] for key in query(path, "PRAGMA foreign_key_list(i_n)")] == [("i", "_parent", "_id")]
    assert query(path, "SELECT c.name FROM pragma_index_list('i_n') l, pragma_index_info(l.name) c") == [("_parent",)]
    assert query(path, "SELECT * FROM i_n") == [(1, 1, 1), (2, 1, 2), (3, 2, 3)]
