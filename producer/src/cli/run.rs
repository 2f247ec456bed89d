//! `scopecert run`: executes a program, or evaluates a lemma, and checks its contract as it goes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::diagnostic::{Diagnostic, counted, did_you_mean, position};
use scopecert_eval::run::{Ending, Request, Tally, run};
use scopecert_kernel::internals::{finish, shown};
use scopecert_logic::model::{Claim, Module};
use serde_json::json;

use super::files::{svg_path, write_atomically};
use super::output::{self, give_up};
use crate::report::failure::{found, story};
use crate::report::heap;
use crate::source;

pub const EXAMPLES: &str = "\
Examples:
  scopecert run list.scope reverse                                   100 generated starts
  scopecert run list.scope reverse 'x = {val: 1, next: {val: 2}}'    one run, on a list of two
  scopecert run sort.scope sort 'n = 3; a = [5, 1, 4]' --trace
  scopecert run list.scope find 'v = 7' --runs 1000                  generate all but v

Exit status: 0 if no run breaks anything; 1 if one does; 2 for bad usage, an ill-formed source,
inputs that do not meet the precondition, or a run that cannot be finished.";

const GENERATED_RUNS: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// A source
    #[arg(value_name = "FILE.scope")]
    source: PathBuf,
    /// A program, or a lemma or an axiom
    program: String,
    /// `place = value`, with `;` between several; what is not given is 0, false or nil
    #[arg(value_name = "INPUT")]
    inputs: Vec<String>,
    /// Generate N starts, and all that the inputs leave open [default: 100, if there is no input]
    #[arg(long, value_name = "N")]
    runs: Option<NonZeroUsize>,
    /// Generate other starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Check the contract alone, and no invariant, variant or assertion
    #[arg(long)]
    no_hints: bool,
    /// Print every move, and not only the first and the last
    #[arg(long)]
    trace: bool,
    /// Give up after this many steps of evaluation
    #[arg(long, value_name = "N", default_value_t = 50_000_000)]
    steps: u64,
    /// Draw the run's memories in this file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    heap: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        match source::load(&self.source) {
            Ok(module) => self.execute(&module).unwrap_or_else(|error| give_up(&error, self.json)),
            Err(error) => output::ill_formed(&error, self.json),
        }
    }

    fn find(&self, module: &Module) -> Result<usize, String> {
        module.claims.iter().rposition(|claim| claim.name == self.program).ok_or_else(|| {
            let own: Vec<&str> =
                module.claims.iter().filter(|claim| !claim.imported).map(|claim| &*claim.name).collect();
            let listed =
                || if own.is_empty() { "it has no claim".into() } else { format!("it has {}", own.join(", ")) };
            let advice = did_you_mean(&self.program, own.iter().copied()).unwrap_or_else(listed);
            format!("{} has no program or lemma `{}`; {advice}", shown(&self.source), self.program)
        })
    }

    fn execute(&self, module: &Module) -> Result<ExitCode, String> {
        let (index, Arguments { inputs, seed, steps, .. }) = (self.find(module)?, self);
        let runs = self.runs.map(usize::from).or(inputs.is_empty().then_some(GENERATED_RUNS));
        let request =
            Request { inputs, runs, seed: *seed, checks_hints: !self.no_hints, traces: self.trace, steps: *steps };
        let (claim, name, ending) = (&module.claims[index], &self.program, run(module, index, &request)?);
        let mut document = json!({"version": 1, "name": name, "errors": []});
        let (code, told, diagnostic, text) = match &ending {
            Ending::Kept { tally, story } => {
                (document["runs"], document["run"]) = (json!(tally.runs), story::json(module, story));
                (document["checks"], document["unsettled"]) = (json!(tally.checks), json!(tally.unsettled));
                let heading = (tally.runs > 1).then(|| "One of the runs:".to_owned());
                let lines =
                    heading.into_iter().chain(story::paragraphs(module, story)).chain(summary(module, claim, tally));
                let too_few = runs.filter(|&asked| tally.runs < asked);
                let lines = lines.chain(too_few.map(|_| "note: no other start was found within the budget".to_owned()));
                (0, story, None, lines.map(|line| line + "\n").collect())
            }
            Ending::Broken(finding) => {
                document["run"] = found::json(module, claim, finding);
                let replay = runs.and_then(|_| found::replay(module, claim, finding));
                let diagnostic = found::diagnostic(module, claim, finding).maybe_help(replay);
                (1, &finding.story, Some(diagnostic), String::new())
            }
            Ending::Refused(explanation, story) => {
                let error = Diagnostic::error(format!("the inputs do not meet the precondition of `{name}`"));
                let mut error = found::explained(module, error, explanation);
                error.notes.extend(story::paragraphs(module, story));
                error.help = vec!["what is not given is 0, false or nil; with `--runs N` it is generated".into()];
                (2, story, Some(error), String::new())
            }
            Ending::NoStart => {
                let advice = "give inputs that do, or see whether it is contradictory";
                return Err(format!("found no start that meets the precondition of `{name}`; {advice}"));
            }
            Ending::Undecided(obstacle) => return Err(format!("cannot finish a run of `{name}`: {obstacle}")),
        };
        output::report(&module.files, &diagnostic);
        if let Some(path) = &self.heap {
            write_atomically(path, heap::drawing([(name.as_str(), told)]).as_bytes())?;
        }
        document["ok"] = json!(code == 0);
        document["diagnostics"] = diagnostic.iter().map(|diagnostic| diagnostic.json(&module.files)).collect();
        Ok(finish(&if self.json { format!("{document}\n") } else { text }, code))
    }
}

fn summary(module: &Module, claim: &Claim, Tally { runs, checks, unsettled, endless }: &Tally) -> Vec<String> {
    let mut lines = vec![format!(
        "{}: nothing failed in {}, with {}",
        claim.name,
        counted(*runs, "run"),
        counted(*checks, "check")
    )];
    if *unsettled > 0 {
        lines.push(format!(
            "note: {} tried only some values of a quantifier, or could not tell",
            counted(*unsettled, "check")
        ));
    }
    if let Some(span) = endless {
        let line = position(&module.files, *span).line;
        lines.push(format!("note: a run never leaves the loop on line {line}, which a partial claim allows"));
    }
    lines
}
