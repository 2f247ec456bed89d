//! The README, the tutorial and the pages about the design say what is so.

mod links;
mod pages;
mod paper;

use scopecert_kernel::internals::files_under;
use scopecert_tests::commands::{Folder, root};

/// A folder with a copy of `certificates/`, as in a clone.
fn checkout() -> Folder {
    let folder = Folder::default();
    for file in ["scope", "scert"].into_iter().flat_map(|kind| files_under(&[root().join("certificates")], kind)) {
        folder.write(file.strip_prefix(root()).unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    folder
}
