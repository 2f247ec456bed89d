//! The words of the language.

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
pub const ITEMS: &[&str] = &["import", "const", "record", "var", "function", "predicate", "lemma", "axiom", "program"];

/// The words that start a clause of a claim or a loop.
pub const CLAUSES: &[&str] = &["given", "requires", "ensures", "invariant", "decreases", "induction", "trigger"];

/// The other words that mean something in one place, and are names everywhere else.
pub const CONTEXTUAL: &[&str] = &["skip", "alloc", "use", "let", "label", "only", "by", "after", "at"];

pub const TYPES: &[&str] = &["int", "bool", "Ptr", "ptr", "array", "set", "map", "seq"];

/// The built-in functions. Each takes one argument.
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
