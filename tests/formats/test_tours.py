import pytest

from kswap import InputError, solve
from kswap.formats.results.tours import read_tour, read_turns

SHUFFLED = "id,x,y\n2,0,0\n0,0,1\n3,1,1\n1,5,5\n"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("4\n0 1 3 2\n", [0, 1, 3, 2]),  # Concorde counts rows
        ("4 4\n0 1 1\n1 3 6\n3 2 6\n2 0 1\n", [0, 1, 3, 2]),  # and linkern lists their edges
        ("4 4\n0 1 1\n2 3 6\n0 2 1\n3 1 6\n", [0, 1, 3, 2]),
        ("0 1 3 2\n", [1, 3, 2, 0]),  # a bare list holds ids
    ],
)
def test_other_solvers_tours(load, tmp_path, text, rows):
    (tmp_path / "tour").write_text(text)
    assert read_tour(tmp_path / "tour", load(SHUFFLED)).tolist() == rows


def test_edges_that_make_two_loops_are_no_tour(load, tmp_path):
    (tmp_path / "tour").write_text("4 4\n0 1 1\n1 0 1\n2 3 1\n3 2 1\n")
    with pytest.raises(InputError, match="twice"):
        read_tour(tmp_path / "tour", load(SHUFFLED))


@pytest.mark.parametrize(
    "text",
    [
        "1386\n0 1 3 2\n",
        "3\n0 1 3 2\n",
        "12.75 0\n0 1 3 2\n",
        "12.75\n0\n1\n3\n2\n",
        "0 -> 1 -> 3 -> 2 -> 0\n",
        "Objective: 9\nRoute for vehicle 0:\n 0 -> 1 ->\n 3 -> 2\nRoute distance: 9\n",
        "0->1\n1->3\n3->2\n2->0\n",
        "t: tour of 4 cities\nlength: 9\norder: 0 > 1 > 3 > 2\n",
        "[0 1\n 3 2]\n",
        "[0. 1. 3. 2.]",
        "array([0, 1, 3, 2], dtype=int32)",
        "[np.int64(0), np.int64(1), np.int64(3), np.int64(2)]",
        "(0, 1, 3, 2, 0)",
        "0.000e+00\n1.000e+00\n3.000e+00\n2.000e+00\n",
        ",0\n0,0\n1,1\n2,3\n3,2\n",
        '"","x"\n"1",0\n"2",1\n"3",3\n"4",2\n',
        '"x"\n"1" 0\n"2" 1\n"3" 3\n"4" 2\n',
    ],
)
def test_ordinary_lists_of_ids(load, tmp_path, text):
    (tmp_path / "tour").write_text(text)
    assert read_tour(tmp_path / "tour", load(SHUFFLED)).tolist() == [1, 3, 2, 0]


@pytest.mark.parametrize(
    "text",
    [
        "Old Mill > Inn > Ash",
        "order: Old Mill > Inn > Ash > Old Mill",
        "['Old Mill' 'Inn' 'Ash']",
        ",name\n1,Old Mill\n2,Inn\n0,Ash",
        '"x"\n"Old Mill"\n"Inn"\n"Ash"',
        "17.5\nOld Mill\nInn\nAsh",
    ],
)
def test_ordinary_lists_of_names(load, tmp_path, text):
    (tmp_path / "tour").write_text(text)
    instance = load("name,x,y\nAsh,0,0\nOld Mill,0,1\nInn,1,1\n")
    assert read_tour(tmp_path / "tour", instance).tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3\n0\n1\n3\n2\n", "'3' is visited twice"),
        ("1386\n0 1 3\n", "'2' is missing"),
        ("0,1\n1,3\n2,0\n3,2\n", "two columns"),
        ("[0 1 ... 2]", "shortened"),
    ],
)
def test_a_faulty_list_is_refused_for_its_true_cause(load, tmp_path, text, words):
    (tmp_path / "tour").write_text(text)
    with pytest.raises(InputError, match=words):
        read_tour(tmp_path / "tour", load(SHUFFLED))


def test_the_printed_order_of_strokes_keeps_their_turns(load, tmp_path):
    instance = load("name,x1,y1,x2,y2\na,0,0,0,1\nb,2,0,2,1\nc,4,0,4,1", columns="strokes")
    (tmp_path / "tour").write_text("order: a > c (reversed) > b\n")
    assert read_tour(tmp_path / "tour", instance).tolist() == [0, 2, 1]
    assert read_turns(tmp_path / "tour", instance) == [False, True, False]


def test_a_closed_tour_is_accepted_in_python(load):
    instance = load(SHUFFLED)
    assert instance.tour_length([0, 2, 1, 3, 0]) == instance.tour_length([0, 2, 1, 3])
    assert solve(instance, initial_tour=[0, 2, 1, 3, 0]).length == solve(instance).length
    with pytest.raises(InputError, match="each row position"):
        instance.tour_length([0, 2, 1, 3, 1])
