"""Writes so many bytes of zeros: packed as zip or zstd, after another file's bytes if one is named, or in a table
that is added to a copy of a GeoPackage."""

import shutil
import sqlite3
import sys
import zipfile
from contextlib import closing
from pathlib import Path
from typing import IO

import pyarrow as pa

BLOCK_BYTES = 10_000_000


def fill(file: IO[bytes], blocks: int, start: str | None) -> None:
    file.write(Path(start).read_bytes() if start else b"")
    zeros = bytes(BLOCK_BYTES)
    for _ in range(blocks):
        file.write(zeros)


def write_zeros(target: str, size: str, start: str | None = None) -> None:
    blocks = int(size) // BLOCK_BYTES
    if target.endswith(".zip"):
        with (
            zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive,
            archive.open("trips.csv", "w", force_zip64=True) as member,
        ):
            fill(member, blocks, start)
    elif target.endswith(".zst"):
        with pa.CompressedOutputStream(target, "zstd") as stream:
            fill(stream, blocks, start)
    else:
        with closing(sqlite3.connect(shutil.copyfile(start, target))) as database, database:
            database.execute("CREATE TABLE attachments (content BLOB)")
            database.executemany("INSERT INTO attachments VALUES (zeroblob(?))", [(BLOCK_BYTES,)] * blocks)


if __name__ == "__main__":
    write_zeros(*sys.argv[1:])
