//! The front end: from source files to typed modules, or to messages.

use std::path::{Path, PathBuf};

use scopecert::source;

fn corpus() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus");
    let files = ["prove", "refute"].into_iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
    let mut files: Vec<PathBuf> = files.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

#[test]
fn the_corpus_loads() {
    let claims = corpus().into_iter().flat_map(|path| source::load(&path).unwrap().claims);
    assert_eq!(claims.filter(|claim| !claim.imported).count(), 24 + 43 + 44);
}
