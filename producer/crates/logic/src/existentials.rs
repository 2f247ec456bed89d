//! Derived rules for a run of `exists`, with which the proof of a procedure names its memories and values.

use scopecert_kernel::internals::{Rule, Term};

use crate::axiom;
use crate::build::Build;
use crate::proof::{Proof, Thm};
use crate::view::View;

/// The body of a run of `exists` at some witnesses.
pub struct Witnessed {
    pub body: Term,
    /// With these, [`Proof::derive`] goes from the body, and from each witness being defined, to the whole formula.
    pub steps: Vec<Thm>,
}

impl Proof {
    /// `exists variables :: body`, with the first variable outermost.
    pub fn there_are(&mut self, variables: &[Term], body: Term) -> Term {
        variables.iter().rev().fold(body, |body, &variable| self.there_is(variable, body))
    }

    /// Opens one `exists` of `formula` for each of `witnesses`. A witness may mention the variables that were bound.
    ///
    /// ```text
    /// defined(v), defined(w), body[v/x, w/y] ⊢ exists x, y :: body
    /// ```
    pub fn witness(&mut self, mut formula: Term, witnesses: &[Term]) -> Witnessed {
        let mut steps = Vec::new();
        for &value in witnesses {
            let View::Not(never) = self.view(formula) else { panic!("an `exists` is the negation of a `forall`") };
            let negated = self.opened(never, value);
            steps.push(self.rule(Rule::ForallE, &[formula, value]));
            formula = self.operand(negated, 0);
            steps.push(self.axiom(axiom::not_not_i(formula)));
        }
        steps.reverse();
        Witnessed { body: formula, steps }
    }

    /// Uses a run of `exists`, given the premise `thm`. Neither `others` nor `goal` may mention the variables.
    ///
    /// ```text
    ///           body, others ⊢ goal
    /// ───────────────────────────────────────
    /// exists variables :: body, others ⊢ goal
    /// ```
    pub fn unname(&mut self, variables: &[Term], mut body: Term, others: &[Term], goal: Term, mut thm: Thm) -> Thm {
        for &variable in variables.iter().rev() {
            thm = self.exists_elim(variable, body, others, goal, thm);
            body = self.there_is(variable, body);
        }
        thm
    }
}
