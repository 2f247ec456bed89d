//! What follows from the calls between procedures: their cycles, what each rests on, and their statement digests.

use std::collections::{BTreeSet, HashMap};

use crate::digest::{Digest, combine};
use crate::fault::{Fault, Result, fail};
use crate::graph::components;
use crate::table::Names;
use crate::terms::{STORAGE_COST, Terms};
use crate::theorem::Theorem;

/// The body of a procedure.
pub struct Body {
    /// The position of the procedure among the declarations.
    pub declaration: usize,
    /// The same for each procedure that it calls, in order.
    pub callees: Vec<usize>,
    /// Covers the body's bytes and the declarations that it reaches. Of a callee, it covers only the signature.
    pub digest: Digest,
}

/// Completes the theorems of the procedures, once all theorems are read. `named` gives each theorem's position.
///
/// A procedure's claim is about its callees' bodies too, and rests on all that they rest on. Within one cycle of calls
/// both are the same for every member. So each cycle is dealt with once, after those that it calls.
pub(crate) fn link(bodies: &[Body], named: &Names, theorems: &mut [Theorem], terms: &mut Terms) -> Result<()> {
    // From here on a procedure is known by its position in `bodies`.
    let position: HashMap<usize, usize> = bodies.iter().map(|body| body.declaration).zip(0..).collect();
    let callees_of = |body: &Body| body.callees.iter().map(|callee| position[callee]).collect();
    let calls: Vec<Vec<usize>> = bodies.iter().map(callees_of).collect();
    let mut theorem_of = Vec::new();
    for body in bodies {
        let name = &terms.declarations[body.declaration].name;
        match named.get(name.as_str()) {
            Some(&theorem) if theorems[theorem].contract_digest.is_some() => theorem_of.push(theorem),
            _ => return fail(Fault::Name { expected: "a contract for each procedure", found: name.clone() }),
        }
    }

    let mut cycle_digests: HashMap<usize, Digest> = HashMap::new();
    for (cycle, members) in (1..).zip(components(&calls)) {
        let callees: BTreeSet<usize> = members.iter().flat_map(|&member| &calls[member]).copied().collect();
        // The members have no digest yet, so this leaves out the calls within the cycle.
        let below = callees.iter().filter_map(|callee| cycle_digests.get(callee));
        let digest = combine(2, "cycle", members.iter().map(|&member| &bodies[member].digest).chain(below));
        let mut assumptions = BTreeSet::new();
        for &procedure in members.iter().chain(&callees) {
            let inherited = &theorems[theorem_of[procedure]].assumptions;
            terms.spend(inherited.len())?;
            assumptions.extend(inherited);
        }
        for member in members {
            terms.spend(STORAGE_COST.saturating_mul(assumptions.len()))?;
            terms.declarations[bodies[member].declaration].contract.cycle = cycle;
            cycle_digests.insert(member, digest);
            let theorem = &mut theorems[theorem_of[member]];
            theorem.statement_digest = combine(2, "procedure", [&theorem.statement_digest, &digest]);
            theorem.callees = calls[member].iter().map(|&callee| theorem_of[callee]).collect();
            theorem.assumptions.clone_from(&assumptions);
        }
    }
    Ok(())
}
