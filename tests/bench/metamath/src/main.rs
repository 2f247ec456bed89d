//! Verifies every proof of a Metamath database with one job, as `metamath-knife --verify` does.

use std::process::ExitCode;

use metamath_rs::database::{Database, DbOptions};

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: metamath-peer DATABASE.mm");
        return ExitCode::from(2);
    };
    let mut database = Database::new(DbOptions { jobs: 1, ..DbOptions::default() });
    database.parse(path, Vec::new());
    database.verify_pass();
    let faults = database.diag_notations().len();
    println!("{faults} faults");
    // Freeing the database is no part of checking it.
    std::mem::forget(database);
    ExitCode::from(u8::from(faults > 0))
}
