//! Random applications of the rules that conclude a sequent.

use fastrand::Rng;
use scopecert_kernel::internals::{Literal, Op, RULES, Rule, SCHEMAS, Term};
use scopecert_tests::semantics::eval::{Domains, Evaluator, State};
use scopecert_tests::semantics::judge::Claim;
use scopecert_tests::semantics::sample::{locals, variables_and_bound_types};
use scopecert_tests::semantics::value::Value;
use scopecert_tests::world::World;

use crate::generator::Vocabulary;
use crate::walk::Walk;

const DERIVATIONS: usize = 60;
const STEPS: usize = 80;

#[test]
fn every_sequent_that_a_random_step_concludes_is_true() {
    let (mut world, mut rng) = (World::default(), Rng::with_seed(2));
    let mut axioms = Vec::new();
    for code in 0..SCHEMAS.len() {
        let instances = world.instances(code);
        let some = rng.choose_multiple(instances, 8);
        axioms.push(some.into_iter().map(|instance| instance.formulas).collect());
    }
    let mut walk = Walk::new(world, 3);
    let rules: Vec<Rule> =
        RULES.iter().filter(|form| form.rule < Rule::Skip && form.rule != Rule::Lemma).map(|form| form.rule).collect();
    for _ in 0..DERIVATIONS * scopecert_tests::effort() {
        walk.restart();
        for _ in 0..STEPS {
            let rule =
                *rng.choice(rules.iter().chain(&[Rule::Axiom, Rule::Cut, Rule::Arith]).collect::<Vec<_>>()).unwrap();
            walk.attempt(rule, &axioms);
        }
    }
    println!("{}", walk.tally);
    for rule in rules {
        let count = walk.tally.0[&format!("{rule:?}")];
        assert!(count.exercised >= 20 && count.accepted < count.tried, "{rule:?} is hardly tested");
    }
}

impl Walk {
    /// `axioms` has some typings of each schema.
    fn attempt(&mut self, rule: Rule, axioms: &[Vec<Vec<Term>>]) -> Option<usize> {
        let (mut numbers, mut premises) = (Vec::new(), Vec::new());
        let terms = match rule {
            Rule::Axiom => {
                let code = self.rng.usize(..axioms.len());
                let typing = self.rng.choice(&axioms[code])?;
                numbers.push(code as i64);
                let pairs = self.substitution(typing)?;
                typing.iter().map(|&formula| self.terms().substitute(formula, &pairs).ok()).collect::<Option<_>>()?
            }
            Rule::Cut => return self.cut(),
            Rule::Inst => {
                premises.push(self.earlier()?);
                let formulas = self.formulas(premises[0]);
                self.substitution(&formulas)?.into_iter().flat_map(<[Term; 2]>::from).collect()
            }
            Rule::Trans => self.chain()?,
            Rule::Cong => self.congruence()?,
            Rule::Subst => {
                let term = self.any_term()?;
                let pairs = self.substitution(&[term])?;
                let (variable, value) = self.rng.choice(pairs)?;
                vec![variable, value, term]
            }
            Rule::Strict | Rule::Total => {
                numbers.extend((rule == Rule::Strict).then(|| self.rng.i64(0..3)));
                vec![self.any_term()?]
            }
            Rule::ForallE | Rule::ForallI => {
                let all = self.generator.quantified(&mut self.derivation.terms, 3, &mut self.rng)?;
                let formula = if self.rng.bool() { all } else { self.make(Op::Not, &[all])? };
                let ty = self.terms()[all].slots[0];
                if rule == Rule::ForallI { vec![formula] } else { vec![formula, self.term(ty)?] }
            }
            Rule::Arith => return self.combination(),
            Rule::Unfold => vec![self.call()?],
            Rule::ScopeFunc => {
                let call = self.call()?;
                vec![call, self.terms().definition(call).ok()?]
            }
            Rule::FuncCall => {
                let call = self.call()?;
                numbers = (0..30).find_map(|_| self.path_to_a_call(call))?;
                vec![call]
            }
            Rule::FuncInd => return self.induction(),
            _ => vec![self.any_term()?],
        };
        self.apply(rule, &numbers, &terms, &premises)
    }

