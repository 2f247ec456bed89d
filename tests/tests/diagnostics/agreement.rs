//! The prover and the interpreter share no code, so a generated claim that both prove and refute shows a fault in one.

use fastrand::Rng;
use scopecert::internals::found;
use scopecert_eval::refute_quickly;
use scopecert_prover::outcome::Options;
use scopecert_prover::prove;

use crate::search::assert_replays;
use crate::{LIST, module};

const DECLARATIONS: &str = "
var u: ptr<int>;
var a: array<int, 12>;
function Nodes(q: ptr<Node>): set<ptr<Node>> = q == nil ? {} : {q} union Nodes(q->next);
function Down(k: int): int = k == 0 ? 0 : Down(k - 1);
";

/// For each sort, its leaves and its other forms. `$` and a letter stand for a part of that sort.
const GRAMMAR: &[(char, &str, &str)] = &[
    (
        'I',
        "0 ¦ 1 ¦ -2 ¦ i ¦ n ¦ k",
        "$I + $I ¦ $I - $I ¦ 2 * $I ¦ $I / $I ¦ $I % 3 ¦ $P->val ¦ *$U ¦ a[$I] ¦ Length($P) ¦ Down($I) ¦ \
         card($S) ¦ max($S) ¦ len($Q) ¦ $Q[$I] ¦ $B ? $I : $I",
    ),
    ('P', "x ¦ y ¦ p", "$P->next ¦ $B ? $P : nil"),
    ('U', "u ¦ (&i)", "&$P->val ¦ &a[$I]"),
    ('S', "S ¦ {i} ¦ {0, n}", "$S union $S ¦ $S inter $S ¦ $S \\ {$I} ¦ elems($Q) ¦ dom({$I |-> $I})"),
    ('Q', "Q ¦ [i]", "$Q ^ [$I] ¦ tail($Q)"),
    (
        'B',
        "(i < n) ¦ (x == nil) ¦ (x == y)",
        "$I < $I ¦ $I == $I ¦ $P == $P ¦ $P != nil ¦ $U == $U ¦ $I in $S ¦ $S subset $S ¦ $Q == $Q ¦ \
         $P in Nodes($P) ¦ InHeap($U) ¦ $U in Block($P) ¦ $B && $B ¦ $B || $B",
    ),
    (
        'F',
        "$B",
        "$B ¦ $B ¦ $F and $F ¦ $F or $F ¦ $F ==> $F ¦ not $F ¦ defined($I) ¦ forall k: int :: $F ¦ \
         exists k: int :: $F ¦ forall p: ptr<Node> :: $F ¦ $U in scope($I) ¦ Unique(&x) ¦ PtrInit($P)",
    ),
    (
        'C',
        "skip;",
        "i := n + 1; ¦ *u := i; ¦ x->val := 0; ¦ x->next := y; ¦ y := x->next; ¦ u := &n; ¦ a[i] := n; ¦ \
         x := alloc(Node); ¦ $C $C ¦ if (i < n) { $C } else { $C }",
    ),
];

fn expand(rng: &mut Rng, sort: char, depth: usize) -> String {
    let (_, leaves, forms) = GRAMMAR.iter().find(|row| row.0 == sort).unwrap();
    let is_leaf = depth == 0 || rng.usize(..6) == 0;
    let form = rng.choice(Vec::from_iter(if is_leaf { leaves } else { forms }.split(" ¦ "))).unwrap();
    let mut pieces = form.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        text += &(expand(rng, piece.chars().next().unwrap(), depth.saturating_sub(1)) + &piece[1..]);
    }
    if is_leaf || sort == 'C' { text } else { format!("({text})") }
}

#[test]
fn no_claim_is_both_proved_and_refuted() {
    let (mut proved, mut refuted, seeds) = (0, 0, 60 * scopecert_tests::effort());
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed as u64);
        let [known, formula, code] = [('F', 2), ('F', 3), ('C', 2)].map(|(sort, depth)| expand(&mut rng, sort, depth));
        let goals = [
            formula.clone(),
            format!("not {formula}"),
            format!("defined({formula})"),
            format!("not defined({formula})"),
            format!("old({formula}) ==> {formula}"),
        ];
        for goal in goals {
            let claim = format!("program c given k: int, S: set<int>, Q: seq<int>; requires {known}; ensures {goal};");
            let claim = format!("{claim} {{ {} }}", if seed % 2 == 0 { "skip;" } else { &code });
            let module = module(&format!("{LIST}{DECLARATIONS}{claim}"));
            // The prover is told to give up, so that it makes only its cheap attempts.
            let is_proved =
                prove(&module, Options { is_refuted: &|_| true, ..Options::default() }).certificate().is_some();
            proved += usize::from(is_proved);
            if let Some(finding) = refute_quickly(&module, 0) {
                let report = found::diagnostic(&module, &module.claims[0], &finding).render(&module.files, false);
                assert!(!is_proved, "{claim}\nis proved, and yet\n{report}");
                assert_replays(&module, 0, &finding);
                refuted += 1;
            }
        }
    }
    println!("of {} claims, {proved} are proved and {refuted} refuted", 5 * seeds);
    assert!(proved > seeds / 2 && refuted > seeds / 2, "{proved} proved and {refuted} refuted");
}
