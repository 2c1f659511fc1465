"""Saves trips again with PROJ's eastings and northings in place of degrees. A position of 0,0 stays so."""

import sys

import numpy as np
import pyarrow as pa
from pyarrow import csv
from pyproj import Transformer

ENDS = ("pickup", "dropoff")


def projected(batch: pa.RecordBatch, transformer: Transformer) -> pa.RecordBatch:
    for end in ENDS:
        names = (f"{end}_longitude", f"{end}_latitude")
        lon, lat = (batch[name].cast(pa.float64()).to_numpy() for name in names)
        for name, axis, metres in zip(names, ("easting", "northing"), transformer.transform(lon, lat), strict=True):
            values = pa.array(np.where(lon == 0, 0, metres.round(3)))
            batch = batch.set_column(batch.column_names.index(name), f"{end}_{axis}", values)
    return batch


def write_projected(source: str, target: str, crs: str) -> None:
    transformer = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    as_text = csv.ConvertOptions(column_types=dict.fromkeys(csv.open_csv(source).schema.names, pa.string()))
    with open(target, "wb") as file:
        for number, batch in enumerate(csv.open_csv(source, convert_options=as_text)):
            options = csv.WriteOptions(include_header=number == 0, quoting_style="none", quoting_header="none")
            csv.write_csv(projected(batch, transformer), file, options)


if __name__ == "__main__":
    write_projected(*sys.argv[1:])
