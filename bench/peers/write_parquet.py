"""Saves trips again with pyarrow: as one file with its defaults, or as a year in the layout that the TLC uses today."""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

TIMES = ("tpep_pickup_datetime", "tpep_dropoff_datetime")
ZONES = 265
HOUR = 3_600_000_000


def read_trips(source: str) -> pa.Table:
    return csv.read_csv(source, convert_options=csv.ConvertOptions(column_types=dict.fromkeys(TIMES, "timestamp[us]")))


def write_month(source: str, target: str) -> None:
    parquet.write_table(read_trips(source), target)


def redated(trips: pa.Table, month: np.datetime64, random: np.random.Generator) -> pa.Table:
    """As in the TLC's files, the trips are in order only by the hour, and a few have a meter's wrong year."""
    starts, ends = (trips[name].to_numpy().astype(np.int64) for name in TIMES)
    first, last = (edge.astype("datetime64[us]").astype(np.int64) for edge in (month, month + 1))
    moved = first + (starts - starts.min()) % (last - first)
    order = np.lexsort((random.random(len(moved)), moved // HOUR))
    moved[random.integers(len(moved), size=10)] -= 15 * 365 * 24 * HOUR
    for name, times in zip(TIMES, (moved, moved + ends - starts), strict=True):
        trips = trips.set_column(trips.column_names.index(name), name, pa.array(times, pa.timestamp("us")))
    return trips.take(order)


def write_year(source: str, target: str) -> None:
    """Zone ids take the place of positions. A tenth of the zones have three quarters of the trips."""
    trips = read_trips(source)
    trips = trips.drop_columns([name for name in trips.column_names if name.endswith(("longitude", "latitude"))])
    random = np.random.default_rng(1)
    shares = random.permutation(1 / (np.arange(ZONES) + 8) ** 2)
    Path(target).mkdir()
    for month in np.arange("2024-01", "2025-01", dtype="datetime64[M]"):
        table = redated(trips, month, random)
        for name in ("DOLocationID", "PULocationID"):
            ids = 1 + random.choice(ZONES, len(table), p=shares / shares.sum())
            table = table.add_column(7, name, pa.array(ids, pa.int32()))
        parquet.write_table(table, Path(target) / f"yellow_tripdata_{month}.parquet", compression="zstd")


if __name__ == "__main__":
    {"month": write_month, "year": write_year}[sys.argv[1]](*sys.argv[2:])
