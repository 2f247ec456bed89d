//! What the syntax of each function says about it: how it recurses, what it reads and which nodes it visits.
//!
//! Nothing here is trusted. It tells the prover which lemmas and inductions are worth trying, and each is then proved.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::call_graph::{CallGraph, paths_to_calls};
use crate::counter::Counter;
use crate::fold::Fold;
use crate::fold::over_slice::{self, OverSlice, SLICE_PREFIX};
use crate::place_kind::PlaceKind;
use crate::power::Power;
use crate::reads::{Reads, reads_of_all};
use crate::traversal::prefix::{DECLARED_PREFIX, find_prefixes};
use crate::traversal::{InnerNodes, PlainNodes, Prefix, Traversal, find_traversals, nested, plain};
use crate::view::View;

/// The analysis of one declaration. That of a record or a variable is empty.
#[derive(Default)]
pub struct Function {
    /// Whether it calls itself, directly or through others.
    pub recursive: bool,
    /// The functions that are mutually recursive with it, itself among them. It is empty unless `recursive`.
    pub group: Vec<usize>,
    /// The callee of each call in its body.
    pub callees: Vec<usize>,
    /// The paths that FUNC-CALL takes from the root of its body to each call of its group.
    pub calls_in_body: Vec<Vec<i64>>,
    /// The same for the definition of its scope function.
    pub calls_in_scope: Vec<Vec<i64>>,
    /// The positions of the parameters for which a recursive call passes something else.
    pub moving: Vec<usize>,
    /// The nodes that it visits, if it follows pointers in a way that is recognised.
    pub traversal: Option<Traversal>,
    /// The records of other types than those nodes whose fields it reads, as far as a function is seen to give them.
    pub inner_nodes: Vec<InnerNodes>,
    /// The index by which it goes along a row or an array, if it has one.
    pub counter: Option<Counter>,
    /// How it goes through a range of integers, if it does.
    pub fold: Option<Fold>,
    /// What it stands for, if it is a fold that the prover has declared.
    pub over_slice: Option<OverSlice>,
    /// The folds that stand for it, if it is a function of a sequence.
    pub over_slices: Vec<OverSlice>,
    /// Its value over the front of a list, if it is a function of a list.
    pub prefix: Option<Prefix>,
    /// Its nodes as a plain traversal gives them, if its own is of another shape.
    pub plain_nodes: Option<PlainNodes>,
    /// The nodes of the whole tree, if it is the traversal of one branch.
    pub whole_tree: Option<PlainNodes>,
    /// Whether it is a prefix that the source does not have. Such a one may look one node ahead, at its cut.
    pub is_declared_prefix: bool,
    /// Its base and its exponent, if it looks like a power.
    pub power: Option<Power>,
    /// Whether it is what `p[lo..hi]` stands for.
    pub is_slice: bool,
    /// Whether it may ask if a place is valid or freeable.
    pub reads_validity: bool,
    /// The kinds of place that it may read, apart from the targets of `dereferenced`.
    pub reads: Vec<PlaceKind>,
    /// The positions of the parameters whose targets it may read, as in `*p`.
    pub dereferenced: Vec<usize>,
}

impl Function {
    fn new(terms: &Terms, graph: &CallGraph, index: usize, reads: Reads, traversal: Option<Traversal>) -> Self {
        let group = graph.group(index);
        let mut function = Function {
            recursive: !group.is_empty(),
            group: group.to_vec(),
            callees: graph.callees(index).to_vec(),
            traversal,
            is_slice: terms.declarations[index].name.starts_with(SLICE_PREFIX),
            is_declared_prefix: terms.declarations[index].name.starts_with(DECLARED_PREFIX),
            reads_validity: reads.validity,
            reads: reads.places,
            dereferenced: reads.dereferenced,
            ..Function::default()
        };
        if function.recursive {
            let declaration = &terms.declarations[index];
            let is_in_group = |call: Term| group.contains(&terms.callee(call));
            function.calls_in_body =
                paths_to_calls(terms, declaration.body, |call| !terms.is_scope_call(call) && is_in_group(call));
            function.calls_in_scope =
                paths_to_calls(terms, declaration.scope, |call| terms.is_scope_call(call) && is_in_group(call));
            function.moving = graph.moving_parameters(terms, index);
        }
        function
    }

    /// Finds the counter and the inner nodes. `collectors` are the functions that may give those.
    fn find_footprint(&mut self, terms: &mut Terms, graph: &CallGraph, collectors: &[usize], index: usize) {
        self.counter = Counter::of(terms, graph, index);
        let fields = self.reads.iter().filter(|place| matches!(place, PlaceKind::Field(_)));
        let mut node_types: IndexSet<Term> = fields.flat_map(|place| place.types(terms)).collect();
        node_types.retain(|&ty| self.traversal.as_ref().is_none_or(|traversal| traversal.node_type != ty));
        let inner = node_types.into_iter().filter_map(|ty| nested::inner_nodes(terms, graph, collectors, index, ty));
        self.inner_nodes = inner.collect();
    }

