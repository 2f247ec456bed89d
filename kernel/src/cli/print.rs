//! Terms and programs in source syntax. Two that differ never print alike.
//!
//! What only proofs hold has a syntax that no source has: `e@M` is `e` in the memory `M`, `M[x := v]` is `M` after that
//! assignment, `int#3` is a logical variable without a name, and other operators start with `#`. So does the block that
//! `return`, `break` and `continue` stand for: `#block L1 { … #exit L1; … }`.
//!
//! As in a source, a machine integer is widened where it is read and narrowed where it is stored or passed, and neither
//! is printed. One that is not widened shows its type: `(x: i32)`.

use std::collections::{HashMap, HashSet};

use crate::declarations::{Declaration, Kind};
use crate::node::Node;
use crate::op::Op;
use crate::terms::{Term, Terms, has};

/// Ends a text that reached its limit.
pub const CUT_SHORT: &str = " … [too long to print whole]";

const MESSAGE_BYTES: usize = 4000;
const KEYWORDS: &str = "true false nil undefined forall exists not and or in subset union inter if else while assert";
const BUILT_IN: &str = "card min max dom len head tail elems defined scope old Block InHeap Unique PtrInit";
/// What version 2 adds to the built-in types, functions and statements, and to the built-in values.
const WORDS_2: &str = "memory at valid freeable fresh span alloc free return";
const VALUES_2: &str = "result old now";
/// A source widens these without saying so.
const WIDENED: [Op; 5] = [Op::Load, Op::Variable, Op::Bound, Op::Local, Op::Narrow];
/// A longer literal prints as a union of literals, so that looking for one takes constant time.
const LONGEST_LITERAL: usize = 64;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
#[rustfmt::skip]
pub enum Level { Any, Iff, Implies, Or, And, Not, If, Cor, Cand, Compare, Sum, Product, At, Unary, Atom }

/// A node, and what surrounds it in the text.
#[derive(Clone, Copy)]
pub struct Spot {
    pub term: Term,
    pub level: Level,
    /// Whether the surroundings fix its type. If not, its own text must.
    pub typed: bool,
    /// Whether to print the place that it points to.
    pub place: bool,
    /// The memory that is read without saying so.
    pub memory: Term,
    /// How many quantifiers or blocks enclose it.
    pub binders: usize,
}

/// How to print one node: for `a + b`, the level `Sum`, the template `$ + $`, and the parts `a` and `b`. A part for
/// which the template has no `$` is left out.
pub struct Layout {
    level: Level,
    template: String,
    parts: Vec<Spot>,
}

pub fn layout(level: Level, template: &str, parts: &[Spot]) -> Layout {
    Layout { level, template: template.to_owned(), parts: parts.to_vec() }
}

/// Lays out the nodes for which it has a form of its own. That of the checker has none; `scopecert show` has `return`.
pub type Dialect<'a> = &'a dyn Fn(&mut Printer, Spot) -> Option<Layout>;

/// The names of logical variables or of locals, by number and type.
type Names = HashMap<(u64, Term), String>;

#[derive(Clone)]
pub struct Printer<'a> {
    pub terms: &'a Terms,
    /// Roughly the most bytes of one text.
    pub limit: usize,
    /// The memory that is read without saying so.
    pub memory: Term,
    /// Whether the reader knows the type of each part, so that `nil` or `{}` need not say it.
    pub typed: bool,
    /// Closed terms that print as a name, which should come from [`Printer::reserve`].
    pub abbreviations: HashMap<Term, String>,
    pub dialect: Dialect<'a>,
    pub variables: Names,
    pub locals: Names,
    /// Names for the binders still to come, last first.
    pub hints: Vec<String>,
    /// Whether loops are claimed to end.
    pub ends: bool,
    /// The names that are declared, or that a variable, a local or an abbreviation has.
    pub taken: HashSet<String>,
    /// The names of the enclosing quantifiers or blocks, outermost first. No program has a quantifier.
    pub bound: Vec<String>,
    /// The last number that was appended to a name to make it new.
    renamed: usize,
}

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// A declared name, in backquotes if it could be read as something else. So in a file that can have the built-in
/// `valid`, a user's own is `` `valid` ``.
pub(super) fn quoted(terms: &Terms, Declaration { name, kind, types, .. }: &Declaration) -> String {
    let is_machine = name.strip_prefix(['i', 'u']).is_some_and(|bits| bits.parse::<u8>().is_ok());
    let is_new = if *kind == Kind::Variable { is_among(VALUES_2, name) } else { is_among(WORDS_2, name) || is_machine };
    let is_unary = matches!(kind, Kind::Function | Kind::Predicate) && types.len() == 1;
    let is_taken = is_unary && is_among(BUILT_IN, name) || *kind == Kind::Record && is_among("int bool Ptr", name);
    if is_taken || is_new && terms.version > 1 || is_among(KEYWORDS, name) {
        format!("`{name}`")
    } else {
        dotless(name)
    }
}

