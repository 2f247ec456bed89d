//! Types, records, program variables, functions and predicates, and the signatures of procedures.

use scopecert_base::source::Span;
use scopecert_ir::{FunctionId, MachineInt, Type};
use scopecert_kernel::internals::{Declaration, Kind, Op, Term};

use super::lowered::{function_index, global_index, record_index};
use super::lowering::{Lowering, Refusable};

impl Lowering<'_> {
    /// The kernel wants every name before any type, and every signature before any body.
    pub fn declarations(&mut self) -> Refusable<()> {
        self.declare_names();
        self.lower_types()?;
        self.sign()?;
        self.declare_procedures()?;
        self.declare_slices()?;
        for function in self.module.functions.indices() {
            self.define(function)?;
        }
        self.attempt(Span::default(), |terms| terms.seal())?;
        Ok(())
    }

    fn declare_names(&mut self) {
        let declarations = &mut self.terms.declarations;
        for record in &self.module.records {
            let names = record.fields.iter().map(|field| field.name.clone()).collect();
            declarations.push(Declaration { names, ..Declaration::new(Kind::Record, &record.name) });
        }
        for global in &self.module.globals {
            declarations.push(Declaration::new(Kind::Variable, &global.name));
        }
        for function in &self.module.functions {
            let kind = if function.is_predicate { Kind::Predicate } else { Kind::Function };
            declarations.push(Declaration::new(kind, &function.name));
        }
    }

    /// A type comes after its parts, so one pass in order is enough.
    pub fn lower_types(&mut self) -> Refusable<()> {
        for id in self.module.types.ids() {
            let (terms, lowered) = (&mut self.terms, &self.types);
            let made = match self.module[id] {
                Type::Int => Ok(Term::INT),
                Type::Bool => Ok(Term::BOOL),
                Type::AnyPointer => Ok(Term::ANY_POINTER),
                Type::Memory => Ok(Term::MEMORY),
                Type::Machine(MachineInt { signed, bits }) => {
                    terms.leaf(if signed { Op::SignedType } else { Op::UnsignedType }, Term::default(), bits.into())
                }
                Type::Pointer(target) => terms.make(Op::PointerType, &[lowered[target]]),
                Type::Array { element, length } => terms.leaf(Op::ArrayType, lowered[element], length),
                Type::Record(record) => terms.leaf(Op::RecordType, Term::default(), record_index(record) as u64),
                Type::Set(element) => terms.make(Op::SetType, &[lowered[element]]),
                Type::Map { key, value } => terms.make(Op::MapType, &[lowered[key], lowered[value]]),
                Type::Seq(element) => terms.make(Op::SeqType, &[lowered[element]]),
            };
            let ty = self.attempt(Span::default(), |_| made)?;
            self.types.push(ty);
        }
        Ok(())
    }

    fn sign(&mut self) -> Refusable<()> {
        let module = self.module;
        for (id, record) in module.records.iter_enumerated() {
            let fields = record.fields.iter().map(|field| self.types[field.ty]).collect();
            // A record has no result. The format puts `bool` in its place.
            self.attempt(record.span, |terms| terms.sign(record_index(id), fields, Term::BOOL))?;
        }
        for (id, global) in module.globals.iter_enumerated() {
            let ty = self.types[global.ty];
            self.attempt(global.span, |terms| terms.sign(global_index(module, id), Vec::new(), ty))?;
        }
        for (id, function) in module.functions.iter_enumerated() {
            let parameters = self.parameter_types(&function.parameters);
            let result = self.types[function.result];
            self.attempt(function.span, |terms| terms.sign(function_index(module, id), parameters, result))?;
        }
        Ok(())
    }

    fn define(&mut self, id: FunctionId) -> Refusable<()> {
        let function = &self.module[id];
        let index = function_index(self.module, id);
        self.enter(&function.parameters)?;
        let body = self.specification(function.body)?;
        self.attempt(self.module[function.body].span, |terms| terms.define(index, body))?;
        self.terms.declarations[index].names = self.names(&function.parameters, &[function.body]);
        Ok(())
    }
}
