//! The statements of a procedure that the lowering builds from blocks and exits.
//!
//! | Kernel | Source |
//! | --- | --- |
//! | A block that is the whole body | Its exits are `return` |
//! | A block that holds only a loop | Its exits are `break` |
//! | A block that is the body of a loop | Its exits are `continue` |
//! | Any other block | `block L1 { … }`, whose exits are `break L1;` |
//! | `if (e \|\| undefined) {}` | `check e;` |
//! | `if (lo <= hi \|\| undefined) {} i := lo; while (i < hi) { body i := i + 1; }` | `for i in lo..hi { body }` |
//!
//! `break` and `continue` mean the nearest loop. So a block that is left from within a further loop gets a name.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Declaration, Layout, Level, Op, Printer, Spot, Term, Terms, layout};

use super::shapes::{is_leaf, is_successor, parts};

/// How many statements may be searched for one procedure. Statements may be shared, so a small body can be vast. What
/// comes after that many is printed as the kernel has it.
const MAX_VISITS: usize = 1 << 20;

const RETURN: &str = "return";
const BREAK: &str = "break";
pub const CONTINUE: &str = "continue";

/// Finds the source forms in the body of one procedure.
pub struct Control<'a> {
    terms: &'a Terms,
    procedure: &'a Declaration,
    visits_left: Cell<usize>,
}

/// `for counter in low..high { body }`
struct For {
    counter: Term,
    low: Term,
    high: Term,
    body: Term,
    /// The words for the exits from the blocks around `body` that belong to this loop, outermost first.
    exits: Vec<&'static str>,
    /// The statements after the loop.
    rest: Option<Term>,
}

/// A statement within another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Nested {
    statement: Term,
    /// How many blocks lie between the two.
    blocks: u64,
    is_in_loop: bool,
}

impl<'a> Control<'a> {
    pub fn new(terms: &'a Terms, procedure: &'a Declaration) -> Self {
        Control { terms, procedure, visits_left: Cell::new(MAX_VISITS) }
    }

    /// The source form of the statement at `spot`, if it has one that the kernel's printer lacks.
    ///
    /// A block with a word for its exits is not printed. That word is its name among the printer's binders.
    pub fn layout_of(&self, printer: &mut Printer, spot: Spot) -> Option<Layout> {
        let terms = self.terms;
        let part = |term| Spot { term, level: Level::Any, typed: true, ..spot };
        let within = |printer: &mut Printer, words: &[&str], term| {
            printer.bound.extend(words.iter().map(|&word| word.to_owned()));
            Spot { binders: spot.binders + words.len(), ..part(term) }
        };
        let [a, b, c] = terms[spot.term].slots;
        let (template, parts) = match terms[spot.term].op {
            Op::Labelled => match self.word_for(spot.term) {
                Some(word) => ("$".to_owned(), vec![within(printer, &[word], a)]),
                None => {
                    let name = format!("L{}", spot.binders + 1);
                    (format!("block {name} {{\n  $\n}}"), vec![within(printer, &[&name], a)])
                }
            },
            Op::Exit => (exit_from(printer.bound.iter().rev().nth(terms[spot.term].payload() as usize)?), Vec::new()),
            Op::Branch => ("check $;".to_owned(), vec![part(self.insisted_on(spot.term)?)]),
            Op::While if self.is_continued(b) => {
                // The condition is printed first, and the printer would then forget a name that was bound here.
                let head = if printer.ends { "while ($)\n  decreases _;\n{" } else { "while ($) {" };
                let body = within(printer, &[CONTINUE], terms[b].slots[0]);
                (format!("{head}\n  $\n}}"), vec![Spot { term: a, ..body }, body])
            }
            Op::Sequence
                if self.is_result(terms.inside(Op::SetLocal, a)) && word_of_exit(printer, b) == Some(RETURN) =>
            {
                // As in an assignment, a conversion to the type of the result goes without saying.
                let value = terms[a].slots[1];
                let shown = if terms[value].op == Op::Narrow { terms[value].slots[1] } else { value };
                ("return $;".to_owned(), vec![Spot { typed: !terms.is_machine(terms[shown].ty), ..part(shown) }])
            }
            Op::Sequence => {
                let For { counter, low, high, body, exits, rest } = self.as_for(spot.term)?;
                let body = within(printer, &exits, body);
                let inside = [counter, low, high].map(|term| Spot { term, ..body });
                let after = if rest.is_some() { "\n$" } else { "" };
                let parts = inside.into_iter().chain([body]).chain(rest.map(part)).collect();
                (format!("for $ in $..$ {{\n  $\n}}{after}"), parts)
            }
            Op::Invoke if terms[a].op == Op::New && is_leaf(terms, Op::Number, 1, terms[b].slots[0]) => {
                ("$ := alloc($);".to_owned(), vec![part(terms[c].slots[0]), part(terms[a].slots[0])])
            }
            _ => return None,
        };
        Some(layout(Level::Atom, &template, &parts))
    }

