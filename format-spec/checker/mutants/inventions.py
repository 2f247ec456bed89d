"""New steps for the rules that compute the most, where changing an old step seldom gives a correct one."""

from contextlib import suppress

from faults import Rejected
from mutants.drafts import Table
from mutants.growth import Pool
from mutants.oracle import RULE_CODES
from nodes import NOW, UNIT_TYPES, Node
from terms import for_all
from theory import Theory


def arithmetic(pool: Pool, table: Table) -> list[int]:
    """An upper and a lower bound on multiples of one polynomial, which may or may not leave room for it."""
    random, make = pool.random, pool.store.make

    def number(value: int) -> Node:
        return make("number", payload=value) if value >= 0 else make("neg", number(-value))

    def polynomial(depth: int) -> tuple[Node, Node]:
        """Two spellings of it."""
        if depth == 0:
            atom = pool.like(number(0))
            return atom, atom
        (a, a2), (b, b2) = polynomial(depth - 1), polynomial(random.randrange(depth))
        op = random.choice("+-*")
        return make(op, a, b), make("+", make("neg", b2), a2) if op == "-" else make(op, b2, a2)

    step = [RULE_CODES["ARITH"]]
    for spelling, is_upper in zip(polynomial(random.randrange(3)), (True, False), strict=True):
        sides = [make("*", number(random.randint(1, 4)), spelling), number(random.randint(-5, 5))]
        a, b = sides if is_upper else reversed(sides)
        op = random.choice(("<", "<="))
        forms = [(1, make(op, a, b)), (1, make("not", make(op, b, a))), (1, make("same", a, b))]
        factor, comparison = random.choice([*forms, (-1, make("same", b, a))])
        step += [factor if random.random() < 0.9 else random.randint(-2, 2), table.enter(comparison)]
    return step


def write(pool: Pool, table: Table) -> list[int]:
    """ASSIGN-ST or ALLOC-ST with a random target and postcondition, and no premises yet."""
    random, store, make = pool.random, pool.store, pool.store.make
    places = [
        (node, pointee)
        for node in pool.nodes
        if node.is_program_expression() and (pointee := node.pointee()) and pointee.op in UNIT_TYPES
    ]
    if not places:
        return arithmetic(pool, table)
    target, unit = random.choice([place for place in places if place[0].contains & NOW] or places)
    x = make("variable", unit, payload=random.randrange(3))
    reads = [make("load", store.now, place) for place, _ in places]
    closed = [node for node in pool.nodes if node.type is not None and not node.loose]

    def formula(depth: int) -> Node:
        if depth == 0:
            term = random.choice(random.choice(([x], reads, reads, closed)))
            with suppress(Rejected):
                return make("==", term, pool.like(term))
            return store.true
        op = random.choice(("not", "def", "and", "or", "implies", "==", "same", "if", "forall"))
        if op == "forall":
            body = formula(depth - 1)
            return body if body.loose else for_all(store, x, body)
        return make(op, *(formula(random.randrange(depth)) for _ in range({"not": 1, "def": 1, "if": 3}.get(op, 2))))

    q, r = (random.choice((store.true, *(formula(depth) for depth in (0, 1, 2, 3)))) for _ in range(2))
    if unit.op == "ptr" and random.random() < 0.5:
        new = make("variable", unit, payload=random.randrange(6))
        operands = [store.true, make("alloc", target), new, q, r]
        return [RULE_CODES["ALLOC-ST"], *map(table.enter, operands), random.randrange(2)]
    values = [node for node in pool.nodes + reads if node.type is unit and node.is_program_expression()]
    operands = [store.true, make("assign", target, random.choice(values)), x, q, r]
    return [RULE_CODES["ASSIGN-ST"], *map(table.enter, operands)]


def about_definition(pool: Pool, table: Table, theory: Theory, name: str) -> list[int]:
    """UNFOLD, SCOPE-FUNC or FUNC-CALL, on a call with random arguments."""
    random, store, make = pool.random, pool.store, pool.store.make
    symbol = make(store.kinds[name].name.lower(), payload=name)
    if symbol.op == "function" and random.random() < 0.5:
        symbol = make("scope-of", symbol)
    arguments = make("no-arguments")
    for parameter in reversed(store.signatures[name].types):
        arguments = make("arguments", pool.like(make("variable", parameter, payload=0)), arguments)
    call = table.enter(make("call", symbol, pool.like(store.now), arguments))

    def ways_to_a_call(node: Node) -> list[int]:
        return [at for at, inner in enumerate(node.operands) if any(n.op == "call" for n in pool.inside([inner]))]

    node = theory.definitions[symbol]
    if ways_to_a_call(node) and random.random() < 0.6:
        path = []
        while (ways := ways_to_a_call(node)) and (node.op != "call" or random.random() < 0.5):
            path.append(random.choice(ways))
            node = node.operands[path[-1]]
        return [RULE_CODES["FUNC-CALL"], call, *path]
    if symbol.op == "scope-of":
        return [RULE_CODES["SCOPE-FUNC"], call, table.enter(node)]
    return [RULE_CODES["UNFOLD"], call]
