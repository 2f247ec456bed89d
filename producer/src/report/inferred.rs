//! The clauses that the prover has found for the loops of a claim: as advice, and as JSON.

use scopecert_base::diagnostic::Position;
use scopecert_base::inferred::InferredClause;
use scopecert_ir::{Claim, Module};
use serde_json::{Value, json};

/// Where the condition of the clause's loop stands. A note in a kept proof may name a loop that there is not.
fn position_of_loop(module: &Module, claim: &Claim, clause: &InferredClause) -> Option<Position> {
    let repeated = claim.loops().nth(clause.loop_number.checked_sub(1)?)?;
    Some(module.position(module[repeated.condition].span))
}

/// One piece of help for each loop, for a claim that these clauses were not enough to prove.
pub fn advice(module: &Module, claim: &Claim, clauses: &[InferredClause]) -> Vec<String> {
    // The clauses are written as a `.scope` source would have them.
    if module.is_c() {
        return Vec::new();
    }
    let of_loop = |clauses: &[InferredClause]| {
        let line = position_of_loop(module, claim, &clauses[0])?.line;
        let texts: Vec<&str> = clauses.iter().map(|clause| &clause.text[..]).collect();
        Some(format!(
            "try `{}` at the loop on line {line}: it held wherever it was tested, and would close a goal",
            texts.join(" ")
        ))
    };
    clauses.chunk_by(|one, other| one.loop_number == other.loop_number).filter_map(of_loop).collect()
}

/// A claim's `inferred` or `suggested` in the output of `prove --json`.
pub fn json(module: &Module, claim: &Claim, clauses: &[InferredClause]) -> Value {
    let entry = |clause: &InferredClause| json!({"loop": clause.loop_number, "span": position_of_loop(module, claim, clause), "clause": clause.text});
    clauses.iter().map(entry).collect()
}
