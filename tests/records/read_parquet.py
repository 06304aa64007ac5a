"""read_parquet.py FILE...: pickles what pyarrow and DuckDB find in each file. It runs in the Python of XSIFT_CONDA."""

import pickle
import sys

import duckdb
import pyarrow
import pyarrow.parquet


def bounds(chunk):
    statistics = chunk.statistics
    return (statistics.min, statistics.max) if statistics.has_min_max else None


def findings(path, connection):
    file = pyarrow.parquet.ParquetFile(path)
    table = file.read()
    table.validate(full=True)
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    chunks = [[group.column(index) for index in range(group.num_columns)] for group in groups]
    return {
        "types": {field.name: str(field.type) for field in table.schema},
        "pyarrow": [column.to_pylist() for column in table.columns],
        "duckdb": [column.to_pylist() for column in pyarrow.table(connection.read_parquet(path)).columns],
        "groups": [(group.num_rows, [(bounds(chunk), chunk.statistics.null_count) for chunk in row])
                   for group, row in zip(groups, chunks)],
        "dictionaries": {chunk.path_in_schema for row in chunks for chunk in row if chunk.has_dictionary_page},
    }


if __name__ == "__main__":
    database = duckdb.connect(config={"autoinstall_known_extensions": False, "threads": 1})
    pickle.dump([findings(path, database) for path in sys.argv[1:]], sys.stdout.buffer)
