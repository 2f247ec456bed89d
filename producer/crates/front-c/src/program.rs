//! Translates a whole program: reads its files, declares what they have, and puts the items in order.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::Files;
use scopecert_syntax_c::acsl::DefinitionKind;
use scopecert_syntax_c::preprocessor::{Settings, preprocess};
use scopecert_syntax_c::{ast, parser};

use crate::target::item::Item;
use crate::target::print::print;
use crate::translation::Translation;
use crate::translator::Translator;

/// One translation unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub path: PathBuf,
    pub settings: Settings,
}

/// Translates the `inputs` as one program. If `only` names claims, a construct outside the subset is an error only in
/// those, and another function that holds one is translated as if it had no body.
///
/// It recurses as deep as the source nests, so it needs the stack that `scopecert_base::threads::run` gives.
pub fn translate(inputs: &[Input], only: &[String], disk: &dyn Files) -> Translation {
    let mut files = Vec::new();
    let mut units = Vec::new();
    let mut errors = Vec::new();
    for Input { path, settings } in inputs {
        match preprocess(path, settings, disk, &mut files).and_then(|tokens| parser::parse(&tokens)) {
            Ok(items) => units.push(items),
            Err(error) => errors.push(*error),
        }
    }
    if !errors.is_empty() {
        return Translation {
            text: String::new(),
            files,
            origins: Vec::new(),
            errors: distinct(errors),
            remarks: Vec::new(),
        };
    }

    let mut first = Translator::default();
    first.program(&units);
    let mut second = Translator { known: Some(first.found.close()), ..Translator::default() };
    let (text, mut origins) = print(&second.program(&units));
    origins.extend(second.extents(&origins));
    // A survey that has stopped halfway has missed the calls and the loops after that point.
    let has_error = |claim: &Option<String>| second.errors.iter().any(|(other, _)| other == claim);
    let unsurveyed = Vec::from_iter(first.errors.into_iter().filter(|(claim, _)| !has_error(claim)));
    second.errors.extend(unsurveyed);
    let is_wanted =
        |claim: &Option<String>| only.is_empty() || claim.as_ref().is_some_and(|claim| only.contains(claim));
    let errors = second.errors.into_iter().filter(|(claim, _)| is_wanted(claim)).map(|(_, error)| *error);
    Translation { text, files, origins, errors: distinct(errors.collect()), remarks: distinct(second.remarks) }
}

/// In the order of the source, and each once: a spoilt declaration gives its error to all that use it.
fn distinct(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|one| (one.span().map(|span| (span.file, span.start)), one.message.clone()));
    diagnostics.dedup();
    diagnostics
}

impl<'a> Translator<'a> {
    fn program(&mut self, units: &'a [Vec<ast::Item>]) -> Vec<Item> {
        for items in units {
            self.promise_function_names(items);
        }
        for items in units {
            self.declare_unit(items);
        }
        let logic = self.logic();
        let procedures = self.procedures();
        let records = self.records();
        let import = self.uses_bits.then(|| "import \"std/bits\" with * = _*;".to_owned());
        let built_in = import.into_iter().chain(self.built_in.values().cloned()).map(Item::Text);
        built_in.chain(records).chain(std::mem::take(&mut self.globals)).chain(logic).chain(procedures).collect()
    }

    fn logic(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        for id in self.definitions.indices() {
            let result = self.definition(id);
            let definition = &self.definitions[id];
            match (result, &definition.item) {
                (Err(error), _) => {
                    let is_claim = !matches!(definition.syntax.kind, DefinitionKind::Function { .. });
                    self.errors.push((is_claim.then(|| definition.head.written.clone()), error));
                }
                (Ok(()), Some(Ok(Some(item)))) if definition.twin.is_none() => items.push(item.clone()),
                _ => {}
            }
        }
        items
    }

    /// A function that is only declared is left out unless it is called.
    fn procedures(&mut self) -> Vec<Item> {
        // A call needs the contract of its callee.
        for id in self.functions.indices() {
            self.functions[id].interface = Some(self.interface(id));
        }
        let mut procedures = Vec::new();
        for id in self.functions.indices() {
            let (item, error) = self.procedure(id);
            self.errors.extend(error.map(|error| (Some(self.functions[id].head.written.clone()), error)));
            procedures.push(item);
        }
        self.require_constants(&mut procedures);
        let called: FxHashSet<_> = self.found.calls.values().flatten().collect();
        let is_wanted = |id, item: &Item| matches!(item, Item::Procedure { body: Some(_), .. }) || called.contains(&id);
        self.functions
            .indices()
            .zip(procedures)
            .filter_map(|(id, item)| item.filter(|item| is_wanted(id, item)))
            .collect()
    }
}
