//! The evaluator on trial: it must refute claims that look like axioms or true contracts, and are neither.

use fastrand::Rng;
use scopecert_kernel::internals::{Certificate, Terms};
use scopecert_tests::notation::assemble::Prelude;
use scopecert_tests::semantics::judge::{Claim, Judgement, judge};
use scopecert_tests::semantics::sample::Universe;

const SAMPLES: usize = 4000;

const SETTING: &str = "(version 2) (let n (? later memory)) (let v (? other Ptr)) (let cell (? target (ptr int)))
    (let first (local (ptr int) 0)) (let (release pointer) (invoke (free int) (args pointer) (args)))";

const FALSEHOODS: [&str; 21] = [
    "(ensures (def (narrow (signed 3) (+ 1 (widen (? x (signed 3)))))))",
    "(requires (< i 0)) (ensures (def (narrow (unsigned 8) i)))",
    "(requires (valid m (cast p))) (ensures (valid m (cast (shift p 1))))",
    "(requires (valid m (cast (element A i)))) (ensures (valid m (cast (shift (element A i) 1))))",
    "(requires (def (shift cell i)) (not (in-heap (cast cell)))) (ensures (not (in-heap (cast (shift cell i)))))",
    "(requires (== (row p) (row q))) (ensures (== (root (cast p)) (root (cast q))))",
    "(requires (def (&key p))) (ensures (== (base (cast (shift (&key p) i))) (base (cast p))))",
    "(requires (valid m w) (in-heap w)) (ensures (freeable m w))",
    "(requires (valid m w) (in-heap w) (== (root w) w)) (ensures (freeable m w))",
    "(requires (in-heap w) (!= w (nil Ptr))) (ensures (!= (base w) (nil Ptr)))",
    "(requires (allocates m n w) (!= (base v) w)) (ensures (== (content m v) (content n v)))",
    "(requires (allocates m n w) (== (base v) w)) (ensures (valid n v))",
    "(requires (allocates m n w) (== (base (cast cell)) w) (valid n (cast cell))) (ensures (== (load n cell) 0))",
    "(requires (releases m n w) (valid m v)) (ensures (== (content m v) (content n v)))",
    "(requires (releases m n w) (valid m v) (!= v w)) (ensures (valid n v))",
    "(procedure f (cell) () (assign first 1) (requires (!= cell (nil (ptr int)))))",
    "(procedure f (cell) (i) (set-local l1 (@ first)) (requires (!= cell (nil (ptr int)))))",
    "(procedure f (cell) () (release first) (requires (valid now (cast cell)) (in-heap (cast cell))))",
    "(procedure f (cell) () (sequence (release first) (release first)) (requires (freeable now (cast cell))))",
    "(procedure f () (i) (sequence (labelled (exit 1)) (set-local l0 1)) (ensures (== i 1)))",
    "(procedure f () () (invoke f (args) (args)) (total))",
];

#[test]
fn each_falsehood_is_refuted() {
    let (prelude, mut rng) = (Prelude::default(), Rng::with_seed(12));
    let survives = |falsehood: &&str| {
        let (bytes, mut terms) = (prelude.assemble_text(&format!("{SETTING} {falsehood}")), Terms::default());
        let claim = Claim::of_statement(&Certificate::open(&bytes, &mut terms).unwrap().theorems[0].statement);
        let universe = Universe::new(&terms, 40, &mut rng);
        !matches!(judge(&terms, &universe, &claim, SAMPLES, &mut rng), Judgement::False(_))
    };
    assert_eq!(Vec::from_iter(FALSEHOODS.into_iter().filter(survives)), [""; 0]);
}
