//! Relates the traversals that go through one structure in different ways.
//!
//! A *plain* traversal is given a node, and tests it before it visits it: `Nodes(x)` or `Segment(x, end)`. Another can
//! be said with one of those, so that what is known of a function of either kind bears on both.
//!
//! | The traversal | Its plain form |
//! | --- | --- |
//! | Is given the address of a link | `Nodes(*x)` |
//! | Stops after a node whose `next` is `nil` | `{x} union Nodes(x->next)` |
//! | Stops after a node whose `next` is `end` | `{x} union Segment(x->next, end)` |

use scopecert_kernel::internals::{Op, Term, Terms};

use super::shape::{Shape, Traversal};
use crate::build::Build;
use crate::view::View;

/// The plain form of a traversal.
#[derive(Clone)]
pub struct PlainNodes {
    /// The plain traversal.
    pub function: usize,
    /// The form, over the parameters of the other.
    pub set: Term,
}

/// The plain form of the declaration `function`, if that is a traversal and the module has the plain one too.
pub(crate) fn plain_nodes(terms: &mut Terms, traversals: &[Option<Traversal>], function: usize) -> Option<PlainNodes> {
    let shape = &traversals[function].as_ref().filter(|traversal| traversal.function == function)?.shape;
    let node = terms.variable(terms.ty(shape.node), 0);
    let (start, end, steps) = match (&shape.before[..], &shape.after[..], &shape.steps[..]) {
        (&[stops], [], links) if shape.node != node => {
            let View::Equal(tested, end) = terms.view(stops) else { return None };
            let step_of = |&link: &Term| {
                let address = terms.replaced_outside_memories(link, shape.node, node);
                terms.node(Op::Load, &[Term::NOW, address])
            };
            (Some(shape.node).filter(|&start| start == tested)?, end, links.iter().map(step_of).collect())
        }
        ([], &[stops], &[step]) if shape.node == node => (step, terms.operand(stops, 1), vec![step]),
        _ => return None,
    };

    let arguments = if terms.op(end) == Op::Nil { vec![start] } else { vec![start, end] };
    let types: Vec<Term> = arguments.iter().map(|&argument| terms.ty(argument)).collect();
    let own_end = terms.parameters(&types).get(1).copied().unwrap_or(end);
    let before = vec![terms.node(Op::Equal, &[node, own_end])];
    let wanted = Shape { types, node, before, after: Vec::new(), steps };
    let plain = traversals.iter().flatten().find(|traversal| traversal.shape.matches(&wanted))?.function;

    let symbol = terms.symbol(plain);
    let mut set = terms.call(symbol, Term::NOW, &arguments);
    let first = terms.node(Op::Singleton, &[node]);
    if terms.ty(set) != terms.declarations[function].result || terms.ty(set) != terms.ty(first) {
        return None;
    }
    if !shape.after.is_empty() {
        set = terms.node(Op::Union, &[first, set]);
    }
    Some(PlainNodes { function: plain, set })
}
