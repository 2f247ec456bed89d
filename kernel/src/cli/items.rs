//! Declarations, statements, sequents and faults in source syntax.

use std::collections::{BTreeSet, HashSet};

use super::print::{CUT_SHORT, Dialect, Printer, dotless, gaps, quoted};
use crate::declarations::{Declaration, Kind};
use crate::fault::Fault;
use crate::judgement::Literal;
use crate::op::{Op, Payload};
use crate::proof::Failure;
use crate::rules::axioms::SCHEMAS;
use crate::statement::Statement;
use crate::terms::{Term, Terms};
use crate::theorem::{Role, Theorem};

/// A source with no `modifies` promises to change nothing. A certificate promises only what its `ensures` say.
pub const NO_FRAME: &str = "\n  // It may modify and free whatever no `ensures` rules out.";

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

    /// A printer of one theorem's statement.
    pub fn for_theorem(terms: &'a Terms, Theorem { names, statement, .. }: &Theorem, limit: usize) -> Self {
        let procedure = statement.procedure(terms).map(|symbol| terms.declaration(symbol));
        let roots = [statement.roots(), Vec::from_iter(procedure.map(|procedure| procedure.source))].concat();
        let mut printer = Printer::avoiding(terms, mentioned(terms, &roots), &statement.parameters, names);
        // Whatever the certificate suggests, a result is called `result`, and nothing else is.
        let first_result = procedure.map_or(usize::MAX, |procedure| procedure.types.len());
        for (index, (number, &ty)) in (0..).zip(&statement.parameters).skip(first_result).enumerate() {
            printer
                .variables
                .insert((number, ty), if index == 0 { "result".into() } else { format!("result#{index}") });
        }
        printer.limit = limit;
        printer.ends = statement.program.is_some_and(|program| program.total);
        printer
    }

    /// A claim or an axiom as a source has it, with no hints. The printer must be the one for this theorem.
    ///
    /// `frame` follows the clauses of a procedure. It is [`NO_FRAME`], unless some of them were taken out to make it.
    pub fn theorem(mut self, Theorem { name, role, statement, .. }: &Theorem, frame: &str) -> String {
        let Statement { parameters, requires, ensures, program } = statement;
        let procedure = statement.procedure(self.terms).map(|symbol| self.terms.declaration(symbol));
        let (inputs, results) = parameters.split_at(procedure.map_or(parameters.len(), |one| one.types.len()));
        let signature = self.signature(inputs);
        let clauses = "\n  requires $;".repeat(requires.len()) + &"\n  ensures $;".repeat(ensures.len());
        let total = if self.ends { "total" } else { "partial" };
        let template = if let Some(procedure) = procedure {
            let keyword = if *role == Role::Assumed { "extern procedure" } else { "procedure" };
            let returns = if results.is_empty() { String::new() } else { format!(": {}", gaps(results.len())) };
            format!("{keyword} {}({signature}){returns} // {total}{clauses}{frame}", quoted(self.terms, procedure))
        } else if program.is_some() {
            let given = if parameters.is_empty() { String::new() } else { format!("\n  given {signature};") };
            format!("program {name} // {total}{given}{clauses}\n{{\n  $\n}}")
        } else {
            format!("{} {name}({signature}){clauses}", if *role == Role::Assumed { "axiom" } else { "lemma" })
        };
        let text = self.fill(&template, &statement.roots());
        let Some(procedure) = procedure.filter(|_| *role != Role::Assumed && !text.ends_with(CUT_SHORT)) else {
            return text;
        };
        let locals = self.name_locals(procedure);
        let declared = locals.iter().flat_map(|&local| [local, self.terms[local].ty]);
        let parts = Vec::from_iter(declared.chain([procedure.source]));
        self.typed = true;
        text + &self.fill(&format!("\n{{{}\n  $\n}}", "\n  var $: $;".repeat(locals.len())), &parts)
    }

    /// Hands the names of a procedure's parameters and results from the logical variables to the locals. Then it names
    /// the other locals of the body, and returns those.
    pub fn name_locals(&mut self, procedure: &Declaration) -> Vec<Term> {
        self.locals = std::mem::take(&mut self.variables);
        let key = |local: Term| (self.terms[local].payload(), self.terms[local].ty);
        let mut locals = Vec::from_iter(nodes_of(self.terms, &[procedure.source]));
        locals.retain(|&node| self.terms[node].op == Op::Local && !self.locals.contains_key(&key(node)));
        locals.sort_by_key(|&local| key(local));
        for (number, ty) in Vec::from_iter(locals.iter().copied().map(key)) {
            let name = self.reserve(procedure.names.get(number as usize).map_or("x", String::as_str));
            self.locals.insert((number, ty), name);
        }
        locals
    }

    /// `x: $, y: $`, for the parameters, which have these types.
    fn signature(&self, types: &[Term]) -> String {
        let parameter = |(number, &ty)| format!("{}: $", self.variables[&(number, ty)]);
        Vec::from_iter((0..).zip(types).map(parameter)).join(", ")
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

/// The names that an item's own must avoid. Of the declared ones these are only those in `roots`, so that other items
/// do not change its text.
fn mentioned(terms: &Terms, roots: &[Term]) -> HashSet<String> {
    let named = nodes_of(terms, roots).into_iter().filter(|&node| terms[node].op.shape().payload == Payload::Name);
    let built_in = ["old", "result"].map(str::to_owned).into_iter().filter(|_| terms.version > 1);
    named.map(|node| terms.declaration(node).name.clone()).chain(built_in).collect()
}

/// A declaration as a source has it. A text that would exceed `limit` bytes ends in `CUT_SHORT`.
///
/// Of a procedure this is only the name, since [`Printer::theorem`] has all the rest.
pub fn declaration_text(terms: &Terms, declaration: &Declaration, limit: usize, dialect: Dialect) -> String {
    let Declaration { kind, names, types, result, source, .. } = declaration;
    let name = quoted(terms, declaration);
    let has_result = matches!(kind, Kind::Variable | Kind::Function);
    let parts = if has_result { [types, &[*result, *source][..]].concat() } else { [types, &[*source][..]].concat() };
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
    printer.dialect = dialect;
    printer.fill(&template, &parts)
}
