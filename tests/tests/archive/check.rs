//! What `scopecert-check` and `scopecert check` have in common.

use scopecert_tests::commands::lacks;
use serde_json::{Value, json};

use crate::assembled::{CHECKERS, GOOD, WRONG, assuming, bytes, folder};

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn one_bad_file_hides_no_other() {
    let folder = folder(&[("all/a.scert", WRONG), ("all/deep/c.scert", GOOD), ("all/d.scert", &assuming("big", 1))]);
    folder.write("all/b.scert", "").write("all/notes.txt", "not a certificate");
    let texts = CHECKERS.map(|checker| folder.run(&format!("{checker} all")).exits(1).stdout);
    assert_eq!(texts[0], texts[1]);
    insta::assert_snapshot!(texts[0]);
    for checker in CHECKERS {
        let files = &folder.run(&format!("{checker} --json all none.scert")).exits(2).json()["files"];
        let paths = ["all/a.scert", "all/b.scert", "all/d.scert", "all/deep/c.scert", "none.scert"];
        assert_eq!(column(files, "path"), json!(paths));
        assert_eq!(column(files, "ok"), json!([false, false, false, true, false]));
        assert_eq!(column(&files[0]["theorems"], "status"), json!(["rejected", "rejected", "proved", "proved"]));
    }
}

#[test]
fn the_json_document() {
    let folder = folder(&[("a.scert", &assuming("big", 1))]);
    let documents = CHECKERS
        .map(|checker| folder.run(&format!("{checker} a.scert --json --statements --allow big")).exits(0).json());
    assert_eq!(documents[0], documents[1]);
    insta::assert_snapshot!(format!("{:#}", documents[0]));
}

#[test]
fn bad_usage_exits_2_with_one_document() {
    let folder = folder(&[("a.scert", GOOD)]);
    folder.write("empty/notes.txt", "").write("blank.lock", "\n").write("bad.lock", "# fine\ntheorem left 00\n");
    let cases = [
        ("", "error: "),
        ("empty", "no certificate to check"),
        ("a.scert --frobnicate", "--frobnicate"),
        ("a.scert --jobs 0", "--jobs"),
        ("a.scert --jobs=many", "--jobs"),
        ("a.scert --allow", "--allow"),
        ("a.scert --lock none.lock", "cannot read none.lock"),
        ("a.scert --lock blank.lock", "blank.lock is empty"),
        ("a.scert --lock=bad.lock", "bad.lock:2: expected"),
    ];
    for (checker, (arguments, message)) in CHECKERS.iter().flat_map(|checker| cases.map(|case| (checker, case))) {
        let run = folder.run(&format!("{checker} {arguments}")).exits(2);
        assert!(run.stderr.contains(message) && run.stdout.is_empty(), "{checker} {arguments}: {run:?}");
        let document = folder.run(&format!("{checker} --json {arguments}")).exits(2).json();
        assert_eq!((&document["version"], &document["ok"], &document["files"]), (&json!(1), &json!(false), &json!([])));
        assert_eq!(document["errors"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn an_axiom_is_refused_unless_it_is_named() {
    let folder = folder(&[("a.scert", &assuming("big", 1))]);
    for checker in CHECKERS {
        folder.run(&format!("{checker} a.scert")).exits(1).says("rests on the axiom `big`, which is not allowed");
        folder.run(&format!("{checker} a.scert --allow positive --allow bi")).exits(1);
        folder.run(&format!("{checker} a.scert --allow big")).exits(0).says("positive (3 steps), assuming big");
    }
}

#[test]
fn the_number_of_threads_changes_no_output() {
    let many: String = (0..60).map(|number| GOOD.replace("left", &format!("left{number}"))).collect();
    let folder = folder(&[("all/many.scert", &(many + WRONG))]);
    for number in 0..30 {
        folder.write(&format!("all/{number}.scert"), bytes([GOOD, WRONG][number % 2]));
    }
    for paths in ["all", "all/many.scert"] {
        let output = |jobs| folder.run(&format!("scopecert-check --json --jobs {jobs} {paths}")).exits(1).stdout;
        let alone = output(1);
        assert!([2, 3, 16, usize::MAX].into_iter().all(|jobs| output(jobs) == alone));
    }
}

#[cfg(unix)]
#[test]
fn a_file_name_forges_no_output() {
    let name = "-a \"b\"\\\nforged.scert: accepted\n.scert";
    let folder = folder(&[(&format!("all/{name}"), WRONG), ("--json", GOOD)]);
    // A link that leads in a circle is not followed.
    std::os::unix::fs::symlink(".", folder.path("all/again")).unwrap();
    for checker in CHECKERS {
        assert!(!folder.run(&format!("{checker} all")).exits(1).stdout.lines().any(|line| line.ends_with("accepted")));
        let files = &folder.run(&format!("{checker} all --json")).exits(1).json()["files"];
        assert_eq!(column(files, "path"), json!([format!("all/{name}")]));
        folder.run(&format!("{checker} -- --json")).exits(0).says("--json: accepted");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_is_lost_is_a_failure() {
    let folder = folder(&[("a.scert", GOOD)]);
    for command in CHECKERS.into_iter().chain(["scopecert lock", "scopecert show"]) {
        folder.shell(&format!("{command} a.scert > /dev/full")).exits(2).says("cannot write the output");
    }
}

#[test]
fn help_version_and_completions() {
    let folder = folder(&[]);
    for program in ["scopecert", "scopecert-check"] {
        let version = folder.run(&format!("{program} --version")).exits(0).stdout;
        assert_eq!(version, format!("{program} {}\n", env!("CARGO_PKG_VERSION")));
        folder.run(&format!("{program} --help")).exits(0).says(&format!("Examples:\n  {program} "));
    }
    let help = folder.run("scopecert --help").stdout;
    let listed =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = listed.filter(|&command| command != "help").collect();
    assert!(commands.len() >= 5, "{commands:?}");
    for command in &commands {
        folder
            .run(&format!("scopecert {command} --help"))
            .exits(0)
            .says("Example")
            .says(&format!("\n  scopecert {command} "));
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = folder.run(&format!("scopecert completions {shell}")).exits(0).says("shard").stdout;
        assert!(commands.iter().all(|command| script.contains(command)));
    }
    if lacks("bash") {
        return;
    }
    let completion = "source <(scopecert completions bash); COMP_WORDS=(scopecert check --sh); COMP_CWORD=2
        _scopecert scopecert --sh check; echo \"${COMPREPLY[@]}\"";
    assert_eq!(folder.shell(completion).exits(0).stdout, "--shard\n");
}

/// The certificate has derived lemmas whose statements spell far more text than a file of its size may print.
#[test]
fn lemmas_that_are_not_printed_take_no_room_from_a_claim() {
    let folder = folder(&[]);
    folder.write("a.scert", include_bytes!("hidden_lemmas_use_up_the_room.scert"));
    for checker in CHECKERS {
        folder
            .run(&format!("{checker} --statements a.scert"))
            .exits(0)
            .says("var n: int;")
            .says("requires false;\n  ensures 0 < n;\n");
    }
}
