//! A source file and its imports once they are typed: what the prover, the evaluator and the reports work from.
//!
//! Every formula is a kernel term in source form, so `old`, `scope` and `after` are still in it.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::{SourceFile, Span};
use scopecert_kernel::internals::{self as kernel, Op, Role, Statement, Term, Terms};

#[derive(Clone)]
pub struct Module {
    /// Every record, variable, function and predicate, declared and defined, and every term below.
    pub terms: Terms,
    /// Imported claims first; a claim may use the lemmas and axioms before it.
    pub claims: Vec<Claim>,
    /// The file that was named comes first.
    pub files: Vec<SourceFile>,
    /// Where the body of each function and predicate was written, by the index of its declaration.
    pub bodies: Vec<Option<Located>>,
    /// Where the text may not mean what it seems to.
    pub warnings: Vec<Diagnostic>,
}

/// A term, where it was written, and the same for those of its operands that were written.
#[derive(Clone, Debug)]
pub struct Located {
    pub term: Term,
    pub span: Span,
    pub parts: Vec<Located>,
}

#[derive(Clone, Debug)]
pub struct Claim {
    pub name: String,
    /// Where the name stands.
    pub span: Span,
    pub imported: bool,
    pub statement: Statement,
    /// The names of the parameters, then of the statement's bound variables as they are written.
    pub names: Vec<String>,
    pub requires: Vec<Located>,
    pub ensures: Vec<Located>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Axiom { triggers: Vec<Vec<Term>> },
    Lemma { triggers: Vec<Vec<Term>>, induction: Option<Located>, hints: Vec<Hint> },
    Program(Vec<Command>),
}

#[derive(Clone, Debug)]
pub enum Hint {
    /// `assert A;` or `assert A by induction e;`, where `e` may mention the variables of `A`'s leading
    /// `forall`s, as bound variables, and is an application of a function or else an integer measure.
    Assert { formula: Located, induction: Option<Located> },
    /// `use name(arguments);`, where `claim` indexes `Module::claims`.
    Use { claim: usize, arguments: Vec<Term>, span: Span },
    /// `let name = value;`. Later hints and invariants of the block see `variable`, a logical variable
    /// numbered after the claim's parameters and unlike every other.
    Let { variable: Term, value: Located },
}

#[derive(Clone, Debug)]
pub enum Command {
    Skip,
    /// `address` is the place's address, with the place's span.
    Assign {
        address: Located,
        value: Located,
        span: Span,
    },
    Alloc {
        address: Located,
        span: Span,
    },
    If {
        condition: Located,
        then: Vec<Command>,
        otherwise: Vec<Command>,
    },
    While(Loop),
    Hint(Hint),
    AssertOnly(Located),
    /// `label name;`. Later in the block, `at(name, e)` is `e` expanded, with `memory` for `now`.
    /// `memory` is numbered like the variable of a `let`, and never 0, which is the memory of `old`.
    Label {
        memory: Term,
    },
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub condition: Located,
    pub invariants: Vec<Located>,
    /// Whether it has a `decreases`, which may be `decreases _` and so give no variant.
    pub has_decreases: bool,
    pub variant: Option<Located>,
    pub body: Vec<Command>,
}

impl Located {
    /// Where `term` was written within this, if it was.
    pub fn find(&self, term: Term, terms: &Terms) -> Option<&Located> {
        let (mut pending, mut next) = (vec![self], 0);
        while let Some(&located) = pending.get(next) {
            if located.term == term {
                return Some(located.without_star(terms));
            }
            pending.extend(&located.parts);
            next += 1;
        }
        None
    }

    /// A place is kept as its address, so the place `*p` and the pointer `p` are one term. This picks the pointer.
    pub fn without_star(&self, terms: &Terms) -> &Located {
        let is_address = matches!(terms[self.term].op, Op::Address | Op::Field | Op::Element);
        match self.parts.iter().find(|part| part.term == self.term) {
            Some(inner) if !is_address => inner.without_star(terms),
            _ => self,
        }
    }
}

impl Loop {
    /// The addresses that its body writes to.
    pub fn targets(&self) -> impl Iterator<Item = Term> {
        Command::nested(&self.body).filter_map(|command| match command {
            Command::Assign { address, .. } | Command::Alloc { address, .. } => Some(address.term),
            _ => None,
        })
    }
}

impl Module {
    /// The indices of the claims that have this role.
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.claims.len()).filter(move |&index| self.claims[index].role() == role)
    }
}

impl Claim {
    /// Why a certificate holds it.
    pub fn role(&self) -> Role {
        match self.body {
            Body::Axiom { .. } => Role::Assumed,
            _ if self.imported => Role::Imported,
            _ => Role::Claim,
        }
    }

    /// For a program, whether it is claimed to end.
    pub fn total(&self) -> Option<bool> {
        self.statement.program.map(|(_, total)| total)
    }

    /// Every command of a program, in the order of the source. A lemma or an axiom has none.
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        Command::nested(if let Body::Program(block) = &self.body { block } else { &[] })
    }

    pub fn loops(&self) -> impl Iterator<Item = &Loop> {
        self.commands().filter_map(Command::as_loop)
    }
}

impl Command {
    /// The commands of a block and of every block inside it, in the order of the source.
    pub fn nested(block: &[Command]) -> impl Iterator<Item = &Command> {
        let mut pending: Vec<&Command> = block.iter().rev().collect();
        std::iter::from_fn(move || {
            let command = pending.pop()?;
            match command {
                Command::If { then, otherwise, .. } => pending.extend(then.iter().chain(otherwise).rev()),
                Command::While(repeated) => pending.extend(repeated.body.iter().rev()),
                _ => {}
            }
            Some(command)
        })
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        if let Command::While(repeated) = self { Some(repeated) } else { None }
    }

    /// The kernel's program for a block: hints vanish, an empty block is `skip`, and `;` nests to the right.
    pub fn program(block: &[Command], terms: &mut Terms) -> kernel::Result<Term> {
        let mut rest = None;
        for command in block.iter().rev() {
            let first = match command {
                Command::Skip => terms.make(Op::Skip, &[])?,
                Command::Assign { address, value, .. } => terms.make(Op::Assign, &[address.term, value.term])?,
                Command::Alloc { address, .. } => terms.make(Op::Alloc, &[address.term])?,
                Command::If { condition, then, otherwise } => {
                    let branches = (Self::program(then, terms)?, Self::program(otherwise, terms)?);
                    terms.make(Op::Branch, &[condition.term, branches.0, branches.1])?
                }
                Command::While(Loop { condition, body, .. }) => {
                    let body = Self::program(body, terms)?;
                    terms.make(Op::While, &[condition.term, body])?
                }
                Command::Hint(_) | Command::AssertOnly(_) | Command::Label { .. } => continue,
            };
            rest = Some(match rest {
                Some(rest) => terms.make(Op::Sequence, &[first, rest])?,
                None => first,
            });
        }
        rest.map_or_else(|| terms.make(Op::Skip, &[]), Ok)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obligation {
    /// An `ensures` of a lemma or a program.
    Postcondition,
    InvariantOnEntry,
    InvariantKept,
    Assertion,
    /// The span is a pointer that is dereferenced.
    NotNil,
    /// The span is an index.
    InBounds,
    /// The span is a divisor.
    NotZero,
    VariantNotNegative,
    VariantDecreases,
    /// The span is a `use`, whose arguments must be defined and whose lemma must be proved.
    Use,
}
