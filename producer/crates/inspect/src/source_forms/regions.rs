//! `changes_only`, and the items that it shares with `modifies`. Each item is one exception of a frame:
//!
//! ```text
//! forall u: Ptr :: at(m, valid(u)) and valid(u) ==> #content(u) == at(m, #content(u)) or exceptions…
//! ```

use scopecert_kernel::internals::{Layout, Level, Op, Printer, Spot, Term, Terms, has, layout};

use super::shapes::{is_leaf, lacks_variable, parts, read_now, uncast};

/// The quantifier for `u` is not printed. It has one of these names among the printer's binders, which no variable can
/// have. That tells an exception directly below it to print itself as an item.
const UNIT_OF_CHANGES_ONLY: &str = "#changes_only";
pub const UNIT_OF_MODIFIES: &str = "#modifies";

/// What an exception names. Its terms are still under the quantifiers of the frame.
pub enum Region {
    Place(Term),
    Each(Term),
    FieldOfEach {
        set: Term,
        name: Term,
    },
    /// `types` are those of its variables, outermost first.
    Comprehension {
        types: Vec<Term>,
        address: Term,
        condition: Term,
    },
}

impl Region {
    /// The region that `exception` says `u` lies in, if it says just that. `u` is the nearest bound variable.
    pub fn of(terms: &Terms, exception: Term) -> Option<Region> {
        if let Some(address) = address_above(terms, exception, 0) {
            return is_place(terms, address, 0).then_some(Region::Place(address));
        }
        Region::of_set(terms, exception).or_else(|| Region::of_comprehension(terms, exception))
    }

    fn of_set(terms: &Terms, exception: Term) -> Option<Region> {
        let (set, condition) = for_some_member(terms, exception)?;
        let address = address_above(terms, condition, 1)?;
        let (member, region) = match parts(terms, Op::Field, address) {
            Some([member, name, _]) => (member, Region::FieldOfEach { set, name }),
            None => (address, Region::Each(set)),
        };
        let is_plain = lacks_variable(terms, set, 0) && lacks_variable(terms, set, 1);
        (is_plain && is_leaf(terms, Op::Bound, 0, member)).then_some(region)
    }

    /// `not forall x, y :: not (condition and u == address)`
    fn of_comprehension(terms: &Terms, exception: Term) -> Option<Region> {
        let mut body = terms.inside(Op::Not, exception)?;
        let mut types = Vec::new();
        while let Some([ty, inner, _]) = parts(terms, Op::Forall, body) {
            types.push(ty);
            body = inner;
        }
        let [condition, is_named, _] = parts(terms, Op::And, terms.inside(Op::Not, body)?)?;
        let unit = types.len() as u64;
        let address = address_above(terms, is_named, unit)?;
        let is_plain = unit > 0 && is_place(terms, address, unit) && lacks_variable(terms, condition, unit);
        is_plain.then_some(Region::Comprehension { types, address, condition })
    }
}

/// Whether `address` can be written as a place, without the bound variable that has the index `unit`.
fn is_place(terms: &Terms, address: Term, unit: u64) -> bool {
    terms[address].ty != Term::ANY_POINTER && lacks_variable(terms, address, unit)
}

/// The source form of the node at `spot`, if it is a `changes_only` or one of the items of a frame.
pub fn layout_of(printer: &mut Printer, spot: Spot) -> Option<Layout> {
    printer.op(spot.term)?;
    let owner = printer.bound.last().map(String::as_str);
    if matches!(owner, Some(UNIT_OF_CHANGES_ONLY | UNIT_OF_MODIFIES))
        && let Some(region) = Region::of(printer.terms, spot.term)
    {
        let is_on_entry = owner == Some(UNIT_OF_MODIFIES);
        return item(printer, spot, region, is_on_entry);
    }
    changes_only(printer, spot)
}

fn changes_only(printer: &mut Printer, spot: Spot) -> Option<Layout> {
    let terms = printer.terms;
    let (stays_valid, conclusion) = for_each_unit(terms, spot.term).filter(|_| spot.memory == Term::NOW)?;
    let [was_valid, is_valid, _] = parts(terms, Op::And, stays_valid)?;
    let cases = disjuncts(terms, conclusion);
    let [content, earlier_content, _] = parts(terms, Op::Equal, cases[0])?;
    let memory = earlier_memory(terms, Op::Valid, is_valid, was_valid)?;
    let exceptions = &cases[1..];
    let is_item = |&exception: &Term| printer.op(exception).is_some() && Region::of(terms, exception).is_some();
    if earlier_memory(terms, Op::Content, content, earlier_content)? != memory || !exceptions.iter().all(is_item) {
        return None;
    }
    // In a source that has its own function of this name, the name means that one.
    if terms.declarations.iter().any(|declaration| declaration.name == "changes_only") {
        return None;
    }
    printer.hints.pop();
    printer.bound.push(UNIT_OF_CHANGES_ONLY.to_owned());
    let first = if memory.is_some() { "$" } else { "old" };
    let part = |&term| Spot { term, level: Level::Any, typed: false, binders: spot.binders + 1, ..spot };
    let parts: Vec<Spot> = memory.iter().chain(exceptions).map(part).collect();
    Some(layout(Level::Atom, &format!("changes_only({first}{})", ", $".repeat(exceptions.len())), &parts))
}

