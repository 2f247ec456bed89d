"""The rules under the heading Procedures of rules.md: locals, exits, calls and loops with a measure."""

from collections.abc import Sequence

from context import Context
from faults import require
from judgements import Sequent, Triple
from nodes import Node, list_items
from programs import require_bindable, split
from store import Store
from terms import both, conjunction, exists, for_all, fresh_variables, replace, substitution


def below(store: Store, smaller: Sequence[Node], greater: Sequence[Node]) -> Node:
    make = store.make
    require(len(smaller) == len(greater), "the measure is not as long as the bound")
    store.meter.charge(len(smaller))
    order = None
    for a, b in zip(reversed(smaller), reversed(greater), strict=True):
        falls = make("and", make("<=", make("number", payload=0), b), make("<", a, b))
        order = falls if order is None else make("or", falls, make("and", make("==", a, b), order))
    return order or store.false


def set_local(context: Context, statement: Node, q: Node) -> Triple:
    store = context.store
    require(statement.op == "set-local", "expected an assignment to a local")
    x, e = statement.operands
    return Triple(both(store, store.make("def", e), replace(store, q, x, e)), statement, q, store.false, total=True)


def take_exit(context: Context, statement: Node, exits: Node) -> Triple:
    require(statement.op == "exit", "expected an exit")
    rest = exits
    for _ in range(statement.number + 1):
        context.store.meter.charge(1)
        require(rest.op == "or", "the list of exits is too short")
        entry, rest = rest.operands
    return Triple(entry, statement, context.store.false, exits, total=True)


def block(context: Context, inner: Triple) -> Triple:
    exits = inner.exits
    if exits.op != "false":
        require(exits.op == "or" and exits.operands[0] is inner.post, "the first exit is not the postcondition")
        exits = exits.operands[1]
    return Triple(inner.pre, context.store.make("labelled", inner.program), inner.post, exits, inner.total)


def call(context: Context, statement: Node, q: Node) -> Triple:
    store, make, now = context.store, context.store.make, context.store.now
    require(statement.op == "invoke", "expected a call")
    callee, arguments, targets = statement.operands
    contract = context.contract(callee)
    passed = list(zip(contract.parameters, list_items(arguments), strict=True))
    memory, *results = fresh_variables(store, [x.operands[0] for x in [store.start, *contract.results]])

    returned = [*zip(contract.results, results, strict=True), (now, memory), (store.start, now)]
    ensured = substitution(store, passed + returned)(contract.ensures)
    wanted = substitution(store, [(now, memory), *zip(list_items(targets), results, strict=True)])(q)
    afterwards = make("implies", make("same", ensured, store.true), wanted)
    for variable in reversed([memory, *results]):
        afterwards = for_all(store, variable, afterwards)

    at_call, bound = substitution(store, passed), context.bound_on(callee)
    smaller = store.true if bound is None else below(store, list(map(at_call, contract.measure)), bound.terms)
    pre = conjunction(store, [make("def", arguments), at_call(contract.requires), smaller, afterwards])
    return Triple(pre, statement, q, store.false, total=context.bound is not None and contract.total)


def _for_some(store: Store, variables: Sequence[Node], formula: Node) -> Node:
    for variable in reversed(variables):
        formula = exists(store, variable, formula)
    return formula


def lowered(store: Store, p: Node, measure: Sequence[Node]) -> Node:
    """The formula that says that `p` holds of a smaller measure."""
    limits = fresh_variables(store, [store.int_type] * len(measure))
    formula = _for_some(store, measure, store.make("and", p, below(store, measure, limits)))
    return substitution(store, list(zip(limits, measure, strict=True)))(formula)


def measured_loop(context: Context, p: Node, e: Node, defined: Sequent, body: Triple, *measure: Node) -> Triple:
    store, make = context.store, context.store.make
    entered, _ = split(store, p, e, defined)
    for n in measure:
        require(n.type is store.int_type, "the measure is not made of integers")
        require_bindable(context, n, body)
    require(body.pre is entered, "the body has the wrong precondition")
    require(body.post is lowered(store, p, measure), "the body has the wrong postcondition")
    require(body.total, "the body is not total")
    left = make("and", _for_some(store, measure, p), make("not", e))
    return Triple(p, make("while", e, body.program), left, body.exits, total=True)
