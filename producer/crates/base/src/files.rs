//! Where a front end gets the text of a source: from the disk, or from a caller that holds it.

use std::io::{self, Read};
use std::path::Path;

use scopecert_kernel::internals::{decode, has_extension, normalise};

use crate::limits;

pub trait Files: Sync {
    /// The text at `path`, with no byte-order mark and `\n` for each line end. Its size is taken off `allowance`.
    fn read(&self, path: &Path, allowance: &mut Allowance) -> io::Result<String>;
}

/// The bytes that one module may still read. See [`limits::BYTES`].
pub struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Allowance(limits::BYTES)
    }
}

impl Allowance {
    fn take(&mut self, bytes: usize) -> io::Result<()> {
        let Some(left) = self.0.checked_sub(bytes) else {
            let mebibytes = limits::BYTES >> 20;
            return Err(io::Error::other(format!("a source and its imports may take at most {mebibytes} MiB")));
        };
        self.0 = left;
        Ok(())
    }
}

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path, allowance: &mut Allowance) -> io::Result<String> {
        if path.is_dir() {
            return Err(io::Error::other("it is a folder"));
        }
        // One byte more than is allowed shows that there are too many, even of a file that has no end.
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(allowance.0 as u64 + 1).read_to_end(&mut bytes)?;
        allowance.take(bytes.len())?;
        let wanted = if has_extension(path, "scope") { "a `.scope` source" } else { "a source" };
        decode(&bytes, wanted).map_err(io::Error::other)
    }
}

/// The disk, as if the file at `path` held `text`.
pub struct Overlay<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path, allowance: &mut Allowance) -> io::Result<String> {
        if path != self.path {
            return Disk.read(path, allowance);
        }
        allowance.take(self.text.len())?;
        Ok(normalise(self.text))
    }
}