    fn earlier(&mut self) -> Option<usize> {
        self.rng
            .choice(0..self.derivation.steps())
            .filter(|&step| self.derivation.sequent(step).is_ok_and(|s| s.len() < 9))
    }

    fn formulas(&self, step: usize) -> Vec<Term> {
        self.derivation.sequent(step).unwrap_or_default().iter().map(|literal| literal.formula()).collect()
    }

    /// Terms for some of the variables in `roots`, `now` among them.
    fn substitution(&mut self, roots: &[Term]) -> Option<Vec<(Term, Term)>> {
        let (variables, _) = variables_and_bound_types(self.terms(), roots);
        let variable = |(ty, number)| self.derivation.terms.leaf(Op::Variable, ty, number).ok();
        let mut variables: Vec<Term> = variables.into_iter().map(variable).collect::<Option<_>>()?;
        for (ty, number) in locals(self.terms(), roots) {
            variables.push(self.terms().leaf(Op::Local, ty, number).ok()?);
        }
        variables.push(Term::NOW);
        variables.retain(|_| self.rng.u8(..3) > 0);
        variables.into_iter().map(|variable| Some((variable, self.term(self.derivation.terms[variable].ty)?))).collect()
    }

    /// Each premise after the first has the opposite of some formula before it.
    fn cut(&mut self) -> Option<usize> {
        let mut premises = vec![self.earlier()?];
        for _ in 0..self.rng.usize(1..4) {
            let from = *self.rng.choice(&premises)?;
            let pivot = self.rng.choice(self.derivation.sequent(from).ok()?)?.opposite();
            let has_pivot = |&step: &usize| self.derivation.sequent(step).is_ok_and(|sequent| sequent.contains(&pivot));
            let candidates: Vec<usize> = (0..self.derivation.steps()).filter(has_pivot).collect();
            premises.push(self.rng.choice(candidates).or_else(|| self.tautology(pivot))?);
        }
        self.apply(Rule::Cut, &[], &[], &premises)
    }

    /// A valid sequent that has `literal`.
    fn tautology(&mut self, literal: Literal) -> Option<usize> {
        let (other, op) = (self.term(Term::BOOL)?, if self.rng.bool() { Op::And } else { Op::Or });
        let joined = self.make(op, &[literal.formula(), other])?;
        let mut sequent = vec![literal, literal.opposite().with(joined)];
        if literal.is_right() == (op == Op::Or) {
            sequent.push(literal.with(other));
        }
        self.lemma(sequent)
    }

    fn equality(&mut self, left: Term, right: Term) -> Option<Term> {
        let sides = if self.rng.bool() { [left, right] } else { [right, left] };
        self.make(Op::Same, &sides)
    }

    fn chain(&mut self) -> Option<Vec<Term>> {
        let ty = self.generator.any_type(&mut self.rng);
        let stops: Vec<Term> = (0..self.rng.usize(1..5)).map(|_| self.term(ty)).collect::<Option<_>>()?;
        let conclusion = self.make(Op::Same, &[stops[0], *stops.last()?]);
        [conclusion].into_iter().chain(stops.windows(2).map(|link| self.equality(link[0], link[1]))).collect()
    }

    fn congruence(&mut self) -> Option<Vec<Term>> {
        let left = self.any_term()?;
        let (node, mut equalities) = (self.terms()[left], Vec::new());
        let mut slots = node.slots;
        for slot in &mut slots[..node.operands().len()] {
            let (old, ty) = (*slot, self.derivation.terms[*slot].ty);
            if ty != Term::NONE && self.rng.bool() {
                *slot = self.term(ty)?;
                equalities.extend(self.equality(old, *slot).filter(|_| old != *slot));
            }
        }
        let right = self.terms().rebuild(left, slots).ok()?;
        Some([vec![self.make(Op::Same, &[left, right])?], equalities].concat())
    }

