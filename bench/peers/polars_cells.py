"""Counts trips by day and by cell of 0.01 degrees, within a box of cells."""

import json
import sys

import polars as pl

TIME, LON, LAT = "tpep_pickup_datetime", "pickup_longitude", "pickup_latitude"


def count_cells(path: str, west: int, south: int, east: int, north: int) -> pl.Series:
    # Taking the date's ten characters as they are is quicker than parsing a timestamp.
    types = {TIME: pl.String, LON: pl.Float64, LAT: pl.Float64}
    return (
        pl.scan_csv(path, schema_overrides=types, infer_schema=False)
        .select(
            x=(pl.col(LON) / 0.01).floor().cast(pl.Int32),
            y=(pl.col(LAT) / 0.01).floor().cast(pl.Int32),
            day=pl.col(TIME).str.head(10),
        )
        .filter(pl.col("x").is_between(west, east), pl.col("y").is_between(south, north))
        .group_by("x", "y", "day")
        .len()
        .collect(engine="streaming")["len"]
        .cast(pl.Int64)
    )


if __name__ == "__main__":
    counts = count_cells(sys.argv[1], *map(int, sys.argv[2:]))
    print(json.dumps({"events": counts.sum(), "squares": (counts * counts).sum()}))
