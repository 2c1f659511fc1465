"""Reads every field of a layer into NumPy's arrays or Arrow's, and prints the number of rows."""

import sys

import pyogrio.raw


def count_rows(path: str, arrays: str) -> int:
    if arrays == "Arrow":
        _, table = pyogrio.raw.read_arrow(path)
        return table.num_rows
    *_, fields = pyogrio.raw.read(path)
    return len(fields[0])


if __name__ == "__main__":
    print(count_rows(*sys.argv[1:]))
