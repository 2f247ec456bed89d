//! Splits a function of a list at one of its nodes, as section 8 of the paper does by hand.
//!
//! ```text
//! Values(x)    = x == nil ? [] : [x->val] ^ Values(x->next)
//! Upto(x, cut) = x == cut ? [] : [x->val] ^ Upto(x->next, cut)
//! ```
//!
//! `Upto` does at each node what `Values` does, but stops at `cut`. It is the *prefix* of `Values`, and
//! `Values(x) == Upto(x, cut) ^ Values(cut)`. A write at `cut` leaves the first part alone, and the second can be
//! unfolded. So a write deep in a list needs no induction of its own.
//!
//! The source's own function is taken if it has one, because the user's invariants speak of it. Otherwise one is
//! declared, under a name such as `prefix.Values`.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Declaration, Kind, Op, Term, Terms};

use super::declare;
use super::shape::{Shape, Traversal};
use crate::build::Build;
use crate::normal_form::normal_body;
use crate::variables::placeholder;
use crate::view::View;

/// How the name of each declared prefix starts. No name in a source has a dot.
pub(crate) const DECLARED_PREFIX: &str = "prefix.";
/// The most characters that it takes from the function's name, to stay within the format's length.
const MAX_NAME_CHARACTERS: usize = 100;
/// A body with more nodes gets no prefix, whose own body might be too deep for the format.
const MAX_BODY_NODES: usize = 200;
const WELL_FORMED: &str = "a prefix is a well-formed function";

/// The part of a function's value that comes from the nodes before `cut`. The terms are over the function's
/// parameters, and `cut` is the variable after the last of those.
#[derive(Clone)]
pub struct Prefix {
    /// `Upto(x, cut)`
    pub value: Term,
    /// The set of the nodes before `cut`. It is defined just if the list comes to `cut`.
    pub nodes: Term,
}

/// What a function of a list does at one node. Functions with equal steps have one prefix.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Step {
    /// The types of the prefix's parameters: the node, the cut, and then whatever else `value` mentions.
    types: Vec<Term>,
    /// `x->next`, over those parameters.
    next: Term,
    /// `[x->val] ^ rest`, over those parameters and a placeholder for the recursive call.
    value: Term,
}

/// A function of a list, taken apart.
struct Fold {
    step: Step,
    /// Its parameter that is the first node.
    start: Term,
    /// Its other parameters that the step mentions.
    others: Vec<Term>,
    /// Its parameter that is the cut, if it is a prefix itself.
    cut: Option<Term>,
}

/// A function that is the prefix for some step.
#[derive(Clone)]
struct Known {
    function: usize,
    /// Its parameters, in the order of the step's types.
    parameters: Vec<Term>,
}

/// The prefix of each declaration, by its index. Those that the source lacks are added to the declarations and to
/// `traversals`, and have entries too.
pub(crate) fn find_prefixes(terms: &mut Terms, traversals: &mut Vec<Option<Traversal>>) -> Vec<Option<Prefix>> {
    let mut functions: Vec<usize> = (0..traversals.len()).collect();
    functions.sort_by_key(|&function| &terms.declarations[function].name);
    let mut known: FxHashMap<Step, Known> = FxHashMap::default();
    for &function in &functions {
        if let Some(Fold { step, start, others, cut: Some(cut) }) = Fold::of(terms, function, traversals) {
            known.entry(step).or_insert(Known { function, parameters: [vec![start, cut], others].concat() });
        }
    }

    let mut prefixes = Vec::new();
    let mut position = 0;
    while let Some(&function) = functions.get(position) {
        position += 1;
        let Some(fold) = Fold::of(terms, function, traversals) else { continue };
        let count_before = terms.declarations.len();
        let segment = segment_along(terms, &fold.step, traversals);
        // A segment that has just been declared is the prefix of its own step, which may be this one.
        if let Some(own) = Fold::of(terms, segment.function, traversals) {
            let parameters = terms.parameters(&own.step.types);
            known.entry(own.step).or_insert(Known { function: segment.function, parameters });
        }
        let prefix = known.entry(fold.step.clone()).or_insert_with(|| {
            traversals.push(Some(segment.clone()));
            declare_prefix(terms, &fold.step, function)
        });
        functions.extend(count_before..terms.declarations.len());

        let cut = terms.variable(terms.ty(fold.start), terms.declarations[function].types.len() as u64);
        let value = prefix.call(terms, &[&[fold.start, cut], &fold.others[..]].concat());
        let symbol = terms.symbol(segment.function);
        prefixes.resize(terms.declarations.len(), None);
        prefixes[function] = Some(Prefix { value, nodes: terms.call(symbol, Term::NOW, &[fold.start, cut]) });
    }
    prefixes
}

