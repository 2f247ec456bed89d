//! The front end for `.scope` files: follows imports, resolves names and infers types, and so makes the typed program.

mod imports;
mod typing;

use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::Files;
use scopecert_ir::Module;

pub use imports::Library;

/// What the front end made of a source.
pub struct Analysis {
    /// The whole program if there is no error. Otherwise it is partial: it lacks what has an error, and a function whose
    /// body has one is undefined everywhere. Nothing may be proved of a partial module.
    pub module: Module,
    pub errors: Vec<Diagnostic>,
}

/// Reads the source at `path` with all that it imports. It recurses as deep as the source nests, so it needs the stack
/// that `scopecert_base::threads::run` gives.
pub fn analyse(path: &Path, files: &dyn Files, library: Library) -> Analysis {
    let imports::Sources { files, units, mut errors } = imports::read(path, files, library);
    let mut module = Module::default();
    if errors.is_empty() {
        module = typing::check(&units, &files, &mut errors);
    }
    module.files = files;
    module.warnings = units.into_iter().flat_map(|unit| unit.syntax.warnings).collect();
    Analysis { module, errors }
}
