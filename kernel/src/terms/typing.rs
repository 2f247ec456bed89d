//! The type and the flags of a node, computed from its operands. A certificate never states them.

use super::store::Terms;
use crate::declarations::Kind;
use crate::node::{MAX_BINDERS, Node, Term, has};
use crate::op::{Category, Op};

const INT: Term = Term::INT;
const BOOL: Term = Term::BOOL;
const PTR: Term = Term::ANY_POINTER;
const MEMORY: Term = Term::MEMORY;
const NONE: Term = Term::NONE;

/// The type of a well-typed node.
pub(super) enum Inferred {
    /// A type that is in the table, or `Term::NONE` if the node is not a term.
    Is(Term),
    /// The operator and the operands of a type that may not be in the table yet.
    Built(Op, [Term; 2]),
}

impl Terms {
    /// Whether `ty` is a unit type: that of what one unit of memory holds.
    pub fn is_unit(&self, ty: Term) -> bool {
        self.is(ty, &[Op::IntType, Op::BoolType, Op::PointerType]) || self.is_machine(ty)
    }

    pub fn is_machine(&self, ty: Term) -> bool {
        self.is(ty, &[Op::SignedType, Op::UnsignedType])
    }

    /// Whether `ty` is a place type: that of a program variable, a field or an element.
    pub fn is_place(&self, ty: Term) -> bool {
        self.is_unit(ty) || self.is(ty, &[Op::ArrayType, Op::RecordType])
    }

    /// Whether `ty` is a value type: that of a parameter or of a function's result.
    pub fn is_value(&self, ty: Term) -> bool {
        self.is_unit(ty) || self.is(ty, &[Op::AnyPointerType, Op::SetType, Op::MapType, Op::SeqType])
    }

    /// Whether a predicate or a lemma can have a parameter of type `ty`. From version 2 on, that may be a memory.
    pub fn is_argument(&self, ty: Term) -> bool {
        self.is_value(ty) || (ty == MEMORY && self.version > 1)
    }

    pub fn is_program(&self, node: Term) -> bool {
        node != NONE && self[node].op.shape().category == Category::Program
    }