impl Known {
    /// `values` are in the order of the step's types.
    fn call(&self, terms: &mut Terms, values: &[Term]) -> Term {
        let types = terms.declarations[self.function].types.clone();
        let (symbol, parameters) = (terms.symbol(self.function), terms.parameters(&types));
        let general = terms.call(symbol, Term::NOW, &parameters);
        terms.substituted(general, &Vec::from_iter(self.parameters.iter().copied().zip(values.iter().copied())))
    }
}

impl Fold {
    /// There is none unless the function goes along one link, changes no other argument, and has a type with a
    /// [`neutral`] value.
    fn of(terms: &mut Terms, function: usize, traversals: &[Option<Traversal>]) -> Option<Fold> {
        let Traversal { arguments, shape, .. } = traversals[function].as_ref()?;
        let Declaration { types, result, .. } = terms.declarations[function].clone();
        let body = normal_body(terms, function);
        let neutral = neutral(terms, result)?;
        let is_list = shape.steps.len() == 1 && terms.op(shape.node) == Op::Variable && shape.after.is_empty();
        if !is_list || terms.subterms(body).len() > MAX_BODY_NODES {
            return None;
        }
        let parameters = terms.parameters(&types);
        let start = parameters[arguments[0]];
        let mut passed = parameters.clone();
        passed[arguments[0]] = terms.substituted(shape.steps[0], &[(shape.node, start)]);
        let symbol = terms.symbol(function);
        let recursion = terms.call(symbol, Term::NOW, &passed);

        let ends = ends_of(terms, body, start);
        let rest = placeholder(terms, result, 0);
        let going_on = assuming(terms, body, start, false);
        let value = terms.replaced(going_on, |_, part| (part == recursion).then_some(rest));
        if terms.mentions(value, symbol) || !terms.mentions(value, rest) {
            return None;
        }

        let mut others = parameters.clone();
        others.retain(|&parameter| parameter != start && terms.mentions(value, parameter));
        let types: Vec<Term> = [start, start].iter().chain(&others).map(|&one| terms.ty(one)).collect();
        let own = terms.parameters(&types);
        let renaming: Vec<(Term, Term)> = others.iter().copied().zip(own[2..].iter().copied()).collect();
        let value = terms.substituted(value, &[&[(start, own[0])], &renaming[..]].concat());
        let cut = match ends[..] {
            [end] if parameters.contains(&end) && !others.contains(&end) && parameters.len() == own.len() => Some(end),
            _ => None,
        };
        let cut = cut.filter(|_| assuming(terms, body, start, true) == neutral);
        Some(Fold { step: Step { types, next: shape.steps[0], value }, start, others, cut })
    }
}

/// The value that leaves any other as it is, when the two are joined by [`joined`].
fn neutral(terms: &mut Terms, ty: Term) -> Option<Term> {
    match terms.op(ty) {
        Op::SetType | Op::SeqType => Some(terms.node(Op::Empty, &[ty])),
        Op::IntType => Some(terms.number(0)),
        Op::BoolType => Some(Term::TRUE),
        _ => None,
    }
}

