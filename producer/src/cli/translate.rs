//! `scopecert translate`: prints the `.scope` source that stands for a C program.

use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::files::Disk;
use scopecert_front_c::{analyse_translation, translate};
use scopecert_kernel::internals::finish;

use super::output::{self, EXIT_SUCCESS, EXIT_UNUSABLE, give_up};
use super::selection::Selection;
use crate::source::{LIBRARY, Source, SourceError};

pub const EXAMPLES: &str = "\
Examples:
  scopecert translate ring.c -I include
  scopecert translate a.c b.c --link > all.scope

Exit status: 0 if it was printed; 2 for bad usage, or C that is unreadable, ill-formed or outside the subset.";

#[derive(clap::Args)]
pub struct Arguments {
    /// A C file, or with `--link` several
    #[arg(required_unless_present = "database", value_name = "FILE.c")]
    sources: Vec<PathBuf>,
    /// Let the other functions hold what is outside the subset; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    #[command(flatten)]
    selection: Selection,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        match self.selection.sources(&self.sources).as_deref() {
            Ok([Source::C(inputs)]) => {
                let translation = translate(inputs, &self.only, &Disk);
                let text = if translation.errors.is_empty() { translation.text.clone() } else { String::new() };
                let analysis = analyse_translation(translation, LIBRARY);
                if analysis.errors.is_empty() {
                    output::report(&analysis.module.files, &analysis.module.warnings);
                    return finish(&text, EXIT_SUCCESS);
                }
                // A whole text that has no types is a fault of ours, and is printed so that it can be looked into.
                let error = SourceError::new(analysis.module.files, analysis.errors);
                output::report(&error.files, &error.diagnostics);
                finish(&text, EXIT_UNUSABLE)
            }
            Ok(_) => give_up("`translate` takes one C file, or several with `--link`", false),
            Err(error) => give_up(error, false),
        }
    }
}
