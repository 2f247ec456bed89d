//! Shows that clauses are never all true, and finds the few parts of them that are to blame.

use rustc_hash::FxHashSet;
use scopecert_base::meter;
use scopecert_ir::{BinaryOp, ExprId, ExprKind};
use scopecert_kernel::internals::{Kind, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::examiner::Examiner;
use super::facts::{Fact, Surroundings};
use super::flaw::{Conflict, ConflictPart, Undefined, UndefinedBecause};
use crate::tactics::strategy::Tactic;

/// What is true whatever the clauses say.
struct Background {
    formulas: Vec<Term>,
    /// The functions that have no base case, as indices of declarations.
    endless: Vec<usize>,
}

impl Background {
    fn with(&self, facts: &[&Fact]) -> Vec<Term> {
        self.formulas.iter().copied().chain(facts.iter().map(|fact| fact.formula)).collect()
    }
}

impl Examiner<'_> {
    /// Why `clauses` are never all true, if `strategy` finds that they are not. In them, `old` reads `start`.
    pub fn conflict(&mut self, clauses: &[ExprId], start: Term, strategy: &[Tactic]) -> Option<Conflict> {
        let facts = self.facts(clauses, start);
        let endless = self.without_base_case(&Vec::from_iter(facts.all.iter().map(|fact| fact.formula)));
        let mut formulas = facts.unallocated.facts;
        formulas.extend(endless.iter().map(|&function| self.nowhere_defined(function)));
        let background = Background { formulas, endless };

        let core = self.unsatisfiable_core(&facts.all, &background, strategy)?;
        // With no part to blame, it is the axioms that contradict each other, and they have a warning of their own.
        if core.is_empty() {
            return None;
        }
        let mut parts = Vec::new();
        for (position, fact) in core.iter().enumerate() {
            let around = &fact.surroundings;
            parts.push(ConflictPart {
                span: fact.span,
                clause: around.clause,
                witnesses: around.instantiated.iter().map(|variable| variable.witness.clone()).collect(),
                undefined: self.undefined_part(fact, &background.with(&without(&core, position)), &background.endless),
            });
        }
        Some(Conflict { parts })
    }

    /// Some of the `facts` that contradict each other, and of which none can be left out as far as `strategy` can tell.
    fn unsatisfiable_core<'f>(
        &mut self,
        facts: &'f [Fact],
        background: &Background,
        strategy: &[Tactic],
    ) -> Option<Vec<&'f Fact>> {
        let mut core = Vec::from_iter(facts);
        let needed = self.needed_for(&background.with(&core), Term::FALSE, strategy)?;
        // A quantifier or a predicate says less about the cause than the facts that come from it do.
        let pieces = Vec::from_iter(facts.iter().filter(|fact| !self.is_whole(fact)));
        let needed = self.needed_for(&background.with(&pieces), Term::FALSE, strategy).unwrap_or(needed);
        core.retain(|fact| needed.contains(&fact.formula));
        for position in (0..core.len()).rev() {
            let others = without(&core, position);
            if self.needed_for(&background.with(&others), Term::FALSE, strategy).is_some() {
                core = others;
            }
        }
        Some(core)
    }

    /// Whether `expr` has no value wherever the formulas `given` hold.
    fn is_undefined(&mut self, expr: ExprId, around: &Surroundings, given: &[Term]) -> bool {
        let term = self.value(expr, around);
        let defined = self.def(term);
        self.follows(&[given, &[defined]].concat(), Term::FALSE)
    }

    /// The smallest part of a fact that has no value wherever the formulas `given` hold, if the fact has none.
    fn undefined_part(&mut self, fact: &Fact, given: &[Term], endless: &[usize]) -> Option<Undefined> {
        let around = &fact.surroundings;
        if !self.is_undefined(fact.written, around, given) {
            return None;
        }
        let mut culprit = fact.written;
        loop {
            let operands = match self.module()[culprit].kind {
                // In another memory or under a binder, a part does not mean what it would here.
                ExprKind::Old(_) | ExprKind::At { .. } | ExprKind::After { .. } | ExprKind::Quantified { .. } => {
                    Vec::new()
                }
                ref kind => kind.operands(),
            };
            match operands.into_iter().find(|&operand| self.is_undefined(operand, around, given)) {
                Some(operand) => culprit = operand,
                None => break,
            }
        }
        Some(Undefined { span: self.span(culprit), because: self.why_undefined(culprit, around, given, endless) })
    }

    /// Why an expression has no value, although each of its operands may have one.
    fn why_undefined(
        &mut self,
        expr: ExprId,
        around: &Surroundings,
        given: &[Term],
        endless: &[usize],
    ) -> UndefinedBecause {
        match self.module()[expr].kind {
            ExprKind::Load(_) | ExprKind::Field { .. } => UndefinedBecause::Nil,
            ExprKind::Element { array, .. } => {
                let array = self.value(array, around);
                let nil = self.nil_like(array);
                let is_nil = self.same(array, nil);
                if self.follows(given, is_nil) {
                    return UndefinedBecause::Nil;
                }
                UndefinedBecause::ArrayIndex { length: self.terms()[self.target_type(array)].payload() }
            }
            ExprKind::Binary(BinaryOp::Index, ..) => UndefinedBecause::SequenceIndex,
            ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder, ..) => UndefinedBecause::Divisor,
            ExprKind::Call { function, .. } => {
                // A function that only calls an endless one is endless too, but it is the recursive one that needs
                // mending.
                let functions = &self.prover.theory.functions;
                let reached = functions.reaches(self.lowered().declaration_of(function));
                let source = endless.iter().find(|&&one| functions[one].recursive && reached.contains(&one));
                source
                    .and_then(|&one| self.lowered().function_at(one))
                    .map_or(UndefinedBecause::Other, UndefinedBecause::NoBaseCase)
            }
            _ => UndefinedBecause::Other,
        }
    }

    /// The functions that `formulas` reach, and whose every branch needs a call that never returns.
    ///
    /// Functions are least fixed points. So all start out undefined, and one is struck off when its body could then
    /// end.
    fn without_base_case(&self, formulas: &[Term]) -> Vec<usize> {
        let declarations = &self.terms().declarations;
        let mut endless = self.prover.functions_in(formulas);
        endless.retain(|&function| declarations[function].kind == Kind::Function);
        while let Some(position) =
            endless.iter().position(|&one| may_end(self.terms(), declarations[one].body, &endless))
        {
            endless.remove(position);
        }
        endless
    }

    /// `forall x :: not defined(f(x))`
    fn nowhere_defined(&mut self, function: usize) -> Term {
        let types = self.terms().declarations[function].types.clone();
        let arguments = Vec::from_iter(types.into_iter().map(|ty| self.fresh(ty)));
        let symbol = self.symbol(function);
        let call = self.call(symbol, Term::NOW, &arguments);
        let defined = self.def(call);
        let undefined = self.negation(defined);
        self.for_all(&arguments, undefined)
    }
}

fn without<'f>(facts: &[&'f Fact], position: usize) -> Vec<&'f Fact> {
    [&facts[..position], &facts[position + 1..]].concat()
}

/// Whether some choice of branches evaluates `body` without calling any of the `endless` functions.
fn may_end(terms: &Terms, body: Term, endless: &[usize]) -> bool {
    meter::spend(endless.len());
    let mut ending = FxHashSet::default();
    // Operands come first in this order.
    for term in terms.subterms(body) {
        let ends = |operand: Term| ending.contains(&operand);
        let may_end = match terms.view(term) {
            View::If { condition, then, otherwise } => ends(condition) && (ends(then) || ends(otherwise)),
            View::Call { .. } if endless.contains(&terms.callee(term)) => false,
            _ => terms[term].operands().iter().copied().all(ends),
        };
        if may_end {
            ending.insert(term);
        }
    }
    ending.contains(&body)
}
