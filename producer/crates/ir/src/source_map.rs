//! The way back from a translation to the C that it was made from.
//!
//! A module of C is typed from the text of its translation, and its spans stay in that text. So they still tell apart
//! what one piece of C, such as a macro, has been expanded to. A span is mapped into the C only when it is shown.

use std::cmp::Reverse;
use std::ops::Range;

use scopecert_base::source::Span;

/// The number of the translation among the files of its module.
const TRANSLATION: usize = 0;

/// A part of the translation, and the C that it stands for.
#[derive(Clone, Debug)]
pub struct Origin {
    pub range: Range<usize>,
    pub source: Span,
    /// If the part declares a name, what the C calls it.
    pub name: Option<String>,
    /// If the part was added to check for a fault of C, that fault.
    pub check: Option<Check>,
}

/// The words for a fault that only C has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    /// Its name in JSON.
    pub key: &'static str,
    /// What follows "is refuted:", and the label under the C.
    pub failure: (&'static str, &'static str),
    /// What follows "cannot show that", and the label under the C.
    pub goal: (&'static str, &'static str),
    /// The rule that it breaks, or what to do about it.
    pub help: &'static str,
}

#[derive(Clone, Debug)]
pub struct SourceMap {
    /// The number of the C file that was named first.
    pub main_file: usize,
    /// The file and its flags, as `scopecert run` takes them. Linked files have none, since it takes only one.
    pub arguments: Option<Vec<String>>,
    /// By their starts. Each comes after those that are around it.
    origins: Vec<Origin>,
    /// For each origin, the position of the nearest one around it.
    parents: Vec<Option<usize>>,
}

impl SourceMap {
    /// Two ranges of the `origins` must be disjoint, or one must lie inside the other.
    pub fn new(main_file: usize, mut origins: Vec<Origin>) -> Self {
        origins.sort_by_key(|Origin { range, source, .. }| {
            (range.start, Reverse(range.end), Reverse(source.end - source.start))
        });
        let mut parents = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        for (position, origin) in origins.iter().enumerate() {
            while open.last().is_some_and(|&outer| origins[outer].range.end < origin.range.end) {
                open.pop();
            }
            parents.push(open.last().copied());
            open.push(position);
        }
        SourceMap { main_file, arguments: None, origins, parents }
    }

    /// The origins that contain `span`, from the smallest outwards.
    pub fn around(&self, span: Span) -> impl Iterator<Item = &Origin> {
        let started = self.origins.partition_point(|origin| origin.range.start <= span.start);
        let last = started.checked_sub(1).filter(|_| span.file == TRANSLATION);
        let outwards = std::iter::successors(last, |&position| self.parents[position]);
        outwards.map(|position| &self.origins[position]).filter(move |origin| span.end <= origin.range.end)
    }

    /// What the C calls the name that is declared at `span`. A temporary has no such name.
    pub fn name_at(&self, span: Span) -> Option<&str> {
        self.around(span).find_map(|origin| origin.name.as_deref()).filter(|name| !name.is_empty())
    }
}
