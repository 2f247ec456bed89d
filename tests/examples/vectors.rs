//! Writes the conformance vectors again: `cargo run -p scopecert-tests --example vectors`.

use std::{fs, io};

use scopecert_tests::vectors::{folder, generate, stored};

fn main() -> io::Result<()> {
    let files = generate();
    for stale in stored().keys().filter(|name| !files.contains_key(*name)) {
        fs::remove_file(folder().join(stale))?;
    }
    for (name, bytes) in &files {
        let path = folder().join(name);
        fs::create_dir_all(path.parent().expect("a folder"))?;
        fs::write(path, bytes)?;
    }
    println!("{} vectors", files.len() - 1);
    Ok(())
}
