//! What is said of a file that was meant to be a certificate, and is not one any more.

use scopecert_kernel::internals::VERSION;
use scopecert_tests::commands::{Folder, root};

use crate::assembled::{CHECKERS, GOOD, folder};

fn replaced(bytes: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    let (mut result, mut rest) = (Vec::new(), bytes);
    while let Some((&first, after)) = rest.split_first() {
        rest = rest.strip_prefix(from).inspect(|_| result.extend(to)).unwrap_or_else(|| {
            result.push(first);
            after
        });
    }
    result
}

fn whole() -> Vec<u8> {
    std::fs::read(root().join("format-spec/frozen/bst_update.scert")).unwrap()
}

#[test]
fn every_command_names_the_cause_and_the_cure() {
    let (whole, folder) = (whole(), Folder::default());
    let cases: [(Vec<u8>, _); 11] = [
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n".into(),
            "Git LFS pointer, not the file itself; `git lfs pull`",
        ),
        (Vec::new(), "the file is empty; copy it again"),
        ("lemma l() ensures true;\r\n".into(), "it is text; `scopecert prove` makes a certificate of a source"),
        (whole[..whole.len() / 2].into(), "it is truncated; copy it again"),
        (whole[..3].into(), "it is truncated"),
        (replaced(&whole, b"\n", b"\r\n"), "line ends were converted"),
        (replaced(&whole, b"\r\n", b"\n"), "put `*.scert binary` in .gitattributes"),
        ([&whole[..], b"\n"].concat(), "something was added at its end"),
        ([&whole[..whole.len() - 200], &[0; 200]].concat(), "it was damaged"),
        (String::from_utf8_lossy(&whole).into_owned().into(), "saved as text"),
        ([&whole[..5000], &whole[6000..]].concat(), "it was damaged"),
    ];
    for (bytes, message) in cases {
        folder.write("a.scert", bytes);
        for command in CHECKERS.into_iter().chain(["scopecert show", "scopecert lock"]) {
            folder.run(&format!("{command} a.scert")).exits(1).says(message);
        }
        folder.run("scopecert diff a.scert a.scert").exits(2).says(message);
    }
}

#[test]
fn no_cause_is_made_up() {
    let whole = whole();
    let error = |bytes: &[u8]| scopecert_kernel::check(bytes, &[]).unwrap_err();
    for length in (1..whole.len()).step_by(997).chain(whole.len() - 40..whole.len()) {
        assert!(error(&whole[..length]).starts_with("it is truncated"), "{length}");
    }
    let mut changed = whole.clone();
    changed[whole.len() - 100] ^= 1;
    assert!(error(&changed).starts_with("it was damaged"));
    changed[9] = 23;
    assert!(error(&changed).starts_with("the format is version 23; upgrade"));
    assert!(error(b"\x89PNG\r\n\x1a\n\0\0").starts_with("expected the magic bytes"));
}

#[test]
fn a_later_version_asks_for_an_upgrade() {
    let folder = folder(&[("later.scert", &format!("(version {}) {GOOD}", VERSION + 1))]);
    let message = format!("the format is version {}; upgrade scopecert to check it", VERSION + 1);
    for command in CHECKERS.into_iter().chain(["scopecert show", "scopecert lock"]) {
        let run = folder.run(&format!("{command} later.scert")).exits(1).says(&message);
        assert!(!(run.stdout + &run.stderr).contains("damaged"));
    }
    for checker in CHECKERS {
        let document = folder.run(&format!("{checker} --json later.scert")).exits(1).json();
        assert_eq!(document["files"][0]["errors"][0], message);
    }
}

/// The cap on memory shows that the file is not read.
#[cfg(target_os = "linux")]
#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let folder = Folder::default();
    std::fs::File::create(folder.path("a.scert")).unwrap().set_len((1 << 30) + 1).unwrap();
    for command in CHECKERS.into_iter().chain(["scopecert show", "scopecert lock"]) {
        folder.shell(&format!("ulimit -v 800000; {command} a.scert")).exits(1).says("larger than the limit of 1 GiB");
    }
}
