//! Reads a `forall` as a statement about a range of a row, so that it can be matched modulo arithmetic.
//!
//! ```text
//! forall k :: 0 <= k < n - m ==> a[m + k]@M == (b + p)[k]@N
//! ```
//!
//! This reads the row of `a` in `M` at the offset `m + k`, and that of `b` in `N` at `p + k`. So a read of `b[x]` in `N`
//! calls for the instance at `x - p`, if that can be within the bounds. An argument of a recursive function is an
//! index too, as `k + 1` is in `b[k] == Sum(a, k + 1)`.

use scopecert_kernel::internals::{Op, Term, Terms};
use scopecert_logic::build::Build;
use scopecert_logic::functions::Functions;
use scopecert_logic::linear::Linear;
use scopecert_logic::view::View;

/// A pointer as `root + offset`, where the root is no shift.
pub struct Shifted {
    pub root: Term,
    pub offset: Linear,
}

impl Shifted {
    pub fn of(terms: &Terms, pointer: Term) -> Shifted {
        if let View::Shift { pointer: inner, distance } = terms.view(pointer) {
            let Shifted { root, offset } = Shifted::of(terms, inner);
            if let Some(offset) = offset.plus(1, &Linear::of(terms, distance)) {
                return Shifted { root, offset };
            }
        }
        Shifted { root: pointer, offset: Linear::default() }
    }
}

/// What an integer is an index of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Indexed {
    /// The row of this pointer, from which the index counts, or the array that it points to.
    Row(Term),
    /// The function with this symbol, as its argument at this position.
    Argument(Term, usize),
}

/// A load from a row or a call of a recursive function, and an integer that picks it.
pub struct Read {
    /// For a load, the variable from which its memory is made. A search moves the load back to that.
    pub memory: Term,
    pub indexed: Indexed,
    pub index: Linear,
}

impl Read {
    pub fn of_load(terms: &Terms, memory: Term, address: Term) -> Read {
        let Shifted { mut root, mut offset } = Shifted::of(terms, address);
        // Code reads `table[k]`, where a predicate that is given the array reads `(&table[0])[k]`.
        if let View::Element { array, index } = terms.view(root)
            && let Some(sum) = offset.clone().plus(1, &Linear::of(terms, index))
        {
            (root, offset) = (array, sum);
        }
        Read { memory: terms.origin(memory), indexed: Indexed::Row(root), index: offset }
    }

    /// One for each integer argument.
    pub fn of_call(terms: &Terms, call: Term) -> Vec<Read> {
        let View::Call { symbol, memory, .. } = terms.view(call) else { return Vec::new() };
        let memory = if terms.is_pure_call(call) { Term::NOW } else { memory };
        let integers = terms.arguments(call).into_iter().enumerate().filter(|&(_, one)| terms.ty(one) == Term::INT);
        let read = |(position, one)| Read {
            memory,
            indexed: Indexed::Argument(symbol, position),
            index: Linear::of(terms, one),
        };
        integers.map(read).collect()
    }
}

/// A read whose index is `sign × variable + rest`.
pub struct IndexedRead {
    pub memory: Term,
    pub indexed: Indexed,
    /// 1 or -1.
    pub sign: i64,
    pub rest: Linear,
}

pub struct Range {
    pub variables: Vec<Term>,
    /// For each variable, the reads that it alone indexes.
    pub reads: Vec<Vec<IndexedRead>>,
    /// The body says nothing where one of these is positive.
    pub bounds: Vec<Linear>,
}

impl Range {
    /// `body` has `variables` free.
    pub fn of(terms: &mut Terms, functions: &Functions, variables: &[Term], body: Term) -> Option<Range> {
        let body = functions.without_abbreviations(terms, body);
        let terms = &*terms;
        let all = reads_in(terms, functions, body);
        let mut reads = Vec::new();
        for &variable in variables {
            let own = Vec::from_iter(all.iter().filter_map(|read| solved_for(terms, read, variable, variables)));
            if own.is_empty() {
                return None;
            }
            reads.push(own);
        }

        let mut bounds = Vec::new();
        let mut conclusion = body;
        while let View::Implies(premise, rest) = terms.view(conclusion) {
            let mut comparisons = terms.flattened(Op::And, premise);
            comparisons.retain(|&one| matches!(terms.op(one), Op::Less | Op::AtMost));
            bounds.extend(comparisons.into_iter().filter_map(|comparison| Linear::slack(terms, comparison)));
            conclusion = rest;
        }
        Some(Range { variables: variables.to_vec(), reads, bounds })
    }
}

/// The reads of `formula` that have no bound variable.
pub fn reads_in(terms: &Terms, functions: &Functions, formula: Term) -> Vec<Read> {
    let mut reads = Vec::new();
    for part in terms.subterms_within(formula, |part| terms.ty(part) != Term::MEMORY && terms.op(part) != Op::Choice) {
        match terms.view(part) {
            _ if terms[part].open > 0 => {}
            View::Load { memory, mut address } => {
                while let View::Field { record, .. } = terms.view(address) {
                    address = record;
                }
                reads.push(Read::of_load(terms, memory, address));
            }
            _ if functions.is_recursive_call(terms, part) => reads.extend(Read::of_call(terms, part)),
            _ => {}
        }
    }
    reads
}

/// `read` in terms of `variable`, if it has no other of the `variables`, and its index can be solved for that one.
fn solved_for(terms: &Terms, read: &Read, variable: Term, variables: &[Term]) -> Option<IndexedRead> {
    let Read { memory, indexed, ref index } = *read;
    let sign = index.coefficient(variable);
    let rest = index.clone().plus(-sign, &Linear::of(terms, variable))?;
    let is_fixed = |term: Term| terms.surface(term).iter().all(|part| !variables.contains(part));
    let (Indexed::Row(subject) | Indexed::Argument(subject, _)) = indexed;
    let is_solvable = sign.abs() == 1 && is_fixed(subject) && rest.summands().all(|(atom, _)| is_fixed(atom));
    is_solvable.then_some(IndexedRead { memory, indexed, sign, rest })
}
