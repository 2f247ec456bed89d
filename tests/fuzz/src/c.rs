//! Preprocesses an input as a C file, with no disk.

use std::io;
use std::path::Path;

use scopecert_base::diagnostic::Diagnostic;
use scopecert_base::files::{Allowance, Files};
use scopecert_base::source::SourceFile;
use scopecert_base::text::normalise;
use scopecert_syntax_c::preprocessor::{self, Settings};
use scopecert_syntax_c::token::Token;

/// `a.h` holds the same text as the file that is named, so that an input can include itself. No other file exists.
struct Input(String);

impl Files for Input {
    fn read(&self, path: &Path, _: &mut Allowance) -> io::Result<String> {
        match path.strip_prefix("no-such-folder").ok().and_then(Path::to_str) {
            Some("input.c" | "a.h") => Ok(self.0.clone()),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

pub fn preprocess(input: &[u8], files: &mut Vec<SourceFile>) -> Result<Vec<Token>, Box<Diagnostic>> {
    let input = Input(normalise(&String::from_utf8_lossy(input)));
    preprocessor::preprocess(Path::new("no-such-folder/input.c"), &Settings::default(), &input, files)
}

/// An error must point into a file, and print in both forms.
pub fn check_error(error: &Diagnostic, files: &[SourceFile]) {
    assert!(error.span().is_some(), "{error:?}");
    assert!(!error.render(files, false).is_empty() && error.json(files).is_object());
}
