//! Chooses triggers where the source gives none.
//!
//! A good trigger matches when the instance is of use, and seldom otherwise. So the kinds of term are tried from the
//! most selective to the least, until those so far hold every variable between them.

use scopecert_kernel::internals::{Op, Term, has};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::{Binder, Chooser, can_trigger};
use crate::config::limit;
use crate::shapes::Shapes;

/// The kinds of term that may go into a trigger.
#[derive(Clone, Copy)]
enum Kind {
    /// In a lemma, a call of a scope function.
    Scope,
    /// In a lemma, a call in a memory that depends on a variable: one after a write.
    CallAfterWrite,
    /// Unless the binder is a plain quantifier, a rigid call, or a rigid membership that holds a call.
    Call,
    Rigid,
    Any,
}

const MOST_SELECTIVE_FIRST: [Kind; 5] = [Kind::Scope, Kind::CallAfterWrite, Kind::Call, Kind::Rigid, Kind::Any];

/// A term, with the positions of the variables that it holds.
struct Piece {
    term: Term,
    variables: Vec<usize>,
}

/// A trigger that is being put together.
struct Cover {
    terms: Vec<Term>,
    /// The variables that none of those terms holds.
    missing: Vec<Term>,
}

/// What becomes of a set of terms that leaves a variable out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Incomplete {
    Reject,
    /// The variable becomes a pattern by itself.
    AddBareVariables,
}

impl Chooser<'_> {
    /// The triggers for `formulas`: sets of terms, each of which holds every variable.
    pub fn choose(&self, formulas: &[Term]) -> Vec<Vec<Term>> {
        self.choose_among(&self.usable_terms(formulas))
    }

    /// The same, but with no `union`, `inter` or `\` at the top of a term. `Nodes(a[i]) inter Nodes(a[j])` holds both
    /// variables, and yet no other formula is likely to have that term.
    pub fn choose_without_set_algebra(&self, formulas: &[Term]) -> Vec<Vec<Term>> {
        let mut usable = self.usable_terms(formulas);
        usable.retain(|&term| !matches!(self.terms.op(term), Op::Union | Op::Inter | Op::Minus));
        self.choose_among(&usable)
    }

    fn choose_among(&self, usable: &[Term]) -> Vec<Vec<Term>> {
        let mut pool = Vec::new();
        for kind in MOST_SELECTIVE_FIRST {
            for &term in usable {
                if self.is_of_kind(term, kind) && !pool.contains(&term) {
                    pool.push(term);
                }
            }
            let found = self.triggers_from(&pool, Incomplete::Reject);
            if !found.is_empty() {
                return found;
            }
        }
        if pool.is_empty() {
            return vec![self.variables.to_vec()];
        }
        self.triggers_from(&pool, Incomplete::AddBareVariables)
    }

    /// Whether `term` is a good trigger by itself.
    pub fn suffices(&self, term: Term) -> bool {
        self.variables_of(term).len() == self.variables.len() && self.is_rigid(term)
    }

    /// The subterms that can be a pattern and that hold a variable, each once.
    pub(super) fn usable_terms(&self, formulas: &[Term]) -> Vec<Term> {
        let terms = self.terms;
        let mut usable = Vec::new();
        for &formula in formulas {
            for term in terms.subterms_within(formula, |part| !matches!(terms.op(part), Op::Height | Op::Choice)) {
                let can_be_pattern = can_trigger(terms.op(term)) && terms.is_closed(term);
                if can_be_pattern && !usable.contains(&term) && !self.variables_of(term).is_empty() {
                    usable.push(term);
                }
            }
        }
        usable
    }

    fn is_of_kind(&self, term: Term, kind: Kind) -> bool {
        let terms = self.terms;
        match kind {
            Kind::Scope => self.binder == Binder::Lemma && terms.is_scope_call(term),
            Kind::CallAfterWrite => {
                self.binder == Binder::Lemma
                    && matches!(terms.view(term), View::Call { memory, .. } if terms.has(memory, has::VARIABLE))
            }
            Kind::Call => self.binder != Binder::Quantifier && self.is_rigid(term) && self.is_about_call(term),
            Kind::Rigid => self.is_rigid(term),
            Kind::Any => true,
        }
    }

    fn is_about_call(&self, term: Term) -> bool {
        let terms = self.terms;
        match terms.op(term) {
            Op::Call => !self.variables_of(term).is_empty(),
            Op::In => terms.surface(term).into_iter().any(|part| terms.op(part) == Op::Call),
            _ => false,
        }
    }

    /// Whether no variable stands under an operator that equal terms seldom share. The pattern `a[i + 1]` is not rigid:
    /// it fails to match `a[k]`, though `k - 1` would do for `i`.
    pub(super) fn is_rigid(&self, term: Term) -> bool {
        use Op::*;
        self.terms.subterms(term).into_iter().all(|part| {
            let op = self.terms.op(part);
            let is_loose = matches!(op, Add | Subtract | Negate | If | Not | Equal | Less | AtMost | And | Or);
            !is_loose || self.variables_of(part).is_empty()
        })
    }

    /// One trigger for each of the smallest terms of `pool` that hold the most variables.
    fn triggers_from(&self, pool: &[Term], incomplete: Incomplete) -> Vec<Vec<Term>> {
        let minimal = pool.iter().copied().filter(|&term| self.is_minimal(term, pool));
        let pieces: Vec<Piece> = minimal.map(|term| Piece { term, variables: self.variables_of(term) }).collect();
        let most_variables = pieces.iter().map(|piece| piece.variables.len()).max().unwrap_or(0);
        let mut found: Vec<Vec<Term>> = Vec::new();
        for first in pieces.iter().filter(|piece| piece.variables.len() == most_variables) {
            let Cover { terms, missing } = self.cover_from(first, &pieces);
            let is_new = !found.iter().any(|earlier| terms.iter().all(|term| earlier.contains(term)));
            if is_new && (missing.is_empty() || incomplete == Incomplete::AddBareVariables) {
                found.push([terms, missing].concat());
            }
        }
        found.truncate(limit::TRIGGERS);
        found
    }

    /// Whether no part of `term` is in `pool` and holds the same variables.
    fn is_minimal(&self, term: Term, pool: &[Term]) -> bool {
        let count = self.variables_of(term).len();
        let can_replace = |part: Term| self.variables_of(part).len() == count && self.terms.mentions(term, part);
        !pool.iter().any(|&other| other != term && can_replace(other))
    }

    /// Starts with `first`, and keeps adding the piece that brings the most new variables.
    fn cover_from(&self, first: &Piece, pieces: &[Piece]) -> Cover {
        let mut terms = vec![first.term];
        let mut held = first.variables.clone();
        loop {
            let gain = |piece: &Piece| piece.variables.iter().filter(|variable| !held.contains(variable)).count();
            // `max_by_key` takes the last of equals, so going backwards prefers the earliest.
            let useful = pieces.iter().rev().filter(|piece| gain(piece) > 0);
            let Some(best) = useful.max_by_key(|piece| (gain(piece), piece.variables.len())) else { break };
            terms.push(best.term);
            held.extend(&best.variables);
        }
        let missing = (0..self.variables.len()).filter(|position| !held.contains(position));
        Cover { terms, missing: missing.map(|position| self.variables[position]).collect() }
    }
}
