//! The words of C, of gcc and of ACSL. Those of ACSL are reserved nowhere: each has its meaning only where a clause or
//! a type may start.

/// The keywords of C11 that are no part of a type or a declaration's specifiers.
pub const STATEMENT: &[&str] =
    &["break", "case", "continue", "default", "do", "else", "for", "goto", "if", "return", "sizeof", "switch", "while"];

/// What a specifier or a qualifier does to a declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Specifier {
    /// One of the words that make up `void`, `_Bool` and the integer types.
    Basic,
    /// `struct`, `union` or `enum`
    Tag,
    Storage,
    Const,
    Restrict,
    /// `inline` or `_Noreturn`
    Function,
    Attribute,
    /// It names a type that is outside the subset.
    UnsupportedType(&'static str),
    UnsupportedQualifier(&'static str),
    /// It says how the declared object is stored, in a way that is outside the subset.
    UnsupportedStorage(&'static str),
}

/// The specifiers that a misspelt word is compared with.
pub const COMMON_SPECIFIERS: &[&str] = &[
    "_Bool", "char", "const", "enum", "extern", "inline", "int", "long", "short", "signed", "static", "struct",
    "typedef", "unsigned", "void",
];

pub fn specifier(word: &str) -> Option<Specifier> {
    Some(match word {
        "void" | "_Bool" | "char" | "short" | "int" | "long" | "unsigned" => Specifier::Basic,
        "signed" | "__signed" | "__signed__" => Specifier::Basic,
        "struct" | "union" | "enum" => Specifier::Tag,
        "typedef" | "extern" | "static" | "auto" | "register" => Specifier::Storage,
        "const" | "__const" | "__const__" => Specifier::Const,
        "restrict" | "__restrict" | "__restrict__" => Specifier::Restrict,
        "inline" | "__inline" | "__inline__" | "_Noreturn" => Specifier::Function,
        "__attribute__" | "__attribute" => Specifier::Attribute,
        "float" | "double" | "_Float16" | "_Float32" | "_Float64" | "_Float128" | "_Float32x" | "_Float64x"
        | "__float80" | "__float128" | "_Decimal32" | "_Decimal64" | "_Decimal128" => {
            Specifier::UnsupportedType("floating point")
        }
        "_Complex" | "_Imaginary" | "__complex__" => Specifier::UnsupportedType("a complex number"),
        "__int128" | "__int128_t" | "__uint128_t" => Specifier::UnsupportedType("`__int128`"),
        "__typeof" | "__typeof__" => Specifier::UnsupportedType("`typeof`"),
        "__auto_type" => Specifier::UnsupportedType("`__auto_type`"),
        "__builtin_va_list" => Specifier::UnsupportedType("a variadic function"),
        "volatile" | "__volatile" | "__volatile__" => Specifier::UnsupportedQualifier("`volatile`"),
        "_Atomic" => Specifier::UnsupportedQualifier("`_Atomic`"),
        "\\ghost" => Specifier::UnsupportedQualifier("`\\ghost`"),
        "_Thread_local" | "__thread" => Specifier::UnsupportedStorage("`_Thread_local`"),
        "_Alignas" => Specifier::UnsupportedStorage("`_Alignas`"),
        _ => return None,
    })
}

/// What to call an operator that is outside the subset, and whose operands in brackets need not be expressions.
pub fn unsupported_operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "_Alignof" | "__alignof" | "__alignof__" => "`_Alignof`",
        "_Generic" => "`_Generic`",
        "__builtin_va_arg" => "a variadic function",
        "__builtin_offsetof" => "`offsetof`",
        "__builtin_types_compatible_p" => "`__builtin_types_compatible_p`",
        _ => return None,
    })
}

pub fn is_reserved(word: &str) -> bool {
    STATEMENT.contains(&word)
        || specifier(word).is_some()
        || unsupported_operator(word).is_some()
        || matches!(word, "_Static_assert" | "__asm" | "__asm__" | "__label__")
}

/// The words that start a clause of a contract.
pub const CONTRACT: &[&str] = &[
    "allocates",
    "assigns",
    "assumes",
    "behavior",
    "breaks",
    "complete",
    "continues",
    "decreases",
    "disjoint",
    "ensures",
    "exits",
    "frees",
    "requires",
    "returns",
    "terminates",
];

/// The words that start a global annotation.
pub const GLOBAL: &[&str] = &[
    "axiom",
    "axiomatic",
    "global",
    "import",
    "inductive",
    "lemma",
    "logic",
    "model",
    "module",
    "predicate",
    "strong",
    "type",
    "volatile",
    "weak",
];

/// The words that start an annotation among statements, other than a contract.
pub const CODE: &[&str] = &["admit", "assert", "check", "for", "ghost", "impact", "invariant", "loop", "slice"];

/// The words that follow `loop`.
pub const LOOP: &[&str] = &["allocates", "assigns", "frees", "invariant", "pragma", "unfold", "unroll", "variant"];

/// The types of ACSL that are one word.
pub const LOGIC_TYPES: &[&str] = &["boolean", "integer", "real"];
