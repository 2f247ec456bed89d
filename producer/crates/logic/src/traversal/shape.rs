//! Reads from the body of a recursive function where it goes and where it stops.
//!
//! Only tests of pointers count as reasons to stop. `isSorted(x)` also stops at the first pair that is out of order,
//! but its shape is that of the whole list. So the nodes of a shape may be more than the function visits.

use indexmap::IndexSet;
use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::call_graph::{CallGraph, parameter_position};
use crate::guards::guards_of;
use crate::normal_form::{calls_of, normal_body};
use crate::view::View;

/// How a function goes through memory. The terms are over the parameters of its traversal, of which the first, `x`,
/// is where it starts.
///
/// | Function | `node` | `before` | `after` | `steps` |
/// | --- | --- | --- | --- | --- |
/// | Of a list | `x` | `x == nil` | | `x->next` |
/// | Of a segment | `x` | `x == end` | | `x->next` |
/// | Of a list that is never empty | `x` | | `x->next == nil` | `x->next` |
/// | Of a tree | `x` | `x == nil` | | `x->left`, `x->right` |
/// | Of a list, by the address of its link | `*x` | `*x == nil` | | `&(*x)->next` |
///
/// Each condition is an equality with the pointer that moves on its left.
#[derive(Clone)]
pub struct Shape {
    /// The types of the parameters.
    pub(super) types: Vec<Term>,
    /// The node that is visited: the first parameter, or what it points to.
    pub node: Term,
    /// The conditions under which it stops before it visits the node.
    pub before: Vec<Term>,
    /// The conditions under which it visits the node and then stops.
    pub after: Vec<Term>,
    /// What the recursive calls pass for the first parameter.
    pub steps: Vec<Term>,
}

impl Shape {
    /// What it compares its node with before it visits that: `nil` for a list, and `end` for a segment.
    pub fn ends(&self, terms: &Terms) -> Vec<Term> {
        self.before.iter().map(|&condition| end_of(terms, condition)).collect()
    }

    /// Whether the two differ at most in the order of their conditions and steps.
    pub(super) fn matches(&self, other: &Shape) -> bool {
        let same_set = |a: &[Term], b: &[Term]| a.len() == b.len() && a.iter().all(|term| b.contains(term));
        self.types == other.types
            && same_set(&self.before, &other.before)
            && same_set(&self.after, &other.after)
            && same_set(&self.steps, &other.steps)
    }
}

/// A shape that describes a function.
#[derive(Clone)]
pub struct Candidate {
    pub shape: Shape,
    /// For each parameter of the shape, the position of the function's parameter that it stands for.
    pub arguments: Vec<usize>,
}

/// Which nodes a function visits.
#[derive(Clone)]
pub struct Traversal {
    /// The declaration that gives the set of the nodes. It is its own traversal.
    pub function: usize,
    /// The positions of the parameters that are passed to it. The first is where it starts. For `Count(v, x)`, which
    /// visits `Nodes(x)`, this is `[1]`.
    pub arguments: Vec<usize>,
    /// The type of a pointer to a node.
    pub node_type: Term,
    pub shape: Shape,
}

impl Traversal {
    pub(super) fn new(terms: &Terms, function: usize, Candidate { shape, arguments }: Candidate) -> Self {
        Traversal { function, arguments, node_type: terms.ty(shape.node), shape }
    }
}

/// A shape whose terms are still over the parameters of the function that it describes.
#[derive(Clone)]
struct Descent {
    /// The parameter that moves from node to node.
    start: Term,
    node: Term,
    before: Vec<Term>,
    after: Vec<Term>,
    steps: Vec<Term>,
}

/// The shapes that describe a function which is recursive by itself, the likeliest first. They all follow the first
/// parameter that moves along pointers.
pub fn candidates(terms: &mut Terms, graph: &CallGraph, function: usize) -> Vec<Candidate> {
    let types = terms.declarations[function].types.clone();
    let parameters = terms.parameters(&types);
    let body = normal_body(terms, function);
    let calls = calls_of(terms, function, body);
    let moving = graph.moving_parameters(terms, function);
    for &position in &moving {
        let steps: IndexSet<Term> = calls.iter().map(|&call| terms.arguments(call)[position]).collect();
        let Some(mut descent) = Descent::along(terms, parameters[position], Vec::from_iter(steps)) else { continue };

        // The traversal has no other parameter that moves, so a condition that mentions one is of no use to it.
        let others_that_move: Vec<Term> = moving.iter().filter(|&&p| p != position).map(|&p| parameters[p]).collect();
        for condition in stop_conditions(terms, function) {
            let mentioned = variables_in(terms, condition);
            if mentioned.contains(&descent.start) && !others_that_move.iter().any(|other| mentioned.contains(other)) {
                descent.add_condition(terms, condition);
            }
        }

        let alternative = descent.without_nil_test(terms);
        let descents = [descent].into_iter().chain(alternative).filter(Descent::can_stop);
        return descents.map(|descent| descent.renumbered(terms)).collect();
    }
    Vec::new()
}

