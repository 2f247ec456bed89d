"""Changes one theorem of a valid certificate: its bytes, its items, a step, its statement or a body."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

import layout
import operators
from context import Context
from faults import Meter, Rejected
from judgements import Judgement, Sequent
from layout import Kind, Role
from mutants import inventions, oracle, programs, triples
from mutants.drafts import (
    BODY,
    KIND,
    MEASURE,
    NAME,
    PROOF,
    ROLE,
    SIGNATURE,
    STATEMENT,
    USES,
    Table,
    seal,
    unpack,
    unsealed,
)
from mutants.excerpts import assumed, has_definition, has_variable, is_procedure
from mutants.growth import Pool
from mutants.oracle import Oracle, Wish
from nodes import Node
from proofs import PROOF_OPERATORS, RULES, Derivation
from theory import Theory
from validity import contracts_of, read_statements

EDGES = (-(1 << 63) - 1, -(1 << 63), -1, 0, 1, 2, 23, 24, 255, 256, 999, 1000, 1 << 32, (1 << 63) - 1, 1 << 63)
STRAYS: tuple[Any, ...] = (0, -1, b"", "", "a", "a.b", "1", "é", "a\n")


class Bench(NamedTuple):
    """What a new last step is made with. `nodes` are those of the proof's table."""

    context: Context
    table: Table
    pool: Pool
    nodes: list[Node]
    writer: Oracle


