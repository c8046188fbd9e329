"""NetworkX's graphs and SciPy's sparse matrices. NetworkX itself is never imported."""

import warnings
from collections.abc import Iterable, Sequence
from numbers import Number
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.model import checks, matrix
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats
from kswap.model.network import Network, Nodes, as_matrix, cheapest_legs
from kswap.model.settling import mark_notes

_Legs = tuple[Sequence[Any], Nodes, Floats, bool]  # labels, rows of ends, costs, and if one-way


def graph_instance(
    graph: Any,
    weight: str | None,
    stops: Iterable[Any] | None,
    revisit: bool,
    missing: float | None,
) -> InstanceData:
    if not (hasattr(graph, "tocoo") or hasattr(graph, "is_directed")):
        raise InputError("from_graph takes a NetworkX graph or a SciPy sparse matrix")
    labels, ends, costs, is_directed = (
        _sparse_legs(graph) if hasattr(graph, "tocoo") else _networkx_legs(graph, weight)
    )
    matrix.mark_missing(costs, missing)
    if (np.abs(costs[costs < np.inf]) > checks.LARGEST_REAL / max(1, len(labels))).any():
        raise InputError("a weight is too large. For no leg, leave the edge out.")
    if not is_directed:
        ends, costs = np.vstack([ends, ends[:, ::-1]]), np.tile(costs, 2)
    rows = np.arange(len(labels)) if stops is None else _nodes_of(stops, labels)
    checks.check_count(len(rows), checks.MOST_MATRIX_CITIES, "the graph's stops")
    legs = cheapest_legs(ends[:, 0], ends[:, 1], costs, len(labels))
    network = Network(legs, labels, rows) if revisit or stops is not None else None
    values = network.shortest_legs() if network else as_matrix(legs)
    name = str(getattr(graph, "name", "") or "graph")
    ids = [labels[row] for row in rows]
    notes = tuple(mark_notes(values, ids))
    return InstanceData(name, "matrix", values, ids, notes=notes, network=network)


def _sparse_legs(graph: Any) -> _Legs:
    if graph.shape != (graph.shape[0],) * 2:
        raise InputError(f"the matrix must be square, not of shape {graph.shape}")
    legs = graph.tocoo(copy=True)
    legs.sum_duplicates()
    if graph.format in ("bsr", "dia"):  # they fill their blocks and diagonals up with zeros
        legs.eliminate_zeros()
    is_triangle = (legs.row <= legs.col).all() or (legs.row >= legs.col).all()
    costs = checks.as_floats(legs.data, "the weights", checks.MOST_MATRIX_CITIES**2)
    return range(graph.shape[0]), np.column_stack([legs.row, legs.col]), costs, not is_triangle


def _networkx_legs(graph: Any, weight: str | None) -> _Legs:
    node_of = {label: node for node, label in enumerate(graph.nodes)}
    edges = [(a, b, data.get(weight)) for a, b, data in graph.edges(data=True) if a != b]
    lacking = [(a, b) for a, b, cost in edges if cost is None]
    # As in NetworkX, an edge with no weight costs 1. Beside real weights, that would be a trap.
    if lacking and (len(lacking) < len(edges) or weight not in ("weight", None)):
        raise InputError(f"the edge {lacking[0]} has no '{weight}'")
    if lacking and weight is not None:
        _warn_of_other_numbers(graph)
    costs = [1 if cost is None else cost for _, _, cost in edges]
    ends = np.array([(node_of[a], node_of[b]) for a, b, _ in edges], np.int64).reshape(-1, 2)
    weights = checks.as_floats(costs, "the weights", checks.MOST_MATRIX_CITIES**2)
    return list(node_of), ends, weights, graph.is_directed()


def _warn_of_other_numbers(graph: Any) -> None:
    names = {
        name: None
        for _, _, data in graph.edges(data=True)
        for name, value in data.items()
        if isinstance(value, Number) or (isinstance(value, str) and looks_numeric(value))
    }
    if names:
        warnings.warn(
            f"no edge has a 'weight', so each costs 1, but they have "
            f"{', '.join(map(repr, names))}. "
            f"Name the cost, as in weight={next(iter(names))!r}, or give weight=None.",
            stacklevel=5,
        )


def _nodes_of(stops: Iterable[Any], labels: Sequence[Any]) -> Nodes:
    node_of, nodes = {label: node for node, label in enumerate(labels)}, {}
    for stop in stops:
        if stop not in node_of:
            raise InputError(f"the graph has no node {stop!r}")
        if stop in nodes:
            raise InputError(f"the stop {stop!r} is given twice")
        nodes[stop] = node_of[stop]
    return np.array(list(nodes.values()), np.int64)
