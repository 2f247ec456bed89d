//! Random clauses against their truth tables, with each learnt clause replayed by resolution.

use fastrand::Rng;

use super::{Added, Analysis, Choice, ClauseId, Justify, Proved, Reason, Sat};
use crate::literal::{Lit, NodeId};

/// A clause as a set of literals, with one bit for each. It serves as its own proof.
type Set = u64;

fn set_of(lits: &[Lit]) -> Set {
    lits.iter().fold(0, |set, lit| set | 1 << lit.index())
}

/// The negations of the literals of a set.
fn negated(set: Set) -> Set {
    const EVEN_BITS: Set = 0x5555_5555_5555_5555;
    (set & EVEN_BITS) << 1 | (set >> 1) & EVEN_BITS
}

/// Checks each resolution, and explains a literal by the clause of the "theory" that implied it.
struct Checker;

impl Justify<Set, [Lit; 2]> for Checker {
    fn explain(&mut self, lit: Lit, clause: [Lit; 2]) -> Proved<Set> {
        assert!(clause.contains(&lit));
        Proved { lits: clause.to_vec(), proof: set_of(&clause) }
    }

    fn resolve(&mut self, premises: &[Set]) -> Set {
        let mut resolvent = premises[0];
        for &premise in &premises[1..] {
            let pivot = resolvent & negated(premise);
            assert_eq!(pivot.count_ones(), 1, "two clauses resolve on exactly one atom");
            resolvent = (resolvent & !pivot) | (premise & !negated(pivot));
        }
        resolvent
    }
}

struct Formula {
    /// The atom `true` is among them.
    atoms: usize,
    clauses: Vec<Vec<Lit>>,
    /// Clauses that the core does not see until they imply a literal.
    theory: Vec<[Lit; 2]>,
    assumption: Lit,
}

impl Formula {
    /// About half of these are satisfiable.
    fn random(rng: &mut Rng, atoms: usize) -> Self {
        let clause = |rng: &mut Rng, length: usize| -> Vec<Lit> {
            let chosen = rng.choose_multiple(1..atoms, length);
            chosen.into_iter().map(|atom| Lit::new(NodeId::new(atom), rng.bool())).collect()
        };
        Formula {
            atoms,
            clauses: (0..atoms * 3).map(|_| clause(rng, 3)).collect(),
            theory: (0..atoms / 3).map(|_| clause(rng, 2)).map(|lits| [lits[0], lits[1]]).collect(),
            assumption: clause(rng, 1)[0],
        }
    }

    fn sets(&self) -> Vec<Set> {
        let clauses = self.clauses.iter().map(|clause| set_of(clause));
        clauses.chain(self.theory.iter().map(|clause| set_of(clause))).chain([set_of(&[self.assumption])]).collect()
    }

    fn is_satisfiable(&self) -> bool {
        let sets = self.sets();
        (0..1_u32 << self.atoms).any(|row| {
            let lits = (0..self.atoms).map(|atom| Lit::new(NodeId::new(atom), row >> atom & 1 == 1));
            let true_lits = lits.fold(0, |set, lit| set | set_of(&[lit]));
            sets.iter().all(|set| set & true_lits != 0)
        })
    }
}

/// The least caller that keeps its side of the bargain. It adds each clause only when it has nothing else to do, so
/// that most arrive under an assignment.
struct Driver<'a> {
    formula: &'a Formula,
    sat: Sat<Set, [Lit; 2]>,
    wanted: Vec<ClauseId>,
    rechecks: Vec<ClauseId>,
}

impl<'a> Driver<'a> {
    fn new(formula: &'a Formula) -> Self {
        let mut driver = Driver { formula, sat: Sat::new(), wanted: Vec::new(), rechecks: Vec::new() };
        for _ in 0..formula.atoms {
            driver.sat.add_atom();
        }
        driver.add(&[Lit::TRUE]);
        driver.sat.assign(formula.assumption, Reason::Assumed);
        driver
    }

    fn add(&mut self, lits: &[Lit]) {
        let added = self.sat.add_clause(Proved { lits: lits.to_vec(), proof: set_of(lits) });
        self.note(added);
        self.wanted.push(added.clause);
    }

    fn note(&mut self, added: Added) {
        if added.needs_recheck {
            self.rechecks.push(added.clause);
        }
    }

