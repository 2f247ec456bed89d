//! From a translation to the typed program, which keeps the way back to the C.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::Overlay;
use scopecert_base::source::Span;
use scopecert_front_scope::{Analysis, Library, analyse};
use scopecert_ir::{self as ir, Module, SourceMap};

use crate::fault_words::words;
use crate::translation::{Origin, Role, Translation};

/// What messages call the text of the translation.
const TRANSLATION_PATH: &str = "<translation>";

/// Types the translation. Its errors and its warnings point into the C. Like `translate`, it needs a large stack.
pub fn analyse_translation(translation: Translation, library: Library) -> Analysis {
    let Translation { text, files, origins, errors, remarks } = translation;
    if !errors.is_empty() {
        return Analysis { module: Module { files, ..Module::default() }, errors };
    }
    let path = Path::new(TRANSLATION_PATH);
    let Analysis { mut module, errors } = analyse(path, &Overlay { path, text: &text }, library);

    let first_c_file = module.files.len();
    module.files.extend(files);
    let origins = origins.into_iter().map(|origin| renumbered(origin, first_c_file)).collect();
    let map = SourceMap::new(first_c_file, origins);
    restore_local_names(&mut module, &map);
    for claim in &mut module.claims {
        claim.imported |= map.around(claim.span).next().is_none();
    }
    module.source_map = Some(map);

    // The warnings so far are about the style of a text that nobody wrote.
    module.warnings = remarks;
    for label in module.warnings.iter_mut().flat_map(|remark| &mut remark.labels) {
        label.span.file += first_c_file;
    }
    let errors = errors.into_iter().map(|error| untranslatable(&module, error)).collect();
    Analysis { module, errors }
}

fn renumbered(Origin { range, span, role }: Origin, first_c_file: usize) -> ir::Origin {
    let source = Span { file: first_c_file + span.file, ..span };
    let plain = ir::Origin { range, source, name: None, check: None };
    match role {
        Role::Code => plain,
        Role::Name(name) => ir::Origin { name: Some(name), ..plain },
        Role::Check(fault) => ir::Origin { check: Some(words(fault)), ..plain },
    }
}

/// An error in the text of the translation, as one about the C that it was made from.
fn untranslatable(module: &Module, error: Diagnostic) -> Diagnostic {
    let reported = Diagnostic::error("this construct could not be translated")
        .note(format!("its translation has an error: {}", error.message))
        .help("say it in another way; `scopecert translate` prints the translation");
    match error.span() {
        Some(span) => {
            reported.at(module.written(span), "").note(format!("the error is at `{}`", first_line(module, span)))
        }
        None => reported,
    }
}

fn first_line(module: &Module, span: Span) -> &str {
    module.text(span).lines().next().unwrap_or_default()
}

/// Gives C's names to the claims, and to the variables and labels, which a certificate keeps only for printing.
fn restore_local_names(module: &mut Module, map: &SourceMap) {
    for variable in &mut module.variables {
        // `t.sec` can be a name in a certificate, and `t.digits[0]` cannot.
        let is_plain = |name: &&str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte));
        if let Some(name) = map.name_at(variable.span).filter(is_plain) {
            variable.name = name.to_owned();
        }
    }
    restore(map, module.labels.iter_mut().map(|label| (&mut label.name, label.span)));
    // A function that is called `exists` or `_start` is a claim of that name too. Only then do its digests differ from
    // those that the text of the translation gives.
    let declared =
        module.records.iter().map(|record| &record.name).chain(module.globals.iter().map(|global| &global.name));
    let declared: FxHashSet<&String> = declared.chain(module.functions.iter().map(|function| &function.name)).collect();
    let claims = module.claims.iter_mut().map(|claim| {
        let is_free = |name: &str| !name.contains('$') && (claim.is_fact() || !declared.contains(&name.to_owned()));
        let span = map.name_at(claim.span).is_some_and(is_free).then_some(claim.span);
        (&mut claim.name, span)
    });
    restore_if_distinct(map, claims);
}

/// Gives C's names to globals, records, fields and definitions, for messages and inputs.
///
/// Digests cover these names, and must be those of the translation's text. So this is for a module that is lowered
/// already.
pub fn restore_declared_names(module: &mut Module) {
    let Some(map) = &module.source_map else { return };
    restore_if_distinct(map, module.globals.iter_mut().map(|global| (&mut global.name, Some(global.span))));
    restore_if_distinct(map, module.records.iter_mut().map(|record| (&mut record.name, Some(record.span))));
    for record in &mut module.records {
        restore(map, record.fields.iter_mut().map(|field| (&mut field.name, field.span)));
    }
    restore(map, module.functions.iter_mut().map(|function| (&mut function.name, function.span)));
    restore(map, module.variables.iter_mut().map(|variable| (&mut variable.name, variable.span)));
    for result in module.claims.iter().filter_map(|claim| claim.procedure()?.result) {
        module.variables[result].name = "\\result".to_owned();
    }
}

fn restore<'m>(map: &SourceMap, names: impl Iterator<Item = (&'m mut String, Span)>) {
    for (name, span) in names {
        if let Some(original) = map.name_at(span) {
            *name = original.to_owned();
        }
    }
}

/// Restores each name that has a span, unless another would be the same, as for `static` globals of two files.
fn restore_if_distinct<'m>(map: &SourceMap, names: impl Iterator<Item = (&'m mut String, Option<Span>)>) {
    let names = Vec::from_iter(names.map(|(name, span)| (name, span.and_then(|span| map.name_at(span)))));
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for (name, original) in &names {
        for used in [name.as_str()].into_iter().chain(original.filter(|original| original != name)) {
            *uses.entry(used.to_owned()).or_default() += 1;
        }
    }
    for (name, original) in names {
        if let Some(original) = original.filter(|&original| uses[original] == 1) {
            *name = original.to_owned();
        }
    }
}
