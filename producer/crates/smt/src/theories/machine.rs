//! Machine integers. Each is the narrowing of its own widening, and a narrowing has a value just if it fits. So every
//! widened value is in range.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom::{self, Axiom};
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use crate::core::Core;
use crate::literal::NodeId;
use crate::relevancy::When;

pub fn expand_term(core: &mut Core, node: NodeId) {
    let axioms: &[Axiom] = match core.view_of(node) {
        View::Widen(value) if core.op(value) != Op::Narrow => &[axiom::narrow_widen(core.ty(value), value)],
        View::Narrow { ty, integer } => &[range(core, ty, integer), axiom::widen_narrow(ty, integer)],
        _ => return,
    };
    core.demand_axioms(When::relevant(node), axioms);
}

/// That `integer` fits `ty` just if it is in its range.
fn range(core: &mut Core, ty: Term, integer: Term) -> Axiom {
    let greatest_signed = core.number(i64::MAX >> (64 - core.terms()[ty].payload()));
    let schema = if core.op(ty) == Op::SignedType { axiom::signed } else { axiom::unsigned };
    schema(ty, integer, greatest_signed)
}
