//! C11 6.10.2, and the list of files.

use crate::support::{Program, refuses};

#[test]
fn a_header_is_sought_beside_its_includer_then_in_the_folders_then_among_ours() {
    let mut program =
        Program::with_main("#include \"a.h\"\n#include <a.h>\n#include \"sub/b.h\"\n#include \"limits.h\"\nCHAR_BIT")
            .and("a.h", "beside")
            .and("first/a.h", "first")
            .and("second/a.h", "second")
            .and("sub/b.h", "#include \"a.h\"\n#include <stdio.h>")
            .and("sub/a.h", "__FILE__")
            .and("first/stdio.h/folder", "")
            .and("second/stdio.h", "own");
    program.settings.include_folders = vec![program.path("first"), program.path("second")];
    assert_eq!(program.text(), "beside first \"a.h\" own 8");
}

#[test]
fn the_name_of_a_header_is_computed_only_if_it_is_not_written_out() {
    let source = "#define Q(a) #a\n#include Q(a.h)\n#define B <stdbool.h>\n#include B\n#define limits 0\n#include <limits.h>\ntrue";
    assert_eq!(Program::with_main(source).and("a.h", "a").text(), "a 1");
    assert_eq!(Program::with_main("#include \"sub//it's.h\" // b").and("sub/it's.h", "a").text(), "a");
}

#[test]
fn pragma_once_knows_a_file_by_any_path() {
    let source = "#include \"a.h\"\n#include \"sub/../a.h\"\n#include \"sub/b.h\"\n#include \"sub/b.h\"";
    assert_eq!(Program::with_main(source).and("a.h", "#pragma once\na").and("sub/b.h", "b").text(), "a b b");
}

#[test]
fn the_units_of_a_program_share_the_numbers_of_files_and_no_macros() {
    let mut program = Program::with_main("#define A 1\n#include \"a.h\"\n#include <stddef.h>")
        .and("sub/other.c", "#include \"../a.h\"\n#include <stddef.h>")
        .and("a.h", "#pragma once\nA");
    let first = program.unit("main.c").unwrap();
    let count = program.files.len();
    let second = program.unit("sub/other.c").unwrap();
    assert_eq!(program.files[0].path, program.path("main.c"));
    assert_eq!(program.files[count].path, program.path("sub/other.c"));
    assert_eq!(program.files.len(), count + 1);
    assert_eq!((&*first[0].text, &*second[0].text), ("1", "A"));
    assert_eq!(first[0].span, second[0].span);
    assert_eq!(first[1..], second[1..]);
    assert_eq!(program.files[first[1].span.file].path.to_str(), Some("<stddef.h>"));
}

#[test]
fn a_header_that_cannot_be_had_is_named() {
    refuses("\n#include <stdio.h>", 2, "the header `<stdio.h>` is not supported");
    refuses("#include <main.c>", 1, "`<main.c>`");
    refuses("#include \"no.h\"", 1, "cannot find the header `no.h`");
    for operands in ["", "a.h", "\"\"", "<a.h", "<stddef.h> a"] {
        refuses(format!("#include {operands}"), 1, "takes one name");
    }
    let certificate = include_bytes!("../../../../../format-spec/frozen/assumption.scert");
    let refusal = Program::with_main("#include \"a.h\"").and("a.h", certificate).refusal();
    assert!(refusal.ends_with("it is a certificate, and a source is needed"), "{refusal}");
}

#[test]
fn nothing_that_opens_in_a_header_closes_outside_it() {
    let refusal = |main: &str, header: &str| Program::with_main(main).and("a.h", header).refusal();
    assert!(refusal("#include \"a.h\"\n#endif", "#if 1").contains("no `#endif` in its file"));
    assert!(refusal("#include \"a.h\"\n*/", "/*").contains("never closed"));
    assert!(refusal("#include \"a.h\"\n)", "#define F(a)\nF(").contains("are not closed"));
}
