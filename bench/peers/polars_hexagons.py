"""Counts trips by day and by H3 hexagon, within a box of degrees."""

import json
import sys

import polars as pl
import polars_h3

TIME, LON, LAT = "tpep_pickup_datetime", "pickup_longitude", "pickup_latitude"


def count_hexagons(path: str, resolution: int, box: list[float]) -> pl.Series:
    west, south, east, north = box
    return (
        pl.scan_csv(path, schema_overrides={LON: pl.Float64, LAT: pl.Float64}, infer_schema=False)
        .filter(pl.col(LON).is_between(west, east), pl.col(LAT).is_between(south, north))
        .group_by(hexagon=polars_h3.latlng_to_cell(LAT, LON, resolution), day=pl.col(TIME).str.head(10))
        .len()
        .collect(engine="streaming")["len"]
        .cast(pl.Int64)
    )


if __name__ == "__main__":
    counts = count_hexagons(sys.argv[1], int(sys.argv[2]), [float(edge) for edge in sys.argv[3:]])
    print(json.dumps({"events": counts.sum(), "squares": (counts * counts).sum()}))
