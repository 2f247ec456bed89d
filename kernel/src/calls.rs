//! What follows from the calls between procedures: their cycles, what each rests on, and their statement digests.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::declarations::Declaration;
use crate::digest::{Digest, combine};
use crate::fault::{Fault, Result, fail};
use crate::graph::components;
use crate::table::Names;
use crate::terms::{STORAGE_COST, Terms};
use crate::theorem::Theorem;

/// The digest of each procedure's body, by the position of its declaration. It covers the body's bytes and the
/// declarations that it reaches. Of a callee, it covers only the signature.
pub type Bodies = BTreeMap<usize, Digest>;

/// Completes the theorems of the procedures, once all theorems are read. `named` gives each theorem's position.
///
/// A procedure's claim is about its callees' bodies too, and rests on all that they rest on. Within one cycle of calls
/// both are the same for every member. So each cycle is dealt with once, after those that it calls.
pub(crate) fn link(bodies: &Bodies, named: &Names, theorems: &mut [Theorem], terms: &mut Terms) -> Result<()> {
    // The vertices are the declarations. One that is no procedure has no edges.
    let mut calls = vec![Vec::new(); terms.declarations.len()];
    let mut theorem_of = HashMap::new();
    for &procedure in bodies.keys() {
        let Declaration { name, source, .. } = terms.declarations[procedure].clone();
        match named.get(name.as_str()) {
            Some(&theorem) if theorems[theorem].contract_digest.is_some() => theorem_of.insert(procedure, theorem),
            _ => return fail(Fault::Name { expected: "a contract for each procedure", found: name }),
        };
        calls[procedure] = terms.named(&[source])?.into_iter().filter(|other| bodies.contains_key(other)).collect();
    }

    let mut cycle_digests: HashMap<usize, Digest> = HashMap::new();
    let cycles = components(&calls).into_iter().filter(|members| bodies.contains_key(&members[0]));
    for (cycle, members) in (1..).zip(cycles) {
        let callees: BTreeSet<usize> = members.iter().flat_map(|&member| &calls[member]).copied().collect();
        // The members have no digest yet, so this leaves out the calls within the cycle.
        let below = callees.iter().filter_map(|callee| cycle_digests.get(callee));
        let digest = combine(2, "cycle", members.iter().map(|member| &bodies[member]).chain(below));
        let mut assumptions = BTreeSet::new();
        for procedure in members.iter().chain(&callees) {
            let inherited = &theorems[theorem_of[procedure]].assumptions;
            terms.spend(inherited.len())?;
            assumptions.extend(inherited);
        }
        for member in members {
            terms.spend(STORAGE_COST.saturating_mul(assumptions.len()))?;
            terms.declarations[member].contract.cycle = cycle;
            cycle_digests.insert(member, digest);
            let theorem = &mut theorems[theorem_of[&member]];
            theorem.statement_digest = combine(2, "procedure", [&theorem.statement_digest, &digest]);
            theorem.callees = calls[member].iter().map(|callee| theorem_of[callee]).collect();
            theorem.assumptions.clone_from(&assumptions);
        }
    }
    Ok(())
}
