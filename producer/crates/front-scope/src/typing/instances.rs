//! Checks that the copies which an `import … with` has made fit in: their names are free, and the importer's records
//! have the fields that they read.
//!
//! A copy that does not fit is *dropped*. It is not typed, so that one error at the import stands for all that its text
//! would give.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_ir::{RecordId, Type};
use scopecert_syntax::ast::Name;

use super::checker::{Checked, Checker, Reported};
use super::symbols::{Meaning, Usage};
use crate::unit::{Instance, RequiredField, RequiredRecord, Unit, spelt};

impl<'a> Checker<'a> {
    /// Drops each copy that declares a name which something else declares too. An import gets one such error.
    pub fn refuse_clashes(&mut self, units: &[&'a Unit]) {
        let mut reported = FxHashSet::default();
        // Claims have a namespace of their own, so the key says whether the name is that of one.
        let mut owners: FxHashMap<(bool, &str), (&Unit, &Name)> = FxHashMap::default();
        // The files that are no copies go first, so that the later of two owners is a copy if either is.
        let (copies, others): (Vec<&Unit>, Vec<&Unit>) = units.iter().partition(|unit| unit.instance.is_some());
        for unit in others.into_iter().chain(copies) {
            let declared = unit.declared_names().map(|name| (false, name));
            for (is_claim, name) in declared.chain(unit.claim_names().map(|name| (true, name))) {
                let (owner, first) = *owners.entry((is_claim, &name.text)).or_insert((unit, name));
                if let Some(instance) = unit.instance.as_ref().filter(|_| first.span != name.span) {
                    self.dropped.insert(unit.file);
                    if reported.insert(instance.import) {
                        self.report(self.clash(instance, owner, first));
                    }
                }
            }
        }
    }

    /// The error for a copy that declares the name which `owner` declares at `first`.
    fn clash(&self, instance: &Instance, owner: &Unit, first: &Name) -> Diagnostic {
        let text = &first.text;
        let error = Diagnostic::error(format!("`{text}` is defined twice"));
        if let Some(written) = instance.new_names.iter().find(|new| new.text == *text) {
            return error
                .at(written.span, "given here")
                .also(first.span, "also defined here")
                .help("choose another name");
        }
        let error = error.at(instance.import, "this import defines it");
        let error = match &owner.instance {
            Some(other) if other.import != instance.import => error.also(other.import, "and so does this one"),
            _ => error.also(first.span, "also defined here"),
        };
        if owner.origin() != instance.origin {
            return error.help(format!("give the imported one another name, as in `{text} = Other{text}`"));
        }
        error
            .note(format!("`{}` is imported in two different ways", self.files[instance.origin].path.display()))
            .help("write the same `with` in both imports, or give one copy names of its own, as in `* = Job*`")
    }

    /// Checks the records that the imports of `unit` require, and drops the copies that lack theirs.
    pub fn check_requirements(&mut self, unit: &'a Unit, check: fn(&mut Self, &'a RequiredRecord) -> Checked<()>) {
        for requirement in &unit.requirements {
            if self.each(&requirement.records, check).is_err() {
                self.dropped.extend(&requirement.instances);
            }
        }
    }

    /// Makes the names of a dropped copy faulty, so that their uses draw no errors.
    pub fn silence(&mut self, unit: &Unit) {
        for name in unit.declared_names() {
            self.complete(name, Meaning::Faulty);
        }
    }

    pub fn require_record(&mut self, required: &'a RequiredRecord) -> Checked<()> {
        self.replacement(required).map(|_| ())
    }

    fn replacement(&mut self, required: &RequiredRecord) -> Checked<RecordId> {
        let Name { text, span } = &required.name;
        let symbol = self.symbol(text, *span, Usage::Type)?;
        match symbol.meaning {
            Meaning::Record(record) => Ok(record),
            _ => self.fail(self.misused(text, *span, symbol, "a record")),
        }
    }

    pub fn require_fields(&mut self, required: &'a RequiredRecord) -> Checked<()> {
        let record = self.replacement(required)?;
        self.each(&required.fields, |checker, field| checker.require_field(record, field)).map(|_| ())
    }

    /// A machine integer may stand for an `int`, since reading one gives an `int`.
    fn require_field(&mut self, record: RecordId, required: &'a RequiredField) -> Checked<()> {
        let RequiredField { name, replaced, ty } = required;
        let field = match self.fields.get(&(record, name.text.as_str())) {
            Some(&field) => field?,
            None if self.incomplete_records.contains(&record) => return Err(Reported),
            None => return self.fail(self.missing_field(record, required)),
        };
        let field = &self.module[field];
        let found = spelt(&self.module, field.ty, &|record| &self.module[record].name);
        if found == *ty || ty == "int" && matches!(self.module[field.ty], Type::Machine(_)) {
            return Ok(());
        }
        let error = Diagnostic::error(format!(
            "the field `{}` of `{}` has the wrong type",
            name.text, self.module[record].name
        ))
        .at(name.span, format!("the imported `{}` needs the type `{ty}`", replaced.text))
        .also(field.span, format!("this has the type `{found}`"));
        self.fail(error)
    }

    fn missing_field(&self, record: RecordId, RequiredField { name, replaced, ty }: &RequiredField) -> Diagnostic {
        let record = &self.module[record];
        let names = record.fields.iter().map(|field| field.name.as_str());
        let misspelt = did_you_mean(&name.text, names).filter(|_| name.text != replaced.text);
        let old = &replaced.text;
        let help = format!("add `{}: {ty}` to the record, or say which field stands for it: `{old} = ...`", name.text);
        Diagnostic::error(format!("`{}` has no field `{}`", record.name, name.text))
            .at(name.span, format!("the imported `{old}` needs a field of the type `{ty}`"))
            .also(record.span, "defined here")
            .help(misspelt.unwrap_or(help))
    }
}
