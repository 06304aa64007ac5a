"""A table's empty column, or an input without rows, gets a hint if a near name occurred."""

import os
import subprocess

import pytest

SALE = "<sale day='1' Shop='s' xmlns:n='u'><qty>4</qty><n:note>x</n:note><Item><id>7</id></Item><blank/></sale>"


def notices(folder, documents, *words):
    for name, text in documents.items():
        (folder / name).write_text(text)
    runs = [subprocess.run([os.environ["XSIFT"], "table", *words, *documents, threads], cwd=folder, text=True,
                           capture_output=True, check=True).stderr for threads in ("-j1", "-j3")]
    assert runs[0] == runs[1]
    return [line.removeprefix("xsift: ") for line in runs[0].splitlines()]


def hint(wanted, found):
    return f"the column 'c' is empty in every row: it asks for '{wanted}', and the input has '{found}'"


@pytest.mark.parametrize("column, wanted, found", [
    ("day", "day", "@day"), ("@qty", "@qty", "qty"), ("Qty", "Qty", "qty"), ("@shop", "@shop", "@Shop"),
    ("shop", "shop", "@Shop"), ("note", "note", "n:note"), ("item/id", "item", "Item"),
    ("upper-case(day)", "day", "@day"), ("for $d in day return $d", "day", "@day"), ("../sale/day", "day", "@day")])
def test_an_empty_column_names_the_near_name(tmp_path, column, wanted, found):
    given = notices(tmp_path, {"a": f"<r>{SALE}</r>"}, "//sale", "-C", "qty", "-C", f"c={column}")
    assert given == [hint(wanted, found)]


@pytest.mark.parametrize("column", ["@day", "blank", "other", "id", "qty[. > 9]", "day | qty"])
def test_other_columns_get_no_hint(tmp_path, column):
    assert notices(tmp_path, {"a": SALE}, "//sale", "-C", f"c={column}") == []


@pytest.mark.parametrize("is_one_file", [True, False])
def test_what_other_threads_have_seen_counts(tmp_path, is_one_file):
    filler = ("<sale Qty='1'>" + "x" * 1000 + "</sale>") * (9000 if is_one_file else 1)
    documents = {"a": f"<r>{filler}{SALE}{filler}</r>"} if is_one_file else {"a": filler, "b": SALE, "c": filler}
    assert notices(tmp_path, documents, "/*/sale" if is_one_file else "/sale", "-C", "qty", "-C", "c=day") == [
        hint("day", "@day")]


@pytest.mark.parametrize("columns", [[], ["-C", "qty"], ["-o", "out.csv"]])
def test_inputs_without_rows_are_named_up_to_a_bound(tmp_path, columns):
    documents = {"0": "<Sale/>", "good": SALE, "unlike": "<other/>"} | {str(n): "<Sale/>" for n in range(1, 7)}
    assert notices(tmp_path, documents, "//sale", *columns) == [
        *(f"{n}: this input gave no row: the query asks for 'sale', and the input has 'Sale'" for n in range(5)),
        "the same goes for 2 more of the inputs"]
