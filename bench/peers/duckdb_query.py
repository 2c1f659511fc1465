"""Runs one statement, and prints its first row as JSON."""

import json
import sys

import duckdb

if __name__ == "__main__":
    result = duckdb.connect().execute(sys.argv[1])
    print(json.dumps(dict(zip((name for name, *_ in result.description), result.fetchone(), strict=True))))
