//! Preprocesses files in a temporary folder.

use std::fs;
use std::path::PathBuf;

use scopecert_base::diagnostic::{Diagnostic, position};
use scopecert_base::files::Disk;
use scopecert_base::source::SourceFile;
use scopecert_syntax_c::preprocessor::{Settings, preprocess};
use scopecert_syntax_c::token::Token;
use tempfile::TempDir;

pub struct Program {
    folder: TempDir,
    pub settings: Settings,
    pub files: Vec<SourceFile>,
}

impl Program {
    pub fn with_main(bytes: impl AsRef<[u8]>) -> Self {
        let program = Program { folder: TempDir::new().unwrap(), settings: Settings::default(), files: Vec::new() };
        program.and("main.c", bytes)
    }

    pub fn and(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn unit(&mut self, name: &str) -> Result<Vec<Token>, Box<Diagnostic>> {
        preprocess(&self.path(name), &self.settings, &Disk, &mut self.files)
    }

    /// The tokens of `main.c`, with a space between each two.
    #[track_caller]
    pub fn text(&mut self) -> String {
        match self.unit("main.c") {
            Ok(tokens) => tokens.iter().map(|token| &*token.text).collect::<Vec<_>>().join(" "),
            Err(error) => panic!("{}", error.render(&self.files, false)),
        }
    }

    /// The error in `main.c`, as `line: message`.
    #[track_caller]
    pub fn refusal(&mut self) -> String {
        let error = self.unit("main.c").map(|tokens| tokens.len()).expect_err("it is accepted");
        let line = error.span().map_or(0, |span| position(&self.files, span).line);
        format!("{line}: {}", error.message)
    }
}

#[track_caller]
pub fn gives(source: &str, expected: &str) {
    assert_eq!(Program::with_main(source).text(), expected, "{source}");
}

/// The error is on `line`, and its message holds `words`.
#[track_caller]
pub fn refuses(source: impl AsRef<[u8]>, line: usize, words: &str) {
    let refusal = Program::with_main(source).refusal();
    assert!(refusal.starts_with(&format!("{line}: ")) && refusal.contains(words), "{refusal}");
}

/// The text of the source that the span of each token covers.
pub fn spanned(source: &str) -> Vec<&str> {
    let tokens = Program::with_main(source).unit("main.c").unwrap();
    assert!(tokens.iter().all(|token| token.span.file == 0));
    tokens.iter().map(|token| &source[token.span.start..token.span.end]).collect()
}
