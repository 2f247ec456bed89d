//! The triggers of each quantifier, which are chosen once for all searches.

use std::rc::Rc;

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::Context;
use crate::config::cost;
use crate::shapes::Shapes;
use crate::triggers::{Binder, Guesses, Head, Range, Triggers};

/// A run of quantifiers of one kind, with a fresh variable for each.
struct OpenedRun {
    variables: Vec<Term>,
    body: Term,
}

impl Context<'_> {
    /// The triggers of a `forall`, or of an `exists`, which is `not forall not`.
    pub(crate) fn quantifier_triggers(&mut self, formula: Term) -> Rc<Triggers> {
        if let Some(known) = self.quantifier_triggers.get(&formula) {
            return known.clone();
        }
        let OpenedRun { variables, body } = self.open_run(formula);
        let member = self.member_of_region(formula, &variables, body);
        let weight = if self.is_frame(body) || member.is_some() { 0 } else { cost::QUANTIFIER };
        let functions = self.functions;
        let unfolded = functions.without_abbreviations(self.terms_mut(), body);
        let chooser = self.chooser(&variables, Binder::Quantifier);
        let mut chosen =
            if self.relates_memories() { chooser.choose_without_set_algebra(&[body]) } else { chooser.choose(&[body]) };
        chosen.extend(member.map(|term| vec![term]));
        // Another formula may have a fold that this one hides in a predicate, or have it in some other predicate.
        let is_hidden_fold = |&term: &Term| self.is_fold(term) && chooser.suffices(term) && !self.mentions(body, term);
        let hidden = self.surface(unfolded).into_iter().filter(|&term| self.is_closed(term)).filter(is_hidden_fold);
        chosen.extend(hidden.map(|term| vec![term]));
        let mut triggers = chooser.compile(&chosen, weight);
        if weight > 0 {
            triggers.guesses = Some(Guesses::new(self.terms_mut(), &variables, body));
        }
        let triggers = Rc::new(triggers);
        self.quantifier_triggers.insert(formula, triggers.clone());
        triggers
    }

    fn is_fold(&self, term: Term) -> bool {
        self.op(term) == Op::Call && self.functions[self.callee(term)].fold.is_some()
    }

    /// Whether a formula equates two loads, or two calls of one function. An instance of such a frame adds nothing but
    /// the same term in another memory.
    fn is_frame(&self, mut formula: Term) -> bool {
        // Past a call, a frame holds only where the place was valid.
        if let View::Implies(_, kept) = self.view(formula)
            && self.relates_memories()
        {
            formula = kept;
        }
        let View::Same(a, b) = self.view(formula) else { return false };
        matches!(self.op(a), Op::Call | Op::Load) && Head::of(self.terms(), a) == Head::of(self.terms(), b)
    }

    /// For `exists q :: q in S and u == q`, and the like forms with which a frame names a region, the term that `u` is
    /// compared with. Whether a pointer is in `S` is seldom asked before the instance is there, so that is no trigger.
    /// If `S` holds pointers of any type, `q` has no such form, and matches them all.
    fn member_of_region(&self, formula: Term, variables: &[Term], body: Term) -> Option<Term> {
        let (&[member], Op::Not, View::Not(both)) = (variables, self.op(formula), self.view(body)) else { return None };
        let View::And(is_member, names_it) = self.view(both) else { return None };
        if self.op(is_member) != Op::In || !self.relates_memories() {
            return None;
        }
        if self.ty(member) == Term::ANY_POINTER {
            return Some(member);
        }
        let parts = self.subterms_within(names_it, |part| self.op(part) != Op::Choice);
        parts.into_iter().find(|&part| matches!(self.op(part), Op::Cast | Op::Field) && self.operand(part, 0) == member)
    }

    /// A quantifier as a statement about a range of indices, if it is a `forall` of that kind and no frame.
    pub(crate) fn range_of(&mut self, formula: Term) -> Option<Rc<Range>> {
        if !self.ranges.contains_key(&formula) && self.op(formula) == Op::Forall {
            let OpenedRun { variables, body } = self.open_run(formula);
            let range = Range::of(self.proof.terms_mut(), self.functions, &variables, body);
            // A frame must also be tried where a row is written and not read, which its triggers see to.
            self.ranges.insert(formula, range.filter(|_| !self.is_frame(body)).map(Rc::new));
        }
        self.ranges.get(&formula).cloned().flatten()
    }

    /// If a quantifier applies a predicate that holds a quantifier again, triggers that are just those applications.
    ///
    /// The usual trigger of `exists k :: Same(a + k, b, n)` is `a + k`, which matches every address in the row. Each
    /// instance then names a place where the rows differ, whose address it matches in its turn.
    pub(crate) fn triggers_by_predicates(&mut self, formula: Term) -> Option<Rc<Triggers>> {
        if let Some(known) = self.predicate_triggers.get(&formula) {
            return known.clone();
        }
        let OpenedRun { variables, body } = self.open_run(formula);
        let mut chosen = Vec::new();
        for call in self.surface(body) {
            let has_variables = || variables.iter().all(|&variable| self.mentions(call, variable));
            if self.is_predicate_call(call) && self.is_closed(call) && has_variables() {
                let unfolded = self.without_predicates(call);
                if self.surface(unfolded).into_iter().any(|part| self.op(part) == Op::Forall) {
                    chosen.push(vec![call]);
                }
            }
        }
        let triggers = self.chooser(&variables, Binder::Quantifier).compile(&chosen, cost::QUANTIFIER);
        let triggers = (!chosen.is_empty()).then(|| Rc::new(triggers));
        self.predicate_triggers.insert(formula, triggers.clone());
        triggers
    }

    /// Sets the triggers of the hypothesis of an induction, which says that `goal` holds for smaller `variables`.
    ///
    /// If the induction is on the height of `call`, the hypothesis is wanted at the calls that this one unfolds to.
    pub fn note_induction_hypothesis(&mut self, hypothesis: Term, variables: &[Term], goal: Term, call: Option<Term>) {
        let chooser = self.chooser(variables, Binder::InductionHypothesis);
        let chosen = match call {
            Some(call) if chooser.suffices(call) => vec![vec![call]],
            _ => chooser.choose(&[goal]),
        };
        let triggers = Triggers { delay: cost::INDUCTION_DELAY, ..chooser.compile(&chosen, 0) };
        self.quantifier_triggers.insert(hypothesis, Rc::new(triggers));
    }

    /// Takes its triggers from the hypothesis of an induction, for a step that is given all the instances that it needs.
    pub fn leave_unmatched(&mut self, hypothesis: Term, variables: &[Term]) {
        let triggers = self.chooser(variables, Binder::InductionHypothesis).compile(&[], 0);
        self.quantifier_triggers.insert(hypothesis, Rc::new(triggers));
    }

    fn open_run(&mut self, formula: Term) -> OpenedRun {
        let mut variables = Vec::new();
        let mut body = self.terms().inside(Op::Not, formula).unwrap_or(formula);
        loop {
            // In `exists x :: exists y :: ...` two negations stand between the quantifiers.
            let quantifier = self.without_double_negations(body);
            let View::Forall { ty, .. } = self.view(quantifier) else { return OpenedRun { variables, body } };
            let variable = self.proof.fresh(ty);
            variables.push(variable);
            body = self.opened(quantifier, variable);
        }
    }

    fn without_double_negations(&self, mut formula: Term) -> Term {
        while let View::Not(once) = self.view(formula)
            && let View::Not(twice) = self.view(once)
        {
            formula = twice;
        }
        formula
    }
}
