//! What the syntax of each function says about it: how it recurses and what it reads.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Kind, Op, Term, Terms};

use crate::build::Build;
use crate::place_kind::PlaceKind;
use crate::traversal::{Traversal, find_traversals};

/// Every declaration has one. That of a record or a variable is empty.
#[derive(Default)]
pub struct Function {
    pub recursive: bool,
    /// The functions that it calls and that call it.
    pub group: Vec<usize>,
    pub callees: Vec<usize>,
    /// The paths that FUNC-CALL takes to the calls of its group: in its body, and in its scope function.
    pub recursive_calls: [Vec<Vec<i64>>; 2],
    /// The parameters for which a recursive call passes something else.
    pub moving: Vec<usize>,
    pub traversal: Option<Traversal>,
    /// The kinds of place that it may read, apart from those that `dereferenced` points to.
    pub reads: Vec<PlaceKind>,
    pub dereferenced: Vec<usize>,
}

impl Function {
    pub fn may_read(&self, place: PlaceKind, terms: &Terms) -> bool {
        self.reads.iter().any(|read| read.may_alias(place, terms))
    }
}

/// The analysis of every declaration, by its index.
pub struct Functions {
    all: Vec<Function>,
    /// See `reaches`. All these sets together can be quadratic in the source, so each is made when it is asked for.
    reaches: Vec<OnceLock<BTreeSet<usize>>>,
}

impl std::ops::Index<usize> for Functions {
    type Output = Function;

    fn index(&self, declaration: usize) -> &Function {
        &self.all[declaration]
    }
}

impl Functions {
    /// Analyses the declarations of `terms`, and adds to them the traversals that they lack.
    pub fn new(terms: &mut Terms) -> Self {
        let written = analyse(terms);
        let walks = find_traversals(terms, &written);
        let mut all = analyse(terms);
        for (function, walk) in all.iter_mut().zip(walks) {
            function.traversal = walk;
        }
        Functions { reaches: vec![OnceLock::new(); all.len()], all }
    }

    /// The functions and predicates that `function` can reach through calls, itself among them.
    pub fn reaches(&self, function: usize) -> &BTreeSet<usize> {
        self.reaches[function].get_or_init(|| {
            let mut found = BTreeSet::new();
            let mut pending = vec![function];
            while let Some(next) = pending.pop() {
                if found.insert(next) {
                    pending.extend(&self[next].callees);
                }
            }
            found
        })
    }

    /// The functions and predicates that `formulas` reach.
    pub fn reached_by(&self, terms: &Terms, formulas: &[Term]) -> Vec<usize> {
        let nodes = formulas.iter().flat_map(|&formula| terms.subterms(formula));
        let calls = nodes.filter(|&term| terms.op(term) == Op::Call);
        let found: IndexSet<usize> = calls.flat_map(|call| self.reaches(terms.callee(call))).copied().collect();
        found.into_iter().collect()
    }

    /// The kinds of place that `formulas` may read, in an order that depends on them alone.
    pub fn places_read_by(&self, terms: &Terms, formulas: &[Term]) -> Vec<PlaceKind> {
        let mut found = IndexSet::<PlaceKind>::new();
        for term in formulas.iter().flat_map(|&formula| terms.subterms(formula)) {
            if terms.op(term) == Op::Load {
                found.insert(PlaceKind::of(terms, terms.operand(term, 1)).0);
            } else if terms.op(term) == Op::Call {
                let function = &self[terms.callee(term)];
                let mut reads = function.reads.clone();
                reads.sort_by_cached_key(|place| place.name(terms));
                found.extend(reads);
                let arguments = terms.arguments(term);
                found.extend(function.dereferenced.iter().map(|&position| PlaceKind::of(terms, arguments[position]).0));
            }
        }
        found.into_iter().collect()
    }

    pub fn is_recursive_call(&self, terms: &Terms, term: Term) -> bool {
        terms.op(term) == Op::Call && self[terms.callee(term)].recursive
    }
}

/// The calls in a declaration's body.
pub fn calls(terms: &Terms, index: usize) -> Vec<Term> {
    nodes(terms, index).into_iter().filter(|&term| terms.op(term) == Op::Call).collect()
}

fn nodes(terms: &Terms, index: usize) -> Vec<Term> {
    let declaration = &terms.declarations[index];
    let has_body = matches!(declaration.kind, Kind::Function | Kind::Predicate);
    if has_body { terms.subterms(declaration.body) } else { Vec::new() }
}

