//! The walk of a function: the set of the nodes that it visits. Functions that recurse alike share one, which is
//! the user's own function if there is one of that shape.

use scopecert_kernel::internals::{Declaration, Kind, Op, Term, Terms};

use crate::build::Build;
use crate::functions::{self, Function, parameter};
use crate::place_kind::PlaceKind;

#[derive(Clone)]
pub struct Traversal {
    pub function: usize,
    /// Which of the function's parameters the walk takes. The first is where it starts.
    pub arguments: Vec<usize>,
    pub node_type: Term,
    pub shape: Shape,
}

/// How a function goes through memory, over the parameters of its walk.
#[derive(Clone)]
pub struct Shape {
    types: Vec<Term>,
    /// The node that is visited: the first parameter, or what it points to.
    pub node: Term,
    /// Conditions under which the walk ends without the node.
    pub before: Vec<Term>,
    /// Conditions under which it ends with the node.
    pub after: Vec<Term>,
    /// Where it goes on.
    pub steps: Vec<Term>,
}

impl Shape {
    fn matches(&self, other: &Shape) -> bool {
        let same = |a: &[Term], b: &[Term]| a.len() == b.len() && a.iter().all(|term| b.contains(term));
        self.types == other.types
            && same(&self.before, &other.before)
            && same(&self.after, &other.after)
            && same(&self.steps, &other.steps)
    }
}

/// Finds the walk of each function that has one, and declares those that the source lacks.
pub fn find_traversals(terms: &mut Terms, functions: &[Function]) -> Vec<Option<Traversal>> {
    let mut order: Vec<usize> = (0..functions.len()).filter(|&index| functions[index].group == [index]).collect();
    order.sort_by(|&a, &b| terms.declarations[a].name.cmp(&terms.declarations[b].name));
    let shapes: Vec<_> = order.into_iter().map(|index| (index, shapes(terms, index, &functions[index]))).collect();
    let (mut known, mut walks): (Vec<(Shape, usize)>, _) = (Vec::new(), vec![None; functions.len()]);
    for (index, options) in &shapes {
        let own = options.iter().find(|(shape, arguments)| is_walk(terms, *index, shape, arguments));
        known.extend(own.map(|(shape, _)| (shape.clone(), *index)));
    }
    for (index, options) in shapes {
        let found = options.iter().find_map(|option| Some((option, known.iter().find(|k| k.0.matches(&option.0))?.1)));
        let Some((shape, arguments)) = found.map(|found| found.0).or(options.first()).cloned() else { continue };
        let node_type = terms.ty(shape.node);
        let function = found.map_or_else(|| declare(terms, &shape), |found| found.1);
        if function == walks.len() {
            known.push((shape.clone(), function));
            walks.push(Some(Traversal {
                function,
                arguments: (0..arguments.len()).collect(),
                node_type,
                shape: shape.clone(),
            }));
        }
        walks[index] = Some(Traversal { function, arguments, node_type, shape });
    }
    walks
}

