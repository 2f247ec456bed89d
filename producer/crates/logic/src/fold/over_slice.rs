//! A function of a sequence, applied to a slice, as a fold of the row. The prover declares that fold, so that all that
//! it derives of folds serves `Count(a[0..n], v)` too.
//!
//! ```text
//! Count(s, v)        = s == [] ? 0 : (head(s) == v ? 1 : 0) + Count(tail(s), v)
//! over(p, v, lo, hi) = hi <= lo ? 0 : (p[lo] == v ? 1 : 0) + over(p, v, lo + 1, hi)
//! ```

use scopecert_kernel::internals::{Declaration, Kind, Op, Term, Terms};

use crate::build::Build;
use crate::normal_form::{calls_of, normal_body};
use crate::view::View;

/// How the name of each function that stands for `p[lo..hi]` starts. No name in a source has a dot.
pub(crate) const SLICE_PREFIX: &str = "slice.";

const WELL_FORMED: &str = "a fold over a slice is a well-formed function";

#[derive(Clone, Copy)]
pub struct OverSlice {
    /// The function of a sequence.
    pub function: usize,
    /// The position of the sequence among its parameters. The fold has the pointer there, and the bounds last.
    pub position: usize,
    /// The function that `p[lo..hi]` stands for.
    pub slice: usize,
    pub fold: usize,
}

/// Declares a fold for each function that goes through a sequence from its head, and each type of slice that fits it.
pub(crate) fn declare_all(terms: &mut Terms) -> Vec<OverSlice> {
    let count = terms.declarations.len();
    let is_slice = |&index: &usize| terms.declarations[index].name.starts_with(SLICE_PREFIX);
    let slices: Vec<usize> = (0..count).filter(is_slice).collect();
    let mut found = Vec::new();
    for slice in slices {
        let sequence_type = terms.ty(terms.declarations[slice].body);
        for function in 0..count {
            let declaration = &terms.declarations[function];
            if declaration.kind == Kind::Function
                && declaration.pure
                && terms.op(terms.ty(declaration.body)) != Op::SeqType
                && let Some(position) = declaration.types.iter().position(|&ty| ty == sequence_type)
            {
                found.extend(OverSlice { function, position, slice, fold: terms.declarations.len() }.declare(terms));
            }
        }
    }
    found
}

impl OverSlice {
    /// The body for an empty sequence and for any other, if the function uses no more of that than its head, and passes
    /// on its tail.
    fn cases(self, terms: &mut Terms, sequence: Term) -> Option<[Term; 2]> {
        let body = normal_body(terms, self.function);
        let View::If { condition, then, otherwise } = terms.view(body) else { return None };
        let empty = terms.node(Op::Empty, &[terms.ty(sequence)]);
        let [head, tail] = [Op::Head, Op::Tail].map(|op| terms.node(op, &[sequence]));
        let calls = calls_of(terms, self.function, otherwise);
        let mut others = terms.subterms_within(otherwise, |part| part != head && !calls.contains(&part));
        for &call in &calls {
            let mut arguments = terms.arguments(call);
            if arguments.remove(self.position) != tail {
                return None;
            }
            others.extend(arguments.into_iter().flat_map(|one| terms.subterms_within(one, |part| part != head)));
            others.retain(|&part| part != call);
        }
        let is_plain = !others.contains(&sequence) && !terms.mentions(then, sequence);
        let tests_empty = terms.view(condition) == View::Equal(sequence, empty);
        (tests_empty && is_plain && !calls.is_empty()).then_some([then, otherwise])
    }

    fn declare(self, terms: &mut Terms) -> Option<OverSlice> {
        let mut types = terms.declarations[self.function].types.clone();
        let sequence = terms.parameters(&types)[self.position];
        let [if_empty, otherwise] = self.cases(terms, sequence)?;

        let [function, slice] = [self.function, self.slice].map(|index| &terms.declarations[index]);
        let mut declaration = Declaration::new(Kind::Function, &format!("over.{}.{}", slice.name, function.name));
        declaration.names = function.names[..types.len()].to_vec();
        declaration.names.extend(["slice.lo", "slice.hi"].map(str::to_owned));
        types[self.position] = slice.types[0];
        types.extend([Term::INT; 2]);
        terms.declarations.push(declaration);
        let parameters = terms.parameters(&types);
        terms.sign(self.fold, types, terms.ty(otherwise)).expect(WELL_FORMED);

        let (pointer, [low, high]) = (parameters[self.position], *parameters.last_chunk()?);
        let address = terms.node(Op::Shift, &[pointer, low]);
        let mut first = terms.node(Op::Load, &[Term::NOW, address]);
        let head = terms.node(Op::Head, &[sequence]);
        if terms.ty(first) != terms.ty(head) {
            first = terms.node(Op::Widen, &[first]);
        }
        let one = terms.number(1);
        let next = terms.node(Op::Add, &[low, one]);
        let symbol = terms.symbol(self.fold);
        let turn = terms.replaced(otherwise, |_, part| (part == head).then_some(first));
        let turn = terms.replaced(turn, |terms, part| {
            if terms.op(part) != Op::Call || terms.callee(part) != self.function {
                return None;
            }
            let mut arguments = terms.arguments(part);
            arguments[self.position] = pointer;
            arguments.extend([next, high]);
            Some(terms.call(symbol, Term::NOW, &arguments))
        });
        let is_empty = terms.node(Op::AtMost, &[high, low]);
        let body = terms.node(Op::If, &[is_empty, if_empty, turn]);
        terms.define(self.fold, body).expect(WELL_FORMED);
        Some(self)
    }
}
