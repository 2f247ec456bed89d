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

/// The first vertex from which a cycle can be reached.
///
/// This is Kahn's algorithm: it removes vertices without successors for as long as there are any. Each vertex that is
/// left has a successor that is left, so it leads to a cycle.
#[expect(clippy::arithmetic_side_effects, reason = "each edge was counted, and is taken off once")]
pub(crate) fn first_cyclic(edges: &[Vec<usize>]) -> Option<usize> {
    let predecessors = reversed(edges);
    let mut out_degree: Vec<usize> = edges.iter().map(Vec::len).collect();
    let mut sinks: Vec<usize> = (0..edges.len()).filter(|&vertex| out_degree[vertex] == 0).collect();
    while let Some(sink) = sinks.pop() {
        for &predecessor in &predecessors[sink] {
            out_degree[predecessor] -= 1;
            if out_degree[predecessor] == 0 {
                sinks.push(predecessor);
            }
        }
    }
    out_degree.iter().position(|&degree| degree > 0)
}
