//! Definitions, their scope functions, and induction.

use super::Derivation;
use crate::fault::{Fault, Result, fail, require, same};
use crate::op::Op;
use crate::terms::{Term, Terms};

impl Terms {
    /// What the symbol of `call` is defined as, over its parameters and `now`.
    pub fn definition(&self, call: Term) -> Result<Term> {
        let [symbol, ..] = self.unpack(Op::Call, call, "an application")?;
        let declaration = self.declaration(symbol);
        Ok(if self[symbol].op == Op::ScopeOf { declaration.scope } else { declaration.body })
    }

    /// `part` of a definition, with the memory and the arguments of `call`.
    pub fn at_call(&mut self, call: Term, part: Term) -> Result<Term> {
        let [_, memory, arguments] = self[call].slots;
        let mut pairs = vec![(Term::NOW, memory)];
        for (number, argument) in self.items(arguments).collect::<Vec<_>>().into_iter().enumerate() {
            pairs.push((self.leaf(Op::Variable, self[argument].ty, number as u64)?, argument));
        }
        self.substitute(part, &pairs)
    }

    /// That `goal` holds at all values of `variables` at which `measure` is a smaller natural number.
    pub fn induction_hypothesis(&mut self, goal: Term, measure: Term, variables: &[Term]) -> Result<Term> {
        // The present measure is put in last, so that the quantifiers leave its variables free.
        let present = self.leaf(Op::Variable, Term::INT, u64::MAX)?;
        let zero = self.leaf(Op::Number, Term::default(), 0)?;
        let (natural, smaller) = (self.make(Op::AtMost, &[zero, measure])?, self.make(Op::Less, &[measure, present])?);
        let below = self.make(Op::And, &[natural, smaller])?;
        let below = self.make(Op::Same, &[below, Term::TRUE])?;
        let step = self.make(Op::Implies, &[below, goal])?;
        let all = variables.iter().rev().try_fold(step, |body, &variable| self.forall(variable, body))?;
        self.substitute(all, &[(present, measure)])
    }
}

impl Derivation {
    /// UNFOLD: `defined(σ), defined(args) ⊢ f(σ, args) ≡ body`, for a function or a predicate.
    pub(super) fn unfold(&mut self, call: Term) -> Result<()> {
        let body = self.terms.definition(call)?;
        require(self.terms[self.terms[call].slots[0]].op != Op::ScopeOf, "a function or a predicate", call)?;
        self.equate(call, body)
    }

    /// SCOPE-FUNC
    ///
    /// ```text
    ///    f(x̄) ≜ e
    /// ───────────────
    /// 𝔐(f)(x̄) ≜ 𝔐(e)
    /// ```
    pub(super) fn scope_func(&mut self, call: Term, stated: Term) -> Result<()> {
        let derived = self.terms.definition(call)?;
        self.terms.unpack(Op::ScopeOf, self.terms[call].slots[0], "a scope function")?;
        same("definition of the scope function", derived, stated)?;
        self.equate(call, derived)
    }

    fn equate(&mut self, call: Term, definition: Term) -> Result<()> {
        let [_, memory, arguments] = self.terms[call].slots;
        self.assume_defined(memory)?;
        self.assume_defined(arguments)?;
        let body = self.terms.at_call(call, definition)?;
        let equal = self.terms.make(Op::Same, &[call, body])?;
        self.conclude(equal)
    }

    /// FUNC-CALL: `defined(f(σ, args)), conditions ⊢ height(g(σ, …)) < height(f(σ, args))`, for the call at
    /// `path` in the definition, under the conditions that lead to it.
    pub(super) fn func_call(&mut self, call: Term, path: &[i64]) -> Result<()> {
        // The path is followed before the arguments are put in: a call within them is no smaller.
        let mut part = self.terms.definition(call)?;
        let outer = self.terms.intern(Op::Height, self.terms[call].slots)?;
        self.assume_defined(call)?;
        for &position in path {
            let node = self.terms[part];
            let Some(&operand) = usize::try_from(position).ok().and_then(|position| node.operands().get(position))
            else {
                return fail(Fault::Operands { expected: "the position of an operand" });
            };
            if node.op == Op::If && position > 0 {
                let condition = self.terms.at_call(call, node.slots[0])?;
                let taken = if position == 1 { condition } else { self.terms.not(condition)? };
                self.assume(taken);
            }
            part = operand;
        }
        self.terms.unpack(Op::Call, part, "a path to an application")?;
        let inner = self.terms.at_call(call, part)?;
        let inner = self.terms.intern(Op::Height, self.terms[inner].slots)?;
        let smaller = self.terms.make(Op::Less, &[inner, outer])?;
        self.conclude(smaller)
    }

    /// FUNC-IND, with the height of an application, a natural number, a length or a cardinality as `m`
    ///
    /// ```text
    /// ∀ȳ. (0 ≤ m[ȳ/x̄] < m) ≡ true ⇒ A[ȳ/x̄]  ⊢  A
    /// ────────────────────────────────────────────
    ///                     ⊢ A
    /// ```
    pub(super) fn func_ind(&mut self, premise: usize, goal: Term, measure: Term, variables: &[Term]) -> Result<()> {
        let hypothesis = self.terms.induction_hypothesis(goal, measure, variables)?;
        self.entails("induction step", premise, hypothesis, goal)?;
        self.conclude(goal)
    }
}
