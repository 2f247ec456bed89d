//! The rules for programs. None binds or instantiates `now`.

use super::{Derivation, Literal, Rule, Step, Triple};
use crate::fault::{Fault, Result, fail, require, same};
use crate::op::Op;
use crate::terms::{Term, Terms};

/// A write, and the two parts of its postcondition: `q` is kept by scope, `r` is computed through it.
#[derive(Clone, Copy)]
pub struct Write {
    pub pre: Term,
    pub statement: Term,
    /// In ASSIGN-ST the `x` of `q`; in ALLOC-ST the new object.
    pub variable: Term,
    pub q: Term,
    pub r: Term,
}

/// The premises that a rule for a write needs, each with its name, and the postcondition that it gives.
pub struct Conditions {
    pub premises: Vec<(&'static str, Vec<Literal>)>,
    pub post: Term,
}

impl Write {
    /// ASSIGN-ST
    ///
    /// ```text
    /// p ⊢ e1 ≠ nil ∧ defined(e2)      p ⊢ q[e2/x]      p ⊢ e1 ∉ 𝔐(t)[e2/x] for each top-level t of q
    /// p ⊢ e1 ∉ 𝔐(e1) if x is in q     p ⊢ r[store(now, e1, e2)/now]
    /// ──────────────────────────────────────────────────────────────────────────────────────────────
    /// {p} *e1 := e2 {q[*e1/x] ∧ r}
    /// ```
    pub fn assign(self, terms: &mut Terms) -> Result<Conditions> {
        let Write { statement, variable: x, q, r, .. } = self;
        let [address, value, _] = terms.unpack(Op::Assign, statement, "an assignment")?;
        terms.unpack(Op::Variable, x, "a logical variable")?;
        let (writable, defined) = (not_nil(terms, address)?, terms.defined(value)?);
        let outside = terms.outside_scopes(address, q)?;
        let (written, target) =
            (terms.make(Op::Store, &[Term::NOW, address, value])?, terms.make(Op::Load, &[Term::NOW, address])?);
        let q_after = terms.substitute(q, &[(x, target)])?;
        let needed = [
            ("proof that the write is safe", terms.and(writable, defined)?),
            ("proof of the kept part", terms.substitute(q, &[(x, value)])?),
            ("proof that the target is outside the scopes", terms.substitute(outside, &[(x, value)])?),
            (STAYS, if q_after == q { Term::TRUE } else { terms.outside_scopes(address, address)? }),
            (COMPUTED, terms.substitute(r, &[(Term::NOW, written)])?),
        ];
        Ok(Conditions { premises: self.premises(&needed), post: terms.and(q_after, r)? })
    }

    /// ALLOC-ST. The bracketed premise and conclusion come with `facts`.
    ///
    /// ```text
    /// p ⊢ e ≠ nil      p ⊢ q      p ⊢ e ∉ 𝔐(t) for each top-level t of q      [p ⊢ e ∉ 𝔐(e)]
    /// p, untouched(now, n) ⊢ r[store(now, e, n)/now]      n new
    /// ──────────────────────────────────────────────────────────────────────────────────────
    /// {p} *e := alloc(t) {q ∧ r [∧ InHeap(*e) ∧ Unique(e) ∧ PtrInit(*e) ∧ *e ≠ nil]}
    /// ```
    pub fn alloc(self, terms: &mut Terms, facts: bool) -> Result<Conditions> {
        let Write { pre, statement, variable: object, q, r } = self;
        let [address, ..] = terms.unpack(Op::Alloc, statement, "an allocation")?;
        terms.require_fresh(object, &[pre, q, r])?;
        let (written, any) = (terms.make(Op::Store, &[Term::NOW, address, object])?, terms.make(Op::Cast, &[object])?);
        let needed = [
            ("proof that the write is safe", not_nil(terms, address)?),
            ("proof of the kept part", q),
            ("proof that the target is outside the scopes", terms.outside_scopes(address, q)?),
            (STAYS, if facts { terms.outside_scopes(address, address)? } else { Term::TRUE }),
            (COMPUTED, terms.substitute(r, &[(Term::NOW, written)])?),
        ];
        let (mut premises, mut post) = (self.premises(&needed), terms.and(q, r)?);
        if let Some((COMPUTED, sequent)) = premises.last_mut() {
            sequent.push(Literal::left(terms.make(Op::Untouched, &[Term::NOW, any])?));
        }
        if facts {
            let target = terms.make(Op::Load, &[Term::NOW, address])?;
            let any = terms.make(Op::Cast, &[target])?;
            let (in_heap, unique) = (terms.make(Op::InHeap, &[any])?, terms.make(Op::Unique, &[Term::NOW, address])?);
            let (initial, some) = (terms.make(Op::PtrInit, &[Term::NOW, any])?, not_nil(terms, target)?);
            post = terms.all(&[post, in_heap, unique, initial, some])?;
        }
        Ok(Conditions { premises, post })
    }

