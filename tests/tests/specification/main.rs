//! The specification, its vectors and the audit page say what the kernel does.

mod audit;
mod frozen;
mod tables;
mod usage;
mod vectors;

/// The first `columns` cells of each row that starts with a code.
fn coded_rows(page: &str, columns: usize) -> Vec<Vec<String>> {
    let cells = |line: &str| line.split('|').skip(1).take(columns).map(|cell| cell.trim().replace('`', "")).collect();
    let rows = page.lines().filter(|line| line.starts_with('|')).map(cells);
    rows.filter(|row: &Vec<String>| row[0].parse::<usize>().is_ok()).collect()
}