pub(super) fn dotless(name: &str) -> String {
    if name.contains('.') { format!("`{name}`") } else { name.to_owned() }
}

/// Places for `count` parts.
pub(super) fn gaps(count: usize) -> String {
    vec!["$"; count].join(", ")
}

impl<'a> Printer<'a> {
    /// A printer whose own names avoid those in `taken`, which must hold every declared name that it will print.
    /// `names` are suggestions: for the first logical variables, whose types are `types`, and then for the binders.
    pub fn avoiding(terms: &'a Terms, taken: HashSet<String>, types: &[Term], names: &[impl AsRef<str>]) -> Self {
        let mut printer = Printer {
            terms,
            limit: MESSAGE_BYTES,
            memory: Term::NOW,
            typed: false,
            abbreviations: HashMap::new(),
            dialect: &|_, _| None,
            variables: Names::new(),
            locals: Names::new(),
            hints: names.iter().skip(types.len()).rev().map(|name| name.as_ref().to_owned()).collect(),
            ends: false,
            taken,
            bound: Vec::new(),
            renamed: 0,
        };
        for (index, &ty) in types.iter().enumerate() {
            let name = printer.reserve(names.get(index).map_or("x", AsRef::as_ref));
            printer.variables.insert((index as u64, ty), name);
        }
        printer
    }

    /// A name like `wanted`, which is not trusted, that means nothing else here. It holds until its binder is left.
    fn bind(&mut self, wanted: &str) -> String {
        let base = wanted.replace('.', "_");
        let mut name = base.clone();
        while self.taken.contains(&name) || self.bound.contains(&name) || is_among(KEYWORDS, &name) || name == "now" {
            self.renamed += 1;
            name = format!("{base}_{}", self.renamed);
        }
        self.bound.push(name.clone());
        name
    }

    /// A name like `wanted` that nothing else will get.
    pub fn reserve(&mut self, wanted: &str) -> String {
        self.bound.clear();
        let name = self.bind(wanted);
        self.taken.insert(name.clone());
        name
    }

    /// `template` with the next of `parts` for each `$`.
    ///
    /// It keeps its own stack, and charges for a text when it is put there, so neither depth nor sharing can hurt.
    pub fn fill(&mut self, template: &str, parts: &[Term]) -> String {
        let Printer { memory, typed, .. } = *self;
        let spot = |&term| Spot { term, level: Level::Any, typed, place: false, memory, binders: 0 };
        // Both hold what is still to come, last first.
        let mut pending = String::from_iter(template.chars().rev());
        let mut spots = Vec::from_iter(parts.iter().rev().map(spot));
        let mut text = String::new();
        let mut charged = 0;
        while let Some(character) = pending.pop() {
            let Some(spot) = spots.pop_if(|_| character == '$') else {
                text.push(character);
                continue;
            };
            self.bound.truncate(spot.binders);
            let Layout { level, template, parts } = (self.dialect)(self, spot).unwrap_or_else(|| self.layout(spot));
            let mut template = if level < spot.level { format!("({template})") } else { template };
            if template.contains('\n') {
                // Its later lines are indented like the line on which it starts.
                let line = text.rsplit('\n').next().unwrap_or_default();
                template = template.replace('\n', &format!("\n{}", &line[..line.len() - line.trim_start().len()]));
            }
            charged += template.len();
            if charged > self.limit {
                return text + CUT_SHORT;
            }
            pending.extend(template.chars().rev());
            spots.extend(parts.into_iter().take(template.matches('$').count()).rev());
        }
        text
    }

