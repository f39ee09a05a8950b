"""solve, bound and verify. Each spells its arguments out, so that editors complete them."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from typing import Literal, cast

from mdfmst._graphs import Edge, Weight
from mdfmst._links import File, Links, write_result
from mdfmst._messages import Error, warn
from mdfmst._plans import Layers, read_layers
from mdfmst._problem import Degrees, Keys, Prices, Problem, Rules
from mdfmst._progress import Progress, Watcher
from mdfmst._results import Certificate, Result, read_certificate, read_result
from mdfmst._steiner import Prizes, Terminals, as_steiner

_RUN_FLAGS = ("time_limit", "gap", "threads", "seed", "output", "plot", "plot_bounds", "proof", "finisher")


def _problem(arguments: Mapping[str, object]) -> Problem:
    problem = Problem(**{f.name: arguments.get(f.name) for f in fields(Problem)})  # type: ignore[arg-type]
    if arguments.get("terminals") is not None:
        problem = as_steiner(problem, cast("Terminals", arguments["terminals"]), cast("Prizes", arguments["prizes"]))
    elif arguments.get("prizes") is not None:
        raise Error("prizes= needs terminals=")
    return problem.with_links_listed()


def _draw(problem: Problem, result: Result, path: File | None, name: str) -> str:
    """Without a path it returns the text of a file with that name."""
    with problem.written() as (work, instance, labels):
        page = work.path(name)
        work.flag("output", page if path is None else path)
        work.flag("quiet", "true")
        work.run("plot", instance, write_result(work, labels, "result", result, problem.instance))
        return page.read_text(encoding="utf-8") if path is None else ""


def _layers(problem: Problem, result: Result) -> Layers:
    with problem.written() as (work, instance, labels):
        plan = work.path("plan.gpkg")
        work.flag("output", plan)
        work.flag("quiet", "true")
        work.run("plot", instance, write_result(work, labels, "result", result, problem.instance))
        return read_layers(plan, work.frames, result._keys(labels))


def _run(command: str, arguments: Mapping[str, object]) -> Result:
    if arguments["on_interrupt"] not in ("return", "raise"):
        raise ValueError('on_interrupt= is "return" or "raise"')
    problem = _problem(arguments)
    watcher = Watcher(bool(arguments["progress"]), cast("Callable[[Progress], object] | None", arguments["callback"]))
    with problem.written() as (work, path, labels):
        work.flag("json", "true")
        for name in _RUN_FLAGS:
            work.flag(name, arguments.get(name))
        start = cast("Result | Links | None", arguments["warm_start"])
        if start is not None:
            work.flag("warm_start", write_result(work, labels, "warm_start", start, problem.instance))
        try:
            outcome = work.run(command, path, watcher=watcher)
        finally:
            watcher.close()
    if outcome.interrupted and arguments["on_interrupt"] == "raise":
        raise KeyboardInterrupt
    if outcome.interrupted:
        warn('Ctrl-C stopped this run, and the program goes on; on_interrupt="raise" raises KeyboardInterrupt instead')
    result = read_result(json.loads(outcome.output), labels)
    # These are no fields, so that comparing, printing and asdict leave them out.
    origin = problem.origin(cast("list[Edge]", result.edges or []))
    result.__dict__.update(_origin=origin, _draw=partial(_draw, problem), _layers=partial(_layers, problem))
    result.__dict__.update(_names=partial(Result._keys, labels=labels))
    return result


def solve(
    instance: object,
    *,
    centrals: Keys = None,
    optional: Keys = None,
    candidates: Keys | File = None,
    sources: Keys | File = None,
    streets: object = None,
    snap: float | str | None = None,
    join_crossings: bool = False,
    skip_streets: Rules = None,
    street_price: Rules = None,
    ducts: object = None,
    duct_price: float | str | None = None,
    site_links: Literal["straight", "streets"] | None = None,
    keep: File | None = None,
    unserved_cost: Prices = None,
    default: Mapping[str, float] | None = None,
    street_rules: int | None = None,
    hub_spacing: float | str | None = None,
    choose_hubs: bool = False,
    min_degree: Degrees = None,
    max_degree: Degrees = None,
    hub_cost: Prices = None,
    backbone_factor: float | None = None,
    max_site_link: float | str | None = None,
    max_backbone_link: float | str | None = None,
    link_price: float | str | None = None,
    required: Links | None = None,
    forbidden: Links | None = None,
    weight: Weight = None,
    kind: Literal["points", "costs"] | None = None,
    metric: str | None = None,
    nodes: object = None,
    columns: Mapping[str, str] | None = None,
    format: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    proof: File | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    warm_start: Result | Links | None = None,
    output: File | Sequence[File] | None = None,
    plot: File | None = None,
    plot_bounds: File | None = None,
    progress: bool = False,
    callback: Callable[[Progress], object] | None = None,
    on_interrupt: Literal["return", "raise"] = "return",
    finisher: Literal["auto", "builtin", "highs", "paper"] | None = None,
) -> Result:
    """Finds the cheapest tree and proves it, or proves that there is none.

    Bad input raises Error, and notices become warnings. An infeasible request and a time limit
    are no errors: the result says what is known.

    Args:
        instance: a path, a networkx graph, a pandas or GeoPandas table of sites or links, a NumPy array,
            a SciPy sparse matrix or a list of lists.
        centrals: the keys of all given hubs, or a mask.
        optional, candidates: the keys of the vertices that may be opened as hubs, and are otherwise
            sites, or left out. Candidates may also be a layer: a path or a table.
        sources: the hubs that are supplied already, as keys or as a layer.
        streets: the lines that the backbone follows: a path, a GeoDataFrame, a GeoSeries or an osmnx graph.
        snap: the end of a street meets a line within this length, which is otherwise "1m".
        join_crossings: lets streets meet where they cross, but for bridges and tunnels.
        skip_streets: one or more of "COLUMN" and "COLUMN=VALUE,...", for the lines that are no streets.
        street_price: one or more rules such as "highway=secondary:30/m" and "price/m". A later one wins.
        ducts, duct_price: further lines that the backbone may follow, and their price, which is otherwise 0.
        site_links: "streets" lets a site's link follow the streets to its hub.
        keep: the file of an earlier plan (.gpkg or .geojson), whose links and hubs exist.
        unserved_cost: what it costs to leave a site out, given as hub_cost is.
        default: the hub_cost, min_degree and max_degree of the hubs that no table speaks of.
        street_rules: the version of the rules that lay the streets.
        hub_spacing: makes candidates so far apart, such as "25m".
        choose_hubs: makes every hub optional, or every vertex if nothing names hubs.
        min_degree, max_degree, hub_cost: one number for all hubs, a dict by key, a Series, the name of a
            column or a node attribute, or a list with an entry for each row of an array.
        backbone_factor: a link between two hubs costs so many times its own cost.
        max_site_link, max_backbone_link: the longest link of a site, and between hubs, such as 40 or "40m".
        link_price: turns lengths into money, such as "4/m".
        required, forbidden: pairs of keys, a graph or its edges, a table, or a file. A required link
            may be (u, v, cost).
        weight: the edge attribute or column that holds the costs, or a function of (u, v, attributes).
        kind: "points" or "costs", for an array. In costs, inf, nan, None and masked entries are no link.
        metric: how points give costs, such as "great-circle" for (longitude, latitude).
        nodes: the table with the roles, for a table of links.
        columns: the header for a purpose, such as {"cost": "price_eur"}.
        format, sheet, encoding: how to read a path.
        proof: a file to write a proof to, for verify.
        time_limit: in seconds.
        gap: stop at this relative gap; 0.01 is one percent.
        threads, seed: with one thread, a run repeats exactly.
        warm_start: an earlier result, pairs of keys, or a file of either.
        output: one or more files: the result (.json), the plan (.gpkg, .geojson, .csv, .dot) or its bill (.xlsx).
        plot, plot_bounds: files (.svg, .png or .pdf) for the tree and for the bounds over time. The tree
            may also be a map (.html).
        progress: shows the bounds as they move, in a terminal or a notebook.
        callback: is given a Progress as the run goes on, and stops it by returning True.
        on_interrupt: whether Ctrl-C returns the best result so far, with a warning, or raises KeyboardInterrupt.
        finisher: the method of proof.
    """
    return _run("solve", locals())


def bound(
    instance: object,
    *,
    centrals: Keys = None,
    optional: Keys = None,
    candidates: Keys | File = None,
    sources: Keys | File = None,
    streets: object = None,
    snap: float | str | None = None,
    join_crossings: bool = False,
    skip_streets: Rules = None,
    street_price: Rules = None,
    ducts: object = None,
    duct_price: float | str | None = None,
    site_links: Literal["straight", "streets"] | None = None,
    keep: File | None = None,
    unserved_cost: Prices = None,
    default: Mapping[str, float] | None = None,
    street_rules: int | None = None,
    hub_spacing: float | str | None = None,
    choose_hubs: bool = False,
    min_degree: Degrees = None,
    max_degree: Degrees = None,
    hub_cost: Prices = None,
    backbone_factor: float | None = None,
    max_site_link: float | str | None = None,
    max_backbone_link: float | str | None = None,
    link_price: float | str | None = None,
    required: Links | None = None,
    forbidden: Links | None = None,
    weight: Weight = None,
    kind: Literal["points", "costs"] | None = None,
    metric: str | None = None,
    nodes: object = None,
    columns: Mapping[str, str] | None = None,
    format: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    proof: File | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    warm_start: Result | Links | None = None,
    output: File | Sequence[File] | None = None,
    plot: File | None = None,
    plot_bounds: File | None = None,
    progress: bool = False,
    callback: Callable[[Progress], object] | None = None,
    on_interrupt: Literal["return", "raise"] = "return",
) -> Result:
    """Finds a good tree and a lower bound quickly. It takes the arguments of solve, but for finisher."""
    return _run("bound", locals())


def steiner_tree(
    graph: object,
    terminals: Terminals,
    weight: Weight = "weight",
    prizes: Prizes = None,
    *,
    proof: File | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    warm_start: Result | Links | None = None,
    progress: bool = False,
    callback: Callable[[Progress], object] | None = None,
    on_interrupt: Literal["return", "raise"] = "return",
) -> Result:
    """Finds the cheapest tree of a networkx graph that joins some terminals, and proves it.

    The tree may pass through terminals. Result.to_networkx returns it as a graph.

    Args:
        terminals: the nodes that must be joined; at least one.
        weight: the edge attribute that holds the costs, or a function of (u, v, attributes). If no edge
            has the attribute "weight", each costs 1.
        prizes: what it costs to leave other nodes out, as a dict or the name of a node attribute.

    The other arguments are those of solve.
    """
    return _run("solve", {"instance": graph, **locals()})


def verify(
    instance: object,
    result: Result | Links,
    *,
    terminals: Terminals | None = None,
    prizes: Prizes = None,
    centrals: Keys = None,
    optional: Keys = None,
    candidates: Keys | File = None,
    sources: Keys | File = None,
    streets: object = None,
    snap: float | str | None = None,
    join_crossings: bool = False,
    skip_streets: Rules = None,
    street_price: Rules = None,
    ducts: object = None,
    duct_price: float | str | None = None,
    site_links: Literal["straight", "streets"] | None = None,
    keep: File | None = None,
    unserved_cost: Prices = None,
    default: Mapping[str, float] | None = None,
    street_rules: int | None = None,
    hub_spacing: float | str | None = None,
    choose_hubs: bool = False,
    min_degree: Degrees = None,
    max_degree: Degrees = None,
    hub_cost: Prices = None,
    backbone_factor: float | None = None,
    max_site_link: float | str | None = None,
    max_backbone_link: float | str | None = None,
    link_price: float | str | None = None,
    required: Links | None = None,
    forbidden: Links | None = None,
    weight: Weight = None,
    kind: Literal["points", "costs"] | None = None,
    metric: str | None = None,
    nodes: object = None,
    columns: Mapping[str, str] | None = None,
    format: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    proof: File | None = None,
) -> Certificate:
    """Checks a result, or any tree's pairs of keys, in exact arithmetic, and raises Error at the first fault.

    Describe the instance with the same arguments as for solve or steiner_tree. A proof settles "optimal" too.
    """
    with _problem(locals()).written() as (work, path, labels):
        work.flag("json", "true")
        work.flag("proof", proof)
        claim = write_result(work, labels, "result", result, instance)
        return read_certificate(json.loads(work.run("verify", path, claim).output))
