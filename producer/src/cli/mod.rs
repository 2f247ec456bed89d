//! The `scopecert` command line: one module for each command.

mod c_flags;
mod check;
mod compile_commands;
mod compiler_flags;
mod diff;
mod files;
mod lock;
mod output;
mod progress;
mod prove;
mod run;
mod scope;
mod search_trace;
mod selection;
mod show;
mod sources;
mod summary;
mod translate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use scopecert_base::threads;
use scopecert_kernel::internals::finish;

use output::{EXIT_SUCCESS, failed};

const EXAMPLES: &str = "\
Examples:
  scopecert prove list.scope                      prove its claims and write list.scert
  scopecert prove ring.c -I include               the same for C with ACSL contracts
  scopecert check list.scert --source list.scope  check the certificate, and that it is not stale
  scopecert show list.scert reverse               print a program with its assertions
  scopecert diff old.scert new.scert              say which statements and proofs changed
  scopecert lock certificates -o proofs.lock      pin the statements for CI";

/// Proves pointer programs in Scope Logic, and writes certificates that a small kernel checks
#[derive(Parser)]
#[command(name = "scopecert", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Prove the claims of sources, and write their certificates
    #[command(after_help = prove::EXAMPLES)]
    Prove(prove::Arguments),
    /// Check certificates with the kernel
    #[command(after_help = check::EXAMPLES)]
    Check(check::Arguments),
    /// Show what a certificate proves, and how
    #[command(after_help = show::EXAMPLES)]
    Show(show::Arguments),
    /// Say which statements, proofs and assumptions differ between two certificates
    #[command(after_help = diff::EXAMPLES)]
    Diff(diff::Arguments),
    /// Write a lock file, which pins statements and axioms for `check --lock`
    #[command(after_help = lock::EXAMPLES)]
    Lock(lock::Arguments),
    /// Run a program on given or generated inputs, and check its contract as it goes
    #[command(after_help = run::EXAMPLES)]
    Run(run::Arguments),
    /// Print the .scope source that stands for a C file, and that `prove` proves
    #[command(after_help = translate::EXAMPLES)]
    Translate(translate::Arguments),
    /// Print which memory each function reads: its scope function
    #[command(after_help = scope::EXAMPLES)]
    Scope(scope::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  scopecert completions bash > ~/.local/share/bash-completion/completions/scopecert"
    )]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn run(self) -> ExitCode {
        match self {
            Command::Prove(arguments) => arguments.run(),
            Command::Check(arguments) => arguments.run(),
            Command::Show(arguments) => arguments.run(),
            Command::Diff(arguments) => arguments.run(),
            Command::Lock(arguments) => arguments.run(),
            Command::Run(arguments) => arguments.run(),
            Command::Translate(arguments) => arguments.run(),
            Command::Scope(arguments) => arguments.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "scopecert", &mut script);
                finish(&String::from_utf8_lossy(&script), EXIT_SUCCESS)
            }
        }
    }
}

/// Runs `scopecert` on the arguments of this process.
pub fn main() -> ExitCode {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(request) if !request.use_stderr() => return finish(&request.to_string(), EXIT_SUCCESS),
        Err(error) => {
            let _ = error.print();
            let text = error.to_string();
            let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            return failed(message, std::env::args_os().any(|word| word == "--json"));
        }
    };
    let jobs = if let Command::Prove(arguments) = &command { arguments.jobs() } else { 1 };
    threads::run(jobs, || command.run())
}
