"""Random well-typed nodes, grown from those of a table."""

from contextlib import suppress
from random import Random

import operators
from faults import Rejected
from layout import Kind
from nodes import NOW, Node, fold, reachable
from store import Store
from terms import for_all

ATTEMPTS = 400
# Operators whose first operand is a memory, and that many tables hold no model of.
OF_MEMORY = frozenset("extent valid freeable unfit content allocates releases checked at".split())
NUMBERS = (0, 0, 1, 1, 2, 3, 7, 8, 64, 65, 127, 999, (1 << 63) - 1)


class Pool:
    def __init__(self, random: Random, store: Store, nodes: list[Node], allowed: frozenset[str]) -> None:
        self.random = random
        self.store = store
        # Terms by their type, and other nodes by their operator.
        self.classes: dict[Node | str, list[Node]] = {}
        self.nodes: list[Node] = []
        for node in [store.now, store.true, store.int_type, store.make("no-arguments"), *self._declared(), *nodes]:
            self._add(node)
        if store.version < 2:
            allowed -= operators.OF_VERSION_2
        choices = [each for each in operators.BY_CODE if each.name in allowed]
        # The rules for writes are about these.
        choices += 4 * [each for each in choices if each.name in ("load", "==", "if", "and", "call", *operators.SUGAR)]
        for _ in range(ATTEMPTS):
            with suppress(Rejected):
                self._add(self._attempt(random.choice(choices)))

    def _declared(self) -> list[Node]:
        ops = {kind: kind.name.lower() for kind in Kind} | {Kind.VARIABLE: "address"}
        return [self.store.make(ops[kind], payload=name) for name, kind in self.store.kinds.items()]

    def _add(self, node: Node) -> None:
        self.nodes.append(node)
        self.classes.setdefault(node.type or node.op, []).append(node)

    def _attempt(self, operator: operators.Operator) -> Node:
        """Often ill typed. The operands are random, or of the classes that some use of the operator has."""
        random, op = self.random, operator.name
        if op == "forall" and random.random() < 0.7:
            formula = self.like(self.store.true)
            variables = [node for node in self.inside([formula]) if node.op == "variable"]
            if variables and not formula.loose:
                return for_all(self.store, random.choice(variables), formula)
        if op == "load":
            return self.store.make(op, self.like(self.store.now), self.any())
        models = [node for node in self.nodes if node.op == op]
        if models and random.random() < 0.7:
            operands = [self.like(operand) for operand in random.choice(models).operands]
        else:
            operands = [self.any() for _ in range(operator.arity)]
            if len(operands) > 1 and random.random() < 0.6:
                operands[-1] = self.like(operands[-2])
            if op in OF_MEMORY:
                operands[0] = self.like(self.store.now)
            if op == "if":
                operands[0] = self.like(self.store.true)
        if operator.payload == "name":
            return self.store.make(op, payload=random.choice([*self.store.kinds, "unknown"]))
        return self.store.make(op, *operands, payload=random.choice(NUMBERS) if operator.payload else None)

    def any(self) -> Node:
        return self.random.choice(self.nodes)

    def like(self, node: Node) -> Node:
        """A node of the same class, by preference one that reads memory."""
        first, second = self.random.choices(self.classes.get(node.type or node.op, [node]), k=2)
        return first if first.contains & NOW else second

    def inside(self, roots: list[Node]) -> list[Node]:
        return list(reachable(roots, lambda node: node.operands, self.store.meter))

    def vary(self, roots: list[Node]) -> list[Node]:
        """The roots with one of their terms replaced by another of its type, wherever that is well typed."""
        terms = [node for node in self.inside(roots) if node.type is not None]
        if not terms:
            return roots
        old = self.random.choice(terms)
        known = {old: self.like(old)}

        def rebuild(node: Node, operands: list[Node]) -> Node:
            with suppress(Rejected):
                return self.store.rebuild(node, operands)
            return node

        return [fold(root, lambda node: node.operands, rebuild, self.store.meter, known) for root in roots]
