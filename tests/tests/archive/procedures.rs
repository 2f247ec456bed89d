//! What `check` and `show` say of procedures that the prover has proved.

use std::sync::LazyLock;

use scopecert_tests::commands::Folder;
use serde_json::Value;

use crate::assembled::CHECKERS;

/// `till.scope`, which `shop.scope` imports.
pub const TILL: &str = "\
var sold: int;
procedure bump()
  ensures sold > old(sold);
  modifies sold;
{
  sold := sold + 1;
}
";

pub const SHOP: &str = "\
import \"till.scope\";
extern procedure entropy(): int ensures result >= 0; decreases _;
lemma plain(k: int) ensures k + 1 > k;
procedure sell()
  ensures sold > old(sold);
  modifies sold;
{
  bump();
}
procedure roll(): u8
  ensures 1 <= result <= 6;
{
  var bits := entropy();
  return bits % 6 + 1;
}
procedure is_even(n: int): bool
  requires n >= 0;
  ensures result == (n % 2 == 0);
  decreases n;
{
  if (n < 2) { return n == 0; }
  return is_even(n - 2);
}
procedure first_even(from: int, to: int): int
  requires 0 <= from;
  ensures result >= from;
{
  var i := from;
  while (i < to) invariant i >= from; decreases to - i; {
    var found := is_even(i);
    if (found) { break; }
    i := i + 1;
  }
  return i;
}
procedure count_odd(n: int): int
  requires n >= 0;
  ensures 0 <= result <= n;
{
  var count := 0;
  for i in 0..n invariant 0 <= count <= i; {
    if (i % 2 == 0) { continue; }
    count := count + 1;
  }
  return count;
}
";

/// A folder with the two sources, and `shop.scert`.
pub fn proved() -> Folder {
    static CERTIFICATE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let folder = Folder::default();
        folder.write("till.scope", TILL).write("shop.scope", SHOP).run("scopecert prove shop.scope").exits(0);
        folder.read("shop.scert")
    });
    let folder = Folder::default();
    folder.write("till.scope", TILL).write("shop.scope", SHOP).write("shop.scert", &*CERTIFICATE);
    folder
}

#[test]
fn an_extern_is_listed_and_refused_like_an_axiom() {
    let refusal = "roll: rests on the extern procedure `entropy`, which is not allowed; `--allow entropy` admits it";
    let folder = proved();
    for checker in CHECKERS {
        folder.run(&format!("{checker} shop.scert")).exits(1).says(refusal);
        let allowed = folder.run(&format!("{checker} shop.scert --allow entropy")).exits(0);
        allowed.says("  assumed  entropy, an extern procedure\n").says("steps), assuming entropy\n");
    }
    assert_eq!(scopecert_kernel::check(&folder.read("shop.scert"), &[]).unwrap_err(), refusal);
}

#[test]
fn each_procedure_is_printed_once_with_its_body_even_if_it_is_imported() {
    let folder = proved();
    let commands = CHECKERS.map(|checker| format!("{checker} --statements --allow entropy"));
    for command in commands.iter().map(String::as_str).chain(["scopecert show", "scopecert show --textconv"]) {
        let text = folder.run(&format!("{command} shop.scert")).exits(0).stdout;
        for start in ["procedure bump()", "procedure sell()", "extern procedure entropy(): int", "  sold := sold + 1;"]
        {
            assert_eq!(text.lines().filter(|line| line.starts_with(start)).count(), 1, "{command}: {start}");
        }
    }
    folder.run("scopecert show shop.scert sell").exits(0).says("procedure bump()").says("  sold := sold + 1;");
    folder.run("scopecert show shop.scert").says("0 imported lemmas, 1 imported procedure,");
}

#[test]
fn only_a_procedure_has_a_contract_in_json() {
    let document = proved().run("scopecert-check --json --allow entropy shop.scert").exits(0).json();
    let named = |list: &str, name: &str| -> Value {
        let mut all = document["files"][0][list].as_array().unwrap().iter();
        all.find(|one| one["name"] == name).unwrap().clone()
    };
    for procedure in [named("theorems", "sell"), named("theorems", "bump"), named("axioms", "entropy")] {
        assert_eq!(procedure["contract"].as_str().map(str::len), Some(64));
        assert_ne!(procedure["contract"], procedure["statement"]);
    }
    assert_eq!(named("theorems", "plain").get("contract"), None);
}

#[test]
fn an_outline_has_the_exits_the_invariant_and_the_measure() {
    let folder = proved();
    let outline = |name: &str| folder.run(&format!("scopecert show shop.scert {name}")).exits(0);
    let text = outline("first_even").says("// calls        is_even\n").stdout;
    let from_loop = &text[text.find("{ from ≡ from₀").unwrap()..text.find("\nprocedure is_even").unwrap()];
    let lines = Vec::from_iter(from_loop.lines().map(str::trim));
    for line in ["invariant from <= i;", "decreases to - i;", "found := is_even(i);", "break;", "return;"] {
        assert!(lines.contains(&line), "no `{line}` in\n{from_loop}");
    }
    assert!(!from_loop.contains("block") && !from_loop.contains("exists"), "{from_loop}");
    outline("is_even").says("// decreases    n\n").says("{ ensures }");
    // The step of a `for` is not skipped by its `continue`, and the outline has that loop as a `while`.
    outline("count_odd").says("break L2;").says("// case 2 of 2");
    assert!(!outline("entropy").says("assumed, with no proof").stdout.contains("An assertion"));
}

#[test]
fn the_tree_has_the_rules_of_procedures() {
    let tree = proved().run("scopecert show shop.scert --tree").exits(0);
    let parts = [" LOCAL-ST", " EXIT-ST", " BLOCK-ST", " CALL-ST", " CASES", "second case: #", "each round lowers: "];
    let tree = parts.into_iter().fold(tree, |tree, part| tree.says(part));
    tree.says(" | exit 0: ").says("#checked(&sold)").says("n ≡ n₀");
}

#[test]
fn scope_functions_have_the_terms_of_format_2() {
    let source = "
        function Sum(p: ptr<i32>, n: u8): int = n <= 0 ? 0 : p[n - 1] + Sum(p, n - 1);
        function Live(p: ptr<ptr<int>>): bool = valid(span(*p, 2));
        function Front(p: ptr<ptr<int>>): seq<int> = p[1][0..2];";
    let folder = Folder::default();
    let equations = folder.write("a.scope", source).run("scopecert scope a.scope").exits(0);
    assert_eq!(
        equations.stdout,
        "scope(Sum(p, n)) = n <= 0 ? {} : {p + (n - 1)} union scope(Sum(p, n - 1))\n\n\
         scope(Live(p)) = {p}\n\n\
         scope(Front(p)) = {p + 1} union scope((p[1])[0..2])\n"
    );
    folder.run("scopecert scope a.scope Sum --derivation").exits(0).says("read: 𝔐(p[n - 1]) = {p + (n - 1)}");
    // Without format 2 there is no built-in to tell these names from.
    folder.write("b.scope", "var result: int; function f(): int = result;");
    assert_eq!(folder.run("scopecert scope b.scope").exits(0).stdout, "scope(f()) = {&result}\n");
}
