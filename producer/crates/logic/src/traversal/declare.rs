//! The function that gives the nodes of a shape: how to declare it, and how to tell that a source has done so.
//!
//! It has one conditional for each condition of the shape, and one call for each step:
//!
//! ```text
//! nodes(x, ends…) = before ? {} : after ? {node} : {node} union nodes(step, ends…)
//! ```

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Declaration, Kind, Op, Term, Terms};

use super::shape::{Candidate, Shape};
use crate::build::Build;
use crate::normal_form::normal_body;
use crate::place_kind::PlaceKind;
use crate::view::View;

const WELL_FORMED: &str = "a traversal is a well-formed function";

/// The most fields that the name of a traversal lists. With the next limit, this keeps it within the format's length.
const MAX_FIELDS_IN_NAME: usize = 4;
/// The most characters that it gives to each field.
const MAX_FIELD_CHARACTERS: usize = 48;

/// Whether `function`, which `candidate` describes, gives just the nodes that it visits, as the form above does. Its
/// set may hold them as `Ptr`s. Along a list it may test the step anywhere, as in
/// `{x} union (x->next == nil ? {} : Nodes(x->next))`.
pub fn is_declared_by(terms: &mut Terms, candidate: &Candidate, function: usize) -> bool {
    let Candidate { shape, arguments } = candidate;
    let has_the_same_parameters = arguments.iter().copied().eq(0..terms.declarations[function].types.len());
    if !has_the_same_parameters {
        return false;
    }
    let mut rest = normal_body(terms, function);
    for _ in &shape.before {
        match terms.view(rest) {
            View::If { condition, then, otherwise }
                if terms.op(condition) == Op::Equal && terms.op(then) == Op::Empty =>
            {
                rest = otherwise;
            }
            _ => return false,
        }
    }
    holds_node(terms, shape, function, rest) == Some(true)
}

/// Whether `set` holds the node of `shape` in every case. There is no answer unless it is made of that node and of
/// calls of `function` alone.
fn holds_node(terms: &Terms, shape: &Shape, function: usize, set: Term) -> Option<bool> {
    let tests_step = |test: Term| match terms.view(test) {
        View::Equal(step, end) => {
            shape.after.contains(&test) || shape.steps == [step] && shape.ends(terms).contains(&end)
        }
        _ => false,
    };
    let is_set = |part: Term| terms.ty(part) == terms.ty(set);
    let mut answers = FxHashMap::default();
    for part in terms.subterms_within(set, is_set).into_iter().filter(|&part| is_set(part)) {
        let holds = match terms.view(part) {
            View::Empty { .. } => false,
            View::Call { .. } if terms.callee(part) == function => false,
            View::Singleton(element) if terms.inside(Op::Cast, element).unwrap_or(element) == shape.node => true,
            View::Union(left, right) => answers[&left] || answers[&right],
            View::If { condition, then, otherwise } if tests_step(condition) => answers[&then] && answers[&otherwise],
            _ => return None,
        };
        answers.insert(part, holds);
    }
    Some(answers[&set])
}

/// Adds the function for `shape` as the last declaration, and returns its index.
pub fn declare(terms: &mut Terms, shape: &Shape) -> usize {
    let function = terms.declarations.len();
    let set_type = terms.node(Op::SetType, &[terms.ty(shape.node)]);
    let parameters = terms.parameters(&shape.types);
    let mut declaration = Declaration::new(Kind::Function, &unused_name(terms, name_of(terms, shape)));
    declaration.names.push("x".to_owned());
    declaration.names.extend((1..parameters.len()).map(|position| format!("end{position}")));
    terms.declarations.push(declaration);
    terms.sign(function, shape.types.clone(), set_type).expect(WELL_FORMED);

    // The body is built from the inside out.
    let symbol = terms.symbol(function);
    let no_node = terms.node(Op::Empty, &[set_type]);
    let this_node = terms.node(Op::Singleton, &[shape.node]);
    let mut body = this_node;
    for &step in &shape.steps {
        let mut arguments = parameters.clone();
        arguments[0] = step;
        let later_nodes = terms.call(symbol, Term::NOW, &arguments);
        body = terms.node(Op::Union, &[body, later_nodes]);
    }
    for &condition in shape.after.iter().rev() {
        body = terms.node(Op::If, &[condition, this_node, body]);
    }
    for &condition in shape.before.iter().rev() {
        body = terms.node(Op::If, &[condition, no_node, body]);
    }
    terms.define(function, body).expect(WELL_FORMED);
    function
}

/// A name after the fields that the shape follows, such as `nodes.Tree.left.Tree.right`. It has dots, so no source can
/// declare it.
fn name_of(terms: &Terms, shape: &Shape) -> String {
    let nodes = shape.steps.iter().flat_map(|&step| terms.subterms(step));
    let fields = nodes.filter(|&node| terms.op(node) == Op::FieldName).take(MAX_FIELDS_IN_NAME);
    let fields: Vec<String> =
        fields.map(|field| format!("{:.MAX_FIELD_CHARACTERS$}", PlaceKind::Field(field).name(terms))).collect();
    if fields.is_empty() { "nodes.visited".to_owned() } else { format!("nodes.{}", fields.join(".")) }
}

/// `base`, or if that is taken the same with `.2` at the end, and so on.
pub fn unused_name(terms: &Terms, base: String) -> String {
    let mut name = base.clone();
    let mut number = 1;
    while terms.declarations.iter().any(|declaration| declaration.name == name) {
        number += 1;
        name = format!("{base}.{number}");
    }
    name
}
