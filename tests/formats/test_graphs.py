import pytest

import algrel as ar
from tests.formats.test_tables import ENDS, FIXTURES, RIGHT


@pytest.mark.parametrize("name", ["zoo.gml", "zoo.graphml"])
def test_graphs_with_repeated_edges_and_labels(name):
    assert ar.load(FIXTURES / name, **ENDS).reliability() == RIGHT
    assert ar.load(FIXTURES / name, source="None#1", target="none#1").reliability() == 1
    with pytest.raises(ar.AlgrelError, match="ambiguous: it fits None#1, None#2"):
        ar.load(FIXTURES / name, source="None", target="Genève")
