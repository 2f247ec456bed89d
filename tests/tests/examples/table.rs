//! The table in docs/examples.md, which `SCOPECERT_BLESS=1` writes again.

use std::fmt::Write;

use scopecert_tests::commands::root;
use scopecert_tests::docs;

use crate::{sources, stem};

const PAGE: &str = "docs/examples.md";
const HEADER: &str = "\
| Example | Subject | Code | Specification | Invariants | Lemmas | Hints |
| --- | --- | ---: | ---: | ---: | ---: | ---: |
";

/// In the order of the columns. A line of several kinds counts as the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Code,
    Specification,
    Invariant,
    Lemma,
    Hint,
}

/// The kind of the clause or statement that `text` starts, in an item that starts with the word `item`.
fn kind_of(text: &str, item: &str) -> Kind {
    match text.split_whitespace().next().unwrap_or_default() {
        "assert" | "use" | "let" | "label" | "induction" | "trigger" | "ghost" => Kind::Hint,
        _ if item == "lemma" => Kind::Lemma,
        "invariant" | "decreases" => Kind::Invariant,
        "function" | "predicate" | "given" | "requires" | "ensures" | "modifies" | "frees" => Kind::Specification,
        _ => Kind::Code,
    }
}

fn count_lines(source: &str) -> [usize; 5] {
    let (mut counts, mut item, mut unfinished) = ([0; 5], "", None);
    for line in source.lines().map(|line| line.split("//").next().unwrap().trim()) {
        match line.split_whitespace().next() {
            None | Some("import") => continue,
            Some(
                word @ ("const" | "record" | "var" | "function" | "predicate" | "lemma" | "program" | "procedure"),
            ) => item = word,
            Some(_) => {}
        }
        let started = line.split(['{', ';']).map(|piece| kind_of(piece, item)).max().unwrap();
        let kind = unfinished.unwrap_or(started);
        counts[kind as usize] += 1;
        let is_heading = line.starts_with("lemma ");
        unfinished = (kind != Kind::Code && !is_heading && !line.contains(';')).then_some(kind);
    }
    counts
}

/// The first sentence of the comment that opens a source.
fn subject(source: &str) -> String {
    let comment = Vec::from_iter(source.lines().map_while(|line| line.strip_prefix("// "))).join(" ");
    comment.split(". ").next().unwrap().trim_end_matches('.').to_owned()
}

fn table() -> String {
    let mut table = HEADER.to_owned();
    for path in sources() {
        let (name, text) = (stem(&path), std::fs::read_to_string(&path).unwrap());
        let counts = count_lines(&text).map(|count| count.to_string()).join(" | ");
        writeln!(table, "| [{name}](../certificates/{name}.scope) | {} | {counts} |", subject(&text)).unwrap();
    }
    table
}

#[test]
fn the_page_lists_every_example_with_its_lines() {
    let page = docs::read(PAGE);
    let start = page.find(HEADER).expect("the page has the table");
    let length: usize = page[start..].split_inclusive('\n').take_while(|row| row.starts_with('|')).map(str::len).sum();
    let expected = [&page[..start], &table(), &page[start + length..]].concat();
    if std::env::var_os("SCOPECERT_BLESS").is_some() {
        std::fs::write(root().join(PAGE), &expected).unwrap();
    }
    assert!(docs::read(PAGE) == expected, "set SCOPECERT_BLESS=1 to write this table into {PAGE}:\n{}", table());
}

#[test]
fn each_line_counts_in_one_column() {
    let source = "\
        // A comment.
        import \"std/list\";
        var n: int;

        function Nothing(): set<int> =
          {} union {}
          union {};
        lemma a(n: int)
          ensures n + 0 == n;
          trigger n + 0;
        program b
          ensures n
            == 0;
        {
          while (n != 0)
            invariant true; // assert
          { n := 0; assert n == 0; }
          assert n == 0
            and true;
        }
        lemma c() ensures true;
        procedure d()
          modifies n;
        {
          ghost var g := n;
        }";
    assert_eq!(count_lines(source), [8, 6, 1, 3, 5]);
}
