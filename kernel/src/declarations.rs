//! What a certificate declares: records, program variables, functions, predicates and procedures.

use crate::node::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Record,
    Variable,
    Function,
    Predicate,
    Procedure,
}

/// A kind's code is its position here.
pub const KINDS: [Kind; 5] = [Kind::Record, Kind::Variable, Kind::Function, Kind::Predicate, Kind::Procedure];

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: Kind,
    pub name: String,
    /// The names of a record's fields. For other kinds they serve printing only: the parameters, and then the bound
    /// variables or the other locals.
    pub names: Vec<String>,
    /// The types of the fields or of the parameters.
    pub types: Vec<Term>,
    /// The type of a variable or of a function's value. It is `bool` for a predicate or a record, and the list of
    /// the types of its results for a procedure.
    pub result: Term,
    /// The body as the certificate has it, or `Term::NONE`. Parameter `i` is the logical variable numbered `i`.
    pub source: Term,
    /// The body with its sugar expanded or, in a procedure, with each access to memory checked. Otherwise `Term::NONE`.
    pub body: Term,
    /// For a function, 𝔐(body). For other kinds, `Term::NONE`.
    pub scope: Term,
    /// Whether it is a function that reads no memory, and calls no function that does, directly or through others.
    pub pure: bool,
    /// The first version of the format that has all the nodes of its signature and its body.
    pub version: usize,
    /// For a procedure, what its theorem says. It is set once all theorems are read.
    pub contract: Contract,
}

/// What a caller may rely on. Parameter `i` is the logical variable numbered `i`, and the results follow those.
#[derive(Clone, Debug)]
pub struct Contract {
    pub requires: Term,
    /// It reads the memory on entry as `(variable memory 0)`.
    pub ensures: Term,
    /// Whether the procedure is claimed to end.
    pub total: bool,
    /// The integers that each recursive call must lower, in lexicographic order.
    pub measure: Vec<Term>,
    /// Two procedures have the same number just when each can reach the other through calls.
    pub cycle: usize,
}

impl Default for Contract {
    /// The contract that no call can meet.
    fn default() -> Self {
        Contract { requires: Term::FALSE, ensures: Term::TRUE, total: false, measure: Vec::new(), cycle: 0 }
    }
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
            version: 1,
            contract: Contract::default(),
        }
    }
}
