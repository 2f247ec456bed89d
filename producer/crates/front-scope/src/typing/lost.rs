//! The names that may be declared in text that could not be read, or in a file that could not be imported.
//!
//! Such a name is not reported as unknown: the error that hides its declaration has been reported instead.

use scopecert_syntax::ast::Lost;

use crate::unit::Unit;

/// What one file may have lost, together with the files that it imports.
#[derive(Default)]
pub struct LostNames<'a> {
    /// Whether any name at all may be among them.
    pub any_name: bool,
    /// What each of the files that have syntax errors has lost.
    in_files: Vec<&'a Lost>,
}

impl<'a> LostNames<'a> {
    /// The names that any of `units` may have lost.
    pub fn of(units: impl Iterator<Item = &'a Unit>) -> Self {
        let mut lost = LostNames::default();
        for unit in units {
            lost.any_name |= unit.has_failed_import || unit.syntax.lost.any_name;
            if !unit.syntax.lost.names.is_empty() {
                lost.in_files.push(&unit.syntax.lost);
            }
        }
        lost
    }

    pub fn may_include(&self, name: &str) -> bool {
        self.any_name || self.in_files.iter().any(|lost| lost.names.contains(name))
    }
}
