//! Long programs are proved, in steps that grow as their length does. The time is for the benchmarks.

use scopecert_tests::commands::Folder;

const SHORT: usize = 16;
const LONG: usize = 4 * SHORT;

/// `statement` for each `#` below `count`, after which `ensures` holds with `count` for its `#`.
fn source(count: usize, statement: &str, ensures: &str) -> String {
    let body: String = (0..count).map(|k| statement.replace('#', &k.to_string()) + "\n").collect();
    format!(
        "record Cell {{ val: int, low: int }}\nvar a: array<int, 1000>;\nvar p: ptr<Cell>;\nvar x, y, z: int;\n\
         program long requires x == 0 and y == 0 and p != nil; ensures {}; {{\n{body}}}\n",
        ensures.replace('#', &count.to_string())
    )
}

fn steps(source: &str) -> u64 {
    let document = Folder::default().write("a.scope", source).run("scopecert prove a.scope --json").exits(0).json();
    document["files"][0]["theorems"][0]["steps"].as_u64().unwrap()
}

#[track_caller]
fn is_linear(statement: &str, ensures: &str) {
    let [short, long] = [SHORT, LONG].map(|count| steps(&source(count, statement, ensures)));
    assert!(long < 6 * short, "{short} steps for {SHORT} statements, and {long} for {LONG}");
}

#[test]
fn assignments() {
    is_linear("x := x + 2; y := y + 1;", "x == 2 * y and y == #");
}

#[test]
fn a_counter() {
    is_linear("if (z > #) { x := x + 1; }", "0 <= x <= #");
}

#[test]
fn a_counter_of_elements() {
    is_linear("if (a[#] > 0) { x := x + 2; } else { x := x - 1; }", "-# <= x <= 2 * #");
}

#[test]
fn a_counter_under_nested_ifs() {
    is_linear("if (a[#] > 0) { if (z > #) { x := x + 1; } x := x + 1; }", "0 <= x <= 2 * #");
}

#[test]
fn a_counter_in_a_field() {
    is_linear("if (p->low < #) { p->val := p->val + 1; }", "p->val <= old(p->val) + #");
}

#[test]
fn two_counters() {
    is_linear("if (a[#] > 0) { x := x + 1; } else { y := y + 1; }", "x + y == #");
}

#[test]
fn a_sum_of_positive_elements() {
    is_linear("if (a[#] > 0) { x := x + a[#]; }", "x >= 0");
}

#[test]
fn a_maximum() {
    is_linear("if (a[#] > x) { x := a[#]; }", "x >= 0 and x >= a[1]");
}

#[test]
fn a_bound_that_one_path_breaks_is_not_proved() {
    let source = source(SHORT, "if (a[#] > 0) { x := x + 1; }", "x < #");
    Folder::default().write("a.scope", source).run("scopecert prove a.scope").exits(1);
}

#[test]
fn the_length_of_an_array_costs_no_step() {
    let example = std::fs::read_to_string(scopecert_tests::commands::root().join("certificates/arrays.scope")).unwrap();
    assert!(example.contains("const N = 1000;"));
    let [small, large] = ["10", "1000000"].map(|length| {
        let folder = Folder::default();
        folder.write("a.scope", example.replace("const N = 1000;", &format!("const N = {length};")));
        folder.run("scopecert prove a.scope").exits(0);
        folder.read("a.scert").len()
    });
    assert!(large < small + small / 10, "{small} bytes for ten elements, and {large} for a million");
}