    /// The operator of `term`, unless it prints as an abbreviation.
    pub fn op(&self, term: Term) -> Option<Op> {
        if self.abbreviations.contains_key(&term) { None } else { Some(self.terms[term].op) }
    }

    fn layout(&mut self, spot: Spot) -> Layout {
        use {Level as L, Op::*};
        let terms = self.terms;
        let term = spot.term;
        let part = |term, level, typed| Spot { term, level, typed, place: false, ..spot };
        // Both are parts that need no brackets. The surroundings fix the type of `any`, and not that of `free`.
        let any = |term| part(term, L::Any, true);
        let free = |term| part(term, L::Any, false);
        let place = |term, level| Spot { place: true, ..part(term, level, false) };
        // The conversion in `x := i32(e)` goes without saying, so any other machine integer there must show its type.
        let stored = |term| match self.op(term) {
            Some(Narrow) => any(terms[term].slots[1]),
            _ => part(term, L::Any, !terms.is_machine(terms[term].ty)),
        };
        let atom = |text: &str, parts: &[Spot]| layout(L::Atom, text, parts);
        if term.0 as usize >= terms.count() {
            return atom("#nothing", &[]);
        } else if spot.place {
            return self.place(spot);
        } else if let Some(name) = self.abbreviations.get(&term) {
            return atom(name, &[]);
        }
        let node @ Node { op, ty, slots: [a, b, c], .. } = terms[term];
        let name = op.shape().name;
        let number = node.payload();
        let ascribed = || atom("($: $)", &[part(term, L::Cor, true), any(ty)]);
        // A quantifier or a block has a name, and one that lies outside the text has its distance from it.
        let binder = self.bound.iter().rev().nth(number as usize);
        let distance = (number as usize).saturating_sub(self.bound.len());
        let read = if matches!(op, Call | Height) { b } else { a };
        match op {
            Nil | Empty | Undefined | Cast if !spot.typed && ty != Term::BOOL => ascribed(),
            Load | Variable | Bound | Local if !spot.typed && terms.is_machine(ty) => ascribed(),
            Load | Call | Height | Unique | PtrInit | Untouched | Valid | Freeable | Extent | Content | Unfit
            | Checked
                if read != spot.memory =>
            {
                layout(L::At, "$@$", &[Spot { memory: read, ..part(term, L::Unary, true) }, part(read, L::Atom, false)])
            }
            Cast => atom("$", &[part(a, spot.level, false)]),
            Widen if self.op(a).is_some_and(|op| WIDENED.contains(&op)) => atom("$", &[part(a, spot.level, true)]),
            Narrow if spot.typed => atom("$($)", &[any(a), any(b)]),
            SignedType | UnsignedType => atom(&format!("{}{number}", if op == SignedType { 'i' } else { 'u' }), &[]),
            MemoryType if terms.version > 1 => atom(name, &[]),
            IntType | BoolType | AnyPointerType | True | False | Nil | Undefined => atom(name, &[]),
            PointerType | SetType | SeqType => atom(&format!("{name}<$>"), &[any(a)]),
            MapType => atom("map<$, $>", &[any(a), any(b)]),
            ArrayType => atom(&format!("array<$, {number}>"), &[any(a)]),
            RecordType | Function | Predicate | Procedure => atom(&quoted(terms, terms.declaration(term)), &[]),
            FieldName => atom(&format!("$.{}", self.field(term)), &[any(a)]),
            ScopeOf => atom("𝔐($)", &[any(a)]),
            Variable => atom(self.variables.get(&(number, a)).unwrap_or(&format!("$#{number}")), &[any(a)]),
            Local => atom(self.locals.get(&(number, a)).unwrap_or(&format!("$#local{number}")), &[any(a)]),
            Bound => atom(binder.unwrap_or(&format!("$#bound{distance}")), &[any(a)]),
            Now if !self.taken.contains(name) => atom(name, &[]),
            Old if a == Term::NOW => atom(name, &[]),
            Number => atom(&number.to_string(), &[]),
            Empty => atom(if terms[a].op == SeqType { "[]" } else { "{}" }, &[]),
            Forall | Choice => self.binder(if op == Forall { "forall" } else { "#choice" }, term, b, spot),
            Not if self.op(a) == Some(Forall) && self.op(terms[a].slots[1]) == Some(Not) => {
                self.binder("exists", a, terms[terms[a].slots[1]].slots[0], spot)
            }
            Not if self.op(a) == Some(In) => self.infix("!in", a, spot),
            Not if self.op(a) == Some(Equal) && !self.is_iff(a) => self.infix("!=", a, spot),
            Not if terms.has(a, has::FORMULA) => layout(L::Not, "not $", &[part(a, L::At, true)]),
            Not => layout(L::Unary, "!$", &[part(a, L::Unary, true)]),
            Negate => layout(L::Unary, "-$", &[part(a, L::Atom, true)]),
            If if c == Term::FALSE => layout(L::Cand, "$ && $", &[part(a, L::Cand, true), part(b, L::Compare, true)]),
            If if b == Term::TRUE => layout(L::Cor, "$ || $", &[part(a, L::Cor, true), part(c, L::Cand, true)]),
            If => {
                // With two `ptr<t>` for branches, the whole would be converted and not they.
                let (first, second) = self.typed_sides(b, c, spot.typed && ty != Term::ANY_POINTER);
                layout(L::If, "$ ? $ : $", &[part(a, L::Cor, true), part(b, L::Cor, first), part(c, L::If, second)])
            }
            Singleton | Maplet | Unit | Union | Override | Concat => self.literal(spot),
            And | Or | Implies | Same | Equal | Less | AtMost | In | Subset => self.infix(name, term, spot),
            Add | Subtract | Multiply | Divide | Remainder | Inter | Minus => self.infix(name, term, spot),
            Shift => layout(L::Sum, "$ + $", &[part(a, L::Sum, false), part(b, L::Product, true)]),
            Distance => layout(L::Sum, "$ - $", &[part(a, L::Sum, false), part(b, L::Product, false)]),
            Call | Height => {
                let call = format!("$({})", gaps(terms.items(c).count()));
                let text = if op == Call { call } else { format!("#height({call})") };
                atom(&text, &Vec::from_iter([any(a)].into_iter().chain(terms.items(c).map(stored))))
            }
            Address | Field | Element => layout(L::Unary, "&$", &[place(term, L::Atom)]),
            Load => self.place(Spot { term: b, ..spot }),
            Store => {
                let [target, value] = [place(b, L::Any), stored(c)].map(|inner| Spot { memory: a, ..inner });
                atom("$[$ := $]", &[part(a, L::Atom, false), target, value])
            }
            Lookup | Index => atom("$[$]", &[part(a, L::Atom, false), any(b)]),
            Block => atom("Block($)", &[any(a)]),
            InHeap => atom("InHeap($)", &[any(a)]),
            Unique => atom("Unique($)", &[free(b)]),
            PtrInit => atom("PtrInit($)", &[any(b)]),
            Valid | Freeable => atom(&format!("{name}($)"), &[part(b, L::Any, terms[b].ty == Term::ANY_POINTER)]),
            Untouched | Content => atom(&format!("#{name}($)"), &[any(b)]),
            Extent | Unfit | Checked => atom(&format!("#{name}($)"), &[free(b)]),
            Defined => atom("defined($)", &[free(a)]),
            Card | Min | Max | Dom | Len | Head | Tail | Elems | Old | Scope => atom(&format!("{name}($)"), &[free(a)]),
            Span | At => atom(&format!("{name}($, $)"), &[free(a), free(b)]),
            After => atom("after($ := $, $)", &[place(a, L::Any), stored(b), free(c)]),
            Skip => atom("skip;", &[]),
            Assign => atom("$ := $;", &[place(a, L::Any), stored(b)]),
            SetLocal => atom("$ := $;", &[any(a), stored(b)]),
            Alloc => atom("$ := alloc($);", &[place(a, L::Any), any(terms[terms[terms[a].ty].slots[0]].slots[0])]),
            Invoke if terms[a].op == Free => atom("free($);", &[free(terms[b].slots[0])]),
            Invoke if terms[a].op == New => atom("$ := alloc($, $);", &[c, a, b].map(|one| any(terms[one].slots[0]))),
            Invoke => {
                let [results, arguments] = [c, b].map(|list| gaps(terms.items(list).count()));
                let text = format!("{results}{}$({arguments});", if results.is_empty() { "" } else { " := " });
                atom(&text, &Vec::from_iter(terms.items(c).chain([a]).map(any).chain(terms.items(b).map(stored))))
            }
            Labelled => {
                let label = self.bind(&format!("L{}", spot.binders + 1));
                atom(&format!("#block {label} {{\n  $\n}}"), &[Spot { binders: spot.binders + 1, ..any(a) }])
            }
            Exit => atom(&format!("#exit {};", binder.unwrap_or(&distance.to_string())), &[]),
            // A source nests `;` to the right.
            Sequence => atom(if terms[a].op == Sequence { "{\n  $\n}\n$" } else { "$\n$" }, &[any(a), any(b)]),
            Branch if terms[c].op == Skip => atom("if ($) {\n  $\n}", &[any(a), any(b)]),
            Branch if terms[c].op == Branch => atom("if ($) {\n  $\n} else $", &[any(a), any(b), any(c)]),
            Branch => atom("if ($) {\n  $\n} else {\n  $\n}", &[any(a), any(b), any(c)]),
            While if self.ends => atom("while ($)\n  decreases _;\n{\n  $\n}", &[any(a), any(b)]),
            While => atom("while ($) {\n  $\n}", &[any(a), any(b)]),
            _ if node.operands().is_empty() => atom(&format!("#{name}"), &[]),
            _ => {
                let parts = if op == Arguments { terms.items(term).collect() } else { node.operands().to_vec() };
                atom(&format!("#{name}({})", gaps(parts.len())), &parts.into_iter().map(free).collect::<Vec<_>>())
            }
        }
    }

