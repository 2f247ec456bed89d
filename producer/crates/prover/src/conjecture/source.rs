//! A conjecture as text.

use scopecert_kernel::internals::{Op, Printer, Term, Terms};
use scopecert_logic::build::Build;

use super::statement::Conjecture;

impl Conjecture {
    /// The lemma as a source would have it, from its parameters on.
    pub fn source(&self, terms: &Terms) -> String {
        let mut printer = self.printer(terms);
        let declare = |&variable: &Term| format!("{}: {}", printer.term(variable), printer.term(terms.ty(variable)));
        let parameters: Vec<String> = self.variables.iter().map(declare).collect();
        let mut text = format!("({})", parameters.join(", "));
        for &premise in &self.premises {
            text += &format!("\n  requires {};", printer.term(premise));
        }
        text += &format!("\n  ensures {};", printer.term(self.conclusion));
        let patterns: Vec<String> = self.trigger.iter().map(|&pattern| printer.term(pattern)).collect();
        text + &format!("\n  trigger {};", patterns.join(", "))
    }

    /// The sequent on one line, for a trace.
    pub fn sequent(&self, terms: &Terms) -> String {
        let mut printer = self.printer(terms);
        let premises: Vec<String> = self.premises.iter().map(|&premise| printer.term(premise)).collect();
        format!("{} ⊢ {}", premises.join(", "), printer.term(self.conclusion)).trim_start().to_owned()
    }

    fn printer<'t>(&self, terms: &'t Terms) -> Printer<'t> {
        let types = self.types(terms);
        let name = |(position, &ty): (usize, &Term)| {
            let names = usual_names(terms.op(ty));
            let earlier = types[..position].iter().filter(|&&other| usual_names(terms.op(other)) == names).count();
            names[earlier % names.len()]
        };
        let names: Vec<&str> = types.iter().enumerate().map(name).collect();
        let mut printer = Printer::new(terms, &types, &names);
        printer.typed = true;
        printer
    }
}

fn usual_names(kind: Op) -> [&'static str; 4] {
    match kind {
        Op::SeqType | Op::SetType => ["s", "t", "u", "w"],
        Op::PointerType => ["x", "y", "z", "p"],
        _ => ["a", "b", "c", "d"],
    }
}