class Mutant:
    def __init__(self, random: Random, excerpt: list[Any]) -> None:
        self.random = random
        self.declarations = [unpack(each, SIGNATURE, BODY) for each in excerpt[1]]
        self.theorems = [unpack(each, STATEMENT, PROOF, MEASURE) for each in excerpt[2]]
        # Whatever is valid in one version is so in the next, where a mutation has more to choose from.
        self.draft = [random.randint(excerpt[0], layout.LATEST_VERSION), self.declarations, self.theorems]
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
        if self.random.random() < 0.05:
            self.draft[:1] = [1]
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
        """No proof is left in the file, so only the conditions on declarations and statements decide."""
        self._drop_proofs()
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
        """Compares the goal of a changed statement. Unless it is a contract, it is assumed as a lemma."""
        statement = self.theorem[STATEMENT][0]
        table, pool, nodes = self._open_table(self._theory(), self.theorem[STATEMENT], operators.ALL)
        for side in statement[2:4]:
            formulas = pool.vary([nodes[position] for position in side] or [pool.store.true])
            side[:] = map(table.enter, formulas)
        if is_procedure(self.theorem):
            self._vary(self.theorem[MEASURE])
            self.invent_step(lambda bench: triples.step(bench.pool, bench.writer, bench.context))
            return
        del statement[4:]
        self.theorems[-1] = assumed(self.theorem)
        self.theorem = ["mutant", Role.CLAIM, [], b"", b"", [self.theorem[NAME]], ([[], []],)]
        self.theorems.append(self.theorem)
        self._conclude(lambda _: [oracle.RULE_CODES["LEMMA"], 0])

    def change_definition(self) -> None:
        """Changes a body, and compares what a rule for functions makes of it, or the goal of its procedure."""
        declaration = self.random.choice([each for each in self.declarations if each[BODY]])
        self._vary(declaration[BODY])
        if declaration[KIND] == Kind.PROCEDURE:
            self.invent_step(lambda bench: triples.step(bench.pool, bench.writer, bench.context))
            return
        name = declaration[NAME]
        self.invent_step(lambda bench: inventions.about_definition(bench.pool, bench.table, bench.context.theory, name))

    def invent_step(self, make_step: Callable[[Bench], list[int]]) -> None:
        self.theorem[PROOF][0][1].clear()
        self._conclude(make_step)

    def invent_procedures(self) -> None:
        """Replaces the proofs by random procedures that call each other, the last with one random step more."""
        self.draft[0] = layout.LATEST_VERSION
        self._drop_proofs()
        added = programs.declare(self.random)
        self.declarations += added
        self.declarations.sort(key=lambda each: each[NAME])
        pool = Pool(self.random, self._theory().store, [], operators.ALL)
        self.theorems += programs.define(pool, added)
        self.theorem = self.theorems[-1]
        self._conclude(lambda bench: triples.step(bench.pool, bench.writer, bench.context))

    def change_step(self) -> None:
        """Ends the proof at a changed step. Each rule of the proof is as likely as any other."""
        steps = self.theorem[PROOF][0][1]
        code = self.random.choice(sorted({step[0] for step in steps}))
        at = self.random.choice([at for at, step in enumerate(steps) if step[0] == code])
        step = steps[at]
        del steps[at:]
        self._conclude(lambda bench: self._changed(step, bench.table, bench.pool, bench.nodes))

    def _drop_proofs(self) -> None:
        """Keeps the axioms, and the procedures without their bodies."""
        self.theorems[:] = [assumed(each) for each in self.theorems if each[ROLE] == Role.ASSUMED or is_procedure(each)]
        for each in self.declarations:
            if each[KIND] == Kind.PROCEDURE:
                each[BODY] = b""

    def _vary(self, part: Any) -> None:
        """Changes a term of a body or a measure."""
        table, pool, nodes = self._open_table(self._theory(), part, operators.ALL)
        roots = part[0][1]
        if isinstance(roots, list):
            roots[:] = map(table.enter, pool.vary([nodes[root] for root in roots]))
        else:
            part[0][1] = table.enter(*pool.vary([nodes[roots]]))

    def _certificate(self) -> layout.Certificate:
        return layout.read(seal(unsealed(self.draft)))

    def _theory(self) -> Theory:
        certificate = self._certificate()
        return Theory(certificate.version, certificate.declarations, Meter(1 << 16))

    def _open_table(self, theory: Theory, part: Any, allowed: frozenset[str]) -> tuple[Table, Pool, list[Node]]:
        nodes = theory.store.read_table(part[0][0], allowed)
        return Table(part[0][0], nodes), Pool(self.random, theory.store, nodes, allowed), nodes

    def _conclude(self, make_step: Callable[[Bench], list[int]]) -> None:
        """Appends a step, and makes the theorem hold just if the step has the conclusion that this checker finds."""
        theorem, uses = self.theorem, self.theorem[USES]
        self.theorems[:0] = oracle.AXIOMS
        theorem[USES] = uses + oracle.NAMES
        if not is_procedure(theorem):
            theorem[STATEMENT] = oracle.TRIVIAL_STATEMENT
        try:
            theory = self._theory()
            statements = read_statements(theory, self._certificate().theorems)
        except Rejected:
            # An unfinished proof would hide whether the kernel finds this fault.
            self._drop_proofs()
            raise
        # The proofs of the other procedures may rest on what has changed.
        for other in self.theorems[:-1]:
            if other[ROLE] != Role.ASSUMED:
                other[USES], other[PROOF] = oracle.NAMES, ([[], []],)
                entries, steps = other[PROOF][0]
                Oracle(theory.store, Table(entries, []), steps, 0).reach(statements[other[NAME]].goal)

        entries, steps = theorem[PROOF][0]
        context = Context(theory, contracts_of(statements), theorem[NAME])
        table, pool, nodes = self._open_table(theory, theorem[PROOF], PROOF_OPERATORS)
        writer = Oracle(theory.store, table, steps, len(uses))
        step = make_step(Bench(context, table, pool, nodes, writer))
        lemmas = [goal for name in theorem[USES] if isinstance(goal := statements[name].goal, Sequent)]
        conclusion = None
        # The proof is ended even so, or the kernel would reject it whatever it made of the faulty step.
        with suppress(Rejected):
            derivation = Derivation(context, theory.store.read_table(entries, PROOF_OPERATORS), lemmas)
            for earlier in steps:
                derivation.add(earlier)
            step, conclusion = _with_premises(step, derivation, writer)
        writer.confirm(writer.step(*step), conclusion, demand_total=self.random.random() < 0.2)
        writer.reach(statements[theorem[NAME]].goal)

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
    "arithmetic": lambda mutant: mutant.invent_step(lambda bench: inventions.arithmetic(bench.pool, bench.table)),
    "write": lambda mutant: mutant.invent_step(lambda bench: inventions.write(bench.pool, bench.table)),
    "procedures": Mutant.invent_procedures,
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
        step = step[: 1 + len(rule.once)] + [writer.absurd()] * (len(step) - 1 - len(rule.once))
    return step, None
