//! Advice depends on where a fault stands, and not on what was typed before it.

use crate::imports::folder_with;

#[test]
fn an_imported_program_does_not_change_the_advice_for_a_constant() {
    let help = |imported: &str| {
        let folder = folder_with(&[("a.scope", "import \"b.scope\"; const N = M;"), ("b.scope", imported)]);
        scopecert::internals::load(&folder.path().join("a.scope")).err().unwrap().diagnostics[0].help.clone()
    };
    assert_eq!(help("program idle { skip; }"), help(""));
}

#[test]
fn a_word_beside_a_symbol_that_binds_more_tightly_asks_for_brackets() {
    let warnings = |formula: &str| {
        let module = crate::load(&format!("lemma l(a, b, c: bool) ensures {formula};")).unwrap();
        Vec::from_iter(module.module.warnings.into_iter().map(|warning| warning.help.concat()))
    };
    for (bare, operand) in [
        ("not (a && not b || c)", "b || c"),
        ("¬a && b", "a && b"),
        ("not (a) && (b)", "(a) && (b)"),
        ("not a ? b : c", "a ? b : c"),
        ("a and b || c", "b || c"),
        ("a || b and c", "a || b"),
        ("a or b ? c : a", "b ? c : a"),
    ] {
        let bracketed = format!("({operand})");
        assert!(matches!(&warnings(bare)[..], [help] if help.starts_with(&format!("write `{bracketed}`"))), "{bare}");
        assert_eq!(warnings(&bare.replace(operand, &bracketed)), [""; 0], "{bare}");
    }
    for plain in ["(not a) && b", "!a && b", "not a == b", "not a and b", "a and b && c", "a or b || c", "a && b or c"]
    {
        assert_eq!(warnings(plain), [""; 0], "{plain}");
    }
}

#[test]
fn a_printed_statement_has_the_brackets_that_a_source_is_asked_for() {
    let source = "lemma l(a, b, c: bool) requires a and (b || c); requires (a ? b : c) or a; ensures a;";
    let printed =
        scopecert_kernel::check(&scopecert::prove_text(source).unwrap(), &[]).unwrap().theorems.remove(0).text;
    assert_eq!(crate::load(&printed).unwrap().module.warnings, [], "{printed}");
}

#[test]
fn a_path_in_the_wrong_letter_case_is_explained() {
    let folder = folder_with(&[("a.scope", "import \"list.scope\";"), ("LIST.SCOPE", "")]);
    // Some file systems open it all the same.
    if let Err(error) = scopecert::internals::load(&folder.path().join("a.scope")) {
        assert_eq!(error.diagnostics[0].help, ["letter case counts here, and the file is `LIST.SCOPE`"]);
    }
}