    fn propagate(&mut self) {
        while !self.sat.has_conflict()
            && let Some(lit) = self.sat.propagate_next()
        {
            for &[a, b] in &self.formula.theory {
                if a == !lit || b == !lit {
                    self.sat.imply(if a == !lit { b } else { a }, [a, b], &mut Checker);
                }
            }
        }
    }

    /// Returns whether a wanted clause was still open.
    fn decide(&mut self) -> bool {
        for &clause in &self.wanted {
            if self.sat.require(clause) {
                self.sat.put_on_agenda(clause);
            }
        }
        let Some(clause) = self.sat.next_open_clause() else { return false };
        if self.sat.lits(clause).iter().any(|&lit| self.sat.holds(lit) == Some(true)) {
            self.sat.mark_satisfied(clause);
            return true;
        }
        match self.sat.choose(clause) {
            Choice::Conflict => self.sat.set_conflict(clause),
            Choice::Forced(lit) => self.sat.assign(lit, Reason::Clause(clause)),
            Choice::Decision(lit) => {
                self.sat.push_level();
                self.sat.assign(lit, Reason::Assumed);
            }
        }
        self.sat.put_on_agenda(clause);
        true
    }

    /// Whether it finds a model. It checks that model, or else every step of the refutation.
    fn solve(&mut self) -> bool {
        let against_assumption = set_of(&[!self.formula.assumption]);
        let mut unseen = self.formula.clauses.iter();
        let mut undecided = (1..self.formula.atoms).map(|atom| Lit::new(NodeId::new(atom), true));
        loop {
            self.propagate();
            match self.sat.analyse_conflict(&mut Checker) {
                Some(Analysis::Refuted(clause)) => {
                    assert_eq!(clause & !against_assumption, 0, "a refutation rests on the assumption alone");
                    return false;
                }
                Some(Analysis::Learnt(mut learnt)) => {
                    if self.sat.conflicts().is_multiple_of(2) {
                        learnt.shorten_jump(0);
                    }
                    let Proved { lits, proof } = &learnt.clause;
                    assert_eq!(proof & !against_assumption, set_of(lits), "the chain gives the learnt clause");
                    for clause in self.sat.backtrack(learnt.level) {
                        self.sat.put_on_agenda(clause);
                    }
                    for &clause in &self.rechecks {
                        self.sat.check_unit(clause);
                    }
                    let added = self.sat.add_learnt(learnt);
                    self.note(added);
                }
                None if self.decide() => {}
                None => match (unseen.next(), undecided.next()) {
                    (None, None) => break,
                    (clause, lit) => {
                        if let Some(clause) = clause {
                            self.add(clause);
                        }
                        if let Some(lit) = lit {
                            self.wanted.push(self.sat.split(lit));
                        }
                    }
                },
            }
        }
        let model = set_of(&self.sat.trail);
        assert!(self.formula.sets().iter().all(|set| set & model != 0), "the trail satisfies every clause");
        true
    }
}

#[test]
fn random_clauses_agree_with_their_truth_tables() {
    let mut satisfiable = 0;
    let mut learnt = 0;
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let atoms = rng.usize(5..=12);
        let formula = Formula::random(&mut rng, atoms);
        let mut driver = Driver::new(&formula);
        let has_model = driver.solve();
        assert_eq!(has_model, formula.is_satisfiable(), "seed {seed}");
        satisfiable += usize::from(has_model);
        learnt += driver.sat.conflicts();
    }
    assert!((200..800).contains(&satisfiable), "{satisfiable} of 1000 are satisfiable");
    assert!(learnt > 1000, "{learnt} clauses were learnt");
}

#[test]
fn six_pigeons_in_five_holes_are_refuted_across_restarts() {
    let sits = |pigeon: usize, hole: usize| Lit::new(NodeId::new(1 + pigeon * 5 + hole), true);
    let mut clauses: Vec<Vec<Lit>> = (0..6).map(|pigeon| (0..5).map(|hole| sits(pigeon, hole)).collect()).collect();
    for hole in 0..5 {
        for pigeon in 0..6 {
            clauses.extend((0..pigeon).map(|other| vec![!sits(pigeon, hole), !sits(other, hole)]));
        }
    }
    let formula = Formula { atoms: 31, clauses, theory: Vec::new(), assumption: !sits(0, 0) };
    let mut driver = Driver::new(&formula);
    assert!(!driver.solve());
    assert!(driver.sat.conflicts() > crate::config::sat::CONFLICTS_PER_RESTART);
}
