//! Scope functions in source syntax, simplified as in the paper's figures.
//!
//! The simplified scope equals the derived one wherever that is defined.

use scopecert_kernel::internals::{Op, Printer, Term, Terms};

const LINE_WIDTH: usize = 96;
/// Conditionals that are nested deeper are indented no further.
const DEEPEST: usize = 16;
/// Shared parts are visited each time, so a hostile body could take exponentially many.
const MOST_VISITS: usize = 200_000;

/// A union of units, of scopes of applications, and of conditionals on different conditions.
#[derive(Default)]
struct Union {
    members: Vec<Term>,
    cases: Vec<Case>,
}

struct Case {
    condition: Term,
    then: Union,
    otherwise: Union,
}

impl Union {
    fn is_empty(&self) -> bool {
        self.members.is_empty() && self.cases.is_empty()
    }

    fn add(&mut self, terms: &Terms, scope: Term, visits: &mut usize) -> Option<()> {
        *visits = visits.checked_sub(1)?;
        let ([a, b, c], is_empty) = (terms[scope].slots, |part: Term| terms[part].op == Op::Empty);
        match terms[scope].op {
            Op::Union => [a, b].into_iter().try_for_each(|part| self.add(terms, part, visits))?,
            Op::If if is_empty(c) => self.under(terms, a, true).add(terms, b, visits)?,
            Op::If if is_empty(b) => self.under(terms, a, false).add(terms, c, visits)?,
            Op::If => {
                self.branch(terms, a, true).add(terms, b, visits)?;
                self.branch(terms, a, false).add(terms, c, visits)?;
            }
            Op::Call if terms.declaration(terms[a].slots[0]).pure => {}
            _ if is_empty(scope) || self.members.contains(&scope) => {}
            _ => self.members.push(scope),
        }
        Some(())
    }

    /// The part that counts when the condition has the value `holds`.
    fn branch(&mut self, terms: &Terms, condition: Term, holds: bool) -> &mut Union {
        if let Some(negated) = terms.inside(Op::Not, condition) {
            return self.branch(terms, negated, !holds);
        }
        let index = self.cases.iter().position(|case| case.condition == condition).unwrap_or_else(|| {
            self.cases.push(Case { condition, then: Union::default(), otherwise: Union::default() });
            self.cases.len() - 1
        });
        if holds { &mut self.cases[index].then } else { &mut self.cases[index].otherwise }
    }

    /// The same, with `&&` and `||` taken apart, so that a chain of them tests each operand once.
    fn under(&mut self, terms: &Terms, condition: Term, holds: bool) -> &mut Union {
        match (terms[condition].op, terms[condition].slots, holds) {
            (Op::If, [a, b, Term::FALSE], true) | (Op::If, [a, Term::TRUE, b], false) => {
                self.under(terms, a, holds).under(terms, b, holds)
            }
            _ => self.branch(terms, condition, holds),
        }
    }

    /// Moves what both branches of a conditional hold out of it.
    fn hoist(&mut self) {
        for Case { then, otherwise, .. } in &mut self.cases {
            then.hoist();
            otherwise.hoist();
            self.members.extend(then.members.iter().filter(|member| otherwise.members.contains(member)));
        }
    }

    /// Drops what an enclosing union holds already, and conditionals that are left with nothing.
    fn prune(&mut self, known: &mut Vec<Term>) {
        let outer = known.len();
        self.members.retain(|member| (!known.contains(member)).then(|| known.push(*member)).is_some());
        self.cases.retain_mut(|Case { then, otherwise, .. }| {
            then.prune(known);
            otherwise.prune(known);
            !then.is_empty() || !otherwise.is_empty()
        });
        known.truncate(outer);
    }
}

struct Writer<'a> {
    terms: &'a Terms,
    printer: Printer<'a>,
}

fn fits(text: &str, depth: usize) -> bool {
    !text.contains('\n') && text.len() + 4 * depth < LINE_WIDTH
}

fn indented(text: &str, depth: usize) -> String {
    if depth > DEEPEST { text.to_owned() } else { text.replace('\n', "\n  ") }
}

impl Writer<'_> {
    fn union(&mut self, union: &Union, depth: usize) -> String {
        if let ([], [case]) = (&union.members[..], &union.cases[..]) {
            return self.case(case, depth);
        }
        let (mut units, mut parts) = (Vec::new(), Vec::new());
        for &member in &union.members {
            let [first, _, arguments] = self.terms[member].slots;
            match self.terms[member].op {
                Op::Singleton => units.push(self.printer.term(self.terms.inside(Op::Cast, first).unwrap_or(first))),
                // This adds the scopes of the arguments, which the union holds anyway.
                _ => {
                    let arguments: Vec<String> = self.terms.items(arguments).map(|one| self.argument(one)).collect();
                    let name = &self.terms.declaration(self.terms[first].slots[0]).name;
                    parts.push(format!("scope({name}({}))", arguments.join(", ")));
                }
            }
        }
        if !units.is_empty() || union.is_empty() {
            parts.insert(0, format!("{{{}}}", units.join(", ")));
        }
        parts.extend(union.cases.iter().map(|case| format!("({})", self.case(case, depth))));
        let line = parts.join(" union ");
        if fits(&line, depth) { line } else { parts.join("\nunion ") }
    }

    /// An argument has its type from the function, so a conversion or a `nil` needs none of its own.
    fn argument(&mut self, argument: Term) -> String {
        match self.terms[argument].op {
            Op::Nil => "nil".into(),
            Op::Cast => self.argument(self.terms[argument].slots[0]),
            _ => self.printer.term(argument),
        }
    }

    fn case(&mut self, Case { condition, then, otherwise }: &Case, depth: usize) -> String {
        let node = &self.terms[*condition];
        let is_loose = node.op == Op::If && node.slots[1] != Term::TRUE && node.slots[2] != Term::FALSE;
        let condition = self.printer.fill(if is_loose { "($)" } else { "$" }, &[*condition]);
        let (yes, no) = (self.union(then, depth + 1), self.union(otherwise, depth + 1));
        let yes = if then.members.is_empty() && then.cases.len() == 1 { format!("({yes})") } else { yes };
        let line = format!("{condition} ? {yes} : {no}");
        match () {
            () if fits(&line, depth) => line,
            () if then.is_empty() => indented(&format!("{condition} ? {{}} :\n{no}"), depth),
            () => indented(&format!("{condition}\n? {}\n: {}", indented(&yes, depth), indented(&no, depth)), depth),
        }
    }
}

/// `scope(f(x)) = ...`, for the function with this index among the declarations. There is none if it is too large.
pub fn simplified(terms: &Terms, function: usize) -> Option<String> {
    let (declaration, mut union) = (&terms.declarations[function], Union::default());
    union.add(terms, declaration.scope, &mut { MOST_VISITS })?;
    union.hoist();
    union.prune(&mut Vec::new());
    let parameters = &declaration.names[..declaration.types.len()];
    let mut printer = Printer::new(terms, &[], &[""; 0]);
    // A parameter keeps its name even if it hides a variable, which the body then cannot mention.
    for term in (0..terms.count() as u32).map(Term).filter(|&term| terms[term].op == Op::Variable) {
        printer.abbreviations.extend(parameters.get(terms[term].payload() as usize).map(|name| (term, name.clone())));
    }
    let head = format!("scope({}({})) =", declaration.name, parameters.join(", "));
    let body = Writer { terms, printer }.union(&union, 0);
    let line = format!("{head} {body}");
    Some(if fits(&line, 0) { line } else { indented(&format!("{head}\n{body}"), 0) })
}
