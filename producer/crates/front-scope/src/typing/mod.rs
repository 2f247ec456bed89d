//! From syntax trees to the typed program: resolves names, infers what the source leaves out, and explains errors.
//!
//! An error does not end the work. Each statement, clause and operand is checked whatever became of the others. A name
//! whose definition has an error is marked as faulty, and its uses draw no error of their own. What the
//! parser could not read is passed over in the same way, and so is any name that it might have declared.
//!
//! `checker` holds the state, over the tables of `symbols` and `lost`. Every other file adds the methods for one part
//! of the language, and these call each other as the grammar nests.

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
mod locals;
mod loops;
mod lost;
mod machine;
mod memories;
mod mismatch;
mod names;
mod operators;
mod partial_type;
mod places;
mod pointers;
mod procedure_calls;
mod procedures;
mod statements;
mod symbols;
mod types;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::SourceFile;
use scopecert_ir::Module;

use self::checker::Checker;
use self::lost::LostNames;
use crate::imports::Unit;

/// Types `units`, each of which comes after those that it imports. Returns the module, and the errors of names and
/// types.
pub fn check(units: &[Unit], files: &[SourceFile]) -> (Module, Vec<Diagnostic>) {
    let mut checker = Checker { files, ..Checker::default() };
    // `visible_from[a][b]` says whether the file `a` is the file `b` or imports it, directly or not.
    let mut visible_from: Vec<Vec<bool>> = vec![Vec::new(); files.len()];
    for unit in units {
        let sees = |file: usize| file == unit.file || unit.imports.iter().any(|&import| visible_from[import][file]);
        visible_from[unit.file] = (0..files.len()).map(sees).collect();
        checker.visible.clone_from(&visible_from[unit.file]);
        checker.lost = LostNames::of(units.iter().filter(|other| checker.visible[other.file]));
        checker.unknown_names.clear();
        checker.only_record_with.clear();
        checker.declarations(&unit.syntax.declarations);
        checker.claims(&unit.syntax.claims);
    }
    checker.module.classify_calls();
    checker.refuse_unlike_measures();
    (checker.module, checker.errors)
}
