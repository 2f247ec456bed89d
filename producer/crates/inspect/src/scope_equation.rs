//! A scope function as one equation in source syntax, simplified as in the paper's figures:
//!
//! ```text
//! scope(Length(q)) = q == nil ? {} : {&q->next} union scope(Length(q->next))
//! ```
//!
//! The scope that the kernel derives repeats an address each time that the body reads it, and a condition each time
//! that it guards a read. Here it is first brought into a normal form, a `ScopeUnion`, which says each only once.
//! The result equals the derived scope wherever that is defined.

use scopecert_kernel::internals::{Op, Printer, Term, Terms};

use crate::source_forms::expressions;

/// A part of the equation is broken into lines unless it is shorter than this.
const LINE_WIDTH: usize = 96;
/// The columns that are set aside for the margin and the `? ` of each enclosing conditional.
const COLUMNS_PER_LEVEL: usize = 4;
/// Conditionals that are nested deeper are indented no further.
const MAX_INDENT_LEVELS: usize = 16;
/// A shared subterm is visited once for each path to it, so a small body could take exponentially many visits.
const MAX_VISITS: usize = 200_000;

/// `scope(f(x)) = …` for the function at this position among the declarations, or `None` if it is too large.
pub fn equation(terms: &Terms, function: usize) -> Option<String> {
    let declaration = &terms.declarations[function];
    let mut union = ScopeUnion::default();
    let mut visits_left = MAX_VISITS;
    union.add(terms, declaration.scope, &mut visits_left).ok()?;
    union.hoist_common_members();
    union.remove_repeats(&mut Vec::new());

    let parameters = &declaration.names[..declaration.types.len()];
    let head = format!("scope({}({})) =", declaration.name, parameters.join(", "));
    let body = UnionPrinter::new(terms, parameters).union(&union, 0);
    let line = format!("{head} {body}");
    Some(if fits(&line, 0) { line } else { indent_later_lines(&format!("{head}\n{body}"), 0) })
}

/// A set of addresses, as the union of its members and its conditionals.
#[derive(Default)]
struct ScopeUnion {
    /// Each is a singleton such as `{&x->next}`, or the scope of an application such as `𝔐(f)(x->next)`.
    members: Vec<Term>,
    /// No two of these have the same condition.
    conditionals: Vec<ConditionalScope>,
}

/// `condition ? then : otherwise`
struct ConditionalScope {
    condition: Term,
    then: ScopeUnion,
    otherwise: ScopeUnion,
}

/// The scope takes more than [`MAX_VISITS`] to simplify.
struct ScopeTooLarge;

impl ScopeUnion {
    fn is_empty(&self) -> bool {
        self.members.is_empty() && self.conditionals.is_empty()
    }

    /// The conditional that is the whole of this union, if one is.
    fn as_conditional(&self) -> Option<&ConditionalScope> {
        match &self.conditionals[..] {
            [only] if self.members.is_empty() => Some(only),
            _ => None,
        }
    }

    /// Adds the addresses of a scope that the kernel derived.
    fn add(&mut self, terms: &Terms, scope: Term, visits_left: &mut usize) -> Result<(), ScopeTooLarge> {
        *visits_left = visits_left.checked_sub(1).ok_or(ScopeTooLarge)?;
        let is_empty = |set: Term| terms[set].op == Op::Empty;
        match (terms[scope].op, terms[scope].slots) {
            (Op::Empty, _) => {}
            (Op::Union, [left, right, _]) => {
                self.add(terms, left, visits_left)?;
                self.add(terms, right, visits_left)?;
            }
            (Op::If, [condition, then, otherwise]) if is_empty(otherwise) => {
                self.nested_branch(terms, condition, true).add(terms, then, visits_left)?;
            }
            (Op::If, [condition, then, otherwise]) if is_empty(then) => {
                self.nested_branch(terms, condition, false).add(terms, otherwise, visits_left)?;
            }
            (Op::If, [condition, then, otherwise]) => {
                self.branch(terms, condition, true).add(terms, then, visits_left)?;
                self.branch(terms, condition, false).add(terms, otherwise, visits_left)?;
            }
            // A pure function reads no memory, so its scope is empty.
            (Op::Call, [scope_symbol, ..]) if terms.declaration(terms[scope_symbol].slots[0]).pure => {}
            _ if self.members.contains(&scope) => {}
            _ => self.members.push(scope),
        }
        Ok(())
    }

