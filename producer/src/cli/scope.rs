//! `scopecert scope`: prints the scope functions of a source.

use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::diagnostic::did_you_mean;
use scopecert_inspect::{scope_derivation, scope_equation};
use scopecert_ir::{FunctionId, Module};
use scopecert_kernel::internals::{finish, shown};
use scopecert_logic::Lowered;

use super::output::{self, EXIT_SUCCESS, give_up};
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
        let mut lowered = match source::load(&self.source) {
            Ok(lowered) => lowered,
            Err(error) => return output::ill_formed(&error, false),
        };
        match self.text(&mut lowered) {
            Ok(text) => finish(&text, EXIT_SUCCESS),
            Err(error) => give_up(&error, false),
        }
    }

    fn text(&self, lowered: &mut Lowered) -> Result<String, String> {
        let functions = match &self.function {
            Some(name) => vec![self.named(&lowered.module, name)?],
            None => default_functions(&lowered.module),
        };
        if functions.is_empty() {
            return Ok(format!("{} has no function\n", shown(&self.source)));
        }
        // The printer marks a name such as `valid` only in a file that has format 2, and so can have the built-in one.
        lowered.terms.version = lowered.terms.declarations.iter().map(|one| one.version).max().unwrap_or(1);
        let texts: Vec<String> =
            functions.into_iter().map(|function| self.scope_of(lowered, function)).collect::<Result<_, _>>()?;
        Ok(texts.join("\n\n") + "\n")
    }

    fn named(&self, module: &Module, name: &str) -> Result<FunctionId, String> {
        match module.functions.position(|function| function.name == name) {
            Some(id) if module[id].is_predicate => {
                Err(format!("`{name}` is a predicate, and only a function has a scope"))
            }
            Some(id) => Ok(id),
            None => {
                let functions = module.functions.iter().filter(|function| !function.is_predicate);
                let guess = did_you_mean(name, functions.map(|function| function.name.as_str()));
                let guess = guess.map(|guess| format!("; {guess}")).unwrap_or_default();
                Err(format!("{} has no function `{name}`{guess}", shown(&self.source)))
            }
        }
    }

    fn scope_of(&self, lowered: &mut Lowered, function: FunctionId) -> Result<String, String> {
        let declaration = lowered.declaration_of(function);
        let text = if self.derivation {
            let derived = scope_derivation::derive(&mut lowered.terms, declaration).ok();
            derived.map(|scope| format!("{}\n  {}", scope.definition, scope.derivation.join("\n  ")))
        } else {
            scope_equation::equation(&lowered.terms, declaration)
        };
        text.ok_or_else(|| format!("the scope of `{}` is too large to print", lowered.module[function].name))
    }
}

/// The functions that the file defines or, if it defines none, those that it imports. They are in the order of the
/// source.
fn default_functions(module: &Module) -> Vec<FunctionId> {
    let mut functions: Vec<FunctionId> = module.functions.indices().filter(|&id| !module[id].is_predicate).collect();
    functions.sort_by_key(|&id| module[id].span.file);
    let is_own = |&id: &FunctionId| module[id].span.file == 0;
    if functions.iter().any(is_own) {
        functions.retain(is_own);
    }
    functions
}
