//! The rules for definitions, for their scope functions, and for induction.
//!
//! `K` is a call `f(m, a₀, …, aₖ)`, where `m` is a memory. `D` is the definition of `f`, and `t@K` is `t` with `m` for
//! `now` and each `aᵢ` for parameter `i`.

use super::derivation::Derivation;
use crate::fault::{Result, require, same};
use crate::op::Op;
use crate::terms::{Term, Terms};

impl Terms {
    /// `D`: the body of the function or predicate that `call` applies. For a scope function, 𝔐 of the body.
    pub fn definition(&self, call: Term) -> Result<Term> {
        let [symbol, ..] = self.unpack(Op::Call, call, "an application")?;
        let declaration = self.declaration(symbol);
        Ok(if self[symbol].op == Op::ScopeOf { declaration.scope } else { declaration.body })
    }

    /// `part@call`, for a part of the call's definition.
    pub fn at_call(&mut self, call: Term, part: Term) -> Result<Term> {
        let [_, memory, arguments] = self[call].slots;
        let arguments: Vec<Term> = self.items(arguments).collect();
        let mut substitution = vec![(Term::NOW, memory)];
        for (number, argument) in arguments.into_iter().enumerate() {
            let parameter = self.leaf(Op::Variable, self[argument].ty, number as u64)?;
            substitution.push((parameter, argument));
        }
        self.substitute(part, &substitution)
    }

    /// The hypothesis of FUNC-IND: the goal `A` holds wherever the measure `m` is a smaller natural number.
    ///
    /// ```text
    /// (∀x₁. … ∀xₖ. ((0 ≤ m ∧ m < z) ≡ true) ⇒ A)[m/z]
    /// ```
    ///
    /// `z` stands in for the present measure until the quantifiers are in place, so that its variables stay free.
    pub fn induction_hypothesis(&mut self, goal: Term, measure: Term, variables: &[Term]) -> Result<Term> {
        let z = self.reserved(&[Term::INT])?[0];
        let zero = self.leaf(Op::Number, Term::default(), 0)?;
        let natural = self.make(Op::AtMost, &[zero, measure])?;
        let smaller = self.make(Op::Less, &[measure, z])?;
        let in_range = self.make(Op::And, &[natural, smaller])?;
        let guard = self.make(Op::Same, &[in_range, Term::TRUE])?;
        let guarded = self.make(Op::Implies, &[guard, goal])?;
        let quantified = variables.iter().rev().try_fold(guarded, |body, &variable| self.forall(variable, body))?;
        self.substitute(quantified, &[(z, measure)])
    }
}

impl Derivation {
    /// UNFOLD
    ///
    /// ```text
    /// defined(m), defined(a₀, …, aₖ) ⊢ K ≡ D@K    if f is a function or a predicate
    /// ```
    pub(super) fn unfold(&mut self, call: Term) -> Result<()> {
        let definition = self.terms.definition(call)?;
        let [symbol, ..] = self.terms[call].slots;
        require(self.terms[symbol].op != Op::ScopeOf, "a function or a predicate", call)?;
        self.equate(call, definition)
    }

    /// SCOPE-FUNC
    ///
    /// ```text
    /// defined(m), defined(a₀, …, aₖ) ⊢ K ≡ D@K    if f is the scope function 𝔐(g), so that D is 𝔐(body of g)
    /// ```
    ///
    /// The step also states `D`. That is only compared with the one that the kernel has computed.
    pub(super) fn scope_func(&mut self, call: Term, stated: Term) -> Result<()> {
        let definition = self.terms.definition(call)?;
        let [symbol, ..] = self.terms[call].slots;
        require(self.terms[symbol].op == Op::ScopeOf, "a scope function", symbol)?;
        same("definition of the scope function", definition, stated)?;
        self.equate(call, definition)
    }

    /// The conclusion that UNFOLD and SCOPE-FUNC share.
    fn equate(&mut self, call: Term, definition: Term) -> Result<()> {
        let [_, memory, arguments] = self.terms[call].slots;
        self.assume_defined(memory)?;
        self.assume_defined(arguments)?;
        let body = self.terms.at_call(call, definition)?;
        let equal = self.terms.make(Op::Same, &[call, body])?;
        self.conclude(equal)
    }

    /// FUNC-CALL
    ///
    /// ```text
    /// defined(K), C₁@K, …, Cₙ@K ⊢ height(N@K) < height(K)
    /// ```
    ///
    /// `path` leads through `D` from operand to operand, and must end at a call `N`. Where it enters the first branch
    /// of `(if c a b)` it collects the condition `c`, and where it enters the second it collects `¬c`.
    pub(super) fn func_call(&mut self, call: Term, path: &[i64]) -> Result<()> {
        // The path is followed in `D` and not in `D@K`, because a call within an argument need not be lower than `K`.
        let mut part = self.terms.definition(call)?;
        let outer_height = self.terms.intern(Op::Height, self.terms[call].slots)?;
        self.assume_defined(call)?;
        for &position in path {
            let operand = self.operand_at(part, position)?;
            if self.terms[part].op == Op::If && position > 0 {
                let condition = self.terms.at_call(call, self.terms[part].slots[0])?;
                let taken = if position == 1 { condition } else { self.terms.not(condition)? };
                self.assume(taken);
            }
            part = operand;
        }
        require(self.terms[part].op == Op::Call, "a path to an application", part)?;
        let inner_call = self.terms.at_call(call, part)?;
        let inner_height = self.terms.intern(Op::Height, self.terms[inner_call].slots)?;
        let lower = self.terms.make(Op::Less, &[inner_height, outer_height])?;
        self.conclude(lower)
    }

    /// FUNC-IND
    ///
    /// ```text
    /// (∀ȳ. ((0 ≤ m[ȳ/x̄] < m) ≡ true) ⇒ A[ȳ/x̄]) ⊢ A
    /// ─────────────────────────────────────────────
    ///                      ⊢ A
    /// ```
    ///
    /// This is induction on the integer term `m`: the height of a call, a length, a cardinality or any other.
    pub(super) fn func_ind(&mut self, premise: usize, goal: Term, measure: Term, variables: &[Term]) -> Result<()> {
        let hypothesis = self.terms.induction_hypothesis(goal, measure, variables)?;
        self.entails("induction step", premise, hypothesis, goal)?;
        self.conclude(goal)
    }
}
