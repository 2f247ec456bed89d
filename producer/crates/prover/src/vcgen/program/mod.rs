//! The proof of a program: one walk forward, with a term for the memory at each point.
//!
//! The assertion at a point is `now ≡ memory ∧ facts`, where the facts do not mention `now`. So no write disturbs
//! them, and each condition is one first-order problem.

mod branch;
mod frames;
mod links;
mod repeat;
mod safety;
mod state;
mod target;
mod write;

use rustc_hash::FxHashSet;
use scopecert_kernel::internals::{Rule, Term, Terms, Triple};
use scopecert_logic::build::Build;
use scopecert_logic::model::Obligation;
use scopecert_logic::model::{Claim, Command, Hint, Located};
use scopecert_logic::place_kind::PlaceKind;
use scopecert_logic::proof::{Proof, Thm};

use super::obligations::{Mode, Obligations, Origin};
use frames::{Keeping, Key};
use links::Link;
use state::State;
use target::{Part, Target};

struct Walker<'a, 'b> {
    obligations: &'a mut Obligations<'b>,
    claim: &'a Claim,
    /// The kinds of place, and the functions, that the claim speaks of.
    places: Vec<PlaceKind>,
    functions: Vec<usize>,
    keeping: Keeping,
    /// What a loop was hoped to keep, and does not.
    rejected: FxHashSet<Key>,
    /// How many loops the walk has met, how many guesses it has made, and how many variables it has named.
    loops: usize,
    guesses: usize,
    names: u64,
    /// Whether some loop's invariants leave out what is known or asked of the heap before it.
    forgets: bool,
}

impl Build for Walker<'_, '_> {
    fn terms(&self) -> &Terms {
        self.obligations.terms()
    }

    fn terms_mut(&mut self) -> &mut Terms {
        self.obligations.terms_mut()
    }
}

/// The proof of `triple`. `formulas` is all that the claim says.
///
/// A loop keeps what it cannot write. The less it is told to keep the shorter the proof, so the walk is made
/// again with more only if it fails.
pub fn prove(
    obligations: &mut Obligations,
    claim: &Claim,
    triple: Triple,
    commands: &[Command],
    formulas: &[Term],
) -> Thm {
    let (places, functions) = (obligations.prover.places_in(formulas), obligations.prover.functions_in(formulas));
    let keeping = Keeping::Variables;
    let mut walker = Walker {
        obligations,
        claim,
        places,
        functions,
        keeping,
        rejected: FxHashSet::default(),
        loops: 0,
        guesses: 0,
        names: 0,
        forgets: false,
    };
    let has_loop = claim.loops().next().is_some();
    let mut last =
        walker.walk(triple, commands, Keeping::Variables, if has_loop { Mode::Hasty } else { Mode::Thorough });
    if has_loop && !walker.obligations.open.is_empty() {
        last = walker.walk_again(triple, commands);
    }
    last
}

impl Walker<'_, '_> {
    fn proof(&mut self) -> &mut Proof {
        &mut self.obligations.prover.smt.proof
    }

    /// One thorough walk, which keeps as much as is likely to matter, and hasty ones that keep more or less.
    fn walk_again(&mut self, triple: Triple, commands: &[Command]) -> Thm {
        let mut last = self.walk(triple, commands, Keeping::Guesses, Mode::Idle);
        let most = if self.guesses > 0 { Keeping::Guesses } else { Keeping::Untouched };
        let (likeliest, mut open) = (if self.forgets { most } else { Keeping::Variables }, Vec::new());
        for keeping in
            [Keeping::Variables, Keeping::Untouched, Keeping::Guesses].into_iter().filter(|&keeping| keeping <= most)
        {
            last =
                self.walk(triple, commands, keeping, if keeping == likeliest { Mode::Thorough } else { Mode::Hasty });
            if self.obligations.open.is_empty() {
                return last;
            } else if keeping == likeliest {
                open = std::mem::take(&mut self.obligations.open);
            }
        }
        self.obligations.open = open;
        last
    }

