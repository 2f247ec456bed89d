//! What declarations mean where an initializer faults or is skipped, or a ghost stands among them.

use scopecert_tests::commands::{Folder, Run};

fn run(command: &str, source: &str) -> Run {
    Folder::default().write("a.c", source).run(&format!("scopecert {command}"))
}

#[test]
fn a_constant_whose_initializer_faults_has_no_value() {
    for value in ["-8 >> 1", "1 << 40", "1 << -1"] {
        let source = format!("const int k = {value};\nint f(void) {{ return k; }}\n");
        run("prove a.c", &source).exits(2).says("the initial value of `k` is undefined");
    }
    run("prove a.c", "const int k = 0 ? 1 << 40 : 2;\n//@ ensures \\result == 2;\nint f(void) { return k; }\n")
        .exits(0);
}

#[test]
fn a_ghost_hides_no_type_or_constant_from_the_code() {
    for ghost in ["enum { N = 2 };", "typedef char T;", "struct s { char c; } v;"] {
        let source = format!(
            "enum {{ N = 1 }};\ntypedef int T;\nstruct s {{ int c; }};\n\
             int f(void) {{ /*@ ghost {ghost} */ return N + sizeof(T) + sizeof(struct s); }}\n"
        );
        run("prove a.c", &source).exits(2).says("a type in ghost code is not supported");
    }
}

#[test]
fn a_jump_past_an_initializer_leaves_pointers_arbitrary() {
    for body in [
        "goto end; int *row[1] = {0}; end: return row[0] == 0;",
        "switch (0) { int *row[1] = {0}; default: return row[0] == 0; }",
    ] {
        run("prove a.c", &format!("//@ ensures \\result == 1;\nint f(void) {{ {body} }}\n")).exits(1).says("refuted");
    }
}

#[test]
fn a_run_starts_with_the_constants_at_their_values() {
    let source = "const char *const words[] = {\"a\", \"constellation\"};\nint f(int i) { return words[1][i]; }\n";
    assert_eq!(run("run a.c f i=12 --json", source).exits(0).json()["run"]["result"], u32::from('n').to_string());
}

#[test]
fn what_follows_a_side_effect_beside_a_pointer_is_surveyed() {
    let start = "//@ requires \\valid(p); terminates \\true;\nvoid f(unsigned *p, unsigned i) { *p = *p + i++;";
    run("prove a.c", &format!("{start} int x = 0; int *q = &x; }}\n")).exits(0);
    run("prove a.c", &format!("{start} while (i) {{}} }}\n")).exits(1);
}
