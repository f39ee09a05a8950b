"""Lists the codes of IOGP's EPSG dataset by their unit: python3 scripts/epsg.py > internal/measure/epsg.txt."""

from itertools import groupby

import pyproj

UNITS = {"degree": "degree", "metre": "m", "foot": "ft", "US survey foot": "usft"}
KINDS = ("GEOGRAPHIC_2D_CRS", "GEOGRAPHIC_3D_CRS", "PROJECTED_CRS", "COMPOUND_CRS")


def main() -> None:
    codes: dict[str, set[int]] = {unit: set() for unit in UNITS.values()}
    for kind in KINDS:
        for code in pyproj.get_codes("EPSG", kind, allow_deprecated=True):
            name = pyproj.CRS.from_epsg(code).axis_info[0].unit_name
            if name in UNITS:
                codes[UNITS[name]].add(int(code))
    for unit, found in codes.items():
        spans = []
        for _, run in groupby(enumerate(sorted(found)), key=lambda pair: pair[1] - pair[0]):
            first, *rest = (code for _, code in run)
            spans.append(f"{first}-{rest[-1]}" if rest else str(first))
        print(unit, *spans)


main()
