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
    let mut is_taken_apart = false;
    if let Some(base) = power.base {
        for (form, cost) in forms(core, call, nodes[base]) {
            let (law, left, right) = match core.view(form) {
                View::Multiply(left, right) => (PowerLaw::Product, left, right),
                View::Remainder(left, right) => (PowerLaw::Remainder, left, right),
                _ => continue,
            };
            let mut values = and_then(right);
            values[base] = left;
            offer(core, law, cost, values);
            is_taken_apart |= cost == cost::POWER_LAW;
        }
    }
    // If the base is taken apart, the powers of its parts get this law.
    for (form, cost) in forms(core, call, nodes[power.exponent]) {
        if !is_taken_apart && matches!(core.view(form), View::Divide(_, two) if core.view(two) == View::Number(2)) {
            offer(core, PowerLaw::Sum, cost, and_then(exponent));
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
            offer(core, PowerLaw::Sum, cost::POWER_LAW_GUESSED, and_then(difference));
        }
    }
}

/// The ways to write an argument of `call`, each with the cost of a law that rests on it. The value that was assigned
/// is cheap. An equal term is not, since the search may only suppose that they are equal.
fn forms(core: &mut Core, call: NodeId, argument: NodeId) -> Vec<(Term, u32)> {
    let mut forms = vec![(assigned_value(core, core.term(argument)), cost::POWER_LAW)];
    if core.generation_of(call) == 0 {
        let stated = core.relevant_members(argument).filter(|&member| core.generation_of(member) == 0);
        forms.extend(stated.map(|member| (core.term(member), cost::POWER_LAW_GUESSED)));
    }
    forms
}

/// What a read of a variable comes to, without the conversions to and from machine integers.
fn assigned_value(core: &mut Core, term: Term) -> Term {
    let resolved = core.context.resolved_term(term);
    match core.view(resolved) {
        View::Widen(inner) | View::Narrow { integer: inner, .. } => assigned_value(core, inner),
        _ => resolved,
    }
}

/// The parameters of the function of `call`, if it is a power whose exponent is a term of the problem.
fn stated_power(core: &mut Core, call: NodeId) -> Option<Power> {
    let term = core.term(call);
    let power = core.context.functions[core.callee(term)].power?;
    let is_stated = core.generation_of(core.arguments_of_call(call)[power.exponent]) == 0;
    (is_stated && !core.is_scope_call(term) && core.context.resolve(term).is_none()).then_some(power)
}
