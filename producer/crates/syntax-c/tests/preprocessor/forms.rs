//! C as people save it.

use crate::support::{Program, gives, refuses, spanned};

const SOURCE: &str = "#define N \\\n 1 // caf\u{e9}\n/*@ requires\n  @ N; */\n//@ ensures a;\nint a = N;\n";

#[test]
fn every_way_to_save_a_file_gives_the_same_tokens() {
    let expected = Program::with_main(SOURCE).text();
    assert_eq!(expected, "/*@ requires 1 ; */ //@ ensures a ;  int a = 1 ;");
    let texts = [
        SOURCE.replace('\n', "\r\n"),
        SOURCE.replace('\n', "\r"),
        SOURCE.replace('\n', " \n"),
        SOURCE.replace('\n', "\u{c}\n"),
        SOURCE.replace(' ', "\t"),
        format!("\u{feff}{SOURCE}"),
        SOURCE.trim_end().to_owned(),
    ];
    let latin_1 = SOURCE.chars().map(|character| character as u8).collect();
    let utf_16 = format!("\u{feff}{SOURCE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in texts.map(String::into_bytes).into_iter().chain([latin_1, utf_16]) {
        assert_eq!(Program::with_main(&bytes).text(), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_splice_may_stand_anywhere() {
    let source = "#define N 1\n/*@ N..\\max */ \"a\" <<= // b\nc";
    let spliced: String = source.chars().flat_map(|character| [character, '\\', '\n']).collect();
    assert_eq!(Program::with_main(spliced).text(), Program::with_main(source).text());
    gives("// a \\\nb\nc", "c");
    assert_eq!(spanned("\\\nin\\\nt\\\n \\\nx"), ["in\\\nt", "x"]);
}

#[test]
fn tokens_are_as_long_as_they_can_be() {
    gives(
        "a+++b...c..d>>=1e+5.x 0xe+1 .5 L'\\'' u8\"\\\\\" u8'a'",
        "a ++ + b ... c . . d >>= 1e+5.x 0xe+1 .5 L'\\'' u8\"\\\\\" u8 'a'",
    );
    gives("%:define A <% <: :> %>\nA", "{ [ ] }");
    gives("a /*\n*/ # b", "a # b");
}

#[test]
fn trigraphs_are_refused_where_they_would_matter() {
    refuses("a??(1??)", 1, "trigraphs");
    refuses("\"what???!\"", 1, "trigraphs");
    refuses("\n// why??/\na", 2, "trigraphs");
    refuses("#if 0\n??=else\n#endif", 2, "trigraphs");
    gives("/* what??! */ \"??\" // a??/b", "\"??\"");
}

#[test]
fn a_byte_that_decoding_has_lost_is_refused() {
    refuses(b"\n\"caf\xe9\"", 2, "depends on the file's encoding");
    refuses(b"'\xa0'", 1, "depends on the file's encoding");
    refuses(b"#define Q(a) #a\nQ(\xe9)", 2, "depends on the file's encoding");
    refuses(b"caf\xe9", 1, "not UTF-8");
    gives("\"caf\u{e9}\"", "\"caf\u{e9}\"");
}

#[test]
fn what_hides_code_from_a_reader_is_refused() {
    refuses("a\n/* \u{202e} */", 2, "U+202E changes how this line is shown");
    refuses("#if 0\n\"\u{2066}\"\n#endif", 2, "U+2066");
    refuses("// a\u{c}b = 1;", 1, "show as a new line");
}

#[test]
fn what_is_no_token_is_refused() {
    refuses("a\n/* b", 2, "never closed");
    refuses("a = \"b;\n\"", 1, "this `\"` is not closed");
    refuses("/*@ assert a == '; */ '", 1, "this `'` is not closed");
    refuses("a$b", 1, "unexpected character `$`");
    refuses("\\result", 1, "unexpected character `\\`");
    refuses(b"\x7fELF\x02\x01\x01\0", 0, "it is not text");
}
