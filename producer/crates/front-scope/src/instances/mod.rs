//! Makes the copies of files that an import with a `with` stands for.
//!
//! ```text
//! import "std/sorted" with Node = Job, next = later, val = cost;
//! ```
//!
//! The imported file and those that it imports are the *template*. It is typed by itself first, which tells what each
//! name in it refers to: a parameter called `next`, or the `next` of another record, is not renamed. Then each file
//! that changes is copied, with the new names in its text and without the record `Node`. Such a copy is an *instance*.
//!
//! An instance is a file like any other. It is typed and proved again, so nothing here is trusted, and messages quote
//! it in the importer's own names. Its lines keep their numbers. Equal instances are one file, so `std/sorted` and
//! `std/segment` share their `std/list` if both are imported in the same way.

mod renamings;
mod text;

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::limits;
use scopecert_base::source::SourceFile;
use scopecert_syntax::ast::Import;

use self::renamings::Renamings;
use crate::typing;
use crate::unit::{Instance, Requirement, Sources, Unit};

/// What makes two instances the same file.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    origin: usize,
    text: String,
    imports: Vec<usize>,
}

/// The instances that have been made so far.
#[derive(Default)]
pub struct Instances {
    known: FxHashMap<Identity, usize>,
    /// The size of all templates so far. Each is typed anew, so it counts each time.
    template_bytes: usize,
}

/// What an import with a `with` comes to.
pub struct Instantiated {
    /// The file that takes the place of the one that the import names.
    pub file: usize,
    pub requirement: Requirement,
}

impl Instances {
    /// Applies the `with` of `import` to `root`, the file that it names. The errors are empty if the template has some
    /// that were reported when it was read.
    pub fn instantiate(
        &mut self,
        sources: &mut Sources,
        root: usize,
        import: &Import,
    ) -> Result<Instantiated, Vec<Diagnostic>> {
        let template = sources.reached_from(root);
        if template.iter().any(|unit| unit.has_syntax_errors || unit.has_failed_import) {
            return Err(Vec::new());
        }
        self.require_room(&sources.files, &template).map_err(|error| vec![error.at(import.span, "")])?;
        let typed = typing::check(&template, &sources.files);
        if !typed.errors.is_empty() {
            return Err(typed.errors);
        }
        let renamings = Renamings::resolve(import, &template, &typed)?;

        let mut copies = Vec::new();
        for unit in template.iter().filter(|unit| renamings.changed_files.contains(&unit.file)) {
            let text = text::rewritten(unit.file, &sources.files[unit.file].text, &renamings, &typed.references);
            copies.push((unit.file, Identity { origin: unit.origin(), text, imports: unit.imports.clone() }));
        }
        let mut instance_of: FxHashMap<usize, usize> = FxHashMap::default();
        let mut instances = Vec::new();
        for (file, mut identity) in copies {
            for imported in &mut identity.imports {
                *imported = instance_of.get(imported).copied().unwrap_or(*imported);
            }
            let instance = self.add(sources, identity, import);
            instance_of.insert(file, instance);
            instances.push(instance);
        }
        let requirement = Requirement { records: renamings.required_records, instances };
        Ok(Instantiated { file: instance_of[&root], requirement })
    }

    fn require_room(&mut self, files: &[SourceFile], template: &[&Unit]) -> Result<(), Diagnostic> {
        self.template_bytes += template.iter().map(|unit| files[unit.file].text.len()).sum::<usize>();
        if self.template_bytes > limits::BYTES {
            return Err(Diagnostic::error(format!("imports with `with` copy more than {} MiB", limits::BYTES >> 20)));
        }
        if files.len() + template.len() > limits::FILES {
            let error = Diagnostic::error(format!("a source and its imports are more than {} files", limits::FILES));
            return Err(error.note("each copy that a `with` makes counts as a file"));
        }
        Ok(())
    }

    /// The number of the instance, which is parsed if it is new.
    fn add(&mut self, sources: &mut Sources, identity: Identity, import: &Import) -> usize {
        if let Some(&file) = self.known.get(&identity) {
            return file;
        }
        let file = sources.files.len();
        self.known.insert(identity.clone(), file);
        let Identity { origin, text, imports } = identity;
        let errors_before = sources.errors.len();
        let syntax = scopecert_syntax::parse(file, &text, &mut sources.errors);
        sources.files.push(SourceFile { path: sources.files[origin].path.clone(), text });
        let new_names = import.renamings.iter().map(|renaming| renaming.new.clone()).collect();
        sources.units.push(Unit {
            file,
            imports,
            has_failed_import: false,
            has_syntax_errors: sources.errors.len() > errors_before,
            syntax,
            instance: Some(Instance { origin, import: import.span, new_names }),
            requirements: Vec::new(),
        });
        file
    }
}
