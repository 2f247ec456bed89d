//! `modifies` and `frees` as postconditions, and `changes_only`. The kernel knows none of them, so these formulas are
//! what they mean.
//!
//! For `modifies x->val, Nodes(y)->next; frees z;` they are:
//!
//! ```text
//! defined(old(&x->val))        defined(old(Nodes(y)))
//!
//! forall u: Ptr :: old(valid(u)) and valid(u) ==> content(u) == old(content(u))
//!   or u == &x->val
//!   or (exists q :: q in old(Nodes(y)) and u == &q->next)
//!   or base(u) != nil and base(u) == z
//!
//! forall u: Ptr :: old(valid(u)) ==> valid(u) or base(u) != nil and base(u) == z
//! ```
//!
//! A place is freeable just if it is valid and is its own `base`, and `base` reads no memory. So what stays valid stays
//! freeable.
//!
//! `changes_only(m, …)` is the formula about contents, with `m` for `old` and with its items as they are written. In
//! both, the item `{ a[i] | i: int :: A }` is `exists i: int :: A and u == &a[i]`, and need not be defined.

use scopecert_base::source::Span;
use scopecert_ir::{ExprId, ExprKind, Modifies, Procedure, Region, RegionKind};
use scopecert_kernel::internals::{Op, Result, Term, Terms, has};

use super::lowered::{Frame, field_name};
use super::lowering::{Lowering, Refusable};
use crate::variables::placeholder;

/// Puts a term about the present memory into the memory in which it is to be read.
type Reading = fn(&mut Terms, Term) -> Result<Term>;

impl Lowering<'_> {
    pub fn frame(&mut self, procedure: &Procedure) -> Refusable<Frame> {
        let regions = procedure.modifies.regions();
        let mut defined = Vec::new();
        for item in regions.iter().map(|region| region.expression()).chain(procedure.frees.iter().copied()) {
            if let ExprKind::Comprehension { .. } = self.module[item].kind {
                continue;
            }
            let term = self.specification(item)?;
            if !matches!(self.terms[term].op, Op::Variable | Op::Address) {
                let formula = self.attempt(self.module[item].span, |terms| {
                    let value = on_entry(terms, term)?;
                    terms.defined(value)
                })?;
                if defined.iter().all(|&(_, earlier)| earlier != formula) {
                    defined.push((item, formula));
                }
            }
        }

        let unit = placeholder(&mut self.terms, Term::ANY_POINTER, 0);
        let freed: Vec<Term> = procedure.frees.iter().map(|&item| self.exprs[item]).collect();
        let is_freed = self.attempt(Default::default(), |terms| lies_in_allocations(terms, unit, &freed))?;
        let mut exceptions = Vec::new();
        for &region in regions {
            exceptions.push(self.exception(unit, region, on_entry)?);
        }
        exceptions.extend(is_freed);
        self.is_freed = is_freed;
        let modifies = match procedure.modifies {
            Modifies::Everything => None,
            Modifies::Only(_) => {
                Some(self.attempt(Default::default(), |terms| keeps_values(terms, unit, on_entry, &exceptions))?)
            }
        };
        let frees = self.attempt(Default::default(), |terms| keeps_valid(terms, unit, is_freed))?;
        Ok(Frame { defined, modifies, frees })
    }

    pub fn changes_only(
        &mut self,
        since: ExprId,
        regions: &[Region],
        exempts_freeable: bool,
        span: Span,
    ) -> Refusable<Term> {
        let memory = self.expr(since)?;
        let unit = placeholder(&mut self.terms, Term::ANY_POINTER, 0);
        let as_written: Reading = |_, term| Ok(term);
        let exceptions = regions.iter().map(|&region| self.exception(unit, region, as_written));
        let mut exceptions: Vec<Term> = exceptions.collect::<Refusable<_>>()?;
        if exempts_freeable {
            exceptions.extend(self.is_freed);
            exceptions.push(self.attempt(span, |terms| {
                let is_valid = terms.make(Op::Valid, &[Term::NOW, unit])?;
                let was_valid = on_entry(terms, is_valid)?;
                terms.not(was_valid)
            })?);
        }
        let earlier = |terms: &mut Terms, term| match terms[memory].op {
            Op::Old => on_entry(terms, term),
            _ => terms.make(Op::At, &[memory, term]),
        };
        self.attempt(span, |terms| keeps_values(terms, unit, earlier, &exceptions))
    }

    /// That `unit` lies in `region`. An item may mention the variables of quantifiers around it, so it is lowered under
    /// those that will stand between: the one for the unit, and the one for a member or those of a comprehension.
    fn exception(&mut self, unit: Term, region: Region, reading: Reading) -> Refusable<Term> {
        let outer = self.binders.len();
        self.binders.push(None);
        let item = region.expression();
        let formula = if let ExprKind::Comprehension { ref variables, address, condition } = self.module[item].kind {
            self.binders.extend(variables.iter().copied().map(Some));
            let (address, condition) = (self.specification(address)?, self.specification(condition)?);
            let types = self.parameter_types(variables);
            self.attempt(region.span, |terms| {
                let (address, condition) = (reading(terms, address)?, reading(terms, condition)?);
                let is_named = lies_under(terms, unit, address)?;
                let both = terms.and(condition, is_named)?;
                for_some_values(terms, &types, both)
            })?
        } else {
            if !matches!(region.kind, RegionKind::Place(_)) {
                self.binders.push(None);
            }
            let term = self.expr(item)?;
            self.attempt(region.span, |terms| {
                let value = reading(terms, term)?;
                lies_in_region(terms, unit, region, value)
            })?
        };
        self.binders.truncate(outer);
        Ok(formula)
    }
}

