//! Says what `prove` is working on: with a bar on a terminal, and in a log with a line for each slow claim.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use scopecert_ir::{ClaimId, Module};
use scopecert_kernel::internals::shown;
use scopecert_prover::clocks::Clocks;

const TICK: Duration = Duration::from_millis(100);
/// A log names a claim once it has taken this long, and again each time that it has taken four times as long.
/// So the log of a job that was killed shows the claim that was slow.
const SLOW: Duration = Duration::from_secs(1);

/// Does `work` on the `wanted` claims, and meanwhile reports on standard error what `clocks` show.
pub fn watch<T>(module: &Module, wanted: &[ClaimId], clocks: &Clocks, hides_bar: bool, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        // The watcher ends when this sender is dropped.
        let (_working, ended) = mpsc::channel::<()>();
        // If the system refuses the thread, only the reports are lost.
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let mut watcher = Watcher::new(module, wanted, hides_bar);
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
    wanted: &'a [ClaimId],
    /// It is hidden where standard error is no terminal, and where the caller asks.
    bar: ProgressBar,
    /// For each claim that the log has named, the time at which it is named again.
    due: BTreeMap<ClaimId, Duration>,
}

impl<'a> Watcher<'a> {
    fn new(module: &'a Module, wanted: &'a [ClaimId], hides_bar: bool) -> Self {
        let style = ProgressStyle::with_template("[{bar:20}] {pos}/{len} claims, {elapsed}: {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar =
            if hides_bar { ProgressBar::hidden() } else { ProgressBar::new(wanted.len() as u64).with_style(style) };
        Watcher { module, wanted, bar, due: BTreeMap::new() }
    }

    fn report(&mut self, clocks: &Clocks) {
        if self.bar.is_hidden() { self.log_slow_claims(clocks) } else { self.update_bar(clocks) }
    }

    fn update_bar(&self, clocks: &Clocks) {
        let running = Vec::from_iter(clocks.running().into_iter().map(|(claim, _)| self.module[claim].name.as_str()));
        let tried = clocks.tried().into_iter().filter(|claim| self.wanted.binary_search(claim).is_ok());
        self.bar.set_position(tried.count() as u64);
        self.bar.set_message(format!("{}: {}", shown(self.module.path()), running.join(", ")));
    }

    fn log_slow_claims(&mut self, clocks: &Clocks) {
        for (id, time) in clocks.running() {
            let due = self.due.entry(id).or_insert(SLOW);
            if time < *due {
                continue;
            }
            *due *= 4;
            let claim = &self.module[id];
            let start = self.module.position(claim.span);
            let place = format!("{}:{}", shown(start.path), start.line);
            let line = format!("still proving `{}` ({place}) after {} s\n", claim.name, time.as_secs());
            let _ = std::io::stderr().write_all(line.as_bytes());
        }
    }
}
