//! Sources with random damage.

use std::ops::Range;

use fastrand::Rng;
use scopecert_syntax::lexer::tokens;
use scopecert_syntax::tree::{SyntaxKind, SyntaxNode};
use scopecert_syntax::words::{CLAUSES, CONTEXTUAL, ITEMS, RESERVED};

use crate::{checked_tree, sources};

const SIGNS: &str = "( ) { } [ ] < > , ; : :: := = == >= ? . .. -> |-> * & ! - _ ∀ 0 x \" /* // # @ é \u{202e}";

fn vocabulary() -> Vec<&'static str> {
    let mut words = [RESERVED, ITEMS, CLAUSES, CONTEXTUAL].concat();
    words.extend(SIGNS.split(' '));
    words
}

/// Deletes, inserts or swaps a few of the `pieces` of a text.
fn damaged<'a>(mut pieces: Vec<&'a str>, insertions: &[&'a str], rng: &mut Rng) -> String {
    for _ in 0..rng.usize(1..12) {
        let here = rng.usize(..pieces.len());
        let there = rng.usize(..pieces.len());
        match rng.u8(..3) {
            0 => pieces[here] = "",
            1 => pieces.insert(here, insertions[rng.usize(..insertions.len())]),
            _ => pieces.swap(here, there),
        }
    }
    pieces.concat()
}

#[test]
fn an_error_within_a_split_token_repeats_none_of_it() {
    for text in ["procedure f(): ptr<T>=>\n  requires true;\n{ }\n", "procedure f(): ptr<T>= { }\n"] {
        assert!(!checked_tree(text).errors.is_empty());
    }
}

#[test]
fn the_tree_of_a_damaged_text_is_that_text() {
    let mut rng = Rng::with_seed(1);
    let mut insertions = vocabulary();
    insertions.extend(["\n", "\n<<<<<<<", "\n>>>>>>>"]);
    for text in sources() {
        let by_token: Vec<&str> =
            tokens(&text).iter().map(|token| &text[token.start as usize..token.end as usize]).collect();
        let by_character: Vec<&str> = text.split_inclusive(|_| true).collect();
        for _ in 0..100 {
            checked_tree(&damaged(by_token.clone(), &insertions, &mut rng));
            checked_tree(&damaged(by_character.clone(), &insertions, &mut rng));
        }
    }
}

#[test]
fn the_tree_of_any_run_of_tokens_is_that_text() {
    let mut rng = Rng::with_seed(2);
    let vocabulary = vocabulary();
    for _ in 0..3000 {
        for opening in
            ["", "lemma l()", "program m", "program m { if (b) {", "procedure m()", "procedure m() {", "extern"]
        {
            let mut text = opening.to_owned();
            for _ in 0..rng.usize(..30) {
                text += rng.choice([" ", " ", " ", "\n"]).unwrap();
                text += vocabulary[rng.usize(..vocabulary.len())];
            }
            checked_tree(&text);
        }
    }
}

/// The statements, clauses and items that hold no others.
fn innermost_constructs(root: &SyntaxNode) -> Vec<SyntaxNode> {
    use SyntaxKind::*;
    let declarations = [Import, Constant, Record, Variables, Function, Predicate];
    let clauses = [Given, Requires, Ensures, Trigger, Induction, Invariant, Decreases, Modifies, Frees];
    let statements = [Assert, Use, Let, Skip, Assign, Alloc, AssertOnly, Label];
    let of_procedures = [Local, CallStatement, Return, Break, Continue];
    let kinds = [&declarations[..], &clauses, &statements, &of_procedures].concat();
    root.descendants().filter(|node| kinds.contains(&node.kind())).collect()
}

/// Whether damage to the token at `offset` may cost `construct`: the token is in it, or is the keyword of its item.
fn is_at_stake(construct: &SyntaxNode, offset: usize) -> bool {
    let item = construct.ancestors().find(|node| node.parent().is_some_and(|parent| parent.kind() == SyntaxKind::File));
    let is_keyword = item.is_some_and(|item| usize::from(item.text_range().start()) == offset);
    is_keyword || Range::<usize>::from(construct.text_range()).contains(&offset)
}

/// What became of the texts with one damaged token that have a syntax error.
#[derive(Debug, Default)]
struct Tally {
    broken: usize,
    with_one_error: usize,
    /// Those in which every construct that is not at stake is still in the tree.
    with_the_rest_intact: usize,
}

impl Tally {
    /// Replaces each token of each source in turn by what `replacement` gives.
    fn of(mut replacement: impl FnMut() -> &'static str) -> Tally {
        let mut tally = Tally::default();
        for text in sources() {
            let constructs = innermost_constructs(&checked_tree(&text).root());
            for token in tokens(&text).into_iter().filter(|token| !token.kind.is_trivia()) {
                tally.add(&text, &constructs, token.start as usize..token.end as usize, replacement());
            }
        }
        println!("{tally:?}");
        tally
    }

    fn add(&mut self, text: &str, constructs: &[SyntaxNode], token: Range<usize>, replacement: &str) {
        let mut damaged = text.to_owned();
        // The blank keeps the neighbours of the token apart.
        damaged.replace_range(token.clone(), &format!("{replacement} "));
        let tree = scopecert_syntax::parse_tree(0, &damaged);
        if tree.errors.is_empty() {
            return;
        }
        let survivors = innermost_constructs(&tree.root());
        let mut survivors = survivors.iter().map(|node| node.green().into_owned());
        let mut others = constructs.iter().filter(|construct| !is_at_stake(construct, token.start));
        let is_intact = others.all(|other| survivors.any(|survivor| *survivor == *other.green()));
        self.broken += 1;
        self.with_one_error += usize::from(tree.errors.len() == 1);
        self.with_the_rest_intact += usize::from(is_intact);
        if tree.errors.len() > 1 || !is_intact {
            let line = damaged.lines().nth(text[..token.start].matches('\n').count()).unwrap();
            let messages: Vec<&str> = tree.errors.iter().map(|error| error.message.as_str()).collect();
            println!("`{}` to `{replacement}`, intact: {is_intact}: {line}\n    {messages:?}", &text[token]);
        }
    }

    /// Requires that at least so many in a thousand of the broken texts have one error, and have the rest intact.
    #[track_caller]
    fn assert_at_least(&self, per_thousand: usize) {
        assert!(self.broken > 1000, "{self:?}");
        assert!(self.with_one_error * 1000 >= self.broken * per_thousand, "{self:?}");
        assert!(self.with_the_rest_intact * 1000 >= self.broken * per_thousand, "{self:?}");
    }
}

#[test]
fn a_deleted_token_gives_one_error_and_leaves_the_rest() {
    Tally::of(|| "").assert_at_least(990);
}

#[test]
fn a_stray_character_gives_one_error_and_leaves_the_rest() {
    Tally::of(|| "@").assert_at_least(990);
}

#[test]
fn a_wrong_token_gives_one_error_and_leaves_the_rest() {
    let mut rng = Rng::with_seed(3);
    // These turn the text after them into a comment or the like, so they damage more than one token.
    let mut vocabulary = vocabulary();
    vocabulary.retain(|word| !matches!(*word, "/*" | "//" | "#" | "\""));
    // A clause whose word becomes that of an item, or a body that loses its `{`, can be read in more than one way.
    Tally::of(|| vocabulary[rng.usize(..vocabulary.len())]).assert_at_least(980);
}
