//! The structural rules, equality, definedness and quantifiers.

use super::Derivation;
use crate::fault::{Fault, Result, fail, require, same};
use crate::judgement::Goal;
use crate::op::{Definedness, Op};
use crate::terms::Term;

impl Derivation {
    /// CUT: resolves the first premise with each of the others in turn. Each clashes on exactly one formula.
    #[expect(clippy::arithmetic_side_effects, reason = "there are fewer than 2^31 terms and 2^32 literals")]
    pub(super) fn cut(&mut self, premises: &[usize]) -> Result<()> {
        let start = self.literals.len();
        self.marked.resize(self.marked.len().max(self.terms.count() * 2), false);
        let unresolved = self.resolve(premises);
        // What is still marked is the conclusion; clearing each mark drops repeats too.
        let (met, marked, mut kept) = (&mut self.literals[start..], &mut self.marked[..], 0);
        for index in 0..met.len() {
            met[kept] = met[index];
            kept += usize::from(std::mem::take(&mut marked[met[index].index()]));
        }
        self.literals.truncate(start + kept);
        let Some(premise) = unresolved? else { return Ok(()) };
        let expected = self.literals[start..].iter().map(|literal| literal.opposite()).collect();
        let found = self.sequent(premise)?.to_vec();
        fail(Fault::Premise { what: "premise with exactly one formula of", expected, found })
    }

    /// Appends the literals of the premises, and marks those of their resolvent. Returns the first that does not fit.
    #[expect(clippy::arithmetic_side_effects, reason = "it counts literals in memory")]
    fn resolve(&mut self, premises: &[usize]) -> Result<Option<usize>> {
        for (position, &premise) in premises.iter().enumerate() {
            let span = self.span(premise)?;
            self.terms.spend(span.len())?;
            self.literals.extend_from_within(span.clone());
            let (found, marked) = (&self.literals[span], &mut self.marked[..]);
            // This does not branch on a literal, since no processor could predict that.
            let (mut pivot, mut clashes) = (usize::MAX, 0);
            for literal in found.iter().map(|literal| literal.index()) {
                clashes += usize::from(marked[literal ^ 1] & (literal != pivot));
                pivot = std::hint::select_unpredictable(marked[literal ^ 1], literal, pivot);
            }
            if position == 0 {
                found.iter().for_each(|literal| marked[literal.index()] = true);
            } else if clashes == 1 {
                // The pivot's opposite goes first: a premise that has it too puts it back.
                marked[pivot ^ 1] = false;
                found.iter().for_each(|literal| marked[literal.index()] |= literal.index() != pivot);
            } else {
                return Ok(Some(premise));
            }
        }
        Ok(None)
    }

    /// LEMMA: the sequent of a theorem that the section cites.
    pub(super) fn lemma(&mut self, index: i64) -> Result<()> {
        match usize::try_from(index).ok().and_then(|index| self.lemmas.get(index)) {
            Some(Goal::Sequent(sequent)) => self.literals.extend(sequent),
            _ => return fail(Fault::Operands { expected: "the position of a lemma that the theorem cites" }),
        }
        Ok(())
    }

    /// INST
    ///
    /// ```text
    ///              Γ ⊢ Δ
    /// ───────────────────────────────
    /// defined(t̄), Γ[t̄/x̄] ⊢ Δ[t̄/x̄]
    /// ```
    pub(super) fn inst(&mut self, premise: usize, pairs: &[Term]) -> Result<()> {
        let pairs: Vec<(Term, Term)> = pairs.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        pairs.iter().try_for_each(|&(_, value)| self.assume_defined(value))?;
        for index in self.span(premise)? {
            let literal = self.literals[index];
            let instance = self.terms.substitute(literal.formula(), &pairs)?;
            self.literals.push(literal.with(instance));
        }
        Ok(())
    }

    /// Assumes `equality`, which has `side` on one side, and returns its other side.
    fn cross(&mut self, equality: Term, side: Term) -> Result<Term> {
        let [left, right, _] = self.terms.unpack(Op::Same, equality, "a strong equality")?;
        self.assume(equality);
        if side == left { Ok(right) } else { same("side of an equality", side, right).map(|()| left) }
    }

    /// TRANS: `a ≡ b, …, y ≡ z ⊢ a ≡ z`, with each link either way round. With no link it is reflexivity.
    pub(super) fn trans(&mut self, conclusion: Term, chain: &[Term]) -> Result<()> {
        let [first, last, _] = self.terms.unpack(Op::Same, conclusion, "a strong equality")?;
        let reached = chain.iter().try_fold(first, |side, &link| self.cross(link, side))?;
        same("end of the chain", last, reached)?;
        self.conclude(conclusion)
    }

    /// CONG: `ā ≡ b̄ ⊢ op(ā) ≡ op(b̄)`, with one equality, either way round, for each operand that differs.
    pub(super) fn cong(&mut self, conclusion: Term, equalities: &[Term]) -> Result<()> {
        let [left, right, _] = self.terms.unpack(Op::Same, conclusion, "a strong equality")?;
        let (mut node, target, mut equalities) = (self.terms[left], self.terms[right], equalities.iter());
        require(
            node.op == target.op && !node.op.binds(),
            "two terms with one operator that binds nothing",
            conclusion,
        )?;
        for index in 0..node.operands().len() {
            if node.slots[index] != target.slots[index]
                && let Some(&equality) = equalities.next()
            {
                node.slots[index] = self.cross(equality, node.slots[index])?;
            }
        }
        require(
            node.slots == target.slots && equalities.len() == 0,
            "one equality for each operand that differs",
            conclusion,
        )?;
        self.conclude(conclusion)
    }

