//! `check --source`: whom it blames, and what `--exact` adds.

use scopecert_tests::commands::Folder;

const SOURCE: &str = "axiom square(n: int) ensures n * n >= 0;
lemma above(n: int) ensures n * n + 1 > 0; use square(n);
lemma next(n: int) ensures n + 1 > n;";
const CHECK: &str = "scopecert check . --source . --allow square";

fn proved() -> Folder {
    let folder = Folder::default();
    folder
        .write("a/m.scope", SOURCE)
        .write("z.scope", "import \"std/seq\"; lemma z(s: seq<int>) ensures len(Rev(s)) == len(s);");
    folder.run("scopecert prove .").exits(0);
    folder
}

#[test]
fn exact_fails_on_what_no_source_has() {
    let folder = proved();
    folder.run(&format!("{CHECK} --exact")).exits(0);
    folder.run(&format!("{CHECK} --exact a/m.scert")).exits(0);
    for (source, message) in [
        (String::new(), "next: stale: no source has this claim"),
        (SOURCE.replace("lemma next", "axiom next"), "next: stale: its source now has an axiom of this name"),
        (SOURCE.replace("square", "renamed"), "square: stale: no source has this axiom"),
    ] {
        folder.write("a/m.scope", source).run(CHECK).exits(0);
        folder.run(&format!("{CHECK} --exact")).exits(1).says(message);
        let codes = [1, 2].map(|shard| folder.run(&format!("{CHECK} --exact --shard {shard}/2")).code);
        assert!(codes.contains(&Some(1)) && codes.contains(&Some(0)), "{codes:?}");
    }
    // Another source with the same claims answers for its own certificate only.
    std::fs::remove_file(folder.path("a/m.scope")).unwrap();
    folder.write("b/m.scope", SOURCE).run("scopecert prove b").exits(0);
    folder.run(&format!("{CHECK} --exact")).exits(1).says("a/m.scert: REJECTED").says("b/m.scert: accepted");
    folder.run("scopecert check . --exact").exits(2).says("--source");
}

#[test]
fn a_certificate_is_not_blamed_for_another_source_of_its_name() {
    let folder = proved();
    for source in ["lemma next(n: int) ensures n + 2 > n;", "lemma other() ensures true;"] {
        let run = folder.write("b/m.scope", source).run(CHECK).exits(1).says("a/m.scert: accepted");
        run.says("stale: ./b/m.scope:1 has this claim, which no certificate proves; run `scopecert prove ./b/m.scope`");
    }
    // Where it is named as the source of that certificate, it is.
    folder.run("scopecert check a --source b --allow square").exits(1).says("a/m.scert: REJECTED");
}
