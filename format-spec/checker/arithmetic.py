"""The rule ARITH, on exact integers."""

from collections import defaultdict
from heapq import heappop, heappush
from math import gcd
from typing import TypeAlias

from context import Context
from faults import Meter, Rejected, require
from judgements import Sequent
from nodes import Node

# The sorted serial numbers of the atoms.
Monomial: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Monomial, int]

CONSTANT: Monomial = ()
MAX_PRODUCTS = 64
SIGNS = {"neg": (-1,), "+": (1, 1), "-": (1, -1)}


def arith(context: Context, *weighted: tuple[int, Node]) -> Sequent:
    store = context.store
    expander = _Expander(store.meter)
    total: Polynomial = defaultdict(int)
    left = []
    for factor, comparison in weighted:
        smaller, greater, gap = _as_inequality(factor, comparison)
        left.append(comparison)
        if comparison.op == "same":
            left.append(store.make("def", comparison.operands[0]))
        polynomial, _ = expander.expand([(smaller, 1), (greater, -1)], MAX_PRODUCTS)
        constant = polynomial.pop(CONSTANT, 0) + gap
        store.meter.charge(sum(_words(number) ** 2 for number in [constant, *polynomial.values()]))
        divisor = gcd(*polynomial.values()) or 1
        total[CONSTANT] += -(-constant // divisor) * abs(factor)
        for monomial, coefficient in polynomial.items():
            total[monomial] += coefficient // divisor * abs(factor)
    require(total.pop(CONSTANT, 0) > 0, "the constant of the sum is not positive")
    require(not any(total.values()), "the monomials do not cancel")
    return Sequent(left, [])


def _as_inequality(factor: int, comparison: Node) -> tuple[Node, Node, int]:
    """`(a, b, gap)` such that the comparison says `a - b + gap <= 0`."""
    if comparison.op == "same" and comparison.operands[0].has_type("int"):
        a, b = comparison.operands
        return (a, b, 0) if factor >= 0 else (b, a, 0)
    negated = comparison.op == "not"
    inner = comparison.operands[0] if negated else comparison
    require(inner.op in ("<", "<="), "not a comparison of integers")
    require(factor >= 0, "an inequality has a negative factor")
    a, b = inner.operands
    return (b, a, int(inner.op == "<=")) if negated else (a, b, int(inner.op == "<"))


def _words(number: int) -> int:
    return 1 + number.bit_length() // 256


class _Expander:
    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self.products: dict[Node, tuple[Polynomial, int]] = {}

    def expand(self, terms: list[tuple[Node, int]], products_left: int) -> tuple[Polynomial, int]:
        """The polynomial of a weighted sum, and the most `*` nodes on one path through it.

        Weights flow from a sum to its operands, latest node first, so a shared node is visited once.
        """
        weights: dict[Node, int] = {}
        queue: list[tuple[int, Node]] = []

        def add(node: Node, weight: int) -> None:
            if node not in weights:
                heappush(queue, (-node.serial, node))
            weights[node] = weights.get(node, 0) + weight

        for term in terms:
            add(*term)
        result: Polynomial = defaultdict(int)
        height = 0
        while queue:
            _, node = heappop(queue)
            weight = weights.pop(node)
            self.meter.charge(_words(weight))
            if node.op in SIGNS:
                for operand, sign in zip(node.operands, SIGNS[node.op], strict=True):
                    add(operand, sign * weight)
            elif node.op == "number":
                result[CONSTANT] += weight * node.number
            elif node.op == "*":
                product, its_height = self._product(node, products_left)
                height = max(height, its_height)
                self._add_product(result, {CONSTANT: weight}, product)
            else:
                result[(node.serial,)] += weight
        return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}, height

    def _product(self, node: Node, products_left: int) -> tuple[Polynomial, int]:
        if node not in self.products and products_left > 0:
            (a, a_height), (b, b_height) = (self.expand([(each, 1)], products_left - 1) for each in node.operands)
            product: Polynomial = defaultdict(int)
            self._add_product(product, a, b)
            self.products[node] = product, 1 + max(a_height, b_height)
        if node not in self.products or self.products[node][1] > products_left:
            raise Rejected("more than 64 products are nested")
        return self.products[node]

    def _add_product(self, result: Polynomial, a: Polynomial, b: Polynomial) -> None:
        for first, x in a.items():
            for second, y in b.items():
                self.meter.charge(_words(x) * _words(y) + len(first) + len(second))
                result[tuple(sorted(first + second))] += x * y
