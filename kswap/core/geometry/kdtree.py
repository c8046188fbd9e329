"""Nearest cities, from a k-d tree (Bentley, 1990) or, without coordinates, from a matrix.

SciPy's tree cannot delete cities, search one quadrant, or break ties by city number.
Cities are renumbered in the order of the leaves, which keeps neighbours close in memory.
"""

import numpy as np

from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Bytes, Floats, Ints, Struct, ints, longs
from kswap.core.geometry.distances import Metric, distance, matrix_metric

EUCLIDEAN, SUM, LARGEST = range(3)
ANYWHERE = -1
_LEAF_SIZE = 12


class Tree(Struct):
    """Node 1 is the root, and node i has the children 2i and 2i + 1."""

    n: int
    axes: int  # zero for a matrix, which is searched as one big leaf
    quadrant_axes: int = 0  # the first so many axes define quadrants, or with three, octants
    norm: int
    points: Floats
    matrix: Metric  # where there are no points
    row: Ints  # by city: its number in the input, which breaks ties
    first_leaf: int
    leaf: Ints  # by city
    begin: Ints  # by node: it holds the cities from begin to end - 1
    end: Ints
    box: Floats  # by node and axis: lowest and highest coordinate
    lowest_row: Ints
    highest_row: Ints


class Query(Struct):
    """One searcher's view of a tree: what it has removed, and its last answer."""

    tree: Tree
    remaining: Ints  # by node: how many of its cities, or of its two children, are not removed
    removed: Bytes  # by city
    left: Ints  # for a matrix: the cities, those not removed first, since its leaf is so large
    place: Ints  # by city, in that list
    found: Ints
    keys: Floats  # of the cities found; they rise with the unrounded distance
    stack: Ints
    bounds: Floats


def build_tree(points: Floats, norm: int, quadrant_axes: int) -> Tree:
    """Index an (n, axes) array. The tree holds its own copy, in its own order."""
    tree = _empty_tree(len(points), points.flatten(), matrix_metric(longs(0)), norm)
    tree.quadrant_axes = quadrant_axes
    _split_nodes(tree)
    return tree


def matrix_tree(matrix: Metric, n: int) -> Tree:
    """Take the first n cities of a matrix."""
    return _empty_tree(n, np.zeros(0), matrix, EUCLIDEAN)


