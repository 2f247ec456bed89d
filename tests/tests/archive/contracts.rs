//! What an edit to a procedure does to each kind of lock, to `--source` and to `diff`.

use scopecert_tests::commands::Folder;

use crate::assembled::{CHECKERS, GOOD, assuming, folder};
use crate::procedures::{SHOP, TILL, proved};

/// `old.scert` and the two locks are of the sources as they were, and `shop.scert` is of them with each text replaced.
fn edited(edits: &[(&str, &str)]) -> Folder {
    let folder = proved();
    let script = "cp shop.scert old.scert; scopecert lock old.scert -o whole.lock
                  scopecert lock old.scert --contracts -o contracts.lock";
    folder.shell(script).exits(0);
    for (name, source) in [("shop.scope", SHOP), ("till.scope", TILL)] {
        folder.write(name, edits.iter().fold(source.to_owned(), |text, (from, to)| text.replace(from, to)));
    }
    assert!(edits.iter().all(|(from, _)| SHOP.contains(from) || TILL.contains(from)), "{edits:?}");
    folder.run("scopecert prove shop.scope").exits(0);
    folder
}

#[track_caller]
fn gate(folder: &Folder, lock: &str, code: i32, message: &str) {
    for checker in CHECKERS {
        folder.run(&format!("{checker} --lock {lock} shop.scert")).exits(code).says(message);
    }
}

