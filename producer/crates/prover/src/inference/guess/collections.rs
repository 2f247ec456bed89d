//! The relations among pointers, sets and sequences that hold in some rows of a table.

use scopecert_eval::observe::Value;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, Type, TypeId, UnaryOp};

use super::table::Table;
use super::terms::holds_pointers;
use crate::inference::formulas::Formulas;

/// A term, and its value in each row where that is known.
struct Known<'t> {
    term: ExprId,
    values: Vec<Option<&'t Value>>,
}

pub struct Collections<'t> {
    /// No two of them have the same values.
    distinct: Vec<Known<'t>>,
    /// That each of the other terms equals one of those.
    pub equalities: Vec<ExprId>,
}

impl Known<'_> {
    fn always(&self, test: impl Fn(&Value) -> bool) -> bool {
        self.values.iter().flatten().all(|value| test(value))
    }

    fn always_with(&self, other: &Known, test: impl Fn(&Value, &Value) -> bool) -> bool {
        self.values
            .iter()
            .zip(&other.values)
            .all(|(one, other)| one.zip(*other).is_none_or(|(one, other)| test(one, other)))
    }
}

fn has_member(collection: &Value, element: &Value) -> bool {
    collection.members().any(|member| member == element)
}

impl<'t> Collections<'t> {
    /// Of equal terms, the first stands for all.
    pub fn new(formulas: &mut Formulas, table: &'t Table, rows: &[usize], terms: &[ExprId]) -> Self {
        let mut distinct: Vec<Known> = Vec::new();
        let mut equalities = Vec::new();
        for &term in terms {
            let Some(values) = table.defined(term, rows) else { continue };
            let known = Known { term, values };
            let is_same =
                |other: &&Known| formulas.ty(other.term) == formulas.ty(term) && other.always_with(&known, Value::eq);
            if known.always(|value| *value == Value::Nil) {
                equalities.push(formulas.is_nil(term));
            } else if known.always(|value| matches!(value, Value::Set(_) | Value::Seq(_)) && value.size() == 0) {
                continue;
            } else if let Some(first) = distinct.iter().find(is_same) {
                equalities.push(formulas.relation(BinaryOp::Equal, term, first.term));
            } else {
                distinct.push(known);
            }
        }
        Collections { distinct, equalities }
    }

    fn pairs(&self) -> impl Iterator<Item = (&Known<'t>, &Known<'t>)> {
        let all = self.distinct.iter().flat_map(|one| self.distinct.iter().map(move |other| (one, other)));
        all.filter(|(one, other)| one.term != other.term)
    }

    /// Which of the pointer `variables` are not `nil`, and which sets they are in or not in.
    pub fn memberships(&self, formulas: &mut Formulas, variables: &[ExprId]) -> Vec<ExprId> {
        let mut found = Vec::new();
        for pointer in self.distinct.iter().filter(|known| variables.contains(&known.term)) {
            if formulas.module.type_of(pointer.term).is_pointer() && pointer.always(|value| *value != Value::Nil) {
                let is_nil = formulas.is_nil(pointer.term);
                found.push(formulas.not(is_nil));
            }
        }
        for (pointer, set) in self.pairs().filter(|(pointer, _)| variables.contains(&pointer.term)) {
            // That a node is among its own nodes is known without an invariant.
            if formulas.module.type_of(set.term) != Type::Set(formulas.ty(pointer.term))
                || formulas.kind(set.term).operands() == [pointer.term]
            {
                continue;
            }
            let is_member = formulas.relation(BinaryOp::In, pointer.term, set.term);
            if set.always_with(pointer, has_member) {
                found.push(is_member);
            } else if set.always_with(pointer, |set, pointer| !has_member(set, pointer)) {
                found.push(formulas.not(is_member));
            }
        }
        found
    }

    /// Which sets of pointers lie within others, and which share nothing.
    pub fn inclusions(&self, formulas: &mut Formulas) -> Vec<ExprId> {
        let mut found = Vec::new();
        for (one, other) in self.pairs() {
            let ty = formulas.ty(one.term);
            if ty != formulas.ty(other.term) || !holds_pointers(formulas, one.term) {
                continue;
            }
            if one.always_with(other, |one, other| one.members().all(|member| has_member(other, member))) {
                found.push(formulas.relation(BinaryOp::Subset, one.term, other.term));
            } else if one.term < other.term
                && one.always_with(other, |one, other| !one.members().any(|member| has_member(other, member)))
            {
                let shared = formulas.operation(BinaryOp::Inter, one.term, other.term);
                let empty = formulas.node(ExprKind::Set(Vec::new()), ty);
                found.push(formulas.relation(BinaryOp::Equal, shared, empty));
            }
        }
        found
    }

    /// "What is done, joined with what remains, is the whole", by `union` or `^`. Between two sequences may stand one
    /// of the `elements`, as in `Before(x, p) ^ [p->val] ^ Values(p->next)`.
    pub fn splits(&self, formulas: &mut Formulas, table: &Table, rows: &[usize], elements: &[ExprId]) -> Vec<ExprId> {
        let mut middles = vec![None];
        middles
            .extend(elements.iter().filter_map(|&term| Some(Some(Known { term, values: table.defined(term, rows)? }))));
        let mut found = Vec::new();
        for (done, rest) in self.pairs() {
            let ty = formulas.ty(done.term);
            let (op, middles) = match formulas.module[ty] {
                _ if formulas.ty(rest.term) != ty => continue,
                Type::Set(_) if done.term < rest.term => (BinaryOp::Union, &middles[..1]),
                Type::Seq(TypeId::INT) => (BinaryOp::Concat, &middles[..]),
                Type::Seq(_) => (BinaryOp::Concat, &middles[..1]),
                _ => continue,
            };
            for whole in self.distinct.iter().filter(|whole| whole.term != done.term && whole.term != rest.term) {
                let fits = |middle: &&Option<Known>| {
                    formulas.ty(whole.term) == ty
                        && (0..rows.len()).all(|row| is_split([Some(done), middle.as_ref(), Some(rest)], whole, row))
                };
                let Some(middle) = middles.iter().find(fits) else { continue };
                let mut joined = done.term;
                if let Some(middle) = middle {
                    let single = formulas.node(ExprKind::Seq(vec![middle.term]), ty);
                    joined = formulas.operation(op, joined, single);
                }
                let joined = formulas.operation(op, joined, rest.term);
                found.push(formulas.relation(BinaryOp::Equal, joined, whole.term));
            }
        }
        found
    }

    /// That the structures end.
    pub fn definedness(&self, formulas: &mut Formulas) -> Vec<ExprId> {
        let mut sets: Vec<ExprId> = self.distinct.iter().map(|known| known.term).collect();
        sets.retain(|&term| holds_pointers(formulas, term));
        sets.into_iter().map(|set| formulas.node(ExprKind::Unary(UnaryOp::Defined, set), TypeId::BOOL)).collect()
    }
}

/// Whether the `parts` make up the `whole` in one row, or one of them is unknown there.
fn is_split(parts: [Option<&Known>; 3], whole: &Known, row: usize) -> bool {
    let Some(whole) = whole.values[row] else { return true };
    let mut members = Vec::new();
    for part in parts.into_iter().flatten() {
        match part.values[row] {
            None => return true,
            Some(element @ Value::Int(_)) => members.push(element),
            Some(collection) => members.extend(collection.members()),
        }
    }
    if let Value::Set(_) = whole {
        members.sort();
        members.dedup();
    }
    members.into_iter().eq(whole.members())
}
