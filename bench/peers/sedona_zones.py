"""Counts the trips that begin in each taxi zone."""

import json
import sys
from pathlib import Path

import pyarrow as pa
import sedonadb

QUERY = """
    SELECT zones.id, count(*) AS trips
    FROM (SELECT id, ST_GeomFromWKT(outline) AS outline FROM outlines) AS zones
    JOIN trips ON ST_Intersects(zones.outline, ST_Point(pickup_longitude, pickup_latitude))
    GROUP BY zones.id
"""


def nested(coordinates: list) -> str:
    if isinstance(coordinates[0], list):
        return f"({','.join(map(nested, coordinates))})"
    return f"{coordinates[0]!r} {coordinates[1]!r}"


def read_outlines(path: str) -> pa.Table:
    """As WKT, since SedonaDB reads GeoJSON only through GDAL."""
    features = json.loads(Path(path).read_bytes())["features"]
    shapes = [feature["geometry"] for feature in features]
    return pa.table(
        {
            "id": [feature["properties"]["LocationID"] for feature in features],
            "outline": [shape["type"].upper() + nested(shape["coordinates"]) for shape in shapes],
        }
    )


def count_trips(trips: str, zones: str) -> dict[int, int]:
    database = sedonadb.connect()
    database.create_data_frame(read_outlines(zones)).to_view("outlines")
    database.read.csv(trips).to_view("trips")
    rows = database.sql(QUERY).to_arrow_table().to_pylist()
    return {row["id"]: row["trips"] for row in rows}


if __name__ == "__main__":
    print(json.dumps({"zones": count_trips(sys.argv[1], sys.argv[2])}))
