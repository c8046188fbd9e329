"""To and from the problems of the tsplib95 package, which is an extra."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats.files.text import decode, read_bytes
from kswap.formats.tsplib.reader import read_tsplib
from kswap.model import checks
from kswap.model.instance import InstanceData
from kswap.model.metrics import REAL_METRICS


def from_problem(problem: Any) -> InstanceData:
    """Write the problem out again, so that it passes all the checks that a file does."""
    if not hasattr(problem, "get_nodes"):
        raise InputError("from_tsplib95 takes a problem from tsplib95.load or tsplib95.parse")
    name, kind, nodes = problem.name or "problem", problem.edge_weight_type, [*problem.get_nodes()]
    lines = [f"TYPE: {problem.type or 'TSP'}", f"DIMENSION: {problem.dimension or len(nodes)}"]
    if kind == "SPECIAL":
        checks.check_count(len(nodes), checks.MOST_MATRIX_CITIES, name)
        layout, weights = "FULL_MATRIX", [[problem.get_weight(a, b) for b in nodes] for a in nodes]
    else:
        layout, weights = problem.edge_weight_format, problem.edge_weights
    is_matrix = kind in ("SPECIAL", "EXPLICIT")
    if is_matrix:
        lines += ["EDGE_WEIGHT_TYPE: EXPLICIT", f"EDGE_WEIGHT_FORMAT: {layout}"]
        lines += _section("EDGE_WEIGHT", weights)
    elif problem.type != "HCP":
        lines += [f"EDGE_WEIGHT_TYPE: {kind or ''}"]
        lines += _section("NODE_COORD", [(node, *problem.node_coords[node]) for node in nodes])
    lines += _section("FIXED_EDGES", problem.fixed_edges) if problem.fixed_edges else []
    if problem.edge_data:
        lines += ["EDGE_DATA_FORMAT: EDGE_LIST", *_section("EDGE_DATA", problem.get_edges())]
    instance = read_tsplib("\n".join(lines), f"the tsplib95 problem {name}", name)
    return replace(instance, ids=nodes)  # it numbers some matrices from 0


def _section(name: str, rows: Any) -> list[str]:
    return [f"{name}_SECTION", *(" ".join(map(str, row)) for row in rows)]


def judge_for(
    instance: InstanceData, original: Path | None
) -> Callable[[np.ndarray], float] | None:
    """Return tsplib95's measure of a tour of rows, if it is installed and knows the metric.

    It reads TSPLIB's own files itself. It fails on too many other files, so it gets their numbers.
    """
    try:
        import tsplib95
    except ImportError:
        return None
    if original:
        problem = tsplib95.parse(decode(read_bytes(original), str(original))[0])
    elif instance.metric in (*REAL_METRICS, "matrix", "GEOM"):
        return None
    else:
        points = dict(enumerate(instance.values.tolist()))
        problem = tsplib95.models.StandardProblem(
            edge_weight_type=instance.metric, node_coords=points
        )
    nodes = np.array([*problem.get_nodes()])
    return lambda tour: problem.trace_tours([nodes[tour].tolist()])[0]
