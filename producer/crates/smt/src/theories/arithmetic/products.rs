//! The little that is known of a product of two unknowns: its sign, and what it is when a factor is known.

use scopecert_kernel::internals::Op;
use scopecert_logic::axiom;
use scopecert_logic::build::Build;

use super::Arithmetic;
use super::polynomial::is_operation;
use crate::config::{cost, limit};
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;

impl Arithmetic {
    pub fn offer_for_products(&mut self, core: &mut Core, relevant: &[NodeId], found: &mut Vec<Candidate>) {
        for &product in relevant {
            if core.op_of(product) != Op::Multiply {
                continue;
            }
            let [left, right] = core.sides(product);
            if self.has_atom(core, left) && self.has_atom(core, right) {
                offer_equal_factors(core, product, found);
                if core.generation_of(product) < limit::SIGN_GENERATION {
                    offer_signs(core, product, found);
                }
            }
        }
    }

    fn has_atom(&mut self, core: &mut Core, node: NodeId) -> bool {
        self.polynomials.of(core, node).is_ok_and(|polynomial| !polynomial.is_constant())
    }
}

/// Offers the product with a number or a sum in place of a factor that is equal to it. With `x ≡ y + 1`, the term
/// `(y + 1) * z` is congruent to `x * z`, and multiplies out.
fn offer_equal_factors(core: &mut Core, product: NodeId, found: &mut Vec<Candidate>) {
    let cost = core.generation_of(product) + cost::EQUAL_FACTOR;
    for (position, factor) in core.sides(product).into_iter().enumerate() {
        let is_other_form = |&member: &NodeId| member != factor && is_operation(core.op_of(member));
        let forms: Vec<NodeId> =
            core.relevant_members(factor).filter(is_other_form).take(limit::EQUAL_FACTORS).collect();
        for form in forms {
            let rewritten = core.with_operand(core.term(product), position, core.term(form));
            found.push(Candidate { cost, owner: product, instance: Instance::Term(rewritten) });
        }
    }
}

/// Offers `0 <= a and 0 <= b ==> 0 <= a * b`. With factors that are negated it gives the other signs, and with a factor
/// that is less by one, it gives `b <= a * b` for a positive `a`.
fn offer_signs(core: &mut Core, product: NodeId, found: &mut Vec<Candidate>) {
    let [a, b] = core.sides(product).map(|factor| core.term(factor));
    let one = core.number(1);
    let minus_a = core.node(Op::Negate, &[a]);
    let minus_b = core.node(Op::Negate, &[b]);
    let a_less_one = core.node(Op::Subtract, &[a, one]);
    let b_less_one = core.node(Op::Subtract, &[b, one]);
    let sign =
        |cost, [a, b]: [_; 2]| Candidate { cost, owner: product, instance: Instance::Axiom(axiom::product_sign(a, b)) };
    found.push(sign(cost::PRODUCT_SIGN, [a, b]));
    for factors in [[minus_a, minus_b], [a, minus_b], [minus_a, b], [a_less_one, b], [a, b_less_one]] {
        found.push(sign(cost::PRODUCT_SIGN_VARIANT, factors));
    }
}