/// If `term` is `op` of the unit in the present memory, and `earlier` is that in another: the other, or none for `old`.
fn earlier_memory(terms: &Terms, op: Op, term: Term, earlier: Term) -> Option<Option<Term>> {
    read_now(terms, op, term).filter(|&unit| is_leaf(terms, Op::Bound, 0, unit))?;
    match parts(terms, Op::At, earlier) {
        Some([memory, body, _]) => (body == term && terms[memory].open == 0).then_some(Some(memory)),
        None => (terms.inside(Op::Old, earlier) == Some(term)).then_some(None),
    }
}

/// An item that `is_on_entry` is one of a `modifies`, where `old` goes without saying.
fn item(printer: &mut Printer, spot: Spot, region: Region, is_on_entry: bool) -> Option<Layout> {
    let terms = printer.terms;
    let part = |term, binders: usize, level| {
        let term = if is_on_entry { as_written(terms, term)? } else { term };
        Some(Spot { term, level, typed: false, binders: spot.binders + binders, ..spot })
    };
    let place = |address, binders| Some(Spot { place: true, ..part(address, binders, Level::If)? });
    let (template, parts) = match region {
        Region::Place(address) => return Some(layout(Level::Atom, "$", &[place(address, 0)?])),
        Region::Each(set) => ("$".to_owned(), [part(set, 1, Level::If)?]),
        Region::FieldOfEach { set, name } => (format!("$->{}", printer.field(name)), [part(set, 1, Level::Atom)?]),
        Region::Comprehension { types, address, condition } => {
            let mut parts = vec![place(address, types.len())?];
            let condition = Spot { typed: true, ..part(condition, types.len(), Level::Any)? };
            let mut bindings = Vec::new();
            for (term, usual) in types.into_iter().zip(["i", "j", "k"].into_iter().cycle()) {
                let wanted = printer.hints.pop().unwrap_or_else(|| usual.to_owned());
                bindings.push(format!("{}: $", bind(printer, &wanted)));
                parts.push(Spot { term, ..condition });
            }
            parts.push(condition);
            return Some(layout(Level::Atom, &format!("{{ $ | {} :: $ }}", bindings.join(", ")), &parts));
        }
    };
    // The quantifier for the member is not printed either.
    printer.hints.pop();
    printer.bound.push(String::new());
    Some(layout(Level::Atom, &template, &parts))
}

/// Adds a binder with a name like `wanted` that hides no other, and returns that name.
fn bind(printer: &mut Printer, wanted: &str) -> String {
    // A copy chooses, since a name that is reserved cannot be used again for the next comprehension.
    let mut chooser = printer.clone();
    let mut name = chooser.reserve(wanted);
    while printer.bound.contains(&name) {
        name = chooser.reserve(wanted);
    }
    printer.bound.push(name.clone());
    name
}

/// A term that is read on entry, without the `old` that says so. There is none if it reads the memory at the end.
pub fn as_written(terms: &Terms, on_entry: Term) -> Option<Term> {
    let within_old = terms.inside(Op::Old, on_entry);
    let written = within_old.unwrap_or(on_entry);
    (within_old.is_some() == terms.has(written, has::NOW)).then_some(written)
}

/// `address`, if `formula` is `u == address` for that of a unit, or `u in Block(address)` for any other. `u` is the
/// bound variable with this `index`.
fn address_above(terms: &Terms, formula: Term, index: u64) -> Option<Term> {
    let [unit, right, _] = terms[formula].slots;
    let address = match terms[formula].op {
        Op::Equal => uncast(terms, right),
        Op::In => uncast(terms, terms.inside(Op::Block, right)?),
        _ => return None,
    };
    let is_of_unit = terms.inside(Op::PointerType, terms[address].ty).is_some_and(|target| terms.is_unit(target));
    let fits = is_leaf(terms, Op::Bound, index, unit) && is_of_unit == (terms[formula].op == Op::Equal);
    if fits { Some(address) } else { None }
}

/// The body of `forall u: Ptr :: premise ==> conclusion`, as those two.
pub fn for_each_unit(terms: &Terms, formula: Term) -> Option<(Term, Term)> {
    let [ty, body, _] = parts(terms, Op::Forall, formula)?;
    let [premise, conclusion, _] = parts(terms, Op::Implies, body)?;
    if ty == Term::ANY_POINTER { Some((premise, conclusion)) } else { None }
}

/// The set and the condition of `exists member :: member in set and condition`.
pub fn for_some_member(terms: &Terms, formula: Term) -> Option<(Term, Term)> {
    let [_, negated, _] = parts(terms, Op::Forall, terms.inside(Op::Not, formula)?)?;
    let [is_member, condition, _] = parts(terms, Op::And, terms.inside(Op::Not, negated)?)?;
    let [member, set, _] = parts(terms, Op::In, is_member)?;
    if is_leaf(terms, Op::Bound, 0, member) { Some((set, condition)) } else { None }
}

/// `a`, `b` and `c` for `(a or b) or c`.
pub fn disjuncts(terms: &Terms, mut formula: Term) -> Vec<Term> {
    let mut cases = Vec::new();
    while let Some([earlier, last, _]) = parts(terms, Op::Or, formula) {
        cases.push(last);
        formula = earlier;
    }
    cases.push(formula);
    cases.reverse();
    cases
}
