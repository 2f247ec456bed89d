//! The words and symbols of the language. The reference and the grammar for editors are tested against these lists.

/// No variable, constant, function, predicate or record has one of these names. A field or a claim may.
pub const RESERVED: &[&str] = &[
    "forall",
    "exists",
    "and",
    "or",
    "not",
    "in",
    "subset",
    "union",
    "inter",
    "true",
    "false",
    "nil",
    "undefined",
    "if",
    "else",
    "while",
    "assert",
];

/// The words that start an item.
pub const ITEMS: &[&str] =
    &["import", "const", "record", "var", "function", "predicate", "lemma", "axiom", "program", "procedure", "extern"];

/// The words that start a clause of a claim or a loop.
pub const CLAUSES: &[&str] =
    &["given", "requires", "ensures", "invariant", "decreases", "induction", "trigger", "modifies", "frees"];

/// The other words that mean something in one place, and are names everywhere else.
pub const CONTEXTUAL: &[&str] = &[
    "skip", "alloc", "use", "let", "label", "only", "by", "after", "at", "ghost", "for", "return", "break", "continue",
    "free", "result", "memory", "now", "with", "block", "check",
];

pub const TYPES: &[&str] = &["int", "bool", "Ptr", "ptr", "array", "set", "map", "seq"];

/// Each is a type, unless a record has its name, and a conversion, unless a function has.
pub const MACHINE_INTEGERS: &[&str] = &["i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"];

/// The functions about allocations and rows. A source's own function of such a name is meant instead.
pub const POINTER_FUNCTIONS: &[&str] = &["valid", "freeable", "fresh", "span", "changes_only"];

/// The greatest literal, and the greatest magnitude of a constant: 2⁶⁴.
pub const LARGEST_NUMBER: i128 = 1 << 64;

/// The other built-in functions. Each takes one argument.
pub const FUNCTIONS: &[&str] = &[
    "card", "min", "max", "dom", "len", "head", "tail", "elems", "defined", "scope", "old", "Block", "InHeap",
    "Unique", "PtrInit",
];

/// The paper's symbols, and the tokens that they stand for.
pub const PAPER_SYMBOLS: &[(char, &str)] = &[
    ('∀', "forall"),
    ('∃', "exists"),
    ('∧', "and"),
    ('∨', "or"),
    ('¬', "not"),
    ('⇒', "==>"),
    ('⇔', "<==>"),
    ('≠', "!="),
    ('≤', "<="),
    ('≥', ">="),
    ('∈', "in"),
    ('∉', "!in"),
    ('⊆', "subset"),
    ('∪', "union"),
    ('∩', "inter"),
    ('∅', "∅"),
    ('†', "++"),
    ('↦', "|->"),
    ('→', "->"),
    ('⊛', "undefined"),
    ('∖', "\\"),
    ('−', "-"),
];

/// Whether `word` can mean something other than a declared name where a type, a value or a function may stand.
pub fn is_built_in(word: &str) -> bool {
    [RESERVED, CONTEXTUAL, TYPES, MACHINE_INTEGERS, POINTER_FUNCTIONS, FUNCTIONS]
        .iter()
        .any(|list| list.contains(&word))
}

/// The token that a symbol of the paper stands for.
pub fn paper_symbol(written: char) -> Option<&'static str> {
    PAPER_SYMBOLS.iter().find(|&&(symbol, _)| symbol == written).map(|&(_, spelt)| spelt)
}

/// How the grammar spells the token that is `written`: `forall` for `∀`, and most tokens as they are.
pub fn ascii_spelling(written: &str) -> &str {
    match written.chars().next() {
        Some(first) if !first.is_ascii() => paper_symbol(first).unwrap_or(written),
        _ => written,
    }
}

/// Letters of every script count, so that a name with a foreign one is refused as a whole.
pub fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
