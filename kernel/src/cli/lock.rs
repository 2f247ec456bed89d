//! Reads a lock file:
//!
//! ```text
//! axiom NAME DIGEST
//! theorem NAME DIGEST assumes NAME@DIGEST NAME@DIGEST   # a comment
//! ```
//!
//! After `assumes`, a name without a digest stands for each `axiom` of that name.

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

/// A theorem with axioms: in a lock those that it may rest on, and in a certificate those that it does.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub theorem: Pin,
    pub assumes: BTreeSet<Pin>,
}

#[derive(Clone, Debug, Default)]
pub struct Lock {
    pub axioms: BTreeSet<Pin>,
    /// The lines of the theorems, by name. Different files may each have a theorem of one name.
    pub theorems: BTreeMap<String, BTreeSet<Entry>>,
    /// Where the lock gates less than it seems to.
    pub warnings: Vec<String>,
}

enum Line {
    Axiom(Pin),
    /// `unpinned` are the names after `assumes` that have no digest.
    Theorem {
        entry: Entry,
        unpinned: Vec<String>,
    },
}

impl Lock {
    /// The lines of all these files together.
    pub fn read(paths: &[PathBuf]) -> Result<Lock, String> {
        let mut lock = Lock::default();
        let files = paths.iter().map(|path| lines_of(path, &mut lock.warnings)).collect::<Result<Vec<_>, _>>()?;
        lock.axioms = files.iter().flat_map(|lines| axioms_among(lines)).collect();
        for (path, lines) in paths.iter().zip(files) {
            let own = axioms_among(&lines);
            for line in lines {
                let Line::Theorem { mut entry, unpinned } = line else { continue };
                for name in unpinned {
                    entry.assumes.extend(lock.meaning(&name, &own, &entry, &shown(path)));
                }
                lock.theorems.entry(entry.theorem.name.clone()).or_default().insert(entry);
            }
        }
        if lock.theorems.is_empty() && !paths.is_empty() {
            lock.warnings.push("the lock has no `theorem` line: it admits axioms, and requires nothing".into());
        }
        Ok(lock)
    }

    /// The axioms that a bare `name` in `entry` stands for: those of its `own` file, or else those of the others.
    fn meaning(&mut self, name: &str, own: &BTreeSet<Pin>, entry: &Entry, file: &str) -> Vec<Pin> {
        let named = |axioms: &BTreeSet<Pin>| Vec::from_iter(axioms.iter().filter(|one| one.name == name).cloned());
        let meant = Some(named(own)).filter(|found| !found.is_empty()).unwrap_or_else(|| named(&self.axioms));
        if meant.len() > 1 {
            self.warnings.push(format!(
                "{file} is ambiguous: it lets `{}` rest on any of {} axioms named `{name}`; \
                 run `scopecert lock -o {file}` on the reviewed certificates, which pins each by its digest",
                entry.theorem.name,
                meant.len()
            ));
        }
        meant
    }
}

fn axioms_among(lines: &[Line]) -> BTreeSet<Pin> {
    lines.iter().filter_map(|line| if let Line::Axiom(axiom) = line { Some(axiom.clone()) } else { None }).collect()
}

/// The entries of one file, of which there must be some.
fn lines_of(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Line>, String> {
    let file = shown(path);
    let bytes = read_at_most(path, MAX_LOCK_BYTES).map_err(|error| format!("cannot read {file}: {error}"))?;
    let text = decode(&bytes, "a lock file").map_err(|reason| format!("cannot read {file}: {reason}"))?;
    let mut lines = Vec::new();
    // Files that were joined have a byte-order mark in the middle.
    for (line, number) in text.replace('\u{feff}', "").split(LINE_ENDS).zip(1_usize..) {
        let (code, comment) = line.split_once('#').unwrap_or((line, ""));
        lines.extend(parse(code).map_err(|reason| format!("{file}:{number}: {reason}"))?);
        if swallows_a_theorem(comment) {
            warnings.push(format!("{file}:{number}: a `theorem` line has run into this comment, and gates nothing"));
        }
    }
    if !lines.is_empty() {
        return Ok(lines);
    }
    let what = match text.trim() {
        "" => "is empty",
        _ if text.split_whitespace().any(is_digest) => "has no entry outside a comment (were its line ends lost?)",
        _ => "has no entry, only comments",
    };
    Err(format!("{file} {what}, so it would gate nothing; `scopecert lock -o {file}` writes it anew"))
}

/// Reads one line, without its comment.
fn parse(code: &str) -> Result<Option<Line>, String> {
    let words = Vec::from_iter(code.split_whitespace());
    let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
    match words[..] {
        [] => Ok(None),
        [first, ..] if is_conflict_marker(first) => {
            Err("this is a merge conflict's marker; keep the right lines, or run `scopecert lock` again".into())
        }
        _ if code.contains('\u{1b}') => {
            Err("this line has a terminal's colour codes; run `scopecert lock` again".into())
        }
        _ if words.iter().filter(|word| is_digest(word)).count() > 1 => {
            Err("this line has several entries: their line ends were lost".into())
        }
        [kind, name, digest] if is(kind, "axiom") => Ok(Some(Line::Axiom(pin(name, digest)?))),
        [kind, name, digest] if is(kind, "theorem") => theorem(pin(name, digest)?, &[]).map(Some),
        [kind, name, digest, assumes, ref axioms @ ..] if is(kind, "theorem") && is(assumes, "assumes") => {
            theorem(pin(name, digest)?, axioms).map(Some)
        }
        _ => Err("expected `theorem` or `axiom`, a name and a digest".into()),
    }
}

fn theorem(theorem: Pin, axioms: &[&str]) -> Result<Line, String> {
    let mut entry = Entry { theorem, assumes: BTreeSet::new() };
    let mut unpinned = Vec::new();
    for axiom in axioms {
        match axiom.split_once('@') {
            Some((name, digest)) => _ = entry.assumes.insert(pin(name, digest)?),
            None => unpinned.push(shown(axiom)),
        }
    }
    Ok(Line::Theorem { entry, unpinned })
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

/// Whether a theorem's line follows other words in a comment. One that starts the comment was put there on purpose.
fn swallows_a_theorem(comment: &str) -> bool {
    let words = Vec::from_iter(comment.trim_start_matches('#').split_whitespace());
    words.windows(3).skip(1).any(|words| words[0].eq_ignore_ascii_case("theorem") && is_digest(words[2]))
}
