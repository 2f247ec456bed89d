//! Reads a lock file:
//!
//! ```text
//! axiom NAME DIGEST
//! extern NAME DIGEST
//! theorem NAME DIGEST assumes NAME@DIGEST NAME@DIGEST   # a comment
//! contract NAME DIGEST assumes NAME@DIGEST
//! ```
//!
//! An `extern` counts as an `axiom`. A `contract` is a `theorem` that pins a procedure's contract digest, and so no
//! body. After `assumes`, a name without a digest stands for each `axiom` of that name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::files::{read_at_most, shown};
use super::text::{decode, is_conflict_marker};

const MAX_LOCK_BYTES: usize = 256 << 20;
/// An editor may show any of these as the end of a line, so each must end a comment.
const LINE_ENDS: [char; 6] = ['\n', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

/// A statement, as a lock knows it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pin {
    pub name: String,
    /// In lower-case hexadecimal.
    pub digest: String,
}

/// The line of a theorem, with the axioms that it may rest on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub theorem: Pin,
    /// Whether the digest is that of a procedure's contract, and not that of the whole statement.
    pub is_contract: bool,
    pub assumes: BTreeSet<Pin>,
    /// The names after `assumes` that have no digest. Once all files are read, what they mean is in `assumes`.
    unpinned: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Lock {
    pub axioms: BTreeSet<Pin>,
    /// The lines of the theorems, by name. Different files may each have a theorem of one name.
    pub theorems: BTreeMap<String, BTreeSet<Entry>>,
    /// Where the lock gates less than it seems to.
    pub warnings: Vec<String>,
}

impl Lock {
    /// The lines of all these files together.
    pub fn read(paths: &[PathBuf]) -> Result<Lock, String> {
        let files = paths.iter().map(|path| Lock::of_file(path)).collect::<Result<Vec<_>, _>>()?;
        let axioms = files.iter().flat_map(|file| file.axioms.clone()).collect();
        let warnings = files.iter().flat_map(|file| file.warnings.clone()).collect();
        let mut lock = Lock { axioms, theorems: BTreeMap::new(), warnings };
        for (path, file) in paths.iter().zip(files) {
            for mut entry in file.theorems.into_values().flatten() {
                for name in std::mem::take(&mut entry.unpinned) {
                    entry.assumes.extend(lock.meaning(&name, &file.axioms, &entry.theorem.name, &shown(path)));
                }
                lock.theorems.entry(entry.theorem.name.clone()).or_default().insert(entry);
            }
        }
        if lock.theorems.is_empty() && !paths.is_empty() {
            lock.warnings.push("the lock has no `theorem` line: it admits axioms, and requires nothing".into());
        }
        Ok(lock)
    }

    /// The axioms that a bare `name` stands for: those of its `own` file, or else those of the others.
    fn meaning(&mut self, name: &str, own: &BTreeSet<Pin>, theorem: &str, file: &str) -> Vec<Pin> {
        let named = |axioms: &BTreeSet<Pin>| Vec::from_iter(axioms.iter().filter(|one| one.name == name).cloned());
        let meant = Some(named(own)).filter(|found| !found.is_empty()).unwrap_or_else(|| named(&self.axioms));
        if let count @ 2.. = meant.len() {
            self.warnings.push(format!(
                "{file} is ambiguous: it lets `{theorem}` rest on any of {count} axioms named `{name}`; \
                 run `scopecert lock -o {file}` on the reviewed certificates, which pins each by its digest"
            ));
        }
        meant
    }

    /// The lines of one file, of which there must be some.
    fn of_file(path: &Path) -> Result<Lock, String> {
        let file = shown(path);
        let bytes = read_at_most(path, MAX_LOCK_BYTES).map_err(|error| format!("cannot read {file}: {error}"))?;
        let text = decode(&bytes, "a lock file").map_err(|reason| format!("cannot read {file}: {reason}"))?;
        let mut lock = Lock::default();
        // Files that were joined have a byte-order mark in the middle.
        for (line, number) in text.replace('\u{feff}', "").split(LINE_ENDS).zip(1_usize..) {
            let (code, comment) = line.split_once('#').unwrap_or((line, ""));
            lock.add(code).map_err(|reason| format!("{file}:{number}: {reason}"))?;
            if let Some(kind) = swallowed(comment) {
                let warning = format!("{file}:{number}: a `{kind}` line has run into this comment, and gates nothing");
                lock.warnings.push(warning);
            }
        }
        let what = match text.trim() {
            _ if !lock.axioms.is_empty() || !lock.theorems.is_empty() => return Ok(lock),
            "" => "is empty",
            _ if text.split_whitespace().any(is_digest) => "has no entry outside a comment (were its line ends lost?)",
            _ => "has no entry, only comments",
        };
        Err(format!("{file} {what}, so it would gate nothing; `scopecert lock -o {file}` writes it anew"))
    }

    /// Reads one line, without its comment.
    fn add(&mut self, code: &str) -> Result<(), String> {
        let words = Vec::from_iter(code.split_whitespace());
        let Some(kind) = words.first().map(|first| first.to_ascii_lowercase()) else { return Ok(()) };
        if is_conflict_marker(&kind) {
            return Err("this is a merge conflict's marker; keep the right lines, or run `scopecert lock` again".into());
        } else if code.contains('\u{1b}') {
            return Err("this line has a terminal's colour codes; run `scopecert lock` again".into());
        } else if words.iter().filter(|word| is_digest(word)).count() > 1 {
            return Err("this line has several entries: their line ends were lost".into());
        }
        let is_complete = words.get(3).is_none_or(|fourth| fourth.eq_ignore_ascii_case("assumes"));
        match (kind.as_str(), &words[1..]) {
            ("axiom" | "extern", [name, digest]) => _ = self.axioms.insert(pin(name, digest)?),
            ("theorem" | "contract", [name, digest, rest @ ..]) if is_complete => {
                let theorem = pin(name, digest)?;
                let axioms = rest.iter().skip(1);
                let pinned = axioms.clone().filter_map(|axiom| axiom.split_once('@'));
                let assumes = pinned.map(|(name, digest)| pin(name, digest)).collect::<Result<_, _>>()?;
                let unpinned = axioms.filter(|axiom| !axiom.contains('@')).map(shown).collect();
                let lines = self.theorems.entry(theorem.name.clone()).or_default();
                lines.insert(Entry { theorem, is_contract: kind == "contract", assumes, unpinned });
            }
            _ => return Err("expected `theorem` or `axiom`, a name and a digest; or `contract` or `extern`".into()),
        }
        Ok(())
    }
}

fn pin(name: &str, digest: &str) -> Result<Pin, String> {
    if !is_digest(digest) {
        return Err(format!("expected a digest of 64 hexadecimal digits after `{}`", shown(name)));
    }
    Ok(Pin { name: shown(name), digest: digest.to_ascii_lowercase() })
}

fn is_digest(word: &str) -> bool {
    word.len() == 64 && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The kind of a line that follows other words in a comment. One that starts the comment was put there on purpose.
fn swallowed(comment: &str) -> Option<&str> {
    let words = Vec::from_iter(comment.trim_start_matches('#').split_whitespace());
    let has = |kind| words.windows(3).skip(1).any(|words| words[0].eq_ignore_ascii_case(kind) && is_digest(words[2]));
    ["theorem", "contract"].into_iter().find(|&kind| has(kind))
}
