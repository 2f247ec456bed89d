//! `scopecert run`: executes a program or a procedure, or evaluates a lemma, and checks its contract as it goes.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use scopecert_base::diagnostic::{Diagnostic, counted, did_you_mean};
use scopecert_eval::counterexample::{Counterexample, Explanation, Trace};
use scopecert_eval::run::{Ending, Request, Tally, run};
use scopecert_ir::{Claim, ClaimId, Module};
use scopecert_kernel::internals::{finish, shown};
use serde_json::{Value, json};

use super::c_flags::CFlags;
use super::files::{svg_path, write_atomically};
use super::output::{self, EXIT_FAILURE, EXIT_SUCCESS, EXIT_UNUSABLE, give_up};
use super::selection;
use crate::report::failure::explanation::explained;
use crate::report::failure::{found, trace};
use crate::report::heap;
use crate::source::is_named;

pub const EXAMPLES: &str = "\
Examples:
  scopecert run list.scope reverse                                   100 generated starts
  scopecert run list.scope reverse 'x = {val: 1, next: {val: 2}}'    one run, on a list of two
  scopecert run sort.scope sort 'n = 3; a = [5, 1, 4]' --trace
  scopecert run list.scope find 'v = 7' --runs 1000                  generate all but v
  scopecert run rows.scope sum 'a = [5, 1, 4]; n = 3'                a procedure, on a row of three
  scopecert run mean.c mean 'lo = 1; hi = 5' -I include              a function of C

Exit status: 0 if no run breaks anything; 1 if one does; 2 for bad usage, an ill-formed source,
inputs that do not meet the precondition, or a run that cannot be finished.";

/// How many starts are generated when neither an input nor `--runs` is given.
const GENERATED_RUNS: usize = 100;

#[derive(clap::Args)]
pub struct Arguments {
    /// A source, .scope or .c
    #[arg(value_name = "FILE")]
    source: PathBuf,
    /// A program, a procedure or a function of C, or a lemma or an axiom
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
    #[command(flatten)]
    c_flags: CFlags,
}

/// What the command has to say about its runs.
struct Report {
    status: u8,
    /// For standard output, unless JSON is asked for.
    text: String,
    /// The keys of the JSON document that depend on how the runs ended.
    document: Value,
    diagnostic: Option<Diagnostic>,
    /// The run that `--heap` draws.
    trace: Trace,
}

impl Arguments {
    pub fn run(self) -> ExitCode {
        let source = match selection::one_source(&self.source, &self.c_flags) {
            Ok(source) => source,
            Err(error) => return give_up(&error, self.json),
        };
        // If all of a C file can be read, no callee has to be left to its contract.
        match source.load().or_else(|_| source.load_only(std::slice::from_ref(&self.program))) {
            Ok(lowered) => self.execute(&lowered.module).unwrap_or_else(|error| give_up(&error, self.json)),
            Err(error) => output::ill_formed(&error, self.json),
        }
    }

    fn execute(&self, module: &Module) -> Result<ExitCode, String> {
        let Report { status, text, mut document, diagnostic, trace } = self.report(module)?;
        let diagnostic = diagnostic.map(|diagnostic| module.located(diagnostic));
        output::report(&module.files, &diagnostic);
        if let Some(path) = &self.heap {
            write_atomically(path, heap::drawing([(self.program.as_str(), &trace)]).as_bytes())?;
        }
        if !self.json {
            return Ok(finish(&text, status));
        }
        document["version"] = json!(1);
        document["name"] = json!(self.program);
        document["ok"] = json!(status == EXIT_SUCCESS);
        document["errors"] = json!([]);
        document["diagnostics"] = diagnostic.iter().map(|diagnostic| diagnostic.json(&module.files)).collect();
        Ok(finish(&format!("{document}\n"), status))
    }

    /// Makes the runs. The error says why there is none to show.
    fn report(&self, module: &Module) -> Result<Report, String> {
        let name = &self.program;
        let claim = self.find_claim(module)?;
        let request = Request {
            inputs: &self.inputs,
            runs: self.generated_runs(),
            seed: self.seed,
            checks_hints: !self.no_hints,
            keeps_every_move: self.trace,
            steps: self.steps,
        };
        match run(module, claim, &request)? {
            Ending::Kept { tally, trace } => Ok(self.kept(module, &tally, trace)),
            Ending::Broken(counterexample) => Ok(self.broken(module, &module[claim], *counterexample)),
            Ending::Refused { explanation, trace } => Ok(self.refused(module, &explanation, trace)),
            Ending::NoStart => {
                let advice = "give inputs that do, or see whether it is contradictory";
                Err(format!("found no start that meets the precondition of `{name}`; {advice}"))
            }
            Ending::NoOutcome(callee) => Err(format!(
                "cannot finish a run of `{name}`: found no outcome of a call of `{}` that certainly meets its contract",
                module[callee].name
            )),
            Ending::Undecided(obstacle) => Err(format!("cannot finish a run of `{name}`: {obstacle}")),
        }
    }

