"""Counts the ordered pairs of a file's points that lie within a distance."""

import json
import sys

import numpy as np
from scipy.spatial import cKDTree


def count_pairs(path: str, within: float) -> int:
    tree = cKDTree(np.loadtxt(path, delimiter=","))
    return int(tree.count_neighbors(tree, within))


if __name__ == "__main__":
    print(json.dumps({"pairs": count_pairs(sys.argv[1], float(sys.argv[2]))}))