def _empty_tree(n: int, points: Floats, matrix: Metric, norm: int) -> Tree:
    axes = len(points) // n
    first_leaf = 1 << ((n - 1) // _LEAF_SIZE).bit_length() if axes else 1
    nodes = 2 * first_leaf
    return Tree(
        n=n,
        axes=axes,
        norm=norm,
        points=points,
        matrix=matrix,
        row=np.arange(n, dtype=np.int32),
        first_leaf=first_leaf,
        leaf=ints(n, 1),
        begin=ints(nodes),
        end=ints(nodes, n),
        box=np.zeros(2 * axes * nodes),
        lowest_row=ints(nodes),
        highest_row=ints(nodes, n),
    )


def new_query(tree: Tree, most: int) -> Query:
    remaining = tree.end - tree.begin
    remaining[: tree.first_leaf] = 2
    return Query(
        tree=tree,
        remaining=remaining,
        removed=np.zeros(tree.n, np.uint8),
        left=np.arange(0 if tree.axes else tree.n, dtype=np.int32),
        place=np.arange(0 if tree.axes else tree.n, dtype=np.int32),
        found=ints(most),
        keys=np.zeros(most),
        stack=ints(64),
        bounds=np.zeros(64),
    )


@kernel
def _split_nodes(tree: Tree) -> None:
    axes = tree.axes
    for node in range(1, 2 * tree.first_leaf):
        begin, end = tree.begin[node], tree.end[node]
        widest, width = 0, -1.0
        for axis in range(axes):
            low, high = np.inf, -np.inf
            for city in range(begin, end):
                value = tree.points[city * axes + axis]
                low, high = min(low, value), max(high, value)
            tree.box[2 * (node * axes + axis)] = low
            tree.box[2 * (node * axes + axis) + 1] = high
            if high - low > width:
                widest, width = axis, high - low
        lowest, highest = tree.n, 0
        for city in range(begin, end):
            lowest, highest = min(lowest, tree.row[city]), max(highest, tree.row[city])
            tree.leaf[city] = node
        tree.lowest_row[node], tree.highest_row[node] = lowest, highest
        if node < tree.first_leaf:
            middle = (begin + end) // 2
            _select(tree, widest, begin, end - 1, middle)
            tree.begin[2 * node], tree.end[2 * node] = begin, middle
            tree.begin[2 * node + 1], tree.end[2 * node + 1] = middle, end


@helper
def _select(tree: Tree, axis: int, low: int, high: int, target: int) -> None:
    """Quickselect by (coordinate, row), which splits even a pile of equal points evenly."""
    points, row, axes = tree.points, tree.row, tree.axes
    while low < high:
        # A scattered pivot: drilling patterns defeat the middle one.
        pivot = low + (low * 7919 + high * 104729 + 12345) % 1000003 * (high - low) // 1000003
        value, number = points[pivot * axes + axis], row[pivot]
        left, right = low, high
        while left <= right:
            while _precedes(points[left * axes + axis], row[left], value, number):
                left += 1
            while _precedes(value, number, points[right * axes + axis], row[right]):
                right -= 1
            if left <= right:
                row[left], row[right] = row[right], row[left]
                for offset in range(axes):
                    i, j = left * axes + offset, right * axes + offset
                    points[i], points[j] = points[j], points[i]
                left, right = left + 1, right - 1
        if target <= right:
            high = right
        elif target >= left:
            low = left
        else:
            break


@inline
def _precedes(key: float, row: int, other_key: float, other_row: int) -> bool:
    return key < other_key or (key == other_key and row < other_row)


@inline
def _accumulate(norm: int, key: float, gap: float) -> float:
    if norm == EUCLIDEAN:
        return key + gap * gap
    return key + abs(gap) if norm == SUM else max(key, abs(gap))


@inline
def _is_plane(tree: Tree) -> bool:
    """The usual case is written out, to spare it the loop over the axes."""
    return (tree.axes == 2) & (tree.norm == EUCLIDEAN)


@inline
def separation(tree: Tree, city: int, other: int) -> tuple[float, int]:
    """Return the other city's sort key and quadrant."""
    if _is_plane(tree):
        dx = tree.points[2 * other] - tree.points[2 * city]
        dy = tree.points[2 * other + 1] - tree.points[2 * city + 1]
        return dx * dx + dy * dy, ((dx > 0.0) + 2 * (dy > 0.0)) & ~(-1 << tree.quadrant_axes)
    if tree.axes == 0:
        return float(distance(tree.matrix, city, other)), 0
    key, quadrant = 0.0, 0
    for axis in range(tree.axes):
        gap = tree.points[other * tree.axes + axis] - tree.points[city * tree.axes + axis]
        key = _accumulate(tree.norm, key, gap)
        quadrant |= (gap > 0.0) << axis
    return key, quadrant & ~(-1 << tree.quadrant_axes)


@inline
def box_key(tree: Tree, city: int, node: int, quadrant: int) -> float:
    """Return a key that no city of the node lies below."""
    if _is_plane(tree) and quadrant == ANYWHERE:
        x, y, box = tree.points[2 * city], tree.points[2 * city + 1], tree.box
        dx = x - min(max(x, box[4 * node]), box[4 * node + 1])
        dy = y - min(max(y, box[4 * node + 2]), box[4 * node + 3])
        return dx * dx + dy * dy
    key = 0.0
    for axis in range(tree.axes):
        value = tree.points[city * tree.axes + axis]
        low = tree.box[2 * (node * tree.axes + axis)]
        high = tree.box[2 * (node * tree.axes + axis) + 1]
        is_limited = quadrant != ANYWHERE and axis < tree.quadrant_axes
        if is_limited and (high <= value if quadrant >> axis & 1 else low > value):
            return np.inf
        key = _accumulate(tree.norm, key, max(0.0, max(low - value, value - high)))
    return key


@inline
def _outside_key(tree: Tree, city: int, node: int) -> float:
    """Return a key that no city lies below, other than those of a node that holds this one."""
    gap = np.inf
    for axis in range(tree.axes):
        value, at = tree.points[city * tree.axes + axis], 2 * (node * tree.axes + axis)
        gap = min(gap, min(value - tree.box[at], tree.box[at + 1] - value))
    return _accumulate(tree.norm, 0.0, gap)


@helper
def find_nearest(query: Query, city: int, wanted: int, quadrant: int, above_row: int) -> int:
    """Put the nearest other cities in `query.found`, nearest first, and return how many.

    Only cities count that are not removed, lie in the quadrant, and have a row above the given.
    """
    tree, found, keys = query.tree, query.found, query.keys
    count, worst_key, worst_row = 0, np.inf, -1
    top = tree.leaf[city]  # the search widens from here
    query.stack[0], query.bounds[0], depth = top, 0.0, 1
    while depth or (top > 1 and _outside_key(tree, city, top) <= worst_key):
        if not depth:
            query.stack[0], query.bounds[0] = top ^ 1, box_key(tree, city, top ^ 1, quadrant)
            top, depth = top >> 1, 1
        depth -= 1
        node = query.stack[depth]
        if not _precedes(query.bounds[depth], tree.lowest_row[node], worst_key, worst_row):
            continue
        if query.remaining[node] == 0 or tree.highest_row[node] <= above_row:
            continue
        if node < tree.first_leaf:
            left = box_key(tree, city, 2 * node, quadrant)
            right = box_key(tree, city, 2 * node + 1, quadrant)
            query.stack[depth] = 2 * node + (left <= right)
            query.stack[depth + 1] = 2 * node + (left > right)
            query.bounds[depth], query.bounds[depth + 1] = max(left, right), min(left, right)
            depth += 2
            continue
        for at in range(tree.begin[node], tree.end[node] if tree.axes else query.remaining[node]):
            other = at if tree.axes else query.left[at]
            key, lies_in = separation(tree, city, other)
            row = tree.row[other]
            counts = (row > above_row) & (other != city) & (query.removed[other] == 0)
            counts &= (quadrant == ANYWHERE) | (lies_in == quadrant)
            if not (counts & ((key < worst_key) | ((key == worst_key) & (row < worst_row)))):
                continue
            count = min(count + 1, wanted)
            rank = count - 1
            while rank and _precedes(key, row, keys[rank - 1], tree.row[found[rank - 1]]):
                found[rank], keys[rank] = found[rank - 1], keys[rank - 1]
                rank -= 1
            found[rank], keys[rank] = other, key
            if count == wanted:
                worst_key, worst_row = keys[count - 1], tree.row[found[count - 1]]
    return count


@helper
def remove(query: Query, city: int) -> None:
    query.removed[city] = 1
    node = query.tree.leaf[city]
    query.remaining[node] -= 1
    if not query.tree.axes:
        last = query.left[query.remaining[node]]
        query.left[query.place[city]], query.place[last] = last, query.place[city]
    while node > 1 and query.remaining[node] == 0:
        node >>= 1
        query.remaining[node] -= 1