    pub fn field(&self, name: Term) -> String {
        let names = &self.terms.declaration(self.terms[name].slots[0]).names;
        dotless(names.get(self.terms[name].payload() as usize).map_or("#nothing", String::as_str))
    }

    /// The place that an address points to.
    fn place(&self, spot: Spot) -> Layout {
        let [a, b, _] = self.terms[spot.term].slots;
        let base = |place| Spot { term: a, level: Level::Atom, typed: false, place, ..spot };
        let index = Spot { term: b, level: Level::Any, typed: true, place: false, ..spot };
        match self.op(spot.term) {
            Some(Op::Address) => layout(Level::Atom, &quoted(self.terms, self.terms.declaration(spot.term)), &[]),
            Some(Op::Field) => {
                let in_place = matches!(self.op(a), Some(Op::Address | Op::Field | Op::Element | Op::Shift));
                let text = format!("${}{}", if in_place { "." } else { "->" }, self.field(b));
                layout(Level::Atom, &text, &[base(in_place)])
            }
            Some(op @ (Op::Element | Op::Shift)) => layout(Level::Atom, "$[$]", &[base(op == Op::Element), index]),
            _ => layout(Level::Unary, "*$", &[Spot { level: Level::Unary, typed: false, place: false, ..spot }]),
        }
    }

