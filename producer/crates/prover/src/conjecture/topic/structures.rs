//! The topics that relate two functions of one structure or sequence.

use scopecert_kernel::internals::{Op, Term};
use scopecert_logic::build::Build;

use super::{Topic, Topics};

impl Topics<'_> {
    /// Where a function of a structure is defined, given that one with another traversal is. Derived lemmas say so for
    /// those with the same.
    pub(super) fn about_definedness(&mut self, function: usize) {
        let functions = self.functions;
        let traversal = |function: usize| functions[function].traversal.as_ref().map(|visits| visits.function);
        for &other in self.vocabulary.recursive.iter().filter(|&&other| traversal(other) != traversal(function)) {
            let mut topic = Topic::default();
            if let Some(call) = self.call_at_root(&mut topic, function)
                && let Some(given) = self.call_at_root(&mut topic, other)
                && !self.terms.is_pure_call(call)
            {
                topic.premises.push(if self.result(other) == Term::BOOL { given } else { self.terms.def(given) });
                let is_defined = self.terms.def(call);
                self.add(&topic, is_defined);
            }
        }
    }

    /// The members of the collection that a function gives of a linked structure, perhaps given a predicate of that.
    pub(super) fn about_members(&mut self, function: usize, predicate: Option<usize>) {
        let result = self.result(function);
        if !matches!(self.terms.op(result), Op::SetType | Op::SeqType) || self.terms.declarations[function].pure {
            return;
        }
        let mut topic = Topic::default();
        let Some(mut set) = self.call_at_root(&mut topic, function) else { return };
        if self.terms.op(result) == Op::SeqType {
            set = self.terms.node(Op::Elems, &[set]);
        }
        self.add_member_of(topic, set, predicate);
    }

    fn add_member_of(&mut self, mut topic: Topic, set: Term, predicate: Option<usize>) {
        let member = self.variable(&mut topic, self.terms.operand(self.terms.ty(set), 0));
        if let Some(predicate) = predicate {
            let Some(holds) = self.call_at_root(&mut topic, predicate) else { return };
            topic.premises.push(holds);
        }
        topic.premises.push(self.terms.node(Op::In, &[member, set]));
        self.found.push(topic);
    }

    /// What a predicate says of the other functions of the same sequence or structure.
    pub(super) fn given_predicate(&mut self, predicate: usize) {
        for &function in self.vocabulary.recursive.iter().filter(|&&function| function != predicate) {
            self.about_members(function, Some(predicate));
            let mut topic = Topic::default();
            if matches!(self.terms.op(self.result(function)), Op::IntType | Op::BoolType | Op::PointerType)
                && let Some(call) = self.call_at_root(&mut topic, function)
                && let Some(holds) = self.call_at_root(&mut topic, predicate)
            {
                topic.premises.push(holds);
                self.add(&topic, call);
            }
        }

        let mut topic = Topic::default();
        let Some(holds) = self.call_at_root(&mut topic, predicate) else { return };
        let root = topic.variables[0];
        if self.terms.op(self.terms.ty(root)) == Op::SeqType && self.vocabulary.has(Op::Elems) {
            let elements = self.terms.node(Op::Elems, &[root]);
            self.add_member_of(Topic { variables: vec![root], ..Topic::default() }, elements, Some(predicate));
        }
        topic.premises.push(holds);
        topic.counters.clear();
        for bound in topic.variables.clone() {
            if self.terms.ty(bound) == Term::INT && self.compares(predicate) {
                let mut topic = topic.clone();
                let other = self.variable(&mut topic, Term::INT);
                let at_other = self.terms.substituted(holds, &[(bound, other)]);
                self.add(&topic, at_other);
            }
        }
    }

    /// Whether a function asks if one number is below another.
    fn compares(&self, function: usize) -> bool {
        let parts = self.terms.subterms(self.terms.declarations[function].body);
        parts.into_iter().any(|part| matches!(self.terms.op(part), Op::Less | Op::AtMost))
    }
}
