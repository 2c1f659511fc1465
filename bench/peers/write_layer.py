"""Saves a CSV of events as a workbook with openpyxl, or as a layer of points with GDAL."""

import struct
import sys

import openpyxl
import pyarrow as pa
import pyarrow.csv
import pyogrio


def write_workbook(events: pa.Table, path: str) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("trips")
    sheet.append(events.column_names)
    for batch in events.to_batches():
        for row in zip(*batch.to_pydict().values(), strict=True):
            sheet.append(row)
    book.save(path)


def write_points(events: pa.Table, path: str) -> None:
    positions = zip(events["lon"].to_pylist(), events["lat"].to_pylist(), strict=True)
    wkb = pa.array([struct.pack("<BIdd", 1, 1, lon, lat) for lon, lat in positions])
    table = events.drop_columns(["lon", "lat"]).append_column("geometry", wkb)
    if path.endswith(".shp"):
        # dBASE has no type for a date with its time.
        table = table.set_column(table.column_names.index("time"), "time", table["time"].cast(pa.string()))
    pyogrio.write_arrow(table, path, layer="trips", geometry_name="geometry", geometry_type="Point", crs="EPSG:4326")


if __name__ == "__main__":
    source, target = sys.argv[1:]
    write = write_workbook if target.endswith(".xlsx") else write_points
    write(pyarrow.csv.read_csv(source), target)
