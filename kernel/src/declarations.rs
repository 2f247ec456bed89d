//! What a certificate declares: records, program variables, functions and predicates.

use crate::node::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Record,
    Variable,
    Function,
    Predicate,
}

/// A kind's code is its position here.
pub const KINDS: [Kind; 4] = [Kind::Record, Kind::Variable, Kind::Function, Kind::Predicate];

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: Kind,
    pub name: String,
    /// The names of a record's fields. For other kinds, the parameters and then the bound variables, for printing only.
    pub names: Vec<String>,
    /// The types of the fields or of the parameters.
    pub types: Vec<Term>,
    /// The type of a variable or of a function's value. It is `bool` for a predicate or a record.
    pub result: Term,
    /// The body as the certificate has it, or `Term::NONE`. Parameter `i` is the logical variable numbered `i`.
    pub source: Term,
    /// The body with `scope` and `after` expanded, or `Term::NONE`.
    pub body: Term,
    /// For a function, 𝔐(body). For other kinds, `Term::NONE`.
    pub scope: Term,
    /// Whether it is a function that contains no `load`, and calls no function that does, directly or through others.
    pub pure: bool,
}

impl Declaration {
    /// A declaration with no signature and no body yet.
    pub fn new(kind: Kind, name: &str) -> Self {
        Declaration {
            kind,
            name: name.to_owned(),
            names: Vec::new(),
            types: Vec::new(),
            result: Term::BOOL,
            source: Term::NONE,
            body: Term::NONE,
            scope: Term::NONE,
            pure: false,
        }
    }
}
