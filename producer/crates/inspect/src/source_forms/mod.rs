//! Prints statements in the forms that their source had: `modifies`, `fresh`, `p[lo..hi]`, `for`, `return`.
//!
//! The kernel has none of these, and its printer shows what they stand for. Here a form is used only where a node has
//! exactly the shape that the lowering gives that form. Anything else is left to the kernel's printer, so a certificate
//! from elsewhere may look unfamiliar, but never says more than it proves.
//!
//! | Module | What it recognises |
//! | --- | --- |
//! | `shapes` | The small patterns that the others share |
//! | `expressions` | `fresh`, slices and `p - i` |
//! | `control` | `return`, `break`, `continue`, `for`, `block`, `check` and `alloc(t)` |
//! | `regions` | `changes_only`, and the items that it shares with `modifies` |
//! | `frame` | `modifies` and `frees` |

pub(crate) mod control;
pub(crate) mod expressions;
mod frame;
mod regions;
mod shapes;

use scopecert_kernel::internals::{Declaration, NO_FRAME, Printer, Spot, Terms, Theorem, declaration_text};

use control::Control;
use frame::Frame;

/// A theorem's statement. A text that would exceed `limit` bytes is cut short, and says so.
pub fn statement(terms: &Terms, theorem: &Theorem, limit: usize) -> String {
    let control = theorem.statement.procedure(terms).map(|symbol| Control::new(terms, terms.declaration(symbol)));
    let dialect = |printer: &mut Printer, spot: Spot| {
        expressions::layout_of(printer, spot).or_else(|| control.as_ref()?.layout_of(printer, spot))
    };
    let mut printer = Printer::for_theorem(terms, theorem, limit);
    printer.dialect = &dialect;

    let frame = control.as_ref().and_then(|_| Frame::ending(terms, &theorem.statement.ensures));
    let Some(frame) = frame else { return printer.theorem(theorem, NO_FRAME) };
    let mut written = theorem.clone();
    written.statement.ensures.truncate(frame.other_ensures);
    let clauses = frame.clauses(&printer);
    printer.theorem(&written, &clauses)
}

/// A record, a variable, a function or a predicate, with the same limit.
pub fn definition(terms: &Terms, declaration: &Declaration, limit: usize) -> String {
    declaration_text(terms, declaration, limit, &expressions::layout_of)
}