fn text_of(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn each_line_says_what_it_pins() {
    let folder = edited(&[]);
    let starts = |name| {
        let lock = text_of(&folder, name);
        let lines = lock.lines().filter(|line| !line.starts_with('#'));
        Vec::from_iter(lines.map(|line| Vec::from_iter(line.split(' ').take(2)).join(" "))).join(", ")
    };
    assert_eq!(
        starts("contracts.lock"),
        "contract count_odd, contract first_even, contract is_even, contract roll, contract sell, extern entropy, \
         theorem plain"
    );
    assert!(starts("whole.lock").starts_with("extern entropy, theorem count_odd, "));
    for lock in ["whole.lock", "contracts.lock", "whole.lock --lock contracts.lock"] {
        gate(&folder, lock, 0, "accepted");
    }
    // A digest of one kind never passes for one of the other.
    folder.write("a.lock", text_of(&folder, "contracts.lock").replace("\ncontract sell", "\ntheorem sell"));
    gate(&folder, "a.lock", 1, "sell: the statement is not the locked one");
    folder.write("a.lock", text_of(&folder, "whole.lock").replace("\ntheorem sell", "\ncontract sell"));
    gate(&folder, "a.lock", 1, "sell: the contract is not the locked one");
    folder.write("a.lock", text_of(&folder, "whole.lock").replace("\ntheorem plain", "\ncontract plain"));
    gate(&folder, "a.lock", 1, "found:    no procedure");
    folder.write("a.lock", text_of(&folder, "contracts.lock").replace("\ncontract sell", " # fine contract sell"));
    gate(&folder, "a.lock", 0, "a `contract` line has run into this comment");
}

#[test]
fn without_procedures_the_flag_changes_no_byte() {
    let folder = folder(&[("a.scert", &(assuming("big", 1) + GOOD))]);
    let [plain, contracts] = ["", "--contracts"].map(|flag| folder.run(&format!("scopecert lock a.scert {flag}")));
    assert_eq!(plain.exits(0).stdout, contracts.exits(0).stdout);
}

#[test]
fn other_code_passes_only_the_lock_of_contracts() {
    let cases = [
        (
            ("bits % 6 + 1", "6 - bits % 6"),
            "roll",
            "body",
            "body changed       roll\n    at line 3 of the body:\n    - return bits % 6 + 1;\n    + return 6 - bits % 6;\n",
        ),
        (
            ("sold + 1", "sold + 2"),
            "sell",
            "callee",
            "callee changed     sell\n    procedure bump changed:\n    at line 1 of the body:\n    - sold := sold + 1;\n",
        ),
    ];
    for (edit, name, part, shown) in cases {
        let folder = edited(&[edit]);
        gate(&folder, "contracts.lock", 0, "accepted");
        gate(&folder, "whole.lock", 1, &format!("{name}: the statement is not the locked one"));
        gate(&folder, "whole.lock --lock contracts.lock", 1, &format!("the locked theorem `{name}`"));

        folder.run("scopecert diff --statements old.scert shop.scert").exits(1).says(shown).says(", 6 same\n");
        let document = folder.run("scopecert diff --json old.scert shop.scert").exits(1).json();
        let changed = document["theorems"].as_array().unwrap().iter().find(|one| one["name"] == name).unwrap();
        assert!(changed["change"] == "statement" && changed["part"] == part && changed["kind"] == "total procedure");

        folder.run("scopecert check shop.scert --allow entropy --source shop.scope --exact").exits(0);
        let stale = folder.run("scopecert check old.scert --allow entropy --source shop.scope").exits(1);
        stale.says(&format!("{name}: stale: shop.scope:")).says(edit.1);
    }
}

#[test]
fn another_promise_fails_the_lock_of_contracts() {
    let cases = [
        ("1 <= result <= 6", "0 <= result <= 6", "roll", "+ ensures 0 <= result && result <= 6;"),
        ("requires 0 <= from", "requires 1 <= from", "first_even", "+ requires 1 <= from;"),
        ("modifies sold;\n{\n  bump", "modifies *;\n{\n  bump", "sell", "- modifies sold;\n    + modifies *;"),
        ("decreases to - i;", "", "first_even", "+ procedure first_even(from: int, to: int): int // partial"),
        ("roll(): u8", "roll(): int", "roll", "+ procedure roll(): int // total"),
    ];
    for (from, to, name, line) in cases {
        let folder = edited(&[(from, to)]);
        gate(&folder, "contracts.lock", 1, &format!("{name}: the contract is not the locked one"));
        let diff = folder.run("scopecert diff old.scert shop.scert").exits(1);
        diff.says(&format!("contract changed   {name}\n")).says(line);
    }
}

#[test]
fn a_locked_contract_must_stay_proved_from_the_same_assumptions() {
    let sell = "procedure sell()\n  ensures sold > old(sold);\n  modifies sold;\n{\n  bump();\n}";
    let assumed = "extern procedure sell() ensures sold > old(sold); modifies sold; decreases _;";
    let cases: [(&[(&str, &str)], _); 5] = [
        (&[(sell, "")], "the locked contract `sell`"),
        (&[(sell, assumed)], "the locked contract `sell`"),
        (
            &[("  bump();", "  bump(); entropy();")],
            "sell: rests on the extern procedure `entropy`, which the lock does not list for it",
        ),
        (
            &[("result >= 0;", "result >= 1;")],
            "roll: rests on the extern procedure `entropy`, whose statement is not the locked one",
        ),
        (
            &[("procedure bump()", "extern procedure bump()"), ("{\n  sold := sold + 1;\n}", "decreases _;")],
            "sell: rests on the extern procedure `bump`, which is not allowed",
        ),
    ];
    for (edits, message) in cases {
        gate(&edited(edits), "contracts.lock", 1, message);
    }

    let folder = edited(&[(sell, assumed)]);
    gate(&folder, "contracts.lock --allow sell", 1, "the locked contract `sell`");
    let stale = folder.run("scopecert check old.scert --allow entropy --source shop.scope --exact").exits(1);
    stale.says("sell: stale: its source now only assumes it");

    let body = "  decreases n;\n{\n  if (n < 2) { return n == 0; }\n  return is_even(n - 2);\n}";
    let folder = edited(&[("procedure is_even", "extern procedure is_even"), (body, "  decreases _;")]);
    gate(&folder, "contracts.lock --allow is_even", 1, "the locked contract `is_even`");
    let diff = folder.run("scopecert diff old.scert shop.scert").exits(1);
    diff.says("NEW ASSUMPTION     extern procedure is_even\n").says("NEW ASSUMPTION     first_even rests on is_even\n");
}

#[test]
fn a_contract_is_found_in_the_file_of_another_shard() {
    let folder = edited(&[("sold + 1", "sold + 2")]);
    for shard in ["1/2", "2/2"] {
        folder.run(&format!("scopecert check shop.scert --lock contracts.lock --shard {shard}")).exits(0);
    }
    let folder = edited(&[("procedure sell", "procedure vend")]);
    folder.run("scopecert check shop.scert --lock contracts.lock --shard 2/2").exits(1).says("contract `sell`");
}

#[test]
fn another_measure_changes_only_the_proof() {
    let folder = edited(&[("decreases n;", "decreases n + 1;")]);
    folder.run("scopecert prove shop.scope --fresh").exits(0);
    gate(&folder, "whole.lock", 0, "accepted");
    let diff = folder.run("scopecert diff old.scert shop.scert").exits(1);
    diff.says("proof changed      is_even\n    - decreases n;\n    + decreases n + 1;\n");
    folder.run("scopecert check old.scert --allow entropy --source shop.scope").exits(0);
}
