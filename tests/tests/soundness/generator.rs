//! Random well-typed terms. Which operands an operator takes is found by asking the kernel, so the evaluator
//! also meets whatever the kernel types by mistake.

use std::collections::BTreeMap;

use fastrand::Rng;
use scopecert_kernel::internals::{Definedness, Kind, OPS, Op, Payload, Term, Terms, has};
use scopecert_tests::world::World;

/// What a term may be made of.
#[derive(Clone, Copy)]
pub enum Vocabulary<'a> {
    Any,
    /// Terms in the paper's sense, which have a scope.
    Scoped,
    Program,
    /// Integers and booleans over these leaves, and small constants.
    Over(&'a [Term]),
}

/// An operator, and a type for each operand; a field's name or a symbol stands for itself.
type Signature = (Op, Vec<Term>);

pub struct Generator {
    /// For each type and operator, the ways to get that type.
    signatures: BTreeMap<Term, BTreeMap<Op, Vec<Signature>>>,
    leaves: BTreeMap<Term, Vec<Term>>,
    /// Terms that were made lately, which are used again so that steps have formulas in common.
    pub recent: Vec<Term>,
    /// The types of values, the common ones several times.
    pub types: Vec<Term>,
    pub symbols: Vec<Term>,
}

impl Generator {
    pub fn new(world: &mut World) -> Self {
        let terms = &mut world.derivation.terms;
        let mut leaves = vec![Term::NOW, Term::NOW, Term::NOW, Term::TRUE, Term::FALSE];
        leaves.extend((0..4).flat_map(|value| terms.leaf(Op::Number, Term::default(), value)));
        leaves.extend(world.names.iter().filter(|&&name| terms[name].op == Op::Address));
        for &ty in world.types.iter().chain([&Term::MEMORY]) {
            leaves.extend([0, 0, 1, 1, 2].into_iter().flat_map(|number| terms.leaf(Op::Variable, ty, number)));
            leaves.extend([0, 1].into_iter().flat_map(|number| terms.leaf(Op::Local, ty, number)));
            leaves.extend([Op::Nil, Op::Empty].into_iter().flat_map(|op| terms.make(op, &[ty])));
        }
        let mut examples: Vec<Term> =
            world.names.iter().copied().filter(|&name| terms[name].ty == Term::NONE).collect();
        let symbols = examples.iter().copied().filter(|&name| terms[name].op != Op::FieldName).collect();
        for declaration in
            terms.declarations.clone().iter().filter(|one| !matches!(one.kind, Kind::Record | Kind::Procedure))
        {
            let mut list = terms.make(Op::NoArguments, &[]).unwrap();
            leaves.push(list);
            for &ty in declaration.types.iter().rev() {
                let argument = terms.leaf(Op::Variable, ty, 0).unwrap();
                list = terms.make(Op::Arguments, &[argument, list]).unwrap();
                leaves.push(list);
            }
        }
        let mut by_type = BTreeMap::<Term, Vec<Term>>::new();
        leaves.into_iter().for_each(|leaf| by_type.entry(terms[leaf].ty).or_default().push(leaf));
        examples.extend(by_type.values().map(|leaves| leaves[0]));
        let types = [&world.types[..], &[Term::INT; 12], &[Term::BOOL; 8], &[world.types[2]; 8]].concat();
        let signatures = signatures(terms, &examples, &by_type);
        Generator { signatures, leaves: by_type, recent: Vec::new(), types, symbols }
    }

    pub fn variable(&self, terms: &mut Terms, ty: Term, rng: &mut Rng) -> Term {
        terms.leaf(Op::Variable, ty, rng.u64(..2)).unwrap()
    }

    pub fn any_type(&self, rng: &mut Rng) -> Term {
        if rng.u8(..16) == 0 { Term::MEMORY } else { *rng.choice(&self.types).unwrap() }
    }

    /// A closed term of type `ty`, at most about `depth` deep.
    pub fn term(
        &mut self,
        terms: &mut Terms,
        ty: Term,
        depth: usize,
        words: Vocabulary,
        rng: &mut Rng,
    ) -> Option<Term> {
        let term = (0..8).find_map(|_| self.attempt(terms, ty, depth, words, rng))?;
        if depth <= 2 {
            self.recent.push(term);
        }
        Some(term)
    }

