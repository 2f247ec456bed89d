//! Near misses: a step or a term with one small change.

use fastrand::Rng;
use scopecert_kernel::internals::{Definedness, OPS, Op, Payload, RULES, Rule, SCHEMAS, Step, Term, Terms, has};

/// `step`, which would have the number `number`, with one change that a certificate could spell.
pub fn perturb(terms: &mut Terms, original: &Step, number: usize, rng: &mut Rng) -> Option<Step> {
    let mut step = original.clone();
    let (term, premise) = (rng.choice(0..step.terms.len()), rng.choice(0..step.premises.len()));
    match rng.u8(..12) {
        0 => step.rule = rng.choice(RULES)?.rule,
        1 if step.rule == Rule::Axiom => step.numbers[0] = rng.usize(..SCHEMAS.len()) as i64,
        1 | 2 => *rng.choice(&mut step.numbers[..])? += rng.choice([-2, -1, 1, 2])?,
        3 => step.premises[premise?] = rng.choice(number.saturating_sub(8)..number)?,
        4 => _ = step.premises.remove(premise?),
        5 => step.terms.swap(term?, rng.usize(..original.terms.len())),
        6 if step.rule == Rule::Arith => _ = (step.terms.remove(term?), step.numbers.remove(term?)),
        6 => _ = step.terms.remove(term?),
        7 | 8 => {
            let (old, new) = change(terms, step.terms[term?], rng)?;
            step.terms[term?] = replace(terms, step.terms[term?], old, new)?;
        }
        // The same change everywhere keeps the step's shape, and so gets further.
        _ => {
            let (old, new) = change(terms, step.terms[term?], rng)?;
            step.terms = step.terms.iter().map(|&term| replace(terms, term, old, new)).collect::<Option<_>>()?;
        }
    }
    (step != *original).then_some(step)
}

/// A closed part of `root`, and something like it.
fn change(terms: &mut Terms, root: Term, rng: &mut Rng) -> Option<(Term, Term)> {
    let mut old = root;
    while let Some(&operand) = rng.choice(terms[old].operands()).filter(|_| rng.u8(..4) > 0) {
        old = operand;
    }
    let node = terms[old];
    let is_syntax = |op: Op| op.shape().definedness == Definedness::Syntax;
    let new = match rng.u8(..6) {
        _ if node.op.shape().payload != Payload::None && rng.bool() => {
            terms.leaf(node.op, node.slots[0], node.payload().checked_add_signed(rng.i64(-2..=2))?).ok()?
        }
        0 => terms.make(Op::Undefined, &[Some(node.ty).filter(|&ty| ty != Term::NONE)?]).ok()?,
        1 => *rng.choice(node.operands())?,
        2 if node.operands().len() > 1 && !node.op.binds() => {
            let mut operands = node.operands().to_vec();
            rng.shuffle(&mut operands);
            terms.make(node.op, &operands).ok()?
        }
        3 => {
            let mut ops: Vec<Op> = OPS
                .iter()
                .filter(|shape| (shape.arity, shape.payload) == (node.operands().len(), Payload::None))
                .map(|shape| shape.op)
                .filter(|&op| op != node.op && op.binds() == node.op.binds())
                .collect();
            rng.shuffle(&mut ops);
            ops.into_iter()
                .find_map(|op| terms.make(op, node.operands()).ok().filter(|&new| terms[new].ty == node.ty))?
        }
        _ => (0..200).map(|_| Term(rng.u32(..terms.count() as u32))).find(|&other| {
            terms[other].ty == node.ty && (!is_syntax(node.op) || terms[other].op == node.op) && other != old
        })?,
    };
    (node.open == 0 && terms[new].open == 0 && !terms.has(new, has::SUGAR)).then_some((old, new))
}

/// A type is left alone under a binder, since only a table's reader compares a bound variable with its binder.
fn replace(terms: &mut Terms, root: Term, old: Term, new: Term) -> Option<Term> {
    let is_type = terms[old].op.shape().category == scopecert_kernel::internals::Category::Type;
    let enter = |terms: &mut Terms, node: Term, _| {
        Ok((node == old).then_some(new).or((is_type && terms[node].op.binds()).then_some(node)))
    };
    terms.rewrite(root, enter, Terms::rebuild).ok()
}
