//! The declarations of the prelude as kernel terms, and every way to type an axiom schema over them.

use scopecert_kernel::internals::{
    Certificate, Derivation, Kind, Letters, Literal, NO_LETTERS, Op, Pattern, Rule, SCHEMAS, Statement, Step, Term,
    Terms,
};

use crate::notation::assemble::Prelude;

/// The types of values at which schemas and rules are tried.
const TYPES: &str = "int bool P Ptr (ptr int) (ptr P) (ptr bool) (ptr (ptr int)) (ptr (ptr P)) (ptr Box) (ptr (ptr Box))
    (ptr One) (ptr (array int 3)) (ptr (array int 2)) (ptr (array P 2)) (ptr (array One 1)) (ptr (array (array One 1) 2))
    (set int) (set bool) (set P) (set Ptr) (set (set int)) (set (seq int)) (map int int) (map int bool) (map P (set int))
    (map (seq int) P) (seq int) (seq P) (seq (set int))
    (signed 2) (signed 3) (unsigned 1) (unsigned 2) (ptr (signed 2)) (ptr (unsigned 2))";

/// Procedures that keep their contracts, and have no proofs. Each changes its own locals, which no caller may see.
const PROCEDURES: &str = "
    (procedure count () () (sequence (set-local l0 (@ I)) (assign I (+ l0 1))) (total) (ensures (== (@ I) (+ (old (@ I)) 1))))
    (procedure halve (i) (j k) (sequence (set-local l1 (/ l0 2)) (sequence (set-local l2 (- l0 l1)) (set-local l0 0))) (total)
      (ensures (== j (/ i 2)) (== (+ j k) i)))
    (procedure idle () () skip (total))
    (procedure put (p i) (j) (sequence (set-local l2 (->key (local P 0))) (assign (&key (local P 0)) l1)) (total)
      (requires (valid now (cast p))) (ensures (== (->key p) i) (== j (old (->key p)))))
    (procedure wait (i) () (while (< l0 1) skip) (ensures (< 0 i)))";

#[derive(Clone)]
pub struct World {
    pub derivation: Derivation,
    pub types: Vec<Term>,
    /// The address of each variable, each field's name and the symbol of each function or predicate.
    pub names: Vec<Term>,
    /// The contract of each procedure.
    pub contracts: Vec<Statement>,
}

impl Default for World {
    fn default() -> Self {
        let prelude = Prelude::default();
        let declarations: String = prelude.declarations.iter().map(ToString::to_string).collect();
        let bytes = prelude.assemble_text(&format!("(version 2) {declarations} {PROCEDURES} (parameters {TYPES})"));
        let mut terms = Terms::default();
        let theorems = Certificate::open(&bytes, &mut terms).expect("a well-formed prelude").theorems;
        let mut contracts: Vec<Statement> = theorems.into_iter().map(|theorem| theorem.statement).collect();
        let types = contracts.pop().expect("the theorem of the types").parameters;
        terms.fuel = usize::MAX;
        let names = names(&mut terms).expect("well-typed names");
        World { derivation: Derivation::new(terms), types, names, contracts }
    }
}

fn names(terms: &mut Terms) -> scopecert_kernel::internals::Result<Vec<Term>> {
    let mut names = Vec::new();
    for (declaration, index) in terms.declarations.clone().iter().zip(0..) {
        let op = [Op::RecordType, Op::Address, Op::Function, Op::Predicate, Op::Procedure][declaration.kind as usize];
        let name = terms.leaf(op, Term::default(), index)?;
        match declaration.kind {
            Kind::Record => {
                for position in 0..declaration.types.len() {
                    names.push(terms.leaf(Op::FieldName, name, position as u64)?);
                }
            }
            Kind::Function => names.extend([name, terms.make(Op::ScopeOf, &[name])?]),
            Kind::Variable | Kind::Predicate => names.push(name),
            Kind::Procedure => {}
        }
    }
    Ok(names)
}

/// A schema with well-typed formulas for its patterns.
#[derive(Clone)]
pub struct Instance {
    pub formulas: Vec<Term>,
    pub sequent: Vec<Literal>,
    /// Whether the kernel takes it, which it does unless the side condition fails.
    pub accepted: bool,
}

