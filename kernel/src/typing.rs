//! The type of each node, computed from its operands; a certificate never states one.

use crate::declarations::{Declaration, Kind};
use crate::fault::{Fault, Result, fail};
use crate::op::{Definedness, Op};
use crate::terms::{MAX_BINDERS, Node, Term, Terms, has};

const INT: Term = Term::INT;
const BOOL: Term = Term::BOOL;
const PTR: Term = Term::ANY_POINTER;
const MEMORY: Term = Term::MEMORY;
const NONE: Term = Term::NONE;

impl Terms {
    fn is(&self, term: Term, ops: &[Op]) -> bool {
        term != NONE && ops.contains(&self[term].op)
    }

    /// Whether `ty` is the type of what one unit of memory holds.
    pub fn is_unit(&self, ty: Term) -> bool {
        self.is(ty, &[Op::IntType, Op::BoolType, Op::PointerType])
    }

    pub fn is_place(&self, ty: Term) -> bool {
        self.is_unit(ty) || self.is(ty, &[Op::ArrayType, Op::RecordType])
    }

    pub fn is_value(&self, ty: Term) -> bool {
        self.is_unit(ty) || self.is(ty, &[Op::AnyPointerType, Op::SetType, Op::MapType, Op::SeqType])
    }

    pub fn is_program(&self, node: Term) -> bool {
        self.is(node, &[Op::Skip, Op::Assign, Op::Alloc, Op::Sequence, Op::Branch, Op::While])
    }

    /// The first argument of the type `ty`, if `op` builds it.
    pub fn inside(&self, op: Op, ty: Term) -> Option<Term> {
        self.is(ty, &[op]).then(|| self[ty].slots[0])
    }

    /// The declaration that a record type, an address or a symbol names.
    pub fn declaration(&self, name: Term) -> &Declaration {
        let name = if self[name].op == Op::ScopeOf { self[name].slots[0] } else { name };
        &self.declarations[self[name].payload() as usize]
    }

    /// `types` are those of the operands, and `NONE` for the slots that hold none.
    pub(crate) fn infer(&mut self, node: &Node, types: [Term; 3]) -> Result<Term> {
        let ty = match self.type_of(node, types) {
            Some(Inferred::Is(ty)) => ty,
            Some(Inferred::Built(op, operands)) => self.make(op, &operands)?,
            None => return fail(Fault::IllTyped { op: node.op, operands: node.operands().to_vec() }),
        };
        if matches!(node.op, Op::Call | Op::Height) {
            // Its arguments were compared with the parameters one by one.
            self.spend(self.declaration(node.slots[0]).types.len())?;
        }
        Ok(ty)
    }

