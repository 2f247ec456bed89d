//! Directed graphs. The vertices are numbered from 0, and `edges[v]` lists the successors of `v`.

use std::collections::BTreeSet;

/// The vertices that can be reached from those in `pending`, themselves included.
pub fn reached(edges: &[Vec<usize>], mut pending: Vec<usize>) -> BTreeSet<usize> {
    let mut reached = BTreeSet::new();
    while let Some(vertex) = pending.pop() {
        if reached.insert(vertex) {
            pending.extend(&edges[vertex]);
        }
    }
    reached
}

pub(crate) fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, successors) in edges.iter().enumerate() {
        for &to in successors {
            reversed[to].push(from);
        }
    }
    reversed
}

/// The first vertex that lies on a cycle.
pub(crate) fn first_cyclic(edges: &[Vec<usize>]) -> Option<usize> {
    let is_cycle = |component: &Vec<usize>| component.len() > 1 || edges[component[0]].contains(&component[0]);
    components(edges).into_iter().filter(is_cycle).map(|cycle| cycle[0]).min()
}

/// The strongly connected components, each in order of vertex. A component comes after all that it can reach.
///
/// This is Kosaraju's algorithm. The vertex that a search of the reversed graph finishes last lies in a component from
/// which no edge leads to another. So all that it reaches is its component, and the same holds of what is left.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut unseen = reversed(edges).into_iter().map(Some).collect::<Vec<_>>();
    let finished: Vec<usize> = (0..edges.len()).flat_map(|vertex| depth_first(&mut unseen, vertex)).collect();
    let mut unseen = edges.iter().cloned().map(Some).collect::<Vec<_>>();
    let mut components: Vec<_> = finished.into_iter().rev().map(|vertex| depth_first(&mut unseen, vertex)).collect();
    components.retain(|component| !component.is_empty());
    components.iter_mut().for_each(|component| component.sort_unstable());
    components
}

/// The vertices that a search from `start` is the first to see, in the order in which it finishes them. `unseen` has
/// the successors of each vertex that no search has seen yet.
fn depth_first(unseen: &mut [Option<Vec<usize>>], start: usize) -> Vec<usize> {
    let mut finished = Vec::new();
    // Each vertex on the way down, with those of its successors that are still to be tried.
    let mut path = Vec::from_iter(unseen[start].take().map(|successors| (start, successors)));
    while let Some((vertex, successors)) = path.last_mut() {
        if let Some(next) = successors.pop() {
            path.extend(unseen[next].take().map(|successors| (next, successors)));
        } else {
            finished.push(*vertex);
            path.pop();
        }
    }
    finished
}
