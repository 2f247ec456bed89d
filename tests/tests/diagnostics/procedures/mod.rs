//! Procedures: what the evaluator takes them to mean, its reports on them, and `run`.

mod depth;
mod meaning;
mod messages;
mod run;
mod search;

use scopecert_ir::{ClaimId, Module};

const NODES: &str = "\
record Node { next: ptr<Node>, val: int }
function Nodes(x: ptr<Node>): set<ptr<Node>> = x == nil ? {} : {x} union Nodes(x->next);
";

fn claim_named(module: &Module, name: &str) -> ClaimId {
    module.claims.position(|claim| claim.name == name).expect(name)
}
