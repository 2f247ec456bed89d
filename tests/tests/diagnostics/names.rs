//! Names that happen to look like a report's own words, or like each other.

use scopecert_tests::commands::Run;

use crate::folder_with;

#[test]
fn a_field_named_more_is_among_the_inputs_that_repeat_a_run() {
    let folder = folder_with(
        "record Page { size: int, more: bool }
         var x: ptr<Page>;
         var n: int;
         program last requires x != nil and x->more; ensures n != 0; { n := x->size; }",
    );
    let document = folder.run("scopecert prove a.scope --json").exits(1).json();
    let inputs = document["files"][0]["theorems"][0]["counterexample"]["inputs"].as_array().unwrap();
    let inputs = inputs.iter().map(|input| input.as_str().unwrap());
    Run::of(folder.command("scopecert").args(["run", "a.scope", "last"]).args(inputs)).exits(1).says("is refuted");
}

#[test]
fn a_value_that_is_cut_short_is_no_input() {
    let folder = folder_with(
        "import \"std/set\";
         program few given s: set<int>; requires s == Range(0, 30); ensures card(s) < 30; { skip; }",
    );
    let run = folder.run("scopecert run a.scope few --json").exits(1).says("and 6 more}");
    assert_eq!(run.json()["run"]["inputs"], serde_json::json!([]));
}

#[test]
fn a_record_whose_name_ends_in_var_is_no_variable() {
    let folder = folder_with("record Envvar { n: int } var x: ptr<Envvar>; program clear { x->n := 0; }");
    let explains = |input: &str| {
        let run = Run::of(folder.command("scopecert").args(["run", "a.scope", "clear", input])).exits(0);
        run.stdout.contains("an importing file may declare")
    };
    assert!(!explains("x = Envvar#1"));
    assert!(explains("x = &var#1"));
}

#[test]
fn an_arrow_enters_its_own_field_and_not_one_with_a_longer_name() {
    let arrow = |first: &str| {
        let folder = folder_with(&format!("record R {{ {first}, val: int }} var r: R, q: ptr<int>; program p {{ }}"));
        let inputs = format!("r = {{{first}: 1, val: 2}}; q = &r.val");
        Run::of(folder.command("scopecert").args(["run", "a.scope", "p", &inputs, "--heap", "a.svg"])).exits(0);
        let drawing = String::from_utf8(folder.read("a.svg")).unwrap();
        drawing.lines().find(|line| line.starts_with("<path class=\"link")).unwrap().to_owned()
    };
    assert_eq!(arrow("value"), arrow("other"));
}

#[test]
fn a_variable_is_told_from_a_parameter_of_its_name() {
    for (source, inputs) in [
        (
            "var i: int; function Get(): int = i; lemma same(i: int) requires i == 3; ensures Get() == i;",
            "i = 3; ::i = 0",
        ),
        ("var i: int; function At(): ptr<int> = &i; lemma same(i: ptr<int>) ensures At() != i;", "i = &::i"),
        ("var alloc: int; lemma same() ensures alloc != 1;", "::alloc = 1"),
    ] {
        let folder = folder_with(source);
        folder.run("scopecert prove a.scope").exits(1).says(&format!("start: {inputs}\n"));
        Run::of(folder.command("scopecert").args(["run", "a.scope", "same", inputs])).exits(1).says("is refuted");
    }
}

#[test]
fn a_place_is_never_shown_as_its_address() {
    let folder = folder_with(
        "record T { ok: bool }
         var done: bool, p: ptr<T>, q: ptr<bool>, a: array<bool, 2>;
         program variable ensures done; { skip; }
         program field requires p != nil; ensures p->ok; { skip; }
         program target requires q != nil and InHeap(q); ensures *q; { skip; }
         program element ensures a[1]; { skip; }",
    );
    let report = folder.run("scopecert prove a.scope").exits(1).says("T#1 = {ok: false}").stderr;
    assert_eq!(
        Vec::from_iter(report.lines().filter_map(|line| line.split_once("note: `")).map(|parts| parts.1)),
        ["p` is T#1", "q` is bool#1"]
    );
}

#[test]
fn the_pointer_is_named_and_not_the_place_that_it_points_to() {
    let declarations = "record C { n: ptr<C> } var l: ptr<ptr<C>>, x: ptr<C>;
        function End(l: ptr<ptr<C>>): ptr<ptr<C>> = End(l);";
    for (claim, advice) in [
        ("program store requires l == End(&x); { *l := nil; }", "add `l != nil`"),
        ("program load requires l == End(&x); { x := *l; }", "add `l != nil`"),
        ("lemma read() ensures *l == *l;", "require `l != nil`"),
    ] {
        folder_with(&format!("{declarations} {claim}")).run("scopecert prove a.scope").exits(1).says(advice);
    }
}

#[test]
fn the_notation_of_show_avoids_the_names_of_the_source() {
    let folder = folder_with(
        "var now, M1, unchanged, invariant: int;
         program tick ensures now == old(now) + 1 and M1 == now and unchanged == old(unchanged);
         { now := now + 1; M1 := now; while (invariant > 0) { invariant := invariant - 1; } }",
    );
    let run = folder.shell("scopecert prove a.scope; scopecert show a.scert tick").exits(0);
    let text = run.says("{ #now ≡ old[now := now + 1] }  // M2\n").says("{ #invariant and ").says("#unchanged(").stdout;
    assert!(!text.contains(" now ≡") && !text.contains("// M1"), "{text}");
}
