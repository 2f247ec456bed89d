//! Short names for the parts of a proof's terms that have none: variables, memories, choices and long terms.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{CUT_SHORT, Literal, Op, Printer, Term, Terms, Triple};

use super::proof::Proof;

/// A closed term whose text would be longer than about this gets a name, once long terms are named at all.
const LONGEST_UNNAMED: usize = 120;
/// How much of a compound program a triple shows.
const PROGRAM_BYTES: usize = 120;
const LONGEST_TERM: usize = 1 << 14;

pub struct Notation<'a> {
    terms: &'a Terms,
    pub printer: Printer<'a>,
    parameters: &'a [Term],
    is_program: bool,
    long: FxHashSet<Term>,
    /// The terms whose names, and whose parts' names, have been defined.
    introduced: FxHashSet<Term>,
    /// The names that were introduced and not yet taken by `definitions`.
    undefined: Vec<Term>,
    counts: FxHashMap<&'static str, usize>,
}

impl<'a> Notation<'a> {
    pub fn of(proof: &'a Proof) -> Self {
        let statement = &proof.theorem.statement;
        Notation {
            is_program: statement.program.is_some(),
            ..Self::new(proof.terms(), &statement.parameters, &proof.theorem.names)
        }
    }

    pub fn new(terms: &'a Terms, parameters: &'a [Term], names: &[impl AsRef<str>]) -> Self {
        let mut printer = Printer::new(terms, parameters, names);
        printer.limit = LONGEST_TERM;
        let (long, introduced, undefined, counts) = Default::default();
        Notation { terms, printer, parameters, is_program: false, long, introduced, undefined, counts }
    }

    /// From now on long terms get names too. Earlier names stay, and are defined again where they next occur.
    pub fn name_long_terms(&mut self) {
        let mut widths: Vec<usize> = Vec::with_capacity(self.terms.count());
        for term in (0..self.terms.count() as u32).map(Term) {
            let node = &self.terms[term];
            let own = match node.op {
                Op::Address | Op::Function | Op::Predicate => self.terms.declaration(term).name.len(),
                Op::Cast | Op::Load | Op::Now | Op::NoArguments => 0,
                Op::Defined | Op::Forall => 10,
                _ if node.ty == Term::NONE => 0,
                _ => 3,
            };
            let width = node.operands().iter().fold(own, |sum, part| sum.saturating_add(widths[part.0 as usize]));
            if width > LONGEST_UNNAMED && node.open == 0 && self.terms.is_value(node.ty) {
                self.long.insert(term);
            }
            widths.push(if self.prefix(term).is_some() { 3 } else { width });
        }
        self.introduced.clear();
    }

