//! Shows that clauses are never all true, and finds the few parts of them that are to blame.

use rustc_hash::FxHashSet;
use scopecert_base::meter;
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Kind, Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::model::Located;

use super::Examiner;
use super::facts::{Binding, Fact};
use crate::tactics::strategy::Tactic;

/// Parts of clauses that are never all true. As far as the prover can tell, none can be left out.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub span: Span,
    /// The clause that holds it, or that applies the predicate that does.
    pub clause: Span,
    pub bindings: Vec<Binding>,
    /// If the other parts leave it without a value, the smallest term in it that has none, and why.
    pub undefined: Option<(Span, Cause)>,
}

#[derive(Clone, Debug)]
pub enum Cause {
    Nil,
    /// The length of the array.
    ArrayIndex(u64),
    SequenceIndex,
    Divisor,
    /// The function of this name is undefined everywhere.
    NoBaseCase(String),
    Other,
}

impl<'a> Examiner<'a> {
    /// Why `clauses` are never all true, if the prover finds that they are not. In them, `old` reads `start`.
    pub(super) fn conflict(&mut self, clauses: &'a [Located], start: Term, strategy: &[Tactic]) -> Option<Conflict> {
        let facts = self.facts(clauses, start);
        let formulas = Vec::from_iter(facts.all.iter().map(|fact| fact.formula));
        let endless = self.without_base_case(&formulas);
        let mut background = facts.background;
        background.extend(endless.iter().map(|&function| self.nowhere_defined(function)));
        let hypotheses = |facts: &[&Fact]| {
            background.iter().copied().chain(facts.iter().map(|fact| fact.formula)).collect::<Vec<_>>()
        };

        let mut core = Vec::from_iter(&facts.all);
        let needed = self.needed_for(&hypotheses(&core), Term::FALSE, strategy)?;
        // A quantifier or a predicate says less about the cause than the facts that come from it do.
        let pieces = Vec::from_iter(core.iter().copied().filter(|fact| !self.is_whole(fact)));
        let needed = self.needed_for(&hypotheses(&pieces), Term::FALSE, strategy).unwrap_or(needed);
        core.retain(|fact| needed.contains(&fact.formula));
        for position in (0..core.len()).rev() {
            let others = [&core[..position], &core[position + 1..]].concat();
            if self.needed_for(&hypotheses(&others), Term::FALSE, strategy).is_some() {
                core = others;
            }
        }

        let mut parts = Vec::new();
        for (position, fact) in core.iter().enumerate() {
            let others = hypotheses(&[&core[..position], &core[position + 1..]].concat());
            let undefined = self.undefined_part(fact, &others, &endless);
            let Fact { written, clause, context, .. } = fact;
            parts.push(Part { span: written.span, clause: *clause, bindings: context.bindings.clone(), undefined });
        }
        // With no part to blame, it is the axioms that contradict each other, and they have a warning of their own.
        (!parts.is_empty()).then_some(Conflict { parts })
    }

    /// Descends into the fact for as long as some operand is undefined wherever `others` hold.
    fn undefined_part(&mut self, fact: &Fact, others: &[Term], endless: &[usize]) -> Option<(Span, Cause)> {
        let is_undefined = |this: &mut Self, part: &Located| {
            let is_closed = usize::from(this.terms()[part.term].open) <= fact.context.bindings.len();
            if this.ty(part.term) == Term::NONE || !is_closed {
                return false;
            }
            let closed = this.closed(part.term, &fact.context);
            let defined = this.def(closed);
            this.follows(&[others, &[defined]].concat(), Term::FALSE)
        };
        let mut culprit = Some(fact.written).filter(|whole| is_undefined(self, whole))?;
        // Under `old`, `after` or a binder, a part does not mean what it would here.
        while !matches!(self.op(culprit.term), Op::Old | Op::After | Op::Forall)
            && let Some(part) = culprit.parts.iter().find(|part| is_undefined(self, part))
        {
            culprit = part;
        }
        let [a, _, _] = self.slots(culprit.term);
        let cause = match self.op(culprit.term) {
            Op::Load | Op::Field => Cause::Nil,
            Op::Element => {
                let array = self.closed(a, &fact.context);
                let nil = self.nil_like(array);
                let is_nil = self.same(array, nil);
                let length = self.terms()[self.operand(self.ty(a), 0)].payload();
                if self.follows(others, is_nil) { Cause::Nil } else { Cause::ArrayIndex(length) }
            }
            Op::Index => Cause::SequenceIndex,
            Op::Divide | Op::Remainder => Cause::Divisor,
            Op::Call => {
                let reached = self.prover.theory.functions.reaches(self.callee(culprit.term));
                let is_recursive = |function: &&usize| self.prover.theory.functions[**function].recursive;
                let function = endless.iter().filter(is_recursive).find(|function| reached.contains(function));
                function.map_or(Cause::Other, |&one| Cause::NoBaseCase(self.terms().declarations[one].name.clone()))
            }
            _ => Cause::Other,
        };
        Some((culprit.span, cause))
    }

    /// The functions that `formulas` reach, and whose every branch needs a call that never returns.
    ///
    /// Functions are least fixed points. So all start out undefined, and one is struck off when its body could then end.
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
        let arguments = Vec::from_iter(types.into_iter().map(|ty| self.prover.smt.proof.fresh(ty)));
        let symbol = self.symbol(function);
        let call = self.call(symbol, Term::NOW, &arguments);
        let defined = self.def(call);
        let undefined = self.negation(defined);
        self.for_all(&arguments, undefined)
    }
}

/// Whether some choice of branches evaluates `body` without calling any of the `endless` functions.
fn may_end(terms: &Terms, body: Term, endless: &[usize]) -> bool {
    meter::spend(endless.len());
    let mut ending = FxHashSet::default();
    for term in terms.subterms(body) {
        let ends = |operand: &Term| ending.contains(operand);
        let may_end = match (terms.op(term), terms[term].operands()) {
            (Op::If, [condition, then, otherwise]) => ends(condition) && (ends(then) || ends(otherwise)),
            (Op::Call, _) if endless.contains(&terms.callee(term)) => false,
            (_, operands) => operands.iter().all(ends),
        };
        if may_end {
            ending.insert(term);
        }
    }
    ending.contains(&body)
}
