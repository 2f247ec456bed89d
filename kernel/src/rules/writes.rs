//! The rules for the two statements that write to memory.
//!
//! Both split the postcondition in two. `q` is kept over the write, because the written unit is outside its scopes.
//! `r` is computed through the write, by putting the new memory for `now`.

use super::derivation::Derivation;
use crate::fault::{Fault, Result, fail};
use crate::judgement::{Literal, Triple};
use crate::op::Op;
use crate::terms::{Term, Terms};

// The names of the five conditions, for messages.
const SAFE: &str = "proof that the write is safe";
const KEPT: &str = "proof of the kept part";
const OUTSIDE: &str = "proof that the target is outside the scopes";
const STAYS: &str = "proof that the target is outside its own scope";
const COMPUTED: &str = "proof of the computed part";

/// The terms that ASSIGN-ST and ALLOC-ST take as operands.
#[derive(Clone, Copy)]
pub struct Write {
    pub pre: Term,
    pub statement: Term,
    /// In ASSIGN-ST, the variable `x` that stands for the written value in `q`. In ALLOC-ST, the new object `n`.
    pub variable: Term,
    pub q: Term,
    pub r: Term,
}

/// What a write needs and what it gives.
pub struct Conditions {
    pub premises: Vec<Premise>,
    pub post: Term,
}

pub struct Premise {
    /// What an error calls it.
    pub name: &'static str,
    pub sequent: Vec<Literal>,
}

impl Derivation {
    /// ASSIGN-ST
    ///
    /// ```text
    /// 1.  p ⊢ e ≠ nil ∧ defined(v)
    /// 2.  p ⊢ q[v/x]
    /// 3.  p ⊢ outside(e, q)[v/x]
    /// 4.  p ⊢ outside(e, e)            if q contains x
    /// 5.  p ⊢ r[store(now, e, v)/now]
    /// ────────────────────────────────
    ///    {p} *e := v {q[*e/x] ⋏ r}
    /// ```
    ///
    /// A condition that is the node `true` has no premise. The triple is total.
    pub(super) fn assign_st(&mut self, write: Write, premises: &[usize]) -> Result<Triple> {
        self.require_formula(write.q)?;
        self.require_formula(write.r)?;
        let conditions = write.assign(&mut self.terms)?;
        self.discharge(write, &conditions, premises)
    }

    /// ALLOC-ST
    ///
    /// ```text
    /// 1.  p ⊢ e ≠ nil
    /// 2.  p ⊢ q
    /// 3.  p ⊢ outside(e, q)
    /// 4.  p ⊢ outside(e, e)                                  with `facts`
    /// 5.  p, untouched(now, n) ⊢ r[store(now, e, n)/now]     where none of p, q and r contains n
    /// ──────────────────────────────────────────────────
    ///             {p} *e := alloc(T) {q ⋏ r}
    /// ```
    ///
    /// With `facts`, the postcondition also has `InHeap(*e) ∧ Unique(e) ∧ PtrInit(*e) ∧ *e ≠ nil`. A condition that is
    /// the node `true` has no premise. The triple is total.
    pub(super) fn alloc_st(&mut self, write: Write, facts: bool, premises: &[usize]) -> Result<Triple> {
        self.require_formula(write.q)?;
        self.require_formula(write.r)?;
        let conditions = write.alloc(&mut self.terms, facts)?;
        self.discharge(write, &conditions, premises)
    }

    /// Requires that `premises` prove the conditions, one each and in order, and returns the triple of the write.
    fn discharge(&mut self, write: Write, conditions: &Conditions, premises: &[usize]) -> Result<Triple> {
        if premises.len() != conditions.premises.len() {
            return fail(Fault::Operands { expected: "one premise for each condition of the write" });
        }
        for (&premise, Premise { name, sequent }) in premises.iter().zip(&conditions.premises) {
            self.proves(name, premise, sequent)?;
        }
        Ok(Triple::total(write.pre, write.statement, conditions.post))
    }
}