impl World {
    /// Every typing of a schema, with a variable of its own for each letter that stands for a value.
    pub fn instances(&mut self, code: usize) -> Vec<Instance> {
        let schema = &SCHEMAS[code];
        let candidates: Vec<Vec<Term>> =
            (0..NO_LETTERS.len() as u8).map(|letter| self.candidates(code, letter)).collect();
        let patterns: Vec<&Pattern> = schema.left.iter().chain(&schema.right).collect();
        let is_formula = |terms: &Terms, term: Term| terms[term].ty == Term::BOOL;
        let typings = build_all(&mut self.derivation.terms, &candidates, &patterns, NO_LETTERS, is_formula);
        let instance = |(formulas, _): (Vec<Term>, Letters)| {
            let step = Step { rule: Rule::Axiom, numbers: vec![code as i64], terms: formulas, premises: Vec::new() };
            let (left, right) = step.terms.split_at(schema.left.len());
            let sequent = left.iter().copied().map(Literal::left).chain(right.iter().copied().map(Literal::right));
            let concluded = self.derivation.apply(&step).map(|step| self.derivation.sequent(step).expect("a sequent"));
            let (accepted, sequent) = (concluded.is_ok(), concluded.map_or_else(|_| sequent.collect(), <[_]>::to_vec));
            Instance { formulas: step.terms, sequent, accepted }
        };
        typings.into_iter().map(instance).collect()
    }

    /// What a letter may stand for. A variable takes every value, so a constant adds something only where a
    /// side condition looks at it.
    fn candidates(&mut self, code: usize, letter: u8) -> Vec<Term> {
        let (terms, number) = (&mut self.derivation.terms, u64::from(letter));
        if (b'A' + letter).is_ascii_uppercase() {
            return self.types.clone();
        }
        let variable = |terms: &mut Terms, ty, number| terms.leaf(Op::Variable, ty, number).expect("a variable");
        if b'A' + letter == b'm' {
            return vec![variable(terms, Term::MEMORY, number)];
        }
        let mut candidates: Vec<Term> =
            self.types.iter().chain([&Term::MEMORY]).map(|&ty| variable(terms, ty, number)).collect();
        let examined = SCHEMAS[code].when.is_some_and(|when| letter == when.first_letter || letter == when.last_letter);
        candidates.extend(self.names.iter().filter(|&&name| examined || terms[name].op != Op::Address));
        if examined {
            candidates
                .extend([1, 2, 3, 0].map(|value| terms.leaf(Op::Number, Term::default(), value).expect("a number")));
        }
        for declaration in
            terms.declarations.clone().iter().filter(|d| matches!(d.kind, Kind::Function | Kind::Predicate))
        {
            let mut list = terms.make(Op::NoArguments, &[]).expect("a list");
            for (position, &ty) in declaration.types.iter().enumerate().rev() {
                let argument = variable(terms, ty, 100 * (1 + position as u64) + number);
                list = terms.make(Op::Arguments, &[argument, list]).expect("a list");
            }
            if !candidates.contains(&list) {
                candidates.push(list);
            }
        }
        candidates
    }
}

/// Every well-typed way to build all of `patterns`, with the letters that it fixes.
fn build_all(
    terms: &mut Terms,
    candidates: &[Vec<Term>],
    patterns: &[&Pattern],
    letters: Letters,
    fits: fn(&Terms, Term) -> bool,
) -> Vec<(Vec<Term>, Letters)> {
    let mut ways = vec![(Vec::new(), letters)];
    for pattern in patterns {
        for (built, letters) in std::mem::take(&mut ways) {
            let next = build(terms, candidates, pattern, letters).into_iter().filter(|way| fits(terms, way.0));
            ways.extend(next.map(|(term, letters)| ([&built[..], &[term]].concat(), letters)));
        }
    }
    ways
}

fn build(terms: &mut Terms, candidates: &[Vec<Term>], pattern: &Pattern, letters: Letters) -> Vec<(Term, Letters)> {
    match pattern {
        Pattern::Number(value) => vec![(terms.leaf(Op::Number, Term::default(), *value).expect("a number"), letters)],
        &Pattern::Letter(letter) if letters[letter as usize] != Term::NONE => vec![(letters[letter as usize], letters)],
        &Pattern::Letter(letter) => {
            let fix = |&term: &Term| {
                let mut letters = letters;
                letters[letter as usize] = term;
                (term, letters)
            };
            candidates[letter as usize].iter().map(fix).collect()
        }
        Pattern::Node(op, operands) => {
            let ways = build_all(terms, candidates, &operands.iter().collect::<Vec<_>>(), letters, |_, _| true);
            ways.into_iter()
                .filter_map(|(operands, letters)| Some((terms.make(*op, &operands).ok()?, letters)))
                .collect()
        }
    }
}