    /// Whether it may read a place of this kind, other than through a parameter in `dereferenced`.
    pub fn may_read(&self, place: PlaceKind, terms: &Terms) -> bool {
        self.reads.iter().any(|read| read.may_alias(place, terms))
    }
}

/// The analysis of every declaration, by its index.
pub struct Functions {
    all: Vec<Function>,
    /// The answers of `reaches`. Together they can be quadratic in the source, so each is made when it is asked for.
    reaches: Vec<OnceLock<BTreeSet<usize>>>,
}

impl std::ops::Index<usize> for Functions {
    type Output = Function;

    fn index(&self, declaration: usize) -> &Function {
        &self.all[declaration]
    }
}

impl Functions {
    /// Analyses the declarations of `terms`, and adds to them the traversals and the prefixes that they lack.
    pub fn new(terms: &mut Terms) -> Self {
        let over_slices = over_slice::declare_all(terms);
        let mut traversals = find_traversals(terms);
        let prefixes = find_prefixes(terms, &mut traversals);
        let graph = CallGraph::new(terms);
        let reads = reads_of_all(terms, &graph);
        let collectors = nested::collectors(terms, &graph);
        let mut all = Vec::new();
        for (index, (reads, traversal)) in reads.into_iter().zip(traversals.clone()).enumerate() {
            let mut function = Function::new(terms, &graph, index, reads, traversal);
            function.plain_nodes = plain::plain_nodes(terms, &traversals, index);
            function.whole_tree = plain::whole_tree(terms, &traversals, index);
            function.power = Power::of(terms, index, &function.moving);
            function.prefix = prefixes.get(index).cloned().flatten();
            if function.group == [index] {
                function.find_footprint(terms, &graph, &collectors, index);
                function.fold = Fold::of(terms, index, &function.moving);
            }
            all.push(function);
        }
        for over in over_slices {
            all[over.function].over_slices.push(over);
            all[over.fold].over_slice = Some(over);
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

    /// The functions and predicates that `formulas` call, and those that these can reach.
    pub fn reached_by(&self, terms: &Terms, formulas: &[Term]) -> Vec<usize> {
        let mut found = IndexSet::<usize>::new();
        for term in formulas.iter().flat_map(|&formula| terms.subterms(formula)) {
            if terms.op(term) == Op::Call {
                found.extend(self.reaches(terms.callee(term)));
            }
        }
        found.into_iter().collect()
    }

    /// The kinds of place that `formulas` may read. Their order does not depend on the order of the declarations.
    pub fn places_read_by(&self, terms: &Terms, formulas: &[Term]) -> Vec<PlaceKind> {
        let mut found = IndexSet::<PlaceKind>::new();
        for term in formulas.iter().flat_map(|&formula| terms.subterms(formula)) {
            match terms.view(term) {
                View::Load { address, .. } => {
                    found.insert(PlaceKind::of_address(terms, address));
                }
                View::Call { .. } => found.extend(self.places_read_by_call(terms, term)),
                _ => {}
            }
        }
        found.into_iter().collect()
    }

    /// The kinds that the callee reads, by name, and then those of the arguments that it reads through.
    fn places_read_by_call(&self, terms: &Terms, call: Term) -> Vec<PlaceKind> {
        let callee = &self[terms.callee(call)];
        let arguments = terms.arguments(call);
        let mut places = callee.reads.clone();
        places.sort_by_cached_key(|place| place.name(terms));
        places.extend(callee.dereferenced.iter().map(|&position| PlaceKind::of_address(terms, arguments[position])));
        places
    }

    /// `formula` with each predicate, and each function that is not recursive, replaced by its body.
    pub fn without_abbreviations(&self, terms: &mut Terms, formula: Term) -> Term {
        terms.unfolded_where(formula, |terms, term| self.is_abbreviation(terms, term))
    }

    /// Whether `term` is a call of a predicate, or of a function that is not recursive.
    pub fn is_abbreviation(&self, terms: &Terms, term: Term) -> bool {
        terms.op(term) == Op::Call && !terms.is_scope_call(term) && !self.is_recursive_call(terms, term)
    }

    /// Whether `formulas` speak of rows through definitions that index them, and of no linked structure.
    pub fn are_about_rows(&self, terms: &Terms, formulas: &[Term]) -> bool {
        let reached = self.reached_by(terms, formulas);
        let indexes_a_row = |&function: &usize| {
            let parts = terms.subterms(terms.declarations[function].body);
            parts.into_iter().any(|part| terms.op(part) == Op::Shift)
        };
        let is_of_other_kind = |&function: &usize| self[function].traversal.is_some() || self[function].is_slice;
        reached.iter().any(indexes_a_row) && !reached.iter().any(is_of_other_kind)
    }

    /// Whether `term` is a call of a recursive function, or of its scope function.
    pub fn is_recursive_call(&self, terms: &Terms, term: Term) -> bool {
        terms.op(term) == Op::Call && self[terms.callee(term)].recursive
    }
}
