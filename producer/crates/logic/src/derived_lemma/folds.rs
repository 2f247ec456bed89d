//! Builds the statements of the derived lemmas about a [`Fold`]. [`FoldFact`] shows each as a formula.

use scopecert_kernel::internals::{Op, Term, Terms};

use super::builder::{Clauses, StatementBuilder};
use super::fold_facts::{FoldFact, OtherFold, may_differ};
use crate::build::Build;
use crate::fold::{Fold, Part};
use crate::linear::shifted;
use crate::variables::placeholder;

impl StatementBuilder<'_> {
    pub(super) fn about_fold(&mut self, fact: FoldFact) -> Option<Clauses> {
        let fold = self.analysis.fold.as_ref()?;
        let mut clauses = match fact {
            FoldFact::Defined => {
                let requires = self.in_each_turn(fold, &fold.partial, Term::TRUE, |terms, term| terms.def(term));
                Clauses::new(requires, self.call_is_defined)
            }
            FoldFact::Agrees { other, exceptions } => self.fold_agrees(fold, other, exceptions)?,
            FoldFact::AgreesUntil => self.fold_agrees_until(fold)?,
            FoldFact::Splits => self.fold_splits(fold)?,
            FoldFact::Bounded => self.fold_is_bounded(fold)?,
            FoldFact::Grows => self.fold_grows(fold)?,
            FoldFact::Each { is_least } => self.fold_covers_each_turn(fold, is_least)?,
            FoldFact::Uniform => self.fold_of_uniform_turns(fold)?,
            FoldFact::OverSlice => self.fold_is_over_slice()?,
        };
        if fold.must_meet_limit {
            clauses.requires.push(fold.in_order(self.terms, Op::AtMost, fold.counter, fold.limit));
        }
        Some(clauses)
    }

    /// That `claim` holds of each of `parts`, in each turn that evaluates it and meets the `condition` on its index. There is
    /// one `forall` for all the parts, so a search that refutes it has one turn to look at.
    fn in_each_turn(
        &mut self,
        fold: &Fold,
        parts: &[Part],
        condition: Term,
        claim: impl Fn(&mut Terms, Term) -> Term,
    ) -> Vec<Term> {
        let index = placeholder(self.terms, Term::INT, 0);
        let turn = fold.turn_at(self.terms, index);
        let mut hypotheses = Vec::new();
        let mut of_turn = Vec::new();
        for part in parts {
            let claimed = claim(self.terms, part.term);
            if !self.terms.mentions(part.term, fold.counter) {
                hypotheses.push(claimed);
                continue;
            }
            let conditions = [fold.evaluates(self.terms, part, turn), condition];
            let applies = self.terms.conjunction(&conditions);
            let claimed = fold.in_turn(self.terms, claimed, turn);
            let formula = self.terms.node(Op::Implies, &[applies, claimed]);
            if !of_turn.contains(&formula) {
                of_turn.push(formula);
            }
        }
        if !of_turn.is_empty() {
            let body = self.terms.conjunction(&of_turn);
            hypotheses.push(self.terms.for_all(&[index], body));
        }
        hypotheses
    }

    /// That the fold which `renaming` gives reads the same, in the turns that meet the `condition`.
    fn reads_agree(&mut self, fold: &Fold, renaming: &[(Term, Term)], condition: Term) -> Option<Vec<Term>> {
        Some(self.in_each_turn(fold, fold.reads.as_ref()?, condition, |terms, read| {
            let other_read = terms.substituted(read, renaming);
            terms.same(other_read, read)
        }))
    }

    fn fold_agrees_until(&mut self, fold: &Fold) -> Option<Clauses> {
        let renaming = self.other_fold(OtherFold::Anywhere);
        let later = self.add_parameter("later", Term::INT);
        let turn = self.in_any_turn(fold, fold.counter);
        let is_earlier = fold.in_order(self.terms, Op::Less, turn, later);
        let mut requires = self.reads_agree(fold, &renaming, is_earlier)?;
        requires.push(fold.in_order(self.terms, Op::AtMost, fold.counter, later));
        requires.push(fold.in_order(self.terms, Op::AtMost, later, fold.limit));
        requires.push(self.call_is_defined);
        let rest = self.call_with(fold.position, later);
        let [other_call, other_rest] = [self.call, rest].map(|call| self.terms.substituted(call, &renaming));
        let change = self.terms.node(Op::Subtract, &[other_rest, rest]);
        let expected = self.terms.node(Op::Add, &[self.call, change]);
        Some(Clauses::new(requires, self.terms.same(other_call, expected)))
    }

    fn fold_agrees(&mut self, fold: &Fold, other: OtherFold, exceptions: u8) -> Option<Clauses> {
        let renaming = self.other_fold(other);
        let there = |terms: &mut Terms, term: Term| terms.substituted(term, &renaming);
        let turns: Vec<Term> =
            ["first", "second"][..exceptions.into()].iter().map(|name| self.add_parameter(name, Term::INT)).collect();
        let any_index = placeholder(self.terms, Term::INT, 0);
        let is_no_exception: Vec<Term> = turns.iter().map(|&index| self.terms.differ(any_index, index)).collect();
        let is_no_exception = self.terms.conjunction(&is_no_exception);
        let mut requires = self.reads_agree(fold, &renaming, is_no_exception)?;
        if let OtherFold::AfterWrite(_) = other {
            let written = there(self.terms, Term::NOW);
            requires.push(self.terms.def(written));
        }
        if let [first, second] = turns[..] {
            requires.push(self.terms.differ(first, second));
        }
        requires.extend(turns.first().map(|_| self.call_is_defined));

        let mut expected = self.call;
        for index in turns {
            let turn = fold.turn_at(self.terms, index);
            let before = fold.in_turn(self.terms, fold.summand()?, turn);
            let after = there(self.terms, before);
            let change = self.terms.node(Op::Subtract, &[after, before]);
            let choices = [fold.reads_in(self.terms, turn), change, self.terms.number(0)];
            let counted = self.terms.node(Op::If, &choices);
            expected = self.terms.node(Op::Add, &[expected, counted]);
        }
        let mut other_call = there(self.terms, self.call);
        // After an exception the two have added up different amounts, so the induction needs any two.
        if let Some(position) = fold.accumulator.filter(|_| exceptions > 0) {
            let (own, other) = (self.arguments[position], self.add_parameter("other_total", Term::INT));
            other_call = self.terms.substituted(other_call, &[(own, other)]);
            let lead = self.terms.node(Op::Subtract, &[other, own]);
            expected = self.terms.node(Op::Add, &[expected, lead]);
        }
        Some(Clauses::new(requires, self.terms.same(other_call, expected)))
    }

    /// Adds the parameters that pick the other fold. Returns what takes the place of `now` in it, and of each pointer.
    fn other_fold(&mut self, other: OtherFold) -> Vec<(Term, Term)> {
        if let OtherFold::AfterWrite(place) = other {
            let address = self.any_address(place).address;
            let value = self.add_parameter("value", place.target(self.terms));
            return vec![(Term::NOW, self.terms.node(Op::Store, &[Term::NOW, address, value]))];
        }
        let mut renaming = vec![(Term::NOW, self.add_parameter("other", Term::MEMORY))];
        for (position, argument) in self.arguments.clone().into_iter().enumerate() {
            let ty = self.terms.ty(argument);
            if may_differ(self.terms, ty) {
                let name = format!("other_{}", self.parameter_names[position]);
                renaming.push((argument, self.add_parameter(&name, ty)));
            }
        }
        renaming
    }

    fn fold_is_over_slice(&mut self) -> Option<Clauses> {
        let over = self.analysis.over_slice?;
        let (arguments, &[low, high]) = self.arguments.split_last_chunk()?;
        let mut arguments = arguments.to_vec();
        let [function, slice] = [over.function, over.slice].map(|index| self.terms.symbol(index));
        let sequence = self.terms.call(slice, Term::NOW, &[arguments[over.position], low, high]);
        arguments[over.position] = sequence;
        let of_slice = self.terms.call(function, Term::NOW, &arguments);
        Some(Clauses::new(vec![self.terms.def(sequence)], self.terms.same(of_slice, self.call)))
    }

    fn fold_splits(&mut self, fold: &Fold) -> Option<Clauses> {
        let position = fold.limit_position?;
        let cut = self.add_parameter("cut", Term::INT);
        let middle = self.terms.substituted(fold.limit, &[(self.arguments[position], cut)]);
        let requires = vec![
            fold.in_order(self.terms, Op::AtMost, fold.counter, middle),
            fold.in_order(self.terms, Op::AtMost, middle, fold.limit),
        ];
        let halves = [self.call_with(position, cut), self.call_with(fold.position, middle)];
        let both = self.terms.node(Op::Add, &halves);
        Some(Clauses::new(requires, self.terms.same(self.call, both)))
    }

    /// That the fold is defined, and that no turn takes anything away from it.
    pub(super) fn only_gains(&mut self, fold: &Fold) -> Option<Vec<Term>> {
        let mut requires = vec![self.call_is_defined];
        if !fold.is_count {
            let sides = [self.terms.number(0), self.in_any_turn(fold, fold.summand()?)];
            let is_gain = self.terms.node(Op::AtMost, &sides);
            requires.push(self.in_all_turns(fold, is_gain));
        }
        Some(requires)
    }

    fn fold_is_bounded(&mut self, fold: &Fold) -> Option<Clauses> {
        let mut requires = self.only_gains(fold)?;
        let sides = if fold.is_count {
            requires.push(fold.in_order(self.terms, Op::AtMost, fold.counter, fold.limit));
            [self.call, fold.distance(self.terms, fold.counter, fold.limit)]
        } else {
            [self.terms.number(0), self.call]
        };
        Some(Clauses::new(requires, self.terms.node(Op::AtMost, &sides)))
    }

    fn fold_grows(&mut self, fold: &Fold) -> Option<Clauses> {
        let later = self.add_parameter("later", Term::INT);
        let previous = shifted(self.terms, later, -fold.direction);
        let mut requires = self.only_gains(fold)?;
        requires.push(fold.passes(self.terms, previous));
        let parts = [fold.in_turn(self.terms, fold.summand()?, previous), self.call_with(fold.position, later)];
        let least = self.terms.node(Op::Add, &parts);
        Some(Clauses::new(requires, self.terms.node(Op::AtMost, &[least, self.call])))
    }
}
