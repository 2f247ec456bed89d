"""Sources of any length. No statement can be dropped from one without changing its contract."""

from random import Random

VARIABLES = ("w", "x", "y", "z")
DECLARATION = f"var {', '.join(VARIABLES)}: int;\n"


class Sums:
    """Random additions, and the value of each variable after them."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        # The coefficient of each variable's first value, and then a constant.
        self.values = [[int(row == column) for column in range(len(VARIABLES) + 1)] for row in range(len(VARIABLES))]

    def statement(self) -> str:
        """Adds a constant to `w` or `x`, or one of those two to `y` or `z`, so values stay within 64 bits."""
        target = self.random.randrange(len(VARIABLES))
        if target < 2:
            constant = self.random.randint(1, 9)
            operand, added = str(constant), [0] * len(VARIABLES) + [constant]
        else:
            source = self.random.randrange(2)
            operand, added = VARIABLES[source], self.values[source]
        self.values[target] = [a + b for a, b in zip(self.values[target], added, strict=True)]
        return f"{VARIABLES[target]} := {VARIABLES[target]} + {operand};"

    def formula(self) -> str:
        equations = []
        for name, (*factors, constant) in zip(VARIABLES, self.values, strict=True):
            parts = [f"{factor} * old({other})" for factor, other in zip(factors, VARIABLES, strict=True) if factor]
            equations.append(f"{name} == {' + '.join(parts)} + {constant}")
        return " and ".join(equations)


def _program(name: str, ensures: str, statements: list[str]) -> str:
    body = "".join(f"  {statement}\n" for statement in statements)
    return f"program {name}\n  ensures {ensures};\n{{\n{body}}}\n"


def _additions(seed: int, count: int) -> str:
    sums = Sums(seed)
    statements = [sums.statement() for _ in range(count)]
    return _program(f"add{seed}", sums.formula(), statements)


def assignments(count: int) -> str:
    return DECLARATION + _additions(0, count)


def many_programs(count: int) -> str:
    """Different programs of 100 assignments each."""
    return DECLARATION + "".join(_additions(seed, 100) for seed in range(count))


def swaps(count: int) -> str:
    """Shuffles 64 variables."""
    random, names = Random(0), [f"v{number}" for number in range(64)]
    origins, statements = {name: name for name in names}, []
    for _ in range(count):
        a, b = random.sample(names, 2)
        origins[a], origins[b] = origins[b], origins[a]
        statements.append(f"t := {a}; {a} := {b}; {b} := t;")
    ensures = " and ".join(f"{name} == old({origin})" for name, origin in origins.items())
    return f"var t, {', '.join(names)}: int;\n" + _program("shuffle", ensures, statements)


def counting_ifs(count: int) -> str:
    """Each `if` adds one or two, so both bounds need all of them."""
    statements = [f"if (a[{k}] > 0) {{ n := n + 2; }} else {{ n := n + 1; }}" for k in range(count)]
    ensures = f"old(n) + {count} <= n <= old(n) + {2 * count}"
    return f"var a: array<int, {count}>;\nvar n: int;\n" + _program("score", ensures, statements)


def maximum_ifs(count: int) -> str:
    statements = [f"if (a[{k}] > top) {{ top := a[{k}]; }}" for k in range(count)]
    ensures = " and ".join(f"a[{k}] <= top" for k in range(count))
    return f"var a: array<int, {count}>;\nvar top: int;\n" + _program("maximum", ensures, statements)
