//! Joins each line that ends in a backslash to the next, and remembers where everything was.

use scopecert_base::source::Span;

/// What may follow the backslash. The standard allows nothing there, but gcc and clang allow these.
pub const TRAILING_SPACE: [char; 4] = [' ', '\t', '\u{b}', '\u{c}'];

pub struct Spliced {
    pub text: String,
    file: usize,
    cuts: Vec<Cut>,
}

/// A splice that was taken out.
struct Cut {
    /// Where it would be in the spliced text.
    offset: usize,
    /// The bytes of this splice and of all before it.
    removed: usize,
}

impl Spliced {
    pub fn new(file: usize, original: &str) -> Self {
        let mut text = String::with_capacity(original.len());
        let mut cuts = Vec::new();
        let mut removed = 0;
        for line in original.split_inclusive('\n') {
            match line.trim_end_matches('\n').trim_end_matches(TRAILING_SPACE).strip_suffix('\\') {
                Some(kept) => {
                    text.push_str(kept);
                    removed += line.len() - kept.len();
                    cuts.push(Cut { offset: text.len(), removed });
                }
                None => text.push_str(line),
            }
        }
        Spliced { text, file, cuts }
    }

    /// Where `text[start..end]` is in the file, leaving out any splice at either end.
    pub fn span(&self, start: usize, end: usize) -> Span {
        let removed_by = |count: usize| self.cuts[..count].last().map_or(0, |cut| cut.removed);
        let start = start + removed_by(self.cuts.partition_point(|cut| cut.offset <= start));
        let end = end + removed_by(self.cuts.partition_point(|cut| cut.offset < end));
        Span { file: self.file, start, end: end.max(start) }
    }
}
