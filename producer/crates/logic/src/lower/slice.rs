//! The functions that `p[lo..hi]` stands for, one for each type of pointer. They are ordinary definitions, so the
//! kernel needs to know nothing of slices, and they have scope functions like any other.
//!
//! ```text
//! slice.int(p, lo, hi) = hi <= lo ? [] : [p[lo]] ^ slice.int(p, lo + 1, hi)
//! ```

use scopecert_ir::{ExprKind, TypeId};
use scopecert_kernel::internals::{Declaration, Kind, Op, Result, Term, Terms};

use super::lowering::{Lowering, Refusable};
use crate::code::list;
use crate::fold::over_slice::SLICE_PREFIX;
use crate::place_kind::type_name;

impl Lowering<'_> {
    pub fn declare_slices(&mut self) -> Refusable<()> {
        for expr in &self.module.exprs {
            let ExprKind::Slice { pointer, .. } = expr.kind else { continue };
            let ty: TypeId = self.module[pointer].ty;
            if !self.slices.contains_key(&ty) {
                let pointer_type = self.types[ty];
                let symbol = self.attempt(expr.span, |terms| declare(terms, pointer_type))?;
                self.slices.insert(ty, symbol);
            }
        }
        Ok(())
    }
}

/// Adds the function for this type of pointer, and returns its symbol.
fn declare(terms: &mut Terms, pointer_type: Term) -> Result<Term> {
    let [target, ..] = terms[pointer_type].slots;
    let types = vec![pointer_type, Term::INT, Term::INT];
    let [p, lo, hi] = terms.numbered(Op::Variable, &types)?[..] else { unreachable!("there are three types") };
    let address = terms.make(Op::Shift, &[p, lo])?;
    let mut first = terms.make(Op::Load, &[Term::NOW, address])?;
    if matches!(terms[target].op, Op::SignedType | Op::UnsignedType) {
        first = terms.make(Op::Widen, &[first])?;
    }
    let first = terms.make(Op::Unit, &[first])?;
    let sequence_type = terms[first].ty;

    let index = terms.declarations.len();
    let name = format!("{SLICE_PREFIX}{}", type_name(terms, target));
    let names = ["p", "lo", "hi"].map(str::to_owned).to_vec();
    terms.declarations.push(Declaration { names, ..Declaration::new(Kind::Function, &name) });
    terms.sign(index, types, sequence_type)?;

    let symbol = terms.leaf(Op::Function, Term::default(), index as u64)?;
    let one = terms.leaf(Op::Number, Term::default(), 1)?;
    let next = terms.make(Op::Add, &[lo, one])?;
    let arguments = list(terms, &[p, next, hi])?;
    let rest = terms.make(Op::Call, &[symbol, Term::NOW, arguments])?;
    let all = terms.make(Op::Concat, &[first, rest])?;
    let none = terms.make(Op::Empty, &[sequence_type])?;
    let is_empty = terms.make(Op::AtMost, &[hi, lo])?;
    let body = terms.make(Op::If, &[is_empty, none, all])?;
    terms.define(index, body)?;
    Ok(symbol)
}
