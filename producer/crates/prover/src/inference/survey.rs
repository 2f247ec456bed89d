//! Finds the loops of a claim, and works out the site of each.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scopecert_ir::{ExprId, ExprKind, Loop, Module, Statement, StatementKind, UnaryOp};

use super::counters;
use super::effects::{Name, Names, Writes, assignment, live_before, names_in};
use super::formulas::Formulas;
use super::reading::Reading;
use super::site::Site;

/// The assignments on the way to a point. The last to each variable counts.
type Assigned = IndexMap<Name, Option<ExprId>>;

/// One for each loop of the claim, in the order of the source.
pub fn sites<'m>(reading: &'m Reading<'m>, formulas: &mut Formulas) -> Vec<Site<'m>> {
    let Reading { source, claim, .. } = *reading;
    let at_end = claim.ensures.iter().flat_map(|&clause| names_in(source, clause)).collect();
    let mut live = FxHashMap::default();
    let mut at_start = live_before(source, claim.body(), at_end, &mut |condition, names| {
        live.insert(condition, names.clone());
    });
    at_start.extend(claim.requires.iter().flat_map(|&clause| names_in(source, clause)));

    let parameters = claim.parameters.iter().filter(|&&parameter| reading.is_local_parameter(parameter));
    let parameters: Assigned = parameters.map(|&parameter| (Name::Local(parameter), None)).collect();
    let mut inputs = Vec::new();
    for name in at_start.into_iter().filter(|name| matches!(name, Name::Global(_)) || parameters.contains_key(name)) {
        let Some(value) = reading.value_of(formulas, name) else { continue };
        inputs.extend(Some(reading.on_entry(formulas, value)).filter(|&first| first != value));
    }

    let mut loops = Vec::new();
    find_loops(source, claim.body(), parameters, &mut loops);
    let site = |(repeated, assigned): (&'m Loop, Assigned)| {
        Site::new(reading, formulas, repeated, &assigned, &live[&repeated.condition], &inputs)
    };
    loops.into_iter().map(site).collect()
}

fn find_loops<'m>(
    module: &Module,
    block: &'m [Statement],
    mut assigned: Assigned,
    found: &mut Vec<(&'m Loop, Assigned)>,
) {
    for statement in block {
        match &statement.kind {
            StatementKind::If { then, otherwise, .. } => {
                find_loops(module, then, assigned.clone(), found);
                find_loops(module, otherwise, assigned.clone(), found);
            }
            StatementKind::While(repeated) => {
                found.push((repeated, assigned.clone()));
                find_loops(module, &repeated.body, assigned.clone(), found);
            }
            StatementKind::Block(block) => find_loops(module, &block.body, assigned.clone(), found),
            _ => assigned.extend(assignment(module, statement)),
        }
    }
}

impl<'m> Site<'m> {
    fn new(
        reading: &'m Reading<'m>,
        formulas: &mut Formulas,
        repeated: &'m Loop,
        assigned: &Assigned,
        live: &Names,
        inputs: &[ExprId],
    ) -> Self {
        let source = reading.source;
        let local = |name: &Name| if let Name::Local(local) = *name { Some(local) } else { None };
        let mut site = Site {
            reading,
            repeated,
            condition: reading.read(formulas, repeated.condition),
            writes: Writes::of(source, repeated.statements()),
            locals: assigned.keys().filter_map(local).filter(|&local| !source[local].name.is_empty()).collect(),
            variables: Vec::new(),
            changed: Vec::new(),
            counters: Vec::new(),
            gaps: Vec::new(),
            inputs: Vec::new(),
            initial: IndexMap::new(),
        };
        let targets: Names = repeated.statements().filter_map(|one| Some(assignment(source, one)?.0)).collect();
        // A `for` has its bounds in temporaries, and an `ensures` has the parameters on entry.
        let mut names: Names = names_in(&formulas.module, site.condition).collect();
        names.extend(assigned.keys().filter(|name| live.contains(*name)));
        names.extend(live);
        for &clause in &reading.claim.ensures {
            let clause = reading.read(formulas, clause);
            names.extend(names_in(&formulas.module, clause).filter(|name| local(name).is_some()));
        }
        for name in names {
            let Some(value) = reading.value_of(formulas, name).filter(|&value| site.can_say(formulas, value)) else {
                continue;
            };
            site.variables.push(value);
            if targets.contains(&name) {
                site.changed.push(value);
            }
            if let Some(&Some(first)) = assigned.get(&name) {
                let mut first = reading.read(formulas, first);
                if let ExprKind::Unary(UnaryOp::Narrow, integer) = formulas.kind(first) {
                    first = integer;
                }
                site.initial.insert(value, formulas.widened(first));
            }
        }
        if reading.claim.is_program() {
            site.variables.extend(reading.claim.parameters.iter().map(|&given| formulas.variable(given)));
        }
        site.inputs = inputs.iter().copied().filter(|&input| site.can_say(formulas, input)).collect();
        site.counters = counters::counters(&site, formulas);
        site.gaps = counters::gaps(&site, formulas);
        site
    }
}
