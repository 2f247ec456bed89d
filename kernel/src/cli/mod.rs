//! The command `scopecert-check`: files, threads, the printer, the lock file and JSON. No rule depends on any of it.

mod damage;
pub mod examine;
pub mod files;
pub mod items;
mod json;
pub mod lock;
pub mod policy;
#[expect(clippy::arithmetic_side_effects, reason = "it counts bytes of its own text, and binders")]
pub mod print;
pub mod report;
pub mod text;
#[expect(clippy::arithmetic_side_effects, reason = "it counts cores, of which there is at least one")]
pub mod threads;
pub mod wording;

use std::io::{ErrorKind, Write};
use std::{ffi::OsString, path::PathBuf, process::ExitCode};

use files::{files_under, shown};
use lock::Lock;
use policy::Policy;
use report::Report;

/// Runs `scopecert-check` on the arguments of this process.
pub fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let has = |flag: &str| arguments.iter().take_while(|&word| word != "--").any(|word| word == flag);
    if has("--help") || has("-h") {
        return finish(include_str!("help.txt"), 0);
    } else if has("--version") || has("-V") {
        return finish(concat!("scopecert-check ", env!("CARGO_PKG_VERSION"), "\n"), 0);
    }
    let statements = has("--statements");
    let report = run(&arguments, statements).unwrap_or_else(|usage| Report { usage: vec![usage], ..Report::default() });
    let advice = if report.usage.is_empty() { "" } else { "Try `scopecert-check --help`.\n" };
    let _ = write!(std::io::stderr(), "{}{advice}", report.complaints());
    finish(&if has("--json") { report.json() } else { report.text(statements) }, report.exit_code())
}

fn run(arguments: &[OsString], statements: bool) -> Result<Report, String> {
    let mut words = arguments.iter().map(PathBuf::from);
    let mut paths = Vec::new();
    let mut locks = Vec::new();
    let mut allowed = Vec::new();
    let mut jobs = std::thread::available_parallelism().ok();
    while let Some(word) = words.next() {
        let text = shown(&word);
        // A value is joined to its flag, as in `--jobs=2`, or is the next word.
        let (flag, joined) = text.split_once('=').map_or((&text[..], None), |(flag, value)| (flag, Some(value.into())));
        let value = || joined.or_else(|| words.next()).ok_or(format!("`{flag}` needs a value"));
        match flag {
            _ if text == "--json" || text == "--statements" => {}
            "--" => paths.extend(&mut words),
            "--allow" => allowed.push(shown(value()?)),
            "--jobs" => jobs = Some(shown(value()?).parse().or(Err("`--jobs` needs a positive number"))?),
            "--lock" => locks.push(value()?),
            _ if flag.starts_with('-') => return Err(format!("unknown option `{text}`")),
            _ => paths.push(word),
        }
    }
    let policy = Policy { allowed, lock: Lock::read(&locks)? };
    let files = files_under(&paths, "scert");
    if files.is_empty() {
        return Err("no certificate to check".into());
    }
    let report = Report::check(&files, Some(&policy), jobs.map_or(1, usize::from), statements);
    Ok(Report { errors: policy.unmet(&report.claims()), ..report })
}

/// Prints `text`. A reader that has gone away changes no exit code; any other failure to write does.
pub fn finish(text: &str, code: u8) -> ExitCode {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            let _ = writeln!(std::io::stderr(), "error: cannot write the output: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::from(code),
    }
}
