//! Puts an instance into words, for a trace.

use scopecert_kernel::internals::Term;
use scopecert_logic::build::Build;
use scopecert_logic::proof::Thm;

use crate::context::Context;
use crate::core::Core;
use crate::instance::{Instance, Source};
use crate::theories::Theories;
use crate::trace::{Description, show_all};

/// Describes an instance whose first sequent is `thm`.
pub fn describe(core: &Core, theories: &Theories, instance: &Instance, thm: Thm) -> Description {
    let context = &*core.context;
    match instance {
        Instance::Unfold(call) => about_call(context, "unfolding", core.term(*call)),
        Instance::Frame(call, _) | Instance::Agreement(call, _) => about_call(context, "frame", core.term(*call)),
        Instance::Term(term) => Description {
            source: "terms that are brought in".to_owned(),
            instance: format!("term {}", context.show(*term)),
        },
        Instance::Axiom(axiom) | Instance::AxiomFor(axiom, _) => {
            let source = format!("axiom {}", axiom.schema().name);
            Description { instance: format!("{source}: {}", show_sequent(context, thm)), source }
        }
        Instance::Derived { lemma, memory, values } => Description::of_derived_lemma(context, *lemma, *memory, values),
        Instance::Match(matched) => {
            let values: Vec<Term> = matched.values.iter().map(|&value| core.term(value)).collect();
            match matched.source {
                Source::Lemma(lemma) => {
                    let (&memory, values) = values.split_last().expect("a match of a lemma has a memory");
                    Description::of_lemma(context, "lemma", &context.lemma(lemma).name, memory, values)
                }
                Source::Quantifier(quantifier) => {
                    let source = context.show(core.term(theories.quantifiers[quantifier].guard.atom()));
                    Description { instance: format!("at {}: {source}", show_all(context, &values)), source }
                }
            }
        }
    }
}

fn about_call(context: &Context, kind: &str, call: Term) -> Description {
    let name = &context.terms().declarations[context.callee(call)].name;
    let source = if context.is_scope_call(call) {
        format!("{kind} of the scope of {name}")
    } else {
        format!("{kind} of {name}")
    };
    Description { source, instance: format!("{kind} of {}", context.show(call)) }
}

fn show_sequent(context: &Context, thm: Thm) -> String {
    let side = |is_right: bool| {
        let literals = context.proof.sequent(thm).iter().filter(|literal| literal.is_right() == is_right);
        show_all(context, &literals.map(|literal| literal.formula()).collect::<Vec<_>>())
    };
    format!("{} ⊢ {}", side(false), side(true)).trim().to_owned()
}
