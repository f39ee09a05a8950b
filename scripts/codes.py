"""Lists the systems of IOGP's EPSG dataset and of Esri: python3 scripts/codes.py > internal/geo/crs/codes.txt.

internal/geo/crs/codes.go describes the lines.
"""

import math
import warnings
import zlib
from collections import defaultdict

import pyproj

KINDS = ("GEOGRAPHIC_2D_CRS", "GEOGRAPHIC_3D_CRS", "PROJECTED_CRS", "COMPOUND_CRS")
PREFIXES = {"EPSG": "", "ESRI": "E"}


def digest(name: str) -> str:
    letters = "".join(c for c in name.lower() if c.isascii() and c.isalnum())
    return f"{zlib.crc32(letters.encode()) % 65536:04x}"


def describe(system: pyproj.CRS) -> str:
    size = system.axis_info[0].unit_conversion_factor
    if system.is_geographic:
        return f"longlat {math.degrees(size):.9g} {system.ellipsoid.semi_major_metre:.9g}"
    numbers = {system.ellipsoid.semi_major_metre}
    for parameter in system.coordinate_operation.params:
        value = parameter.value * parameter.unit_conversion_factor
        numbers.add(math.degrees(value) if parameter.unit_category == "angular" else value)
    try:
        method = system.to_dict().get("proj", "other")
    except pyproj.exceptions.CRSError:
        method = "other"
    return f"{method} {size:.12g} " + ",".join(f"{x:.9g}" for x in sorted(numbers - {0, 1}))


def names(system: pyproj.CRS) -> str:
    try:
        esri = (system.to_wkt("WKT1_ESRI") or '""').split('"')[1]
    except pyproj.exceptions.CRSError:
        esri = ""
    return "".join(f":{found}" for found in sorted({digest(system.name), digest(esri or system.name)}))


def main() -> None:
    warnings.simplefilter("ignore")
    lines: dict[str, list[str]] = defaultdict(list)
    for authority, prefix in PREFIXES.items():
        current = {code for kind in KINDS for code in pyproj.get_codes(authority, kind)}
        codes = {code for kind in KINDS for code in pyproj.get_codes(authority, kind, allow_deprecated=True)}
        for code in sorted(filter(str.isdigit, codes), key=lambda code: (code not in current, int(code))):
            system = pyproj.CRS.from_authority(authority, code)
            flat = system.to_2d() if len(system.axis_info) > 2 else system
            if not flat.is_geographic and not flat.is_projected:
                continue
            own = flat.to_json_dict().get("id", {})
            if flat is not system and own.get("authority") == "EPSG" and str(own["code"]) != code:
                lines[describe(flat)].append(f"{prefix}{code}:={own['code']}")
            else:
                lines[describe(flat)].append(f"{prefix}{code}{names(system)}")
    for description, entries in lines.items():
        print(description, *entries)


main()
