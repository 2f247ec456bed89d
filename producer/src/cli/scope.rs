//! `scopecert scope`: prints the scope functions of a source.

use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::diagnostic::did_you_mean;
use scopecert_inspect::{scope_derivation, scope_equation};
use scopecert_kernel::internals::{Kind, Terms, finish, shown};

use super::output::{self, give_up};
use crate::source;

pub const EXAMPLES: &str = "\
Examples:
  scopecert scope bst.scope
  scopecert scope bst.scope Dom --derivation

Exit status: 0 if it was printed; 2 for bad usage, or an unreadable or ill-formed source.";

#[derive(clap::Args)]
pub struct Arguments {
    /// A source
    #[arg(value_name = "FILE.scope")]
    source: PathBuf,
    /// One function, which may be imported [default: those that the file defines, or else those that it imports]
    function: Option<String>,
    /// Print it as the kernel derives it, clause by clause, and not simplified
    #[arg(long)]
    derivation: bool,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let mut module = match source::load(&self.source) {
            Ok(module) => module,
            Err(error) => return output::ill_formed(&error, false),
        };
        let declarations = &module.terms.declarations;
        let mut functions: Vec<usize> =
            (0..declarations.len()).filter(|&at| declarations[at].kind == Kind::Function).collect();
        let place = |function: &usize| module.bodies[*function].as_ref().map(|body| (body.span.file, body.span.start));
        functions.sort_by_key(place);
        let is_own = |function: &usize| matches!(place(function), Some((0, _)));
        if let Some(name) = &self.function {
            let guess = did_you_mean(name, functions.iter().map(|&function| declarations[function].name.as_str()));
            functions.retain(|&function| declarations[function].name == *name);
            if declarations.iter().any(|one| one.name == *name && one.kind == Kind::Predicate) {
                return give_up(&format!("`{name}` is a predicate, and only a function has a scope"), false);
            } else if functions.is_empty() {
                let guess = guess.map(|guess| format!("; {guess}")).unwrap_or_default();
                return give_up(&format!("{} has no function `{name}`{guess}", shown(&self.source)), false);
            }
        } else if functions.is_empty() {
            return finish(&format!("{} has no function\n", shown(&self.source)), 0);
        } else if functions.iter().any(is_own) {
            functions.retain(is_own);
        }
        let texts: Result<Vec<_>, _> = functions.into_iter().map(|one| self.text(&mut module.terms, one)).collect();
        texts.map_or_else(|error| give_up(&error, false), |texts| finish(&(texts.join("\n\n") + "\n"), 0))
    }

    fn text(&self, terms: &mut Terms, function: usize) -> Result<String, String> {
        let text = if self.derivation {
            scope_derivation::derive(terms, function)
                .ok()
                .map(|scope| format!("{}\n  {}", scope.definition, scope.derivation.join("\n  ")))
        } else {
            scope_equation::equation(terms, function)
        };
        text.ok_or_else(|| format!("the scope of `{}` is too large to print", terms.declarations[function].name))
    }
}
