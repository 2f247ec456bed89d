//! Definitions that lead back to themselves: finding them, and saying how.

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_syntax::ast::Name;

/// An error names so many members of a cycle, after the first.
const MOST_NAMED: usize = 8;

/// The vertices of a graph, sorted by their edges.
pub struct Dependencies {
    /// Each vertex comes after those that its edges lead to, as far as the cycles allow.
    pub order: Vec<usize>,
    /// Some cycles, of which there is at least one unless the graph has none.
    pub cycles: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    OnPath,
    /// It is on the path, and on a cycle that has been found. A second through it would only repeat the error.
    OnKnownCycle,
    Done,
}

/// A depth-first search. An edge back to a vertex on the present path closes a cycle.
pub fn dependencies(edges: &[Vec<usize>]) -> Dependencies {
    let mut found = Dependencies { order: Vec::new(), cycles: Vec::new() };
    let mut visits = vec![Visit::NotYet; edges.len()];
    for root in 0..edges.len() {
        if visits[root] != Visit::NotYet {
            continue;
        }
        visits[root] = Visit::OnPath;
        // Each vertex of the path, with the edges that it has yet to follow.
        let mut path = vec![(root, edges[root].iter())];
        while let Some((vertex, targets)) = path.last_mut() {
            let Some(&next) = targets.next() else {
                visits[*vertex] = Visit::Done;
                found.order.push(*vertex);
                path.pop();
                continue;
            };
            if visits[next] == Visit::NotYet {
                visits[next] = Visit::OnPath;
                path.push((next, edges[next].iter()));
            } else if visits[next] == Visit::OnPath && found.cycles.len() <= limits::ERRORS {
                let cycle: Vec<usize> = path.iter().map(|(on, _)| *on).skip_while(|&on| on != next).collect();
                for &member in &cycle {
                    visits[member] = Visit::OnKnownCycle;
                }
                found.cycles.push(cycle);
            }
        }
    }
    found
}

/// "`a` {fault}", with the note "it {verb} `b`, which {verb} `a`" if the cycle has more than one member.
pub fn cycle_error(fault: &str, verb: &str, names: &[&Name]) -> Diagnostic {
    let first = names[0];
    let error = Diagnostic::error(format!("`{}` {fault}", first.text)).at(first.span, "");
    if names.len() == 1 {
        return error;
    }
    let through: Vec<String> = names[1..].iter().take(MOST_NAMED).map(|name| format!("`{}`", name.text)).collect();
    let last = if names.len() > MOST_NAMED + 1 { "leads back to" } else { verb };
    error.note(format!("it {verb} {}, which {last} `{}`", through.join(&format!(", which {verb} ")), first.text))
}