    /// The claim that was named. One of the file itself hides an imported one.
    fn find_claim(&self, module: &Module) -> Result<ClaimId, String> {
        if let Some(claim) = module
            .claims
            .rposition(|claim| claim.name == self.program)
            .or_else(|| module.claims.position(|claim| is_named(module, claim, &self.program)))
        {
            return Ok(claim);
        }
        let names = Vec::from_iter(module.claims.iter().filter(|claim| !claim.imported).map(|claim| &*claim.name));
        let advice = match did_you_mean(&self.program, names.iter().copied()) {
            Some(suggestion) => suggestion,
            None if names.is_empty() => "it has no claim".to_owned(),
            None => format!("it has {}", names.join(", ")),
        };
        let kind = if module.is_c() { "function" } else { "program" };
        Err(format!("{} has no {kind} or lemma `{}`; {advice}", shown(&self.source), self.program))
    }

    /// How many starts to generate. There is none if the inputs describe the one start.
    fn generated_runs(&self) -> Option<usize> {
        match self.runs {
            Some(runs) => Some(runs.get()),
            None if self.inputs.is_empty() => Some(GENERATED_RUNS),
            None => None,
        }
    }

    fn kept(&self, module: &Module, tally: &Tally, trace: Trace) -> Report {
        let mut lines = Vec::new();
        if tally.runs > 1 {
            lines.push("One of the runs:".to_owned());
        }
        lines.extend(trace::paragraphs(module, &trace));
        lines.extend(self.summary(module, tally));
        let document = json!({
            "runs": tally.runs,
            "run": trace::json(module, &trace),
            "checks": tally.checks,
            "unsettled": tally.unsettled,
        });
        Report { status: EXIT_SUCCESS, text: lines.join("\n") + "\n", document, diagnostic: None, trace }
    }

    /// A line on what was checked, and a note on each thing that makes that less than it seems.
    fn summary(&self, module: &Module, tally: &Tally) -> Vec<String> {
        let runs = counted(tally.runs, "run");
        let checks = counted(tally.checks, "check");
        let mut lines = vec![format!("{}: nothing failed in {runs}, with {checks}", self.program)];
        if tally.unsettled > 0 {
            let unsettled = counted(tally.unsettled, "check");
            lines.push(format!("note: {unsettled} tried only some values of a quantifier, or could not tell"));
        }
        if let Some(condition) = tally.endless {
            let line = module.position(condition).line;
            lines.push(format!("note: a run never leaves the loop on line {line}, which a partial claim allows"));
        }
        if let Some(call) = tally.endless_call {
            let line = module.position(call).line;
            lines.push(format!("note: a run never returns from the call on line {line}, which a partial claim allows"));
        }
        if self.generated_runs().is_some_and(|asked| tally.runs < asked) {
            lines.push("note: no other start was found within the budget".to_owned());
        }
        lines
    }

    fn broken(&self, module: &Module, claim: &Claim, counterexample: Counterexample) -> Report {
        let mut diagnostic = found::diagnostic(module, claim, &counterexample);
        // A user who gave the whole start knows how to run it again.
        if self.generated_runs().is_some() {
            diagnostic = diagnostic.maybe_help(found::replay(module, claim, &counterexample));
        }
        Report {
            status: EXIT_FAILURE,
            text: String::new(),
            document: json!({"run": found::json(module, claim, &counterexample)}),
            diagnostic: Some(diagnostic),
            trace: counterexample.trace,
        }
    }

    fn refused(&self, module: &Module, explanation: &Explanation, trace: Trace) -> Report {
        let error = Diagnostic::error(format!("the inputs do not meet the precondition of `{}`", self.program));
        let mut error = explained(module, error, explanation);
        error.notes.extend(trace::paragraphs(module, &trace));
        // The inputs are at fault, so this replaces any advice on how to change the formula.
        error.help =
            vec![format!("what is not given is 0, false or {}; with `--runs N` it is generated", module.null_word())];
        Report { status: EXIT_UNUSABLE, text: String::new(), document: json!({}), diagnostic: Some(error), trace }
    }
}
