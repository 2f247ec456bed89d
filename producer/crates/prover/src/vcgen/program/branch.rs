//! IF-ST. Branches join in a conditional memory, so that n of them in a row cost n.

use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::axiom;
use scopecert_logic::build::Build;
use scopecert_logic::model::{Command, Located};
use scopecert_logic::proof::Thm;

use super::Walker;
use super::links::Link;
use super::state::State;
use super::target::Target;

type Branches<'a> = [&'a Vec<Command>; 2];

impl Walker<'_, '_> {
    /// An `if` that ends its block. Each branch goes to the exit by itself, which makes two easier problems.
    pub(super) fn branch_to(
        &mut self,
        state: &State,
        links: &mut Vec<Link>,
        condition: &Located,
        branches: Branches,
        exit: &Target,
    ) {
        let (defined, walked) = self.both_branches(state, condition, branches, Some(exit));
        self.close_branches(state, links, condition.term, defined, walked.map(|(_, links)| links), exit.formula);
    }

    pub(super) fn branch_and_join(
        &mut self,
        state: &mut State,
        links: &mut Vec<Link>,
        condition: &Located,
        branches: Branches,
    ) {
        let (defined, mut walked) = self.both_branches(state, condition, branches, None);
        let holds = self.at(condition.term, state.memory);
        let (guards, known) = ([holds, self.negation(holds)], self.flattened(Op::And, state.facts));
        let learnt = [0, 1].map(|side| {
            let mut facts = self.flattened(Op::And, walked[side].0.facts);
            facts.retain(|fact| !known.contains(fact) && *fact != guards[side]);
            self.conjunction(&facts)
        });
        let memories = [walked[0].0.memory, walked[1].0.memory];
        let [memory, fact] =
            [memories, learnt].map(|[a, b]| if a == b { a } else { self.node(Op::If, &[holds, a, b]) });
        let joined = State { memory, facts: self.conjunction(&[state.facts, fact]), ..state.clone() };
        let names = walked.iter().flat_map(|(_, links)| links).filter_map(|link| match link {
            Link::Name { variable, .. } => Some(*variable),
            _ => None,
        });
        // Each name, with the formula in which it is still free, innermost first.
        let (mut post, mut bodies) = (self.assertion(&joined), Vec::new());
        for variable in names.collect::<Vec<_>>() {
            bodies.push((variable, post));
            post = self.there_is(variable, post);
        }
        for (side, (end, links)) in walked.iter_mut().enumerate() {
            let mut thms = self.chosen(holds, side, memories, learnt);
            let assertion = self.assertion(&joined);
            thms.extend([self.proof().conjoin(learnt[side], &[]), self.and_rules(&[joined.facts, assertion])].concat());
            thms.extend(bodies.iter().map(|&(variable, body)| self.proof().exists_intro(variable, body, variable)));
            links.push(Link::Entail { from: self.assertion(end), thm: self.conclude(end, post, &thms) });
        }
        self.close_branches(state, links, condition.term, defined, walked.map(|(_, links)| links), post);
        links.extend(bodies.into_iter().rev().map(|(variable, body)| Link::Name { variable, body }));
        *state = joined;
    }

    /// The steps from what holds in one branch to the conditional memory and the conditional fact.
    fn chosen(&mut self, holds: Term, side: usize, memories: [Term; 2], learnt: [Term; 2]) -> Vec<Thm> {
        let mut thms = Vec::new();
        for [a, b] in [memories, learnt].into_iter().filter(|[a, b]| a != b) {
            let (whole, own) = (self.node(Op::If, &[holds, a, b]), [a, b][side]);
            thms.push(self.proof().axiom_by_name(["IF-TRUE", "IF-FALSE"][side], "cab", &[holds, a, b]));
            thms.push(if self.ty(own) == Term::MEMORY {
                let chain = [self.same(Term::NOW, whole), self.same(Term::NOW, own), self.same(whole, own)];
                self.proof().rule(Rule::Trans, &chain)
            } else {
                self.proof().axiom(axiom::same_true_2(whole, own))
            });
        }
        thms
    }

    /// That the condition is defined, and the end and the links of each branch.
    fn both_branches(
        &mut self,
        state: &State,
        condition: &Located,
        branches: Branches,
        exit: Option<&Target>,
    ) -> (Thm, [(State, Vec<Link>); 2]) {
        let (pre, goal) = (self.assertion(state), self.def(condition.term));
        let (defined, guards) =
            (self.safe(state, goal, None, Some(condition)), [condition.term, self.negation(condition.term)]);
        let walked = [0, 1].map(|side| {
            let (mut inner, mut links, from) = (state.clone(), Vec::new(), self.node(Op::And, &[pre, guards[side]]));
            self.assume(&mut inner, &mut links, from, guards[side]);
            self.obligations.branches.push((condition.span, side == 0));
            self.block(branches[side], &mut inner, &mut links, exit);
            self.obligations.branches.pop();
            (inner, links)
        });
        (defined, walked)
    }

    fn close_branches(
        &mut self,
        state: &State,
        links: &mut Vec<Link>,
        test: Term,
        defined: Thm,
        branches: [Vec<Link>; 2],
        post: Term,
    ) {
        let (pre, [then, otherwise]) = (self.assertion(state), branches.map(|links| self.close(links, post)));
        links.push(Link::Triple(self.proof().step(Rule::If, &[], &[pre, test], &[defined, then, otherwise])));
    }
}
