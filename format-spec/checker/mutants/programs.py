"""Random procedures: their signatures, bodies, contracts and measures."""

from collections.abc import Sequence
from random import Random
from typing import Any

from contracts import variables_of
from faults import Meter
from layout import LATEST_VERSION, Kind, Role
from mutants.drafts import BODY, NAME, part
from mutants.excerpts import assumed
from mutants.growth import Pool
from nodes import MACHINE_TYPES, PROCEDURAL, SUGAR, VARIABLE, Node
from store import Store


def unit_types(store: Store) -> list[Node]:
    make = store.make
    pointer, byte = make("ptr", store.int_type), make("unsigned", payload=8)
    return [store.int_type, store.int_type, make("bool"), byte, pointer, pointer, make("ptr", pointer)]


def listed(store: Store, op: str, items: Sequence[Node]) -> Node:
    """A list of `types` or of `arguments`."""
    result = store.make(f"no-{op}")
    for item in reversed(items):
        result = store.make(op, item, result)
    return result


class Author:
    """Writes terms whose leaves are constants and `leaves`. If those are locals, they are program expressions."""

    def __init__(self, pool: Pool, leaves: Sequence[Node]) -> None:
        self.pool = pool
        self.random = pool.random
        self.store = pool.store
        self.leaves = leaves
        self.types = unit_types(pool.store)

    def term(self, type_: Node, depth: int = 2) -> Node:
        random, store, make = self.random, self.store, self.store.make
        leaves = [leaf for leaf in self.leaves if leaf.type is type_]
        if leaves and (depth <= 0 or random.random() < 0.4):
            return random.choice(leaves)
        if type_.op in MACHINE_TYPES:
            return make("narrow", type_, self.term(store.int_type, depth - 1))
        if depth <= 0:
            if type_.op == "int":
                return make("number", payload=random.randrange(3))
            return store.true if type_.op == "bool" else make("nil", type_)
        if random.random() < 0.3:
            return make("load", store.now, self.term(make("ptr", type_), depth - 1))
        if type_.op == "ptr":
            return make("shift", self.term(type_, depth - 1), self.term(store.int_type, depth - 1))
        inner = random.choice(self.types)
        a, b = self.term(inner, depth - 1), self.term(inner, depth - 1)
        if type_.op == "bool":
            return make("==", a, b)
        if inner.op in MACHINE_TYPES:
            return make("widen", a)
        return (
            make("distance", a, b)
            if inner.op == "ptr"
            else make("-", a, b)
            if inner.op == "int"
            else make("if", a, *(self.term(type_, 0) for _ in range(2)))
        )

    def formula(self, sugar: Sequence[str] = ()) -> Node:
        random, store, make = self.random, self.store, self.store.make
        pointer = self.term(make("ptr", store.int_type))
        grown = self.pool.like(store.true)
        choices = [
            store.true,
            self.term(make("bool")),
            make("and", self.term(make("bool")), self.term(make("bool"))),
            make(random.choice(("valid", "freeable")), store.now, make("span", pointer, self.term(store.int_type))),
            store.true if grown.loose or grown.contains & (VARIABLE | PROCEDURAL | SUGAR) else grown,
        ]
        formula = random.choice(choices)
        match random.choice((*sugar, None, None)):
            case "old":
                return make("==", formula, make("old", formula))
            case "at":
                return make("at", make("store", store.now, pointer, self.term(store.int_type)), formula)
            case "scope" if formula.is_plain():
                return make("in", make("cast", pointer), make("scope", formula))
        return formula

    def call(self) -> Node:
        random, store, make = self.random, self.store, self.store.make
        callees = [make("procedure", payload=name) for name, kind in store.kinds.items() if kind is Kind.PROCEDURE]
        if not callees or random.random() < 0.25:
            callees = [make(op, random.choice(self.types)) for op in ("new", "free")]
        callee = random.choice(callees)
        parameters, results = store.callee_types(callee)
        arguments = listed(store, "arguments", [self.term(type_) for type_ in parameters])
        return make("invoke", callee, arguments, listed(store, "arguments", [self._local(type_) for type_ in results]))

    def set_local(self) -> Node:
        type_ = self.random.choice(self.types)
        return self.store.make("set-local", self._local(type_), self.term(type_))

    def program(self, depth: int, labels: int = 0) -> Node:
        """It takes only exits below `labels`."""
        random, make = self.random, self.store.make
        ops = ("sequence", "sequence", "branch", "while", "labelled") if depth else ()
        match op := random.choice((*ops, *ops, "invoke", "invoke", "set-local", "assign", "exit")):
            case "invoke":
                return self.call()
            case "set-local":
                return self.set_local()
            case "assign":
                type_ = random.choice(self.types)
                return make(op, self.term(make("ptr", type_)), self.term(type_))
            case "exit":
                return make(op, payload=random.randrange(labels)) if labels else make("skip")
            case "labelled":
                return make(op, self.program(depth - 1, labels + 1))
        inner = [self.program(depth - 1, labels) for _ in range(1 if op == "while" else 2)]
        return make(op, *inner) if op == "sequence" else make(op, self.term(make("bool")), *inner)

    def _local(self, type_: Node) -> Node:
        return self.store.make("local", type_, payload=self.random.randrange(2))


def some_locals(store: Store) -> list[Node]:
    return [store.make("local", type_, payload=number) for type_ in unit_types(store) for number in range(2)]


def declare(random: Random) -> list[list[Any]]:
    """Declarations that have no body yet."""
    store = Store(LATEST_VERSION, {}, Meter(0))
    declarations: list[list[Any]] = []
    for number in range(random.randint(1, 5)):
        parameters, results = (random.choices(unit_types(store), k=random.randrange(3)) for _ in range(2))
        signature = part(parameters, listed(store, "types", results))
        declarations.append([f"invented.{number}", Kind.PROCEDURE, [], signature, b""])
    return declarations


def define(pool: Pool, declarations: list[list[Any]]) -> list[list[Any]]:
    """Gives most of them a body, and returns their theorems, whose proofs have no steps. The last is not assumed."""
    random, store = pool.random, pool.store
    # Mostly the same for all, since a total procedure needs total callees, and measures of one length in its cycle.
    total, length = random.randrange(3) > 0, random.randrange(4)
    theorems: list[list[Any]] = []
    for declaration in random.sample(declarations, len(declarations)):
        procedure = store.make("procedure", payload=declaration[NAME])
        parameters, results = variables_of(store, procedure)
        before, after = Author(pool, parameters), Author(pool, parameters + results)
        if random.random() < 0.02:
            before = random.choice((after, Author(pool, some_locals(store))))
        statement = part(
            [x.type for x in parameters + results],
            [before.formula(("at", "scope")) for _ in range(random.randrange(3))],
            [after.formula(("at", "scope", "old")) for _ in range(random.randrange(3))],
            procedure,
            int(total != (random.random() < 0.05)),
        )
        measure = part([before.term(store.int_type) for _ in range(length + (random.random() < 0.05))])
        theorem: list[Any] = [declaration[NAME], Role.CLAIM, [], b"", statement, [], ([[], []],), measure]
        if theorems and random.random() < 0.25:
            theorem = assumed(theorem)
        else:
            declaration[BODY] = part(Author(pool, some_locals(store)).program(3))
        theorems.append(theorem)
    return theorems[::-1]
