"""The scope of a term, `outside` and expansion, as in statements.md."""

from collections.abc import Sequence
from functools import partial, reduce

from faults import Rejected
from nodes import NOW, SUGAR, Node, fold
from store import Store
from terms import conjunction, replace

# The operators whose scope is that of their operands.
TRANSPARENT = frozenset(
    "not neg cast block in-heap singleton card min max dom unit len head tail elems == < <= + - * / % "
    "field element union inter minus in subset maplet override lookup concat index "
    "widen narrow shift distance span".split()
)


def _join(store: Store, a: Node, b: Node) -> Node:
    if b is store.no_scope:
        return a
    return b if a is store.no_scope else store.make("union", a, b)


def _scope_parts(term: Node) -> Sequence[Node]:
    """The operands whose scopes make up that of `term`."""
    if not term.contains & NOW:
        return ()
    if term.op in TRANSPARENT or (term.op == "if" and not term.has_type("memory")):
        return term.operands
    if term.op == "arguments" and not term.operands[0].has_type("memory"):
        return term.operands
    if term.op in ("load", "valid", "freeable") or (term.op == "call" and term.operands[0].op != "predicate"):
        memory, last = term.operands[-2:]
        if memory.op == "now" or not memory.contains & NOW:
            return (last,)
    raise Rejected(f"this {term.op} has no scope")


def scope_of(store: Store, term: Node) -> Node:
    def combine(node: Node, scopes: list[Node]) -> Node:
        match node.op, node.operands:
            case "if", (condition, _, _) if scopes:
                scopes = [scopes[0], store.make("if", condition, scopes[1], scopes[2])]
            case "load", (store.now, pointer):
                scopes.append(store.make("singleton", store.make("cast", pointer)))
            case "call", (symbol, store.now, arguments):
                scope_function = symbol if symbol.op == "scope-of" else store.make("scope-of", symbol)
                scopes.append(store.make("call", scope_function, store.now, arguments))
        return reduce(partial(_join, store), scopes, store.no_scope)

    return fold(term, _scope_parts, combine, store.meter, {})


def _outside_parts(node: Node) -> Sequence[Node]:
    if not node.contains & NOW:
        return ()
    if node.op == "forall":
        return node.operands[1:]
    if node.op in ("and", "or", "implies", "def", "same"):
        return node.operands
    if node.op in ("not", "==", "if") and not node.is_plain() and all(a.op != "now" for a in node.operands):
        return node.operands
    return ()


def outside(store: Store, pointer: Node, formula: Node) -> Node:
    def combine(node: Node, parts: list[Node]) -> Node:
        if not node.contains & NOW:
            return store.true
        if node.op == "forall":
            return store.make("forall", node.operands[0], *parts)
        if parts:
            return conjunction(store, parts)
        return store.make("not", store.make("in", store.make("cast", pointer), scope_of(store, node)))

    return fold(formula, _outside_parts, combine, store.meter, {})


def expand(store: Store, term: Node, start: Node | None) -> Node:
    def combine(node: Node, operands: list[Node]) -> Node:
        match node.op, operands:
            case "scope", [a]:
                return scope_of(store, a)
            case "old", [a]:
                if start is None:
                    raise Rejected("old has no starting memory here")
                return replace(store, a, store.now, start)
            case "after", [a, b, c]:
                return replace(store, c, store.now, store.make("store", store.now, a, b))
            case "at", [a, b]:
                return replace(store, b, store.now, a)
        return store.rebuild(node, operands) if operands else node

    return fold(term, lambda node: node.operands if node.contains & SUGAR else (), combine, store.meter, {})
