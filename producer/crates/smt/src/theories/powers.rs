//! The instances of the laws of powers that a call asks for.
//!
//! Squaring the base and halving the exponent keeps a power, because of two laws:
//!
//! ```text
//! Pow(b * b, e / 2)  ==  Pow(b, e / 2) * Pow(b, e / 2)  ==  Pow(b, e / 2 + e / 2)
//! ```
//!
//! Only a call whose exponent is a term of the problem gets any. Otherwise each unfolding would get them all again.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::{DerivedLemma, Property};
use scopecert_logic::power::{Power, PowerLaw};
use scopecert_logic::view::View;

use crate::config::cost;
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;

/// Offers the laws about `call`, which is one of the relevant recursive calls `all_calls`.
pub fn offer(core: &mut Core, call: NodeId, all_calls: &[NodeId], found: &mut Vec<Candidate>) {
    let Some(power) = stated_power(core, call) else { return };
    let function = core.callee(core.term(call));
    let nodes = core.arguments_of_call(call);
    let arguments = core.arguments(core.term(call));
    let exponent = arguments[power.exponent];
    let mut offer = |core: &Core, law: PowerLaw, cost: u32, values: Vec<Term>| {
        let lemma = DerivedLemma { function, property: Property::Power(law) };
        if core.context.derived_lemmas().may_use(lemma) {
            found.push(Candidate {
                cost,
                owner: call,
                instance: Instance::Derived { lemma, memory: Term::NOW, values },
            });
        }
    };
    let and_then = |further: Term| [&arguments[..], &[further]].concat();

    offer(core, PowerLaw::Sign, cost::POWER_LAW, arguments.clone());
    let is_half = |member| matches!(core.view_of(member), View::Divide(_, two) if core.view(two) == View::Number(2));
    if core.relevant_members(nodes[power.exponent]).any(is_half) {
        offer(core, PowerLaw::Sum, cost::POWER_LAW, and_then(exponent));
    }
    if let Some(base) = power.base {
        // Equal terms count only for a call of the problem. The search may suppose that `b` is `r * b`, and then a law
        // would feed itself.
        let is_form =
            |&member: &NodeId| member == nodes[base] || core.generation_of(call) + core.generation_of(member) == 0;
        for member in core.relevant_members(nodes[base]).filter(is_form) {
            let (law, left, right) = match core.view_of(member) {
                View::Multiply(left, right) => (PowerLaw::Product, left, right),
                View::Remainder(left, right) => (PowerLaw::Remainder, left, right),
                _ => continue,
            };
            let mut values = and_then(right);
            values[base] = left;
            offer(core, law, cost::POWER_LAW, values);
        }
    }

    // Of two powers of one base, the lower divides the higher. So it is also the smaller.
    for &other in all_calls {
        if core.inner(other) != core.inner(call) || stated_power(core, other).is_none() || core.are_equal(other, call) {
            continue;
        }
        let others = core.arguments_of_call(other);
        if power.base.is_none_or(|base| core.are_equal(others[base], nodes[base])) {
            let difference = core.node(Op::Subtract, &[core.term(others[power.exponent]), exponent]);
            offer(core, PowerLaw::Sum, cost::POWER_QUOTIENT, and_then(difference));
        }
    }
}

/// The parameters of the function of `call`, if it is a power whose exponent is a term of the problem.
fn stated_power(core: &mut Core, call: NodeId) -> Option<Power> {
    let term = core.term(call);
    let power = core.context.functions[core.callee(term)].power?;
    let is_stated = core.generation_of(core.arguments_of_call(call)[power.exponent]) == 0;
    (is_stated && !core.is_scope_call(term) && core.context.resolve(term).is_none()).then_some(power)
}
