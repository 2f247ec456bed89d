"""Changes one theorem of a valid certificate: its bytes, its items, a step, its statement or a definition."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random
from typing import Any

import cbor
import layout
import operators
from faults import Meter, Rejected
from judgements import Judgement, Sequent
from layout import Kind, Role
from mutants import inventions, oracle
from mutants.drafts import BODY, KIND, NAME, PROOF, SIGNATURE, STATEMENT, USES, Table, encode, seal, unpack, unsealed
from mutants.growth import Pool
from mutants.oracle import Oracle, Wish
from nodes import Node
from proofs import PROOF_OPERATORS, RULES, Derivation
from theory import Theory

EDGES = (-(1 << 63) - 1, -(1 << 63), -1, 0, 1, 2, 23, 24, 255, 256, 999, 1000, 1 << 32, (1 << 63) - 1, 1 << 63)
STRAYS: tuple[Any, ...] = (0, -1, b"", "", "a", "a.b", "1", "é", "a\n")
MAX_PROOF_SIZE = 30_000


def excerpts(certificate: bytes) -> Iterator[list[Any]]:
    """For each short proof of a valid certificate, a draft that has it last and assumes its lemmas."""
    contents: Any = cbor.decode(certificate[len(layout.MAGIC) :])
    version, declarations, theorems, _ = contents
    for theorem in theorems:
        if 0 < len(theorem[PROOF]) <= MAX_PROOF_SIZE:
            yield [version, declarations, [*(_assumed(t) for t in theorems if t[NAME] in theorem[USES]), theorem]]


def has_definition(excerpt: list[Any]) -> bool:
    return any(declaration[BODY] for declaration in excerpt[1])


def has_variable(excerpt: list[Any]) -> bool:
    return any(declaration[KIND] == Kind.VARIABLE for declaration in excerpt[1])


def _assumed(theorem: list[Any]) -> list[Any]:
    return [theorem[NAME], Role.ASSUMED, [], b"", theorem[STATEMENT], [], b""]


class Mutant:
    def __init__(self, random: Random, excerpt: list[Any]) -> None:
        self.random = random
        self.declarations = [unpack(each, SIGNATURE, BODY) for each in excerpt[1]]
        self.theorems = [unpack(each, STATEMENT, PROOF) for each in excerpt[2]]
        self.draft = [excerpt[0], self.declarations, self.theorems]
        self.theorem = self.theorems[-1]

    def build(self, kind: str) -> bytes:
        """Applies the mutation `kind`: "bytes", or one of `KINDS`."""
        if kind == "bytes":
            data = bytearray(unsealed(self.draft))
            at = self.random.randrange(len(data))
            data[at : at + self.random.choice((0, 1, 1, 1))] = self.random.randbytes(self.random.choice((0, 1, 1, 1)))
            return seal(bytes(data))
        # A fault that this checker meets on the way stays in the draft, for the kernel to find too.
        with suppress(Rejected):
            KINDS[kind](self)
        return seal(unsealed(self.draft))

    def change_item(self, root: Any = None) -> None:
        """Changes one item of one array under `root`, with no regard for its meaning."""
        random = self.random
        array = random.choice(list(_arrays(self.draft if root is None else root)))
        at = random.randrange(len(array) + 1 if random.random() < 0.1 or not array else len(array))
        if at == len(array):
            array.append(random.choice([*array, *STRAYS, []]))
        elif isinstance(array[at], int) and random.random() < 0.8:
            near = array[at] + random.choice((-2, -1, 1, 2))
            array[at] = random.choice((near, near, random.randrange(abs(array[at]) + 2), random.choice(EDGES)))
        else:
            other = random.randrange(len(array))
            match random.randrange(4):
                case 0:
                    del array[at]
                case 1:
                    array.insert(other, array[at])
                case 2:
                    array[at], array[other] = array[other], array[at]
                case _:
                    array[at] = random.choice(STRAYS)

    def change_declaration(self) -> None:
        """Nothing else is left in the file, so only the conditions on declarations decide."""
        self.theorems.clear()
        self.change_item(self.declarations)

    def change_node(self) -> None:
        """Adds a near miss of a well-typed node, which nothing uses."""
        table, pool, _ = self._open_table(self._theory(), self.theorem[STATEMENT], operators.ALL)
        model = pool.any()
        operands = [self.random.choice((each, pool.like(each), pool.any())) for each in model.operands]
        shape = len(operands), operators.BY_NAME[model.op].payload
        codes = [code for code, each in enumerate(operators.BY_CODE) if (each.arity, each.payload) == shape]
        own_code = operators.BY_CODE.index(operators.BY_NAME[model.op])
        entry: list[Any] = [self.random.choice((own_code, self.random.choice(codes))), *map(table.enter, operands)]
        table.entries.append(entry if model.payload is None else [*entry, model.payload])

    def change_statement(self) -> None:
        """Assumes the changed statement, as a lemma, and compares its goal."""
        statement = self.theorem[STATEMENT][0]
        table, pool, nodes = self._open_table(self._theory(), self.theorem[STATEMENT], operators.ALL)
        for side in statement[2:4]:
            formulas = pool.vary([nodes[position] for position in side] or [pool.store.true])
            side[:] = map(table.enter, formulas)
        del statement[4:]
        self.theorems[:] = [_assumed(self.theorem)]
        self.theorem = ["mutant", Role.CLAIM, [], b"", b"", [self.theorem[NAME]], ([[], []],)]
        self.theorems.append(self.theorem)
        self._conclude(lambda *_: [oracle.RULE_CODES["LEMMA"], 0])

    def change_definition(self) -> None:
        """Changes a body, and compares what a rule for functions makes of it."""
        random = self.random
        declaration = random.choice([each for each in self.declarations if each[BODY]])
        body = declaration[BODY][0]
        table, pool, nodes = self._open_table(self._theory(), declaration[BODY], operators.ALL)
        body[1] = table.enter(*pool.vary([nodes[body[1]]]))
        self.theorem[PROOF][0][1].clear()
        self._conclude(
            lambda theory, table, pool, _: inventions.about_definition(pool, table, theory, declaration[NAME])
        )

    def invent_step(self, invent: Callable[[Pool, Table], list[int]]) -> None:
        self.theorem[PROOF][0][1].clear()
        self._conclude(lambda _theory, table, pool, _nodes: invent(pool, table))

    def change_step(self) -> None:
        """Ends the proof at a changed step. Each rule of the proof is as likely as any other."""
        steps = self.theorem[PROOF][0][1]
        code = self.random.choice(sorted({step[0] for step in steps}))
        at = self.random.choice([at for at, step in enumerate(steps) if step[0] == code])
        step = steps[at]
        del steps[at:]
        self._conclude(lambda _, table, pool, nodes: self._changed(step, table, pool, nodes))

    def _theory(self) -> Theory:
        data = seal(unsealed([1, self.declarations, []]))
        return Theory(layout.read(data).declarations, Meter(1 << 14))

    def _open_table(self, theory: Theory, part: Any, allowed: frozenset[str]) -> tuple[Table, Pool, list[Node]]:
        nodes = theory.store.read_table(part[0][0], allowed)
        return Table(part[0][0], nodes), Pool(self.random, theory.store, nodes, allowed), nodes

    def _conclude(self, make_step: Callable[[Theory, Table, Pool, list[Node]], list[int]]) -> None:
        """Appends a step, and makes the theorem hold just if the step has the conclusion that this checker finds."""
        entries, steps = self.theorem[PROOF][0]
        uses = self.theorem[USES]
        # Until the rest is known to be valid, the file holds only that rest.
        del self.theorems[-1]
        theory = self._theory()
        goals = {each[NAME]: theory.read_statement(encode(each[STATEMENT][0]))[0] for each in self.theorems}
        lemmas = [goal for name in uses if isinstance(goal := goals[name], Sequent)]
        self.theorems += [*oracle.AXIOMS, self.theorem]
        self.theorem[STATEMENT], self.theorem[USES] = oracle.TRIVIAL_STATEMENT, uses + oracle.NAMES

        table, pool, nodes = self._open_table(theory, self.theorem[PROOF], PROOF_OPERATORS)
        writer = Oracle(theory.store, table, steps, len(uses))
        step = make_step(theory, table, pool, nodes)
        derivation = Derivation(theory, theory.store.read_table(entries, PROOF_OPERATORS), lemmas)
        for earlier in steps:
            derivation.add(earlier)
        step, conclusion = _with_premises(step, derivation, writer)
        writer.finish(writer.step(*step), conclusion)

    def _changed(self, step: list[int], table: Table, pool: Pool, nodes: list[Node]) -> list[int]:
        random = self.random
        code, *operands = step
        sorts = RULES[code].sorts(len(operands))
        places = [at for at, sort in enumerate(sorts) if sort == "t"]
        if places and random.random() < 0.8:
            roots = [nodes[operands[at]] for at in places]
            for _ in range(random.randint(1, 3)):
                if random.random() < 0.6:
                    roots = pool.vary(roots)
                else:
                    at = random.randrange(len(roots))
                    roots[at] = pool.like(roots[at])
            for at, root in zip(places, roots, strict=True):
                operands[at] = table.enter(root)
        elif operands and random.random() < 0.8:
            at = random.randrange(len(operands))
            operands[at] = random.choice((operands[at] + random.randint(-3, 3), random.randrange(200), -1, 0))
        else:
            code = random.choice([at for at, rule in enumerate(RULES) if rule.once[:1] == RULES[code].once[:1]])
        return [code, *operands]


KINDS: dict[str, Callable[[Mutant], None]] = {
    "item": Mutant.change_item,
    "declaration": Mutant.change_declaration,
    "node": Mutant.change_node,
    "statement": Mutant.change_statement,
    "definition": Mutant.change_definition,
    "step": Mutant.change_step,
    "arithmetic": lambda mutant: mutant.invent_step(inventions.arithmetic),
    "write": lambda mutant: mutant.invent_step(inventions.write),
}
# What a kind needs of an excerpt, if anything.
NEEDS = {"definition": has_definition, "write": has_variable}


def _arrays(item: Any) -> Iterator[list[Any]]:
    if isinstance(item, list):
        yield item
    if isinstance(item, list | tuple):
        for inner in item:
            yield from _arrays(inner)


def _with_premises(step: list[int], derivation: Derivation, writer: Oracle) -> tuple[list[int], Judgement | None]:
    """The step, with premises from the oracle where it asks for proofs, and its conclusion if it has one."""
    rule, count = RULES[step[0]], len(derivation.conclusions)
    is_write = rule.name in ("ASSIGN-ST", "ALLOC-ST")
    for trial in [step[: 1 + len(rule.once)] + [0] * n for n in range(6)] if is_write else [list(step)]:
        sorts = "" if rule.name in ("CUT", "INST") else rule.sorts(len(trial) - 1)
        wishes = {at: Wish() for at, sort in enumerate(sorts[: len(trial) - 1], 1) if sort == "S"}
        derivation.conclusions[count:] = wishes.values()
        for offset, at in enumerate(wishes):
            trial[at] = count + offset
        with suppress(Rejected):
            derivation.add(list(trial))
            for at, wish in wishes.items():
                trial[at] = writer.prove(*wish.wanted)
            return trial, derivation.conclusions[-1]
    if is_write:
        # The empty sequent proves any condition, so only the rule's other side conditions can reject the step.
        false = writer.store.make("false")
        empty = writer.step("CUT", writer.prove(false), writer.refute(false))
        step = step[: 1 + len(rule.once)] + [empty] * (len(step) - 1 - len(rule.once))
    return step, None
