//! The rules for the control flow of programs. None of them binds or replaces `now`.
//!
//! Each passes the exits of its premises on to its conclusion, so the comments leave them out.

use super::derivation::Derivation;
use crate::fault::{Result, require, same};
use crate::judgement::Triple;
use crate::op::Op;
use crate::terms::Term;

/// The operands that all three rules for `while (e) c` have.
pub(super) struct Loop {
    /// `p`
    pub invariant: Term,
    /// `e`
    pub test: Term,
    /// The step that proves `p ⊢ defined(e)`.
    pub defined: usize,
    /// The step that concludes the triple of `c`.
    pub body: usize,
}

impl Derivation {
    /// SKIP-ST
    ///
    /// ```text
    /// {p} skip {p}
    /// ```
    ///
    /// The triple is total.
    pub(super) fn skip_st(&mut self, pre: Term) -> Result<Triple> {
        let program = self.terms.make(Op::Skip, &[])?;
        Ok(Triple::total(pre, program, pre))
    }

    /// CONSEQ
    ///
    /// ```text
    /// p ⊢ p′    {p′} c {q′}    q′ ⊢ q
    /// ───────────────────────────────
    ///           {p} c {q}
    /// ```
    ///
    /// The triple is total if the premise is.
    pub(super) fn conseq(&mut self, p: Term, q: Term, before: usize, inner: usize, after: usize) -> Result<Triple> {
        let inner = self.triple(inner)?;
        self.entails("proof of the precondition", before, p, inner.pre)?;
        self.entails("proof of the postcondition", after, inner.post, q)?;
        Ok(Triple { pre: p, post: q, ..inner })
    }

    /// SEQ-ST
    ///
    /// ```text
    /// {p} a {q}    {q} b {r}
    /// ──────────────────────
    ///     {p} a; b {r}
    /// ```
    ///
    /// The triple is total if both premises are.
    pub(super) fn seq_st(&mut self, first: usize, second: usize) -> Result<Triple> {
        let first = self.triple(first)?;
        let second = self.triple(second)?;
        same("middle assertion", first.post, second.pre)?;
        let program = self.terms.make(Op::Sequence, &[first.program, second.program])?;
        both(first, second, first.pre, program)
    }

    /// Requires that the step `premise` proves `pre ⊢ defined(test)`, so that there are just two cases, and returns
    /// them: `pre ∧ test` and `pre ∧ ¬test`.
    pub(super) fn cases(&mut self, pre: Term, test: Term, premise: usize) -> Result<(Term, Term)> {
        let defined = self.terms.defined(test)?;
        let negated = self.terms.not(test)?;
        self.entails("proof that the condition is defined", premise, pre, defined)?;
        Ok((self.terms.make(Op::And, &[pre, test])?, self.terms.make(Op::And, &[pre, negated])?))
    }

    /// IF-ST
    ///
    /// ```text
    /// p ⊢ defined(e)    {p ∧ e} a {r}    {p ∧ ¬e} b {r}
    /// ─────────────────────────────────────────────────
    ///             {p} if (e) a else b {r}
    /// ```
    ///
    /// The triple is total if both branches are.
    pub(super) fn if_st(&mut self, pre: Term, test: Term, defined: usize, then: usize, other: usize) -> Result<Triple> {
        let (holds, fails) = self.cases(pre, test, defined)?;
        let then = self.triple(then)?;
        let other = self.triple(other)?;
        same("precondition of the first branch", holds, then.pre)?;
        same("precondition of the second branch", fails, other.pre)?;
        same("postcondition of the second branch", then.post, other.post)?;
        let program = self.terms.make(Op::Branch, &[test, then.program, other.program])?;
        both(then, other, pre, program)
    }

