"""The first five columns of the table of operators in nodes.md."""

from typing import Literal, NamedTuple


class Operator(NamedTuple):
    name: str
    arity: int
    defined: Literal["always", "total", "strict", "lazy", "syntax"]
    payload: Literal["number", "name"] | None = None


BY_CODE = (
    Operator("int", 0, "syntax"),  # 0
    Operator("bool", 0, "syntax"),  # 1
    Operator("Ptr", 0, "syntax"),  # 2
    Operator("memory", 0, "syntax"),  # 3
    Operator("no-types", 0, "syntax"),  # 4
    Operator("types", 2, "syntax"),  # 5
    Operator("ptr", 1, "syntax"),  # 6
    Operator("array", 1, "syntax", "number"),  # 7
    Operator("record", 0, "syntax", "name"),  # 8
    Operator("set", 1, "syntax"),  # 9
    Operator("map", 2, "syntax"),  # 10
    Operator("seq", 1, "syntax"),  # 11
    Operator("field-name", 1, "syntax", "number"),  # 12
    Operator("function", 0, "syntax", "name"),  # 13
    Operator("predicate", 0, "syntax", "name"),  # 14
    Operator("scope-of", 1, "syntax"),  # 15
    Operator("variable", 1, "always", "number"),  # 16
    Operator("bound", 1, "always", "number"),  # 17
    Operator("now", 0, "always"),  # 18
    Operator("true", 0, "always"),  # 19
    Operator("false", 0, "always"),  # 20
    Operator("number", 0, "always", "number"),  # 21
    Operator("undefined", 1, "lazy"),  # 22
    Operator("not", 1, "total"),  # 23
    Operator("and", 2, "lazy"),  # 24
    Operator("or", 2, "lazy"),  # 25
    Operator("implies", 2, "lazy"),  # 26
    Operator("if", 3, "lazy"),  # 27
    Operator("def", 1, "always"),  # 28
    Operator("same", 2, "always"),  # 29
    Operator("==", 2, "total"),  # 30
    Operator("forall", 2, "lazy"),  # 31
    Operator("choice", 2, "always"),  # 32
    Operator("<", 2, "total"),  # 33
    Operator("<=", 2, "total"),  # 34
    Operator("neg", 1, "total"),  # 35
    Operator("+", 2, "total"),  # 36
    Operator("-", 2, "total"),  # 37
    Operator("*", 2, "total"),  # 38
    Operator("/", 2, "strict"),  # 39
    Operator("%", 2, "strict"),  # 40
    Operator("no-arguments", 0, "always"),  # 41
    Operator("arguments", 2, "total"),  # 42
    Operator("call", 3, "strict"),  # 43
    Operator("height", 3, "strict"),  # 44
    Operator("nil", 1, "always"),  # 45
    Operator("address", 0, "always", "name"),  # 46
    Operator("field", 2, "strict"),  # 47
    Operator("element", 2, "strict"),  # 48
    Operator("cast", 1, "total"),  # 49
    Operator("load", 2, "strict"),  # 50
    Operator("store", 3, "strict"),  # 51
    Operator("block", 1, "total"),  # 52
    Operator("in-heap", 1, "total"),  # 53
    Operator("root", 1, "total"),  # 54
    Operator("unique", 2, "strict"),  # 55
    Operator("ptr-init", 2, "total"),  # 56
    Operator("untouched", 2, "total"),  # 57
    Operator("empty", 1, "always"),  # 58
    Operator("singleton", 1, "total"),  # 59
    Operator("union", 2, "total"),  # 60
    Operator("inter", 2, "total"),  # 61
    Operator("minus", 2, "total"),  # 62
    Operator("in", 2, "total"),  # 63
    Operator("subset", 2, "total"),  # 64
    Operator("card", 1, "total"),  # 65
    Operator("min", 1, "strict"),  # 66
    Operator("max", 1, "strict"),  # 67
    Operator("maplet", 2, "total"),  # 68
    Operator("override", 2, "total"),  # 69
    Operator("dom", 1, "total"),  # 70
    Operator("lookup", 2, "strict"),  # 71
    Operator("unit", 1, "total"),  # 72
    Operator("concat", 2, "total"),  # 73
    Operator("len", 1, "total"),  # 74
    Operator("head", 1, "strict"),  # 75
    Operator("tail", 1, "strict"),  # 76
    Operator("elems", 1, "total"),  # 77
    Operator("index", 2, "strict"),  # 78
    Operator("witness", 2, "total"),  # 79
    Operator("position", 2, "total"),  # 80
    Operator("old", 1, "lazy"),  # 81
    Operator("scope", 1, "lazy"),  # 82
    Operator("after", 3, "lazy"),  # 83
    Operator("skip", 0, "syntax"),  # 84
    Operator("assign", 2, "syntax"),  # 85
    Operator("alloc", 1, "syntax"),  # 86
    Operator("sequence", 2, "syntax"),  # 87
    Operator("branch", 3, "syntax"),  # 88
    Operator("while", 2, "syntax"),  # 89
    Operator("signed", 0, "syntax", "number"),  # 90
    Operator("unsigned", 0, "syntax", "number"),  # 91
    Operator("procedure", 0, "syntax", "name"),  # 92
    Operator("new", 1, "syntax"),  # 93
    Operator("free", 1, "syntax"),  # 94
    Operator("local", 1, "always", "number"),  # 95
    Operator("widen", 1, "total"),  # 96
    Operator("narrow", 2, "strict"),  # 97
    Operator("shift", 2, "strict"),  # 98
    Operator("distance", 2, "strict"),  # 99
    Operator("row", 1, "total"),  # 100
    Operator("offset", 1, "total"),  # 101
    Operator("span", 2, "strict"),  # 102
    Operator("base", 1, "total"),  # 103
    Operator("extent", 2, "total"),  # 104
    Operator("valid", 2, "total"),  # 105
    Operator("freeable", 2, "total"),  # 106
    Operator("unfit", 2, "total"),  # 107
    Operator("content", 2, "total"),  # 108
    Operator("allocates", 3, "total"),  # 109
    Operator("releases", 3, "total"),  # 110
    Operator("checked", 2, "strict"),  # 111
    Operator("at", 2, "lazy"),  # 112
    Operator("set-local", 2, "syntax"),  # 113
    Operator("invoke", 3, "syntax"),  # 114
    Operator("labelled", 1, "syntax"),  # 115
    Operator("exit", 0, "syntax", "number"),  # 116
)
BY_NAME = {operator.name: operator for operator in BY_CODE}

ALL = frozenset(BY_NAME)
OF_VERSION_2 = frozenset(operator.name for operator in BY_CODE[90:])
TYPES = frozenset(operator.name for operator in BY_CODE[0:12] + BY_CODE[90:92])
SUGAR = frozenset(operator.name for operator in BY_CODE[81:84]) | {"at"}
PROGRAMS = frozenset(operator.name for operator in BY_CODE[84:90] + BY_CODE[113:117])
PROCEDURAL = frozenset({"local", "checked", "set-local", "invoke", "labelled", "exit"})
CALLEES = frozenset({"procedure", "new", "free"})
BINDERS = frozenset({"forall", "choice"})
NEVER_PLAIN = SUGAR | {
    *("and", "or", "implies", "def", "same", "forall", "choice"),
    *("predicate", "scope-of", "height", "root", "unique", "ptr-init", "untouched", "witness", "position"),
    *("row", "offset", "base", "extent", "unfit", "content", "allocates", "releases"),
}