/// `forall unit :: earlier(valid(unit)) and valid(unit) ==> content(unit) == earlier(content(unit)) or exceptions…`
fn keeps_values(
    terms: &mut Terms,
    unit: Term,
    earlier: impl Fn(&mut Terms, Term) -> Result<Term>,
    exceptions: &[Term],
) -> Result<Term> {
    let is_valid = terms.make(Op::Valid, &[Term::NOW, unit])?;
    let was_valid = earlier(terms, is_valid)?;
    let both = terms.and(was_valid, is_valid)?;
    let content = terms.make(Op::Content, &[Term::NOW, unit])?;
    let old_content = earlier(terms, content)?;
    let is_unchanged = terms.make(Op::Equal, &[content, old_content])?;
    let unless = any(terms, is_unchanged, exceptions)?;
    let body = terms.make(Op::Implies, &[both, unless])?;
    terms.forall(unit, body)
}

/// `forall unit :: old(valid(unit)) ==> valid(unit) or exception`
fn keeps_valid(terms: &mut Terms, unit: Term, exception: Option<Term>) -> Result<Term> {
    let is_valid = terms.make(Op::Valid, &[Term::NOW, unit])?;
    let was_valid = on_entry(terms, is_valid)?;
    let unless = any(terms, is_valid, exception.as_slice())?;
    let body = terms.make(Op::Implies, &[was_valid, unless])?;
    terms.forall(unit, body)
}

/// That `unit` is named by one item, whose address or set is `value`.
fn lies_in_region(terms: &mut Terms, unit: Term, region: Region, value: Term) -> Result<Term> {
    match region.kind {
        RegionKind::Place(_) => lies_under(terms, unit, value),
        RegionKind::Each(_) => for_some_member(terms, value, |terms, member| lies_under(terms, unit, member)),
        RegionKind::FieldOfEach { field, .. } => for_some_member(terms, value, |terms, member| {
            let name = field_name(terms, field)?;
            let address = terms.make(Op::Field, &[member, name])?;
            lies_under(terms, unit, address)
        }),
    }
}

/// `unit == address` if that is the address of a unit, and otherwise `unit in Block(address)`.
fn lies_under(terms: &mut Terms, unit: Term, address: Term) -> Result<Term> {
    let is_unit = terms.inside(Op::PointerType, terms[address].ty).is_some_and(|target| terms.is_unit(target));
    let address = untyped(terms, address)?;
    if is_unit {
        return terms.make(Op::Equal, &[unit, address]);
    }
    let block = terms.make(Op::Block, &[address])?;
    terms.make(Op::In, &[unit, block])
}

/// That `unit` lies in an allocation which one of the pointers or sets in `starts` starts, unless there are none.
fn lies_in_allocations(terms: &mut Terms, unit: Term, starts: &[Term]) -> Result<Option<Term>> {
    let base = terms.make(Op::Base, &[unit])?;
    let is_base = |terms: &mut Terms, pointer: Term| {
        let pointer = untyped(terms, pointer)?;
        terms.make(Op::Equal, &[base, pointer])
    };
    let mut cases = Vec::new();
    for &start in starts {
        let start = on_entry(terms, start)?;
        let is_set = terms[terms[start].ty].op == Op::SetType;
        cases.push(if is_set { for_some_member(terms, start, is_base)? } else { is_base(terms, start)? });
    }
    let Some((&first, others)) = cases.split_first() else { return Ok(None) };
    // The base of a variable is `nil`, and `frees nil;` must not name every variable.
    let nil = terms.make(Op::Nil, &[Term::ANY_POINTER])?;
    let has_no_base = terms.make(Op::Equal, &[base, nil])?;
    let has_base = terms.not(has_no_base)?;
    let is_named = any(terms, first, others)?;
    terms.and(has_base, is_named).map(Some)
}

/// `exists member :: member in set and holds(member)`
fn for_some_member(terms: &mut Terms, set: Term, holds: impl Fn(&mut Terms, Term) -> Result<Term>) -> Result<Term> {
    let [member_type, ..] = terms[terms[set].ty].slots;
    let member = placeholder(terms, member_type, 1);
    let is_member = terms.make(Op::In, &[member, set])?;
    let condition = holds(terms, member)?;
    let both = terms.and(is_member, condition)?;
    terms.exists(member, both)
}

/// `exists x, y :: body`, where `body` has bound variables of these `types`, outermost first.
///
/// It is `not forall x, y :: not body`, so that a search finds values for all the variables by one match.
fn for_some_values(terms: &mut Terms, types: &[Term], body: Term) -> Result<Term> {
    let fails = terms.not(body)?;
    let always_fails = types.iter().rev().try_fold(fails, |inner, &ty| terms.make(Op::Forall, &[ty, inner]))?;
    terms.not(always_fails)
}

fn any(terms: &mut Terms, first: Term, others: &[Term]) -> Result<Term> {
    others.iter().try_fold(first, |earlier, &next| terms.make(Op::Or, &[earlier, next]))
}

fn on_entry(terms: &mut Terms, term: Term) -> Result<Term> {
    if terms.has(term, has::NOW) { terms.make(Op::Old, &[term]) } else { Ok(term) }
}

fn untyped(terms: &mut Terms, pointer: Term) -> Result<Term> {
    if terms[pointer].ty == Term::ANY_POINTER { Ok(pointer) } else { terms.make(Op::Cast, &[pointer]) }
}
