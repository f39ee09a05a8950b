"""The seconds that a plain Euclidean spanning tree of a TSPLIB file's points takes: python3 floor.py FILE."""

import sys
import time
from itertools import dropwhile, takewhile
from pathlib import Path

import numpy
import quitefastmst


def main() -> None:
    with Path(sys.argv[1]).open(encoding="utf-8") as file:
        lines = dropwhile(lambda line: not line[0].isdigit(), file)
        points = numpy.loadtxt(takewhile(lambda line: line[0].isdigit(), lines), usecols=(1, 2))
    start = time.perf_counter()
    quitefastmst.mst_euclid(points)
    print(time.perf_counter() - start)


main()
