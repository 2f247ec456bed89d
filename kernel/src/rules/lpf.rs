//! The rules of LPF, the logic of partial functions: structure, equality, definedness and quantifiers.

use super::derivation::Derivation;
use crate::fault::{Fault, Result, fail, require, same};
use crate::judgement::Goal;
use crate::op::{Definedness, Op};
use crate::terms::{Term, Terms};

impl Derivation {
    /// CUT
    ///
    /// ```text
    /// Γ ⊢ Δ, A    A, Γ′ ⊢ Δ′
    /// ──────────────────────
    ///     Γ, Γ′ ⊢ Δ, Δ′
    /// ```
    ///
    /// The first premise is resolved with the second, the result with the third, and so on. In each round, exactly one
    /// formula `A` must be on opposite sides of the two sequents, either way round.
    pub(super) fn cut(&mut self, first: usize, others: &[usize]) -> Result<()> {
        let first = &self.literals[self.span(first)?];
        self.terms.spend(first.len())?;
        self.resolvent.reset(self.terms.count(), first);
        for &step in others {
            let premise = &self.literals[self.span(step)?];
            self.terms.spend(premise.len())?;
            let Some(pivot) = self.resolvent.only_clash(premise) else {
                let mut so_far = Vec::new();
                self.resolvent.move_to(&mut so_far);
                let expected = so_far.iter().map(|literal| literal.opposite()).collect();
                let found = premise.to_vec();
                return fail(Fault::Premise { what: "premise with exactly one formula of", expected, found });
            };
            self.resolvent.resolve(premise, pivot);
        }
        self.resolvent.move_to(&mut self.literals);
        Ok(())
    }

    /// LEMMA
    ///
    /// ```text
    /// Γ ⊢ Δ    if that is the goal of the lemma at `position` in the theorem's `uses`
    /// ```
    pub(super) fn lemma(&mut self, position: i64) -> Result<()> {
        match usize::try_from(position).ok().and_then(|position| self.lemmas.get(position)) {
            Some(Goal::Sequent(sequent)) => self.literals.extend(sequent),
            _ => return fail(Fault::Operands { expected: "the position of a lemma that the theorem cites" }),
        }
        Ok(())
    }

    /// INST
    ///
    /// ```text
    ///                Γ ⊢ Δ
    /// ─────────────────────────────────────    where θ is [v₁/x₁, …, vₖ/xₖ]
    /// defined(v₁), …, defined(vₖ), Γθ ⊢ Δθ
    /// ```
    ///
    /// The operands are `x₁ v₁ … xₖ vₖ`. An `xᵢ` may be `now`.
    pub(super) fn inst(&mut self, premise: usize, operands: &[Term]) -> Result<()> {
        let substitution: Vec<(Term, Term)> = operands.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        for &(_, value) in &substitution {
            self.assume_defined(value)?;
        }
        for index in self.span(premise)? {
            let literal = self.literals[index];
            let instance = self.terms.substitute(literal.formula(), &substitution)?;
            self.literals.push(literal.with(instance));
        }
        Ok(())
    }

    /// Assumes `equality`, which must be `side ≡ other` or `other ≡ side`, and returns `other`.
    fn cross(&mut self, equality: Term, side: Term) -> Result<Term> {
        let [left, right, _] = self.terms.unpack(Op::Same, equality, "a strong equality")?;
        self.assume(equality);
        if side == left {
            return Ok(right);
        }
        same("side of an equality", side, right)?;
        Ok(left)
    }

    /// TRANS
    ///
    /// ```text
    /// a ≡ b, b ≡ c, …, y ≡ z ⊢ a ≡ z
    /// ```
    ///
    /// Each equality of the chain may be either way round. With no chain, this is reflexivity.
    pub(super) fn trans(&mut self, conclusion: Term, chain: &[Term]) -> Result<()> {
        let [first, last, _] = self.terms.unpack(Op::Same, conclusion, "a strong equality")?;
        let reached = chain.iter().try_fold(first, |side, &equality| self.cross(equality, side))?;
        same("end of the chain", last, reached)?;
        self.conclude(conclusion)
    }

    /// CONG
    ///
    /// ```text
    /// a₁ ≡ b₁, …, aₖ ≡ bₖ ⊢ op(a₁, …, aₖ) ≡ op(b₁, …, bₖ)    if op is not a binder
    /// ```
    ///
    /// There is an equality, either way round, for just those positions at which the operands differ.
    pub(super) fn cong(&mut self, conclusion: Term, equalities: &[Term]) -> Result<()> {
        let [left, right, _] = self.terms.unpack(Op::Same, conclusion, "a strong equality")?;
        let op = self.terms[left].op;
        let is_congruence = op == self.terms[right].op && !op.binds();
        require(is_congruence, "two terms with one operator that binds nothing", conclusion)?;
        // Crossing the equalities must turn the left side's slots into the right side's. The slots include any payload.
        let mut slots = self.terms[left].slots;
        let target = self.terms[right].slots;
        let mut unused = equalities.iter();
        for position in 0..op.shape().arity {
            if slots[position] != target[position]
                && let Some(&equality) = unused.next()
            {
                slots[position] = self.cross(equality, slots[position])?;
            }
        }
        require(slots == target && unused.len() == 0, "one equality for each operand that differs", conclusion)?;
        self.conclude(conclusion)
    }

