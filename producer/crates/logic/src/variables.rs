//! The one source of the logical variables that a proof brings in.
//!
//! The kernel knows a variable by its type and its number. A statement's parameters are numbered from 0, and the
//! memory that `old` reads is the memory variable 0. The other numbers are shared out here, so that no two uses meet.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

/// Fresh variables are numbered from here. It is above any count of parameters, and a number below 2^16 is short in
/// CBOR.
const FIRST_FRESH: u64 = 1 << 15;

/// Placeholders are numbered from here, which no count of fresh variables reaches.
const FIRST_PLACEHOLDER: u64 = 1 << 40;

/// Hands out variables that the proof has not used.
#[derive(Default)]
pub struct FreshVariables {
    /// How many have been handed out.
    count: u64,
    /// The answer of `standing_for` for each key that it has been given.
    chosen: FxHashMap<Term, Term>,
}

impl FreshVariables {
    /// A variable of this type that differs from all that were handed out before.
    pub fn fresh(&mut self, terms: &mut Terms, ty: Term) -> Term {
        self.count += 1;
        terms.variable(ty, FIRST_FRESH + self.count)
    }

    /// A variable that is fresh the first time that it is asked for with this `key`, and the same from then on. So the
    /// second proof of `forall x :: P(x)` meets the very terms of the first, and finds its goals proved already.
    pub fn standing_for(&mut self, terms: &mut Terms, key: Term, ty: Term) -> Term {
        if let Some(&variable) = self.chosen.get(&key) {
            return variable;
        }
        let variable = self.fresh(terms, ty);
        self.chosen.insert(key, variable);
        variable
    }
}

/// A variable that is bound or replaced before any goal sees it, such as the `x` from which `forall x :: ...` is built.
/// The same `position` always gives the same variable, so equal formulas built on it are the same term.
pub fn placeholder(terms: &mut Terms, ty: Term, position: usize) -> Term {
    terms.variable(ty, FIRST_PLACEHOLDER + position as u64)
}

/// A local that no procedure has, which stands in for an argument until it is replaced.
pub fn placeholder_local(terms: &mut Terms, ty: Term, position: usize) -> Term {
    terms.leaf(Op::Local, ty, FIRST_PLACEHOLDER + position as u64).expect("an argument has a unit type")
}

/// The memory at the start of a program, which `old` reads.
pub fn initial_memory(terms: &mut Terms) -> Term {
    terms.variable(Term::MEMORY, 0)
}

pub fn is_initial_memory(terms: &Terms, term: Term) -> bool {
    matches!(terms.view(term), View::Variable(0)) && terms.ty(term) == Term::MEMORY
}

/// What a trace calls a variable that is no parameter: `old` and `M3` are memories, `new4` is an allocated object, and
/// `v1` is an arbitrary value.
pub fn name(terms: &Terms, variable: Term) -> String {
    let number = terms[variable].payload();
    let is_memory = terms.ty(variable) == Term::MEMORY;
    match number {
        FIRST_PLACEHOLDER.. => format!("any{}", number - FIRST_PLACEHOLDER),
        FIRST_FRESH.. => format!("v{}", number - FIRST_FRESH),
        0 if is_memory => "old".to_owned(),
        _ if is_memory => format!("M{number}"),
        _ => format!("new{number}"),
    }
}

/// Names the memories and objects of a program's proof, with the numbers that follow those of its parameters.
///
/// A proof may be tried several times, and each try starts its own count. The tries then build the same terms, so that
/// a goal that one has proved is known to the next.
pub struct ProgramNames {
    last: u64,
}

impl ProgramNames {
    pub fn after_parameters(count: usize) -> Self {
        ProgramNames { last: count as u64 }
    }

    pub fn next(&mut self, terms: &mut Terms, ty: Term) -> Term {
        self.last += 1;
        terms.variable(ty, self.last)
    }
}
