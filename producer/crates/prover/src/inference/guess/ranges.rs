//! Formulas `forall k :: low <= k < high ==> P(k)`.
//!
//! `P` is something that a round tests or writes at its counter, such as `a[i] <= pivot` or `b[i] == a[i]`, or that the
//! contract says of each index. The ends are the counters, and where they start and stop.

use indexmap::IndexSet;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Quantifier, StatementKind, TypeId, VariableId};

use super::contract::Contract;
use crate::inference::counters::indices;
use crate::inference::effects::names_in;
use crate::inference::formulas::Formulas;
use crate::inference::reading::{conjuncts, leaves};
use crate::inference::site::Site;

/// The most properties and the most ends. There is a formula for each property and each two ends.
const MOST_PROPERTIES: usize = 16;
const MOST_ENDS: usize = 12;

pub struct Range {
    pub low: ExprId,
    pub high: ExprId,
    pub property: ExprId,
    pub formula: ExprId,
}

struct Gathered {
    /// The `k` of the properties.
    index: VariableId,
    properties: IndexSet<ExprId>,
    ends: IndexSet<ExprId>,
}

pub fn ranges(site: &Site, formulas: &mut Formulas, contract: &Contract) -> Vec<Range> {
    let mut gathered =
        Gathered { index: formulas.bound_variable("k"), properties: IndexSet::new(), ends: IndexSet::new() };
    let counters = &site.counters;
    gathered.ends.insert(formulas.int(0));
    for &counter in counters {
        gathered.ends.extend([counter, formulas.plus(counter, 1)]);
    }
    for &formula in contract.wanted.iter().chain(&contract.assumed) {
        gathered.add_quantified(site, formulas, formula);
    }
    gathered.add_round(site, formulas);
    gathered.ends.extend(counters.iter().filter_map(|counter| site.initial.get(counter)));
    for atom in leaves(formulas, site.condition) {
        if let ExprKind::Binary(BinaryOp::Less | BinaryOp::AtMost, left, right) = formulas.kind(atom) {
            gathered.ends.extend([left, right].into_iter().filter(|&side| !site.varies(formulas, side)));
        }
    }

    let Gathered { index, properties, ends } = gathered;
    let ends: Vec<ExprId> = ends.into_iter().filter(|&end| site.can_say(formulas, end)).take(MOST_ENDS).collect();
    let bound = formulas.variable(index);
    let mut found = Vec::new();
    for property in properties.into_iter().take(MOST_PROPERTIES) {
        for (&low, &high) in ends.iter().flat_map(|low| ends.iter().map(move |high| (low, high))) {
            let from = formulas.relation(BinaryOp::AtMost, low, bound);
            let to = formulas.relation(BinaryOp::Less, bound, high);
            let within = formulas.relation(BinaryOp::AndThen, from, to);
            let formula = formulas.for_all(index, within, property);
            if low != high && site.varies(formulas, formula) && site.can_say(formulas, formula) {
                found.push(Range { low, high, property, formula });
            }
        }
    }
    found
}

impl Gathered {
    /// The property and the ends of `forall k :: low <= k < high ==> P`. From an `exists` comes that nothing is found.
    fn add_quantified(&mut self, site: &Site, formulas: &mut Formulas, formula: ExprId) {
        let ExprKind::Quantified { quantifier, variable, body } = formulas.kind(formula) else { return };
        let (bound, index) = (formulas.variable(variable), formulas.variable(self.index));
        if formulas.ty(bound) != TypeId::INT {
            return;
        }
        let body = formulas.replaced(body, bound, index);
        let (guards, property) = match (quantifier, formulas.kind(body)) {
            (Quantifier::Forall, ExprKind::Binary(BinaryOp::Implies, guard, property)) => (guard, property),
            (Quantifier::Exists, ExprKind::Binary(BinaryOp::And | BinaryOp::AndThen, guard, property)) => {
                (guard, formulas.not(property))
            }
            _ => return,
        };
        for guard in conjuncts(formulas, guards) {
            if let ExprKind::Binary(op @ (BinaryOp::Less | BinaryOp::AtMost), left, right) = formulas.kind(guard) {
                if right == index {
                    self.ends.insert(formulas.plus(left, (op == BinaryOp::Less).into()));
                } else if left == index {
                    self.ends.insert(formulas.plus(right, (op == BinaryOp::AtMost).into()));
                }
            }
        }
        self.properties.insert(property);
        for earlier in formulas.module.subexpressions(property).collect::<Vec<_>>() {
            if let ExprKind::Old(present) = formulas.kind(earlier)
                && let [position] = indices(formulas, present)[..]
            {
                let present = formulas.replaced(present, position, index);
                let earlier = site.reading.in_old_memory(formulas, present);
                self.properties.insert(formulas.relation(BinaryOp::Equal, present, earlier));
            }
        }
    }

    /// What the loop tests, either way, and what it writes to an element.
    fn add_round(&mut self, site: &Site, formulas: &mut Formulas) {
        let mut facts = leaves(formulas, site.condition);
        for statement in site.repeated.statements() {
            match statement.kind {
                StatementKind::If { condition, .. } => {
                    let condition = site.reading.read(formulas, condition);
                    facts.extend(leaves(formulas, condition));
                }
                StatementKind::While(ref inner) => {
                    let condition = site.reading.read(formulas, inner.condition);
                    facts.extend(leaves(formulas, condition));
                }
                _ => {}
            }
        }
        let negations: Vec<ExprId> = facts.iter().map(|&fact| formulas.not(fact)).collect();
        facts.extend(negations);
        for statement in site.repeated.statements() {
            if let StatementKind::Assign { address, value, .. } = statement.kind {
                let (address, value) = (site.reading.read(formulas, address), site.reading.read(formulas, value));
                let written = formulas.node(ExprKind::Load(address), formulas.ty(value));
                let (written, value) = (formulas.widened(written), formulas.widened(value));
                facts.push(formulas.relation(BinaryOp::Equal, written, value));
            }
        }

        let index = formulas.variable(self.index);
        for fact in facts {
            for position in indices(formulas, fact) {
                for name in names_in(&formulas.module, position).collect::<Vec<_>>() {
                    let counter = site.reading.value_of(formulas, name);
                    if let Some(counter) =
                        counter.filter(|&one| formulas.ty(one) == TypeId::INT && site.varies(formulas, one))
                    {
                        self.properties.insert(formulas.replaced(fact, counter, index));
                    }
                }
            }
        }
    }
}