/// The value of a whole list, from those of its two parts: `union`, `^`, `+` or `&&`.
pub(crate) fn joined(terms: &mut Terms, front: Term, back: Term) -> Term {
    match terms.op(terms.ty(front)) {
        Op::SetType => terms.node(Op::Union, &[front, back]),
        Op::SeqType => terms.node(Op::Concat, &[front, back]),
        Op::IntType => terms.node(Op::Add, &[front, back]),
        _ => terms.node(Op::If, &[front, back, Term::FALSE]),
    }
}

/// What `test` compares `start` with, if that is `nil` or a parameter.
fn end_in(terms: &Terms, test: Term, start: Term) -> Option<Term> {
    let View::Equal(left, right) = terms.view(test) else { return None };
    let end = if left == start { right } else { (right == start).then_some(left)? };
    matches!(terms.op(end), Op::Nil | Op::Variable).then_some(end)
}

fn ends_of(terms: &Terms, body: Term, start: Term) -> Vec<Term> {
    terms.subterms(body).into_iter().filter_map(|test| end_in(terms, test, start)).collect()
}

/// What is left of `body` if each of its leading tests whether `start` is an end has this `outcome`.
fn assuming(terms: &mut Terms, body: Term, start: Term, outcome: bool) -> Term {
    match terms.view(body) {
        _ if end_in(terms, body, start).is_some() => [Term::FALSE, Term::TRUE][usize::from(outcome)],
        View::Not(inner) => match assuming(terms, inner, start, outcome) {
            Term::TRUE => Term::FALSE,
            Term::FALSE => Term::TRUE,
            _ => body,
        },
        View::If { condition, then, otherwise } => match assuming(terms, condition, start, outcome) {
            Term::TRUE => assuming(terms, then, start, outcome),
            Term::FALSE => assuming(terms, otherwise, start, outcome),
            left => terms.node(Op::If, &[left, then, otherwise]),
        },
        _ => body,
    }
}

/// The traversal `x == cut ? {} : {x} union nodes(next, cut)`, which is declared if there is none.
fn segment_along(terms: &mut Terms, step: &Step, traversals: &mut Vec<Option<Traversal>>) -> Traversal {
    let types = step.types[..2].to_vec();
    let ends = terms.parameters(&types);
    let before = vec![terms.node(Op::Equal, &ends)];
    let shape = Shape { types, node: ends[0], before, after: Vec::new(), steps: vec![step.next] };
    let found = traversals.iter().flatten().find(|traversal| traversal.shape.matches(&shape));
    let function = found.map(|traversal| traversal.function).unwrap_or_else(|| declare::declare(terms, &shape));
    let segment = Traversal { function, arguments: vec![0, 1], node_type: step.types[0], shape };
    if function == traversals.len() {
        traversals.push(Some(segment.clone()));
    }
    segment
}

/// Adds the prefix for `step` as the last declaration, and names it after the function `of`.
fn declare_prefix(terms: &mut Terms, step: &Step, of: usize) -> Known {
    let function = terms.declarations.len();
    let parameters = terms.parameters(&step.types);
    let Declaration { name, result, .. } = terms.declarations[of].clone();
    let name = declare::unused_name(terms, format!("{DECLARED_PREFIX}{name:.MAX_NAME_CHARACTERS$}"));
    let mut declaration = Declaration::new(Kind::Function, &name);
    declaration.names.extend(["x", "cut"].map(str::to_owned));
    declaration.names.extend((2..parameters.len()).map(|position| format!("y{position}")));
    terms.declarations.push(declaration);
    terms.sign(function, step.types.clone(), result).expect(WELL_FORMED);

    let symbol = terms.symbol(function);
    let recursion = terms.call(symbol, Term::NOW, &[&[step.next], &parameters[1..]].concat());
    let rest = placeholder(terms, result, 0);
    let going_on = terms.substituted(step.value, &[(rest, recursion)]);
    let is_at_cut = terms.node(Op::Equal, &parameters[..2]);
    let neutral = neutral(terms, result).expect("a fold has a neutral value");
    let body = terms.node(Op::If, &[is_at_cut, neutral, going_on]);
    terms.define(function, body).expect(WELL_FORMED);
    Known { function, parameters }
}
