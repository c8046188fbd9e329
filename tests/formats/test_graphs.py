import warnings

import networkx as nx
import pytest

from kswap import Instance, solve


def ring(nodes, **attributes):
    graph = nx.Graph()
    nx.add_cycle(graph, nodes, **attributes)
    return graph


def test_edges_with_other_numbers_than_a_weight_get_a_warning():
    graph = ring(range(4), length=7, minutes=2.5, colour="red")
    with pytest.warns(UserWarning, match="they have 'length', 'minutes'\\. ") as said:
        assert solve(Instance.from_graph(graph)).length == 4
    assert said[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert solve(Instance.from_graph(graph, weight="length")).length == 28
        assert solve(Instance.from_graph(graph, weight=None)).length == 4
        assert solve(Instance.from_graph(ring(range(4), colour="red"))).length == 4


def test_a_number_is_a_row_and_warns_if_it_is_another_node():
    instance = Instance.from_graph(ring([1, 2, 3, 4]))
    with pytest.warns(UserWarning, match="write '1'"):
        assert solve(instance, start=1).tour[0] == 1
    with warnings.catch_warnings(action="error"):
        assert solve(instance, start="1").tour[0] == 0
        assert solve(Instance.from_graph(ring(range(4))), start=1).tour[0] == 1
