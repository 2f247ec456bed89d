"""The rules of rules.md that conclude a sequent, but for AXIOM, LEMMA and ARITH."""

from collections.abc import Callable
from functools import partial, reduce

import cbor
import operators
from context import Context
from faults import Rejected, require
from judgements import Sequent
from nodes import Node, list_items
from terms import for_all, fresh_variables, open_binder, replace, substitution


def cut(context: Context, first: Sequent, *others: Sequent) -> Sequent:
    context.store.meter.charge(len(first) + sum(map(len, others)))
    left, right = set(first.left), set(first.right)
    for premise in others:
        from_left, from_right = premise.left & right, premise.right & left
        clashes = len(from_left) + len(from_right)
        if clashes != 1:
            raise Rejected(f"a premise has {clashes} clashes")
        left -= from_right
        right -= from_left
        left |= premise.left - from_left
        right |= premise.right - from_right
    return Sequent(left, right)


def inst(context: Context, premise: Sequent, *pairs: tuple[Node, Node]) -> Sequent:
    store = context.store
    defined = [store.make("def", value) for _, value in pairs]
    if len(premise) == 0:
        return Sequent(defined, [])
    apply = substitution(store, pairs)
    return Sequent([*defined, *map(apply, premise.left)], map(apply, premise.right))


def _sides(equation: Node) -> tuple[Node, ...]:
    require(equation.op == "same", "expected a same node")
    return equation.operands


def _cross(start: Node, equation: Node) -> Node:
    a, b = _sides(equation)
    require(start is a or start is b, "an equation does not have the term on either side")
    return b if start is a else a


def trans(_: Context, conclusion: Node, *equations: Node) -> Sequent:
    start, end = _sides(conclusion)
    require(reduce(_cross, equations, start) is end, "the chain ends at another term")
    return Sequent(equations, [conclusion])


def cong(_: Context, conclusion: Node, *equations: Node) -> Sequent:
    s, t = _sides(conclusion)
    require(s.op == t.op and s.payload == t.payload, "the sides differ in operator or payload")
    require(s.op not in operators.BINDERS, "the sides are binders")
    differing = [(a, b) for a, b in zip(s.operands, t.operands, strict=True) if a is not b]
    require(len(differing) == len(equations), "expected one equation for each operand that differs")
    for (a, b), equation in zip(differing, equations, strict=True):
        require(_cross(a, equation) is b, "an equation does not join the operands")
    return Sequent(equations, [conclusion])


def subst(context: Context, x: Node, value: Node, term: Node) -> Sequent:
    store = context.store
    return Sequent([store.make("same", x, value)], [store.make("same", term, replace(store, term, x, value))])


def strict(context: Context, term: Node, position: int) -> Sequent:
    require(operators.BY_NAME[term.op].defined in ("total", "strict"), "the operator is not strict")
    operand = cbor.pick(term.operands, position, "an operand")
    return Sequent([context.store.make("def", term)], [context.store.make("def", operand)])


def total(context: Context, term: Node) -> Sequent:
    defined = operators.BY_NAME[term.op].defined
    require(defined in ("total", "always"), "the operator is not total")
    needed = term.operands if defined == "total" else ()
    return Sequent([context.store.make("def", operand) for operand in needed], [context.store.make("def", term)])


def _quantifier(formula: Node) -> Node:
    quantifier = formula.operands[0] if formula.op == "not" else formula
    require(quantifier.op == "forall", "expected a forall or its negation")
    return quantifier


def forall_e(context: Context, formula: Node, value: Node) -> Sequent:
    store, quantifier = context.store, _quantifier(formula)
    instance, defined = open_binder(store, quantifier, value), store.make("def", value)
    if formula is quantifier:
        return Sequent([defined, formula], [instance])
    return Sequent([defined, store.make("not", instance)], [formula])


def forall_i(context: Context, formula: Node) -> Sequent:
    store, quantifier = context.store, _quantifier(formula)
    instance = open_binder(store, quantifier, store.make("choice", *quantifier.operands))
    if formula is quantifier:
        return Sequent([instance], [formula])
    return Sequent([formula], [store.make("not", instance)])


def _definition(context: Context, call: Node, *symbols: str) -> tuple[Node, Callable[[Node], Node]]:
    """`D`, and the map from `t` to `t@K`, for a call of one of `symbols`."""
    require(call.op == "call" and call.operands[0].op in symbols, f"expected a call of a {' or '.join(symbols)}")
    store = context.store
    symbol, memory, arguments = call.operands
    pairs = [(store.now, memory)]
    for position, argument in enumerate(list_items(arguments)):
        assert argument.type is not None
        pairs.append((store.make("variable", argument.type, payload=position), argument))
    return context.theory.definitions[symbol], substitution(store, pairs)


def _unfolding(context: Context, call: Node, body: Node) -> Sequent:
    make = context.store.make
    return Sequent([make("def", operand) for operand in call.operands[1:]], [make("same", call, body)])


def unfold(context: Context, call: Node) -> Sequent:
    definition, at_call = _definition(context, call, "function", "predicate")
    return _unfolding(context, call, at_call(definition))


def scope_func(context: Context, call: Node, scope: Node) -> Sequent:
    definition, at_call = _definition(context, call, "scope-of")
    require(scope is definition, "this is not the scope of the function's body")
    return _unfolding(context, call, at_call(definition))


def func_call(context: Context, call: Node, *path: int) -> Sequent:
    make = context.store.make
    node, at_call = _definition(context, call, "function", "scope-of")
    left = [make("def", call)]
    for position in path:
        if node.op == "if" and position in (1, 2):
            condition = at_call(node.operands[0])
            left.append(condition if position == 1 else make("not", condition))
        node = cbor.pick(node.operands, position, "an operand")
    require(node.op == "call", "the path does not end at a call")
    return Sequent(left, [make("<", make("height", *at_call(node).operands), make("height", *call.operands))])


def func_ind(context: Context, premise: Sequent, claim: Node, measure: Node, *variables: Node) -> Sequent:
    store, make = context.store, context.store.make
    (limit,) = fresh_variables(store, [store.int_type])
    smaller = make("and", make("<=", make("number", payload=0), measure), make("<", measure, limit))
    hypothesis = make("implies", make("same", smaller, store.true), claim)
    for variable in reversed(variables):
        hypothesis = for_all(store, variable, hypothesis)
    hypothesis = replace(store, hypothesis, limit, measure)
    require(premise.proves([hypothesis], [claim]), "the premise is not the induction step")
    return Sequent([], [claim])


def record_block(context: Context, pointer: Node) -> Sequent:
    store, make = context.store, context.store.make
    record = pointer.pointee()
    if record is None or record.op != "record":
        raise Rejected("expected a pointer to a record")
    count = len(store.signatures[record.name].types)
    store.meter.charge(count)
    fields = [make("field", pointer, make("field-name", record, payload=position)) for position in range(count)]
    whole, *blocks = (make("block", make("cast", place)) for place in [pointer, *fields])
    is_nil = make("same", pointer, make("nil", make("ptr", record)))
    return Sequent([], [is_nil, make("same", whole, reduce(partial(make, "union"), blocks))])
