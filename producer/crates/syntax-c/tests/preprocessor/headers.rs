//! The headers that are built in.

use crate::support::{Program, gives};

#[test]
fn each_header_may_be_included_twice() {
    for header in ["assert", "limits", "stdbool", "stddef", "stdint", "stdlib", "string"] {
        let include = format!("#include <{header}.h>\n");
        gives(&include.repeat(2), &Program::with_main(include).text());
    }
}

#[test]
fn null_and_size_t_come_with_three_headers() {
    for header in ["stddef", "stdlib", "string"] {
        let text = Program::with_main(format!("#include <{header}.h>\nNULL")).text();
        assert!(text.starts_with("typedef unsigned long size_t ;") && text.ends_with("( ( void * ) 0 )"), "{text}");
    }
}

#[test]
fn the_limits_are_those_of_their_widths() {
    let widths = [
        (8, "SCHAR", "UCHAR"),
        (16, "SHRT", "USHRT"),
        (32, "INT", "UINT"),
        (64, "LONG", "ULONG"),
        (64, "LLONG", "ULLONG"),
        (8, "INT8", "UINT8"),
        (16, "INT_LEAST16", "UINT_LEAST16"),
        (32, "INT32", "UINT32"),
        (64, "INT_FAST16", "UINT_FAST16"),
        (64, "INTMAX", "UINTMAX"),
        (64, "PTRDIFF", "SIZE"),
    ];
    for (bits, signed, unsigned) in widths {
        let largest = u64::MAX >> (64 - bits);
        let condition = format!(
            "{unsigned}_MAX == {largest}u && {signed}_MAX == {} && {signed}_MIN == -{signed}_MAX - 1",
            largest / 2
        );
        let text =
            Program::with_main(format!("#include <limits.h>\n#include <stdint.h>\n#if {condition}\nyes\n#endif"))
                .text();
        assert!(text.ends_with("yes"), "{condition}");
    }
}

#[test]
fn constants_get_the_suffixes_of_their_types() {
    let text =
        Program::with_main("#include <stdint.h>\nUINT8_C(1) INT32_C(2) UINT32_C(3) INT64_C(4) UINTMAX_C(5)").text();
    assert!(text.ends_with("; 1 2 3U 4L 5UL"), "{text}");
}

#[test]
fn each_inclusion_of_assert_h_looks_at_ndebug() {
    let source =
        "#define NDEBUG\n#include <assert.h>\nassert(a)\n#undef NDEBUG\n#include <assert.h>\nassert(b) static_assert";
    gives(source, "( ( void ) 0 ) assert ( b ) _Static_assert");
    gives("#include <assert.h>\n#ifndef assert\n#define assert(a)\n#endif\nassert(b)", "assert ( b )");
}
