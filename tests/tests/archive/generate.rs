//! Random well-typed statements, built from the kernel's nodes with no help from the parser or the printer.

use fastrand::Rng;
use scopecert::internals::load_text;
use scopecert_kernel::internals::{Kind, OPS, Op, Payload, Program, Statement, Term, Terms};
use scopecert_logic::Lowered;
use scopecert_logic::code::list;

/// Some of its names are those of built-in things, where a source may use them.
const DECLARATIONS: &str = "
    record T { l: ptr<T>, in: int, flag: bool, cells: array<ptr<T>, 3>, inner: U }
    record U { x: int, back: ptr<ptr<T>> }
    var x, head: ptr<T>;  var int, now: int;  var skip: bool;  var u: U;  var grid: array<array<int, 2>, 2>;
    function max(a: int, b: int): int = a < b ? b : a;
    function Nodes(x: ptr<T>): set<Ptr> = x == nil ? {} : {x} union Nodes(x->l);
    function at(s: seq<ptr<T>>, p: Ptr): ptr<T> = s[0];
    predicate P(m: map<Ptr, int>) = forall p: Ptr :: p in dom(m) ==> m[p] > 0;
    lemma types(a: ptr<T>, b: Ptr, c: ptr<int>, d: set<Ptr>, e: set<ptr<T>>, f: set<int>, g: seq<Ptr>, h: seq<ptr<T>>,
        i: map<Ptr, int>, j: map<int, ptr<T>>, k: set<set<Ptr>>, l: int, m: bool, n: ptr<U>, o: seq<bool>) ensures true;
";

/// What only a generator of proof terms declares: the names that format 2 has built in, and its machine integers.
const FORMAT_2: &str = "
    record i8 { small: i32, wide: u64, row: ptr<i32> }
    var result: i32;  var old: ptr<int>;  var cell: i8;  var rows: ptr<array<int, 2>>;
    function valid(p: Ptr): bool = p != nil;
    function span(p: ptr<int>, n: int): set<ptr<int>> = {p};
    function i32(n: int): int = n;
    function Twice(n: i32): int = 2 * n;
    predicate Since(m: memory) = true;
    extern procedure free(p: ptr<int>);
    extern procedure alloc(n: i32): ptr<int>;
    lemma more_types(a: i32, b: ptr<i32>, c: u64) ensures true;
";

const NAMES: [&str; 12] = ["x", "x", "y", "x_1", "head", "int", "nil", "true", "a.b", "now", "Nodes", "forall"];

/// What no source can say.
const PROOF_ONLY: [Op; 8] =
    [Op::Same, Op::Choice, Op::Height, Op::Store, Op::Root, Op::Untouched, Op::Witness, Op::Position];

pub struct Generator {
    pub module: Lowered,
    rng: Rng,
    types: Vec<Term>,
    /// Whether to make the nodes that only proofs have, and those of format 2.
    proof_terms: bool,
    /// The closed terms so far, from which the next takes its operands.
    pub pool: Vec<Term>,
    parameters: Vec<Term>,
}

impl Generator {
    pub fn new(seed: u64, proof_terms: bool) -> Self {
        let source = if proof_terms { [DECLARATIONS, FORMAT_2].concat() } else { DECLARATIONS.to_owned() };
        let module = load_text("generated.scope".as_ref(), &source).unwrap_or_else(|error| panic!("{error}"));
        let mut rng = Rng::with_seed(seed);
        let types: Vec<Term> = module.claims.iter().flat_map(|claim| claim.statement.parameters.clone()).collect();
        let parameters = (0..rng.usize(..5)).map(|_| types[rng.usize(..types.len())]).collect();
        let mut generator = Generator { module, rng, types, proof_terms, pool: Vec::new(), parameters };
        generator.add_leaves();
        for _ in 0..if proof_terms { 800 } else { 400 } {
            generator.grow();
        }
        generator
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.module.terms
    }