    /// SUBST: `x ≡ v ⊢ t ≡ t[v/x]`, which reaches under binders as CONG does not.
    pub(super) fn subst(&mut self, variable: Term, value: Term, term: Term) -> Result<()> {
        let replaced = self.terms.substitute(term, &[(variable, value)])?;
        let (from, to) =
            (self.terms.make(Op::Same, &[variable, value])?, self.terms.make(Op::Same, &[term, replaced])?);
        self.assume(from);
        self.conclude(to)
    }

    /// STRICT: `defined(op(…, a, …)) ⊢ defined(a)`.
    pub(super) fn strict(&mut self, term: Term, position: i64) -> Result<()> {
        let node = self.terms[term];
        let strict = matches!(node.op.shape().definedness, Definedness::Total | Definedness::Strict);
        require(strict, "a strict operator", term)?;
        let Some(&operand) = usize::try_from(position).ok().and_then(|position| node.operands().get(position)) else {
            return fail(Fault::Operands { expected: "the position of an operand" });
        };
        self.assume_defined(term)?;
        let defined = self.terms.defined(operand)?;
        self.conclude(defined)
    }

    /// TOTAL: `defined(ā) ⊢ defined(op(ā))`; for an operator that always has a value, `⊢ defined(op(ā))`.
    pub(super) fn total(&mut self, term: Term) -> Result<()> {
        let node = self.terms[term];
        match node.op.shape().definedness {
            Definedness::Total => node.operands().iter().try_for_each(|&operand| self.assume_defined(operand))?,
            other => require(other == Definedness::Always, "a total operator", term)?,
        }
        let defined = self.terms.defined(term)?;
        self.conclude(defined)
    }

    /// For `∀x. A` or `¬∀x. A`: the quantifier, and whether it is negated.
    fn quantifier(&self, formula: Term) -> Result<(Term, bool)> {
        let negated = self.terms[formula].op == Op::Not;
        let quantifier = if negated { self.terms[formula].slots[0] } else { formula };
        self.terms.unpack(Op::Forall, quantifier, "a quantified formula").map(|_| (quantifier, negated))
    }

    /// FORALL-E: `defined(t), ∀x. A ⊢ A[t/x]` and `defined(t), ¬A[t/x] ⊢ ¬∀x. A`.
    pub(super) fn forall_e(&mut self, formula: Term, value: Term) -> Result<()> {
        let (quantifier, negated) = self.quantifier(formula)?;
        let instance = self.terms.open(quantifier, value)?;
        let (from, to) = if negated { (self.terms.not(instance)?, formula) } else { (formula, instance) };
        self.assume_defined(value)?;
        self.assume(from);
        self.conclude(to)
    }

    /// FORALL-I: `A[ε/x] ⊢ ∀x. A` and `¬∀x. A ⊢ ¬A[ε/x]`, where ε is the choice term of `A`.
    pub(super) fn forall_i(&mut self, formula: Term) -> Result<()> {
        let (quantifier, negated) = self.quantifier(formula)?;
        let choice = self.terms.intern(Op::Choice, self.terms[quantifier].slots)?;
        let instance = self.terms.open(quantifier, choice)?;
        let (from, to) = if negated { (formula, self.terms.not(instance)?) } else { (instance, formula) };
        self.assume(from);
        self.conclude(to)
    }

    /// RECORD-BLOCK: `⊢ Block(p) ≡ Block(&p->f₁) ∪ … ∪ Block(&p->fₙ)`, unless `p` is `nil`.
    pub(super) fn record_block(&mut self, pointer: Term) -> Result<()> {
        let terms = &mut self.terms;
        let record = terms.inside(Op::PointerType, terms[pointer].ty).filter(|&ty| terms[ty].op == Op::RecordType);
        let Some(record) = record else { return require(false, "a pointer to a record", pointer) };
        let block = |terms: &mut crate::terms::Terms, address: Term| {
            let any = terms.make(Op::Cast, &[address])?;
            terms.make(Op::Block, &[any])
        };
        let mut fields = Term::NONE;
        for position in 0..terms.declaration(record).types.len() {
            terms.spend(1)?;
            let name = terms.leaf(Op::FieldName, record, position as u64)?;
            let field = terms.make(Op::Field, &[pointer, name]).and_then(|field| block(terms, field))?;
            fields = if position == 0 { field } else { terms.make(Op::Union, &[fields, field])? };
        }
        let (whole, nil) = (block(terms, pointer)?, terms.make(Op::Nil, &[terms[pointer].ty])?);
        let (is_nil, equal) = (terms.make(Op::Same, &[pointer, nil])?, terms.make(Op::Same, &[whole, fields])?);
        self.conclude(is_nil)?;
        self.conclude(equal)
    }
}
