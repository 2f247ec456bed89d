//! Which functions call which, and how each recurses.
//!
//! A function is known by the index of its declaration. Records and variables are declarations too: they have no body,
//! and so call nothing.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Kind, Op, Term, Terms};

use crate::build::Build;
use crate::view::View;

/// The most paths to recursive calls that are found in one body. A body shares its subterms, so it can have
/// exponentially more paths than nodes.
const MAX_PATHS: usize = 64;

pub struct CallGraph {
    /// For each declaration, the callee of each call in its body.
    callees: Vec<Vec<usize>>,
    /// The strongly connected components, callees before their callers. The members of each are in order of index.
    components: Vec<Vec<usize>>,
    /// For each declaration, the position of its component.
    component_of: Vec<usize>,
}

impl CallGraph {
    pub fn new(terms: &Terms) -> Self {
        let callees_of = |caller: usize| calls_in(terms, caller).into_iter().map(|call| terms.callee(call)).collect();
        let callees: Vec<Vec<usize>> = (0..terms.declarations.len()).map(callees_of).collect();
        let components = strongly_connected_components(&callees);
        let mut component_of = vec![0; callees.len()];
        for (position, component) in components.iter().enumerate() {
            for &member in component {
                component_of[member] = position;
            }
        }
        CallGraph { callees, components, component_of }
    }

    pub fn callees(&self, function: usize) -> &[usize] {
        &self.callees[function]
    }

    /// The strongly connected components, callees before their callers.
    pub fn components(&self) -> &[Vec<usize>] {
        &self.components
    }

    /// The functions that `function` reaches and that reach it, through at least one call. It is among them if it is
    /// recursive, and otherwise there are none.
    pub fn group(&self, function: usize) -> &[usize] {
        let component = &self.components[self.component_of[function]];
        let is_recursive = component.len() > 1 || self.callees[function].contains(&function);
        if is_recursive { component } else { &[] }
    }

    /// The calls in the body of `function` to the functions of its group.
    pub fn recursive_calls(&self, terms: &Terms, function: usize) -> Vec<Term> {
        let mut calls = calls_in(terms, function);
        calls.retain(|&call| self.group(function).contains(&terms.callee(call)));
        calls
    }

    /// The positions of the parameters for which some recursive call passes something else. In
    /// `Segment(x, end) = x == end ? {} : {x} union Segment(x->next, end)`, `x` moves and `end` does not.
    pub fn moving_parameters(&self, terms: &Terms, function: usize) -> Vec<usize> {
        let calls = self.recursive_calls(terms, function);
        let passes_on = |call: Term, position: usize| {
            let argument = terms.arguments(call).get(position).copied();
            argument.is_some_and(|argument| parameter_position(terms, argument) == Some(position))
        };
        let positions = 0..terms.declarations[function].types.len();
        positions.filter(|&position| !calls.iter().all(|&call| passes_on(call, position))).collect()
    }
}

fn strongly_connected_components(callees: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in callees {
        graph.add_node(());
    }
    for (caller, callees) in callees.iter().enumerate() {
        for &callee in callees {
            graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ());
        }
    }
    let mut components = Vec::new();
    for nodes in kosaraju_scc(&graph) {
        let mut members: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        components.push(members);
    }
    components
}

/// Each node of a declaration's body. Only a function or a predicate has any.
pub fn body_nodes(terms: &Terms, declaration: usize) -> Vec<Term> {
    let declaration = &terms.declarations[declaration];
    match declaration.kind {
        Kind::Function | Kind::Predicate => terms.subterms(declaration.body),
        Kind::Record | Kind::Variable | Kind::Procedure => Vec::new(),
    }
}

fn calls_in(terms: &Terms, declaration: usize) -> Vec<Term> {
    let mut calls = body_nodes(terms, declaration);
    calls.retain(|&term| terms.op(term) == Op::Call);
    calls
}

/// The position of the parameter that `term` is, if it is one. In a body, parameter `i` is the logical variable `i`.
pub fn parameter_position(terms: &Terms, term: Term) -> Option<usize> {
    match terms.view(term) {
        View::Variable(number) => Some(number as usize),
        _ => None,
    }
}

/// The paths from `root` to the calls for which `is_wanted` holds, from left to right, and at most [`MAX_PATHS`].
///
/// A path is the position of the operand to go to at each node, as the rule FUNC-CALL takes it. In
/// `x == nil ? 0 : 1 + Length(x->next)` the path to the call is `[2, 1]`.
pub fn paths_to_calls(terms: &Terms, root: Term, is_wanted: impl Fn(Term) -> bool) -> Vec<Vec<i64>> {
    let is_target = |node: Term| terms.op(node) == Op::Call && is_wanted(node);
    let mut leads_to_target = FxHashSet::default();
    for node in terms.subterms(root) {
        if is_target(node) || terms[node].operands().iter().any(|operand| leads_to_target.contains(operand)) {
            leads_to_target.insert(node);
        }
    }

    let mut paths = Vec::new();
    let mut pending = vec![(root, Vec::new())];
    while paths.len() < MAX_PATHS
        && let Some((node, path)) = pending.pop()
    {
        for (position, &operand) in terms[node].operands().iter().enumerate().rev() {
            if leads_to_target.contains(&operand) {
                let mut longer = path.clone();
                longer.push(position as i64);
                pending.push((operand, longer));
            }
        }
        if is_target(node) {
            paths.push(path);
        }
    }
    paths
}
