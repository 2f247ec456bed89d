//! C as people save it gives the same certificate.

use scopecert_tests::commands::Folder;

const PLAIN: &str = "#define LIMIT 9
/* cafe */
/*@ requires \\forall integer k; 0 <= k < n ==> a[k] != 0 || k >= LIMIT;
    ensures \\result <= LIMIT && !(\\result == 10);
*/
int clamp(int *a, int n)
{
    return n < LIMIT ? n : LIMIT;
}
";

fn certificate(bytes: &[u8]) -> Vec<u8> {
    let folder = Folder::default();
    folder.write("x.c", bytes).run("scopecert prove x.c").exits(0);
    folder.read("x.scert")
}

#[test]
fn every_form_gives_the_same_bytes() {
    let symbols = [
        ("\\forall", "∀"),
        ("integer", "ℤ"),
        ("==>", "⇒"),
        ("<=", "≤"),
        (">=", "≥"),
        ("!=", "≢"),
        ("==", "≡"),
        ("&&", "∧"),
        ("||", "∨"),
        ("!", "¬"),
    ];
    let texts = [
        PLAIN.replace('\n', "\r\n"),
        format!("\u{feff}{PLAIN}"),
        PLAIN.replace(' ', "\t"),
        PLAIN.replace("LIMIT", "LI\\\nMIT").replace("ensures", "ens\\\nures"),
        PLAIN.replace("    ensures", "  @ ensures").replace("\n*/", "\n  @*/"),
        PLAIN.replace("/*@", "//@").replace("    ensures", "//@ ensures").replace("\n*/", ""),
        PLAIN.trim_end().to_owned(),
        symbols.iter().fold(PLAIN.to_owned(), |text, (ascii, symbol)| text.replace(ascii, symbol)),
    ];
    let latin_1 = PLAIN.replace("cafe", "café").chars().map(|character| character as u8).collect();
    let utf_16 = format!("\u{feff}{PLAIN}").encode_utf16().flat_map(u16::to_le_bytes).collect();

    let expected = certificate(PLAIN.as_bytes());
    for bytes in texts.map(String::into_bytes).into_iter().chain([latin_1, utf_16]) {
        assert!(certificate(&bytes) == expected, "{}", String::from_utf8_lossy(&bytes));
    }
}
