//! The front end for `.scope` files: follows imports, resolves names and infers types, and so makes the typed program.

mod imports;
mod instances;
mod typing;
mod unit;

use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::Files;
use scopecert_ir::Module;

pub use imports::Library;

/// What the front end made of a source.
pub struct Analysis {
    /// The whole program if there is no error. Otherwise it is partial: it lacks what has an error or could not be
    /// read, a function whose body has an error is undefined everywhere, and such a procedure has no statements.
    /// Nothing may be proved of a partial module.
    pub module: Module,
    /// The errors of syntax, imports, names and types, in the order of the files and of their text. Each of reading and
    /// typing stops soon after `limits::ERRORS`.
    pub errors: Vec<Diagnostic>,
}

/// Reads the source at `path` with all that it imports. It recurses as deep as the source nests, so it needs the stack
/// that `scopecert_base::threads::run` gives.
pub fn analyse(path: &Path, files: &dyn Files, library: Library) -> Analysis {
    let sources = imports::read(path, files, library);
    let units = sources.reached_from(0);
    let typing::Typed { mut module, errors: type_errors, .. } = typing::check(&units, &sources.files);
    module.warnings.extend(units.iter().flat_map(|unit| unit.syntax.warnings.clone()));
    module.files = sources.files;
    let mut errors = [sources.errors, type_errors].concat();
    errors.sort_by_key(|error| error.span().map(|span| (span.file, span.start)));
    // A file is typed once more for each import that copies it.
    errors.dedup();
    module.warnings.sort_by_key(|warning| warning.span().map(|span| (span.file, span.start)));
    Analysis { module, errors }
}
