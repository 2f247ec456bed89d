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
        drawing.lines().find(|line| line.starts_with("<path class=\"link\"")).unwrap().to_owned()
    };
    assert_eq!(arrow("value"), arrow("other"));
}
