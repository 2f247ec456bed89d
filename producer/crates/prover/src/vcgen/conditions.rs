//! The verification conditions of a claim as a list, for a caller that proves them in its own order.

use std::rc::Rc;

use scopecert_kernel::internals::Term;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::discharge::Discharger;
use super::origin::Origin;

/// `context ⊢ goal`
pub struct Condition {
    /// The conditions at one point of the program share it.
    pub context: Rc<Problem>,
    pub goal: Term,
    /// There is none for what a loop is only hoped to keep. The claim may well do without that.
    pub origin: Option<Origin>,
}

impl Discharger<'_> {
    /// A stand-in for the proof of a goal that is not tried. The goal is added to `conditions`, if those are listed.
    pub fn skip(&mut self, context: &Problem, goal: Term, origin: Option<Origin>) -> Thm {
        let Some(conditions) = &mut self.conditions else { return self.proof().leave_open(&context.hypotheses, goal) };
        let context = match conditions.last() {
            Some(last) if *last.context == *context => last.context.clone(),
            _ => Rc::new(context.clone()),
        };
        conditions.push(Condition { context, goal, origin });
        // A later condition may have this among its facts, and be tried with only some of these hypotheses.
        self.proof().leave_open(&[], goal)
    }
}
