//! Works out what each item of a `with` names in the template, and explains those that name nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::limits;
use scopecert_base::source::Span;
use scopecert_ir::{Field, Module, Record, RecordId};
use scopecert_syntax::ast::{Import, Name, Renaming};
use scopecert_syntax::words;

use crate::typing::Typed;
use crate::unit::{RequiredField, RequiredRecord, Unit, spelt};

/// What a `with` does to its template. Each thing that the template declares is known by the span of its name there.
pub struct Renamings {
    pub new_names: FxHashMap<Span, String>,
    pub replaced_records: FxHashSet<Span>,
    pub required_records: Vec<RequiredRecord>,
    /// The files that need a copy.
    pub changed_files: FxHashSet<usize>,
}

struct Resolver<'a> {
    import: &'a Import,
    module: &'a Module,
    /// All that the template declares, but for fields.
    declared: Vec<&'a Name>,
    /// The item of the `with` that names each thing.
    items: FxHashMap<Span, &'a Renaming>,
    errors: Vec<Diagnostic>,
}

impl Renamings {
    /// The last unit of `template` is the file that `import` names.
    pub fn resolve(import: &Import, template: &[&Unit], typed: &Typed) -> Result<Renamings, Vec<Diagnostic>> {
        let declared = template.iter().flat_map(|unit| unit.declared_names().chain(unit.claim_names())).collect();
        let mut resolver =
            Resolver { import, module: &typed.module, declared, items: FxHashMap::default(), errors: Vec::new() };
        let prefix = resolver.resolve_items();
        let changed_files = changed_files(template, typed, resolver.items.keys().map(|declared| declared.file));

        let mut new_names: FxHashMap<Span, Name> =
            resolver.items.iter().map(|(&declared, item)| (declared, item.new.clone())).collect();
        if let Some(prefix) = prefix {
            for name in resolver.declared.iter().filter(|name| changed_files.contains(&name.span.file)) {
                let prefixed = Name { text: format!("{}{}", prefix.text, name.text), span: prefix.span };
                new_names.entry(name.span).or_insert(prefixed);
            }
        }
        resolver.refuse_unfit_names(&new_names);
        let replaced = resolver.replaced_records();
        let required_records = replaced.iter().map(|record| resolver.required_record(record, &new_names)).collect();
        if !resolver.errors.is_empty() {
            return Err(resolver.errors);
        }
        Ok(Renamings {
            new_names: new_names.into_iter().map(|(declared, name)| (declared, name.text)).collect(),
            replaced_records: replaced.iter().map(|record| record.span).collect(),
            required_records,
            changed_files,
        })
    }
}

/// The imported file, those that declare something which is `named`, and those that import or mention any of these.
fn changed_files(template: &[&Unit], typed: &Typed, named: impl Iterator<Item = usize>) -> FxHashSet<usize> {
    let imports = template.iter().flat_map(|unit| unit.imports.iter().map(|&imported| (imported, unit.file)));
    let mentions = typed.references.iter().map(|reference| (reference.declared.file, reference.used.file));
    let mut users: FxHashMap<usize, FxHashSet<usize>> = FxHashMap::default();
    for (used, user) in imports.chain(mentions) {
        users.entry(used).or_default().insert(user);
    }
    let mut changed = FxHashSet::default();
    let mut pending: Vec<usize> = named.chain(template.last().map(|root| root.file)).collect();
    while let Some(file) = pending.pop() {
        if changed.insert(file) {
            pending.extend(users.get(&file).into_iter().flatten());
        }
    }
    changed
}

