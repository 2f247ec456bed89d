//! The places in sources that errors are about.
//!
//! The kernel's report knows no source, and holds an error as plain text. So the places are kept beside it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The part of a source that an error is about.
pub struct ErrorSite {
    /// The name of a claim, or `path:line` for a fault that belongs to no claim.
    pub name: String,
    pub path: PathBuf,
    pub line: Option<usize>,
}

/// The site of each error that has one, by the text of the error.
pub type ErrorSites = HashMap<String, ErrorSite>;

/// `path` without a leading `./`, as CI services name the files of a repository.
pub(super) fn repository_path(path: &Path) -> &Path {
    path.strip_prefix(".").unwrap_or(path)
}