    /// `return` or `break`, if that is what the exits from `block` are.
    pub fn word_for(&self, block: Term) -> Option<&'static str> {
        let is_whole_body = block == self.procedure.source || block == self.procedure.body;
        let has_result = self.procedure.result != Term::NO_TYPES;
        // A procedure that is only a loop has the same block for both words, and `return` is needed only for a result.
        if self.is_broken(block) && !(is_whole_body && has_result) {
            Some(BREAK)
        } else if is_whole_body {
            Some(RETURN)
        } else {
            None
        }
    }

    /// Whether `block` holds only a loop, and is not left from within a further one.
    fn is_broken(&self, block: Term) -> bool {
        let repeated = self.terms.inside(Op::Labelled, block).and_then(|inner| parts(self.terms, Op::While, inner));
        repeated.is_some_and(|[_, body, _]| self.has_only_direct_exits(body))
    }

    /// Whether the `body` of a loop is a block that is not left from within a further loop.
    pub fn is_continued(&self, body: Term) -> bool {
        self.terms.inside(Op::Labelled, body).is_some_and(|inner| self.has_only_direct_exits(inner))
    }

    /// Whether no loop in `code` holds an exit from the nearest block around `code`.
    fn has_only_direct_exits(&self, code: Term) -> bool {
        self.lacks(code, |nested| nested.is_in_loop && is_leaf(self.terms, Op::Exit, nested.blocks, nested.statement))
    }

    fn is_result(&self, local: Option<Term>) -> bool {
        let [ty] = Vec::from_iter(self.terms.items(self.procedure.result).take(2))[..] else { return false };
        let number = self.procedure.types.len() as u64;
        local.is_some_and(|local| is_leaf(self.terms, Op::Local, number, local) && self.terms[local].ty == ty)
    }

    /// The `for` loop with which `sequence` starts.
    fn as_for(&self, sequence: Term) -> Option<For> {
        let terms = self.terms;
        let [check, after_check, _] = parts(terms, Op::Sequence, sequence)?;
        let [low, high, _] = parts(terms, Op::AtMost, self.insisted_on(check)?)?;
        let [start, after_start, _] = parts(terms, Op::Sequence, after_check)?;
        let [counter, first, _] = parts(terms, Op::SetLocal, start)?;
        let (mut repeated, rest) = match parts(terms, Op::Sequence, after_start) {
            Some([repeated, rest, _]) => (repeated, Some(rest)),
            None => (after_start, None),
        };
        let mut exits = Vec::new();
        if self.is_broken(repeated) {
            exits.push(BREAK);
            repeated = terms[repeated].slots[0];
        }
        let [condition, round, _] = parts(terms, Op::While, repeated)?;
        let [mut body, step, _] = parts(terms, Op::Sequence, round)?;
        if self.is_continued(body) {
            exits.push(CONTINUE);
            body = terms[body].slots[0];
        }
        let [stepped, next, _] = parts(terms, Op::SetLocal, step)?;

        let counts_up = first == low && stepped == counter && is_successor(terms, counter, next);
        let stops_at_high = parts(terms, Op::Less, condition)?[..2] == [counter, high];
        // A `for` evaluates its bounds once, and its body cannot assign the counter.
        let magnitude = terms.inside(Op::Negate, high).unwrap_or(high);
        let is_fixed = high != counter && (terms[high].op == Op::Local || terms[magnitude].op == Op::Number);
        let is_for = counts_up && stops_at_high && is_fixed && self.never_assigns(body, [counter, high]);
        if is_for { Some(For { counter, low, high, body, exits, rest }) } else { None }
    }

    /// `condition`, if `statement` is `if (condition ? true : undefined) {} else {}`.
    fn insisted_on(&self, statement: Term) -> Option<Term> {
        let [test, then, otherwise] = parts(self.terms, Op::Branch, statement)?;
        let [condition, if_true, if_false] = parts(self.terms, Op::If, test)?;
        let does_nothing = self.terms[then].op == Op::Skip && otherwise == then;
        let faults = if_true == Term::TRUE && self.terms[if_false].op == Op::Undefined;
        if does_nothing && faults { Some(condition) } else { None }
    }

    fn never_assigns(&self, code: Term, locals: [Term; 2]) -> bool {
        self.lacks(code, |Nested { statement, .. }| match (self.terms[statement].op, self.terms[statement].slots) {
            (Op::SetLocal, [local, ..]) => locals.contains(&local),
            (Op::Invoke, [.., results]) => self.terms.items(results).any(|result| locals.contains(&result)),
            _ => false,
        })
    }

    /// Whether `code` is known to have no statement that `is_sought`.
    fn lacks(&self, code: Term, is_sought: impl Fn(Nested) -> bool) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![Nested { statement: code, blocks: 0, is_in_loop: false }];
        while let Some(nested) = pending.pop() {
            let Some(visits_left) = self.visits_left.get().checked_sub(1) else { return false };
            self.visits_left.set(visits_left);
            if is_sought(nested) {
                return false;
            }
            let node = &self.terms[nested.statement];
            let blocks = nested.blocks + u64::from(node.op == Op::Labelled);
            let is_in_loop = nested.is_in_loop || node.op == Op::While;
            let statements = node.operands().iter().filter(|&&operand| self.terms.is_program(operand));
            let inner = statements.map(|&statement| Nested { statement, blocks, is_in_loop });
            pending.extend(inner.filter(|&one| seen.insert(one)));
        }
        true
    }
}

/// The statement that leaves a block, which has this word for its exits or else this name.
pub fn exit_from(block: &str) -> String {
    if [RETURN, BREAK, CONTINUE].contains(&block) { format!("{block};") } else { format!("break {block};") }
}

/// `return`, `break` or `continue`, if `statement` is an exit from a block that has such a word.
fn word_of_exit(printer: &Printer, statement: Term) -> Option<&'static str> {
    parts(printer.terms, Op::Exit, statement)?;
    let name = printer.bound.iter().rev().nth(printer.terms[statement].payload() as usize)?;
    [RETURN, BREAK, CONTINUE].into_iter().find(|word| word == name)
}
