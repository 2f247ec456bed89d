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
//! | Stops at `end` or at `nil` | `Segment(x, end)` |

use scopecert_kernel::internals::{Op, Term, Terms};

use super::shape::{Shape, Traversal};
use crate::build::Build;
use crate::view::View;

/// The plain form of a traversal.
#[derive(Clone)]
pub struct PlainNodes {
    /// The plain traversal.
    pub function: usize,
    /// The form, over the parameters of the function.
    pub set: Term,
}

/// The plain form of the traversal of `function`, if the module has the plain traversal too.
pub(crate) fn plain_nodes(terms: &mut Terms, traversals: &[Option<Traversal>], function: usize) -> Option<PlainNodes> {
    let Traversal { function: own, shape, arguments: positions, .. } = traversals[function].as_ref()?;
    let node = terms.variable(terms.ty(shape.node), 0);
    // A test for `nil` beside one for an end only makes the function give up where the plain one is undefined.
    let conditions = || shape.before.iter().chain(&shape.after).copied();
    let stops = conditions().max_by_key(|&condition| terms.op(terms.operand(condition, 1)) != Op::Nil)?;
    let View::Equal(start, end) = terms.view(stops) else { return None };
    let stops_after = shape.after.contains(&stops);
    let is_by_link = shape.node != node;
    let fits = match is_by_link {
        true => start == shape.node && conditions().count() == 1,
        false => shape.steps.len() == 1 && (stops_after || conditions().count() > 1),
    };
    if !fits || !matches!(terms.op(end), Op::Nil | Op::Variable) {
        return None;
    }
    let mut steps = shape.steps.clone();
    if is_by_link {
        for step in &mut steps {
            let address = terms.replaced_outside_memories(*step, shape.node, node);
            *step = terms.node(Op::Load, &[Term::NOW, address]);
        }
    }

    let arguments = if terms.op(end) == Op::Nil { vec![start] } else { vec![start, end] };
    let types: Vec<Term> = arguments.iter().map(|&argument| terms.ty(argument)).collect();
    let own_end = terms.parameters(&types).get(1).copied().unwrap_or(end);
    let before = vec![terms.node(Op::Equal, &[node, own_end])];
    let wanted = Shape { types, node, before, after: Vec::new(), steps };
    let plain = traversals.iter().flatten().find(|traversal| traversal.shape.matches(&wanted))?.function;

    let symbol = terms.symbol(plain);
    let mut set = terms.call(symbol, Term::NOW, &arguments);
    let first = terms.node(Op::Singleton, &[node]);
    if terms.ty(set) != terms.declarations[*own].result || terms.ty(set) != terms.ty(first) {
        return None;
    }
    if stops_after {
        set = terms.node(Op::Union, &[first, set]);
    }
    let parameters = terms.parameters(&terms.declarations[function].types.clone());
    let passed = positions.iter().map(|&position| parameters[position]);
    let passing: Vec<(Term, Term)> = terms.parameters(&shape.types).into_iter().zip(passed).collect();
    Some(PlainNodes { function: plain, set: terms.substituted(set, &passing) })
}

/// The nodes of the whole tree, if `function` is a traversal that follows one link of a tree down to `nil`.
pub(crate) fn whole_tree(terms: &mut Terms, traversals: &[Option<Traversal>], function: usize) -> Option<PlainNodes> {
    let branch = &traversals[function].as_ref().filter(|traversal| traversal.function == function)?.shape;
    let ([_], &[step]) = (&branch.types[..], &branch.steps[..]) else { return None };
    let holds_it = |tree: &&Traversal| {
        let Shape { types, after, steps, .. } = &tree.shape;
        let has_same_result = terms.declarations[tree.function].result == terms.declarations[function].result;
        *types == branch.types && after.is_empty() && steps.len() > 1 && steps.contains(&step) && has_same_result
    };
    let tree = traversals.iter().flatten().find(holds_it)?.function;
    let (symbol, parameters) = (terms.symbol(tree), terms.parameters(&branch.types));
    Some(PlainNodes { function: tree, set: terms.call(symbol, Term::NOW, &parameters) })
}
