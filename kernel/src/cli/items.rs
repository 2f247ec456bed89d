//! Declarations, statements, sequents, triples and faults in source syntax.

use std::collections::HashSet;

use super::print::{Printer, gaps, quoted};
use crate::certificate::Role;
use crate::declarations::{Declaration, Kind};
use crate::fault::{Failure, Fault};
use crate::op::Payload;
use crate::rules::{Literal, Triple, axioms::SCHEMAS};
use crate::statement::Statement;
use crate::terms::{Term, Terms};

/// The limit on each term of a message.
const MESSAGE_BYTES: usize = 4000;

impl<'a> Printer<'a> {
    /// A printer of any term. `names` starts with those of `parameters`, the types of the first logical variables.
    pub fn new(terms: &'a Terms, parameters: &[Term], names: &[impl AsRef<str>]) -> Self {
        let declared = terms.declarations.iter().map(|declaration| declaration.name.clone()).collect();
        Printer::avoiding(terms, declared, MESSAGE_BYTES)
            .naming(parameters, names.get(..parameters.len()).unwrap_or(names))
    }

    /// A printer of `roots` alone, whose text therefore does not depend on other declarations.
    fn of_item(terms: &'a Terms, roots: &[Term], limit: usize) -> Self {
        let (mut pending, mut seen, mut declared) = (roots.to_vec(), HashSet::new(), HashSet::new());
        while let Some(term) = pending.pop() {
            if terms[term].op.shape().payload == Payload::Name {
                declared.insert(terms.declaration(term).name.clone());
            }
            pending.extend(terms[term].operands().iter().filter(|&&operand| seen.insert(operand)));
        }
        Printer::avoiding(terms, declared, limit)
    }

    fn naming(mut self, parameters: &[Term], names: &[impl AsRef<str>]) -> Self {
        let mut names = names.iter().map(AsRef::as_ref);
        self.parameters = parameters.iter().map(|&ty| (ty, self.reserve(names.next().unwrap_or("x")))).collect();
        self.suggested = names.rev().map(str::to_owned).collect();
        self
    }

    /// `x: $, y: $`, for the parameters.
    fn signature(&self) -> String {
        self.parameters.iter().map(|(_, name)| format!("{name}: $")).collect::<Vec<_>>().join(", ")
    }

    pub fn term(&mut self, term: Term) -> String {
        self.fill("$", &[term])
    }

    pub fn sequent(&mut self, sequent: &[Literal]) -> String {
        let side = |right| sequent.iter().filter(move |one| one.is_right() == right).map(|one| one.formula());
        let template = format!("{} ⊢ {}", gaps(side(false).count()), gaps(side(true).count()));
        self.fill(template.trim(), &side(false).chain(side(true)).collect::<Vec<_>>())
    }

    /// A total triple has square brackets.
    pub fn triple(&mut self, Triple { pre, program, post, total }: Triple) -> String {
        self.fill(if total { "[ $ ]\n$\n[ $ ]" } else { "{ $ }\n$\n{ $ }" }, &[pre, program, post])
    }

    /// Says where the fault is, and what was expected and found.
    pub fn failure(&mut self, Failure { item, step, fault }: &Failure) -> String {
        let both = |what, expected, found| format!("wrong {what}\n  expected: {expected}\n  found:    {found}");
        let fault = match &**fault {
            Fault::Malformed { expected, offset } => format!("expected {expected} at byte {offset}"),
            Fault::Name { expected, found } => format!("expected {expected}, found `{found}`"),
            Fault::IllTyped { op, operands } => self.fill(
                &format!("ill-typed node `{}` with operands ({})", op.shape().name, gaps(operands.len())),
                operands,
            ),
            Fault::Operands { expected } => format!("expected {expected}"),
            Fault::Condition { expected, found } => both("operand", expected.to_string(), self.term(*found)),
            Fault::Mismatch { what, expected, found } => both(what, self.term(*expected), self.term(*found)),
            Fault::Premise { what, expected, found } => both(what, self.sequent(expected), self.sequent(found)),
            Fault::Schema { schema, found } => {
                let expected = SCHEMAS[*schema].text.split_whitespace().collect::<Vec<_>>().join(" ");
                both("instance of an axiom", expected, self.fill(&gaps(found.len()), found))
            }
            Fault::Limit { of } => format!("exceeds the limit on {of}"),
        };
        let step = step.map(|(number, rule)| format!("step {number}, {}: ", rule.form().name)).unwrap_or_default();
        format!("{item}{}{step}{fault}", if item.is_empty() { "" } else { ": " })
    }
}

/// A declaration as a source has it. A text that would pass `limit` bytes ends in `CUT_SHORT`.
pub fn declaration_text(terms: &Terms, declaration: &Declaration, limit: usize) -> String {
    let Declaration { kind, name, names, types, result, source, .. } = declaration;
    let (name, mut parts) = (quoted(name, matches!(kind, Kind::Function | Kind::Predicate)), types.clone());
    parts.extend(match kind {
        Kind::Record => vec![],
        Kind::Variable => vec![*result],
        Kind::Function => vec![*result, *source],
        Kind::Predicate => vec![*source],
    });
    let mut printer = Printer::of_item(terms, &parts, limit).naming(types, names);
    let fields = || names.iter().map(|field| format!("{}: $", quoted(field, false))).collect::<Vec<_>>().join(", ");
    let template = match kind {
        Kind::Record => format!("record {name} {{ {} }}", fields()),
        Kind::Variable => format!("var {name}: $;"),
        Kind::Function => format!("function {name}({}): $ =\n  $;", printer.signature()),
        Kind::Predicate => format!("predicate {name}({}) =\n  $;", printer.signature()),
    };
    printer.fill_item(&template, &parts)
}

/// A claim as a source has it, with no hints. A text that would pass `limit` bytes ends in `CUT_SHORT`.
pub fn statement_text(
    terms: &Terms,
    (name, role): (&str, Role),
    Statement { parameters, requires, ensures, program }: &Statement,
    names: &[impl AsRef<str>],
    limit: usize,
) -> String {
    let mut parts = [&parameters[..], requires, ensures].concat();
    parts.extend(program.map(|(program, _)| program));
    let mut printer = Printer::of_item(terms, &parts, limit).naming(parameters, names);
    let clauses = "\n  requires $;".repeat(requires.len()) + &"\n  ensures $;".repeat(ensures.len());
    let signature = printer.signature();
    let template = match program {
        None => format!("{} {name}({signature}){clauses}", if role == Role::Assumed { "axiom" } else { "lemma" }),
        Some((_, total)) => {
            let given = if parameters.is_empty() { String::new() } else { format!("\n  given {signature};") };
            format!("program {name} // {}{given}{clauses}\n{{\n  $\n}}", if *total { "total" } else { "partial" })
        }
    };
    printer.fill_item(&template, &parts)
}
