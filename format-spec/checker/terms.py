"""The operations on terms at the end of nodes.md: substitution, binders and conjunction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce

from faults import require
from nodes import NOW, REPLACEABLE, VARIABLE, Node, fold, reachable
from operators import BINDERS
from store import Store


def fresh_variables(store: Store, types: Iterable[Node]) -> list[Node]:
    """Different variables that occur in no operand of a step, since no file can spell a negative payload."""
    return [store.make("variable", type_, payload=-1 - position) for position, type_ in enumerate(types)]


def variables_in(store: Store, term: Node) -> Iterator[Node]:
    inside = reachable([term], lambda node: node.operands if node.contains & VARIABLE else (), store.meter)
    return (node for node in inside if node.op == "variable")


def substitution(store: Store, pairs: Sequence[tuple[Node, Node]]) -> Callable[[Node], Node]:
    """`[v/x, …]` for the pairs `(x, v)`. No `v` may be open, unless it is kept from binders by the caller."""
    store.meter.charge(len(pairs))
    known: dict[Node, Node] = {}
    wanted = 0
    for x, v in pairs:
        require(x.op in REPLACEABLE, "only a logical variable, a local or now can be replaced")
        require(v.type is x.type, "a variable and its replacement differ in type")
        known.setdefault(x, v)
        wanted |= REPLACEABLE[x.op]

    def parts(node: Node) -> Sequence[Node]:
        return node.operands if node.contains & wanted else ()

    def combine(node: Node, operands: list[Node]) -> Node:
        return store.rebuild(node, operands) if operands else node

    return lambda term: fold(term, parts, combine, store.meter, known)


def replace(store: Store, term: Node, x: Node, v: Node) -> Node:
    """`term[v/x]`, where `v` may be open."""
    if v.loose:
        for binder in reachable([term], lambda node: () if node.op in BINDERS else node.operands, store.meter):
            if binder.op in BINDERS:
                captures = binder.contains & NOW if x.op == "now" else x in variables_in(store, binder)
                require(not captures, "a term that is not closed would go under a binder")
    return substitution(store, [(x, v)])(term)


def _rewrite_by_depth(
    store: Store, term: Node, enters: Callable[[Node, int], bool], leaf: Callable[[Node, int], Node]
) -> Node:
    """Rebuilds the nodes that `enters`, and maps the others by `leaf`. Both are told how many binders are above."""

    def parts(place: tuple[Node, int]) -> list[tuple[Node, int]]:
        node, depth = place
        return [(operand, depth + (node.op in BINDERS)) for operand in node.operands] if enters(node, depth) else []

    def combine(place: tuple[Node, int], operands: list[Node]) -> Node:
        return store.rebuild(place[0], operands) if operands else leaf(*place)

    return fold((term, 0), parts, combine, store.meter, {})


def open_binder(store: Store, binder: Node, value: Node) -> Node:
    bound_type, body = binder.operands
    require(value.type is bound_type, "the instance is not of the binder's type")
    return _rewrite_by_depth(
        store,
        body,
        lambda node, depth: depth in node.loose and node.op != "bound",
        lambda node, depth: value if depth in node.loose else node,
    )


def for_all(store: Store, x: Node, formula: Node) -> Node:
    require(x.op == "variable", "only a logical variable can be quantified")
    (bound_type,) = x.operands
    body = _rewrite_by_depth(
        store,
        formula,
        lambda node, _: bool(node.contains & VARIABLE) and node.op != "variable",
        lambda node, depth: store.make("bound", bound_type, payload=depth) if node is x else node,
    )
    return store.make("forall", bound_type, body)


def exists(store: Store, x: Node, formula: Node) -> Node:
    return store.make("not", for_all(store, x, store.make("not", formula)))


def both(store: Store, a: Node, b: Node) -> Node:
    """`a ⋏ b`."""
    if a is store.true:
        return b
    return a if b is store.true else store.make("and", a, b)


def conjunction(store: Store, formulas: Iterable[Node]) -> Node:
    return reduce(partial(both, store), formulas, store.true)
