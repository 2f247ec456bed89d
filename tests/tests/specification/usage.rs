//! What a certificate exercises in the kernel.

use std::collections::BTreeSet;

use scopecert_kernel::internals::{Certificate, Derivation, Op, Rule, Term, Terms};

#[derive(Default)]
pub struct Usage {
    pub is_valid: bool,
    /// The rule of the step at which it is rejected, if that is at a step.
    pub fails_at: Option<Rule>,
    pub rules: BTreeSet<Rule>,
    pub schemas: BTreeSet<i64>,
    pub operators: BTreeSet<Op>,
}

impl Usage {
    pub fn of(bytes: &[u8]) -> Usage {
        let (mut usage, mut terms) = (Usage::default(), Terms::default());
        let Ok(certificate) = Certificate::open(bytes, &mut terms) else { return usage };
        let mut derivation = Derivation::new(terms);
        for index in 0..certificate.theorems.len() {
            let checked = certificate.check(index, &mut derivation, |step| {
                usage.rules.insert(step.rule);
                usage.schemas.extend(step.numbers.first().filter(|_| step.rule == Rule::Axiom));
            });
            if let Err(failure) = checked {
                return Usage { fails_at: failure.step.map(|(_, rule)| rule), ..usage };
            }
            usage.operators.extend((0..derivation.terms.count()).map(|node| derivation.terms[Term(node as u32)].op));
        }
        Usage { is_valid: true, ..usage }
    }
}