    /// The type of `node`, or `None` if it is ill typed. Each arm is a row of the table in `format-spec/nodes.md`.
    ///
    /// The operands are `a`, `b` and `c`, their types are `s`, `t` and `u`, and the payload is `n`. The type is `NONE`
    /// for an operand that is absent or is not a term. An arm that uses `?` is ill typed where that gives `None`.
    pub(super) fn infer_type(&self, node: &Node, [s, t, u]: [Term; 3]) -> Option<Inferred> {
        use Op::*;
        let [a, b, c] = node.slots;
        let n = node.payload();
        // If `holds`, these three give the types `ty`, `(op x y)` and `(op x)`.
        let typed = |holds: bool, ty: Term| if holds { Some(Inferred::Is(ty)) } else { None };
        let built = |holds: bool, op: Op, x, y| if holds { Some(Inferred::Built(op, [x, y])) } else { None };
        let over = |holds: bool, op: Op, x: Term| built(holds, op, x, Term::default());
        // For the type `(ptr t)` these give `t`; the second only if that is a unit type.
        let target = |ty: Term| self.inside(PointerType, ty);
        let unit_target = |ty: Term| target(ty).filter(|&held| self.is_unit(held));
        let declared = |kind: Kind| self.declarations.get(n as usize).filter(|found| found.kind == kind);
        let is_data = |ty: Term| self.is_value(ty) || ty == MEMORY;
        let is_pointer = |ty: Term| ty == PTR || target(ty).is_some();
        // For the type of a set of pointers, this gives the type of the pointers.
        let member = |ty: Term| self.inside(SetType, ty).filter(|&member| is_pointer(member));
        // Whether `e` is a program expression.
        let is_expression = |e| !self.has(e, has::VARIABLE | has::FORMULA | has::SPECIFICATION) && self[e].open == 0;
        match node.op {
            IntType | BoolType | AnyPointerType | MemoryType | NoTypes | Skip => typed(true, NONE),
            Types => typed((is_data(a) || self.is_place(a)) && self.is(b, &[Types, NoTypes]), NONE),
            PointerType => typed(self.is_place(a), NONE),
            ArrayType => typed(self.is_place(a) && (1..1 << 63).contains(&n), NONE),
            RecordType => typed(declared(Kind::Record).is_some(), NONE),
            SetType | SeqType => typed(self.is_value(a), NONE),
            MapType => typed(self.is_value(a) && self.is_value(b), NONE),
            FieldName => typed(self.is(a, &[RecordType]) && n < self.declaration(a).types.len() as u64, NONE),
            Function => typed(declared(Kind::Function).is_some(), NONE),
            Predicate => typed(declared(Kind::Predicate).is_some(), NONE),
            ScopeOf => typed(self.is(a, &[Function]), NONE),
            Variable => typed(is_data(a), a),
            Bound => typed(is_data(a) && n < MAX_BINDERS.into(), a),
            Now => typed(true, MEMORY),
            True | False => typed(true, BOOL),
            Number => typed(n < 1 << 63, INT),
            Undefined => typed(self.is_value(a), a),
            Not => typed(s == BOOL, BOOL),
            And | Or | Implies => typed(s == BOOL && t == BOOL, BOOL),
            If => typed(s == BOOL && t == u && is_data(t), t),
            Defined => typed(s != NONE, BOOL),
            Same => typed(s != NONE && s == t, BOOL),
            Equal => typed(self.is_value(s) && s == t, BOOL),
            Forall => typed(is_data(a) && t == BOOL, BOOL),
            Choice => typed(is_data(a) && t == BOOL, a),
            Less | AtMost => typed(s == INT && t == INT, BOOL),
            Negate => typed(s == INT, INT),
            Add | Subtract | Multiply | Divide | Remainder => typed(s == INT && t == INT, INT),
            NoArguments => typed(true, Term::NO_TYPES),
            Arguments => built(is_data(s) && self.is(t, &[Types, NoTypes]), Types, s, t),
            Call if self.is(a, &[ScopeOf]) => over(self.can_apply(a, t, u), SetType, PTR),
            Call if self.can_apply(a, t, u) => typed(true, self.declaration(a).result),
            Call => None,
            Height => typed(self.can_apply(a, t, u) && !self.is(a, &[Predicate]), INT),
            Nil => typed(is_pointer(a), a),
            Address => over(true, PointerType, declared(Kind::Variable)?.result),
            Field => {
                let record = self.inside(FieldName, b)?;
                let field_type = *self.declaration(record).types.get(self[b].payload() as usize)?;
                over(target(s) == Some(record), PointerType, field_type)
            }
            Element => over(t == INT, PointerType, self.inside(ArrayType, target(s)?)?),
            Cast => typed(target(s).is_some(), PTR),
            Load => typed(s == MEMORY, unit_target(t)?),
            Store => typed(s == MEMORY && unit_target(t)? == u, MEMORY),
            Block => over(s == PTR, SetType, PTR),
            InHeap => typed(s == PTR, BOOL),
            Root => typed(s == PTR, PTR),
            Unique => typed(s == MEMORY && target(target(t)?).is_some(), BOOL),
            PtrInit | Untouched => typed(s == MEMORY && t == PTR, BOOL),
            Empty => typed(self.is(a, &[SetType, MapType, SeqType]), a),
            Singleton => over(self.is_value(s), SetType, s),
            Union | Inter | Minus => typed(self.is(s, &[SetType]) && s == t, s),
            In => typed(self.inside(SetType, t)? == s, BOOL),
            Subset => typed(self.is(s, &[SetType]) && s == t, BOOL),
            Card => typed(self.is(s, &[SetType]), INT),
            Min | Max => typed(self.inside(SetType, s)? == INT, INT),
            Maplet => built(self.is_value(s) && self.is_value(t), MapType, s, t),
            Override => typed(self.is(s, &[MapType]) && s == t, s),
            Dom => over(true, SetType, self.inside(MapType, s)?),
            Lookup => typed(self.inside(MapType, s)? == t, self[s].slots[1]),
            Unit => over(self.is_value(s), SeqType, s),
            Concat => typed(self.is(s, &[SeqType]) && s == t, s),
            Len => typed(self.is(s, &[SeqType]), INT),
            Head => typed(true, self.inside(SeqType, s)?),
            Tail => typed(self.is(s, &[SeqType]), s),
            Elems => over(true, SetType, self.inside(SeqType, s)?),
            Index => typed(t == INT, self.inside(SeqType, s)?),
            Witness if self.is(s, &[SeqType]) => typed(s == t, INT),
            Witness => typed(s == t, self.inside(SetType, s).or(self.inside(MapType, s))?),
            Position if self.is(s, &[SeqType]) => typed(self[s].slots[0] == t, INT),
            Position => typed(self.is(target(s)?, &[ArrayType]) && t == PTR, INT),
            Old => typed(is_data(s), s),
            Scope => over(self.is_value(s) && !self.has(a, has::FORMULA), SetType, PTR),
            After => typed(unit_target(s)? == t && self.is_value(u), u),
            Assign => typed(unit_target(s)? == t && is_expression(a) && is_expression(b), NONE),
            Alloc => typed(target(target(s)?).is_some() && is_expression(a), NONE),
            Sequence => typed(self.is_program(a) && self.is_program(b), NONE),
            Branch => typed(s == BOOL && is_expression(a) && self.is_program(b) && self.is_program(c), NONE),
            While => typed(s == BOOL && is_expression(a) && self.is_program(b), NONE),
            SignedType | UnsignedType => typed((1..=64).contains(&n), NONE),
            Procedure => typed(declared(Kind::Procedure).is_some(), NONE),
            New | Free => typed(self.is_place(a), NONE),
            Local => typed(self.is_unit(a), a),
            Widen => typed(self.is_machine(s), INT),
            Narrow => typed(self.is_machine(a) && t == INT, a),
            Shift => typed(target(s).is_some() && t == INT, s),
            Distance => typed(target(s).is_some() && s == t, INT),
            Row => typed(target(s).is_some(), s),
            Offset => typed(target(s).is_some(), INT),
            Span => over(target(s).is_some() && t == INT, SetType, s),
            Base => typed(s == PTR, PTR),
            Extent => typed(s == MEMORY && target(t).is_some(), INT),
            Valid | Freeable => typed(s == MEMORY && (t == PTR || member(t).is_some()), BOOL),
            Unfit => typed(s == MEMORY, member(t)?),
            Content => typed(s == MEMORY && t == PTR, INT),
            Allocates | Releases => typed(s == MEMORY && t == MEMORY && u == PTR, BOOL),
            Checked => typed(s == MEMORY && target(t).is_some(), t),
            At => typed(s == MEMORY && is_data(t), t),
            SetLocal => typed(self.is(a, &[Local]) && s == t && is_expression(b), NONE),
            Invoke if !self.can_invoke(a, t, u) => None,
            Invoke => typed(self.items(b).all(is_expression) && self.items(c).all(|x| self.is(x, &[Local])), NONE),
            Labelled => typed(self.is_program(a), NONE),
            Exit => typed(true, NONE),
        }
    }

