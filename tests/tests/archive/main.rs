//! Archiving, gating and comparing certificates: the printer, `check`, `show`, `diff` and `lock`.

mod assembled;
mod check;
mod diff;
mod examples;
mod generate;
mod lock;
mod manual;
mod page;
mod printer;
mod reports;
mod round_trip;
mod show;
mod versions;
