//! The parts of a claim's contract, as they can be said at the head of a loop.

use indexmap::IndexSet;
use scopecert_ir::{ExprId, ExprKind, TypeId};

use crate::inference::effects::{Name, names_in};
use crate::inference::formulas::Formulas;
use crate::inference::reading::{conjuncts, joined};
use crate::inference::site::Site;

/// How many predicates deep a formula is unfolded.
const UNFOLDINGS: usize = 2;

pub struct Contract {
    /// The conjuncts of the precondition, about the present.
    pub assumed: IndexSet<ExprId>,
    /// The conjuncts of the postcondition, of the `assert`s and of the written invariants, and the formulas in them.
    pub wanted: IndexSet<ExprId>,
    /// The conjuncts of either, which hold outright and not only in some cases.
    pub asserted: IndexSet<ExprId>,
}

impl Contract {
    pub fn at(site: &Site, formulas: &mut Formulas) -> Self {
        let (reading, claim) = (site.reading, site.reading.claim);
        let mut assumed = IndexSet::new();
        for &clause in &claim.requires {
            let clause = reading.read(formulas, clause);
            let clause = reading.at_present(formulas, clause);
            assumed.extend(conjuncts(formulas, clause).into_iter().filter(|&one| site.can_say(formulas, one)));
        }

        let mut asserted = assumed.clone();
        let mut parts = IndexSet::new();
        let hints = claim.statements().filter(|statement| statement.is_hint() || statement.as_loop().is_some());
        let hints = hints.flat_map(|statement| match statement.as_loop() {
            Some(repeated) => repeated.invariants.clone(),
            None => statement.expressions(),
        });
        for clause in claim.ensures.iter().copied().chain(hints) {
            let clause = reading.read(formulas, clause);
            if formulas.ty(clause) == TypeId::BOOL {
                for conjunct in conjuncts(formulas, clause) {
                    asserted.extend(with_outputs_replaced(site, formulas, conjunct));
                }
                add_parts(formulas, clause, UNFOLDINGS, &mut parts);
            }
        }
        let mut wanted = IndexSet::new();
        for part in parts {
            wanted.extend(with_outputs_replaced(site, formulas, part));
        }
        Contract { assumed, wanted, asserted }
    }
}

fn add_parts(formulas: &mut Formulas, formula: ExprId, unfoldings: usize, parts: &mut IndexSet<ExprId>) {
    for conjunct in conjuncts(formulas, formula) {
        parts.insert(conjunct);
        for inner in joined(formulas, conjunct) {
            add_parts(formulas, inner, unfoldings, parts);
        }
        if let ExprKind::Call { function, arguments } = formulas.kind(conjunct)
            && formulas.module[function].is_predicate
            && unfoldings > 0
        {
            let body = formulas.unfolded(function, &arguments);
            add_parts(formulas, body, unfoldings - 1, parts);
        }
    }
}

/// An *output* is `result`, or a variable that gets its value only after the loop. Some variable of the loop will
/// become that value, so each is tried in its place.
fn with_outputs_replaced(site: &Site, formulas: &mut Formulas, formula: ExprId) -> Vec<ExprId> {
    let reading = site.reading;
    let mut outputs = Vec::new();
    if let Some(result) = reading.claim.procedure().and_then(|procedure| procedure.result) {
        let result = formulas.variable(result);
        outputs.push(formulas.widened(result));
    }
    let names: IndexSet<Name> = names_in(&formulas.module, formula).collect();
    outputs.extend(names.into_iter().filter_map(|name| reading.value_of(formulas, name)));
    outputs.retain(|&output| !site.variables.contains(&output) && formulas.mentions(formula, output));

    let mut versions = match outputs[..] {
        [] => vec![formula],
        [output] => {
            let ty = formulas.ty(output);
            let mut stand_ins = if ty == TypeId::INT { site.changed.clone() } else { site.variables.clone() };
            stand_ins.retain(|&variable| formulas.ty(variable) == ty);
            stand_ins.into_iter().map(|variable| formulas.replaced(formula, output, variable)).collect()
        }
        _ => Vec::new(),
    };
    versions.retain(|&version| site.can_say(formulas, version));
    versions
}
