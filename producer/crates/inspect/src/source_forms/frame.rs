//! Reads `modifies` and `frees` back from the postconditions that they are lowered to. For
//! `modifies x->val, Nodes(y)->next; frees z;` those are, in this order:
//!
//! ```text
//! defined(&x->val)        defined(old(Nodes(y)))
//!
//! forall u: Ptr :: old(valid(u)) and valid(u) ==> #content(u) == old(#content(u))
//!   or u == &x->val
//!   or (exists q :: q in old(Nodes(y)) and u == &q->next)
//!   or #base(u) != nil and #base(u) == z
//!
//! forall u: Ptr :: old(valid(u)) ==> valid(u) or #base(u) != nil and #base(u) == z
//! ```

use indexmap::IndexSet;
use scopecert_kernel::internals::{Level, Op, Printer, Spot, Term, Terms, layout};

use super::expressions;
use super::regions::{Region, UNIT_OF_MODIFIES, as_written, disjuncts, for_each_unit, for_some_member};
use super::shapes::{is_leaf, parts, read_now, uncast};

pub struct Frame {
    /// How many `ensures` come before those of the frame.
    pub other_ensures: usize,
    /// There is no list for `modifies *;`.
    modifies: Option<Vec<Item>>,
    frees: Vec<Item>,
}

/// One item of either clause.
#[derive(Clone, Copy)]
struct Item {
    /// Its pointer or its set, as the formula has it: within `old` if it reads memory.
    on_entry: Term,
    /// The same, as the clause has it.
    written: Term,
    form: ItemForm,
}

#[derive(Clone, Copy)]
enum ItemForm {
    /// The place that the pointer points to.
    Place,
    /// The pointer or the set itself.
    Value,
    /// `set->field`, for the field with this name.
    FieldOfEach(Term),
    /// `{ place | x: t :: condition }`. It has no one term, so the item holds its whole exception.
    Comprehension,
}

impl Frame {
    /// The frame with which `ensures` ends, if it ends with all the formulas of one.
    pub fn ending(terms: &Terms, ensures: &[Term]) -> Option<Frame> {
        let (&last, before_last) = ensures.split_last()?;
        let freed = exception_to_validity(terms, last)?;
        let frees = match freed {
            Some(freed) => freed_items(terms, freed)?,
            None => Vec::new(),
        };
        let modifies = before_last.last().and_then(|&formula| modified_items(terms, formula, freed));
        let before = &before_last[..before_last.len() - usize::from(modifies.is_some())];

        // Each item that might be undefined has a formula which says that it is not.
        let items =
            modifies.iter().flatten().chain(&frees).filter(|item| !matches!(item.form, ItemForm::Comprehension));
        let doubtful = items.filter(|item| !matches!(terms[item.written].op, Op::Variable | Op::Address));
        let doubtful: IndexSet<Term> = doubtful.map(|item| item.on_entry).collect();
        let other_ensures = before.len().checked_sub(doubtful.len())?;
        let defined = before[other_ensures..].iter().map(|&formula| terms.inside(Op::Defined, formula));
        if defined.eq(doubtful.into_iter().map(Some)) { Some(Frame { other_ensures, modifies, frees }) } else { None }
    }

    /// The two clauses, each after a line break. As in a source, one that names nothing is left out.
    pub fn clauses(&self, printer: &Printer) -> String {
        let modifies = match &self.modifies {
            Some(items) => clause(printer, "modifies", items),
            None => "\n  modifies *;".to_owned(),
        };
        modifies + &clause(printer, "frees", &self.frees)
    }
}

fn clause(printer: &Printer, keyword: &str, items: &[Item]) -> String {
    if items.is_empty() {
        return String::new();
    }
    // The printer starts from whole terms, so `true` stands in for the list. Only the start has no binder around it.
    let list = |printer: &mut Printer, spot: Spot| {
        if spot.binders > 0 {
            return expressions::layout_of(printer, spot);
        }
        printer.bound.push(UNIT_OF_MODIFIES.to_owned());
        let mut templates = Vec::new();
        let mut parts = Vec::new();
        for item in items {
            let (template, level) = match item.form {
                ItemForm::FieldOfEach(name) => (format!("$->{}", printer.field(name)), Level::Atom),
                ItemForm::Place | ItemForm::Value | ItemForm::Comprehension => ("$".to_owned(), Level::If),
            };
            templates.push(template);
            let place = matches!(item.form, ItemForm::Place);
            parts.push(Spot { term: item.written, level, place, binders: 1, ..spot });
        }
        Some(layout(Level::Atom, &templates.join(", "), &parts))
    };
    let mut printer = printer.clone();
    // The names that it suggests are for the variables of the other clauses.
    printer.hints.clear();
    printer.dialect = &list;
    printer.fill(&format!("\n  {keyword} $;"), &[Term::TRUE])
}

