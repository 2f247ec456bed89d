//! From syntax trees to the typed program: resolves names, infers what the source leaves out, and explains errors.
//!
//! An error does not end the work. Each statement, clause and operand is checked whatever became of the others. A name
//! whose definition has an error is marked as faulty, and its uses draw no error of their own. What the
//! parser could not read is passed over in the same way, and so is any name that it might have declared.
//!
//! `checker` holds the state, over the tables of `symbols` and `lost`, and `passes` takes it from file to file. Every
//! other file adds the methods for one part of the language, and these call each other as the grammar nests.

mod assignments;
mod calls;
mod checker;
mod claims;
mod constants;
mod cycles;
mod declarations;
mod draft;
mod expression;
mod flow;
mod frames;
mod instances;
mod locals;
mod loops;
mod lost;
mod machine;
mod memories;
mod mismatch;
mod named_blocks;
mod names;
mod operators;
mod partial_type;
mod passes;
mod places;
mod pointers;
mod procedure_calls;
mod procedures;
mod reuse;
mod statements;
mod symbols;
mod types;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::SourceFile;
use scopecert_ir::Module;

use self::checker::Checker;
use self::passes::Passes;
use crate::unit::Unit;

pub use self::symbols::Reference;

/// What the type checker made of some files.
pub struct Typed {
    pub module: Module,
    /// The errors of names and types.
    pub errors: Vec<Diagnostic>,
    /// Each use of a field, or of a name that is declared outside any claim.
    pub references: Vec<Reference>,
}

/// Types `units`, each of which comes after those that it imports.
///
/// The copy that an `import … with` makes speaks of a record of its importer. So the names and the records of all
/// files are known before any function or claim is typed.
pub fn check(units: &[&Unit], files: &[SourceFile]) -> Typed {
    let mut checker = Checker { files, ..Checker::default() };
    let mut passes = Passes::new(units, files.len());
    checker.refuse_clashes(units);
    passes.run(&mut checker, |checker, unit, declared| *declared = checker.introduce_names(&unit.syntax.declarations));
    passes.run(&mut checker, |checker, unit, _| checker.check_requirements(unit, Checker::require_record));
    passes.run(&mut checker, |checker, _, declared| checker.constants_and_records(declared));
    checker.refuse_endless_records();
    passes.run(&mut checker, |checker, unit, _| checker.check_requirements(unit, Checker::require_fields));
    passes.run(&mut checker, |checker, unit, declared| {
        checker.globals_and_functions(declared);
        checker.claims(&unit.syntax.claims);
    });
    checker.module.classify_calls();
    checker.refuse_unlike_measures();
    Typed { module: checker.module, errors: checker.errors, references: checker.references }
}
