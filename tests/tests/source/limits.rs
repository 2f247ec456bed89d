//! Each limit admits what it says and refuses one more. What is far beyond it is refused as calmly.

use scopecert::internals as source;
use scopecert_base::limits::*;
use scopecert_syntax::words::LARGEST_NUMBER;

use crate::imports::folder_with;
use crate::{load, refusal, statements};

const DECLARATIONS: &str = "
record Node { next: ptr<Node> }
var p: ptr<Node>, n: int, a: array<int, 9>, b: bool;
function f(k: int): int = k;
";

/// A source as `[before, opener, middle, closer, after]`, and the levels that it takes with no opener and closer.
type Nest = ([&'static str; 5], usize);

const NESTS: &[Nest] = &[
    (["predicate P() = ", "(", "b", ")", ";"], 0),
    (["predicate P() = ", "!", "b", "", ";"], 0),
    (["predicate P() = ", "not ", "b", "", ";"], 0),
    (["predicate P() = ", "b and ", "b", "", ";"], 0),
    (["predicate P() = ", "b ==> ", "b", "", ";"], 0),
    (["predicate P() = ", "b <==> ", "b", "", ";"], 0),
    (["predicate P() = ", "defined(", "b", ")", ";"], 0),
    (["predicate P() = ", "n < ", "n", "", ";"], 0),
    (["predicate P() = ", "(", "b", " : bool)", ";"], 0),
    (["predicate P() = ", "after(n := 0, ", "b", ")", ";"], 0),
    (["predicate P() = defined(", "{", "n", "}", ");"], 1),
    (["predicate P() = defined(", "[", "nil", "]", ");"], 1),
    (["predicate P() = defined(", "{0 |-> ", "n", "}", ");"], 1),
    (["function g(): bool = ", "b && ", "b", "", ";"], 0),
    (["function g(): int = ", "n + ", "n", "", ";"], 0),
    (["function g(): int = ", "- ", "n", "", ";"], 0),
    (["function g(): int = ", "f(", "n", ")", ";"], 0),
    (["function g(): int = ", "a[", "n", "]", ";"], 0),
    (["function g(): int = ", "b ? 0 : ", "n", "", ";"], 0),
    (["function g(): ptr<Node> = ", "", "p", "->next", ";"], 0),
    (["function g(): seq<int> = ", "tail(", "[]", ")", ";"], 0),
    (["lemma l() ensures scope(", "f(", "n", ")", ") != {};"], 2),
    (["const N = ", "1 * ", "1", "", ";"], 0),
    (["var q: ", "ptr<", "int", ">", ";"], 0),
    (["var q: ", "array<", "int", ", 1>", ";"], 0),
    (["lemma l(s: ", "set<", "int", ">", ") ensures s == {};"], 0),
    (["program m ensures ", "old(", "b", ")", "; { }"], 0),
    (["program m { ", "if (b) { ", "", "}", "}"], 0),
    (["program m { ", "while (b) { ", "", "}", "}"], 0),
    (["procedure m() { ", "if (b) { ", "return;", "}", "}"], 1),
    (["procedure m() { ", "while (b) { ", "break;", "}", "}"], 1),
    (["procedure m() { p := ", "", "p", " + 1", "; }"], 1),
    (["program m { if (b) { } ", "else if (b) { } ", "", "", "}"], 1),
];

fn nested(([before, opener, middle, closer, after], taken): Nest, levels: usize) -> String {
    let times = levels - taken;
    [DECLARATIONS, before, &opener.repeat(times), middle, &closer.repeat(times), after].concat()
}

#[test]
fn nesting() {
    for &nest in NESTS {
        println!("{nest:?}");
        statements(&load(&nested(nest, DEPTH)).unwrap());
        for levels in [DEPTH + 1, 10 * DEPTH] {
            assert_eq!(refusal(load(&nested(nest, levels))), format!("this is nested more than {DEPTH} levels deep"));
        }
    }
}

#[test]
fn chains_within_chains_count_together() {
    let chain = " + n".repeat(DEPTH / 2);
    let message = refusal(load(&format!("{DECLARATIONS} function g(): int = ((n{chain}){chain}){chain};")));
    assert_eq!(message, format!("this is nested more than {DEPTH} levels deep"));
}

/// `count` copies of `item`, with the copy's number for each `#`.
fn numbered(item: &str, separator: &str, count: usize) -> String {
    (0..count).map(|number| item.replace('#', &number.to_string())).collect::<Vec<_>>().join(separator)
}

#[test]
fn items_in_a_list() {
    let lists = [
        ("lemma l() ensures 0 in {@};", "#"),
        ("lemma l() ensures [@] != [];", "#"),
        ("lemma l() ensures {@} != {};", "# |-> 0"),
        ("lemma l(@: int)", "x#"),
        ("function g(@): int = 0; lemma l() ensures defined(g($));", "x#: int"),
        ("record R { @ } var r: R; program m { r.f0 := 0; }", "f#: int"),
        ("var @: int;", "x#"),
    ];
    for (form, item) in lists {
        let list = |count| form.replace('@', &numbered(item, ", ", count)).replace('$', &numbered("#", ", ", ITEMS));
        statements(&load(&list(ITEMS)).unwrap());
        assert_eq!(refusal(load(&list(ITEMS + 1))), format!("this list has more than {ITEMS} items"));
    }
}

#[test]
fn bound_variables() {
    for quantifier in ["forall x#: int ::", "exists x#: int ::"] {
        let lemma = |count| format!("lemma l() ensures {} x0 == 0;", numbered(quantifier, " ", count));
        statements(&load(&lemma(BINDERS)).unwrap());
        assert_eq!(refusal(load(&lemma(BINDERS + 1))), format!("more than {BINDERS} bound variables are in scope"));
    }
}

#[test]
fn characters_in_a_name() {
    let lemma = |length| format!("var {0}: bool; lemma {0}() ensures {0};", "x".repeat(length));
    statements(&load(&lemma(NAME)).unwrap());
    let message = refusal(load(&format!("var {}: int;", "x".repeat(NAME + 1))));
    assert_eq!(message, format!("this name is longer than {NAME} characters"));
}

#[test]
fn numbers() {
    statements(&load(&format!("const N = -{0}; lemma l() ensures N < {0};", LARGEST_NUMBER)).unwrap());
    assert_eq!(refusal(load(&format!("const N = {};", LARGEST_NUMBER + 1))), "this number is too large");
    assert_eq!(refusal(load(&format!("const N = -{LARGEST_NUMBER} - 1;"))), "this constant is too large");
    assert_eq!(refusal(load(&format!("const N = {};", "9".repeat(100_000)))), "this number is too large");
}

#[test]
fn bytes_in_a_source_and_its_imports() {
    const MAIN: &str = "import \"big.scope\";";
    let of_size = |bytes: usize| {
        let folder = folder_with(&[("main.scope", MAIN), ("big.scope", &" ".repeat(bytes - MAIN.len()))]);
        source::load(&folder.path().join("main.scope"))
    };
    assert_eq!(of_size(BYTES).unwrap().module.files.len(), 2);
    let reason = format!("a source and its imports may take at most {} MiB", BYTES >> 20);
    assert!(refusal(of_size(BYTES + 1)).ends_with(&reason));
    assert!(refusal(load(&" ".repeat(BYTES + 1))).ends_with(&reason));
}

#[test]
fn files_in_a_source() {
    let folder = folder_with(&(0..FILES).map(|number| (format!("{number}.scope"), "")).collect::<Vec<_>>());
    let with_files = |files: usize| {
        source::load_text(&folder.path().join("main.scope"), &numbered("import \"#.scope\";", "\n", files - 1))
    };
    assert_eq!(with_files(FILES).unwrap().module.files.len(), FILES);
    assert_eq!(refusal(with_files(FILES + 1)), format!("a source and its imports are more than {FILES} files"));
}

#[test]
fn imports_in_a_chain() {
    let text = |number: usize| number.checked_sub(1).map_or(String::new(), |next| format!("import \"{next}.scope\";"));
    let files: Vec<_> = (0..IMPORT_DEPTH + 2).map(|number| (format!("{number}.scope"), text(number))).collect();
    let folder = folder_with(&files);
    let chain = |imports: usize| source::load(&folder.path().join(format!("{imports}.scope")));
    assert_eq!(chain(IMPORT_DEPTH).unwrap().module.files.len(), IMPORT_DEPTH + 1);
    assert_eq!(refusal(chain(IMPORT_DEPTH + 1)), format!("imports are nested more than {IMPORT_DEPTH} deep"));
}

#[test]
fn errors_in_a_run() {
    for fault in ["@", "var x# int;", "var x#: int", "import \"#.scope\";", "lemma l#() ensures x#;"] {
        let errors = |faults| load(&numbered(fault, "\n", faults)).err().unwrap().diagnostics;
        assert_eq!(errors(ERRORS).len(), ERRORS, "{fault}");
        for faults in [ERRORS + 1, 100 * ERRORS] {
            assert_eq!(errors(faults)[ERRORS].message, format!("stopped after {ERRORS} errors"), "{fault}");
        }
    }
}

/// These have no limit but the size of the source, so nothing may recurse on them.
#[test]
fn long_runs_of_statements_clauses_and_definitions() {
    const MANY: usize = 20_000;
    let chained = |link: &str| -> String {
        (0..MANY).map(|number| link.replace('#', &number.to_string()).replace('@', &(number + 1).to_string())).collect()
    };
    for source in [
        format!("var n: int; program m {{ {} }}", chained("n := #;")),
        format!("lemma l() {}", chained("requires # < @; ensures @ > #;")),
        format!("{} const N{MANY} = 0; lemma l() ensures N0 > 0;", chained("const N# = N@ + 1;")),
        format!("{} predicate P{MANY}() = true; lemma l() ensures P0();", chained("predicate P#() = P@();")),
        format!("{} record R{MANY} {{ f: int }} lemma l(x: ptr<R0>)", chained("record R# { f: R@ }")),
    ] {
        assert_eq!(statements(&load(&source).unwrap()).len(), 1);
    }
}

/// Each `after` copies all that is inside it, so the work is the product of the depth and the width.
#[test]
fn expansion() {
    let lemma = |levels: usize| {
        let (writes, set) = ("after(n := n + 1, ".repeat(levels), numbered("n + #", ", ", ITEMS));
        format!("var n: int; lemma l() ensures {writes} 0 in {{{set}}} {};", ")".repeat(levels))
    };
    statements(&load(&lemma(3)).unwrap());
    assert_eq!(refusal(load(&lemma(DEPTH - 5))), "this is too large once it is expanded");
}
