"""solve, bound and verify."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict

from mdfmst._instances import write_instance
from mdfmst._labels import Labels
from mdfmst._limits import Degrees, File, Links, add_degrees, write_links, write_result
from mdfmst._results import Certificate, Result, read_certificate, read_result
from mdfmst._workspace import Workspace

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Problem(TypedDict, total=False):
    """The arguments that say what the instance is."""

    centrals: Iterable[Hashable] | None
    min_degree: Degrees
    max_degree: Degrees
    required: Links | None
    forbidden: Links | None
    weight: str
    kind: Literal["points", "costs"] | None
    metric: str | None
    nodes: object
    columns: Mapping[str, str] | None
    format: str | None
    sheet: str | None
    encoding: str | None


class Run(Problem, total=False):
    """The further arguments of solve and bound."""

    time_limit: float | None
    gap: float | None
    threads: int | None
    seed: int | None
    warm_start: Result | Links | None
    plot: File | None
    plot_bounds: File | None


def _check_names(given: Iterable[str], known: Iterable[str]) -> None:
    for name in set(given) - set(known):
        raise TypeError(f"unexpected keyword argument {name!r}")


@contextmanager
def _prepared(instance: object, problem: Problem) -> Iterator[tuple[Workspace, str, Labels]]:
    with tempfile.TemporaryDirectory(prefix="mdfmst-") as folder:
        work, columns = Workspace(Path(folder)), problem.get("columns") or {}
        path, labels = write_instance(
            work,
            instance,
            weight=problem.get("weight", "weight"),
            kind=problem.get("kind"),
            nodes=problem.get("nodes"),
            columns=columns,
        )
        for name in ("metric", "format", "sheet", "encoding"):
            work.flag(name, problem.get(name))
        for purpose, header in columns.items():
            work.flag("column", f"{purpose}={header}")
        add_degrees(
            work, labels, instance, problem.get("centrals"), problem.get("min_degree"), problem.get("max_degree")
        )
        for flag, name, links in (
            ("require", "required", problem.get("required")),
            ("forbid", "forbidden", problem.get("forbidden")),
        ):
            if links is not None and not (isinstance(links, (list, tuple, set)) and not links):
                work.flag(flag, write_links(work, labels, name, links))
        yield work, path, labels


def _run(command: str, instance: object, options: Run, **flags: object) -> Result:
    _check_names(options, Run.__annotations__)
    with _prepared(instance, options) as (work, path, labels):
        for name in ("time_limit", "gap", "threads", "seed", "plot", "plot_bounds"):
            flags[name] = options.get(name)
        for name, value in flags.items():
            work.flag(name.replace("_", "-"), os.fspath(value) if isinstance(value, os.PathLike) else value)
        if (start := options.get("warm_start")) is not None:
            work.flag("warm-start", write_result(work, labels, "warm_start", start))
        return read_result(work.run(command, path), labels)


def solve(
    instance: object,
    *,
    finisher: Literal["auto", "builtin", "highs", "paper"] | None = None,
    proof: File | None = None,
    **options: Unpack[Run],
) -> Result:
    """Finds the cheapest tree and proves it, or proves that there is none.

    Bad input raises Error, and notices become warnings. An infeasible request, a time limit and Ctrl-C
    are no errors: the result says what is known.

    Args:
        instance: a path, a networkx graph, a pandas table of sites or links, or a NumPy array.
        centrals: the keys of the hubs, where min_degree does not list them.
        min_degree, max_degree: one number for all hubs, a dict by key, the name of a column or a node
            attribute, or a list with an entry for each row of an array. A vertex with neither is a leaf.
        required, forbidden: pairs of keys, or a file of them. A required link may be (u, v, cost).
        weight: the edge attribute that holds a graph's costs.
        kind: "points" or "costs", for an array. In costs, inf and nan are no link.
        metric: how points give costs, such as "great-circle" for (longitude, latitude).
        nodes: the table with the roles, for a table of links.
        columns: the header for a purpose, such as {"cost": "price_eur"}.
        format, sheet, encoding: how to read a path.
        time_limit: in seconds.
        gap: stop at this relative gap; 0.01 is one percent.
        threads, seed: with one thread, a run repeats exactly.
        warm_start: an earlier result, pairs of keys, or a file of either.
        plot, plot_bounds: files (.svg, .png or .pdf) for the tree, and for the bounds over time.
        finisher: the method of proof.
        proof: a file to write a proof to, for verify.
    """
    return _run("solve", instance, options, finisher=finisher, proof=proof)


def bound(instance: object, **options: Unpack[Run]) -> Result:
    """Finds a good tree and a lower bound quickly. It takes the arguments of solve, but for finisher and proof."""
    return _run("bound", instance, options)


def verify(
    instance: object, result: Result | Links, *, proof: File | None = None, **problem: Unpack[Problem]
) -> Certificate:
    """Checks a result, or any tree's pairs of keys, in exact arithmetic, and raises Error at the first fault.

    Describe the instance with the same arguments as for solve. A proof from solve settles "optimal" too.
    """
    _check_names(problem, Problem.__annotations__)
    with _prepared(instance, problem) as (work, path, labels):
        work.flag("proof", None if proof is None else os.fspath(proof))
        return read_certificate(work.run("verify", path, write_result(work, labels, "result", result)))
