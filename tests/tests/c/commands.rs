//! The commands on C files: their flags, the files that they write, and what they refuse.

use std::collections::BTreeMap;

use scopecert_tests::commands::{Folder, Run};
use serde_json::json;

const LIMIT_H: &str = "#ifndef LIMIT\n#define LIMIT 9\n#endif\n";
const CLAMP_H: &str = "#include <limit.h>
/*@ assigns \\nothing;
    ensures \\result <= LIMIT;
*/
int clamp(int x);
";
const CLAMP_C: &str = "#include \"clamp.h\"

int clamp(int x)
{
    return x < 9 ? x : 9;
}
";
const USER_C: &str = "#include \"clamp.h\"

//@ ensures \\result <= LIMIT;
int user(int y)
{
    return clamp(y);
}
";
const ONE_C: &str = "//@ ensures \\result == 1;\nint one(void) { return 1; }\n";

fn project() -> Folder {
    let folder = Folder::default();
    folder.write("my include/limit.h", LIMIT_H).write("include/limit.h", LIMIT_H);
    folder.write("src/clamp.h", CLAMP_H).write("src/clamp.c", CLAMP_C).write("src/user.c", USER_C);
    folder
}

/// The statement digest of each claim in the output of `prove --json`.
fn digests(run: &Run) -> BTreeMap<String, String> {
    let document = run.json();
    let theorems = document["files"][0]["theorems"].as_array().unwrap();
    let own = theorems.iter().filter(|theorem| !theorem["name"].as_str().unwrap().starts_with('_'));
    own.map(|theorem| (theorem["name"].to_string(), theorem["statement"].to_string())).collect()
}

#[test]
fn a_file_is_proved_and_checked_with_its_flags() {
    let folder = project();
    folder.run("scopecert prove src/clamp.c").exits(2).says("limit.h");
    folder.run("scopecert prove src/clamp.c -Iinclude").exits(0).says("wrote src/clamp.scert").says("proved   clamp");
    folder.run("scopecert check src/clamp.scert --source src/clamp.c -I include --exact").exits(0);
    let stale = folder.run("scopecert check src/clamp.scert --source src/clamp.c -I include -D LIMIT=10");
    stale.exits(1).says("clamp: stale: src/clamp.c:3 has another statement");
}

#[test]
fn the_last_word_on_a_macro_counts() {
    let folder = project();
    folder.run("scopecert prove src/clamp.c -Iinclude -DLIMIT=3 -ULIMIT").exits(0);
    folder.run("scopecert prove src/clamp.c -Iinclude -ULIMIT -DLIMIT=3").exits(1);
}

#[test]
fn linking_leaves_no_assumption() {
    let folder = project();
    folder.run("scopecert prove src/user.c -Iinclude").exits(0).says("assuming clamp");
    folder.run("scopecert prove src/user.c src/clamp.c -Iinclude --link").exits(2).says("`-o all.scert`");
    let linked = folder.run("scopecert prove src --c -Iinclude --link -o all.scert").exits(0);
    assert!(!linked.says("proved   user").says("proved   clamp").stdout.contains("assuming"));
    folder.run("scopecert check all.scert --source src --c -Iinclude --link --exact").exits(0);
    folder.write("src/clamp.c", CLAMP_C.replace(": 9", ": 8"));
    folder.run("scopecert check all.scert --source src --c -Iinclude --link").exits(1).says("user: stale");
}

#[test]
fn a_folder_stands_for_its_c_files_only_on_request() {
    let folder = project();
    folder.write("src/easy.scope", "lemma easy() ensures true;");
    folder.run("scopecert prove src").exits(0);
    assert!(!folder.path("src/clamp.scert").exists());
    folder.run("scopecert prove src -Iinclude").exits(2).says("`-I` is for C");
    folder.run("scopecert prove src --c -Iinclude").exits(0).says("easy.scert").says("user.scert");
    folder.run("scopecert check src --source src --c -Iinclude --exact --allow clamp").exits(0);
    std::fs::remove_file(folder.path("src/user.c")).unwrap();
    let orphan = folder.run("scopecert check src --source src --c -Iinclude --exact --allow clamp");
    orphan.exits(1).says("no source has this claim");
}