impl Write {
    /// The five conditions and the postcondition of ASSIGN-ST.
    pub fn assign(self, terms: &mut Terms) -> Result<Conditions> {
        let Write { statement, variable: x, q, r, .. } = self;
        let [address, value, _] = terms.unpack(Op::Assign, statement, "an assignment")?;
        terms.unpack(Op::Variable, x, "a logical variable")?;
        let writable = not_nil(terms, address)?;
        let has_value = terms.defined(value)?;
        let outside_q = terms.outside_scopes(address, q)?;
        let new_memory = terms.make(Op::Store, &[Term::NOW, address, value])?;
        let content = terms.make(Op::Load, &[Term::NOW, address])?;
        let q_afterwards = terms.substitute(q, &[(x, content)])?;
        let q_contains_x = q_afterwards != q;

        let safe = terms.and(writable, has_value)?;
        let kept = terms.substitute(q, &[(x, value)])?;
        let outside = terms.substitute(outside_q, &[(x, value)])?;
        let stays = if q_contains_x { terms.outside_scopes(address, address)? } else { Term::TRUE };
        let computed = terms.substitute(r, &[(Term::NOW, new_memory)])?;
        let conditions = [(SAFE, safe), (KEPT, kept), (OUTSIDE, outside), (STAYS, stays), (COMPUTED, computed)];
        Ok(Conditions { premises: self.premises(&conditions), post: terms.and(q_afterwards, r)? })
    }

    /// The five conditions and the postcondition of ALLOC-ST.
    pub fn alloc(self, terms: &mut Terms, facts: bool) -> Result<Conditions> {
        let Write { pre, statement, variable: object, q, r } = self;
        let [address, ..] = terms.unpack(Op::Alloc, statement, "an allocation")?;
        terms.require_fresh(object, &[pre, q, r])?;
        let new_memory = terms.make(Op::Store, &[Term::NOW, address, object])?;
        let untyped_object = terms.make(Op::Cast, &[object])?;

        let safe = not_nil(terms, address)?;
        let outside = terms.outside_scopes(address, q)?;
        let stays = if facts { terms.outside_scopes(address, address)? } else { Term::TRUE };
        let computed = terms.substitute(r, &[(Term::NOW, new_memory)])?;
        let mut post = terms.and(q, r)?;
        let mut premises = self.premises(&[(SAFE, safe), (KEPT, q), (OUTSIDE, outside), (STAYS, stays)]);
        // Only the fifth condition may assume that the object is new.
        if computed != Term::TRUE {
            let untouched = terms.make(Op::Untouched, &[Term::NOW, untyped_object])?;
            let sequent = vec![Literal::left(pre), Literal::right(computed), Literal::left(untouched)];
            premises.push(Premise { name: COMPUTED, sequent });
        }
        if facts {
            let content = terms.make(Op::Load, &[Term::NOW, address])?;
            let untyped = terms.make(Op::Cast, &[content])?;
            let in_heap = terms.make(Op::InHeap, &[untyped])?;
            let unique = terms.make(Op::Unique, &[Term::NOW, address])?;
            let initialised = terms.make(Op::PtrInit, &[Term::NOW, untyped])?;
            let exists = not_nil(terms, content)?;
            post = terms.all(&[post, in_heap, unique, initialised, exists])?;
        }
        Ok(Conditions { premises, post })
    }

    /// The sequent `p ⊢ condition`, with its name, for each of these conditions that is not the node `true`.
    fn premises(self, conditions: &[(&'static str, Term)]) -> Vec<Premise> {
        let needed = conditions.iter().filter(|&&(_, condition)| condition != Term::TRUE);
        let sequent = |condition| vec![Literal::left(self.pre), Literal::right(condition)];
        needed.map(|&(name, condition)| Premise { name, sequent: sequent(condition) }).collect()
    }
}

/// `pointer ≠ nil`, which is `(not (== pointer (nil T)))`.
fn not_nil(terms: &mut Terms, pointer: Term) -> Result<Term> {
    let nil = terms.make(Op::Nil, &[terms[pointer].ty])?;
    let is_nil = terms.make(Op::Equal, &[pointer, nil])?;
    terms.not(is_nil)
}