/// The shapes that describe a function, the likeliest first, each with the parameters that it takes.
fn shapes(terms: &mut Terms, index: usize, function: &Function) -> Vec<(Shape, Vec<usize>)> {
    let parameters = terms.parameters(&terms.declarations[index].types.clone());
    let calls: Vec<Term> = functions::calls(terms, index).into_iter().filter(|&c| terms.callee(c) == index).collect();
    for &position in &function.moving {
        let start = parameters[position];
        let mut steps: Vec<Term> = Vec::new();
        for step in calls.iter().map(|&call| terms.arguments(call)[position]) {
            steps.extend((!steps.contains(&step)).then_some(step));
        }
        let follows = |&step: &Term| step != start && variables(terms, step) == [start];
        let Some(target) = terms.inside(Op::PointerType, terms.ty(start)).filter(|_| steps.iter().all(follows)) else {
            continue;
        };
        let node = match terms.op(target) {
            Op::RecordType => start,
            Op::PointerType => terms.node(Op::Load, &[Term::NOW, start]),
            _ => continue,
        };
        let is_fixed = |variable: &Term| {
            parameter(terms, *variable).is_some_and(|p| p == position || !function.moving.contains(&p))
        };
        let mut guards = guards(terms, index);
        guards.retain(|&guard| variables(terms, guard).iter().all(is_fixed) && terms.mentions(guard, start));
        let shape = classify(terms, Shape { types: Vec::new(), node, before: guards, after: Vec::new(), steps }, start);
        let mut options = vec![shape.clone()];
        // A function that gives up at `nil` on its way to some other node visits the same nodes as one that is undefined there.
        if shape.steps.len() == 1 && shape.before.len() + shape.after.len() > 1 {
            let before =
                shape.before.iter().copied().filter(|&guard| terms.op(terms.operand(guard, 1)) != Op::Nil).collect();
            options.push(Shape { before, ..shape });
        }
        options.retain(|shape| !shape.before.is_empty() || !shape.after.is_empty());
        return options.into_iter().map(|shape| renumbered(terms, shape, start)).collect();
    }
    Vec::new()
}

fn variables(terms: &Terms, term: Term) -> Vec<Term> {
    terms.subterms(term).into_iter().filter(|&node| terms.op(node) == Op::Variable).collect()
}

fn recurses(terms: &Terms, index: usize, term: Term) -> bool {
    terms.subterms(term).into_iter().any(|node| terms.op(node) == Op::Call && terms.callee(node) == index)
}

/// The equalities of pointers under which the function makes no recursive call, outermost first.
fn guards(terms: &Terms, index: usize) -> Vec<Term> {
    let (mut found, mut part) = (Vec::new(), terms.declarations[index].body);
    loop {
        let inner: Vec<Term> = terms[part].operands().iter().copied().filter(|&o| recurses(terms, index, o)).collect();
        let [rest] = inner[..] else { return found };
        if terms.op(part) == Op::If {
            let [condition, then, otherwise] = terms.slots(part);
            let goes_on_if_true = (rest == then || rest == otherwise).then_some(rest == then);
            found.extend(goes_on_if_true.map_or(Vec::new(), |holds| stoppers(terms, condition, holds)));
        }
        part = rest;
    }
}

/// The equalities of pointers that are all false when `condition` has the value `holds`.
fn stoppers(terms: &Terms, condition: Term, holds: bool) -> Vec<Term> {
    let [a, b, c] = terms.slots(condition);
    match terms.op(condition) {
        Op::Not => stoppers(terms, a, !holds),
        Op::Equal if !holds && terms.op(terms.ty(a)) == Op::PointerType => vec![condition],
        Op::If if !holds && b == Term::TRUE => [stoppers(terms, a, false), stoppers(terms, c, false)].concat(),
        Op::If if holds && c == Term::FALSE => [stoppers(terms, a, true), stoppers(terms, b, true)].concat(),
        _ => Vec::new(),
    }
}

/// Sorts the guards in `shape.before` into those that read the node and those that do not.
fn classify(terms: &mut Terms, mut shape: Shape, start: Term) -> Shape {
    for guard in std::mem::take(&mut shape.before) {
        let [mut near, mut far, _] = terms.slots(guard);
        if !terms.mentions(near, start) || shape.steps.contains(&far) {
            (near, far) = (far, near);
        }
        let guard = terms.node(Op::Equal, &[near, far]);
        if (near == start || near == shape.node) && !terms.mentions(far, start) {
            shape.before.push(guard);
        } else if shape.steps.contains(&near) && !shape.before.iter().any(|&earlier| terms.operand(earlier, 1) == far) {
            shape.after.push(guard);
        }
    }
    shape
}