    /// Whether `callee` is a procedure, and takes and gives values of these types.
    fn can_invoke(&self, callee: Term, arguments: Term, results: Term) -> bool {
        if !self.is(arguments, &[Op::Types, Op::NoTypes]) || !self.is(results, &[Op::Types, Op::NoTypes]) {
            return false;
        }
        let points_to_its_type = |ty: Term| self.inside(Op::PointerType, ty) == Some(self[callee].slots[0]);
        match (self[callee].op, &Vec::from_iter(self.items(arguments))[..], &Vec::from_iter(self.items(results))[..]) {
            (Op::Procedure, types, _) => {
                self.declaration(callee).types == types && self.declaration(callee).result == results
            }
            (Op::New, &[INT], &[pointer]) | (Op::Free, &[pointer], &[]) => points_to_its_type(pointer),
            _ => false,
        }
    }

    /// Whether `symbol` is a function, a scope function or a predicate, and takes operands of these types.
    fn can_apply(&self, symbol: Term, memory_type: Term, argument_types: Term) -> bool {
        self.is(symbol, &[Op::Function, Op::ScopeOf, Op::Predicate])
            && memory_type == MEMORY
            && self.is(argument_types, &[Op::Types, Op::NoTypes])
            && self.items(argument_types).eq(self.declaration(symbol).types.iter().copied())
    }

    /// The flags that a typed node has by itself. It also inherits all those of its operands.
    pub(super) fn own_flags(&self, node: &Node) -> u8 {
        use Op::*;
        let category = node.op.shape().category;
        let flags = match node.op {
            Now => has::NOW,
            Load | Valid | Freeable => has::LOAD,
            Old | Scope | After | At => has::SUGAR | has::FORMULA,
            Variable if node.ty == MEMORY => has::VARIABLE | has::FORMULA,
            Variable => has::VARIABLE,
            And | Or | Implies | Defined | Same | Forall | Choice | Predicate | ScopeOf | Height => has::FORMULA,
            Root | Unique | PtrInit | Untouched | Witness | Position => has::FORMULA,
            Row | Offset | Base | Extent | Unfit | Content | Allocates | Releases => has::FORMULA,
            Local | Checked | SetLocal | Invoke | Labelled | Exit => has::PROCEDURE,
            Arguments if self[node.slots[0]].ty == MEMORY => has::FORMULA,
            // A plain term reads no memory but `now`.
            _ if node.ty == MEMORY => has::FORMULA,
            // A program expression holds only terms of unit types. That rules out a call, by its list of arguments.
            _ if category == Category::Term && !self.is_unit(node.ty) => has::SPECIFICATION,
            _ => 0,
        };
        // In version 1 these three take no memory.
        let takes_memory = match node.op {
            Types => node.slots[0] == MEMORY,
            Arguments | Old => self[node.slots[0]].ty == MEMORY,
            _ => false,
        };
        if node.op.version() > 1 || takes_memory { flags | has::VERSION_2 } else { flags }
    }
}
