//! The language reference says what the front end does.

use scopecert_base::limits;
use scopecert_syntax::words::{
    CLAUSES, CONTEXTUAL, FUNCTIONS, ITEMS, MACHINE_INTEGERS, PAPER_SYMBOLS, POINTER_FUNCTIONS, RESERVED, TYPES,
    is_word_part,
};
use scopecert_tests::docs;

use crate::{certificate, load, statements};

const PAGE: &str = "docs/language.md";

#[test]
fn its_sources_are_proved() {
    assert_sources_are_proved(PAGE);
}

#[test]
fn the_sources_on_the_page_of_procedures_are_proved() {
    assert_sources_are_proved("docs/procedures.md");
}

fn assert_sources_are_proved(page: &str) {
    for block in docs::blocks_in(page, "scope") {
        let module = load(&block.text).unwrap_or_else(|error| panic!("{page}:{}\n{error}", block.line));
        assert!(!statements(&module).is_empty(), "{page}:{} claims nothing", block.line);
        println!("{page}:{}", block.line);
        certificate(&module);
    }
}

#[test]
fn it_shows_every_word_and_symbol() {
    let page = docs::read(PAGE);
    let code: Vec<&str> = page.split('`').skip(1).step_by(2).collect();
    let shown: Vec<&str> = code.iter().flat_map(|code| code.split(|found: char| !is_word_part(found))).collect();
    for word in [RESERVED, ITEMS, CLAUSES, CONTEXTUAL, TYPES, MACHINE_INTEGERS, FUNCTIONS, POINTER_FUNCTIONS].concat() {
        assert!(shown.contains(&word), "{word}");
    }
    assert!(code.contains(&&*RESERVED.join(" ")));
    for (symbol, _) in PAPER_SYMBOLS {
        assert!(page.contains(*symbol), "{symbol}");
    }
}

#[test]
fn it_states_the_limits() {
    use limits::*;
    let page = docs::read(PAGE);
    let rows = page.split_once("## Limits").unwrap().1.lines().filter(|line| line.starts_with('|')).skip(2);
    let figure = |row: &str| row.split('|').nth(2).unwrap().replace(',', "").trim().parse().unwrap();
    let stated: Vec<usize> = rows.map(figure).collect();
    assert_eq!(stated, [BYTES >> 20, FILES, IMPORT_DEPTH, DEPTH, ITEMS, BINDERS, NAME, ERRORS]);
}

#[test]
fn its_truth_table_is_proved() {
    let page = docs::read(PAGE).replace("\\|\\|", "OR_ELSE").replace('`', "");
    let lines = page.lines().skip_while(|line| !line.starts_with("| a | b |")).take_while(|line| !line.is_empty());
    let rows: Vec<Vec<&str>> = lines.map(|line| line.trim_matches('|').split('|').map(str::trim).collect()).collect();
    let mut lemma = "lemma table()".to_owned();
    for row in &rows[2..] {
        for (formula, &value) in rows[0].iter().zip(row).skip(2) {
            let operator = formula.split(' ').nth(1).unwrap().replace("OR_ELSE", "||");
            let formula = format!("({} {operator} {})", row[0], row[1]);
            lemma += &match value {
                "undefined" => format!(" ensures not defined{formula};"),
                _ => format!(" ensures {formula} == {value};"),
            };
        }
    }
    let module = load(&lemma).unwrap();
    assert_eq!(module.module.claims[0].ensures.len(), 20);
    certificate(&module);
}

/// The table of operators, read as pairs of a source and the same with its parentheses.
#[test]
fn operators_group_as_it_says() {
    let statement = |formula: &str| {
        let parameters = "a, b, c: bool, i, j, k: int, s, t, u: set<int>, p: ptr<ptr<R>>";
        statements(&load(&format!("record R {{ f: int }} lemma l({parameters}) ensures {formula};")).unwrap())
    };
    for (bare, grouped) in [
        ("a and forall x: int :: b or c", "a and (forall x: int :: (b or c))"),
        ("a <==> b ==> c", "a <==> (b ==> c)"),
        ("a ==> b ==> c", "a ==> (b ==> c)"),
        ("a or b ==> c", "(a or b) ==> c"),
        ("a or b and c", "a or (b and c)"),
        ("not a and b", "(not a) and b"),
        ("not a ? b : c", "not (a ? b : c)"),
        ("a and b ? c : a", "a and (b ? c : a)"),
        ("a ? b : c ? a : b", "a ? b : (c ? a : b)"),
        ("a || b ? c : a", "(a || b) ? c : a"),
        ("a || b && c", "a || (b && c)"),
        ("a && b == c", "a && (b == c)"),
        ("i <= j < k", "i <= j && j < k"),
        ("i - j - k == i + j * k", "((i - j) - k) == (i + (j * k))"),
        ("i / j % k == 0", "(i / j) % k == 0"),
        ("i in s union t inter u \\ s", "i in ((s union (t inter u)) \\ s)"),
        ("-i * j == k", "(-i) * j == k"),
        ("!a == b", "(!a) == b"),
        ("*&(*p)->f == i", "*(&((*p)->f)) == i"),
    ] {
        assert!(statement(bare) == statement(grouped), "{bare}");
    }
}

#[test]
fn only_reserved_words_cannot_be_names() {
    let program = |name: &str| {
        let body = format!("{name} := {name};\nwhile ({name} > 0) decreases\n{name}\n; {{ }} assert {name} == 0;");
        format!("var {name}: int;\nprogram {name} requires\n{name}\nin {{0}};\n{{\n{body}\n}}")
    };
    for word in [ITEMS, CLAUSES, CONTEXTUAL, TYPES, MACHINE_INTEGERS, FUNCTIONS, POINTER_FUNCTIONS].concat() {
        load(&program(word)).unwrap();
    }
    for word in RESERVED {
        assert_eq!(crate::refusal(load(&format!("var {word}: int;"))), format!("`{word}` is a reserved word"));
        load(&format!("record R {{ {word}: int }} lemma {word}(r: ptr<R>) ensures r->{word} == 0;")).unwrap();
    }
}