    fn add_leaves(&mut self) {
        let (terms, mut made) = (&mut self.module.terms, vec![Ok(Term::TRUE), Ok(Term::FALSE), Ok(Term::NOW)]);
        made.extend([0, 1, i64::MAX as u64].map(|number| terms.leaf(Op::Number, Term::default(), number)));
        made.extend((0..terms.declarations.len()).map(|index| terms.leaf(Op::Address, Term::default(), index as u64)));
        made.extend((0..).zip(&self.parameters).map(|(number, &ty)| terms.leaf(Op::Variable, ty, number)));
        for &ty in &self.types {
            made.extend([Op::Nil, Op::Empty, Op::Undefined].map(|op| terms.make(op, &[ty])));
            if self.proof_terms {
                made.extend([Op::Variable, Op::Local].map(|op| terms.leaf(op, ty, 7)));
                made.extend([0, 1].map(|depth| terms.leaf(Op::Exit, Term::default(), depth)));
            }
        }
        made.extend(self.proof_terms.then(|| terms.leaf(Op::Variable, Term::MEMORY, 7)));
        self.pool = made.into_iter().flatten().collect();
    }

    fn pick(&mut self, wanted: impl Fn(&Terms, Term) -> bool) -> Option<Term> {
        let fitting: Vec<Term> = self.pool.iter().copied().filter(|&term| wanted(&self.module.terms, term)).collect();
        self.rng.choice(fitting)
    }

    /// Adds a node with a random operator, trying operands until the kernel accepts them.
    fn grow(&mut self) {
        let last = if self.proof_terms { OPS.len() - 1 } else { Op::While as usize };
        let shape = &OPS[self.rng.usize(Op::Not as usize..=last)];
        let op = match self.rng.usize(..12) {
            0 => Op::Cast,
            1 => Op::Load,
            2 => Op::If,
            _ => shape.op,
        };
        if !self.proof_terms && PROOF_ONLY.contains(&op) {
            return;
        }
        let made = (0..200).find_map(|_| self.node(op).filter(|&term| self.is_wanted(term)));
        self.pool.extend(made);
    }

    fn is_wanted(&self, term: Term) -> bool {
        let terms = &self.module.terms;
        // A source has no conditional memories or lists of arguments, nor asks whether one is defined.
        let is_plain = |part: &Term| terms.is_value(terms[*part].ty);
        let is_source = !matches!(terms[term].op, Op::If | Op::Defined) || terms[term].operands().iter().all(is_plain);
        (is_source || self.proof_terms) && size(terms, term) < 150
    }

    fn node(&mut self, op: Op) -> Option<Term> {
        let declarations = self.module.terms.declarations.len();
        let (index, position) = (self.rng.usize(..declarations), self.rng.u64(..5));
        let [a, b, c] = [(); 3].map(|()| self.pool[self.rng.usize(..self.pool.len())]);
        let memory =
            if self.proof_terms { self.pick(|terms, term| terms[term].ty == Term::MEMORY)? } else { Term::NOW };
        let made = match op {
            Op::Nil | Op::Empty | Op::Arguments | Op::NoArguments => return None,
            _ if op.shape().payload != Payload::None => return None,
            Op::Field => {
                let record = self.terms().leaf(Op::RecordType, Term::default(), index as u64).ok()?;
                let name = self.terms().leaf(Op::FieldName, record, position).ok()?;
                self.terms().make(op, &[a, name])
            }
            Op::Call | Op::Height => return self.call(op, index, memory),
            Op::Forall | Op::Choice => return self.binder(op),
            Op::Narrow => {
                let ty = *self.rng.choice(&self.types)?;
                self.terms().make(op, &[ty, b])
            }
            Op::Invoke => return self.invocation(index),
            Op::SetLocal => {
                let local = self.pick(|terms, term| terms[term].op == Op::Local)?;
                self.terms().make(op, &[local, b])
            }
            Op::Allocates | Op::Releases => self.terms().make(op, &[memory, Term::NOW, a]),
            Op::Extent | Op::Valid | Op::Freeable | Op::Unfit | Op::Content | Op::Checked | Op::At => {
                self.terms().make(op, &[memory, a])
            }
            Op::Load | Op::Unique | Op::PtrInit | Op::Untouched | Op::Store => {
                self.terms().make(op, &[memory, a, b][..op.shape().arity])
            }
            Op::If => {
                let test = self.pick(|terms, term| terms[term].ty == Term::BOOL)?;
                self.terms().make(op, &[test, b, c])
            }
            Op::Sequence | Op::Branch | Op::While => {
                let [b, c] = [(); 2].map(|()| self.pick(|terms, term| terms.is_program(term)));
                // A source nests `;` to the right.
                let is_nested = op == Op::Sequence && self.module.terms[b?].op == Op::Sequence && !self.proof_terms;
                let operands = if op == Op::Sequence { [b?, c?, a] } else { [a, b?, c?] };
                self.terms().make(op, &operands[..op.shape().arity]).ok().filter(|_| !is_nested).map(Ok)?
            }
            _ => self.terms().make(op, &[a, b, c][..op.shape().arity]),
        };
        made.ok()
    }

