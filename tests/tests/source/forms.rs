//! However an editor saves a source, it is the same source.

use std::path::Path;

use scopecert::internals::{self as source, SourceError};
use scopecert_base::diagnostic::position;
use scopecert_kernel::internals::{MAGIC, Term};
use scopecert_logic::Lowered;
use scopecert_syntax::words::PAPER_SYMBOLS;

use crate::{certificate, load, refusal, statements};

const CLEAN: &str = r#"// Cells, and the keys that they hold.
record Cell { next: ptr<Cell>, key: int }
var p: ptr<Cell>, n: int;
/* Undefined on a cycle. */
function Keys(x: ptr<Cell>): set<int> = x == nil ? {} : {x->key} union Keys(x->next);

lemma sets(s, t: set<int>, k: int)
  requires k in s and k !in t;
  ensures s inter t subset s and k in s \ t;

lemma numbers(j, k: int)
  ensures j <= k or j >= k;
  ensures j != k <==> not j == k;
  ensures forall i: int :: i > j ==> i - 1 >= j;

lemma maps(m: map<int, int>)
  requires exists k: int :: k in dom(m);
  ensures 1 in dom(m ++ {1 |-> 2}) or undefined;

program count
  requires p != nil and n >= 0;
  ensures p->key == 0;
{
  while (n > 0) invariant p != nil and n >= 0; decreases n; { n := n - 1; }
  p->key := n;
}
"#;

/// Each ASCII spelling, with enough around it to be found once, and the same in the paper's symbols.
const SPELLINGS: &[(&str, &str)] = &[
    ("forall ", "∀"),
    ("exists ", "∃"),
    (" and ", "∧"),
    (" or ", " ∨ "),
    ("not ", "¬"),
    ("<==>", "⇔"),
    ("==>", "⇒"),
    ("!=", "≠"),
    ("<=", "≤"),
    (">=", "≥"),
    ("!in", "∉"),
    (" in ", "∈"),
    ("subset", "⊆"),
    ("union", "∪"),
    ("inter", "∩"),
    ("{}", "∅"),
    ("++", "†"),
    ("|->", "↦"),
    ("->", "→"),
    ("undefined", "⊛"),
    ("\\", "∖"),
    ("-", "−"),
];

fn in_symbols() -> String {
    SPELLINGS.iter().fold(CLEAN.to_owned(), |text, (ascii, symbol)| text.replace(ascii, symbol))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

fn with_comments(comment: &[u8]) -> Vec<u8> {
    [b"// ", comment, b"\n/* ", comment, b"*/", CLEAN.as_bytes(), b"//", comment].concat()
}

fn forms() -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{CLEAN}");
    let everything = format!("\u{feff}// 𝔐\n{}", in_symbols().trim_end()).replace("  ", "\t").replace(' ', "\u{a0}");
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("a mark where two files were joined", CLEAN.replace("lemma", "\u{feff}lemma").into()),
        ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(CLEAN, u16::to_le_bytes)),
        ("UTF-16BE", utf16(CLEAN, u16::to_be_bytes)),
        ("UTF-32LE with a mark", utf32(&marked, u32::to_le_bytes)),
        ("UTF-32BE with a mark", utf32(&marked, u32::to_be_bytes)),
        ("UTF-32LE", utf32(CLEAN, u32::to_le_bytes)),
        ("UTF-32BE", utf32(CLEAN, u32::to_be_bytes)),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("mixed line ends", CLEAN.replace(";\n", ";\r\n").replace(".\n", ".\r").into()),
        ("tabs", CLEAN.replace(' ', "\t").into()),
        ("no-break spaces", CLEAN.replace(' ', "\u{a0}").into()),
        ("narrow and wide spaces", CLEAN.replace("  ", "\u{3000}").replace(' ', "\u{202f}").into()),
        ("no-break spaces in Latin-1", CLEAN.bytes().map(|byte| if byte == b' ' { 0xa0 } else { byte }).collect()),
        ("form feeds", CLEAN.replace("\n\n", "\n\u{c}\n").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("the end-of-file mark of DOS", format!("{CLEAN}\u{1a}").into()),
        ("comments in UTF-8", with_comments("größe 表 𝔐".as_bytes())),
        ("comments in Windows-1252", with_comments(b"gr\xf6\xdfe \x85 caf\xe9")),
        ("comments in KOI8-R", with_comments(b"\xd3\xd0\xc9\xd3\xcf\xcb")),
        ("comments in Shift JIS, ending in the byte of a backslash", with_comments(b"\x88\xea\x97\x97\x95\x5c")),
        ("the paper's symbols", in_symbols().into()),
        ("all at once", utf16(&everything.replace('\n', "\r\n"), u16::to_le_bytes)),
    ]
}

fn load_bytes(name: &str, bytes: &[u8]) -> Result<Lowered, SourceError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    source::load(&path)
}

