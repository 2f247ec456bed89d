//! The prover and the interpreter share no code, so a generated claim that both prove and refute shows a fault in one.

use fastrand::Rng;
use scopecert::internals::found;
use scopecert_eval::counterexample::Counterexample;
use scopecert_eval::refute_quickly;
use scopecert_eval::run::{Ending, Request, run};
use scopecert_ir::ClaimId;
use scopecert_logic::Lowered;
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

/// A kind of text that can be generated. In a form, `$` and a letter stand for a part of that sort, and `¦` separates
/// forms.
struct Sort {
    letter: char,
    leaves: &'static str,
    forms: &'static str,
}

const GRAMMAR: &[Sort] = &[
    Sort {
        letter: 'I',
        leaves: "0 ¦ 1 ¦ -2 ¦ i ¦ n ¦ k",
        forms: "$I + $I ¦ $I - $I ¦ 2 * $I ¦ $I / $I ¦ $I % 3 ¦ $P->val ¦ *$U ¦ a[$I] ¦ Length($P) ¦ Down($I) ¦ \
                card($S) ¦ max($S) ¦ len($Q) ¦ $Q[$I] ¦ $B ? $I : $I",
    },
    Sort { letter: 'P', leaves: "x ¦ y ¦ p", forms: "$P->next ¦ $B ? $P : nil" },
    Sort { letter: 'U', leaves: "u ¦ (&i)", forms: "&$P->val ¦ &a[$I]" },
    Sort {
        letter: 'S',
        leaves: "S ¦ {i} ¦ {0, n}",
        forms: "$S union $S ¦ $S inter $S ¦ $S \\ {$I} ¦ elems($Q) ¦ dom({$I |-> $I})",
    },
    Sort { letter: 'Q', leaves: "Q ¦ [i]", forms: "$Q ^ [$I] ¦ tail($Q)" },
    Sort {
        letter: 'B',
        leaves: "(i < n) ¦ (x == nil) ¦ (x == y)",
        forms: "$I < $I ¦ $I == $I ¦ $I < $I <= $I ¦ $P == $P ¦ $P != nil ¦ $U == $U ¦ $I in $S ¦ $S subset $S ¦ \
                $Q == $Q ¦ $P in Nodes($P) ¦ InHeap($U) ¦ $U in Block($P) ¦ $B && $B ¦ $B || $B",
    },
    Sort {
        letter: 'F',
        leaves: "$B",
        forms: "$B ¦ $B ¦ $F and $F ¦ $F or $F ¦ $F ==> $F ¦ not $F ¦ defined($I) ¦ forall k: int :: $F ¦ \
                exists k: int :: $F ¦ forall p: ptr<Node> :: $F ¦ exists p: ptr<Node> :: $F ¦ $U in scope($I) ¦ \
                $U in scope($B) ¦ scope($S) subset scope($P) ¦ after(i := $I, $B) ¦ Unique(&x) ¦ PtrInit($P)",
    },
    Sort {
        letter: 'C',
        leaves: "skip;",
        forms: "i := n + 1; ¦ *u := i; ¦ x->val := 0; ¦ x->next := y; ¦ y := x->next; ¦ u := &n; ¦ a[i] := n; ¦ \
                x := alloc(Node); ¦ $C $C ¦ if (i < n) { $C } else { $C }",
    },
];

/// A random text of a sort, with at most `depth` levels of forms.
fn generate(rng: &mut Rng, letter: char, depth: usize) -> String {
    let sort = GRAMMAR.iter().find(|sort| sort.letter == letter).unwrap();
    let is_leaf = depth == 0 || rng.usize(..6) == 0;
    let options = if is_leaf { sort.leaves } else { sort.forms };
    let form = rng.choice(Vec::from_iter(options.split(" ¦ "))).unwrap();
    let mut pieces = form.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        text += &generate(rng, piece.chars().next().unwrap(), depth.saturating_sub(1));
        text += &piece[1..];
    }
    if is_leaf || letter == 'C' { text } else { format!("({text})") }
}

/// The one claim of each generated source.
const CLAIM: ClaimId = ClaimId::from_raw_unchecked(0);

/// The source with a program `c` that has this precondition and this `rest`.
fn program(known: &str, rest: &str) -> Lowered {
    module(&format!("{LIST}{DECLARATIONS}program c given k: int, S: set<int>, Q: seq<int>; requires {known}; {rest}"))
}

/// The prover is told to give up, so that it makes only its cheap attempts.
fn is_proved_cheaply(lowered: &Lowered) -> bool {
    prove(lowered, Options { is_refuted: &|_| true, ..Options::default() }).certificate().is_some()
}

/// How many claims were proved, and how many had a counterexample.
#[derive(Debug, Default)]
struct Counts {
    proved: usize,
    refuted: usize,
}

impl Counts {
    /// Fails if the claim has both a proof and the `counterexample`.
    fn add(&mut self, lowered: &Lowered, counterexample: Option<&Counterexample>) {
        let module = &lowered.module;
        let is_proved = is_proved_cheaply(lowered);
        self.proved += usize::from(is_proved);
        if let Some(counterexample) = counterexample {
            let report = found::diagnostic(module, &module[CLAIM], counterexample).render(&module.files, false);
            assert!(!is_proved, "{}\nis proved, and yet\n{report}", module.files[0].text);
            self.refuted += 1;
        }
    }

    /// Agreement shows something only if both sides often have an answer.
    fn assert_both_above(&self, least: usize) {
        println!("{self:?}");
        assert!(self.proved > least && self.refuted > least, "{self:?}");
    }
}

#[test]
fn no_claim_is_both_proved_and_refuted() {
    let seeds = 60 * scopecert_tests::effort();
    let mut counts = Counts::default();
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed as u64);
        let known = generate(&mut rng, 'F', 2);
        let formula = generate(&mut rng, 'F', 3);
        let code = if seed % 2 == 0 { "skip;".to_owned() } else { generate(&mut rng, 'C', 2) };
        for goal in [
            formula.clone(),
            format!("not {formula}"),
            format!("defined({formula})"),
            format!("not defined({formula})"),
            format!("old({formula}) ==> {formula}"),
        ] {
            let lowered = program(&known, &format!("ensures {goal}; {{ {code} }}"));
            let counterexample = refute_quickly(&lowered.module, CLAIM);
            counts.add(&lowered, counterexample.as_ref());
            if let Some(counterexample) = counterexample {
                assert_replays(&lowered.module, CLAIM, &counterexample);
            }
        }
    }
    counts.assert_both_above(seeds / 2);
}

#[test]
fn no_assertion_about_a_label_is_both_proved_and_broken() {
    let seeds = 20 * scopecert_tests::effort();
    let mut counts = Counts::default();
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed as u64);
        let formula = generate(&mut rng, 'F', 2);
        let code = generate(&mut rng, 'C', 1);
        for assertion in [format!("at(before, {formula})"), format!("not at(before, {formula})"), formula.clone()] {
            let known = format!("x != nil and u != nil and 0 <= i < 12 and {formula}");
            let lowered = program(&known, &format!("{{ label before; {code} assert {assertion}; }}"));
            let request = Request {
                inputs: &[],
                runs: Some(20),
                seed: 0,
                checks_hints: true,
                keeps_every_move: false,
                steps: 100_000,
            };
            match run(&lowered.module, CLAIM, &request).unwrap() {
                Ending::Broken(counterexample) => counts.add(&lowered, Some(&counterexample)),
                _ => counts.add(&lowered, None),
            }
        }
    }
    counts.assert_both_above(seeds / 2);
}
