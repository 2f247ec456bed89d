//! `scopecert diff`: compares two certificates, or two folders of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use scopecert_inspect::contents::Archive;
use scopecert_inspect::diff::Diff;
use scopecert_kernel::internals::{files_under, finish, shown};

use super::files::read;
use super::output::{give_up, rejected};

pub const EXAMPLES: &str = "\
Examples:
  scopecert diff old/list.scert list.scert
  scopecert diff --statements old/certificates certificates

Exit status: 0 if there is no difference; 1 if there is one;
2 for bad usage, or an unreadable or rejected certificate.";

/// What git passes for the side on which a file does not exist.
const NO_FILE: &str = "/dev/null";

#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier certificate, or a folder of them
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Ignore changed proofs, unless they rest on a new assumption
    #[arg(long)]
    statements: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let diff = match self.compare() {
            Ok(diff) => diff,
            Err(error) => return give_up(&error, self.json),
        };
        let document = || format!("{}\n", serde_json::json!({"version": 1, "theorems": diff.theorems}));
        finish(&if self.json { document() } else { diff.text(self.statements) }, diff.differs(self.statements).into())
    }

    fn compare(&self) -> Result<Diff, String> {
        let (mut diff, sides) = (Diff::default(), [&self.old, &self.new]);
        match sides.map(|side| side.is_dir()) {
            [false, false] => {
                add(&mut diff, sides.map(|side| (side != Path::new(NO_FILE)).then(|| side.clone())), None)?
            }
            [true, true] => {
                let names = sides.map(|side| -> BTreeSet<PathBuf> {
                    let files = files_under(std::slice::from_ref(side), "scert");
                    files.iter().filter_map(|file| Some(file.strip_prefix(side).ok()?.to_owned())).collect()
                });
                if names.iter().all(BTreeSet::is_empty) {
                    return Err("neither folder has a certificate".into());
                }
                for name in names[0].union(&names[1]) {
                    let files = [0, 1].map(|side| names[side].contains(name).then(|| sides[side].join(name)));
                    add(&mut diff, files, Some(&shown(name)))?;
                }
            }
            [old_is_folder, _] => {
                let (folder, other) = if old_is_folder { (&self.old, &self.new) } else { (&self.new, &self.old) };
                return Err(format!("{} is a folder, and {} is not", shown(folder), shown(other)));
            }
        }
        diff.find_renames();
        Ok(diff)
    }
}

fn add(diff: &mut Diff, [old, new]: [Option<PathBuf>; 2], name: Option<&str>) -> Result<(), String> {
    let load = |path: Option<PathBuf>| path.map(|path| read(&path).map(|bytes| (path, bytes))).transpose();
    let (old, new) = (load(old)?, load(new)?);
    let (old, new) = (old.as_ref().map(check).transpose()?, new.as_ref().map(check).transpose()?);
    diff.add(old.as_ref(), new.as_ref(), name)
}

fn check((path, bytes): &(PathBuf, Vec<u8>)) -> Result<Archive<'_>, String> {
    Archive::check(bytes, scopecert_base::threads::cores()).map_err(|error| rejected(path, &error))
}
