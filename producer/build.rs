//! Embeds every `library/NAME.scope`, so that `import "std/NAME"` works wherever the binary is installed.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let mut names = Vec::new();
    for entry in fs::read_dir("library")? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".scope").map(str::to_owned));
    }
    // Editors leave hidden files such as `.#list.scope` beside those that are open.
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    let entry = |name: &String| {
        let path = format!("/library/{name}.scope");
        format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n")
    };
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("library.rs"), format!("&[\n{}]\n", names.iter().map(entry).collect::<String>()))
}
