"""The cycles of calls in procedures.md, and their digests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import digests


@dataclass(frozen=True, eq=False)
class Cycle:
    """Both lists are in the order of the declarations."""

    members: list[str]
    # The procedures outside the cycle that a member calls.
    callees: list[str]
    digest: bytes


class CallGraph:
    def __init__(self, callees: Mapping[str, Sequence[str]], body_digests: Mapping[str, bytes]) -> None:
        # Each after all that it calls.
        self.cycles: list[Cycle] = []
        self.cycle_of: dict[str, Cycle] = {}
        for component in _components(callees):
            members = sorted(component)
            outside = sorted({callee for member in members for callee in callees[member]}.difference(members))
            digest = digests.of_cycle(
                [body_digests[member] for member in members], [self.cycle_of[callee].digest for callee in outside]
            )
            self.cycles.append(Cycle(members, outside, digest))
            self.cycle_of.update(dict.fromkeys(members, self.cycles[-1]))


def _components(graph: Mapping[str, Sequence[str]]) -> Iterator[list[str]]:
    """The strongly connected components, each after those that it leads to, by Gabow's path-based search."""
    # The vertices whose component is still open, and where in that list each candidate for one starts.
    open_vertices: list[str] = []
    starts: list[int] = []
    # None once the vertex has its component.
    position: dict[str, int | None] = {}
    path: list[tuple[str, Iterator[str]]] = []

    def enter(vertex: str) -> None:
        position[vertex] = len(open_vertices)
        starts.append(len(open_vertices))
        open_vertices.append(vertex)
        path.append((vertex, iter(graph[vertex])))

    for root in graph:
        if root not in position:
            enter(root)
        while path:
            vertex, successors = path[-1]
            successor = next(successors, None)
            if successor is None:
                path.pop()
                if starts[-1] == position[vertex]:
                    component = open_vertices[starts[-1] :]
                    del open_vertices[starts.pop() :]
                    position.update(dict.fromkeys(component))
                    yield component
            elif successor not in position:
                enter(successor)
            elif (earlier := position[successor]) is not None:
                while starts[-1] > earlier:
                    starts.pop()
