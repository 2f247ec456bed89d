//! The rules for the statements that only procedures have, and for loops with a lexicographic measure.
//!
//! `{p} c {q | X}` is a triple whose exits are the list `X`, and `q :: X` is the list `(or q X)`.

use super::derivation::Derivation;
use super::hoare::Loop;
use crate::declarations::Contract;
use crate::fault::{Result, require, same};
use crate::judgement::Triple;
use crate::op::Op;
use crate::terms::{Term, Terms};

impl Derivation {
    /// LOCAL-ST
    ///
    /// ```text
    /// {defined(e) ⋏ q[e/x]} x := e {q}
    /// ```
    ///
    /// This is Hoare's axiom. It is sound because a local has no address, so nothing else changes with it.
    pub(super) fn local_st(&mut self, statement: Term, post: Term) -> Result<Triple> {
        let [local, value, _] = self.terms.unpack(Op::SetLocal, statement, "an assignment to a local")?;
        let defined = self.terms.defined(value)?;
        let before = self.terms.substitute(post, &[(local, value)])?;
        Ok(Triple::total(self.terms.and(defined, before)?, statement, post))
    }

    /// EXIT-ST
    ///
    /// ```text
    /// {qₙ} exit n {false | q₀ :: … :: qₙ :: X}
    /// ```
    pub(super) fn exit_st(&mut self, statement: Term, exits: Term) -> Result<Triple> {
        self.terms.unpack(Op::Exit, statement, "an exit")?;
        let (mut pre, mut rest) = (Term::FALSE, exits);
        for _ in 0..=self.terms[statement].payload() {
            self.terms.spend(1)?;
            [pre, rest, _] = self.terms.unpack(Op::Or, rest, "an assertion for each exit")?;
        }
        Ok(Triple { exits, ..Triple::total(pre, statement, Term::FALSE) })
    }

    /// BLOCK-ST
    ///
    /// ```text
    ///   {p} c {q | q :: X}              {p} c {q | false}
    /// ───────────────────────      ───────────────────────────
    /// {p} labelled(c) {q | X}      {p} labelled(c) {q | false}
    /// ```
    pub(super) fn block_st(&mut self, premise: usize) -> Result<Triple> {
        let inner = self.triple(premise)?;
        let program = self.terms.make(Op::Labelled, &[inner.program])?;
        if inner.exits == Term::FALSE {
            return Ok(Triple { program, ..inner });
        }
        let [nearest, exits, _] = self.terms.unpack(Op::Or, inner.exits, "an assertion for each exit")?;
        same("assertion of the exit from the block", inner.post, nearest)?;
        Ok(Triple { program, exits, ..inner })
    }

    /// CALL-ST, for a callee with the parameters `x̄`, the results `r̄` and the measure `m̄`
    ///
    /// ```text
    /// {defined(ē) ⋏ requires[ē/x̄] ⋏ lower ⋏
    ///     ∀k. ∀ȳ. (ensures[ē/x̄, ȳ/r̄, now/start, k/now] ≡ true) ⇒ q[ȳ/l̄, k/now]}  l̄ := f(ē)  {q}
    /// ```
    ///
    /// The triple is total if both the caller and the callee are claimed to end. `lower` is `true`, unless the caller
    /// is claimed to end and lies on a cycle with the callee. Then it says that `m̄[ē/x̄]` is below the caller's
    /// measure.
    pub(super) fn call_st(&mut self, statement: Term, post: Term) -> Result<Triple> {
        let terms = &mut self.terms;
        let [callee, arguments, locals] = terms.unpack(Op::Invoke, statement, "a call")?;
        let types: Vec<Term> = terms.items(terms[arguments].ty).chain(terms.items(terms[locals].ty)).collect();
        let variables = terms.numbered(Op::Variable, &types)?;
        let contract = terms.contract(callee, &variables)?;
        let passing: Vec<(Term, Term)> = variables.iter().copied().zip(terms.items(arguments)).collect();
        let mut conditions = vec![terms.defined(arguments)?, terms.substitute(contract.requires, &passing)?];
        if let Some(caller) = &self.caller
            && caller.cycle == contract.cycle
        {
            require(caller.measure.len() == contract.measure.len(), "a measure as long as the caller's", callee)?;
            let measure = contract.measure.iter().map(|&term| terms.substitute(term, &passing));
            let measure: Vec<Term> = measure.collect::<Result<_>>()?;
            conditions.push(terms.lexicographically_less(&measure, &caller.measure)?);
        }

        // The outcome is `k` and `ȳ`: the memory after the call, and its results.
        let outcome = terms.reserved(&[&[Term::MEMORY], &types[passing.len()..]].concat())?;
        let in_contract = [Term::NOW].iter().chain(&variables[passing.len()..]).copied().zip(outcome.clone());
        let in_contract: Vec<_> = in_contract.chain(passing).chain([(terms.start()?, Term::NOW)]).collect();
        let in_caller: Vec<_> = [Term::NOW].into_iter().chain(terms.items(locals)).zip(outcome.clone()).collect();
        let promised = terms.substitute(contract.ensures, &in_contract)?;
        let is_promised = terms.make(Op::Same, &[promised, Term::TRUE])?;
        let wanted = terms.substitute(post, &in_caller)?;
        let follows = terms.make(Op::Implies, &[is_promised, wanted])?;
        conditions.push(outcome.iter().rev().try_fold(follows, |body, &variable| terms.forall(variable, body))?);

        let total = contract.total && self.caller.is_some();
        Ok(Triple { total, ..Triple::total(terms.all(&conditions)?, statement, post) })
    }

