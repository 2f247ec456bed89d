//! From the typed program to the kernel's terms.
//!
//! This step decides what a certificate states, so it has one plain case for each construct. The kernel types every
//! node as it is made, and a slip here cannot give an ill-typed term. The terms are in *source form*: `old`, `scope`
//! and `after` are still in them, as they are in a certificate's statements.

mod declarations;
mod expression;
mod frame;
mod lowered;
mod lowering;
mod procedure;
mod revision;
mod slice;
mod statement;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::source::SourceFile;
use scopecert_ir::Module;

pub use lowered::{Frame, Lowered, LoweredClaim, LoweredProcedure};
use lowering::Lowering;

/// Lowers a module that has no errors.
///
/// # Errors
///
/// If the kernel refuses a part of it, as it does one that is too large once it is expanded. The module's files come
/// back with the error, which points into them.
pub fn lower(module: Module) -> Result<Lowered, (Vec<SourceFile>, Box<Diagnostic>)> {
    let mut lowering = Lowering::new(&module);
    let claims = lowering.declarations().and_then(|()| lowering.claims());
    let Lowering { mut terms, exprs, variables, locals, labels, slices, .. } = lowering;
    terms.fuel = usize::MAX;
    match claims {
        Ok(claims) => Ok(Lowered { module, terms, claims, exprs, variables, locals, labels, slices }),
        Err(error) => {
            let error = Box::new(module.located(*error));
            Err((module.files, error))
        }
    }
}