    /// Walks until every loop keeps all that it is told to.
    fn walk(&mut self, triple: Triple, commands: &[Command], keeping: Keeping, mode: Mode) -> Thm {
        loop {
            let rejected = self.rejected.len();
            (self.keeping, self.loops, self.guesses, self.names) =
                (keeping, 0, 0, self.claim.statement.parameters.len() as u64);
            (self.obligations.mode, self.obligations.open) = (mode, Vec::new());
            let (mut state, mut links) = self.start(triple.pre);
            let claim = self.claim;
            let mut clause = |written| {
                Part::Written(self.expanded(&state, written), Origin::new(Obligation::Postcondition, written))
            };
            let parts = claim.ensures.iter().map(&mut clause).collect();
            let exit = self.target(parts);
            self.block(commands, &mut state, &mut links, Some(&exit));
            if self.rejected.len() == rejected {
                return self.close(links, triple.post);
            }
        }
    }

    /// A logical variable that the proof has not used.
    fn name(&mut self, ty: Term) -> Term {
        self.names += 1;
        self.variable(ty, self.names)
    }

    /// Walks `commands`. With an `exit` the links end at its formula, and `state` is of no more use.
    fn block(&mut self, commands: &[Command], state: &mut State, links: &mut Vec<Link>, exit: Option<&Target>) {
        let mut rest = commands;
        while let Some((command, later)) = rest.split_first() {
            rest = later;
            match (command, later.first(), exit) {
                (Command::Assign { .. }, None, Some(exit)) => return self.reach(state, links, Some(command), exit),
                (Command::If { condition, then, otherwise }, None, Some(exit)) => {
                    return self.branch_to(state, links, condition, [then, otherwise], exit);
                }
                (Command::Assign { .. }, Some(Command::AssertOnly(formula)), _) => {
                    rest = &later[1..];
                    self.assert_only(state, links, Some(command), formula);
                }
                (Command::Assign { address, .. }, Some(Command::While(repeated)), _)
                    if self.overwrites(repeated, address.term) =>
                {
                    rest = &later[1..];
                    self.repeat(state, links, Some(command), repeated);
                }
                _ => self.command(command, state, links),
            }
        }
        if let Some(exit) = exit {
            self.reach(state, links, None, exit);
        }
    }

    fn command(&mut self, command: &Command, state: &mut State, links: &mut Vec<Link>) {
        match command {
            Command::Skip => {
                let assertion = self.assertion(state);
                links.push(Link::Triple(self.proof().rule(Rule::Skip, &[assertion])));
            }
            Command::Assign { address, value, span } => self.assign(state, links, address, value, *span),
            Command::Alloc { address, span } => self.allocate(state, links, address, *span),
            Command::If { condition, then, otherwise } => {
                self.branch_and_join(state, links, condition, [then, otherwise])
            }
            Command::While(repeated) => self.repeat(state, links, None, repeated),
            Command::AssertOnly(formula) => self.assert_only(state, links, None, formula),
            Command::Label { memory } => {
                state.bindings.push((*memory, state.memory));
                self.keep_memory(state, links);
            }
            Command::Hint(hint) => self.hint(hint, state, links),
        }
    }

    fn hint(&mut self, hint: &Hint, state: &mut State, links: &mut Vec<Link>) {
        match hint {
            Hint::Let { variable, value } => {
                let value = self.here(state, value.term);
                state.bindings.push((*variable, value));
                self.keep_memory(state, links);
            }
            Hint::Use { claim, arguments, span } => {
                let arguments: Vec<Term> = arguments.iter().map(|&argument| self.here(state, argument)).collect();
                state.instances.extend(self.obligations.instance(*claim, state.memory, &arguments, *span));
            }
            Hint::Assert { formula, induction } => {
                let (asserted, context) = (self.here(state, formula.term), self.context(state));
                let measure = induction.as_ref().map(|measure| self.here(state, measure.term));
                let thm = self.obligations.assertion(&context, asserted, measure, formula);
                self.add_fact(state, links, asserted, &[thm]);
                let said = self.expanded(state, formula);
                state.said.push(said);
            }
        }
    }

    fn assert_only(&mut self, state: &mut State, links: &mut Vec<Link>, before: Option<&Command>, written: &Located) {
        let formula = self.expanded(state, written);
        let target = self
            .target(vec![Part::Kept(state.facts), Part::Written(formula, Origin::new(Obligation::Assertion, written))]);
        self.reach(state, links, before, &target);
        state.said = vec![formula];
        self.enter(state, links, target.formula);
    }
}
