//! The *outline* of a lemma about rows: its statement in the terms that a search has of it, with triggers to suit.
//!
//! A search unfolds every call that is not recursive. So `Count(a, n, v)`, which abbreviates `Count(a, 0, n, v)`, is
//! always there in its long form, and the outline has that. A predicate that is a quantifier stays, since its body has
//! nothing that a pattern could match.

use std::rc::Rc;

use scopecert_kernel::internals::{Literal, Op, Term, Terms};
use scopecert_logic::build::Build;

use super::{Context, Outline};
use crate::triggers::Binder;

impl Context<'_> {
    /// The outline of a lemma whose parameters have these `types`, if its calls and reads hold all of them.
    pub(super) fn outline(&mut self, sequent: &[Literal], types: &[Term]) -> Option<Outline> {
        let mut hypotheses = Vec::new();
        let mut conclusions = Vec::new();
        let mut formulas = Vec::new();
        for literal in sequent {
            let outlined = self.outlined(literal.formula());
            if literal.is_right() { &mut conclusions } else { &mut hypotheses }.push(outlined);
            formulas.push(outlined);
        }
        // A predicate that is a conjunction is the best trigger of all, and is in the statement alone.
        for literal in sequent {
            let mut calls = self.surface(literal.formula());
            calls.retain(|&call| self.is_predicate_call(call));
            for call in calls {
                let outlined = self.outlined(call);
                if self.op(outlined) != Op::Call {
                    formulas.push(call);
                }
            }
        }
        let variables = self.parameters(types);
        let chooser = self.chooser(&variables, Binder::OutlinedLemma);
        let covers = chooser.covers(&formulas);
        let triggers = Rc::new(chooser.compile(&covers, 0));
        (!covers.is_empty()).then_some(Outline { hypotheses, conclusions, triggers })
    }

    fn outlined(&mut self, formula: Term) -> Term {
        let functions = self.functions;
        self.unfolded_where(formula, |terms: &Terms, term| {
            let has_binder = |body: Term| terms.subterms(body).into_iter().any(|part| terms.op(part).binds());
            functions.is_abbreviation(terms, term) && !has_binder(terms.declarations[terms.callee(term)].body)
        })
    }
}
