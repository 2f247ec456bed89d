//! Says what `prove` is working on: with a bar on a terminal, and in a log with a line for each slow claim.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use scopecert_base::diagnostic::position;
use scopecert_kernel::internals::shown;
use scopecert_logic::model::Module;
use scopecert_prover::clocks::Clocks;

const TICK: Duration = Duration::from_millis(100);
/// A log names a claim once it has taken this long, and again each time that it has taken four times as long.
/// So the log of a job that was killed shows the claim that was slow.
const SLOW: Duration = Duration::from_secs(1);

/// Does `work` on the `wanted` claims, and meanwhile reports on standard error what `clocks` show.
pub fn watch<T>(module: &Module, wanted: &[usize], clocks: &Clocks, quiet: bool, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        // The watcher ends when this sender is dropped.
        let (_working, ended) = mpsc::channel::<()>();
        // If the system refuses the thread, only the reports are lost.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let mut watcher = Watcher::new(module, wanted, quiet);
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                watcher.report(clocks);
            }
            watcher.bar.finish_and_clear();
        });
        work()
    })
}

struct Watcher<'a> {
    module: &'a Module,
    /// In order.
    wanted: &'a [usize],
    /// It is hidden where standard error is no terminal, and by `--quiet`.
    bar: ProgressBar,
    /// For each claim that the log has named, the time at which it is named again.
    due: BTreeMap<usize, Duration>,
}

impl<'a> Watcher<'a> {
    fn new(module: &'a Module, wanted: &'a [usize], quiet: bool) -> Self {
        let style = ProgressStyle::with_template("[{bar:20}] {pos}/{len} claims, {elapsed}: {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(wanted.len() as u64).with_style(style) };
        Watcher { module, wanted, bar, due: BTreeMap::new() }
    }

    fn report(&mut self, clocks: &Clocks) {
        let (Module { claims, files, .. }, running) = (self.module, clocks.running());
        if !self.bar.is_hidden() {
            let names = Vec::from_iter(running.iter().map(|&(claim, _)| claims[claim].name.as_str()));
            let tried = clocks.tried().into_iter().filter(|claim| self.wanted.binary_search(claim).is_ok());
            self.bar.set_position(tried.count() as u64);
            self.bar.set_message(format!("{}: {}", shown(&files[0].path), names.join(", ")));
            return;
        }
        for (claim, time) in running {
            let due = self.due.entry(claim).or_insert(SLOW);
            if time >= *due {
                *due *= 4;
                let (name, place) = (&claims[claim].name, position(files, claims[claim].span));
                let line = format!(
                    "still proving `{name}` ({}:{}) after {} s\n",
                    shown(place.path),
                    place.line,
                    time.as_secs()
                );
                let _ = std::io::stderr().write_all(line.as_bytes());
            }
        }
    }
}
