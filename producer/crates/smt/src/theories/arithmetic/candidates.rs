//! The instances that arithmetic offers to a round. Each brings in a term or a case that other theories can work on.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::view::View;

use super::Arithmetic;
use super::facts::{FactId, Facts};
use super::polynomial::Polynomial;
use super::relaxation::Relaxation;
use super::terms::number;
use crate::config::{cost, limit};
use crate::core::Core;
use crate::instance::{Candidate, Instance};
use crate::literal::NodeId;
use crate::simplex::Overflow;

impl Arithmetic {
    /// Offers `n % (n / k)` where `n % k` is 0, since divisors come in pairs. So what is known of all divisors up to
    /// the root of `n` bears on the others too.
    pub fn offer_other_divisors(&mut self, core: &mut Core, relevant: &[NodeId], found: &mut Vec<Candidate>) {
        for &remainder in relevant {
            if let View::Remainder(dividend, divisor) = core.view_of(remainder)
                && !matches!(core.op(divisor), Op::Number | Op::Divide)
                && core.relevant_members(remainder).any(|member| core.view_of(member) == View::Number(0))
            {
                let quotient = core.node(Op::Divide, &[dividend, divisor]);
                let instance = Instance::Term(core.node(Op::Remainder, &[dividend, quotient]));
                found.push(Candidate { cost: cost::OTHER_DIVISOR, owner: remainder, instance });
            }
        }
    }

    /// Offers the case in which the counter of a pure call has its present value, if it has only a few. The call is
    /// then worked out, and the next round offers the next value. That is how `Fact(n)` fits 32 bits where `0 <= n <=
    /// 12`.
    pub fn offer_values_of_counters(&mut self, core: &mut Core, calls: &[NodeId], found: &mut Vec<Candidate>) {
        for &call in calls {
            let term = core.term(call);
            let &[position] = &core.context.functions[core.callee(term)].moving[..] else { continue };
            let counter = core.arguments_of_call(call)[position];
            if !core.is_pure_call(term) || core.type_of(counter) != Term::INT {
                continue;
            }
            let Ok(polynomial) = self.polynomials.of(core, counter) else { continue };
            if polynomial.is_constant() && core.op_of(counter) != Op::Number && self.enumerates {
                // `Fib(9 - 1 - 1)` and `Fib(9 - 2)` are then worked out only once.
                let value = number(core, polynomial.offset());
                let instance = Instance::Axiom(axiom::trichotomy(core.term(counter), value));
                found.push(Candidate { cost: 0, owner: call, instance });
            } else if core.generation_of(counter) == 0
                && !self.is_constant(core, counter)
                && let Some(value) = self.value_of_class(core, counter).filter(|value| value.is_whole())
                && self.has_few_values(core, counter, value.floor()) == Ok(true)
            {
                let value = number(core, value.floor());
                self.enumerates = true;
                let mut arguments = core.arguments(term);
                arguments[position] = value;
                let at_value = core.call(core.operand(term, 0), Term::NOW, &arguments);
                for instance in
                    [Instance::Axiom(axiom::trichotomy(core.term(counter), value)), Instance::Term(at_value)]
                {
                    found.push(Candidate { cost: cost::VALUE_OF_COUNTER, owner: call, instance });
                }
            }
        }
    }

    /// Whether the bounds that rest on no decision keep an integer near its present value. Splits alone would bound
    /// any.
    fn has_few_values(&mut self, core: &mut Core, node: NodeId, value: i128) -> Result<bool, Overflow> {
        let mut offset = Polynomial::clone(&*self.polynomials.of(core, node)?);
        offset.add_scaled(-1, &Polynomial::constant(value))?;
        let mut facts = Facts::default();
        let bounds =
            self.constraints.bounds_joined_to(core, self.outright.iter().copied(), &mut offset.atoms().collect());
        let given: Vec<FactId> = bounds.iter().map(|bound| facts.give(bound)).collect();
        let mut relaxation = Relaxation::new(&mut facts, &given)?;
        let mut is_near = true;
        for sign in [1, -1] {
            let mut excess = offset.scaled(sign)?;
            excess.add_scaled(-1, &Polynomial::constant(limit::VALUES_OF_COUNTER))?;
            is_near = is_near && !relaxation.allows(&excess)?;
        }
        core.charged.simplex += facts.work;
        Ok(is_near)
    }
}