#[test]
fn only_the_named_functions_must_be_in_the_subset() {
    let folder = Folder::default();
    folder.write("a.c", format!("{ONE_C}double half(double x) {{ return x / 2; }}\n"));
    folder.run("scopecert prove a.c").exits(2).says("a.c:3:");
    folder.run("scopecert prove a.c --only one").exits(0).says("proved   one");
    folder.run("scopecert run a.c one").exits(0);
    folder.run("scopecert prove a.c --only half").exits(2);
    assert!(!folder.path("a.scert").exists());
}

#[test]
fn the_translation_has_the_same_statements() {
    let folder = Folder::default();
    let text = "struct record { int in; } nil;
        struct pair { int low, high; };
        //@ logic integer union_of(integer subset) = subset + 1;
        //@ ensures \\result == union_of(0) && nil.in == p.low;
        int max(struct pair p) { int exists = 1; { int exists = p.low; nil.in = exists; } return exists; }";
    folder.write("a.c", text);
    folder.write("b.scope", folder.run("scopecert translate a.c").exits(0).stdout);
    let of_c = digests(&folder.run("scopecert prove a.c --json").exits(0));
    let of_text = digests(&folder.run("scopecert prove b.scope --json").exits(0));
    assert_eq!(of_c.len(), 1);
    assert_eq!(of_c, of_text);
}

#[test]
fn a_compilation_database_gives_the_files_and_their_flags() {
    let folder = project();
    let build = folder.path("build");
    let database = json!([
        {"directory": build, "file": "../src/clamp.c", "command": "cc -I '../my include' -D LIMIT=12 -fwrapv -c ../src/clamp.c"},
        {"directory": build, "file": folder.path("src/user.c"), "arguments": ["cc", "-isystem../include", "-DLIMIT=12"]},
        {"directory": build, "file": "../src/other.cpp", "command": "c++ -m32 -c ../src/other.cpp"},
    ]);
    folder.write("build/compile_commands.json", database.to_string());
    folder.run("scopecert prove -p build").exits(0).says("src/clamp.c: wrote").says("src/user.c: wrote");
    folder.run("scopecert check src/clamp.scert --source src/clamp.c -Iinclude -DLIMIT=12").exits(0);
    folder.run("scopecert check src -p build/compile_commands.json --exact --allow clamp").exits(0);
    folder.run("scopecert prove src/clamp.c -p build -ULIMIT -DLIMIT=3").exits(1);
    folder.write("a.c", ONE_C).run("scopecert prove a.c -p build").exits(2).says("a.c is not listed");
    folder.run("scopecert prove src/clamp.c -p build -o build/compile_commands.json").exits(2);
}

#[test]
fn a_build_for_another_c_is_refused() {
    let folder = Folder::default();
    folder.write("a.c", ONE_C);
    let prove = |commands: &[&str]| {
        let entries = commands.iter().map(|command| json!({"directory": ".", "file": "a.c", "command": command}));
        folder.write("db.json", json!(Vec::from_iter(entries)).to_string()).run("scopecert prove -p db.json")
    };
    for flag in ["-funsigned-char", "-m32", "-fshort-enums", "-fpack-struct=2", "-include", "@flags", "-x c++"] {
        prove(&[&format!("cc {flag} a.c")]).exits(2).says(&format!("`{flag}`"));
    }
    prove(&["ccache arm-none-eabi-gcc a.c"]).exits(2).says("is not for x86-64");
    prove(&["clang --target=riscv32 a.c"]).exits(2).says("is not for x86-64");
    prove(&["cc 'a.c"]).exits(2).says("quote");
    prove(&["cc a.c -I"]).exits(2).says("without a value");
    prove(&["cc -DA a.c", "cc -DB a.c"]).exits(2).says("more than once");
    prove(&[]).exits(2).says("lists no C file");
    prove(&["x86_64-linux-gnu-gcc -O2 -o -m32 a.c", "cc -fPIC a.c"]).exits(0);
    folder.write("db.json", "{}").run("scopecert prove -p db.json").exits(2).says("is no compilation database");
}

