//! Advice depends on where a fault stands, and not on what was typed before it.

use crate::imports::folder_with;

#[test]
fn an_imported_program_does_not_change_the_advice_for_a_constant() {
    let help = |imported: &str| {
        let folder = folder_with(&[("a.scope", "import \"b.scope\"; const N = M;"), ("b.scope", imported)]);
        scopecert::source::load(&folder.path().join("a.scope")).err().unwrap().diagnostics[0].help.clone()
    };
    assert_eq!(help("program idle { skip; }"), help(""));
}
