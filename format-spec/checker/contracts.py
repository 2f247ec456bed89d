"""Contracts, checked bodies and the goals of procedures, as in procedures.md."""

from dataclasses import dataclass

from judgements import Triple
from nodes import Node, fold
from store import Store
from terms import conjunction, substitution


@dataclass(frozen=True)
class Contract:
    """The terms are expanded, and are over the logical variables `parameters` and `results`."""

    parameters: list[Node]
    results: list[Node]
    requires: Node
    ensures: Node
    measure: list[Node]
    total: bool


def variables_of(store: Store, callee: Node) -> tuple[list[Node], list[Node]]:
    """The `xᵢ` of the parameters, and those of the results."""
    parameters, results = store.callee_types(callee)
    variables = [store.make("variable", type_, payload=i) for i, type_ in enumerate(parameters + results)]
    return variables[: len(parameters)], variables[len(parameters) :]


def built_in(store: Store, callee: Node) -> Contract:
    """That of `(new T)` or `(free T)`."""
    make, start, now = store.make, store.start, store.now
    parameters, results = variables_of(store, callee)
    if callee.op == "new":
        (count,), (pointer,) = parameters, results
        requires = make("<=", make("number", payload=1), count)
        is_new = make("allocates", start, now, make("cast", pointer))
        ensures = make("and", is_new, make("==", make("extent", now, pointer), count))
    else:
        (pointer,) = parameters
        is_nil = make("==", pointer, make("nil", *pointer.operands))
        requires = make("or", is_nil, make("freeable", now, make("cast", pointer)))
        ensures = make("releases", start, now, make("cast", pointer))
    return Contract(parameters, results, requires, ensures, [], total=True)


def checked_body(store: Store, body: Node) -> Node:
    def combine(node: Node, operands: list[Node]) -> Node:
        match node.op, operands:
            case "load", [store.now, pointer]:
                operands = [store.now, store.make("checked", store.now, pointer)]
            case "assign", [pointer, value]:
                operands = [store.make("checked", store.now, pointer), value]
        return store.rebuild(node, operands)

    return fold(body, lambda node: node.operands, combine, store.meter, {})


def goal_of(store: Store, contract: Contract, body: Node) -> Triple:
    def local(variable: Node) -> Node:
        return store.make("local", *variable.operands, payload=variable.number)

    passed = [store.make("same", local(x), x) for x in contract.parameters]
    pre = conjunction(store, [store.make("same", store.now, store.start), *passed, contract.requires])
    post = substitution(store, [(x, local(x)) for x in contract.results])(contract.ensures)
    return Triple(pre, checked_body(store, body), post, store.false, contract.total)
