//! Turns what the graph concluded into TRANS and CONG steps.

use rustc_hash::FxHashMap;
use scopecert_kernel::internals::{Op, Rule, Term};
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use super::graph::Cause;
use super::search::Reason;
use super::{ClauseId, Id, Lit, Solver};

/// The steps of one explanation, premises first, and the equality that was reached between each pair of nodes.
#[derive(Default)]
struct Steps {
    thms: Vec<Thm>,
    equalities: FxHashMap<(Id, Id), Term>,
}

impl Solver<'_, '_> {
    /// A clause in which all but `lit` is false. An assumption has none.
    pub(super) fn explain(&mut self, lit: Lit, reason: Reason) -> Option<ClauseId> {
        let (atom, mut steps) = (lit.atom(), Steps::default());
        let [left, right, _] = self.nodes[atom].operands;
        let last = match reason {
            Reason::Assumed => return None,
            Reason::Clause(clause) => return Some(clause),
            Reason::Class(other) if lit.value() => self.transfer(other, atom, &mut steps),
            Reason::Class(other) => self.transfer(atom, other, &mut steps),
            Reason::Equal => {
                let links = self.links(left, right, &mut steps);
                match links[..] {
                    [only] if only == self.term(atom) => steps.thms.pop()?,
                    _ => self.trans(self.term(atom), &links),
                }
            }
            Reason::Apart { known, aligned } => {
                let [first, last, _] = self.nodes[known].operands;
                let (near, far) = if aligned { (left, right) } else { (right, left) };
                let mut links = self.links(first, near, &mut steps);
                links.push(self.term(atom));
                links.extend(self.links(far, last, &mut steps));
                self.trans(self.term(known), &links)
            }
        };
        steps.thms.push(last);
        steps.thms.reverse();
        self.work += steps.thms.len() * 4;
        let thm = self.context.proof.cut(&steps.thms);
        let lits = self.lits(thm);
        Some(self.search.store(lits, Some(thm)))
    }

    fn trans(&mut self, conclusion: Term, links: &[Term]) -> Thm {
        self.context.proof.rule(Rule::Trans, &[&[conclusion], links].concat())
    }

    /// `from ⊢ to`, for two formulas of one class.
    fn transfer(&mut self, from: Id, to: Id, steps: &mut Steps) -> Thm {
        let about_definedness =
            self.nodes[from].op == Op::Defined && self.path(from, to).iter().all(|(_, _, cause)| cause.is_none());
        let (from, to, names) = match about_definedness {
            true => (self.nodes[from].operands[0], self.nodes[to].operands[0], ["SAME-DEFINED-1", "SAME-DEFINED-2"]),
            false => (from, to, ["SAME-TRUE-1", "SAME-TRUE-2"]),
        };
        let equality = self.equality(from, to, steps);
        let [left, right, _] = self.slots(equality);
        self.axiom_by_name(names[usize::from(left != self.term(from))], "ab", &[left, right])
    }

    /// The edges from `from` to `to` in their class's tree.
    fn path(&self, from: Id, to: Id) -> Vec<(Id, Id, Cause)> {
        let climb = |start: Id| {
            let step = |node: Id| self.graph.edge(node).map(|(next, cause)| (node, next, cause));
            std::iter::successors(step(start), |&(_, next, _)| step(next)).collect::<Vec<_>>()
        };
        let (mut up, mut down) = (climb(from), climb(to));
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        up.extend(down.into_iter().rev());
        up
    }

    fn links(&mut self, from: Id, to: Id, steps: &mut Steps) -> Vec<Term> {
        let edges = self.path(from, to).into_iter();
        edges
            .map(|(a, b, cause)| if let Some(atom) = cause { self.term(atom) } else { self.congruence(a, b, steps) })
            .collect()
    }

    /// An equality of two nodes of one class, either way round.
    fn equality(&mut self, a: Id, b: Id, steps: &mut Steps) -> Term {
        if let Some(&known) = steps.equalities.get(&(a.min(b), a.max(b))) {
            return known;
        }
        let links = self.links(a.min(b), a.max(b), steps);
        if let [only] = links[..] {
            return only;
        }
        let conclusion = self.same(self.term(a.min(b)), self.term(a.max(b)));
        steps.thms.push(self.trans(conclusion, &links));
        steps.equalities.insert((a.min(b), a.max(b)), conclusion);
        conclusion
    }

    fn congruence(&mut self, a: Id, b: Id, steps: &mut Steps) -> Term {
        let (a, b) = (a.min(b), a.max(b));
        if let Some(&known) = steps.equalities.get(&(a, b)) {
            return known;
        }
        let mut operands = vec![self.same(self.term(a), self.term(b))];
        for position in 0..self.nodes[a].arity {
            let (left, right) = (self.nodes[a].operands[position], self.nodes[b].operands[position]);
            if left != right {
                operands.push(self.equality(left, right, steps));
            }
        }
        steps.thms.push(self.context.proof.rule(Rule::Cong, &operands));
        steps.equalities.insert((a, b), operands[0]);
        operands[0]
    }
}
