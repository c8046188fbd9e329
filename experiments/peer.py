"""Run one other solver on one matrix. `peers.py` calls this in the peers' own environment.

Usage: python peer.py SOLVER MATRIX.npy SECONDS. It prints the tour and the solver's time as JSON.
Building the matrix is not timed.
"""

import json
import sys
import time

import numpy as np

Matrix = list[list[int]]


def fast_tsp_tour(matrix: Matrix, seconds: float) -> list[int]:
    import fast_tsp

    return fast_tsp.find_tour(matrix, duration_seconds=seconds, max_threads=1)


def elkai_tour(matrix: Matrix, seconds: float) -> list[int]:
    import elkai

    return elkai.DistanceMatrix(matrix).solve_tsp(runs=1)[:-1]  # it has no time limit


def or_tools_tour(matrix: Matrix, seconds: float) -> list[int]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    manager = pywrapcp.RoutingIndexManager(len(matrix), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    options.local_search_metaheuristic = guided
    options.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(options)
    tour, index = [], model.Start(0)
    while solution and not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return tour


SOLVERS = {"fast-tsp": fast_tsp_tour, "elkai": elkai_tour, "or-tools": or_tools_tour}

if __name__ == "__main__":
    distances = np.load(sys.argv[2]).tolist()
    began = time.perf_counter()
    found = SOLVERS[sys.argv[1]](distances, float(sys.argv[3]))
    print(json.dumps({"tour": found, "seconds": time.perf_counter() - began}))
