//! From syntax trees to kernel terms.
//!
//! The kernel types every node that is built here, so a slip in this module cannot yield an ill-typed term.
//! The checks here exist to resolve names, to infer what the source leaves out, and to explain faults.

mod calls;
mod claims;
mod commands;
mod constants;
mod cycles;
mod declarations;
mod draft;
mod expression;
mod mismatch;
mod names;
mod places;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::{SourceFile, Span};
use scopecert_kernel::internals::{self as kernel, Fault, Op, Term, Terms};
use scopecert_logic::model::{Claim, Located};
use scopecert_syntax::ast;

use names::{Global, Locals};

/// Expanding `after` within `after` takes more than linear work, which this bounds.
const FREE_WORK: usize = 1 << 24;
const WORK_PER_BYTE: usize = 64;

/// A parsed file, and the numbers of the files that it imports.
pub struct Unit {
    pub file: usize,
    pub imports: Vec<usize>,
    pub syntax: ast::File,
}

/// The parts of a `Module` that typing makes.
pub struct Typed {
    pub terms: Terms,
    pub claims: Vec<Claim>,
    pub bodies: Vec<Option<Located>>,
}

/// An error is in `Checker::errors`.
struct Reported;

type Checked<T> = Result<T, Reported>;

/// Where an expression stands, which decides what it may hold.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Context {
    /// It is executed.
    Code,
    FunctionBody,
    /// The argument of `scope`.
    Scoped,
    /// A predicate's body, or a clause of a lemma.
    #[default]
    Formula,
    /// A program's contract or hint, where `old` has a meaning.
    Assertion,
}

#[derive(Default)]
struct Checker<'a> {
    files: &'a [SourceFile],
    terms: Terms,
    claims: Vec<Claim>,
    bodies: Vec<Option<Located>>,
    errors: Vec<Diagnostic>,
    globals: FxHashMap<&'a str, Global>,
    /// Each is reported once, since one declaration cures all its uses.
    unknown_names: FxHashSet<String>,
    /// The position of each field, by its record's declaration and its name.
    fields: FxHashMap<(usize, &'a str), usize>,
    /// Each claim's place in `claims` once it is typed, and how it was written.
    claim_names: FxHashMap<&'a str, (Option<usize>, &'a ast::Claim)>,
    /// For each file, whether the one being typed is it or imports it, directly or not.
    visible: Vec<bool>,
    locals: Locals<'a>,
    context: Context,
    /// Where the name of the claim that is being typed stands.
    current_claim: Span,
}

/// Types `units`, each of which comes after those that it imports.
pub fn check(units: &[Unit], files: &[SourceFile]) -> Result<Typed, Vec<Diagnostic>> {
    let mut checker = Checker { files, ..Checker::default() };
    checker.terms.fuel = FREE_WORK + WORK_PER_BYTE * files.iter().map(|file| file.text.len()).sum::<usize>();
    let mut seen_from: Vec<Vec<bool>> = vec![Vec::new(); files.len()];
    for unit in units {
        let sees = |file: usize| file == unit.file || unit.imports.iter().any(|&import| seen_from[import][file]);
        checker.visible = (0..files.len()).map(sees).collect();
        seen_from[unit.file] = checker.visible.clone();
        // With a faulty name or signature, every use of it would be one more error.
        if checker.declarations(&unit.syntax.declarations).is_err() {
            return Err(checker.errors);
        }
        checker.claims(&unit.syntax.claims);
    }
    checker.terms.fuel = usize::MAX;
    if checker.errors.is_empty() {
        let sealed = checker.terms.seal();
        if checker.accepted(sealed, Span::default()).is_ok() {
            return Ok(Typed { terms: checker.terms, claims: checker.claims, bodies: checker.bodies });
        }
    }
    Err(checker.errors)
}

impl<'a> Checker<'a> {
    fn report(&mut self, error: Diagnostic) -> Reported {
        if !self.gave_up() {
            self.errors.push(error);
        }
        Reported
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Checked<T> {
        Err(self.report(error))
    }

    fn gave_up(&self) -> bool {
        self.errors.len() > limits::ERRORS
    }

    /// Checks every item, so that a fault in one does not hide those in the others.
    fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut check: impl FnMut(&mut Self, I) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let results: Vec<Checked<T>> =
            items.into_iter().map(|item| if self.gave_up() { Err(Reported) } else { check(self, item) }).collect();
        results.into_iter().collect()
    }

    fn within<T>(&mut self, context: Context, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = check(self);
        self.context = outer;
        result
    }

    /// The kernel's answer about what was written at `span`.
    fn accepted<T>(&mut self, result: kernel::Result<T>, span: Span) -> Checked<T> {
        result.map_err(|fault| {
            let error = match *fault {
                Fault::Limit { .. } => Diagnostic::error("this is too large once it is expanded")
                    .help("name parts of it with predicates or functions"),
                Fault::Condition { expected, .. } | Fault::Name { expected, .. } => {
                    Diagnostic::error(format!("expected {expected}"))
                }
                _ => Diagnostic::error("this is ill-typed"),
            };
            self.report(error.at(span, ""))
        })
    }

    fn make(&mut self, op: Op, operands: &[Term], span: Span) -> Checked<Term> {
        let made = self.terms.make(op, operands);
        self.accepted(made, span)
    }

    fn leaf(&mut self, op: Op, operand: Term, payload: u64, span: Span) -> Checked<Term> {
        let made = self.terms.leaf(op, operand, payload);
        self.accepted(made, span)
    }

    /// The node whose operands are exactly the written `parts`.
    fn apply(&mut self, op: Op, parts: Vec<Located>, span: Span) -> Checked<Located> {
        let operands: Vec<Term> = parts.iter().map(|part| part.term).collect();
        Ok(Located { term: self.make(op, &operands, span)?, span, parts })
    }

    fn type_of(&self, located: &Located) -> Term {
        self.terms[located.term].ty
    }

    /// The source at `span`, if it is short enough to quote in a message.
    fn quote(&self, span: Span) -> &'a str {
        let text = &self.files[span.file].text[span.start..span.end];
        if text.len() > 40 || text.contains(char::is_control) { "..." } else { text }
    }
}

fn atom(term: Term, span: Span) -> Located {
    Located { term, span, parts: Vec::new() }
}