    /// WHILE-ST, for partial correctness
    ///
    /// ```text
    /// p ⊢ defined(e)    {p ∧ e} c {p}
    /// ───────────────────────────────
    ///     {p} while (e) c {p ∧ ¬e}
    /// ```
    pub(super) fn while_st(&mut self, Loop { invariant, test, defined, body }: Loop) -> Result<Triple> {
        let (holds, fails) = self.cases(invariant, test, defined)?;
        let body = self.triple(body)?;
        same("precondition of the body", holds, body.pre)?;
        same("postcondition of the body", invariant, body.post)?;
        let program = self.terms.make(Op::While, &[test, body.program])?;
        Ok(Triple { pre: invariant, program, post: fails, total: false, ..body })
    }

    /// WHILE-ST, for total correctness
    ///
    /// ```text
    /// p ⊢ defined(e)    p ∧ e ⊢ 0 ≤ v    {p ∧ e ∧ v ≡ n} c {p ∧ v < n}
    /// ────────────────────────────────────────────────────────────────    where neither p nor v contains n
    ///                     {p} while (e) c {p ∧ ¬e}
    /// ```
    ///
    /// The body's triple must be total, and the loop's is. `natural` is the step that proves the second premise.
    pub(super) fn while_st_total(&mut self, the_loop: Loop, v: Term, n: Term, natural: usize) -> Result<Triple> {
        let Loop { invariant, test, defined, body } = the_loop;
        let (holds, fails) = self.cases(invariant, test, defined)?;
        let body = self.triple(body)?;
        self.terms.require_fresh(n, &[invariant, v])?;
        self.require_bindable(n, body)?;
        require(body.total, "a body that ends", body.program)?;
        let zero = self.terms.leaf(Op::Number, Term::default(), 0)?;
        let not_negative = self.terms.make(Op::AtMost, &[zero, v])?;
        self.entails("proof that the variant is not negative", natural, holds, not_negative)?;
        let at_start = self.terms.make(Op::Same, &[v, n])?;
        let lowered = self.terms.make(Op::Less, &[v, n])?;
        same("precondition of the body", self.terms.make(Op::And, &[holds, at_start])?, body.pre)?;
        same("postcondition of the body", self.terms.make(Op::And, &[invariant, lowered])?, body.post)?;
        let program = self.terms.make(Op::While, &[test, body.program])?;
        Ok(Triple { pre: invariant, program, post: fails, ..body })
    }

    /// EXISTS
    ///
    /// ```text
    ///   {p} c {r}
    /// ─────────────    where y is a logical variable that r does not contain
    /// {∃y. p} c {r}
    /// ```
    ///
    /// The triple is total if the premise is.
    pub(super) fn exists(&mut self, variable: Term, premise: usize) -> Result<Triple> {
        let premise = self.triple(premise)?;
        self.terms.require_fresh(variable, &[premise.post])?;
        self.require_bindable(variable, premise)?;
        let pre = self.terms.exists(variable, premise.pre)?;
        Ok(Triple { pre, ..premise })
    }

    /// CASES
    ///
    /// ```text
    /// {p} c {r}    {q} c {r}
    /// ──────────────────────
    ///     {p ∨ q} c {r}
    /// ```
    ///
    /// The triple is total if both premises are.
    pub(super) fn by_cases(&mut self, first: usize, second: usize) -> Result<Triple> {
        let first = self.triple(first)?;
        let second = self.triple(second)?;
        same("program of the second case", first.program, second.program)?;
        same("postcondition of the second case", first.post, second.post)?;
        let pre = self.terms.make(Op::Or, &[first.pre, second.pre])?;
        both(first, second, pre, first.program)
    }
}

/// The conclusion from two triples, with the postcondition of the second. They must have the same exits, unless one
/// has none.
fn both(first: Triple, second: Triple, pre: Term, program: Term) -> Result<Triple> {
    let exits = if first.exits == Term::FALSE { second.exits } else { first.exits };
    if second.exits != Term::FALSE {
        same("exits of the second premise", exits, second.exits)?;
    }
    Ok(Triple { pre, program, post: second.post, exits, total: first.total && second.total })
}
