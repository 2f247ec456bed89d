//! `scopecert scope`.

use scopecert::internals::{load, load_text};
use scopecert_eval::refute_quickly;
use scopecert_inspect::scope_equation;
use scopecert_tests::docs;

use crate::{LIST, folder_with, sources_in};

const ODD_FUNCTIONS: &str = "
function Pure(k: int): int = k == 0 ? 0 : Pure(k - 1);
function Both(k: int): int = k > 0 ? n + i : n - Pure(n);
function Hidden(n: int): int = n + i;
function Choosy(q: ptr<Node>): int = (n > 0 ? i > 0 : q == nil) ? Length(nil) : !(i == 1) ? q->val : 0;
function Chain(q: ptr<Node>): bool = q != nil && q->val > 0 || n > 0 && (i > 0 || Length(x) > 0);
function Nested(q: ptr<Node>): int = q != nil ? (q == x ? q->val : 0) : 0;
";

#[test]
fn the_papers_figure() {
    let folder = folder_with(&docs::read("tests/corpus/prove/bst.scope"));
    insta::assert_snapshot!(folder.run("scopecert scope a.scope").exits(0).stdout);
}

#[test]
fn odd_functions() {
    let folder = folder_with(&format!("{LIST}{ODD_FUNCTIONS}predicate P() = n > 0;"));
    insta::assert_snapshot!(folder.run("scopecert scope a.scope").exits(0).stdout);
    folder.run("scopecert scope a.scope Length --derivation").exits(0).says("𝔐(Length)(");
    folder.run("scopecert scope a.scope Lenght").exits(2).says("did you mean `Length`?");
    folder.run("scopecert scope a.scope P").exits(2).says("is a predicate");
    folder.run("scopecert scope b.scope").exits(2).says("b.scope");
}

/// Each printed equation is read back as a lemma, and evaluated against the kernel's scope function.
#[test]
fn simplifying_changes_no_scope() {
    let folder = folder_with(&format!("{LIST}{ODD_FUNCTIONS}"));
    let mut count = 0;
    for path in sources_in("tests/corpus/prove").into_iter().chain([folder.path("a.scope")]) {
        let lowered = load(&path).unwrap();
        let module = &lowered.module;
        let mut text = std::fs::read_to_string(&path).unwrap();
        for (id, function) in
            module.functions.iter_enumerated().filter(|(_, one)| !one.is_predicate && one.span.file == 0)
        {
            let equation = scope_equation::equation(&lowered.terms, lowered.declaration_of(id)).unwrap();
            let (left, right) = equation.split_once(" =").unwrap();
            let parameters = function
                .parameters
                .iter()
                .map(|&one| format!("{}: {}", module[one].name, module.type_name(module[one].ty)));
            let parameters = parameters.collect::<Vec<_>>().join(", ");
            let name = &function.name;
            text += &format!(
                "\nlemma scope_of_{name}({parameters}) requires defined({left}); ensures {left} == ({right});"
            );
        }
        let extended = load_text(&path, &text).unwrap().module;
        for claim in extended.claims.indices().skip(module.claims.len()) {
            assert!(refute_quickly(&extended, claim).is_none(), "{}\n{text}", extended[claim].name);
            count += 1;
        }
    }
    assert!(count > 20);
}