    /// WHILE-ST, with the integer variables `n̄` as its measure
    ///
    /// ```text
    /// p ⊢ defined(e)    {p ∧ e} c {∃m̄. p[m̄/n̄] ∧ m̄ < n̄}
    /// ─────────────────────────────────────────────────    where < is the lexicographic order
    ///          {p} while (e) c {(∃n̄. p) ∧ ¬e}
    /// ```
    ///
    /// The body's triple must be total, and the loop's is. It is for `p` to say what `n̄` measures.
    pub(super) fn while_st_measured(&mut self, the_loop: Loop, measure: &[Term]) -> Result<Triple> {
        let Loop { invariant, test, defined, body } = the_loop;
        let (holds, _) = self.cases(invariant, test, defined)?;
        let body = self.triple(body)?;
        measure.iter().try_for_each(|&variable| self.require_bindable(variable, body))?;
        require(body.total, "a body that ends", body.program)?;
        let terms = &mut self.terms;
        same("precondition of the body", holds, body.pre)?;
        same("postcondition of the body", terms.with_lower_measure(invariant, measure)?, body.post)?;
        let at_some_measure = terms.exists_each(measure, invariant)?;
        let negated = terms.not(test)?;
        let post = terms.make(Op::And, &[at_some_measure, negated])?;
        Ok(Triple { pre: invariant, program: terms.make(Op::While, &[test, body.program])?, post, ..body })
    }
}

impl Terms {
    /// The contract of `callee`, whose parameters and then results are `variables`.
    ///
    /// ```text
    /// new(n): p     requires 1 ≤ n                      ensures allocates(start, now, p) ∧ extent(now, p) = n
    /// free(p)       requires p = nil ∨ freeable(p)      ensures releases(start, now, p)
    /// ```
    pub fn contract(&mut self, callee: Term, variables: &[Term]) -> Result<Contract> {
        let start = self.start()?;
        let (requires, ensures) = match (self[callee].op, variables) {
            (Op::New, &[count, pointer]) => {
                let one = self.leaf(Op::Number, Term::default(), 1)?;
                let untyped = self.make(Op::Cast, &[pointer])?;
                let allocates = self.make(Op::Allocates, &[start, Term::NOW, untyped])?;
                let extent = self.make(Op::Extent, &[Term::NOW, pointer])?;
                let is_as_long = self.make(Op::Equal, &[extent, count])?;
                (self.make(Op::AtMost, &[one, count])?, self.and(allocates, is_as_long)?)
            }
            (Op::Free, &[pointer]) => {
                let nil = self.make(Op::Nil, &[self[pointer].ty])?;
                let is_nil = self.make(Op::Equal, &[pointer, nil])?;
                let untyped = self.make(Op::Cast, &[pointer])?;
                let is_freeable = self.make(Op::Freeable, &[Term::NOW, untyped])?;
                (self.make(Op::Or, &[is_nil, is_freeable])?, self.make(Op::Releases, &[start, Term::NOW, untyped])?)
            }
            _ => return Ok(self.declaration(callee).contract.clone()),
        };
        // The cycles of a certificate are numbered from 1, so a built-in procedure lies on none of them.
        Ok(Contract { requires, ensures, total: true, ..Contract::default() })
    }

    /// `ā < b̄`, for lists of one length: at the first position where they differ, `a` is below `b`, which is at least
    /// 0.
    pub fn lexicographically_less(&mut self, lower: &[Term], higher: &[Term]) -> Result<Term> {
        let zero = self.leaf(Op::Number, Term::default(), 0)?;
        lower.iter().zip(higher).rev().try_fold(Term::FALSE, |later, (&a, &b)| {
            let natural = self.make(Op::AtMost, &[zero, b])?;
            let less = self.make(Op::Less, &[a, b])?;
            let falls = self.make(Op::And, &[natural, less])?;
            if later == Term::FALSE {
                return Ok(falls);
            }
            let equal = self.make(Op::Equal, &[a, b])?;
            let falls_later = self.make(Op::And, &[equal, later])?;
            self.make(Op::Or, &[falls, falls_later])
        })
    }

    /// `∃m̄. p[m̄/n̄] ∧ m̄ < n̄`, where `p` is `invariant` and `n̄` is `measure`.
    pub fn with_lower_measure(&mut self, invariant: Term, measure: &[Term]) -> Result<Term> {
        // These stand in for `n̄` until the quantifiers are in place, so that `n̄` stays free.
        let earlier = self.reserved(&vec![Term::INT; measure.len()])?;
        let lower = self.lexicographically_less(measure, &earlier)?;
        let body = self.make(Op::And, &[invariant, lower])?;
        let quantified = self.exists_each(measure, body)?;
        self.substitute(quantified, &Vec::from_iter(earlier.into_iter().zip(measure.iter().copied())))
    }

    /// `∃x₁. … ∃xₖ. body`
    pub fn exists_each(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        variables.iter().rev().try_fold(body, |body, &variable| self.exists(variable, body))
    }
}