    fn binder(&mut self, word: &str, binder: Term, body: Term, spot: Spot) -> Layout {
        let wanted = self.hints.pop().unwrap_or_else(|| ["x", "y", "z", "u", "v", "w"][spot.binders % 6].into());
        let text = format!("{word} {}: $ :: $", self.bind(&wanted));
        let part = |term| Spot { term, level: Level::Any, typed: true, binders: spot.binders + 1, ..spot };
        layout(Level::Any, &text, &[part(self.terms[binder].slots[0]), part(body)])
    }

    fn is_iff(&self, equality: Term) -> bool {
        self.terms[self.terms[equality].slots[0]].ty == Term::BOOL && self.terms.has(equality, has::FORMULA)
    }

    fn infix(&self, symbol: &str, term: Term, spot: Spot) -> Layout {
        use Level as L;
        let [a, b, _] = self.terms[term].slots;
        // Each row has the symbol, its level, and the loosest levels that its two sides may have without brackets.
        let (symbol, level, left, right) = match self.terms[term].op {
            Op::Equal if self.is_iff(term) => ("<==>", L::Iff, L::Implies, L::Implies),
            Op::Implies => ("==>", L::Implies, L::Or, L::Implies),
            Op::Or => (symbol, L::Or, L::Or, L::And),
            Op::And => (symbol, L::And, L::And, L::Not),
            Op::Same => ("≡", L::Compare, L::Sum, L::Sum),
            Op::Equal | Op::Less | Op::AtMost | Op::In | Op::Subset => (symbol, L::Compare, L::Sum, L::Sum),
            Op::Minus => ("\\", L::Sum, L::Sum, L::Product),
            Op::Override => ("++", L::Sum, L::Sum, L::Product),
            Op::Concat => ("^", L::Sum, L::Sum, L::Product),
            Op::Add | Op::Subtract | Op::Union => (symbol, L::Sum, L::Sum, L::Product),
            _ => (symbol, L::Product, L::Product, L::At),
        };
        let (first, second) = self.typed_sides(a, b, spot.typed && level != L::Compare);
        // `a and b || c` would parse back, but a reader could take it for `(a and b) || c`.
        let bracketed = |term, own| match (level, self.op(term)) {
            (L::And, Some(Op::If)) => L::Cand,
            (L::Or, Some(Op::If)) => L::Cor,
            _ => own,
        };
        let part = |term, level, typed| Spot { term, level: bracketed(term, level), typed, ..spot };
        layout(level, &format!("$ {symbol} $"), &[part(a, left, first), part(b, right, second)])
    }