    /// How the name of `term` starts, if it gets one.
    fn prefix(&self, term: Term) -> Option<&'static str> {
        let node = &self.terms[term];
        match node.op {
            _ if node.open > 0 || term == Term::NOW => None,
            Op::Variable if self.parameters.get(node.payload() as usize) == Some(&node.ty) => None,
            _ if node.ty == Term::MEMORY => Some("M"),
            Op::Variable => Some("v"),
            Op::Choice => Some("ε"),
            _ if self.long.contains(&term) => Some(if node.ty == Term::BOOL { "F" } else { "t" }),
            _ => None,
        }
    }

    fn is_start(&self, term: Term) -> bool {
        let node = &self.terms[term];
        self.is_program && node.op == Op::Variable && node.ty == Term::MEMORY && node.payload() == 0
    }

    /// Names what needs a name in `roots`, inner terms first.
    fn introduce(&mut self, roots: &[Term]) {
        let mut pending: Vec<(Term, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, parts_done)) = pending.pop() {
            if !parts_done {
                if self.introduced.insert(term) {
                    pending.push((term, true));
                    pending.extend(self.terms[term].operands().iter().rev().map(|&part| (part, false)));
                }
            } else if let Some(prefix) = self.prefix(term) {
                if !self.printer.abbreviations.contains_key(&term) {
                    let wanted = if self.is_start(term) { "old".to_owned() } else { self.next_name(prefix) };
                    let name = self.printer.reserve(&wanted);
                    self.printer.abbreviations.insert(term, name);
                }
                self.undefined.push(term);
            }
        }
    }

    fn next_name(&mut self, prefix: &'static str) -> String {
        let count = self.counts.entry(prefix).or_default();
        *count += 1;
        format!("{prefix}{count}")
    }

    /// Each name that was used for the first time since the last call, and what it stands for.
    pub fn definitions(&mut self) -> Vec<(String, String)> {
        std::mem::take(&mut self.undefined).into_iter().map(|term| self.definition(term)).collect()
    }

    fn definition(&mut self, term: Term) -> (String, String) {
        let name = self.printer.abbreviations.remove(&term).unwrap_or_default();
        let meaning = match self.terms[term] {
            _ if self.is_start(term) => "is the memory at the start".to_owned(),
            node if node.op != Op::Variable => format!("= {}", self.hoisted(term)),
            node if node.ty == Term::MEMORY => "is any memory".to_owned(),
            node => self.printer.fill("is any $", &[node.ty]),
        };
        self.printer.abbreviations.insert(term, name.clone());
        (name, meaning)
    }

    pub fn fill(&mut self, template: &str, parts: &[Term]) -> String {
        self.introduce(parts);
        self.printer.fill(template, parts)
    }

    pub fn term(&mut self, term: Term) -> String {
        self.introduce(&[term]);
        self.hoisted(term)
    }

    /// `term` as if it stood inside `( … )@memory`.
    pub fn within(&mut self, memory: Term, term: Term) -> String {
        self.introduce(&[memory, term]);
        let outer = std::mem::replace(&mut self.printer.memory, memory);
        let text = self.printer.term(term);
        self.printer.memory = outer;
        text
    }

    /// Says once, and not at each read, which memory a term reads.
    fn hoisted(&mut self, term: Term) -> String {
        match self.main_memory(term) {
            Some((memory, reads)) if reads > 1 && memory != Term::NOW && self.terms[term].ty != Term::MEMORY => {
                format!("({})@{}", self.within(memory, term), self.printer.term(memory))
            }
            _ => self.printer.term(term),
        }
    }

    /// The one memory that the text of `root` reads, apart from `old`, and how many times.
    pub fn main_memory(&self, root: Term) -> Option<(Term, usize)> {
        let (mut pending, mut seen, mut reads) = (vec![root], FxHashSet::default(), FxHashMap::default());
        while let Some(term) = pending.pop() {
            let node = &self.terms[term];
            if (term == root && !self.printer.abbreviations.contains_key(&term)) || self.prefix(term).is_none() {
                let memory = node.operands().iter().find(|&&part| self.terms[part].ty == Term::MEMORY);
                if let Some(&memory) = memory.filter(|_| !matches!(node.op, Op::Same | Op::Defined | Op::If)) {
                    *reads.entry(memory).or_insert(0) += 1;
                }
                pending.extend(node.operands().iter().filter(|&&part| seen.insert(part)));
            }
        }
        if reads.len() == 2 {
            reads.retain(|&memory, _| !self.is_start(memory));
        }
        let only = (reads.len() == 1).then(|| reads.into_iter().next()).flatten();
        only.filter(|&(memory, _)| memory == Term::NOW || self.prefix(memory).is_some())
    }

    pub fn sequent(&mut self, sequent: &[Literal]) -> String {
        let [left, right] = [false, true].map(|right| {
            let side = sequent.iter().filter(|literal| literal.is_right() == right);
            side.map(|literal| self.term(literal.formula())).collect::<Vec<_>>().join(", ")
        });
        format!("{left} ⊢ {right}").trim().to_owned()
    }

    /// Three lines. A total triple has square brackets.
    pub fn triple(&mut self, Triple { pre, program, post, total }: Triple) -> [String; 3] {
        let [pre, post] = [pre, post].map(|formula| self.term(formula));
        let is_compound = matches!(self.terms[program].op, Op::Sequence | Op::Branch | Op::While);
        self.printer.limit = if is_compound { PROGRAM_BYTES } else { LONGEST_TERM };
        let program = self.printer.term(program).replace(CUT_SHORT, " …");
        self.printer.limit = LONGEST_TERM;
        let (open, close) = if total { ('[', ']') } else { ('{', '}') };
        let program = program.split_whitespace().collect::<Vec<_>>().join(" ");
        [format!("{open} {pre} {close}"), program, format!("{open} {post} {close}")]
    }
}
