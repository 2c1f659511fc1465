"""Writes datums.jsonl beside it, from PROJ's EPSG dataset: each datum's names, its systems and its shifts to WGS 84.

Needs pyproj and numpy, with no grid files installed. The build packs the result; it does not run this.
"""

import json
import math
import re
import sqlite3
import warnings
from pathlib import Path

import numpy as np
import pyproj
from pyproj import CRS, Transformer
from pyproj.transformer import TransformerGroup

ARC_SECOND = math.radians(1 / 3600)
UNKNOWN_ACCURACY = 999
Box = tuple[float, float, float, float]


def geocentric(lon: np.ndarray, lat: np.ndarray, crs: CRS) -> np.ndarray:
    shape = crs.ellipsoid
    cartesian = f"+proj=cart +a={shape.semi_major_metre} +b={shape.semi_minor_metre}"
    return np.array(Transformer.from_pipeline(cartesian).transform(lon, lat, np.zeros_like(lon))).T


def written_helmert(pipeline: str) -> list[float] | None:
    """The seven parameters, as position vector, of a pipeline that has no other shift."""
    steps = [dict(re.findall(r"(\w+)=?(\S*)", step)) for step in pipeline.split(" step ")]
    shifts = [step for step in steps if step["proj"] in ("helmert", "molobadekas", "molodensky", "geogoffset")]
    if not shifts:
        return [0, 0, 0]
    step = shifts[0]
    if len(shifts) > 1 or step["proj"] != "helmert" or "exact" in step:
        return None
    sign = -1 if "inv" in step else 1
    turn = -sign if step.get("convention") == "coordinate_frame" else sign
    signs = {"x": sign, "y": sign, "z": sign, "rx": turn, "ry": turn, "rz": turn, "s": sign}
    return [float(step.get(key, 0)) * each for key, each in signs.items()]


def fitted_helmert(operation: Transformer, crs: CRS, box: Box) -> list[float]:
    """The seven parameters that best match an operation on the ground."""
    west, south, east, north = box
    lon, lat = (axis.ravel() for axis in np.meshgrid(np.linspace(west, east, 7), np.linspace(south, north, 7)))
    meridian = math.degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)
    unit = math.degrees(crs.axis_info[0].unit_conversion_factor)
    source = geocentric(lon, lat, crs)
    target = geocentric(*operation.transform((lon - meridian) / unit, lat / unit), CRS(4326))
    rows, moves = [], []
    for (x, y, z), move, across, up in zip(source, target - source, np.radians(lon), np.radians(lat), strict=True):
        turn = np.array([[0, z, -y], [-z, 0, x], [y, -x, 0]]) * ARC_SECOND
        design = np.hstack([np.eye(3), turn, np.array([[x], [y], [z]]) * 1e-6])
        eastward = np.array([-math.sin(across), math.cos(across), 0])
        northward = np.array([-math.sin(up) * math.cos(across), -math.sin(up) * math.sin(across), math.cos(up)])
        for direction in (eastward, northward, np.cross(eastward, northward) * 1e-3):
            rows.append(direction @ design)
            moves.append(direction @ move)
    return list(np.linalg.lstsq(np.array(rows), np.array(moves), rcond=1e-7)[0])


def covers(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and outer[2] >= inner[2] and outer[3] >= inner[3]


def operations_of(crs: CRS) -> list[Transformer]:
    """Those that shift at all. A group leaves out some that go by way of another datum, such as PD/83's."""

    def shifting(operations: list[Transformer]) -> list[Transformer]:
        return [each for each in operations if each.area_of_use and "Ballpark" not in each.description]

    listed = shifting(TransformerGroup(crs, 4326, always_xy=True).transformers)
    return listed or shifting([Transformer.from_crs(crs, 4326, always_xy=True)])


def shifts_of(crs: CRS) -> list[dict]:
    """In PROJ's order of choice for a point, without those that it would never choose."""
    ranked = []
    for operation in operations_of(crs):
        west, south, east, north = operation.area_of_use.bounds
        box = (west, south, east + 360 if east < west else east, north)
        accuracy = operation.accuracy if operation.accuracy >= 0 else UNKNOWN_ACCURACY
        is_offshore = bool(ranked) and "- offshore" in operation.area_of_use.name
        ranked.append(((is_offshore, accuracy, (box[2] - west) * (north - south)), box, operation))
    shifts: list[dict] = []
    for (_, accuracy, _), box, operation in sorted(ranked, key=lambda each: each[0]):
        if any(covers(shift["box"], box) for shift in shifts):
            continue
        helmert = written_helmert(operation.definition) or fitted_helmert(operation, crs, box)
        rounded = [round(float(value), 6) + 0.0 for value in helmert]
        towgs84 = ",".join(f"{value:.10g}" for value in (rounded if any(rounded[3:]) else rounded[:3]))
        shifts.append({"box": [round(edge, 2) for edge in box], "accuracy": accuracy, "towgs84": towgs84})
    return shifts


SYSTEMS = """
    with geographic as (
        select code, code as base, datum_code from geodetic_crs where auth_name = 'EPSG' and type like 'geographic%'
    ), horizontal as (
        select * from geographic union all
        select p.code, g.code, g.datum_code from projected_crs p join geographic g on g.code = p.geodetic_crs_code
        where p.auth_name = 'EPSG'
    )
    select code from horizontal where datum_code = :datum union
    select c.code from compound_crs c join horizontal h on h.code = c.horiz_crs_code
    where c.auth_name = 'EPSG' and h.datum_code = :datum
"""
GEOGRAPHIC = """
    select code, name from geodetic_crs where auth_name = 'EPSG' and type = 'geographic 2D' and datum_code = ?
    order by deprecated, code
"""
SUPERSEDED = "select code from projected_crs where auth_name = 'EPSG' and deprecated"
ALIASES = "select alt_name from alias_name where table_name = ? and auth_name = 'EPSG' and code = ?"


def main() -> None:
    warnings.simplefilter("ignore")
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    datums = database.execute(
        "select code, name from geodetic_datum where auth_name = 'EPSG' order by deprecated, code"
    )
    superseded = {int(code) for (code,) in database.execute(SUPERSEDED)}
    lines = []
    for code, full_name in datums.fetchall():
        geographic = database.execute(GEOGRAPHIC, [code]).fetchall()
        if not geographic:
            continue
        base, name = geographic[0]
        crs = CRS(int(base))
        aliases = [
            *database.execute(ALIASES, ["geodetic_datum", code]),
            *database.execute(ALIASES, ["geodetic_crs", base]),
        ]
        systems = sorted(int(each) for (each,) in database.execute(SYSTEMS, {"datum": code}))
        datum = {
            "code": int(code),
            "names": list(dict.fromkeys([name, full_name, *(alias for (alias,) in aliases)])),
            "radius": round(crs.ellipsoid.semi_major_metre, 3),
            "systems": systems,
            "superseded": [each for each in systems if each in superseded],
            "shifts": shifts_of(crs),
        }
        lines.append(json.dumps(datum, separators=(",", ":"), ensure_ascii=False) + "\n")
    Path(__file__).with_name("datums.jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