    /// Whether each of two sides has its type from elsewhere. Unless both have, one gives it to the other.
    fn typed_sides(&self, left: Term, right: Term, both: bool) -> (bool, bool) {
        let from_right = self.needs_type(left, 4) && !self.needs_type(right, 4);
        (both || from_right, both || !from_right)
    }

    /// A guess at whether `term` would show its type only with an ascription.
    fn needs_type(&self, term: Term, depth: usize) -> bool {
        let needs = |&operand: &Term| depth == 0 || self.needs_type(operand, depth - 1);
        let operands = self.terms[term].operands();
        match self.op(term) {
            Some(Op::Nil | Op::Empty | Op::Undefined | Op::Cast) => true,
            Some(Op::Singleton | Op::Maplet | Op::Unit) => operands.iter().any(needs),
            Some(Op::Union | Op::Inter | Op::Minus | Op::Override | Op::Concat) => operands.iter().all(needs),
            Some(Op::If) => operands[1..].iter().all(needs),
            _ => false,
        }
    }

    /// A set, map or sequence: a list of its elements if it is built from them one by one.
    fn literal(&self, spot: Spot) -> Layout {
        // Each row has the operator that joins two collections, the one that holds a single item, and the syntax.
        let (join, single, open, gap, close) = match self.terms[self.terms[spot.term].ty].op {
            Op::SetType => (Op::Union, Op::Singleton, '{', "$", '}'),
            Op::MapType => (Op::Override, Op::Maplet, '{', "$ |-> $", '}'),
            _ => (Op::Concat, Op::Unit, '[', "$", ']'),
        };
        let mut items = vec![spot.term];
        while self.op(items[0]) == Some(join) && items.len() < LONGEST_LITERAL {
            items.splice(..1, self.terms[items[0]].operands().iter().copied());
        }
        let elements = items.iter().flat_map(|&item| self.terms[item].operands());
        let parts = Vec::from_iter(elements.map(|&term| Spot { term, level: Level::If, ..spot }));
        let text = format!("{open}{}{close}", vec![gap; items.len()].join(", "));
        let is_list = items.iter().all(|&item| self.op(item) == Some(single));
        if is_list { layout(Level::Atom, &text, &parts) } else { self.infix("union", spot.term, spot) }
    }
}
