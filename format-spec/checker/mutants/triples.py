"""New steps for the rules that version 2 adds or gives more conditions: calls, locals, exits, cases and loops."""

from context import Context
from mutants.growth import Pool
from mutants.oracle import LOOP_WITH_MEASURE, LOOP_WITH_VARIANT, RULE_CODES, Oracle
from mutants.programs import Author, some_locals
from nodes import Node
from procedures import lowered


def step(pool: Pool, writer: Oracle, context: Context) -> list[int]:
    """Its premises are appended to the proof."""
    random, store, make = pool.random, pool.store, pool.store.make
    # The first integers are often parameters, and so in the bound.
    integers = [make("variable", store.int_type, payload=number) for number in range(6)]
    variables = [*integers, *(sorted(context.bound.variables, key=lambda node: node.serial) if context.bound else [])]
    coder, logician = Author(pool, some_locals(store)), Author(pool, some_locals(store) + variables)
    formula = logician.formula

    def some_exits() -> Node:
        return make("or", formula(), make("or", formula(), random.choice((store.false, store.false, formula()))))

    def premise(pre: Node, post: Node) -> int:
        return writer.triple(
            pre, program, post, random.random() < 0.9, exits if random.random() < 0.8 else some_exits()
        )

    def written(rule: int | str, *operands: int | Node) -> list[int]:
        code = RULE_CODES[rule] if isinstance(rule, str) else rule
        return [code, *(writer.table.enter(each) if isinstance(each, Node) else each for each in operands)]

    p, q, exits, test = formula(), formula(), some_exits(), coder.term(make("bool"))
    program, entered, absurd = coder.program(random.randrange(2), 2), make("and", p, test), writer.absurd()
    match random.choice(("call", "call", "call", "local", "exit", "block", "cases", "exists", "variant", "measure")):
        case "call":
            return written("CALL-ST", coder.call(), q)
        case "local":
            return written("LOCAL-ST", coder.set_local(), q)
        case "exit":
            return written("EXIT-ST", make("exit", payload=random.randrange(3)), exits)
        case "block":
            return written("BLOCK-ST", premise(p, random.choice((q, exits.operands[0]))))
        case "cases":
            return written("CASES", premise(p, q), premise(formula(), random.choice((q, q, q, formula()))))
        case "exists":
            y = random.choice((*variables, store.start, store.now, some_locals(store)[0]))
            return written("EXISTS", y, premise(p, q))
        case "variant":
            v, n = logician.term(store.int_type), random.choice(integers)
            body = premise(make("and", entered, make("same", v, n)), make("and", p, make("<", v, n)))
            return written(LOOP_WITH_VARIANT, p, test, v, n, absurd, absurd, body)
    measure = random.choices(integers, k=random.randrange(4))
    return written(LOOP_WITH_MEASURE, p, test, absurd, premise(entered, lowered(store, p, measure)), *measure)