fn analyse(terms: &Terms) -> Vec<Function> {
    let count = terms.declarations.len();
    let edges: Vec<Vec<usize>> =
        (0..count).map(|index| calls(terms, index).into_iter().map(|call| terms.callee(call)).collect()).collect();
    let components = components(&edges);
    let mut groups = vec![Vec::new(); count];
    for component in components.iter().filter(|members| members.len() > 1 || edges[members[0]].contains(&members[0])) {
        component.iter().for_each(|&member| groups[member].clone_from(component));
    }
    let describe = |index: usize| {
        let (group, callees) = (groups[index].clone(), edges[index].clone());
        let (declaration, recursive) = (&terms.declarations[index], !group.is_empty());
        if !recursive {
            return Function { callees, ..Function::default() };
        }
        let recursive_calls = [false, true].map(|scope| {
            let is_wanted = |call| terms.is_scope_call(call) == scope && group.contains(&terms.callee(call));
            paths(terms, if scope { declaration.scope } else { declaration.body }, is_wanted)
        });
        let moving = moving(terms, index, &group);
        Function { recursive, group, callees, recursive_calls, moving, ..Function::default() }
    };
    let mut functions: Vec<Function> = (0..count).map(describe).collect();
    for component in &components {
        while component.iter().filter(|&&index| extend_reads(terms, index, &mut functions)).count() > 0 {}
    }
    functions
}

/// The strongly connected components of the call graph, callees first, each in order of index.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes = Vec::from_iter(edges.iter().map(|_| graph.add_node(())));
    for (caller, callees) in edges.iter().enumerate() {
        graph.extend_with_edges(callees.iter().map(|&callee| (nodes[caller], nodes[callee])));
    }
    let sorted =
        |component: Vec<NodeIndex>| Vec::from_iter(BTreeSet::from_iter(component.into_iter().map(NodeIndex::index)));
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// Sharing can make a body's paths far more than its nodes.
const MAX_PATHS: usize = 64;

/// The paths from `root` to the calls that are wanted.
fn paths(terms: &Terms, root: Term, is_wanted: impl Fn(Term) -> bool) -> Vec<Vec<i64>> {
    let is_target = |node| terms.op(node) == Op::Call && is_wanted(node);
    let mut on_a_path = FxHashSet::default();
    for node in terms.subterms(root) {
        if is_target(node) || terms[node].operands().iter().any(|operand| on_a_path.contains(operand)) {
            on_a_path.insert(node);
        }
    }
    let (mut found, mut pending) = (Vec::new(), vec![(root, Vec::new())]);
    while let Some((node, path)) = pending.pop().filter(|_| found.len() < MAX_PATHS) {
        let onward = terms[node].operands().iter().enumerate().rev().filter(|(_, next)| on_a_path.contains(*next));
        pending.extend(onward.map(|(position, &next)| (next, [&path[..], &[position as i64]].concat())));
        found.extend(is_target(node).then_some(path));
    }
    found
}

/// The number of the parameter that `term` is.
pub fn parameter(terms: &Terms, term: Term) -> Option<usize> {
    (terms.op(term) == Op::Variable).then(|| terms[term].payload() as usize)
}

fn moving(terms: &Terms, index: usize, group: &[usize]) -> Vec<usize> {
    let recursive: Vec<Term> =
        calls(terms, index).into_iter().filter(|&call| group.contains(&terms.callee(call))).collect();
    let moves = |&position: &usize| {
        recursive
            .iter()
            .any(|&call| terms.arguments(call).get(position).and_then(|&a| parameter(terms, a)) != Some(position))
    };
    (0..terms.declarations[index].types.len()).filter(moves).collect()
}

/// Adds what a function reads through the functions that it calls. Returns whether there was more.
fn extend_reads(terms: &Terms, index: usize, functions: &mut [Function]) -> bool {
    let (mut places, mut addresses) = (Vec::new(), Vec::new());
    for node in nodes(terms, index) {
        if terms.op(node) == Op::Load {
            addresses.push(terms.operand(node, 1));
        } else if terms.op(node) == Op::Call {
            let (callee, arguments) = (&functions[terms.callee(node)], terms.arguments(node));
            places.extend(&callee.reads);
            addresses.extend(callee.dereferenced.iter().map(|&position| arguments[position]));
        }
    }
    let function = &mut functions[index];
    let before = function.reads.len() + function.dereferenced.len();
    for address in addresses {
        match parameter(terms, address) {
            Some(position) if !function.dereferenced.contains(&position) => function.dereferenced.push(position),
            Some(_) => {}
            None => places.push(PlaceKind::of(terms, address).0),
        }
    }
    for place in places {
        if !function.reads.contains(&place) {
            function.reads.push(place);
        }
    }
    function.dereferenced.sort_unstable();
    function.reads.len() + function.dereferenced.len() > before
}
