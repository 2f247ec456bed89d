//! Random pairs of procedures that call each other or themselves, with random contracts and measures.
//!
//! The kernel computes what each body needs, and the evaluator decides whether its `requires` gives that. If it does
//! for both, the contracts are proved, and then they must hold of the runs.

use fastrand::Rng;
use scopecert_kernel::internals::{
    Certificate, Derivation, Goal, Literal, Op, Rule, Step, Term, Terms, Theorem, Triple,
};
use scopecert_tests::notation::assemble::Prelude;
use scopecert_tests::semantics::eval::{Domains, Evaluator, State};
use scopecert_tests::semantics::judge::Claim;
use scopecert_tests::semantics::value::{Memory, Value};

const PAIRS: usize = 6000;
/// The formulas compare integers with small constants, so they hold everywhere if they do this far.
const REACH: i128 = 10;

fn procedure(name: &str, rng: &mut Rng) -> String {
    let mut pick = |choices: &[&'static str]| *rng.choice(choices).unwrap();
    let test = pick(&["(< l0 1)", "(< l0 1)", "(== l0 0)", "(< 2 l0)", "true"]);
    let argument = pick(&["(- l0 1)", "(- l0 1)", "(- l0 2)", "(+ l0 1)", "l0", "0"]);
    let (callee, result) = (pick(&["f", "g"]), pick(&["0", "1", "l0"]));
    let requires = pick(&["true", "true", "(<= 0 i)"]);
    let ensures = pick(&["true", "true", "true", "(<= 0 j)", "(<= j i)", "(== j 0)", "false"]);
    let measure = pick(&["", "i", "i", "(- 3 i)", "i 0", "i 1", "(/ i 2) i"]);
    let total = pick(&["(total)", "(total)", ""]);
    format!(
        "(procedure {name} (i) (j) (branch {test} (set-local l1 {result}) (invoke {callee} (args {argument}) (args l1)))
           (requires {requires}) (ensures {ensures}) (measure {measure}) {total})"
    )
}

/// The state at the start of a call with the argument `value`.
fn entry(value: i128) -> State {
    let (memory, value) = (Memory::default(), Value::Int(value));
    let variables = [((Term::INT, 0), Some(value.clone())), ((Term::MEMORY, 0), Some(Value::Memory(memory.clone())))];
    let locals = [((Term::INT, 0), value), ((Term::INT, 1), Value::Int(0))];
    State { now: Some(memory), variables: variables.into(), locals: locals.into(), ..State::default() }
}

struct Proof(Derivation);

impl Proof {
    fn step(&mut self, rule: Rule, terms: &[Term], premises: &[usize]) -> Option<usize> {
        self.0.apply(&Step { rule, numbers: Vec::new(), terms: terms.to_vec(), premises: premises.to_vec() }).ok()
    }

    /// Proves `from ⊢ to` if it holds on entry for every argument.
    fn if_valid(&mut self, from: Term, to: Term) -> Option<usize> {
        let sequent = vec![Literal::left(from), Literal::right(to)];
        let domains = Domains::from([(Term::INT, (-2 * REACH..=2 * REACH).map(Value::Int).collect())]);
        let holds = |value| Evaluator::new(&self.0.terms, &domains).satisfied(&sequent, &entry(value)).unwrap();
        (-REACH..=REACH).all(|value| holds(value).contains(&true)).then_some(())?;
        self.0.lemmas.push(Goal::Sequent(sequent));
        let numbers = vec![self.0.lemmas.len() as i64 - 1];
        self.0.apply(&Step { rule: Rule::Lemma, numbers, terms: Vec::new(), premises: Vec::new() }).ok()
    }

    /// Derives `{pre} statement {post}` by `rule`.
    fn branch(&mut self, rule: Rule, pre: Term, statement: Term, post: Term) -> Option<usize> {
        let plain = self.step(rule, &[statement, post], &[])?;
        // Binding the parameter asks less of `pre`, so it is done wherever the kernel allows it.
        let parameter = self.0.terms.leaf(Op::Variable, Term::INT, 0).ok()?;
        let step = self.step(Rule::Exists, &[parameter], &[plain]).unwrap_or(plain);
        let premises = [self.if_valid(pre, self.0.triple(step).ok()?.pre)?, step, self.if_valid(post, post)?];
        self.step(Rule::Conseq, &[pre, post], &premises)
    }

    fn prove(&mut self, theorem: &Theorem) -> Option<()> {
        let Goal::Triple(Triple { pre, program, post, .. }) = theorem.goal else { return None };
        self.0.enter(theorem.statement.program?.code).ok()?;
        let terms = &mut self.0.terms;
        let [test, base, call] = terms[program].slots;
        let (defined, negated) = (terms.defined(test).ok()?, terms.not(test).ok()?);
        let (holds, fails) = (terms.make(Op::And, &[pre, test]).ok()?, terms.make(Op::And, &[pre, negated]).ok()?);
        let premises = [
            self.if_valid(pre, defined)?,
            self.branch(Rule::Local, holds, base, post)?,
            self.branch(Rule::Call, fails, call, post)?,
        ];
        self.step(Rule::If, &[pre, test], &premises)?;
        self.0.reaches(&theorem.goal).ok()
    }
}

#[test]
fn procedures_that_are_proved_from_each_others_contracts_keep_them() {
    let (prelude, mut rng, domains) = (Prelude::default(), Rng::with_seed(11), Domains::new());
    let (pairs, mut proved, mut total_cycles) = (PAIRS * scopecert_tests::effort(), 0, 0);
    for _ in 0..pairs {
        let text = format!("(version 2)\n{}\n{}", procedure("f", &mut rng), procedure("g", &mut rng));
        let (bytes, mut terms) = (prelude.assemble_text(&text), Terms::default());
        let theorems = Certificate::open(&bytes, &mut terms).unwrap().theorems;
        if !theorems.iter().all(|theorem| Proof(Derivation::new(terms.clone())).prove(theorem).is_some()) {
            continue;
        }
        proved += 1;
        let is_total = |theorem: &Theorem| theorem.statement.program.unwrap().total;
        total_cycles += usize::from(theorems[0].callees == [1] && theorems[1].callees == [0] && is_total(&theorems[0]));
        for (theorem, value) in theorems.iter().flat_map(|one| (-REACH..=REACH).map(move |value| (one, value))) {
            let claim = Claim::of_statement(&theorem.statement);
            // The evaluator gives up on an argument that runs away. One of these recursions that ends is shallow.
            let kept = claim.at(&mut Evaluator::new(&terms, &domains), &entry(value), &mut rng);
            assert!(kept.map_or(!is_total(theorem), |kept| kept != Some(false)), "{}({value}): {text}", theorem.name);
        }
    }
    println!("{pairs} pairs, {proved} proved, {total_cycles} of those total and on one cycle");
    assert!(proved > 100 && total_cycles > 3);
}