    /// Comparisons `k·a ⋈ k·b + c`, and a last one that cancels them. The constants decide whether that is absurd.
    fn combination(&mut self) -> Option<usize> {
        let (mut coefficients, mut comparisons) = (Vec::new(), Vec::new());
        let offset = self.rng.i64(-3..=3);
        let mut sums = [self.number(0)?, self.number(offset)?];
        for _ in 0..self.rng.usize(1..3) {
            let leaves = [self.variable(Term::INT), self.variable(Term::INT), self.term(Term::INT)?];
            let sides = [self.term_in(Term::INT, Vocabulary::Over(&leaves))?, *self.rng.choice(&leaves)?];
            let (coefficient, factor, constant) = (self.rng.i64(1..3), self.rng.i64(1..4), self.rng.i64(-3..=3));
            let [weight, factor, constant] = [coefficient, factor, constant].map(|value| self.number(value));
            let [small, large] = sides.map(|side| self.make(Op::Multiply, &[factor?, side]));
            let large = self.make(Op::Add, &[large?, constant?])?;
            let (sign, comparison) = self.comparison(small?, large)?;
            coefficients.push(sign * coefficient);
            comparisons.push(comparison);
            for (sum, side) in sums.iter_mut().zip(sides) {
                let part = self.make(Op::Multiply, &[side, weight?])?;
                *sum = self.make(Op::Add, &[*sum, part])?;
            }
        }
        let (sign, last) = self.comparison(sums[1], sums[0])?;
        self.apply(Rule::Arith, &[coefficients, vec![sign]].concat(), &[comparisons, vec![last]].concat(), &[])
    }

    /// One of the ways to say that `small` is below or at `large`, and the sign of its coefficient.
    fn comparison(&mut self, small: Term, large: Term) -> Option<(i64, Term)> {
        let op = self.rng.choice([Op::Less, Op::AtMost, Op::Same])?;
        if self.rng.bool() {
            return Some((1, self.make(op, &[small, large])?));
        }
        let turned = self.make(op, &[large, small])?;
        Some(if op == Op::Same { (-1, turned) } else { (1, self.make(Op::Not, &[turned])?) })
    }

    fn call(&mut self) -> Option<Term> {
        let symbol = *self.rng.choice(&self.generator.symbols)?;
        self.generator.call(&mut self.derivation.terms, symbol, &mut self.rng)
    }

    fn path_to_a_call(&mut self, call: Term) -> Option<Vec<i64>> {
        let (terms, mut path) = (&self.derivation.terms, Vec::new());
        let mut part = terms.definition(call).ok()?;
        while terms[part].op != Op::Call || self.rng.u8(..4) == 0 {
            let position = self.rng.choice(0..terms[part].operands().len())?;
            path.push(position as i64);
            part = terms[part].slots[position];
        }
        Some(path)
    }

    /// Over two booleans, where the evaluator decides whether the kernel's own hypothesis entails the goal.
    fn induction(&mut self) -> Option<usize> {
        let variables = [0, 1].map(|number| self.terms().leaf(Op::Variable, Term::BOOL, number).unwrap());
        let [goal, measure] = [Term::BOOL, Term::INT].map(|ty| self.term_in(ty, Vocabulary::Over(&variables)));
        let (goal, measure, chosen) = (goal?, measure?, &variables[..self.rng.usize(..=2)]);
        let hypothesis = self.terms().induction_hypothesis(goal, measure, chosen).ok()?;
        let step = Claim::of_sequent(&[Literal::left(hypothesis), Literal::right(goal)]);
        let domains = Domains::from([(Term::BOOL, [false, true].map(Value::Bool).into())]);
        for bits in 0..4 {
            let variables = (0..2).map(|number| ((Term::BOOL, number), Some(Value::Bool(bits >> number & 1 == 1))));
            let state = State { variables: variables.collect(), ..State::default() };
            if step.at(&mut Evaluator::new(&self.derivation.terms, &domains), &state, &mut self.rng).ok()?
                == Some(false)
            {
                return None;
            }
        }
        let premise = self.entailment(hypothesis, goal)?;
        self.apply(Rule::FuncInd, &[], &[&[goal, measure], chosen].concat(), &[premise])
    }
}