    fn attempt(&mut self, terms: &mut Terms, ty: Term, depth: usize, words: Vocabulary, rng: &mut Rng) -> Option<Term> {
        let is_plain = |ty: &Term| [Term::INT, Term::BOOL].contains(ty);
        let is_free = matches!(words, Vocabulary::Any);
        let term = match (rng.u8(..24), words) {
            (0..12, Vocabulary::Over(leaves)) if depth == 0 => {
                *rng.choice(leaves).filter(|&&leaf| terms[leaf].ty == ty)?
            }
            (0, _) if rng.bool() => terms.make(Op::Undefined, &[ty]).ok()?,
            (1..6, Vocabulary::Any) => {
                *self.recent.iter().rev().filter(|&&old| terms[old].ty == ty).nth(rng.usize(..6))?
            }
            (6 | 7, _) if depth > 0 && is_free && ty == Term::BOOL => self.quantified(terms, depth, rng)?,
            (8, _) if depth > 0 && is_free => {
                let (variable, body) =
                    (terms.leaf(Op::Variable, ty, 0).ok()?, self.term(terms, Term::BOOL, depth - 1, words, rng)?);
                let all = terms.forall(variable, body).ok()?;
                terms.intern(Op::Choice, terms[all].slots).ok()?
            }
            // Its first operand is a type, so it has no signature.
            (18.., _) if depth > 0 && terms.is_machine(ty) => {
                let integer = self.term(terms, Term::INT, depth - 1, words, rng)?;
                terms.make(Op::Narrow, &[ty, integer]).ok()?
            }
            (9..12, _) => *rng.choice(self.leaves.get(&ty)?)?,
            (12..18, Vocabulary::Scoped | Vocabulary::Program) if terms.is_unit(ty) => {
                let pointer =
                    terms.make(Op::PointerType, &[ty]).ok().filter(|pointer| self.leaves.contains_key(pointer))?;
                let address = self.term(terms, pointer, depth.saturating_sub(1), words, rng)?;
                terms.make(Op::Load, &[Term::NOW, address]).ok()?
            }
            _ if depth == 0 => *rng.choice(self.leaves.get(&ty)?)?,
            _ => {
                let ways = rng.choice(self.signatures.get(&ty)?.values())?;
                let (op, operands) = rng.choice(ways)?.clone();
                if matches!(words, Vocabulary::Over(_)) && !operands.iter().all(is_plain) {
                    return None;
                }
                let operand = |&wanted: &Term| match self.leaves.contains_key(&wanted) {
                    true if wanted == Term::MEMORY && !is_free => Some(Term::NOW),
                    true if op == Op::Call && wanted != Term::MEMORY => self.term(terms, wanted, depth, words, rng),
                    true => self.term(terms, wanted, depth - 1, words, rng),
                    false => Some(wanted),
                };
                let operands: Vec<Term> = operands.iter().map(operand).collect::<Option<_>>()?;
                terms.make(op, &operands).unwrap()
            }
        };
        let fits = match words {
            Vocabulary::Any => true,
            Vocabulary::Scoped => !terms.has(term, has::FORMULA),
            Vocabulary::Program => !terms.has(term, has::FORMULA | has::VARIABLE | has::SPECIFICATION),
            Vocabulary::Over(leaves) => !matches!(terms[term].op, Op::Variable | Op::Local) || leaves.contains(&term),
        };
        fits.then_some(term)
    }

    /// Half are over `bool`, which the evaluator decides exactly.
    pub fn quantified(&mut self, terms: &mut Terms, depth: usize, rng: &mut Rng) -> Option<Term> {
        let ty = if rng.bool() { Term::BOOL } else { self.any_type(rng) };
        let (variable, body) =
            (self.variable(terms, ty, rng), self.term(terms, Term::BOOL, depth - 1, Vocabulary::Any, rng)?);
        terms.forall(variable, body).ok()
    }

    /// `symbol` applied to random arguments in a random memory.
    pub fn call(&mut self, terms: &mut Terms, symbol: Term, rng: &mut Rng) -> Option<Term> {
        let mut arguments = terms.make(Op::NoArguments, &[]).ok()?;
        for ty in terms.declaration(symbol).types.clone().into_iter().rev() {
            let argument = self.term(terms, ty, rng.usize(..3), Vocabulary::Any, rng)?;
            arguments = terms.make(Op::Arguments, &[argument, arguments]).ok()?;
        }
        let memory = self.term(terms, Term::MEMORY, rng.usize(..2), Vocabulary::Any, rng)?;
        terms.make(Op::Call, &[symbol, memory, arguments]).ok()
    }
}

/// Tries every operator on every tuple of `examples`.
fn signatures(
    terms: &mut Terms,
    examples: &[Term],
    leaves: &BTreeMap<Term, Vec<Term>>,
) -> BTreeMap<Term, BTreeMap<Op, Vec<Signature>>> {
    let mut signatures = BTreeMap::<Term, BTreeMap<Op, Vec<Signature>>>::new();
    let shapes = OPS.iter().filter(|shape| shape.definedness != Definedness::Syntax && shape.payload == Payload::None);
    for shape in shapes.filter(|shape| shape.arity > 0 && !matches!(shape.op, Op::Old | Op::Scope | Op::After | Op::At))
    {
        for code in 0..examples.len().pow(shape.arity as u32) {
            let tuple: [Term; 3] =
                std::array::from_fn(|at| examples[code / examples.len().pow(at as u32) % examples.len()]);
            let Ok(made) = terms.make(shape.op, &tuple[..shape.arity]) else { continue };
            let sort = |&operand: &Term| if terms[operand].ty == Term::NONE { operand } else { terms[operand].ty };
            if leaves.contains_key(&terms[made].ty) {
                let ways = signatures.entry(terms[made].ty).or_default().entry(shape.op).or_default();
                ways.push((shape.op, tuple[..shape.arity].iter().map(sort).collect()));
            }
        }
    }
    signatures
}
