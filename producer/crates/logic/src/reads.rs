//! The kinds of place that each function may read, by itself or through the functions that it calls.
//!
//! A read through a parameter is kept apart from the others, since its kind depends on the argument. Take
//! `Get(p: ptr<int>) = *p`. It may read any `int`, but the call `Get(&x->val)` reads only the field `val`.

use scopecert_kernel::internals::Terms;

use crate::build::Build;
use crate::call_graph::{CallGraph, body_nodes, parameter_position};
use crate::place_kind::PlaceKind;
use crate::view::View;

/// What one function may read. Neither list has an entry twice.
#[derive(Clone, Default)]
pub struct Reads {
    /// The kinds of place, apart from the targets of `dereferenced`.
    pub places: Vec<PlaceKind>,
    /// The positions of the parameters whose targets it may read, in order.
    pub dereferenced: Vec<usize>,
    /// Whether it may ask if a place is valid or freeable.
    pub validity: bool,
}

impl Reads {
    fn count(&self) -> usize {
        self.places.len() + self.dereferenced.len() + usize::from(self.validity)
    }
}

/// What each declaration may read, by its index.
pub fn reads_of_all(terms: &Terms, graph: &CallGraph) -> Vec<Reads> {
    let mut all = vec![Reads::default(); terms.declarations.len()];
    // Callees come first, so only functions that call each other need more than one pass.
    for component in graph.components() {
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for &function in component {
                let count_before = all[function].count();
                add_reads_of_body(terms, function, &mut all);
                has_grown |= all[function].count() > count_before;
            }
        }
    }
    all
}

/// Adds to the reads of `function` the loads in its body, and what its callees are known to read so far.
fn add_reads_of_body(terms: &Terms, function: usize, all: &mut [Reads]) {
    let mut places = Vec::new();
    let mut addresses = Vec::new();
    let mut validity = false;
    for node in body_nodes(terms, function) {
        match terms.view(node) {
            View::Load { address, .. } => addresses.push(address),
            View::Valid { .. } | View::Freeable { .. } => validity = true,
            View::Call { .. } => {
                let callee = &all[terms.callee(node)];
                let arguments = terms.arguments(node);
                places.extend(&callee.places);
                validity |= callee.validity;
                addresses.extend(callee.dereferenced.iter().map(|&position| arguments[position]));
            }
            _ => {}
        }
    }

    let reads = &mut all[function];
    reads.validity = validity;
    for address in addresses {
        match parameter_position(terms, address) {
            Some(position) => reads.dereferenced.push(position),
            None => places.push(PlaceKind::of_address(terms, address)),
        }
    }
    reads.dereferenced.sort_unstable();
    reads.dereferenced.dedup();
    for place in places {
        if !reads.places.contains(&place) {
            reads.places.push(place);
        }
    }
}