    /// SUBST
    ///
    /// ```text
    /// x ≡ v ⊢ t ≡ t[v/x]
    /// ```
    ///
    /// `x` may be `now`. Unlike CONG, this reaches under binders.
    pub(super) fn subst(&mut self, variable: Term, value: Term, term: Term) -> Result<()> {
        let replaced = self.terms.substitute(term, &[(variable, value)])?;
        let hypothesis = self.terms.make(Op::Same, &[variable, value])?;
        let conclusion = self.terms.make(Op::Same, &[term, replaced])?;
        self.assume(hypothesis);
        self.conclude(conclusion)
    }

    /// STRICT
    ///
    /// ```text
    /// defined(op(…, a, …)) ⊢ defined(a)    if op is total or strict, and a is its operand at `position`
    /// ```
    pub(super) fn strict(&mut self, term: Term, position: i64) -> Result<()> {
        let definedness = self.terms[term].op.shape().definedness;
        require(matches!(definedness, Definedness::Total | Definedness::Strict), "a strict operator", term)?;
        let operand = self.operand_at(term, position)?;
        self.assume_defined(term)?;
        let defined = self.terms.defined(operand)?;
        self.conclude(defined)
    }

    /// TOTAL
    ///
    /// ```text
    /// defined(a₁), …, defined(aₖ) ⊢ defined(op(a₁, …, aₖ))    if op is total
    ///                             ⊢ defined(op(a₁, …, aₖ))    if op always has a value
    /// ```
    pub(super) fn total(&mut self, term: Term) -> Result<()> {
        let node = self.terms[term];
        match node.op.shape().definedness {
            Definedness::Total => node.operands().iter().try_for_each(|&operand| self.assume_defined(operand))?,
            Definedness::Always => {}
            _ => return fail(Fault::Condition { expected: "a total operator", found: term }),
        }
        let defined = self.terms.defined(term)?;
        self.conclude(defined)
    }

    /// Requires that `formula` is `Q` or `¬Q`, where `Q` is `∀x. A`, and returns `Q`.
    fn quantifier(&self, formula: Term) -> Result<Term> {
        let quantifier = self.terms.inside(Op::Not, formula).unwrap_or(formula);
        self.terms.unpack(Op::Forall, quantifier, "a quantified formula")?;
        Ok(quantifier)
    }

    /// FORALL-E
    ///
    /// ```text
    /// defined(v), ∀x. A ⊢ A[v/x]       if the formula is ∀x. A
    /// defined(v), ¬A[v/x] ⊢ ¬∀x. A     if the formula is ¬∀x. A
    /// ```
    pub(super) fn forall_e(&mut self, formula: Term, value: Term) -> Result<()> {
        let quantifier = self.quantifier(formula)?;
        let instance = self.terms.open(quantifier, value)?;
        if formula == quantifier {
            self.assume_defined(value)?;
            self.assume(formula);
            self.conclude(instance)
        } else {
            let counterexample = self.terms.not(instance)?;
            self.assume_defined(value)?;
            self.assume(counterexample);
            self.conclude(formula)
        }
    }

    /// FORALL-I
    ///
    /// ```text
    /// A[ε/x] ⊢ ∀x. A      if the formula is ∀x. A
    /// ¬∀x. A ⊢ ¬A[ε/x]    if the formula is ¬∀x. A
    /// ```
    ///
    /// ε is the `choice` term of `A`. It is a value at which `A` is false, or failing that one at which `A` is
    /// undefined, or failing that any value.
    pub(super) fn forall_i(&mut self, formula: Term) -> Result<()> {
        let quantifier = self.quantifier(formula)?;
        let choice = self.terms.intern(Op::Choice, self.terms[quantifier].slots)?;
        let instance = self.terms.open(quantifier, choice)?;
        if formula == quantifier {
            self.assume(instance);
            self.conclude(formula)
        } else {
            let counterexample = self.terms.not(instance)?;
            self.assume(formula);
            self.conclude(counterexample)
        }
    }

    /// RECORD-BLOCK
    ///
    /// ```text
    /// ⊢ p ≡ nil, Block(p) ≡ Block(&p->f₁) ∪ … ∪ Block(&p->fₙ)    if p points to a record with the fields f₁ … fₙ
    /// ```
    pub(super) fn record_block(&mut self, pointer: Term) -> Result<()> {
        let terms = &mut self.terms;
        let target = terms.inside(Op::PointerType, terms[pointer].ty);
        let Some(record) = target.filter(|&ty| terms[ty].op == Op::RecordType) else {
            return fail(Fault::Condition { expected: "a pointer to a record", found: pointer });
        };
        // A record has at least one field, so the first round replaces this.
        let mut union = Term::NONE;
        for position in 0..terms.declaration(record).types.len() {
            terms.spend(1)?;
            let name = terms.leaf(Op::FieldName, record, position as u64)?;
            let field = terms.make(Op::Field, &[pointer, name])?;
            let part = block(terms, field)?;
            union = if position == 0 { part } else { terms.make(Op::Union, &[union, part])? };
        }
        let whole = block(terms, pointer)?;
        let nil = terms.make(Op::Nil, &[terms[pointer].ty])?;
        let is_nil = terms.make(Op::Same, &[pointer, nil])?;
        let is_union = terms.make(Op::Same, &[whole, union])?;
        self.conclude(is_nil)?;
        self.conclude(is_union)
    }
}

/// `(block (cast pointer))`
fn block(terms: &mut Terms, pointer: Term) -> Result<Term> {
    let untyped = terms.make(Op::Cast, &[pointer])?;
    terms.make(Op::Block, &[untyped])
}
