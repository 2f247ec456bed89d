//! What `scopecert check` adds for CI services: JUnit XML, annotations and shards.

use std::collections::BTreeSet;

use scopecert_tests::commands::Folder;

use crate::assembled::{GOOD, OTHER, WRONG, bytes, folder};

#[test]
fn junit_has_a_case_for_each_claim_and_each_problem() {
    let folder = folder(&[("all/<a>&\"\u{1}.scert", WRONG), ("all/b.scert", GOOD)]);
    folder.write("all/c.scert", "junk").write("proofs.lock", format!("theorem gone {}", "0".repeat(64)));
    folder.run("scopecert check all none.scert --lock proofs.lock --junit out.xml").exits(2);
    let xml = String::from_utf8(folder.read("out.xml")).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    for suite in document.descendants().filter(|node| node.tag_name().name().starts_with("testsuite")) {
        for (attribute, tag) in [("tests", "testcase"), ("failures", "failure"), ("errors", "error")] {
            let count = suite.descendants().filter(|node| node.has_tag_name(tag)).count();
            assert_eq!(suite.attribute(attribute), Some(&count.to_string()[..]));
        }
    }
    insta::assert_snapshot!(xml);
}

#[test]
fn junit_is_written_after_bad_usage_too() {
    let folder = folder(&[("a.scert", GOOD)]);
    folder.run("scopecert check a.scert --lock none.lock --junit out.xml").exits(2);
    assert!(String::from_utf8(folder.read("out.xml")).unwrap().contains("<error message=\"cannot read none.lock"));
    folder.run("scopecert check a.scert --junit none/out.xml").exits(2).says("cannot write none/out.xml");
}

#[test]
fn a_report_overwrites_no_input() {
    let folder = folder(&[("a.scert", GOOD), ("b.scert", GOOD), ("plain", GOOD)]);
    folder.shell("scopecert lock a.scert > proofs.lock").exits(0);
    let before = ["a.scert", "plain", "proofs.lock"].map(|name| folder.read(name));
    for arguments in [
        "check --junit a.scert b.scert",
        "check plain --junit ./plain",
        "check a.scert --lock proofs.lock --junit proofs.lock",
        "check a.scert --junit proofs.lock",
        "show a.scert --html proofs.lock",
        "show b.scert --html a.scert",
        "show plain --html ./plain",
    ] {
        folder.run(&format!("scopecert {arguments}")).exits(2).says("would overwrite");
    }
    assert_eq!(before, ["a.scert", "plain", "proofs.lock"].map(|name| folder.read(name)));
}

#[test]
fn an_annotation_is_one_line_for_each_error() {
    let folder = folder(&[("a,b:100%.scert", WRONG), ("good.scert", GOOD)]);
    folder.write("proofs.lock", format!("theorem gone {}", "0".repeat(64)));
    let output = folder.run("scopecert check . --lock proofs.lock --github").exits(1).stdout;
    insta::assert_snapshot!(Vec::from_iter(output.lines().filter(|line| line.starts_with("::"))).join("\n"));
    assert!(!folder.run("scopecert check good.scert --github").exits(0).stdout.contains("::"));
}

#[test]
fn shards_split_the_files_evenly_and_miss_none() {
    let folder = folder(&[]);
    for number in 0..12 {
        let lemmas: String = (0..=number).map(|lemma| GOOD.replace("left", &format!("l{number}_{lemma}"))).collect();
        folder.write(&format!("all/{number}.scert"), bytes(&lemmas));
    }
    folder.shell("scopecert lock all > proofs.lock").exits(0);
    for count in [1, 3, 14] {
        let shard = |index| -> Vec<String> {
            let run = folder.run(&format!("scopecert check all --lock proofs.lock --json --shard {index}/{count}"));
            let document = run.exits(0).json();
            document["files"].as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap().into()).collect()
        };
        let shards: Vec<_> = (1..=count).map(shard).collect();
        assert_eq!((shards.concat().len(), BTreeSet::from_iter(shards.concat()).len()), (12, 12));
        let sizes = shards.iter().map(|paths| paths.iter().map(|path| folder.read(path).len()).sum::<usize>());
        assert!(count != 3 || sizes.clone().max().unwrap() * 10 < sizes.min().unwrap() * 11);
    }
    for shard in ["0/2", "3/2", "1/0", "1", "a/b"] {
        folder.run(&format!("scopecert check all --shard {shard}")).exits(2).says("expected I/N");
    }
}

#[test]
fn some_shard_fails_whenever_the_whole_would() {
    let folder = folder(&[("all/a.scert", GOOD), ("all/b.scert", "")]);
    folder.shell("scopecert lock all > proofs.lock").exits(0);
    for spoiled in [bytes(OTHER), bytes(""), bytes(&GOOD.replace("AND-E-1", "AND-E-2")), b"junk".to_vec()] {
        folder.write("all/a.scert", spoiled);
        let codes =
            [1, 2].map(|index| folder.run(&format!("scopecert check all --lock proofs.lock --shard {index}/2")).code);
        assert!(codes.contains(&Some(1)) && !codes.contains(&Some(2)), "{codes:?}");
    }
}

#[test]
fn junit_names_each_case_once_and_no_class_like_a_file() {
    let folder = folder(&[("all/m.v2.scert", GOOD), ("all/m_v2.SCERT", GOOD)]);
    folder.write("all/m.v2.scope", "lemma one() ensures true; lemma two() ensures true; lemma three() ensures true;");
    folder.run("scopecert check ./all --source all --junit out.xml").exits(1);
    let xml = String::from_utf8(folder.read("out.xml")).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let cases = Vec::from_iter(document.descendants().filter(|node| node.has_tag_name("testcase")));
    let failed = cases.iter().filter(|case| case.children().any(|child| child.has_tag_name("failure")));
    assert_eq!(Vec::from_iter(failed.map(|case| case.attribute("name").unwrap())), ["one", "two", "three"]);
    assert!(cases.iter().all(|case| case.attribute("classname") == Some("all/m_v2")));
    assert_eq!(BTreeSet::from_iter(cases.iter().map(|case| case.attribute("name"))).len(), cases.len());
}

fn annotations(folder: &Folder, code: i32) -> Vec<String> {
    let output = folder.run("scopecert check . --source . --github").exits(code).stdout;
    output.lines().filter(|line| line.starts_with("::")).map(str::to_owned).collect()
}

#[test]
fn each_fault_in_a_source_has_an_annotation_at_its_line() {
    let folder = folder(&[("a.scert", GOOD)]);
    folder.write("a.scope", "\nlemma").write("b/c.scope", "\n\nvar x int;").write("d.scope", "import \"a.scope\";");
    let places = annotations(&folder, 2).into_iter().map(|line| line.split(",title").next().unwrap().to_owned());
    assert_eq!(Vec::from_iter(places), ["::error file=a.scope,line=2", "::error file=b/c.scope,line=3"]);
}

#[test]
fn more_errors_than_github_shows_are_summed_up_first() {
    let folder = folder(&[("a.scert", GOOD)]);
    let lemmas = |count| String::from_iter((0..count).map(|number| format!("lemma l{number}() ensures true;\n")));
    assert_eq!(annotations(folder.write("a.scope", lemmas(10)), 1).len(), 10);
    let lines = annotations(folder.write("a.scope", lemmas(11)), 1);
    assert!(lines.len() == 12 && lines[0].starts_with("::error title=scopecert::11 errors in all"), "{lines:?}");
}
