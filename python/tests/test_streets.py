from pathlib import Path

import geopandas
import mdfmst
import networkx
import pytest

PLANNED = Path(__file__).parents[2] / "testdata" / "planned"


def paths(name):
    return [PLANNED / f"{name}-{layer}.geojson" for layer in ("homes", "streets", "sources")]


@pytest.mark.filterwarnings("ignore:.*unless that is a bridge")
@pytest.mark.parametrize("read", [Path, geopandas.read_file])
@pytest.mark.parametrize(("name", "cost"), [("corner", 180), ("bridge", 620), ("two", 190)])
def test_files_and_tables_give_the_same_plan(read, name, cost):
    homes, streets, sources = map(read, paths(name))
    result = mdfmst.solve(homes, streets=streets, sources=sources)
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost))
    assert mdfmst.verify(homes, result, streets=streets, sources=sources).upper_bound == pytest.approx(cost)
    drawn = result.to_geopandas()
    assert drawn.crs == geopandas.read_file(paths(name)[0]).crs
    assert drawn.length.sum() == pytest.approx(cost)


def test_streets_may_be_a_graph():
    homes, streets, sources = map(geopandas.read_file, paths("corner"))
    graph = networkx.MultiDiGraph(crs=streets.crs)
    for line in streets.geometry:
        graph.add_nodes_from((at, {"x": at[0], "y": at[1]}) for at in line.coords)
        networkx.add_path(graph, line.coords)
        networkx.add_path(graph, line.coords[::-1])
    assert mdfmst.solve(homes, streets=graph, sources=sources).cost == pytest.approx(180)
