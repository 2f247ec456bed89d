//! `scopecert-check`: the printer, the lock file, JSON and threads. No rule depends on any of it.

pub mod examine;
pub mod items;
pub mod lock;
pub mod print;
pub mod report;
mod threads;

use std::io::{ErrorKind, Write};
use std::{ffi::OsString, path::PathBuf, process::ExitCode};

use lock::Policy;
use report::{Report, files_under, shown};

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
    let report = run(&arguments, statements).unwrap_or_else(|usage| {
        let _ = writeln!(std::io::stderr(), "error: {usage}\nTry `scopecert-check --help`.");
        Report { usage: Some(usage), ..Report::default() }
    });
    finish(&if has("--json") { report.json() } else { report.text(statements) }, report.exit_code())
}

fn run(arguments: &[OsString], statements: bool) -> Result<Report, String> {
    let (mut paths, mut policy, mut words) = (Vec::new(), Policy::default(), arguments.iter().map(PathBuf::from));
    let mut jobs = std::thread::available_parallelism().ok();
    while let Some(word) = words.next() {
        let text = shown(&word);
        let (flag, joined) = text.split_once('=').map_or((&text[..], None), |(flag, value)| (flag, Some(value.into())));
        let value = || joined.or_else(|| words.next()).ok_or(format!("`{flag}` needs a value"));
        match flag {
            _ if text == "--json" || text == "--statements" => {}
            "--" => paths.extend(&mut words),
            "--allow" => policy.allowed.push(shown(&value()?)),
            "--jobs" => jobs = Some(shown(&value()?).parse().or(Err("`--jobs` needs a positive number"))?),
            "--lock" => policy.read_lock(&value()?)?,
            _ if flag.starts_with('-') => return Err(format!("unknown option `{text}`")),
            _ => paths.push(word),
        }
    }
    let files = files_under(&paths, "scert");
    if files.is_empty() {
        return Err("no certificate to check".into());
    }
    let report = Report::check(&files, &policy, jobs.map_or(1, usize::from), statements);
    Ok(Report { errors: policy.missing(&report.claims()), ..report })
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
