//! Proves a derived lemma about a fold, by induction on how far its counter is from its limit.

use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::derived_lemma::FoldFact;
use scopecert_logic::linear::shifted;
use scopecert_logic::proof::Thm;
use scopecert_smt::Problem;

use super::prover::Prover;
use super::scheme::Scheme;
use super::strategy::{FOLD_STEP, FOLDS_AGREE};

impl Prover<'_> {
    /// `problem` is the statement of `fact` about `function`, and has parameters of these `types`.
    pub(super) fn along_fold(
        &mut self,
        problem: &Problem,
        function: usize,
        fact: FoldFact,
        types: &[Term],
    ) -> Option<Thm> {
        let theory = self.theory;
        let analysis = &theory.functions[function];
        let fold = analysis.fold.as_ref()?;
        let parameters = self.parameters(types);
        let symbol = self.symbol(function);
        let call = self.call(symbol, Term::NOW, &parameters[..theory.terms.declarations[function].types.len()]);
        // The last call may go past the limit, and the measure must still be a natural number.
        let distance = fold.distance(self.terms_mut(), fold.counter, fold.limit);
        let measure = shifted(self.terms_mut(), distance, fold.stride);
        let mut variables: Vec<Term> = analysis.moving.iter().map(|&position| parameters[position]).collect();
        if fold.accumulator.is_some() && matches!(fact, FoldFact::Agrees { exceptions: 1.., .. }) {
            variables.extend(parameters.last());
        }

        let induction = self.start_induction(problem, &Scheme { measure, variables, call: Some(call) });
        match self.attempt(&induction.step, FOLD_STEP) {
            Ok(step) => Some(self.finish_induction(induction, step)),
            Err(_) if matches!(fact, FoldFact::Agrees { .. }) => self.attempt(problem, FOLDS_AGREE).ok(),
            Err(_) => None,
        }
    }
}
