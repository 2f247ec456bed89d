//! Declarations, statements, sequents and faults in source syntax.

use std::collections::{BTreeSet, HashSet};

use super::print::{CUT_SHORT, Printer, dotless, gaps, quoted};
use crate::declarations::{Declaration, Kind};
use crate::fault::Fault;
use crate::judgement::Literal;
use crate::op::{Op, Payload};
use crate::proof::Failure;
use crate::rules::axioms::SCHEMAS;
use crate::statement::Statement;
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

    /// `x: $, y: $`, for the parameters, which have these types.
    fn signature(&self, types: &[Term]) -> String {
        let names = (0..).zip(types).map(|(number, &ty)| &self.variables[&(Op::Variable, number, ty)]);
        Vec::from_iter(names.map(|name| format!("{name}: $"))).join(", ")
    }

    /// Names the locals of a procedure whose parameters and results have names, and returns its other locals.
    ///
    /// From here on `x` is the local, as in an invariant, and the logical variable is `old(x)`.
    pub fn name_locals(&mut self, procedure: &Declaration) -> Vec<Term> {
        for ((_, number, ty), name) in std::mem::take(&mut self.variables) {
            self.variables.insert((Op::Variable, number, ty), format!("old({name})"));
            self.variables.insert((Op::Local, number, ty), name);
        }
        let terms = self.terms;
        let key = |local: Term| (terms[local].op, terms[local].payload(), terms[local].ty);
        let mut locals = Vec::from_iter(nodes_of(terms, &[procedure.source]));
        locals.retain(|&node| terms[node].op == Op::Local && !self.variables.contains_key(&key(node)));
        locals.sort_by_key(|&local| key(local));
        for &local in &locals {
            let name = self.reserve(procedure.names.get(terms[local].payload() as usize).map_or("x", String::as_str));
            self.variables.insert(key(local), name);
        }
        locals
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

/// Each node of `roots` once. A root that is `Term::NONE` has none.
fn nodes_of(terms: &Terms, roots: &[Term]) -> BTreeSet<Term> {
    let mut seen = BTreeSet::from_iter(roots.iter().copied().filter(|&root| root != Term::NONE));
    let mut pending = Vec::from_iter(seen.clone());
    while let Some(term) = pending.pop() {
        pending.extend(terms[term].operands().iter().filter(|&&operand| seen.insert(operand)));
    }
    seen
}

/// The names that an item's own must avoid. Of the declared ones these are only those in `roots`, so that other items do
/// not change its text.
fn mentioned(terms: &Terms, roots: &[Term]) -> HashSet<String> {
    let named = nodes_of(terms, roots).into_iter().filter(|&node| terms[node].op.shape().payload == Payload::Name);
    let built_in = ["old".to_owned()].into_iter().filter(|_| terms.version > 1);
    named.map(|node| terms.declaration(node).name.clone()).chain(built_in).collect()
}

/// A declaration as a source has it. A text that would exceed `limit` bytes ends in `CUT_SHORT`.
///
/// Of a procedure this is only the name, since [`statement_text`] has all the rest.
pub fn declaration_text(terms: &Terms, declaration: &Declaration, limit: usize) -> String {
    let Declaration { kind, names, types, result, source, .. } = declaration;
    let name = quoted(terms, declaration);
    let mut parts = types.clone();
    parts.extend(matches!(kind, Kind::Variable | Kind::Function).then_some(result));
    parts.push(*source);
    let mut printer = Printer::avoiding(terms, mentioned(terms, &parts), types, names);
    let fields = || names.iter().map(|field| format!("{}: $", dotless(field))).collect::<Vec<_>>().join(", ");
    let template = match kind {
        Kind::Record => format!("record {name} {{ {} }}", fields()),
        Kind::Variable => format!("var {name}: $;"),
        Kind::Function => format!("function {name}({}): $ =\n  $;", printer.signature(types)),
        Kind::Predicate => format!("predicate {name}({}) =\n  $;", printer.signature(types)),
        Kind::Procedure => format!("procedure {name}"),
    };
    printer.limit = limit;
    printer.fill(&template, &parts)
}

/// A claim or an axiom as a source has it, with no hints. A text that would exceed `limit` bytes ends in `CUT_SHORT`.
pub fn statement_text(terms: &Terms, Theorem { name, role, names, statement, .. }: &Theorem, limit: usize) -> String {
    let Statement { parameters, requires, ensures, program } = statement;
    let procedure = statement.procedure(terms).map(|symbol| terms.declaration(symbol));
    let body = procedure.map_or(Term::NONE, |procedure| procedure.source);
    let mut parts = statement.roots();
    let mut taken = mentioned(terms, &[&parts[..], &[body]].concat());
    let (inputs, results) = parameters.split_at(procedure.map_or(parameters.len(), |procedure| procedure.types.len()));
    taken.extend(results.first().map(|_| "result".to_owned()));
    let names = Vec::from_iter(names.iter().take(inputs.len()).chain(names.iter().skip(parameters.len())));
    let mut printer = Printer::avoiding(terms, taken, inputs, &names);
    for (index, (&ty, number)) in results.iter().zip(inputs.len() as u64..).enumerate() {
        let name = if index == 0 { "result".to_owned() } else { format!("result#{index}") };
        printer.variables.insert((Op::Variable, number, ty), name);
    }
    let clauses = "\n  requires $;".repeat(requires.len()) + &"\n  ensures $;".repeat(ensures.len());
    let signature = printer.signature(inputs);
    printer.limit = limit;
    printer.ends = program.is_some_and(|program| program.total);
    let total = if printer.ends { "total" } else { "partial" };
    let template = match (program, procedure) {
        (None, _) => format!("{} {name}({signature}){clauses}", if *role == Role::Assumed { "axiom" } else { "lemma" }),
        (_, None) => {
            let given = if parameters.is_empty() { String::new() } else { format!("\n  given {signature};") };
            format!("program {name} // {total}{given}{clauses}\n{{\n  $\n}}")
        }
        (_, Some(procedure)) => {
            let keyword = if body == Term::NONE { "extern procedure" } else { "procedure" };
            let returns = if results.is_empty() { String::new() } else { format!(": {}", gaps(results.len())) };
            format!("{keyword} {}({signature}){returns} // {total}{clauses}", quoted(terms, procedure))
        }
    };
    let text = printer.fill(&template, &parts);
    let Some(procedure) = procedure.filter(|_| body != Term::NONE && !text.ends_with(CUT_SHORT)) else { return text };
    let locals = printer.name_locals(procedure);
    parts = locals.iter().flat_map(|&local| [local, terms[local].ty]).chain([body]).collect();
    printer.typed = true;
    text + &printer.fill(&format!("\n{{{}\n  $\n}}", "\n  var $: $;".repeat(locals.len())), &parts)
}
