//! Archiving, gating and comparing certificates: the printer, `check`, `show`, `diff` and `lock`.

mod assembled;
mod check;
mod contracts;
mod damage;
mod diff;
mod examples;
mod folders;
mod generate;
mod lock;
mod manual;
mod page;
mod printer;
mod procedures;
mod released;
mod reports;
mod round_trip;
mod show;
mod source_forms;
mod sources;
mod versions;
