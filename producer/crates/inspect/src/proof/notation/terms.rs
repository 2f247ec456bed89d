//! Prints one term, and the meaning of each name in it.
//!
//! Every read of memory says which memory it reads, so a plain printer gives `x@M1 < y@M1 + z@M1`. Here a memory that
//! is read more than once is factored out: `(x < y + z)@M1`.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{Layout, Level, Op, Printer, Spot, Term, has, layout};

use super::{Abbreviation, Notation};

/// How an assertion introduces the present memory.
pub struct MemoryLabel {
    pub name: String,
    /// The memory in terms of earlier ones, such as `old[n := 0]`. A memory that is only a variable has none.
    pub value: Option<String>,
}

/// The one memory that a term reads.
#[derive(Clone, Copy)]
pub(super) struct SoleMemory {
    pub memory: Term,
    /// How many distinct subterms read it.
    reads: usize,
}

impl Notation<'_> {
    pub fn term(&mut self, term: Term) -> String {
        self.name_subterms(&[term]);
        self.with_memory_factored_out(term)
    }

    /// `template` with each `$` replaced by the next of `parts`. No memory is factored out of them.
    pub fn fill(&mut self, template: &str, parts: &[Term]) -> String {
        self.name_subterms(parts);
        self.printer.fill(template, parts)
    }

    /// The same for code. In a procedure every access to memory is checked, so that goes without saying.
    pub fn code(&mut self, template: &str, parts: &[Term]) -> String {
        let dialect = std::mem::replace(&mut self.printer.dialect, &without_check);
        let text = self.fill(template, parts);
        self.printer.dialect = dialect;
        text
    }

    /// `text`, which is that of `formula`, with brackets if it needs them beside `and`.
    pub fn as_conjunct(&self, formula: Term, text: String) -> String {
        let [first, _, third] = self.terms[formula].slots;
        let needs_brackets = match self.terms[formula].op {
            Op::Or | Op::Implies | Op::Forall => true,
            // `a ? b : false` is printed as `a && b`.
            Op::If => third != Term::FALSE,
            // A negated `forall` is printed as `exists`.
            Op::Not => self.terms[first].op == Op::Forall,
            // An equation of formulas is printed as `<==>`.
            Op::Equal => self.terms[first].ty == Term::BOOL,
            _ => false,
        };
        if needs_brackets { format!("({text})") } else { text }
    }

    /// Each name that was used for the first time since the last call, with its meaning.
    pub fn take_abbreviations(&mut self) -> Vec<Abbreviation> {
        let mut abbreviations = Vec::new();
        for term in std::mem::take(&mut self.unexplained) {
            let meaning = self.meaning(term);
            abbreviations.push(Abbreviation { name: self.printer.term(term), meaning });
        }
        abbreviations
    }

    fn meaning(&mut self, term: Term) -> String {
        let node = self.terms[term];
        if self.is_start_memory(term) {
            "is the memory at the start".to_owned()
        } else if node.op != Op::Variable {
            format!("= {}", self.behind_name(term))
        } else if node.ty == Term::MEMORY {
            "is any memory".to_owned()
        } else {
            self.printer.fill("is any $", &[node.ty])
        }
    }

    /// The name and the value of a memory. The caller prints both, so [`Self::take_abbreviations`] leaves it out.
    pub fn label_memory(&mut self, memory: Term) -> MemoryLabel {
        let name = self.term(memory);
        self.unexplained.retain(|&term| term != memory);
        let value = match self.terms[memory].op {
            Op::Variable => None,
            Op::Store => Some(self.behind_name(memory)),
            _ => Some(format!("({})", self.behind_name(memory))),
        };
        MemoryLabel { name, value }
    }

    /// The text that the name of `term` stands for. Its subterms still go by their names.
    pub(super) fn behind_name(&mut self, term: Term) -> String {
        let name = self.printer.abbreviations.remove(&term);
        let text = self.with_memory_factored_out(term);
        if let Some(name) = name {
            self.printer.abbreviations.insert(term, name);
        }
        text
    }

    /// Factors the memory out of `term`, or out of each side of an `≡` that compares two memories.
    fn with_memory_factored_out(&mut self, term: Term) -> String {
        let [left, right, _] = self.terms[term].slots;
        if self.printed_op(term) == Some(Op::Same)
            && let Some(on_the_left) = self.sole_memory(left)
            && let Some(on_the_right) = self.sole_memory(right)
            && on_the_left.memory != on_the_right.memory
        {
            let left = self.side_of_identity(left);
            let right = self.side_of_identity(right);
            return format!("{left} ≡ {right}");
        }
        self.factored(term).unwrap_or_else(|| self.printer.term(term))
    }

    /// One side of `≡`, in brackets unless it binds more tightly.
    fn side_of_identity(&mut self, term: Term) -> String {
        use Op::{And, AtMost, Choice, Equal, Forall, If, Implies, In, Less, Not, Or, Same, Subset};

        if let Some(text) = self.factored(term) {
            return text;
        }
        match self.printed_op(term) {
            Some(Not | And | Or | Implies | Forall | Choice | If | Same | Equal | Less | AtMost | In | Subset) => {
                self.printer.fill("($)", &[term])
            }
            _ => self.printer.term(term),
        }
    }

    /// `term` as `(…)@M`, if that is shorter than to say `@M` at each read.
    fn factored(&mut self, term: Term) -> Option<String> {
        let SoleMemory { memory, reads } = self.sole_memory(term)?;
        if reads == 1 || memory == Term::NOW || self.terms[term].ty == Term::MEMORY {
            return None;
        }
        // The printer puts one `@M` after a whole application already.
        let inner = self.terms.inside(Op::Defined, term).unwrap_or(term);
        if matches!(self.terms[inner].op, Op::Call | Op::Height) {
            return None;
        }
        // The printer says nothing of a read of the memory that it takes for the present one.
        self.printer.memory = memory;
        let text = self.printer.term(term);
        self.printer.memory = Term::NOW;
        Some(format!("({text})@{}", self.printer.term(memory)))
    }

    /// The outermost operator in the text of `term`, or `None` if that text is only a name.
    fn printed_op(&self, term: Term) -> Option<Op> {
        if self.has_name(term) { None } else { Some(self.terms[term].op) }
    }

    /// The memory that can be factored out of `root`: the only one that its text reads, or the only one beside `old`.
    pub(super) fn sole_memory(&self, root: Term) -> Option<SoleMemory> {
        let mut reads = self.count_reads(root);
        if reads.len() == 2 {
            reads.retain(|&memory, _| !self.is_start_memory(memory));
        }
        if reads.len() != 1 {
            return None;
        }
        let (memory, reads) = reads.into_iter().next()?;
        // After the `@` there must be a name. And within `(…)@M`, a reader would take `now` for `M`.
        if memory != Term::NOW && (!self.needs_name(memory) || self.terms.has(root, has::NOW)) {
            return None;
        }
        Some(SoleMemory { memory, reads })
    }

    /// How many subterms in the text of `root` read each memory. What stands behind a name does not count.
    fn count_reads(&self, root: Term) -> FxHashMap<Term, usize> {
        let mut reads = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            // A root without its name is being printed by `behind_name`.
            let is_printed = !self.needs_name(term) || (term == root && !self.has_name(term));
            if !is_printed {
                continue;
            }
            if let Some(memory) = self.memory_read_by(term) {
                *reads.entry(memory).or_insert(0) += 1;
            }
            for &operand in self.terms[term].operands() {
                if seen.insert(operand) {
                    pending.push(operand);
                }
            }
        }
        reads
    }

    /// The memory that the outermost operator of `term` reads.
    fn memory_read_by(&self, term: Term) -> Option<Term> {
        let node = &self.terms[term];
        // These take a memory as they take any value, and do not look into it.
        if matches!(node.op, Op::Same | Op::Defined | Op::If | Op::Arguments | Op::Allocates | Op::Releases) {
            return None;
        }
        node.operands().iter().copied().find(|&operand| self.terms[operand].ty == Term::MEMORY)
    }
}

/// Prints `#checked(p)` as `p`.
fn without_check(printer: &mut Printer, spot: Spot) -> Option<Layout> {
    let [_, pointer, _] = printer.terms[spot.term].slots;
    if printer.op(spot.term)? != Op::Checked {
        return None;
    }
    Some(layout(Level::Atom, "$", &[Spot { term: pointer, ..spot }]))
}
