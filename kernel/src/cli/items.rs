//! Declarations, statements, sequents and faults in source syntax.

use std::collections::HashSet;

use super::print::{Parameter, Printer, dotless, gaps, quoted};
use crate::declarations::{Declaration, Kind};
use crate::fault::Fault;
use crate::judgement::Literal;
use crate::op::Payload;
use crate::proof::Failure;
use crate::rules::axioms::SCHEMAS;
use crate::statement::{Program, Statement};
use crate::terms::{Term, Terms};
use crate::theorem::{Role, Theorem};

impl<'a> Printer<'a> {
    /// A printer of any term. `names` starts with those of `parameters`, the types of the first logical variables.
    pub fn new(terms: &'a Terms, parameters: &[Term], names: &[impl AsRef<str>]) -> Self {
        let declared = terms.declarations.iter().map(|declaration| declaration.name.clone()).collect();
        Printer::avoiding(terms, declared, parameters, &names[..names.len().min(parameters.len())])
    }

    /// A printer of terms that belong to no statement, so that no variable has a name.
    pub fn without_names(terms: &'a Terms) -> Self {
        Printer::new(terms, &[], &Vec::<String>::new())
    }

    /// `x: $, y: $`, for the parameters.
    fn signature(&self) -> String {
        self.parameters.iter().map(|Parameter { name, .. }| format!("{name}: $")).collect::<Vec<_>>().join(", ")
    }

    pub fn term(&mut self, term: Term) -> String {
        self.fill("$", &[term])
    }

    fn list(&mut self, terms: &[Term]) -> String {
        self.fill(&gaps(terms.len()), terms)
    }

    pub fn sequent(&mut self, sequent: &[Literal]) -> String {
        let left = self.list(&Vec::from_iter(sequent.iter().filter(|one| !one.is_right()).map(|one| one.formula())));
        let right = self.list(&Vec::from_iter(sequent.iter().filter(|one| one.is_right()).map(|one| one.formula())));
        format!("{left} ⊢ {right}").trim().to_owned()
    }

    /// Says where the fault is, and what was expected and found.
    pub fn failure(&mut self, Failure { item, step, fault }: &Failure) -> String {
        let both = |what, expected, found| format!("wrong {what}\n  expected: {expected}\n  found:    {found}");
        let fault = match &**fault {
            Fault::Malformed { expected, offset } => format!("expected {expected} at byte {offset}"),
            Fault::Version { found } => format!("the format is version {found}; upgrade scopecert to check it"),
            Fault::Name { expected, found } => format!("expected {expected}, found `{found}`"),
            Fault::IllTyped { op, operands } => format!("ill-typed node {}({})", op.shape().name, self.list(operands)),
            Fault::Operands { expected } => format!("expected {expected}"),
            Fault::Condition { expected, found } => both("operand", expected.to_string(), self.term(*found)),
            Fault::Mismatch { what, expected, found } => both(what, self.term(*expected), self.term(*found)),
            Fault::Premise { what, expected, found } => both(what, self.sequent(expected), self.sequent(found)),
            Fault::Schema { schema, found } => {
                let expected = SCHEMAS[*schema].text.split_whitespace().collect::<Vec<_>>().join(" ");
                both("instance of an axiom", expected, self.list(found))
            }
            Fault::Limit { of } => format!("exceeds the limit on {of}"),
        };
        let step = step.map(|(number, rule)| format!("step {number}, {}: ", rule.form().name)).unwrap_or_default();
        format!("{item}{}{step}{fault}", if item.is_empty() { "" } else { ": " })
    }
}

/// The declared names in `roots`. An item's own names avoid only these, so that other items do not change its text.
fn mentioned(terms: &Terms, roots: &[Term]) -> HashSet<String> {
    let mut names = HashSet::new();
    let mut seen = HashSet::new();
    let mut pending = roots.to_vec();
    while let Some(term) = pending.pop() {
        if terms[term].op.shape().payload == Payload::Name {
            names.insert(terms.declaration(term).name.clone());
        }
        pending.extend(terms[term].operands().iter().filter(|&&operand| seen.insert(operand)));
    }
    names
}

/// A declaration as a source has it. A text that would exceed `limit` bytes ends in `CUT_SHORT`.
pub fn declaration_text(terms: &Terms, declaration: &Declaration, limit: usize) -> String {
    let Declaration { kind, names, types, result, source, .. } = declaration;
    let name = quoted(declaration);
    let mut parts = types.clone();
    if matches!(kind, Kind::Variable | Kind::Function) {
        parts.push(*result);
    }
    if *source != Term::NONE {
        parts.push(*source);
    }
    let mut printer = Printer::avoiding(terms, mentioned(terms, &parts), types, names);
    let fields = || names.iter().map(|field| format!("{}: $", dotless(field))).collect::<Vec<_>>().join(", ");
    let template = match kind {
        Kind::Record => format!("record {name} {{ {} }}", fields()),
        Kind::Variable => format!("var {name}: $;"),
        Kind::Function => format!("function {name}({}): $ =\n  $;", printer.signature()),
        Kind::Procedure => format!("procedure {name}({})\n{{\n  $\n}}", printer.signature()),
        Kind::Predicate => format!("predicate {name}({}) =\n  $;", printer.signature()),
    };
    printer.limit = limit;
    printer.fill(&template, &parts)
}

/// A claim or an axiom as a source has it, with no hints. A text that would exceed `limit` bytes ends in `CUT_SHORT`.
pub fn statement_text(terms: &Terms, Theorem { name, role, names, statement, .. }: &Theorem, limit: usize) -> String {
    let Statement { parameters, requires, ensures, program } = statement;
    let parts = statement.roots();
    let mut printer = Printer::avoiding(terms, mentioned(terms, &parts), parameters, names);
    let clauses = "\n  requires $;".repeat(requires.len()) + &"\n  ensures $;".repeat(ensures.len());
    let signature = printer.signature();
    let template = match program {
        None => format!("{} {name}({signature}){clauses}", if *role == Role::Assumed { "axiom" } else { "lemma" }),
        Some(Program { total, .. }) => {
            let given = if parameters.is_empty() { String::new() } else { format!("\n  given {signature};") };
            format!("program {name} // {}{given}{clauses}\n{{\n  $\n}}", if *total { "total" } else { "partial" })
        }
    };
    printer.limit = limit;
    printer.ends = program.is_some_and(|program| program.total);
    printer.fill(&template, &parts)
}