/// The shape over parameters of its own: `start`, then those that its guards mention.
fn renumbered(terms: &mut Terms, shape: Shape, start: Term) -> (Shape, Vec<usize>) {
    let mut used = vec![start];
    for variable in shape.before.iter().chain(&shape.after).flat_map(|&guard| variables(terms, guard)) {
        used.extend((!used.contains(&variable)).then_some(variable));
    }
    let types: Vec<Term> = used.iter().map(|&variable| terms.ty(variable)).collect();
    let pairs: Vec<(Term, Term)> = used.iter().copied().zip(terms.parameters(&types)).collect();
    let node = terms.substituted(shape.node, &pairs);
    let [before, after, steps] = [shape.before, shape.after, shape.steps]
        .map(|list| list.iter().map(|&t| terms.substituted(t, &pairs)).collect());
    (
        Shape { types, node, before, after, steps },
        used.iter().filter_map(|&variable| parameter(terms, variable)).collect(),
    )
}

/// Whether the function gives just the nodes that it visits.
fn is_walk(terms: &Terms, index: usize, shape: &Shape, arguments: &[usize]) -> bool {
    let declaration = &terms.declarations[index];
    let takes_the_same = arguments.iter().copied().eq(0..declaration.types.len());
    let is_node = |term: Term| {
        terms.inside(Op::Singleton, term).is_some_and(|only| terms.inside(Op::Cast, only).unwrap_or(only) == shape.node)
    };
    let mut body = declaration.body;
    for (guards, with_node) in [(&shape.before, false), (&shape.after, true)] {
        for _ in guards {
            let [condition, then, otherwise] = terms.slots(body);
            let ends_well = || if with_node { is_node(then) } else { terms.op(then) == Op::Empty };
            if terms.op(body) != Op::If || terms.op(condition) != Op::Equal || !ends_well() {
                return false;
            }
            body = otherwise;
        }
    }
    let parts = terms.flattened(Op::Union, body);
    let is_step = |term: Term| terms.op(term) == Op::Call && terms.callee(term) == index;
    takes_the_same
        && parts.iter().any(|&part| is_node(part))
        && parts.iter().all(|&part| is_node(part) || is_step(part))
}

fn declare(terms: &mut Terms, shape: &Shape) -> usize {
    const WELL_FORMED: &str = "a walk is a well-formed function";
    let (index, result) = (terms.declarations.len(), terms.node(Op::SetType, &[terms.ty(shape.node)]));
    let (name, parameters) = (name(terms, shape), terms.parameters(&shape.types));
    let names =
        (0..parameters.len()).map(|position| if position == 0 { "x".to_owned() } else { format!("end{position}") });
    terms.declarations.push(Declaration { names: names.collect(), ..Declaration::new(Kind::Function, &name) });
    terms.sign(index, shape.types.clone(), result).expect(WELL_FORMED);
    let symbol = terms.symbol(index);
    let (nothing, only) = (terms.node(Op::Empty, &[result]), terms.node(Op::Singleton, &[shape.node]));
    let mut body = only;
    for &step in &shape.steps {
        let rest = terms.call(symbol, Term::NOW, &[&[step], &parameters[1..]].concat());
        body = terms.node(Op::Union, &[body, rest]);
    }
    for (guards, value) in [(&shape.after, only), (&shape.before, nothing)] {
        body = guards.iter().rev().fold(body, |rest, &guard| terms.node(Op::If, &[guard, value, rest]));
    }
    terms.define(index, body).expect(WELL_FORMED);
    index
}

/// A name that no source can write, after the fields that the walk follows.
fn name(terms: &Terms, shape: &Shape) -> String {
    let fields =
        shape.steps.iter().flat_map(|&step| terms.subterms(step)).filter(|&node| terms.op(node) == Op::FieldName);
    let mut path: Vec<String> =
        fields.take(4).map(|field| format!("{:.48}", PlaceKind::Field(field).name(terms))).collect();
    path.extend(path.is_empty().then(|| "visited".to_owned()));
    let base = format!("nodes.{}", path.join("."));
    let numbered = (1..).map(|number| if number == 1 { base.clone() } else { format!("{base}.{number}") });
    numbered.into_iter().find(|name| terms.declarations.iter().all(|other| other.name != *name)).unwrap_or_default()
}