    /// The part of this union that counts when `condition` has this value. It is made if there is none yet.
    fn branch(&mut self, terms: &Terms, condition: Term, value: bool) -> &mut ScopeUnion {
        if let Some(negated) = terms.inside(Op::Not, condition) {
            return self.branch(terms, negated, !value);
        }
        let existing = self.conditionals.iter().position(|conditional| conditional.condition == condition);
        let position = existing.unwrap_or(self.conditionals.len());
        if existing.is_none() {
            let empty = ScopeUnion::default;
            self.conditionals.push(ConditionalScope { condition, then: empty(), otherwise: empty() });
        }
        let conditional = &mut self.conditionals[position];
        if value { &mut conditional.then } else { &mut conditional.otherwise }
    }

    /// Like [`Self::branch`], but `a && b` being true, or `a || b` being false, is a branch on `b` within one on `a`.
    /// So the reads of a chain `a && b && c` share their tests, and each operand is tested once.
    fn nested_branch(&mut self, terms: &Terms, condition: Term, value: bool) -> &mut ScopeUnion {
        // The kernel has `a && b` as `a ? b : false`, and `a || b` as `a ? true : b`.
        match (terms[condition].op, terms[condition].slots, value) {
            (Op::If, [first, second, Term::FALSE], true) | (Op::If, [first, Term::TRUE, second], false) => {
                self.nested_branch(terms, first, value).nested_branch(terms, second, value)
            }
            _ => self.branch(terms, condition, value),
        }
    }

    /// Copies out of each conditional what both its branches hold. [`Self::remove_repeats`] then drops the originals.
    fn hoist_common_members(&mut self) {
        for ConditionalScope { then, otherwise, .. } in &mut self.conditionals {
            then.hoist_common_members();
            otherwise.hoist_common_members();
            self.members.extend(then.members.iter().filter(|member| otherwise.members.contains(member)));
        }
    }

    /// Drops each member that this union or an `enclosing` one holds already, and each conditional that is left empty.
    fn remove_repeats(&mut self, enclosing: &mut Vec<Term>) {
        let enclosing_count = enclosing.len();
        for member in std::mem::take(&mut self.members) {
            if !enclosing.contains(&member) {
                enclosing.push(member);
                self.members.push(member);
            }
        }
        for conditional in &mut self.conditionals {
            conditional.then.remove_repeats(enclosing);
            conditional.otherwise.remove_repeats(enclosing);
        }
        self.conditionals.retain(|conditional| !conditional.then.is_empty() || !conditional.otherwise.is_empty());
        enclosing.truncate(enclosing_count);
    }
}

/// Prints a [`ScopeUnion`] in source syntax. Each `depth` is the number of conditionals around what is printed.
struct UnionPrinter<'a> {
    terms: &'a Terms,
    printer: Printer<'a>,
}

impl<'a> UnionPrinter<'a> {
    fn new(terms: &'a Terms, parameters: &[String]) -> Self {
        // The printer would rename a parameter that hides a program variable. Here it keeps its name, which is safe
        // because the body cannot mention the hidden variable.
        let mut printer = Printer::without_names(terms);
        printer.dialect = &expressions::layout_of;
        for term in (0..terms.count() as u32).map(Term) {
            if terms[term].op == Op::Variable
                && let Some(name) = parameters.get(terms[term].payload() as usize)
            {
                printer.variables.insert((terms[term].payload(), terms[term].ty), name.clone());
            }
        }
        UnionPrinter { terms, printer }
    }

