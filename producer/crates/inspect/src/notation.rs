//! Short names for the parts of a proof's terms that have none: variables, memories, choices and long terms.

use rustc_hash::{FxHashMap, FxHashSet};
use scopecert_kernel::internals::{CUT_SHORT, Literal, Op, Printer, Term, Terms, Triple, has};

use super::proof::Proof;

/// A closed term whose text would be longer than about this gets a name, once long terms are named at all.
const LONGEST_UNNAMED: usize = 120;
/// How much of a compound program a triple shows.
const PROGRAM_BYTES: usize = 120;
/// A longer conjunction is not spelled out.
const MOST_CONJUNCTS: usize = 100;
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

/// Whether the text of a formula needs brackets beside `and`.
pub fn is_loose(terms: &Terms, formula: Term) -> bool {
    let [first, ..] = terms[formula].slots;
    match terms[formula].op {
        Op::Or | Op::Implies | Op::Forall => true,
        Op::If => terms[formula].slots[2] != Term::FALSE,
        Op::Not => terms[first].op == Op::Forall,
        Op::Equal => terms[first].ty == Term::BOOL,
        _ => false,
    }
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
        loop {
            *count += 1;
            let name = format!("{prefix}{count}");
            if !self.printer.is_taken(&name) {
                return name;
            }
        }
    }

    /// A word of the notation, such as `now`. It starts with `#` where the source gives that name a meaning.
    pub fn word(&self, word: &str) -> String {
        if self.printer.is_taken(word) { format!("#{word}") } else { word.to_owned() }
    }

    /// Each name that was used for the first time since the last call, and what it stands for.
    pub fn definitions(&mut self) -> Vec<(String, String)> {
        std::mem::take(&mut self.undefined).into_iter().map(|term| self.definition(term)).collect()
    }

    /// The name of a memory, and its term if it is no variable. It then needs no other definition.
    pub fn label(&mut self, memory: Term) -> (String, Option<String>) {
        let name = self.term(memory);
        self.undefined.retain(|&term| term != memory);
        let spelled = match self.terms[memory].op {
            Op::Variable => None,
            Op::Store => Some(self.spelled(memory)),
            _ => Some(format!("({})", self.spelled(memory))),
        };
        (name, spelled)
    }

    /// The text of a term that has a name.
    fn spelled(&mut self, term: Term) -> String {
        let name = self.printer.abbreviations.remove(&term);
        let text = self.hoisted(term);
        self.printer.abbreviations.extend(name.map(|name| (term, name)));
        text
    }

    fn definition(&mut self, term: Term) -> (String, String) {
        let meaning = match self.terms[term] {
            _ if self.is_start(term) => "is the memory at the start".to_owned(),
            node if node.op != Op::Variable => format!("= {}", self.spelled(term)),
            node if node.ty == Term::MEMORY => "is any memory".to_owned(),
            node => self.printer.fill("is any $", &[node.ty]),
        };
        (self.printer.term(term), meaning)
    }

    pub fn fill(&mut self, template: &str, parts: &[Term]) -> String {
        self.introduce(parts);
        self.printer.fill(template, parts)
    }

    pub fn term(&mut self, term: Term) -> String {
        self.introduce(&[term]);
        self.hoisted(term)
    }

    /// Says once, and not at each read, which memory a term reads; or each side of `≡`.
    fn hoisted(&mut self, term: Term) -> String {
        let [left, right, _] = self.terms[term].slots;
        let memory = |side| self.main_memory(side).map(|(memory, _)| memory);
        if self.shown_op(term) == Some(Op::Same) && memory(left).zip(memory(right)).is_some_and(|(a, b)| a != b) {
            return [left, right].map(|side| self.side(side)).join(" ≡ ");
        }
        self.in_its_memory(term).unwrap_or_else(|| self.printer.term(term))
    }

    fn side(&mut self, term: Term) -> String {
        use Op::*;
        self.in_its_memory(term).unwrap_or_else(|| match self.shown_op(term) {
            Some(Not | And | Or | Implies | Forall | Choice | If | Same | Equal | Less | AtMost | In | Subset) => {
                self.printer.fill("($)", &[term])
            }
            _ => self.printer.term(term),
        })
    }

    /// `( … )@M`, if the term reads that memory more than once.
    fn in_its_memory(&mut self, term: Term) -> Option<String> {
        let (memory, reads) = self.main_memory(term)?;
        (reads > 1 && memory != Term::NOW && self.terms[term].ty != Term::MEMORY).then_some(())?;
        // A call says it once by itself.
        let inner = self.terms.inside(Op::Defined, term).unwrap_or(term);
        (!matches!(self.terms[inner].op, Op::Call | Op::Height)).then_some(())?;
        self.printer.memory = memory;
        let text = self.printer.term(term);
        self.printer.memory = Term::NOW;
        Some(format!("({text})@{}", self.printer.term(memory)))
    }

    fn shown_op(&self, term: Term) -> Option<Op> {
        (!self.printer.abbreviations.contains_key(&term)).then(|| self.terms[term].op)
    }

    /// The one memory that the text of `root` reads, apart from `old`, and how many times.
    fn main_memory(&self, root: Term) -> Option<(Term, usize)> {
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
        // Within `( … )@M`, a reader would take `now` for `M`.
        only.filter(|&(memory, _)| {
            memory == Term::NOW || self.prefix(memory).is_some() && !self.terms.has(root, has::NOW)
        })
    }

    /// A term that the reader should see at once: none of its conjuncts about the present stands behind a name.
    pub fn spelled_out(&mut self, term: Term) -> String {
        let (mut pending, mut parts, mut present) = (vec![term], Vec::new(), Term::NOW);
        while let Some(part) = pending.pop() {
            let [left, right, _] = self.terms[part].slots;
            let ends_in_the_present = || self.memory_read(right) == Some(present);
            match self.terms[part].op {
                _ if parts.len() + pending.len() >= MOST_CONJUNCTS => return self.term(term),
                Op::And if part == term || self.terms.has(part, has::NOW) || ends_in_the_present() => {
                    pending.extend([right, left])
                }
                Op::Same if left == Term::NOW => {
                    present = right;
                    parts.push(part);
                }
                _ => parts.push(part),
            }
        }
        let is_joined = parts.len() > 1;
        let text = |part: Term| {
            let text = if self.long.contains(&part) && !matches!(self.terms[part].op, Op::Choice | Op::And) {
                self.introduce(self.terms[part].operands());
                self.spelled(part)
            } else {
                self.term(part)
            };
            if is_joined && is_loose(self.terms, part) { format!("({text})") } else { text }
        };
        parts.into_iter().map(text).collect::<Vec<_>>().join(" and ")
    }

    /// The memory that the last conjunct of a formula reads, even if the formula has a name.
    fn memory_read(&self, formula: Term) -> Option<Term> {
        let right = |&part: &Term| Some(self.terms[part]).filter(|node| node.op == Op::And).map(|node| node.slots[1]);
        let last = std::iter::successors(Some(formula), right).take(MOST_CONJUNCTS).last()?;
        let mut parts = self.terms[last].operands().iter().copied().chain([last]);
        parts.find_map(|part| self.main_memory(part)).map(|(memory, _)| memory)
    }

    /// A formula of a step's sequent. The goal of a Hoare step's side condition is spelled out.
    pub fn formula(&mut self, literal: Literal, is_condition: bool) -> String {
        if is_condition && literal.is_right() {
            self.spelled_out(literal.formula())
        } else {
            self.term(literal.formula())
        }
    }

    pub fn sequent(&mut self, proof: &Proof, step: usize) -> String {
        let [left, right] = [false, true].map(|right| {
            let side = proof.sequent(step).iter().filter(|literal| literal.is_right() == right);
            side.map(|&literal| self.formula(literal, proof.is_condition(step))).collect::<Vec<_>>().join(", ")
        });
        format!("{left} ⊢ {right}").trim().to_owned()
    }

    pub fn remarks(&mut self, proof: &Proof, step: usize) -> Vec<String> {
        let remark = |(template, parts): (String, Vec<Term>)| -> String {
            let mut parts = parts
                .into_iter()
                .map(|part| if proof.triple(step).is_some() { self.spelled_out(part) } else { self.term(part) });
            template.split('$').map(|text| text.to_owned() + &parts.next().unwrap_or_default()).collect()
        };
        proof.remarks(step).into_iter().map(remark).collect()
    }

    /// Three lines. A total triple has square brackets.
    pub fn triple(&mut self, Triple { pre, program, post, total }: Triple) -> [String; 3] {
        let [pre, post] = [pre, post].map(|formula| self.spelled_out(formula));
        let is_compound = matches!(self.terms[program].op, Op::Sequence | Op::Branch | Op::While);
        self.printer.limit = if is_compound { PROGRAM_BYTES } else { LONGEST_TERM };
        let program = self.printer.term(program).replace(CUT_SHORT, " …");
        self.printer.limit = LONGEST_TERM;
        let (open, close) = if total { ('[', ']') } else { ('{', '}') };
        let program = program.split_whitespace().collect::<Vec<_>>().join(" ");
        [format!("{open} {pre} {close}"), program, format!("{open} {post} {close}")]
    }
}
