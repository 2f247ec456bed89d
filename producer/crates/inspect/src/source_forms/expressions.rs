//! The expressions that the lowering spells out: `fresh`, `changes_only`, slices and `p - i`.

use scopecert_kernel::internals::{Declaration, Layout, Level, Op, Printer, Spot, Term, Terms, layout};

use super::regions;
use super::shapes::{is_leaf, is_successor, lacks_variable, parts, read_now, uncast};

/// The source form of the node at `spot`, if it has one that the kernel's printer lacks.
pub fn layout_of(printer: &mut Printer, spot: Spot) -> Option<Layout> {
    let terms = printer.terms;
    if spot.place {
        return None;
    }
    if let Some(layout) = regions::layout_of(printer, spot) {
        return Some(layout);
    }
    let part = |term, level, typed| Spot { term, level, typed, ..spot };
    let [a, b, c] = terms[spot.term].slots;
    match printer.op(spot.term)? {
        Op::And if spot.memory == Term::NOW => {
            let pointer = fresh_pointer(terms, spot.term)?;
            Some(layout(Level::Atom, "fresh($)", &[part(pointer, Level::Any, true)]))
        }
        Op::Forall if spot.memory == Term::NOW => {
            let set = fresh_set(terms, b)?;
            // The quantifier is not printed, but it has a suggested name, and the indices within the set count it.
            printer.hints.pop();
            printer.bound.push(String::new());
            Some(layout(Level::Atom, "fresh($)", &[Spot { binders: spot.binders + 1, ..part(set, Level::Any, false) }]))
        }
        Op::Call if b == spot.memory && is_slice(terms, a) => {
            let [pointer, low, high] = Vec::from_iter(terms.items(c))[..] else { return None };
            let slice = [part(pointer, Level::Atom, false), part(low, Level::Sum, true), part(high, Level::Sum, true)];
            Some(layout(Level::Atom, "$[$..$]", &slice))
        }
        Op::Shift if printer.op(b) == Some(Op::Negate) => {
            let sides = [part(a, Level::Sum, false), part(terms[b].slots[0], Level::Product, false)];
            Some(layout(Level::Sum, "$ - $", &sides))
        }
        _ => None,
    }
}

/// `p`, if `formula` is `freeable(p) and not valid(p)@old`.
fn fresh_pointer(terms: &Terms, formula: Term) -> Option<Term> {
    let [is_freeable, was_not_valid, _] = parts(terms, Op::And, formula)?;
    let pointer = read_now(terms, Op::Freeable, is_freeable)?;
    let [memory, same_pointer, _] = parts(terms, Op::Valid, terms.inside(Op::Not, was_not_valid)?)?;
    let is_on_entry = terms.inside(Op::Old, memory) == Some(Term::NOW);
    // Of a set, the formula says only that some member was not valid.
    let is_pointer = terms[pointer].ty == Term::ANY_POINTER;
    if is_on_entry && is_pointer && same_pointer == pointer { Some(pointer) } else { None }
}

/// `set`, if `body` is `p in set ==> fresh(p)` for the variable `p` of the quantifier around it, and for no other use.
fn fresh_set(terms: &Terms, body: Term) -> Option<Term> {
    let [is_member, is_fresh, _] = parts(terms, Op::Implies, body)?;
    let [member, set, _] = parts(terms, Op::In, is_member)?;
    let is_about_member =
        is_leaf(terms, Op::Bound, 0, member) && uncast(terms, fresh_pointer(terms, is_fresh)?) == member;
    if is_about_member && lacks_variable(terms, set, 0) { Some(set) } else { None }
}

/// Whether `symbol` is the function that `p[lo..hi]` stands for. Its name alone would prove nothing.
pub fn is_slice(terms: &Terms, symbol: Term) -> bool {
    terms[symbol].op == Op::Function
        && terms.declaration(symbol).name.starts_with("slice.")
        && has_slice_body(terms, symbol, terms.declaration(symbol)) == Some(true)
}

/// Whether the function is `f(p, lo, hi) = hi <= lo ? [] : [p[lo]] ^ f(p, lo + 1, hi)`.
fn has_slice_body(terms: &Terms, symbol: Term, function: &Declaration) -> Option<bool> {
    let [is_empty, none, all] = parts(terms, Op::If, function.source)?;
    let [high, low, _] = parts(terms, Op::AtMost, is_empty)?;
    let [first, rest, _] = parts(terms, Op::Concat, all)?;
    let element = terms.inside(Op::Unit, first)?;
    let widened = terms.inside(Op::Widen, element);
    let load = widened.unwrap_or(element);
    let [pointer, index, _] = parts(terms, Op::Shift, read_now(terms, Op::Load, load)?)?;
    let [callee, _, arguments] = parts(terms, Op::Call, rest)?;
    let [same_pointer, next, same_high] = Vec::from_iter(terms.items(arguments))[..] else { return None };

    let are_parameters = (0..).zip([pointer, low, high]).all(|(number, one)| is_leaf(terms, Op::Variable, number, one));
    let starts_at_low = index == low && widened.is_some() == terms.is_machine(terms[load].ty);
    let goes_on = callee == symbol && same_pointer == pointer && is_successor(terms, low, next) && same_high == high;
    Some(are_parameters && terms[none].op == Op::Empty && starts_at_low && goes_on)
}