    /// `{a, b} union scope(f(x)) union (c ? … : …)`
    fn union(&mut self, union: &ScopeUnion, depth: usize) -> String {
        if let Some(conditional) = union.as_conditional() {
            return self.conditional(conditional, depth);
        }
        let mut addresses = Vec::new();
        let mut operands = Vec::new();
        for &member in &union.members {
            match self.terms.inside(Op::Singleton, member) {
                Some(address) => addresses.push(self.address(address)),
                None => operands.push(self.scope_of_application(member)),
            }
        }
        if !addresses.is_empty() || union.is_empty() {
            operands.insert(0, format!("{{{}}}", addresses.join(", ")));
        }
        for conditional in &union.conditionals {
            operands.push(format!("({})", self.conditional(conditional, depth)));
        }
        let line = operands.join(" union ");
        if fits(&line, depth) { line } else { operands.join("\nunion ") }
    }

    /// An address, without its conversion to `Ptr`.
    fn address(&mut self, address: Term) -> String {
        self.printer.term(self.terms.inside(Op::Cast, address).unwrap_or(address))
    }

    /// `𝔐(f)(x)` as `scope(f(x))`. That also has the scopes of the arguments, but the union holds those anyway.
    fn scope_of_application(&mut self, call: Term) -> String {
        let [scope_symbol, _memory, arguments] = self.terms[call].slots;
        let [symbol, ..] = self.terms[scope_symbol].slots;
        let arguments: Vec<Term> = self.terms.items(arguments).collect();
        if expressions::is_slice(self.terms, symbol) {
            let is_simple = self.terms[arguments[0]].op == Op::Variable;
            return self.printer.fill(if is_simple { "scope($[$..$])" } else { "scope(($)[$..$])" }, &arguments);
        }
        let function = self.terms.declaration(symbol);
        let arguments: Vec<String> = arguments.into_iter().map(|argument| self.argument(argument)).collect();
        format!("scope({}({}))", function.name, arguments.join(", "))
    }

    /// An argument has its type from the function, so a conversion or a `nil` needs no annotation.
    fn argument(&mut self, argument: Term) -> String {
        match self.terms[argument].op {
            Op::Nil => "nil".into(),
            Op::Cast => self.argument(self.terms[argument].slots[0]),
            Op::Narrow => self.printer.term(self.terms[argument].slots[1]),
            _ => self.printer.term(argument),
        }
    }

    fn conditional(&mut self, conditional: &ConditionalScope, depth: usize) -> String {
        let condition = self.condition(conditional.condition);
        let mut then = self.union(&conditional.then, depth + 1);
        if conditional.then.as_conditional().is_some() {
            then = format!("({then})");
        }
        let otherwise = self.union(&conditional.otherwise, depth + 1);

        let line = format!("{condition} ? {then} : {otherwise}");
        if fits(&line, depth) {
            return line;
        }
        let lines = if conditional.then.is_empty() {
            format!("{condition} ? {{}} :\n{otherwise}")
        } else {
            format!("{condition}\n? {}\n: {}", indent_later_lines(&then, depth), indent_later_lines(&otherwise, depth))
        };
        indent_later_lines(&lines, depth)
    }

    /// A condition needs brackets if it is itself printed with `? :`, and not as `&&` or `||`.
    fn condition(&mut self, condition: Term) -> String {
        let [_, then, otherwise] = self.terms[condition].slots;
        let needs_brackets = self.terms[condition].op == Op::If && then != Term::TRUE && otherwise != Term::FALSE;
        self.printer.fill(if needs_brackets { "($)" } else { "$" }, &[condition])
    }
}

/// Whether `text` is one line, and short enough to stand within `depth` conditionals.
fn fits(text: &str, depth: usize) -> bool {
    !text.contains('\n') && text.len() + COLUMNS_PER_LEVEL * depth < LINE_WIDTH
}

fn indent_later_lines(text: &str, depth: usize) -> String {
    if depth > MAX_INDENT_LEVELS { text.to_owned() } else { text.replace('\n', "\n  ") }
}
