//! Advice on expressions, types, and names with their types.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;

use crate::lexer::Token;
use crate::tree::SyntaxKind;
use crate::words::{CLAUSES, TYPES};

pub const QUANTIFIER: &str = "a quantifier reads `forall i: int :: 0 <= i ==> ...`";

/// Help for `found`, followed by `next`, where an operator or the end of an expression must come.
pub fn operator(found: &str, next: &str) -> Option<&'static str> {
    Some(match found {
        "=" if next == "<" => "write `<=`",
        "AND" | "OR" | "IN" => "keywords are in lower case",
        "cand" => "write `&&`",
        "cor" => "write `||`",
        "intersect" | "intersection" | "cap" => "write `inter`",
        "=" | ":=" | "===" => "to compare, write `==`",
        "<>" | "/=" => "\"not equal\" is `!=`",
        "=>" | "implies" => "implication is `==>`",
        "<=>" | "iff" => "equivalence is `<==>`",
        "&" => "write `&&` or `and`; the intersection of sets is `inter`",
        "|" => "write `||` or `or`; the union of sets is `union`",
        "not" | "!" if next == "in" => "write `!in`",
        "mod" => "the remainder is `%`",
        "div" => "division is `/`",
        ".." => "a range stands only in `for i in lo..hi` and `p[lo..hi]`; in a formula, write `lo <= i < hi`",
        "then" => "a conditional expression reads `c ? a : b`",
        "as" => "a type is stated as `(e : t)`",
        "(" => "only a function's name can be called, as in `len(s)`",
        _ => return None,
    })
}

/// Help for `found`, which follows `previous`, where an operand must come.
pub fn operand(previous: &str, found: &str) -> Option<&'static str> {
    Some(match (previous, found) {
        _ if found.starts_with('"') => "there are no strings: use an integer or a `const`",
        ("..", _) | ("[", "..") => "a slice has both bounds, as in `p[0..n]`; a sequence has `head` and `tail`",
        (_, "if") => "a conditional expression reads `c ? a : b`",
        (_, ":") if CLAUSES.contains(&previous) => "no `:` follows a clause's word",
        ("<", "->") => "equivalence is `<==>`",
        (_, "|") => "the size of a set is `card(s)`, and the length of a sequence `len(s)`",
        ("!=", "=") => "\"not equal\" is `!=`",
        ("<=", "=") => "turn the implication round: `A ==> B`",
        ("/", "\\") => "conjunction is `and`",
        ("\\", "/") => "disjunction is `or`",
        (_, "\\") => "no keyword starts with `\\`: write `forall`, `exists` and `old` without it",
        ("<", "<") | (">", ">") => "there are no shifts: multiply or divide",
        ("++", _) | (_, "++") => "`++` overrides one map with another; to count, write `i := i + 1;`",
        _ => return None,
    })
}

/// The error for a `word` that another language puts before an operand, as in `new Node`. The operand is `next`.
pub fn prefix_word(word: &str, span: Span, next: &str) -> Option<Diagnostic> {
    let allocate = format!("allocate with `place := alloc({next});`");
    let (message, help) = match word {
        "new" => ("there is no `new`", allocate),
        "alloc" => ("`alloc` needs parentheses", allocate),
        "return" => ("an expression has no `return`", "leave it out: a function's body is one expression".to_owned()),
        "old" | "defined" | "len" | "card" => ("an argument needs parentheses", format!("write `{word}(...)`")),
        _ => return None,
    };
    Some(Diagnostic::error(message).at(span, "").help(help))
}

/// Help for `found`, followed by `next`, where the `:` after the declared name `name` must come.
pub fn binding(name: &str, found: Token, next: Token) -> String {
    match found.text {
        "in" => format!("state the type, and the set in the body: `{name}: int :: {name} in s ==> ...`"),
        ":=" | "=" => format!("state its type, as in `{name}: int`; a variable has no initial value"),
        "*" if next.kind == SyntaxKind::Word => format!("the name comes first: `{}: ptr<{name}>`", next.text),
        _ if found.kind == SyntaxKind::Word && TYPES.contains(&found.text) => format!("write `{name}: {}`", found.text),
        _ if found.kind == SyntaxKind::Word && TYPES.contains(&name) => {
            format!("the name comes first: `{}: {name}`", found.text)
        }
        _ => "each name has its type after it, as in `x: int` or `p, q: ptr<Node>`".to_owned(),
    }
}

/// Help for a symbol that another language writes in a type.
pub fn type_symbol(symbol: &str) -> Option<&'static str> {
    match symbol {
        "*" | "&" | "?" => Some("a pointer to a `T`, which may be `nil`, is a `ptr<T>`"),
        "[" => Some("an array of 100 integers is an `array<int, 100>`"),
        _ => None,
    }
}

/// Help for the type `name`, which is written with arguments that it does not take.
pub fn generic_type(name: &str) -> String {
    match name {
        "Box" | "Option" | "Rc" | "ref" | "pointer" | "Ptr" => "a pointer to a `T` is a `ptr<T>`".to_owned(),
        "Vec" | "vector" | "list" | "List" => {
            "write `array<T, N>` in a program, or `seq<T>` in a specification".to_owned()
        }
        _ => did_you_mean(name, TYPES.iter().copied())
            .unwrap_or_else(|| "only `ptr`, `array`, `set`, `map` and `seq` do".to_owned()),
    }
}