impl Descent {
    /// The descent from `start` by `steps`, with no conditions yet. There is none unless `start` points to a record or
    /// to a pointer, and each step is computed from `start` alone.
    fn along(terms: &mut Terms, start: Term, steps: Vec<Term>) -> Option<Descent> {
        let View::PointerType { target } = terms.view(terms.ty(start)) else { return None };
        if !steps.iter().all(|&step| step != start && variables_in(terms, step) == [start]) {
            return None;
        }
        let node = match terms.op(target) {
            Op::RecordType => start,
            Op::PointerType => terms.node(Op::Load, &[Term::NOW, start]),
            _ => return None,
        };
        Some(Descent { start, node, before: Vec::new(), after: Vec::new(), steps })
    }

    /// Adds an equality at which the function stops: to `before` if it tests the node, and to `after` if it tests a
    /// step. Any other is dropped.
    fn add_condition(&mut self, terms: &mut Terms, equality: Term) {
        let (mut tested, mut end) = sides(terms, equality);
        if !terms.mentions(tested, self.start) || self.steps.contains(&end) {
            std::mem::swap(&mut tested, &mut end);
        }
        let condition = terms.node(Op::Equal, &[tested, end]);
        let tests_node = tested == self.start || tested == self.node;
        if tests_node && !terms.mentions(end, self.start) {
            self.before.push(condition);
            return;
        }
        // Given `x == nil`, the test `x->next == nil` only stops one call earlier, and the same nodes are visited.
        let is_redundant = self.before.iter().any(|&earlier| end_of(terms, earlier) == end);
        if self.steps.contains(&tested) && !is_redundant {
            self.after.push(condition);
        }
    }

    /// The descent along a list without its test for `nil`, if it has some other test.
    ///
    /// A function may give up at `nil` on its way to `end`. Where it does reach `end`, it visits the same nodes as a
    /// segment that has no such test, so a source's function of segments can serve as its traversal.
    fn without_nil_test(&self, terms: &Terms) -> Option<Descent> {
        if self.steps.len() != 1 || self.before.len() + self.after.len() < 2 {
            return None;
        }
        let mut descent = self.clone();
        descent.before.retain(|&condition| terms.op(end_of(terms, condition)) != Op::Nil);
        Some(descent)
    }

    fn can_stop(&self) -> bool {
        !self.before.is_empty() || !self.after.is_empty()
    }

    /// The shape over parameters of its own: `start`, and then those that the conditions mention. Functions that
    /// recurse alike thus get the same terms, whatever other parameters they have.
    fn renumbered(self, terms: &mut Terms) -> Candidate {
        let mut used = IndexSet::from([self.start]);
        for &condition in self.before.iter().chain(&self.after) {
            used.extend(variables_in(terms, condition));
        }
        let arguments = used.iter().filter_map(|&variable| parameter_position(terms, variable)).collect();
        let types: Vec<Term> = used.iter().map(|&variable| terms.ty(variable)).collect();
        let renaming: Vec<(Term, Term)> = used.into_iter().zip(terms.parameters(&types)).collect();

        let node = terms.substituted(self.node, &renaming);
        let mut rename_all = |list: &[Term]| list.iter().map(|&term| terms.substituted(term, &renaming)).collect();
        let before = rename_all(&self.before);
        let after = rename_all(&self.after);
        let steps = rename_all(&self.steps);
        Candidate { shape: Shape { types, node, before, after, steps }, arguments }
    }
}

/// The equalities of pointers under which the function makes no recursive call, outermost first.
fn stop_conditions(terms: &mut Terms, function: usize) -> Vec<Term> {
    let guards = guards_of(terms, function);
    let compares_pointers =
        |test: Term| matches!(terms.view(test), View::Equal(left, _) if terms.op(terms.ty(left)) == Op::PointerType);
    let stops = guards.into_iter().filter(|guard| !guard.value && compares_pointers(guard.test));
    stops.map(|guard| guard.test).collect()
}

fn sides(terms: &Terms, equality: Term) -> (Term, Term) {
    let View::Equal(left, right) = terms.view(equality) else { panic!("a condition of a shape is an equality") };
    (left, right)
}

/// What a condition of a shape compares the moving pointer with: `nil`, in `x == nil`.
fn end_of(terms: &Terms, condition: Term) -> Term {
    let (_, end) = sides(terms, condition);
    end
}

fn variables_in(terms: &Terms, term: Term) -> Vec<Term> {
    let mut variables = terms.subterms(term);
    variables.retain(|&node| terms.op(node) == Op::Variable);
    variables
}
