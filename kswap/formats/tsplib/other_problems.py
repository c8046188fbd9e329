"""The keywords by which LKH-3 and GTSPLIB make a TSPLIB file state another problem than a tour."""

from kswap.formats.tsplib.sections import Parts

_ONLY_TOURS = "kswap finds one tour through all cities, with no vehicles, sets or other limits."
_ROUTING_TYPES = ("PDPTW", "TSPTW", "PDTSP")
_ROUTING_SECTIONS = ("DEMAND", "TIME_WINDOW", "PICKUP_AND_DELIVERY")
_OTHER_SECTIONS = (
    "BACKHAUL", "CTSP_SET", "DRAFT_LIMIT", "GCTSP", "GCTSP_SET", "GROUP", "GTSP_SET", "GVRP_SET",
    "NODE_PENALTY", "NODE_SCORE", "REQUIRED_NODES", "SERVICE_TIME",
)  # fmt: skip
_TOUR_COUNTS = ("SALESMEN", "VEHICLES")
_LIMITS = (
    "CAPACITY", "COST_LIMIT", "DISTANCE", "DRONES", "GROUPS", "GTSP_SETS", "GVRP_SETS",
    "RISK_THRESHOLD", "SERVICE_TIME",
)  # fmt: skip
# Those that the reader uses wherever they stand, or that cannot change the problem.
_HARMLESS_SECTIONS = ("NODE_COORD", "DISPLAY_DATA", "EDGE_DATA", "FIXED_EDGES", "TOUR")


def refuse_other_problems(parts: Parts, kind: str, weight_type: str) -> None:
    sign = kind if "VRP" in kind or kind in _ROUTING_TYPES else None
    if sign := sign or _first_section(parts, _ROUTING_SECTIONS):
        raise parts.error("TYPE", f"this is a vehicle routing problem ({sign}). {_ONLY_TOURS}")
    if kind in ("SOP", "PCTSP") or "PRECEDENCE_SECTION" in parts.sections:
        raise parts.error("TYPE", f"this is a problem with precedences ({kind}). {_ONLY_TOURS}")
    if key := _first_section(parts, _OTHER_SECTIONS):
        raise parts.error(key, f"{key} states another problem. {_ONLY_TOURS}")
    for key in _TOUR_COUNTS:
        if _number(parts, key) not in (0, 1):
            advice = "For one tour, delete this line."
            raise parts.error(key, f"{key} asks for several tours. {_ONLY_TOURS} {advice}")
    _refuse_a_scale(parts, weight_type)


def _refuse_a_scale(parts: Parts, weight_type: str) -> None:
    is_exact = weight_type in ("EXACT_2D", "EXACT_3D")
    scale = parts.values.get("SCALE", "1000" if is_exact else "1")
    if is_exact:
        raise parts.error(
            "EDGE_WEIGHT_TYPE",
            f"{weight_type} is LKH's, and multiplies each distance by a SCALE of {scale[:20]} "
            f"before it rounds. For the same problem, multiply the coordinates by that, delete any "
            f"SCALE, and write EUC_{weight_type[-2:]}. For real distances, save the points as CSV.",
        )
    if _number(parts, "SCALE") not in (0, 1):
        raise parts.error(
            "SCALE",
            f"SCALE makes LKH multiply each distance by {scale[:20]} before it rounds, and kswap "
            "does not. Multiply the coordinates or weights by that, and delete this line.",
        )


def ignored_parts(parts: Parts, is_explicit: bool) -> list[str]:
    """Warn of each limit and each section that plays no part in the instance."""
    used = [*_HARMLESS_SECTIONS, "EDGE_WEIGHT"] if is_explicit else _HARMLESS_SECTIONS
    keys = [key for key in _LIMITS if _number(parts, key) != 0]
    keys += [key for key in parts.sections if key.removesuffix("_SECTION") not in used]
    return [f"{parts.source}, line {parts.lines[key]}: {key} was ignored" for key in keys]


def _first_section(parts: Parts, names: tuple[str, ...]) -> str | None:
    return next((key for key in parts.sections if key.removesuffix("_SECTION") in names), None)


def _number(parts: Parts, key: str) -> float | None:
    """Return a keyword's number, which is 0 if it is absent, or None if it holds anything else."""
    try:
        return float(parts.values.get(key) or 0)
    except ValueError:
        return None
