"""The rules of rules.md that conclude a triple, but for those under its heading Procedures."""

from collections.abc import Sequence

from context import Context
from faults import require
from judgements import Sequent, Triple
from nodes import Node
from scopes import outside
from store import Store
from terms import both, conjunction, exists, replace, variables_in


def _not_nil(store: Store, pointer: Node) -> Node:
    assert pointer.type is not None
    return store.make("not", store.make("==", pointer, store.make("nil", pointer.type)))


def _require_fresh(store: Store, variable: Node, *terms: Node) -> None:
    require(variable.op == "variable", "expected a logical variable")
    require(all(variable not in variables_in(store, term) for term in terms), "the variable is not fresh")


def _discharge(store: Store, premises: Sequence[Sequent], conditions: list[tuple[list[Node], Node]]) -> None:
    """Each condition, unless it is `true`, must be proved by its premise from the formulas beside it."""
    needed = [(number, *each) for number, each in enumerate(conditions, 1) if each[1] is not store.true]
    require(len(premises) == len(needed), f"expected {len(needed)} premises")
    for premise, (number, given, condition) in zip(premises, needed, strict=True):
        require(premise.proves(given, [condition]), f"condition {number} is not proved")


def require_bindable(context: Context, variable: Node, triple: Triple) -> None:
    require(variable.op == "variable", "expected a logical variable")
    require(variable not in variables_in(context.store, triple.exits), "the variable is in the exits")
    require(context.bound is None or variable not in context.bound.variables, "the variable is in the bound")


def _joint_exits(first: Triple, second: Triple) -> Node:
    if first.exits.op == "false":
        return second.exits
    require(second.exits.op == "false" or second.exits is first.exits, "the premises have different exits")
    return first.exits


def skip(context: Context, p: Node) -> Triple:
    return Triple(p, context.store.make("skip"), p, context.store.false, total=True)


def assign(context: Context, p: Node, statement: Node, x: Node, q: Node, r: Node, *premises: Sequent) -> Triple:
    store, make, now = context.store, context.store.make, context.store.now
    require(statement.op == "assign", "expected an assignment")
    require(q.has_type("bool") and r.has_type("bool"), "the postcondition is not made of formulas")
    e, v = statement.operands
    require(x.op == "variable" and x.type is v.type, "expected a logical variable of the value's type")
    conditions = [
        make("and", _not_nil(store, e), make("def", v)),
        replace(store, q, x, v),
        replace(store, outside(store, e, q), x, v),
        outside(store, e, e) if x in variables_in(store, q) else store.true,
        replace(store, r, now, make("store", now, e, v)),
    ]
    _discharge(store, premises, [([p], condition) for condition in conditions])
    return Triple(p, statement, both(store, replace(store, q, x, make("load", now, e)), r), store.false, total=True)


def alloc(
    context: Context, p: Node, statement: Node, n: Node, q: Node, r: Node, facts: int, *premises: Sequent
) -> Triple:
    store, make, now = context.store, context.store.make, context.store.now
    require(statement.op == "alloc", "expected an allocation")
    require(q.has_type("bool") and r.has_type("bool"), "the postcondition is not made of formulas")
    require(facts in (0, 1), "facts is neither 0 nor 1")
    (e,) = statement.operands
    _require_fresh(store, n, p, q, r)
    require(n.type is e.pointee(), "the variable is not of the new pointer's type")
    conditions = [
        ([p], _not_nil(store, e)),
        ([p], q),
        ([p], outside(store, e, q)),
        ([p], outside(store, e, e) if facts else store.true),
        ([p, make("untouched", now, make("cast", n))], replace(store, r, now, make("store", now, e, n))),
    ]
    _discharge(store, premises, conditions)
    post = [both(store, q, r)]
    if facts:
        v = make("load", now, e)
        new = make("cast", v)
        post += [make("in-heap", new), make("unique", now, e), make("ptr-init", now, new), _not_nil(store, v)]
    return Triple(p, statement, conjunction(store, post), store.false, total=True)


def conseq(_: Context, p: Node, q: Node, before: Sequent, inner: Triple, after: Sequent) -> Triple:
    require(before.proves([p], [inner.pre]), "the precondition is not proved")
    require(after.proves([inner.post], [q]), "the postcondition is not proved")
    return Triple(p, inner.program, q, inner.exits, inner.total)


def sequence(context: Context, first: Triple, second: Triple) -> Triple:
    require(first.post is second.pre, "the middle assertions differ")
    program = context.store.make("sequence", first.program, second.program)
    return Triple(first.pre, program, second.post, _joint_exits(first, second), first.total and second.total)


def split(store: Store, p: Node, e: Node, defined: Sequent) -> tuple[Node, Node]:
    """What holds when the test `e` is true, and when it is false."""
    require(defined.proves([p], [store.make("def", e)]), "the test is not proved to be defined")
    return store.make("and", p, e), store.make("and", p, store.make("not", e))


def branch(context: Context, p: Node, e: Node, defined: Sequent, then: Triple, otherwise: Triple) -> Triple:
    require((then.pre, otherwise.pre) == split(context.store, p, e, defined), "a branch has the wrong precondition")
    require(then.post is otherwise.post, "the branches have different postconditions")
    program = context.store.make("branch", e, then.program, otherwise.program)
    return Triple(p, program, then.post, _joint_exits(then, otherwise), then.total and otherwise.total)


def loop(context: Context, p: Node, e: Node, defined: Sequent, body: Triple) -> Triple:
    entered, left = split(context.store, p, e, defined)
    require(body.pre is entered and body.post is p, "the body does not keep the invariant")
    return Triple(p, context.store.make("while", e, body.program), left, body.exits, total=False)


def total_loop(
    context: Context, p: Node, e: Node, v: Node, n: Node, defined: Sequent, bounded: Sequent, body: Triple
) -> Triple:
    store, make = context.store, context.store.make
    entered, left = split(store, p, e, defined)
    _require_fresh(store, n, p, v)
    require_bindable(context, n, body)
    require(bounded.proves([entered], [make("<=", make("number", payload=0), v)]), "the variant is not bounded")
    require(body.pre is make("and", entered, make("same", v, n)), "the body has the wrong precondition")
    require(body.post is make("and", p, make("<", v, n)), "the body has the wrong postcondition")
    require(body.total, "the body is not total")
    return Triple(p, make("while", e, body.program), left, body.exits, total=True)


def exists_pre(context: Context, y: Node, inner: Triple) -> Triple:
    _require_fresh(context.store, y, inner.post)
    require_bindable(context, y, inner)
    return Triple(exists(context.store, y, inner.pre), inner.program, inner.post, inner.exits, inner.total)


def cases(context: Context, first: Triple, second: Triple) -> Triple:
    require(first.program is second.program, "the cases have different programs")
    require(first.post is second.post, "the cases have different postconditions")
    either = context.store.make("or", first.pre, second.pre)
    return Triple(either, first.program, first.post, _joint_exits(first, second), first.total and second.total)