/// All of a module but where things were written.
fn content(module: &Lowered) -> String {
    let nodes = (0..module.terms.count() as u32).map(|index| &module.terms[Term(index)]);
    let nodes: Vec<_> = nodes.map(|node| (node.op, node.slots)).collect();
    let typed = &module.module;
    let all = format!("{:?}", (&typed.claims, &typed.functions, &typed.exprs, nodes, statements(module)));
    all.split("Span {").skip(1).map(|piece| piece.split_once('}').unwrap().1).collect()
}

#[test]
fn every_form_gives_the_same_module() {
    let clean = content(&load(CLEAN).unwrap());
    for (form, bytes) in forms() {
        assert_ne!(bytes, CLEAN.as_bytes(), "{form}");
        let module = load_bytes("form.scope", &bytes).unwrap_or_else(|error| panic!("{form}: {error}"));
        assert!(content(&module) == clean, "{form}");
    }
    assert!(content(&load(&CLEAN.replace("decreases n", "decreases n + 1")).unwrap()) != clean);
}

#[test]
fn every_form_gives_the_same_certificate() {
    let clean = certificate(&load(CLEAN).unwrap());
    for (form, bytes) in forms() {
        assert!(certificate(&load_bytes(&format!("{form} 証明.scope"), &bytes).unwrap()) == clean, "{form}");
    }
}

#[test]
fn every_symbol_of_the_paper_is_tried() {
    let text = in_symbols();
    for (symbol, _) in PAPER_SYMBOLS {
        assert!(text.contains(*symbol), "{symbol}");
    }
}

#[test]
fn an_error_has_the_same_line_and_column_in_every_form() {
    let text = "\u{feff}// é\nvar x: int;\n\tvar y:\u{a0}nat;\n";
    for end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', end);
        for bytes in [text.clone().into(), utf16(&text, u16::to_le_bytes), utf32(&text, u32::to_be_bytes)] {
            let error = load_bytes("form.scope", &bytes).err().unwrap();
            let found = position(&error.files, error.diagnostics[0].span().unwrap());
            assert_eq!((found.line, found.column, found.end_column), (3, 9, 12));
        }
    }
}

#[test]
fn a_file_with_nothing_in_it_has_no_claims() {
    for bytes in [&b""[..], b"\n", b"\xef\xbb\xbf", b"\xff\xfe", b"// nothing", b"/**/"] {
        assert!(load_bytes("empty.scope", bytes).unwrap().claims.is_empty());
    }
}

#[test]
fn what_is_no_source_is_refused() {
    let reason = |bytes: &[u8]| refusal(load_bytes("x.scope", bytes)).rsplit_once("`: ").unwrap().1.to_owned();
    assert_eq!(reason(&MAGIC), "it is a certificate, and a `.scope` source is needed");
    assert!(reason(b"version https://git-lfs.github.com/spec/v1\n").contains("`git lfs pull`"));
    assert_eq!(reason(b"\x7fELF\x02\x01\x01\0\0\0"), "it is not text: line 1 holds a zero byte");
    assert_eq!(reason(b"var x: int;\r\r\0"), "it is not text: line 3 holds a zero byte");
    assert_eq!(reason(b"\xff\xfev\0a"), "it starts as UTF-16, but ends in half a character");
    assert_eq!(reason(b"v\0\0\0a\0"), "it starts as UTF-32, but ends in part of a character");
    assert_eq!(refusal(source::load(Path::new("tests"))), "cannot read `tests`: it is a folder");
    assert_eq!(refusal(source::load(Path::new("none.scope"))), "cannot read `none.scope`: there is no such file");
}

#[test]
fn code_in_a_legacy_encoding_is_refused() {
    assert_eq!(refusal(load_bytes("x.scope", b"var gr\xf6\xdfe: int;")), "this is not UTF-8");
}

#[test]
fn colours_copied_from_a_terminal_are_explained() {
    assert!(load("\u{1b}[1mvar\u{1b}[0m x: int;").err().unwrap().to_string().contains("colour code"));
}

#[test]
fn no_kind_of_name_may_leave_ascii() {
    let sources = [
        "const @ = 1;",
        "record @ { f: int }",
        "record R { @: int }",
        "var @: int;",
        "function @(): int = 0;",
        "predicate P(@: int) = true;",
        "lemma @()",
        "lemma l() ensures forall @: int :: true;",
        "program @ { }",
        "program m { label @; }",
    ];
    for source in sources {
        assert!(load(&source.replace('@', "x")).is_ok(), "{source}");
        for name in ["х", "xé", "名", "x₁", "x٣", "𝔐"] {
            assert_eq!(refusal(load(&source.replace('@', name))), "a name must be ASCII");
        }
    }
}

#[test]
fn a_comment_cannot_pass_for_code() {
    for character in ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}', '\u{202e}', '\u{2066}'] {
        let message = refusal(load(&format!("lemma l() // note{character} ensures false;")));
        assert!(message.ends_with("changes how this line is shown"), "{message}");
    }
}