impl<'a> Resolver<'a> {
    /// Fills `items`, and returns the prefix for all other names, if there is one.
    fn resolve_items(&mut self) -> Option<&'a Name> {
        let mut prefix: Option<&Renaming> = None;
        // Fields come last, since only those of a replaced record count.
        let mut of_fields = Vec::new();
        for item in &self.import.renamings {
            let named = self.declared.iter().filter(|name| item.record.is_none() && name.text == item.old.text);
            let named: Vec<Span> = named.map(|name| name.span).collect();
            if item.is_prefix() {
                self.errors.extend(prefix.replace(item).map(|first| given_twice(item, first)));
            } else if named.is_empty() {
                of_fields.push(item);
            } else {
                self.note(item, &named);
            }
        }
        let replaced = self.replaced_records();
        for item in of_fields {
            let named: Vec<Span> = replaced.iter().filter_map(|record| Some(field_in(record, item)?.span)).collect();
            if named.is_empty() {
                self.errors.push(self.unknown(item));
            }
            self.note(item, &named);
        }
        prefix.map(|item| &item.new)
    }

    /// Notes that `item` names these things. They are several if a function and a lemma have one name, or if several
    /// replaced records have that field.
    fn note(&mut self, item: &'a Renaming, named: &[Span]) {
        let earlier: Vec<&Renaming> = named.iter().filter_map(|&declared| self.items.insert(declared, item)).collect();
        self.errors.extend(earlier.first().map(|first| given_twice(item, first)));
    }

    fn replaced_records(&self) -> Vec<&'a Record> {
        self.module.records.iter().filter(|record| self.items.contains_key(&record.span)).collect()
    }

    /// The error for an item that names no declaration, and no field of a replaced record.
    fn unknown(&self, item: &Renaming) -> Diagnostic {
        let Name { text, span } = &item.old;
        let records = &self.module.records;
        if let Some(record) = records.iter().find(|record| field_in(record, item).is_some()) {
            return Diagnostic::error(format!("`{text}` is a field of `{}`, which is not replaced", record.name))
                .at(*span, "")
                .help(format!("name your own record too, as in `{} = Job`", record.name));
        }
        let fields_of = |record: &'a Record| record.fields.iter().map(|field| field.name.as_str());
        let Some(owner) = &item.record else {
            let names = self.declared.iter().map(|name| name.text.as_str()).chain(records.iter().flat_map(fields_of));
            let order = || "the imported name comes first, and then yours: `Node = Job`".to_owned();
            return Diagnostic::error(format!("`{}` declares no `{text}`", self.import.path))
                .at(*span, "")
                .help(did_you_mean(text, names).unwrap_or_else(order));
        };
        match records.iter().find(|record| record.name == owner.text) {
            Some(record) => Diagnostic::error(format!("`{}` has no field `{text}`", owner.text))
                .at(*span, "")
                .also(record.span, "defined here")
                .maybe_help(did_you_mean(text, fields_of(record))),
            None => Diagnostic::error(format!("`{}` declares no record `{}`", self.import.path, owner.text))
                .at(owner.span, "")
                .maybe_help(did_you_mean(&owner.text, records.iter().map(|record| record.name.as_str()))),
        }
    }

    /// Refuses a new name that would mean something else where the template uses the old one.
    fn refuse_unfit_names(&mut self, new_names: &FxHashMap<Span, Name>) {
        let module = self.module;
        let variables = module.variables.iter().map(|variable| (variable.name.as_str(), variable.span));
        let locals: FxHashMap<&str, Span> =
            variables.chain(module.labels.iter().map(|label| (label.name.as_str(), label.span))).collect();
        // A local name hides only a value.
        let records = module.records.iter().map(|record| record.span);
        let never_hidden: FxHashSet<Span> = records
            .chain(module.functions.iter().map(|function| function.span))
            .chain(module.claims.iter().map(|claim| claim.span))
            .collect();

        let mut refused = FxHashSet::default();
        for old in &self.declared {
            let Some(Name { text, span }) = new_names.get(&old.span).filter(|new| new.text != old.text) else {
                continue;
            };
            let error = if words::is_built_in(text) {
                Diagnostic::error(format!("`{text}` is a word of the language"))
            } else if text.len() > limits::NAME {
                Diagnostic::error(format!("this gives `{}` a name of more than {} characters", old.text, limits::NAME))
            } else if let Some(&local) = locals.get(text.as_str()).filter(|_| !never_hidden.contains(&old.span)) {
                Diagnostic::error(format!("`{text}` is a local name in `{}`", self.import.path))
                    .also(local, format!("this would hide `{}`", old.text))
            } else {
                continue;
            };
            if refused.insert(span) {
                self.errors.push(error.at(*span, "").help("choose another name"));
            }
        }
    }

    /// What the record that replaces `record` must have.
    fn required_record(&mut self, record: &Record, new_names: &FxHashMap<Span, Name>) -> RequiredRecord {
        let module = self.module;
        let name = new_names[&record.span].clone();
        let name_of = |id: RecordId| new_names.get(&module[id].span).map_or(&module[id].name, |new| &new.text).as_str();
        let mut fields: Vec<RequiredField> = Vec::new();
        let mut positions: FxHashMap<String, usize> = FxHashMap::default();
        for field in &record.fields {
            let unchanged = || Name { text: field.name.clone(), span: name.span };
            let required = RequiredField {
                name: new_names.get(&field.span).cloned().unwrap_or_else(unchanged),
                replaced: Name { text: field.name.clone(), span: field.span },
                ty: spelt(module, field.ty, &name_of),
            };
            if let Some(first) = positions.insert(required.name.text.clone(), fields.len()) {
                self.errors.push(one_field_for_two(&fields[first], &required, name.span));
            }
            fields.push(required);
        }
        RequiredRecord { name, fields }
    }
}

/// The field of `record` that `item` names, if it names one.
fn field_in<'a>(record: &'a Record, item: &Renaming) -> Option<&'a Field> {
    let is_meant = item.record.as_ref().is_none_or(|owner| owner.text == record.name);
    record.fields.iter().find(|field| is_meant && field.name == item.old.text)
}

fn given_twice(item: &Renaming, first: &Renaming) -> Diagnostic {
    Diagnostic::error(format!("`{}` is given twice", item.old.text))
        .at(item.old.span, "given again here")
        .also(first.old.span, "first given here")
        .help("remove one of them")
}

/// `record` is where the import names their record, and so the span of a field that it does not name.
fn one_field_for_two(first: &RequiredField, second: &RequiredField, record: Span) -> Diagnostic {
    let written = if second.name.span == record { first } else { second };
    let (one, other) = (&first.replaced.text, &second.replaced.text);
    Diagnostic::error(format!("`{}` would stand for both `{one}` and `{other}`", written.name.text))
        .at(written.name.span, "")
        .note("a field that the import does not name keeps its name")
        .help("give each of them a field of its own")
}
