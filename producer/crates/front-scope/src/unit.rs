//! The parsed files, as the reader of imports hands them to the type checker.

use rustc_hash::FxHashSet;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::{SourceFile, Span};
use scopecert_ir::{Module, RecordId, Type, TypeId};
use scopecert_syntax::ast::{self, Declaration, Name};

/// A file and all that it imports.
#[derive(Default)]
pub struct Sources {
    /// The file that was named comes first. A file's number is its position here.
    pub files: Vec<SourceFile>,
    /// Each file comes after those that it imports. Some may have been read only to be copied.
    pub units: Vec<Unit>,
    pub errors: Vec<Diagnostic>,
}

/// A parsed file, and the numbers of the files that it imports.
pub struct Unit {
    pub file: usize,
    pub imports: Vec<usize>,
    /// Whether one of its imports was not followed, so that any name may be missing.
    pub has_failed_import: bool,
    pub has_syntax_errors: bool,
    pub syntax: ast::File,
    /// It is there if the unit is a copy of a file that an `import … with` has made.
    pub instance: Option<Instance>,
    /// One for each of its own imports that has a `with`.
    pub requirements: Vec<Requirement>,
}

/// Where a copy of a file comes from.
pub struct Instance {
    /// The file as it is on the disk or in the library.
    pub origin: usize,
    /// The path in the first import that asked for this copy.
    pub import: Span,
    /// The new names that this import has written.
    pub new_names: Vec<Name>,
}

/// What an `import … with` requires of the importer's records.
pub struct Requirement {
    pub records: Vec<RequiredRecord>,
    /// The copies that make no sense unless that holds.
    pub instances: Vec<usize>,
}

/// The `Job` of `Node = Job`.
pub struct RequiredRecord {
    pub name: Name,
    pub fields: Vec<RequiredField>,
}

pub struct RequiredField {
    /// Its name in the importer's record. If the import does not name it, the span is that of the record's name.
    pub name: Name,
    /// The field that it replaces.
    pub replaced: Name,
    /// Its type, as [`spelt`] gives it.
    pub ty: String,
}

impl Unit {
    /// The file that it is a copy of, or its own number.
    pub fn origin(&self) -> usize {
        self.instance.as_ref().map_or(self.file, |instance| instance.origin)
    }

    /// The names of its constants, records, variables, functions and predicates.
    pub fn declared_names(&self) -> impl Iterator<Item = &Name> {
        self.syntax.declarations.iter().flat_map(|declaration| match declaration {
            Declaration::Variables(binding) => &binding.names[..],
            Declaration::Constant { name, .. }
            | Declaration::Record { name, .. }
            | Declaration::Function { name, .. }
            | Declaration::Predicate { name, .. } => std::slice::from_ref(name),
        })
    }

    pub fn claim_names(&self) -> impl Iterator<Item = &Name> {
        self.syntax.claims.iter().map(|claim| &claim.name)
    }
}

impl Sources {
    /// The unit of `root` and those that it imports, directly or not, in their order.
    pub fn reached_from(&self, root: usize) -> Vec<&Unit> {
        let mut wanted = FxHashSet::from_iter([root]);
        let mut reached = Vec::new();
        for unit in self.units.iter().rev() {
            if wanted.contains(&unit.file) {
                wanted.extend(&unit.imports);
                reached.push(unit);
            }
        }
        reached.reverse();
        reached
    }
}

/// The type of a place in full, with `name_of` for each record. Types of two modules are compared in this form.
pub fn spelt<'a>(module: &Module, ty: TypeId, name_of: &dyn Fn(RecordId) -> &'a str) -> String {
    match module[ty] {
        Type::Record(record) => name_of(record).to_owned(),
        Type::Pointer(target) => format!("ptr<{}>", spelt(module, target, name_of)),
        Type::Array { element, length } => format!("array<{}, {length}>", spelt(module, element, name_of)),
        _ => module.type_name(ty),
    }
}