    fn call(&mut self, op: Op, index: usize, memory: Term) -> Option<Term> {
        let declaration = self.module.terms.declarations[index].clone();
        let kind = if declaration.kind == Kind::Predicate { Op::Predicate } else { Op::Function };
        let mut symbol = self.terms().leaf(kind, Term::default(), index as u64).ok()?;
        if self.proof_terms && self.rng.bool() {
            symbol = self.terms().make(Op::ScopeOf, &[symbol]).ok()?;
        }
        let mut arguments = self.terms().make(Op::NoArguments, &[]).ok()?;
        for &ty in declaration.types.iter().rev() {
            let argument = self.pick(|terms, term| terms[term].ty == ty)?;
            arguments = self.terms().make(Op::Arguments, &[argument, arguments]).ok()?;
        }
        self.terms().make(op, &[symbol, memory, arguments]).ok()
    }

    /// A call of a declared procedure, or of the built-in `alloc` or `free`.
    fn invocation(&mut self, index: usize) -> Option<Term> {
        let pointer = *self.rng.choice(&self.types)?;
        let target = self.module.terms.inside(Op::PointerType, pointer)?;
        let declaration = self.module.terms.declarations[index].clone();
        let (callee, inputs, outputs) = match self.rng.usize(..40) {
            0 => (self.terms().make(Op::New, &[target]), vec![Term::INT], vec![pointer]),
            1 => (self.terms().make(Op::Free, &[target]), vec![pointer], Vec::new()),
            _ if declaration.kind != Kind::Procedure => return None,
            _ => {
                let results = self.module.terms.items(declaration.result).collect();
                (self.terms().leaf(Op::Procedure, Term::default(), index as u64), declaration.types, results)
            }
        };
        let mut arguments = Vec::new();
        for ty in inputs {
            arguments.push(self.pick(|terms, term| terms[term].ty == ty)?);
        }
        let results: Result<Vec<Term>, _> = outputs.iter().map(|&ty| self.terms().leaf(Op::Local, ty, 7)).collect();
        let arguments = list(self.terms(), &arguments).ok()?;
        let results = list(self.terms(), &results.ok()?).ok()?;
        self.terms().make(Op::Invoke, &[callee.ok()?, arguments, results]).ok()
    }

    /// Binds a variable in some formula.
    fn binder(&mut self, op: Op) -> Option<Term> {
        let body = self.pick(|terms, term| terms[term].ty == Term::BOOL)?;
        let variable = self.pick(|terms, term| terms[term].op == Op::Variable)?;
        if op == Op::Forall && self.rng.bool() {
            return self.terms().exists(variable, body).ok();
        }
        let all = self.terms().forall(variable, body).ok()?;
        let slots = self.module.terms[all].slots;
        self.terms().intern(op, slots).ok()
    }

    /// A statement that the kernel accepts, and names for its variables that mislead wherever they can.
    pub fn statement(&mut self) -> (Statement, Vec<String>) {
        loop {
            let program = self.pick(|terms, term| terms.is_program(term)).filter(|_| self.rng.bool());
            // A program with no loop is total.
            let program =
                program.map(|code| Program { code, total: !has_loop(&self.module.terms, code) || self.rng.bool() });
            let [requires, ensures] =
                [(); 2].map(|()| (0..self.rng.usize(..3)).filter_map(|_| self.formula()).collect());
            let statement = Statement { parameters: self.parameters.clone(), requires, ensures, program };
            if statement.goal(self.terms()).is_ok() {
                let names = (0..self.rng.usize(..8)).map(|_| NAMES[self.rng.usize(..NAMES.len())].to_owned());
                return (statement, names.collect());
            }
        }
    }

    /// Any value stands in a formula, under `defined` if need be.
    fn formula(&mut self) -> Option<Term> {
        let value = self.pick(|terms, term| terms.is_value(terms[term].ty))?;
        if self.module.terms[value].ty == Term::BOOL { Some(value) } else { self.terms().defined(value).ok() }
    }
}

fn size(terms: &Terms, term: Term) -> usize {
    1 + terms[term].operands().iter().map(|&part| size(terms, part)).sum::<usize>()
}

fn has_loop(terms: &Terms, program: Term) -> bool {
    terms[program].op == Op::While || terms[program].operands().iter().any(|&part| has_loop(terms, part))
}
