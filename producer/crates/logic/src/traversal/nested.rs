//! The inner nodes of a nested structure, such as a list of lists or a row of buckets.
//!
//! ```text
//! Cells(r)   = r == nil ? {} : Nodes(r->items) union Cells(r->below)
//! AllKeys(r) = r == nil ? {} : Keys(r->items) union AllKeys(r->below)
//! ```
//!
//! The traversal of both gives the rows, but they also read the fields of `Node`s. `Cells` recurses as they do and
//! gives a set of `Node`s, so it is a good guess at which.

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::call_graph::CallGraph;
use crate::view::View;

/// A function that is guessed to give all the records of one type whose fields another function reads.
pub struct InnerNodes {
    pub function: usize,
    /// The type of a pointer to such a record.
    pub node_type: Term,
    /// Its call at the first parameters of the other function.
    pub set: Term,
}

/// The functions that may serve as [`InnerNodes`], in the order of their names.
pub(crate) fn collectors(terms: &Terms, graph: &CallGraph) -> Vec<usize> {
    let collects = |&function: &usize| {
        graph.group(function) == [function]
            && member_type(terms, function).is_some_and(|ty| terms.op(ty) == Op::PointerType)
    };
    let mut found: Vec<usize> = (0..terms.declarations.len()).filter(collects).collect();
    found.sort_by_key(|&function| &terms.declarations[function].name);
    found
}

/// The first of `collectors` that gives a set of `node_type`, and whose parameters are the first of `function` and move
/// as those do. The function itself goes before all others.
pub(crate) fn inner_nodes(
    terms: &mut Terms,
    graph: &CallGraph,
    collectors: &[usize],
    function: usize,
    node_type: Term,
) -> Option<InnerNodes> {
    let steps = |function: usize, count: usize| -> Vec<Vec<Term>> {
        let calls = graph.recursive_calls(terms, function).into_iter();
        calls.map(|call| terms.arguments(call).into_iter().take(count).collect()).collect()
    };
    let fits = |&&collector: &&usize| {
        let types = &terms.declarations[collector].types;
        member_type(terms, collector) == Some(node_type)
            && terms.declarations[function].types.starts_with(types)
            && steps(function, types.len()).iter().all(|step| steps(collector, types.len()).contains(step))
    };
    let collector = *[function].iter().chain(collectors).find(fits)?;
    let parameters = terms.parameters(&terms.declarations[collector].types.clone());
    let symbol = terms.symbol(collector);
    Some(InnerNodes { function: collector, node_type, set: terms.call(symbol, Term::NOW, &parameters) })
}

fn member_type(terms: &Terms, function: usize) -> Option<Term> {
    match terms.view(terms.declarations[function].result) {
        View::SetType { element } => Some(element),
        _ => None,
    }
}
