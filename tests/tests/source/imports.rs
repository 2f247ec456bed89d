//! Sources of several files, and their paths.

use std::path::Path;

use scopecert::internals::{self as source, LIBRARY, SourceError};
use scopecert_logic::Lowered;
use tempfile::TempDir;

use crate::{load, refusal, statements};

pub fn folder_with(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

pub fn load_first(files: &[(&str, &str)]) -> Result<Lowered, SourceError> {
    source::load(&folder_with(files).path().join(files[0].0))
}

/// The messages about the first file, with paths that start at its folder.
pub fn messages(files: &[(&str, &str)]) -> String {
    let folder = folder_with(files);
    let error = source::load(&folder.path().join(files[0].0)).err().unwrap();
    error.to_string().replace(&format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR), "")
}

const COUNTER: &str = "var n: int;";
const CLAIM: &str = "lemma same() ensures n == n;";

#[test]
fn paths_may_hold_spaces_and_any_script() {
    let plain = statements(&load(&format!("{COUNTER}{CLAIM}")).unwrap());
    for name in ["my proofs", "Übung 1", "доказательства", "証明", "براهين", "🌳 #1 (copy)", "-v", "it's"]
    {
        let (main, imported) = (format!("{name}/{name}.scope"), format!("{name}/{name} 2/{name}.scope"));
        let text = format!("import \"{name} 2/{name}.scope\"; {CLAIM}");
        assert_eq!(statements(&load_first(&[(&main, &text), (&imported, COUNTER)]).unwrap()), plain, "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_need_not_be_named_in_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let inner = Path::new(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    let folder = folder_with(&[(inner.join("a.scope"), "import \"b.scope\";"), (inner.join("b.scope"), COUNTER)]);
    assert_eq!(source::load(&folder.path().join(inner).join("a.scope")).unwrap().module.files.len(), 2);
}

#[test]
fn a_file_is_read_once_however_it_is_named() {
    let main = r#"import "n.scope"; import "./n.scope"; import "sub/../n.scope"; import "sub\up.scope";"#;
    let files = [("main.scope", main), ("n.scope", COUNTER), ("sub/up.scope", "import \"../n.scope\";")];
    assert_eq!(load_first(&files).unwrap().module.files.len(), 3);
}

#[cfg(unix)]
#[test]
fn a_link_is_its_target_and_imports_from_there() {
    let main = ("main.scope", "import \"link.scope\"; import \"sub/real.scope\";");
    let folder = folder_with(&[main, ("sub/real.scope", "import \"n.scope\";"), ("sub/n.scope", COUNTER)]);
    std::os::unix::fs::symlink("sub/real.scope", folder.path().join("link.scope")).unwrap();
    assert_eq!(source::load(&folder.path().join("main.scope")).unwrap().module.files.len(), 3);
}

#[cfg(unix)]
#[test]
fn an_import_never_waits_on_a_pipe() {
    let folder = folder_with(&[("main.scope", "import \"pipe.scope\";")]);
    assert!(std::process::Command::new("mkfifo").arg(folder.path().join("pipe.scope")).status().unwrap().success());
    assert!(refusal(source::load(&folder.path().join("main.scope"))).ends_with("it is not an ordinary file"));
}

#[cfg(unix)]
#[test]
fn a_path_cannot_steer_the_terminal() {
    let shown = messages(&[("a\u{1b}[2J\u{9b}.scope", "import \"a\u{1b}[2J\u{9b}.scope\";")]);
    assert!(shown.contains("circular") && !shown.contains(['\u{1b}', '\u{9b}']), "{shown:?}");
}

#[test]
fn each_file_of_the_library_loads() {
    for (name, _) in LIBRARY {
        let module = load(&format!("import \"std/{name}\"; import \"std/{name}.scope\";")).unwrap();
        assert!(module.module.claims.iter().all(|claim| claim.imported));
    }
    assert_eq!(refusal(load("import \"std/nothing\";")), "the built-in library has no file `nothing`");
}

#[test]
fn faulty_imports_are_explained() {
    let queue = ("queue.scope", COUNTER);
    let cases: &[(&str, &[(&str, &str)])] = &[
        ("missing", &[("main.scope", "import \"other.scope\";")]),
        ("misspelt", &[("main.scope", "import \"quue.scope\";"), queue]),
        ("without its extension", &[("main.scope", "import \"queue\";"), queue]),
        ("an empty path", &[("main.scope", "import \"\";")]),
        ("of itself", &[("main.scope", "import \"main.scope\";")]),
        (
            "circular",
            &[
                ("a.scope", "import \"b.scope\";"),
                ("b.scope", "import \"c.scope\";"),
                ("c.scope", "import \"a.scope\";"),
            ],
        ),
        ("with a name defined in both", &[("main.scope", "import \"queue.scope\";\nvar n: bool;"), queue]),
        ("with an error inside", &[("main.scope", "import \"b.scope\";"), ("b.scope", "var n int;")]),
        (
            "left to another file",
            &[("main.scope", "import \"queue.scope\"; import \"b.scope\";"), ("b.scope", CLAIM), queue],
        ),
    ];
    let all: Vec<String> = cases.iter().map(|(title, files)| format!("## {title}\n{}", messages(files))).collect();
    insta::assert_snapshot!(all.join("\n\n"));
}
