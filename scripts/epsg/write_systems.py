"""Writes systems.jsonl beside it: the EPSG systems in PROJ that epsg-index lacks or has wrong, in that package's form.

Most are superseded ones, which files still declare. Needs pyproj. The build packs the result; it does not run this.
"""

import json
import warnings
from pathlib import Path

from pyproj import CRS
from pyproj.database import query_crs_info
from pyproj.exceptions import CRSError

INDEX = Path(__file__).parents[2] / "node_modules/epsg-index/all.json"
KINDS = {"PROJECTED_CRS": "CRS-PROJCRS", "GEOGRAPHIC_2D_CRS": "CRS-GEOGCRS"}


def proj_string(crs: CRS) -> str | None:
    try:
        text = crs.to_proj4().removesuffix(" +no_defs +type=crs")
    except CRSError:
        return None
    axes = "".join(axis.direction[0] for axis in crs.axis_info)
    # A PROJ string may leave out that the axes point south and west.
    return f"{text} +axis={axes}u" if "w" in axes and "+axis" not in text else text


def main() -> None:
    warnings.simplefilter("ignore")
    index = json.loads(INDEX.read_text(encoding="utf-8"))
    lines = []
    for info in query_crs_info("EPSG", list(KINDS), allow_deprecated=True):
        crs = CRS(int(info.code))
        text = proj_string(crs)
        known = index.get(info.code, {}).get("proj4")
        if text is None or (known and all((term in text) == (term in known) for term in ("+axis", "+R_A"))):
            continue
        area = None if info.deprecated else info.area_of_use
        entry = {
            "code": info.code,
            "kind": KINDS[info.type.name],
            "name": info.name,
            "proj4": text,
            "bbox": area and [area.north, area.west, area.south, area.east],
            "unit": "grad" if crs.axis_info[0].unit_name == "grad" else None,
        }
        lines.append(json.dumps({key: value for key, value in entry.items() if value}, separators=(",", ":")) + "\n")
    Path(__file__).with_name("systems.jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