    /// What is plainly `true` needs no premise.
    fn premises(self, needed: &[(&'static str, Term)]) -> Vec<(&'static str, Vec<Literal>)> {
        let sequent = |formula| vec![Literal::left(self.pre), Literal::right(formula)];
        needed.iter().filter(|need| need.1 != Term::TRUE).map(|&(what, formula)| (what, sequent(formula))).collect()
    }
}

const STAYS: &str = "proof that the target is outside its own scope";
const COMPUTED: &str = "proof of the computed part";

fn not_nil(terms: &mut Terms, pointer: Term) -> Result<Term> {
    let nil = terms.make(Op::Nil, &[terms[pointer].ty])?;
    let is_nil = terms.make(Op::Equal, &[pointer, nil])?;
    terms.not(is_nil)
}

impl Derivation {
    pub(super) fn conclude_triple(&mut self, step: &Step) -> Result<Triple> {
        match (step.rule, &step.numbers[..], &step.terms[..], &step.premises[..]) {
            // SKIP-ST: {p} skip {p}
            (Rule::Skip, [], &[pre], []) => {
                Ok(Triple { pre, program: self.terms.make(Op::Skip, &[])?, post: pre, total: true })
            }
            (Rule::Assign, [], &[pre, statement, variable, q, r], premises) => {
                self.write(Write { pre, statement, variable, q, r }, premises, Write::assign)
            }
            (Rule::Alloc, &[facts @ (0 | 1)], &[pre, statement, variable, q, r], premises) => {
                self.write(Write { pre, statement, variable, q, r }, premises, |write, terms| {
                    write.alloc(terms, facts == 1)
                })
            }
            (Rule::Conseq, [], &[pre, post], &[before, triple, after]) => self.conseq(pre, post, before, triple, after),
            (Rule::Seq, [], [], &[first, second]) => self.seq(self.triple(first)?, self.triple(second)?),
            (Rule::If, [], &[pre, test], &[defined, then, otherwise]) => {
                self.branch(pre, test, defined, then, otherwise)
            }
            (Rule::While, [], &[invariant, test], &[defined, body]) => self.repeat(invariant, test, defined, body),
            (Rule::WhileTotal, [], &[invariant, test, variant, before], &[defined, natural, body]) => {
                self.repeat_totally([invariant, test, variant, before], defined, natural, body)
            }
            (Rule::Exists, [], &[variable], &[premise]) => self.exists(variable, self.triple(premise)?),
            _ => fail(Fault::Operands { expected: "the operands that the rule takes" }),
        }
    }

    fn write(
        &mut self,
        write: Write,
        given: &[usize],
        rule: impl Fn(Write, &mut Terms) -> Result<Conditions>,
    ) -> Result<Triple> {
        [write.q, write.r].into_iter().try_for_each(|part| self.formula(part))?;
        let Conditions { premises, post } = rule(write, &mut self.terms)?;
        if premises.len() != given.len() {
            return fail(Fault::Operands { expected: "one premise for each condition of the write" });
        }
        premises.iter().zip(given).try_for_each(|((what, sequent), &premise)| self.proves(what, premise, sequent))?;
        Ok(Triple { pre: write.pre, program: write.statement, post, total: true })
    }

    /// CONSEQ
    ///
    /// ```text
    /// p ⊢ p′    {p′} c {q′}    q′ ⊢ q
    /// ───────────────────────────────
    ///           {p} c {q}
    /// ```
    fn conseq(&mut self, pre: Term, post: Term, before: usize, triple: usize, after: usize) -> Result<Triple> {
        let inner = self.triple(triple)?;
        self.entails("proof of the precondition", before, pre, inner.pre)?;
        self.entails("proof of the postcondition", after, inner.post, post)?;
        Ok(Triple { pre, post, ..inner })
    }

    /// SEQ-ST
    ///
    /// ```text
    /// {p} a {q}    {q} b {r}
    /// ──────────────────────
    ///     {p} a; b {r}
    /// ```
    fn seq(&mut self, first: Triple, second: Triple) -> Result<Triple> {
        same("middle assertion", first.post, second.pre)?;
        let program = self.terms.make(Op::Sequence, &[first.program, second.program])?;
        Ok(Triple { pre: first.pre, program, post: second.post, total: first.total && second.total })
    }

    /// Requires `pre ⊢ defined(test)`. Returns `pre ∧ test` and `pre ∧ ¬test`.
    fn split(&mut self, pre: Term, test: Term, premise: usize) -> Result<(Term, Term)> {
        let (defined, fails) = (self.terms.defined(test)?, self.terms.not(test)?);
        self.entails("proof that the condition is defined", premise, pre, defined)?;
        Ok((self.terms.make(Op::And, &[pre, test])?, self.terms.make(Op::And, &[pre, fails])?))
    }

    /// IF-ST
    ///
    /// ```text
    /// p ⊢ defined(e)    {p ∧ e} a {r}    {p ∧ ¬e} b {r}
    /// ─────────────────────────────────────────────────
    ///             {p} if (e) a else b {r}
    /// ```
    fn branch(&mut self, pre: Term, test: Term, defined: usize, then: usize, otherwise: usize) -> Result<Triple> {
        let ((holds, fails), then, otherwise) =
            (self.split(pre, test, defined)?, self.triple(then)?, self.triple(otherwise)?);
        same("precondition of the first branch", holds, then.pre)?;
        same("precondition of the second branch", fails, otherwise.pre)?;
        same("postcondition of the second branch", then.post, otherwise.post)?;
        let program = self.terms.make(Op::Branch, &[test, then.program, otherwise.program])?;
        Ok(Triple { pre, program, post: then.post, total: then.total && otherwise.total })
    }

    /// WHILE-ST
    ///
    /// ```text
    /// p ⊢ defined(e)    {p ∧ e} c {p}
    /// ───────────────────────────────
    ///     {p} while (e) c {p ∧ ¬e}
    /// ```
    fn repeat(&mut self, invariant: Term, test: Term, defined: usize, body: usize) -> Result<Triple> {
        let ((holds, post), body) = (self.split(invariant, test, defined)?, self.triple(body)?);
        same("precondition of the body", holds, body.pre)?;
        same("postcondition of the body", invariant, body.post)?;
        Ok(Triple { pre: invariant, program: self.terms.make(Op::While, &[test, body.program])?, post, total: false })
    }

    /// WHILE-ST with a variant `v`, where `n` is new and both triples are total
    ///
    /// ```text
    /// p ⊢ defined(e)    p ∧ e ⊢ 0 ≤ v    {p ∧ e ∧ v ≡ n} c {p ∧ v < n}
    /// ────────────────────────────────────────────────────────────────
    ///                     {p} while (e) c {p ∧ ¬e}
    /// ```
    fn repeat_totally(&mut self, operands: [Term; 4], defined: usize, natural: usize, body: usize) -> Result<Triple> {
        let [invariant, test, variant, before] = operands;
        let ((holds, post), body) = (self.split(invariant, test, defined)?, self.triple(body)?);
        self.terms.require_fresh(before, &[invariant, variant])?;
        require(body.total, "a body that ends", body.program)?;
        let zero = self.terms.leaf(Op::Number, Term::default(), 0)?;
        let bounded = self.terms.make(Op::AtMost, &[zero, variant])?;
        self.entails("proof that the variant is not negative", natural, holds, bounded)?;
        let (named, smaller) =
            (self.terms.make(Op::Same, &[variant, before])?, self.terms.make(Op::Less, &[variant, before])?);
        same("precondition of the body", self.terms.make(Op::And, &[holds, named])?, body.pre)?;
        same("postcondition of the body", self.terms.make(Op::And, &[invariant, smaller])?, body.post)?;
        Ok(Triple { pre: invariant, program: self.terms.make(Op::While, &[test, body.program])?, post, total: true })
    }

    /// EXISTS, where `y` is not free in `r`
    ///
    /// ```text
    ///   {p} c {r}
    /// ─────────────
    /// {∃y. p} c {r}
    /// ```
    fn exists(&mut self, variable: Term, premise: Triple) -> Result<Triple> {
        self.terms.require_fresh(variable, &[premise.post])?;
        Ok(Triple { pre: self.terms.exists(variable, premise.pre)?, ..premise })
    }
}