    fn type_of(&self, node: &Node, [s, t, u]: [Term; 3]) -> Option<Inferred> {
        use Op::*;
        // A payload's slots are never read as terms.
        let [a, b, _] = node.slots;
        let is = |holds: bool, ty: Term| holds.then_some(Inferred::Is(ty));
        let built = |holds: bool, op: Op, x: Term, y: Term| holds.then_some(Inferred::Built(op, [x, y]));
        let over = |op: Op, x: Term| built(self.is_value(x), op, x, Term::default());
        let pointer_to = |x: Term| built(true, PointerType, x, Term::default());
        let holds_data = |ty: Term| self.is_value(ty) || ty == MEMORY;
        let target = |ty: Term| self.inside(PointerType, ty);
        let unit = |ty: Term| target(ty).filter(|&held| self.is_unit(held));
        let declared = |kind: Kind| self.declarations.get(node.payload() as usize).filter(|d| d.kind == kind);
        let runs = |e: Term| !self.has(e, has::VARIABLE | has::FORMULA | has::SPECIFICATION) && self[e].open == 0;
        match node.op {
            IntType | BoolType | AnyPointerType | MemoryType | NoTypes | Skip => is(true, NONE),
            Types => is((self.is_value(a) || self.is_place(a)) && self.is(b, &[Types, NoTypes]), NONE),
            PointerType => is(self.is_place(a), NONE),
            ArrayType => is(self.is_place(a) && (1..1 << 63).contains(&node.payload()), NONE),
            RecordType => is(declared(Kind::Record).is_some(), NONE),
            SetType | SeqType => is(self.is_value(a), NONE),
            MapType => is(self.is_value(a) && self.is_value(b), NONE),
            FieldName => is(self.is(a, &[RecordType]) && node.payload() < self.declaration(a).types.len() as u64, NONE),
            Function => is(declared(Kind::Function).is_some(), NONE),
            Predicate => is(declared(Kind::Predicate).is_some(), NONE),
            ScopeOf => is(self.is(a, &[Function]), NONE),
            Variable => is(holds_data(a), a),
            Bound => is(holds_data(a) && node.payload() < MAX_BINDERS.into(), a),
            Now => is(true, MEMORY),
            True | False => is(true, BOOL),
            Number => is(node.payload() < 1 << 63, INT),
            Undefined => is(self.is_value(a), a),
            Not => is(s == BOOL, BOOL),
            And | Or | Implies => is(s == BOOL && t == BOOL, BOOL),
            If => is(s == BOOL && t == u && holds_data(t), t),
            Defined => is(s != NONE, BOOL),
            Same => is(s != NONE && s == t, BOOL),
            Equal => is(self.is_value(s) && s == t, BOOL),
            Forall => is(holds_data(a) && t == BOOL, BOOL),
            Choice => is(holds_data(a) && t == BOOL, a),
            Less | AtMost => is(s == INT && t == INT, BOOL),
            Negate => is(s == INT, INT),
            Add | Subtract | Multiply | Divide | Remainder => is(s == INT && t == INT, INT),
            NoArguments => is(true, Term::NO_TYPES),
            Arguments => built(self.is_value(s) && self.is(t, &[Types, NoTypes]), Types, s, t),
            Call | Height => {
                let symbol = self.is(a, &[Function, ScopeOf, Predicate]).then(|| self.declaration(a))?;
                let fits =
                    t == MEMORY && self.is(u, &[Types, NoTypes]) && self.items(u).eq(symbol.types.iter().copied());
                match (node.op, self[a].op) {
                    (Height, kind) => is(fits && kind != Predicate, INT),
                    (_, ScopeOf) => built(fits, SetType, PTR, Term::default()),
                    _ => is(fits, symbol.result),
                }
            }
            Nil => is(a == PTR || target(a).is_some(), a),
            Address => pointer_to(declared(Kind::Variable)?.result),
            Field => {
                let record = self.inside(FieldName, b).filter(|&record| target(s) == Some(record))?;
                pointer_to(*self.declaration(record).types.get(self[b].payload() as usize)?)
            }
            Element => pointer_to(self.inside(ArrayType, target(s)?).filter(|_| t == INT)?),
            Cast => is(target(s).is_some(), PTR),
            Load => is(s == MEMORY, unit(t)?),
            Store => is(s == MEMORY && unit(t)? == u, MEMORY),
            Block => built(s == PTR, SetType, PTR, Term::default()),
            InHeap => is(s == PTR, BOOL),
            Root => is(s == PTR, PTR),
            Unique => is(s == MEMORY && target(target(t)?).is_some(), BOOL),
            PtrInit | Untouched => is(s == MEMORY && t == PTR, BOOL),
            Empty => is(self.is(a, &[SetType, MapType, SeqType]), a),
            Singleton => over(SetType, s),
            Union | Inter | Minus => is(self.is(s, &[SetType]) && s == t, s),
            In => is(self.inside(SetType, t)? == s, BOOL),
            Subset => is(self.is(s, &[SetType]) && s == t, BOOL),
            Card => is(self.is(s, &[SetType]), INT),
            Min | Max => is(self.inside(SetType, s)? == INT, INT),
            Maplet => built(self.is_value(s) && self.is_value(t), MapType, s, t),
            Override => is(self.is(s, &[MapType]) && s == t, s),
            Dom => over(SetType, self.inside(MapType, s)?),
            Lookup => is(self.inside(MapType, s)? == t, self[s].slots[1]),
            Unit => over(SeqType, s),
            Concat => is(self.is(s, &[SeqType]) && s == t, s),
            Len => is(self.is(s, &[SeqType]), INT),
            Head => is(true, self.inside(SeqType, s)?),
            Tail => is(self.is(s, &[SeqType]), s),
            Elems => over(SetType, self.inside(SeqType, s)?),
            Index => is(t == INT, self.inside(SeqType, s)?),
            Witness if self.is(s, &[SeqType]) => is(s == t, INT),
            Witness => is(s == t, self.inside(SetType, s).or(self.inside(MapType, s))?),
            Position if self.is(s, &[SeqType]) => is(self[s].slots[0] == t, INT),
            Position => is(self.is(target(s)?, &[ArrayType]) && t == PTR, INT),
            Old => is(self.is_value(s), s),
            Scope => built(self.is_value(s) && !self.has(a, has::FORMULA), SetType, PTR, Term::default()),
            After => is(unit(s)? == t && self.is_value(u), u),
            Assign => is(unit(s)? == t && runs(a) && runs(b), NONE),
            Alloc => is(target(target(s)?).is_some() && runs(a), NONE),
            Sequence => is(self.is_program(a) && self.is_program(b), NONE),
            Branch | While => {
                is(s == BOOL && runs(a) && node.operands()[1..].iter().all(|&p| self.is_program(p)), NONE)
            }
        }
    }

    pub(crate) fn own_flags(&self, node: &Node) -> u8 {
        use Op::*;
        match node.op {
            Now => has::NOW,
            Load => has::LOAD,
            Old | Scope | After => has::SUGAR | has::FORMULA,
            Variable if node.ty == MEMORY => has::VARIABLE | has::FORMULA,
            Variable => has::VARIABLE,
            And | Or | Implies | Defined | Same | Forall | Choice | Predicate | ScopeOf | Height => has::FORMULA,
            Root | Unique | PtrInit | Untouched | Witness | Position => has::FORMULA,
            // So a term reads no memory but `now`.
            _ if node.ty == MEMORY => has::FORMULA,
            _ if node.op.shape().definedness == Definedness::Syntax || self.is_unit(node.ty) => 0,
            // A call is among these, since its list of arguments is.
            _ => has::SPECIFICATION,
        }
    }
}

enum Inferred {
    Is(Term),
    /// A type that may not be in the table yet.
    Built(Op, [Term; 2]),
}