/// Whether `term` is `op` of the unit in the present memory, and `earlier` is `old` of that.
fn are_present_and_old(terms: &Terms, op: Op, term: Term, earlier: Term) -> bool {
    let is_of_unit = read_now(terms, op, term).is_some_and(|unit| is_leaf(terms, Op::Bound, 0, unit));
    is_of_unit && terms.inside(Op::Old, earlier) == Some(term)
}

/// The exception, if `formula` is `forall u :: old(valid(u)) ==> valid(u)`, with one or without.
fn exception_to_validity(terms: &Terms, formula: Term) -> Option<Option<Term>> {
    let (was_valid, conclusion) = for_each_unit(terms, formula)?;
    let (is_valid, exception) = match parts(terms, Op::Or, conclusion) {
        Some([is_valid, exception, _]) => (is_valid, Some(exception)),
        None => (conclusion, None),
    };
    if are_present_and_old(terms, Op::Valid, is_valid, was_valid) { Some(exception) } else { None }
}

/// The items of `modifies`, if `formula` is that of this clause, and its last exception is what may be `freed`.
fn modified_items(terms: &Terms, formula: Term, freed: Option<Term>) -> Option<Vec<Item>> {
    let (stays_valid, conclusion) = for_each_unit(terms, formula)?;
    let [was_valid, is_valid, _] = parts(terms, Op::And, stays_valid)?;
    let mut cases = disjuncts(terms, conclusion);
    if freed.is_some() && cases.pop() != freed {
        return None;
    }
    let (&is_unchanged, exceptions) = cases.split_first()?;
    let [content, old_content, _] = parts(terms, Op::Equal, is_unchanged)?;
    if !are_present_and_old(terms, Op::Valid, is_valid, was_valid)
        || !are_present_and_old(terms, Op::Content, content, old_content)
    {
        return None;
    }
    exceptions.iter().map(|&exception| modified_item(terms, exception)).collect()
}

fn modified_item(terms: &Terms, exception: Term) -> Option<Item> {
    match Region::of(terms, exception)? {
        Region::Place(address) => item(terms, address, ItemForm::Place),
        Region::Each(set) => item(terms, set, ItemForm::Value),
        Region::FieldOfEach { set, name } => item(terms, set, ItemForm::FieldOfEach(name)),
        Region::Comprehension { address, condition, .. } => {
            as_written(terms, address).and(as_written(terms, condition))?;
            Some(Item { on_entry: exception, written: exception, form: ItemForm::Comprehension })
        }
    }
}

/// The items of `frees`, if `freed` is `#base(u) != nil and (#base(u) == p or …)`.
fn freed_items(terms: &Terms, freed: Term) -> Option<Vec<Item>> {
    let [has_base, is_named, _] = parts(terms, Op::And, freed)?;
    if terms[equated_with_base(terms, terms.inside(Op::Not, has_base)?, 0)?].op != Op::Nil {
        return None;
    }
    let freed_item = |case: Term| match for_some_member(terms, case) {
        Some((set, condition)) => {
            let member = uncast(terms, equated_with_base(terms, condition, 1)?);
            if is_leaf(terms, Op::Bound, 0, member) { item(terms, set, ItemForm::Value) } else { None }
        }
        None => item(terms, uncast(terms, equated_with_base(terms, case, 0)?), ItemForm::Value),
    };
    disjuncts(terms, is_named).into_iter().map(freed_item).collect()
}

/// `pointer`, if `formula` is `#base(u) == pointer`. `u` is the bound variable with this `index`.
fn equated_with_base(terms: &Terms, formula: Term, index: u64) -> Option<Term> {
    let [base, pointer, _] = parts(terms, Op::Equal, formula)?;
    if is_leaf(terms, Op::Bound, index, terms.inside(Op::Base, base)?) { Some(pointer) } else { None }
}

/// The item for `on_entry`, unless that depends on a bound variable or on the memory at the end.
fn item(terms: &Terms, on_entry: Term, form: ItemForm) -> Option<Item> {
    let written = as_written(terms, on_entry)?;
    if terms[written].open == 0 { Some(Item { on_entry, written, form }) } else { None }
}
