//! The traversal of a function: the function that gives the set of the nodes which it visits.
//!
//! Take these three functions of a list.
//!
//! ```text
//! Length(x)   = x == nil ? 0 : 1 + Length(x->next)
//! Nodes(x)    = x == nil ? {} : {x} union Nodes(x->next)
//! Count(v, x) = x == nil ? 0 : (x->val == v ? 1 : 0) + Count(v, x->next)
//! ```
//!
//! They recurse alike: each stops at `nil`, and otherwise visits `x` and goes on to `x->next`. That is their [`Shape`].
//! `Nodes` returns just the nodes that it visits, so it is the traversal of all three: `Length(x)` and `Count(v, x)`
//! visit `Nodes(x)`. Derived lemmas can then say, for instance, that `Length(x)` is defined where `Nodes(x)` is, and
//! that a write to a node outside `Nodes(x)` does not change it.
//!
//! If the source had no `Nodes`, the same function would be declared here, under the name `nodes.Node.next`. The
//! source's own is preferred, because the user's assertions speak of it.
//!
//! Functions are taken in the order of their names, so moving a declaration changes neither a choice nor a name.

mod declare;
pub(crate) mod nested;
pub(crate) mod plain;
pub(crate) mod prefix;
mod shape;

use scopecert_kernel::internals::Terms;

use crate::call_graph::CallGraph;
use shape::Candidate;

pub use nested::InnerNodes;
pub use plain::PlainNodes;
pub use prefix::Prefix;
pub use shape::{Shape, Traversal};

/// A function that gives the set of the nodes which are visited in this shape.
struct Known {
    shape: Shape,
    function: usize,
}

/// The traversal of each declaration, by its index. Those that the source lacks are added to the declarations, and
/// have entries too.
pub(crate) fn find_traversals(terms: &mut Terms) -> Vec<Option<Traversal>> {
    let graph = CallGraph::new(terms);
    // Functions that recurse through one another have no traversal.
    let mut functions: Vec<usize> = (0..terms.declarations.len()).filter(|&f| graph.group(f) == [f]).collect();
    functions.sort_by_key(|&function| &terms.declarations[function].name);

    let mut known = Vec::new();
    let mut candidates_of_each = Vec::new();
    for &function in &functions {
        let candidates = shape::candidates(terms, &graph, function);
        if let Some(own) = candidates.iter().find(|candidate| declare::is_declared_by(terms, candidate, function)) {
            known.push(Known { shape: own.shape.clone(), function });
        }
        candidates_of_each.push(candidates);
    }

    let mut traversals = vec![None; terms.declarations.len()];
    for (function, candidates) in functions.into_iter().zip(candidates_of_each) {
        if let Some(traversal) = first_known(terms, &candidates, &known) {
            traversals[function] = Some(traversal);
        } else if let Some(likeliest) = candidates.into_iter().next() {
            let declared = declare::declare(terms, &likeliest.shape);
            known.push(Known { shape: likeliest.shape.clone(), function: declared });
            let traversal = Traversal::new(terms, declared, likeliest);
            // The entry of the new declaration, which passes all its parameters to itself.
            let arguments = (0..traversal.arguments.len()).collect();
            traversals.push(Some(Traversal { arguments, ..traversal.clone() }));
            traversals[function] = Some(traversal);
        }
    }
    traversals
}

/// The traversal for the first of the candidates whose shape has a function already.
fn first_known(terms: &Terms, candidates: &[Candidate], known: &[Known]) -> Option<Traversal> {
    candidates.iter().find_map(|candidate| {
        let found = known.iter().find(|known| known.shape.matches(&candidate.shape))?;
        Some(Traversal::new(terms, found.function, candidate.clone()))
    })
}
