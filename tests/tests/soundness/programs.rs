//! Generated programs and contracts, through the front end, the prover and the kernel. What is proved is run.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use scopecert::internals::load_text;
use scopecert_prover::{outcome::Options, prove};
use scopecert_tests::semantics::judge::{Claim, Judgement, judge};
use scopecert_tests::semantics::sample::Universe;

use crate::tally::{Tally, put_on_trial};

const PROGRAMS: usize = 24;
/// So few that claims which are false only now and then reach the prover too.
const SCREENING_SAMPLES: usize = 20;

const DECLARATIONS: &str = "record Node { next: ptr<Node>, val: int }
var x, y: ptr<Node>; var u: ptr<int>; var i, j: int; var a: array<int, 3>; var cell: Node;
function Length(p: ptr<Node>): int = p == nil ? 0 : 1 + Length(p->next);
function Keys(p: ptr<Node>): set<int> = p == nil ? {} : {p->val} union Keys(p->next);
";

/// Each capital letter that a line defines stands for one of its choices. Those before `~` end the recursion.
const GRAMMAR: [(char, &str); 12] = [
    ('K', "0 | 1 | 2 | -1 ~ 3"),
    ('W', "i | j | i | j | *u | x->val | y->val | cell.val | a[1] ~ a[i] | a[E] | P->val"),
    ('E', "K | W | W ~ (E + E) | (E - K) | (K * E) | (E / 2) | (E % 2) | (E / E) | (T ? E : E)"),
    ('Q', "x | y | x | y | cell.next ~ x->next | y->next | P->next"),
    ('P', "x | y | Q ~ Q | (&cell)"),
    ('T', "E < E | E <= E | E == E | P == nil | P != nil | P == y ~ (T && T) | (T || T) | !(T)"),
    (
        'S',
        "W := E; | W := E; | Q := P; | Q := nil; | Q := alloc(Node); | u := &W; ~ S S | if (T) { S } else { S } | if (P != nil) { S } | R",
    ),
    (
        'R',
        "while (i > 0) invariant F; decreases i; { i := i - 1; S } | while (i < 3) invariant F; { S i := i + 1; } \
         | while (x != nil) invariant F and defined(Length(x)); decreases Length(x); { x := x->next; } ~ skip;",
    ),
    ('V', "E | E | Length(P) ~ card(Keys(P))"),
    (
        'F',
        "T | T | V <= V | defined(V) | E in Keys(P) | InHeap(P) | Unique(&Q) | u != &W | x != nil and y != nil \
         ~ (F and F) | (F or F) | (F ==> F) | not (F) | (forall k: int :: 0 <= k < 3 ==> a[k] <= E)",
    ),
    (
        'G',
        "F | Unique(&Q) | V == old(V) | W == old(W) | W == old(E) | Q == old(P) | Q != old(P) | Keys(x) == old(Keys(P)) | Length(y) == old(Length(y)) \
         | W >= old(W) ~ (G or G) | (old(T) ==> G) | (&W in scope(V)) | (defined(old(V)) ==> G)",
    ),
    ('H', "x != nil | y != nil | u != nil | x != y | 0 <= i < 3 | defined(Length(x)) | defined(Keys(y)) | F ~ F"),
];

fn expand(text: &str, depth: usize, rng: &mut Rng) -> String {
    let mut out = String::new();
    for (at, letter) in text.char_indices() {
        let is_alone = !text[at + 1..].starts_with(char::is_alphabetic) && !text[..at].ends_with(char::is_alphabetic);
        match GRAMMAR.iter().find(|line| line.0 == letter && is_alone) {
            Some((_, choices)) => {
                let (plain, nested) = choices.split_once(" ~ ").unwrap();
                let choices = if depth > 0 && rng.u8(..3) == 0 { nested } else { plain };
                let choice = rng.choice(choices.split(" | ").collect::<Vec<_>>()).unwrap();
                out += &expand(choice, depth - usize::from(choices == nested), rng);
            }
            None => out.push(letter),
        }
    }
    out
}

#[test]
fn a_generated_program_that_is_proved_keeps_its_contract_when_run() {
    let (mut tally, mut known, mut rng) = (Tally::default(), BTreeSet::new(), Rng::with_seed(8));
    let mut proofs_tried = 0;
    while proofs_tried < PROGRAMS * scopecert_tests::effort() {
        let claim = expand("program p requires H and H; requires H; ensures G; { S S }", 2, &mut rng);
        let text = format!("{DECLARATIONS}{claim}");
        let module = load_text(Path::new("generated.scope"), &text).unwrap_or_else(|e| panic!("{}", e.render(false)));
        let (terms, stated) = (&module.terms, Claim::of_statement(&module.claims[0].statement));
        let universe = Universe::new(terms, 40, &mut rng);
        let is_plausible = matches!(judge(terms, &universe, &stated, SCREENING_SAMPLES, &mut rng), Judgement::Held);
        tally.count("plausible", is_plausible);
        if !is_plausible {
            continue;
        }
        proofs_tried += 1;
        println!("{claim}");
        // As in the command, a claim with a counterexample gets the prover's first efforts and no more.
        let is_false = matches!(judge(terms, &universe, &stated, 1000, &mut rng), Judgement::False(_));
        let certificate = prove(&module, Options { is_refuted: &|_| is_false, ..Options::default() }).certificate();
        assert!(!is_false || certificate.is_none(), "the prover proved what is false");
        tally.count("with no counterexample", !is_false);
        tally.count("proved", certificate.is_some());
        // Apart, so that which programs are generated does not depend on which the prover proves.
        let mut rng = rng.fork();
        if let Some(bytes) = certificate {
            assert!(
                put_on_trial("certified", &bytes, &mut known, &mut tally, &mut rng),
                "{:?}",
                scopecert_kernel::check(&bytes, &[])
            );
            // The certificate could be true and yet say something else than the source.
            (0..4).for_each(|_| tally.accepted("as written, four times", terms, &universe, &stated, &mut rng));
        }
    }
    println!("{tally}");
    let proved = tally.0["proved"];
    assert!(proved.accepted * 10 >= proved.tried && proved.accepted < proved.tried);
}