#[test]
fn no_command_overwrites_c() {
    let folder = Folder::default();
    folder.write("a.c", ONE_C).write("b.c", ONE_C).write("b.h", ONE_C).run("scopecert prove a.c").exits(0);
    for command in ["prove a.c -o", "lock a.scert -o", "show a.scert --html", "check a.scert --junit"] {
        for target in ["b.c", "b.h"] {
            folder.run(&format!("scopecert {command} {target}")).exits(2);
            assert_eq!(folder.read(target), ONE_C.as_bytes(), "{command}");
        }
    }
}

#[test]
fn slips_on_the_command_line_are_explained() {
    let folder = Folder::default();
    folder.write("a.c", ONE_C).write("a.h", "").write("a.scope", "lemma easy() ensures true;");
    for (arguments, message) in [
        ("prove a.c ./a.scope", "would both be written to"),
        ("prove . --c", "would both be written to"),
        ("prove a.h", "a.h is a header"),
        ("prove a.scope -DX", "`-D` is for C"),
        ("run a.scope easy -UX", "`-U` is for C"),
        ("prove a.c a.scope --link -o all.scert", "a.scope is not one"),
        ("translate a.scope", "takes one C file"),
        ("prove missing.c", "missing.c"),
    ] {
        folder.run(&format!("scopecert {arguments}")).exits(2).says(message);
    }
    assert!(!folder.path("a.scert").exists());
    assert_eq!(folder.run("scopecert prove a.h --json").exits(2).json()["ok"], false);
}

#[test]
fn a_run_gives_its_result_or_its_fault_as_json() {
    let folder = Folder::default();
    folder.write(
        "a.c",
        "struct range { int low, high; };
        int sum(struct range r) {
            int total = 0;
            for (int i = r.low; i < r.high; i++)
                total += i;
            return total;
        }",
    );
    let long = folder.run("scopecert run a.c sum r.low=-100000;r.high=100002 --json");
    let overflow = long.exits(1).json();
    assert_eq!((&overflow["run"]["obligation"], &overflow["run"]["span"]["line"]), (&json!("fits"), &json!(5)));
    let run = folder.run("scopecert run a.c sum r.low=-60000;r.high=60002 --json").exits(0);
    assert_eq!(run.json()["run"]["result"], "60001");
}

#[test]
fn show_quotes_the_c_unless_it_is_stale() {
    let folder = project();
    folder.run("scopecert prove src/clamp.c -Iinclude").exits(0);
    let show = "scopecert show src/clamp.scert --source src/clamp.c -Iinclude";
    let listing = folder.run(show).exits(0);
    let listing =
        listing.says("// src/clamp.h:2\n// 2 | /*@ assigns \\nothing;\n// 3 |     ensures \\result <= LIMIT;\n");
    listing.says("// src/clamp.c:3\n// 3 | int clamp(int x)\n// 4 | {\n// 5 |     return x < 9 ? x : 9;\n// 6 | }\n");
    folder.run(&format!("{show} --html page.html")).exits(0);
    assert!(String::from_utf8(folder.read("page.html")).unwrap().contains("return x \\u003c 9 ? x : 9;"));
    assert_eq!(folder.run(&format!("{show} -DLIMIT=10")).exits(1).says("is stale").stdout, "");
}

#[test]
fn the_library_proves_c() {
    let folder = Folder::default();
    folder.write("a.c", ONE_C).write("b.c", ONE_C.replace("return 1", "return 2"));
    let certificate = scopecert::prove_file(folder.path("a.c")).unwrap();
    assert_eq!(scopecert_kernel::check(&certificate, &[]).unwrap().theorems[0].name, "one");
    assert!(scopecert::prove_file(folder.path("b.c")).unwrap_err().to_string().contains("b.c:1:13"));
}
