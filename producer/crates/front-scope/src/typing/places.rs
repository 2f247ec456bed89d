//! Names, fields, elements and dereferences: the expressions that may be places in memory.
//!
//! Whether such an expression is read, written or has its address taken depends on where it stands. So it is first
//! typed as a `PlaceOrValue`, and its surroundings then ask for what they need.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_ir::{BinaryOp, ExprId, ExprKind, FieldId, RecordId, Type, TypeId};
use scopecert_syntax::ast::{self, Name, Unary};

use super::checker::{Checked, Checker, Reported};
use super::draft::{Draft, Form};
use super::partial_type::{Collection, PartialType};
use super::symbols::{Meaning, Reference, Usage};

/// An error lists the fields of a record that has no more than this.
const MOST_LISTED_FIELDS: usize = 12;

pub enum PlaceOrValue {
    /// A place, by its address.
    Place(ExprId),
    Value(Draft),
}

impl<'a> Checker<'a> {
    pub fn place_or_value(&mut self, expr: &'a ast::Expr) -> Checked<PlaceOrValue> {
        let span = expr.span;
        match &expr.kind {
            ast::ExprKind::Name(name) => self.name(name, span),
            ast::ExprKind::Unary(Unary::Dereference, pointer) => self.dereference(pointer, span),
            ast::ExprKind::Arrow(pointer, field) => self.arrow(pointer, field, span).map(PlaceOrValue::Place),
            ast::ExprKind::Dot(record, field) => self.dot(record, field, span).map(PlaceOrValue::Place),
            ast::ExprKind::Index(operands) => self.index(operands, span),
            _ => self.draft(expr).map(PlaceOrValue::Value),
        }
    }

    /// The value itself, or what the place holds.
    pub fn value_of(&mut self, operand: PlaceOrValue, span: Span) -> Checked<Draft> {
        match operand {
            PlaceOrValue::Value(draft) => Ok(draft),
            PlaceOrValue::Place(address) => {
                let ty = self.unit_at(address, span, "has no value")?;
                Ok(self.read(ExprKind::Load(address), ty, span))
            }
        }
    }

    /// The type of the place at `address`.
    pub fn type_at(&self, address: ExprId) -> TypeId {
        self.module.type_of(address).target().expect("an address is a `ptr<t>`")
    }

    /// The type of the place at `address`, which must hold one value. Of a record or an array the error says that it
    /// `cannot`, such as "cannot be assigned".
    fn unit_at(&mut self, address: ExprId, span: Span, cannot: &str) -> Checked<TypeId> {
        let ty = self.type_at(address);
        let (whole, parts) = match self.module[ty] {
            Type::Record(_) => ("record", "fields"),
            Type::Array { .. } => ("array", "elements"),
            _ => return Ok(ty),
        };
        let help = match (&self.module[address].kind, self.module[ty]) {
            (&ExprKind::Binary(BinaryOp::Shift, pointer, _), Type::Array { .. }) => {
                format!(
                    "an element of the array that it points to is `(*{})[i]`",
                    self.quote(self.module[pointer].span)
                )
            }
            _ => format!("work on its {parts} one at a time, or take its address with `&`"),
        };
        let error = Diagnostic::error(format!("a whole {whole} {cannot}"))
            .at(span, format!("this is {}", self.with_article(ty)))
            .help(help);
        self.fail(error)
    }

    /// The address of a place. Of anything else the error says that it `cannot`.
    pub fn address(&mut self, expr: &'a ast::Expr, cannot: &str) -> Checked<ExprId> {
        match self.place_or_value(expr)? {
            PlaceOrValue::Place(address) => Ok(address),
            PlaceOrValue::Value(_) if self.changing(expr).is_some() => {
                let error = Diagnostic::error(format!("`{}` is not in memory, so it {cannot}", self.quote(expr.span)))
                    .at(expr.span, "")
                    .help("for something that a pointer can reach, use `alloc` or a `var` outside the procedure");
                self.fail(error)
            }
            PlaceOrValue::Value(_) => {
                let error = Diagnostic::error(format!("this is not a place, so it {cannot}"))
                    .at(expr.span, "")
                    .note("the places are program variables, `*p`, `p->field`, `place.field` and `array[i]`");
                self.fail(error)
            }
        }
    }

    /// The address of a place that is written.
    pub fn target(&mut self, place: &'a ast::Expr) -> Checked<ExprId> {
        let address = self.address(place, "cannot be assigned")?;
        self.unit_at(address, place.span, "cannot be assigned")?;
        Ok(address)
    }

    /// The address and the value of `place := value`.
    pub fn write(&mut self, place: &'a ast::Expr, value: &'a ast::Expr) -> Checked<(ExprId, ExprId)> {
        let address = self.target(place).inspect_err(|_| self.check_alone([value]))?;
        Ok((address, self.check(value, self.type_at(address))?))
    }

    /// Adds the address of a place of type `held`.
    pub fn add_address(&mut self, kind: ExprKind, held: TypeId, span: Span) -> ExprId {
        let ty = self.intern(Type::Pointer(held));
        self.add(kind, ty, span)
    }

    fn name(&mut self, name: &str, span: Span) -> Checked<PlaceOrValue> {
        if let Some(local) = self.locals.get(name) {
            return self.local_value(name, local, span).map(PlaceOrValue::Value);
        }
        let symbol = self.symbol(name, span, Usage::Value)?;
        match symbol.meaning {
            Meaning::Constant(value) => {
                let number = self.add(ExprKind::Int(value.ok_or(Reported)?), TypeId::INT, span);
                Ok(PlaceOrValue::Value(self.done(number)))
            }
            Meaning::Global(global) => {
                let global = global.ok_or(Reported)?;
                Ok(PlaceOrValue::Place(self.add_address(ExprKind::Address(global), self.module[global].ty, span)))
            }
            other => {
                let help = (other.usage() == Some(Usage::Function)).then(|| format!("apply it: `{name}(...)`"));
                self.fail(self.misused(name, span, symbol, "a value").maybe_help(help))
            }
        }
    }

    /// `*pointer`
    fn dereference(&mut self, pointer: &'a ast::Expr, span: Span) -> Checked<PlaceOrValue> {
        let pointer = self.draft(pointer)?;
        match pointer.ty {
            PartialType::Known(ty) if self.module[ty].target().is_some() => {
                self.finish(pointer, ty).map(PlaceOrValue::Place)
            }
            // Only its surroundings can say what `*nil` would hold.
            PartialType::Pointer | PartialType::Unknown => {
                Ok(PlaceOrValue::Value(Draft { ty: PartialType::Unknown, span, form: Form::Load(Box::new(pointer)) }))
            }
            _ => self.fail(self.no_pointer("`*` needs a `ptr<t>`", &pointer)),
        }
    }

    pub fn no_pointer(&self, message: &str, found: &Draft) -> Diagnostic {
        let error = Diagnostic::error(message).at(found.span, format!("this is {}", self.describe(&found.ty)));
        if found.ty.known() == Some(TypeId::ANY_POINTER) {
            return error.note("a `Ptr` may point to anything, so nothing is read through it");
        }
        error
    }

    /// The record that a pointer of type `ty` points to, if it points to one.
    pub fn record_behind(&self, ty: TypeId) -> Option<RecordId> {
        if let Type::Record(record) = self.module[self.module[ty].target()?] { Some(record) } else { None }
    }

    /// The address of `base->field`.
    fn arrow(&mut self, base: &'a ast::Expr, field: &'a Name, span: Span) -> Checked<ExprId> {
        let operand = self.place_or_value(base)?;
        self.arrow_from(operand, base, field, span)
    }

    /// As `arrow`, where `base` has been typed as `operand`.
    pub fn arrow_from(
        &mut self,
        operand: PlaceOrValue,
        base: &ast::Expr,
        field: &'a Name,
        span: Span,
    ) -> Checked<ExprId> {
        let written = self.quote(base.span);
        if let PlaceOrValue::Place(address) = operand
            && self.record_behind(self.module[address].ty).is_some()
        {
            let error = Diagnostic::error("`->` needs a pointer, and this is a record").at(base.span, "");
            return self.fail(error.help(format!("write `{written}.{}`", field.text)));
        }
        let pointer = self.value_of(operand, base.span)?;
        let record = match pointer.ty {
            PartialType::Pointer | PartialType::Unknown => Some(self.record_with_field(field, base.span)?),
            ref other => other.known().and_then(|ty| self.record_behind(ty)),
        };
        let Some(record) = record else {
            let help = match pointer.ty.known().map(|ty| self.module[ty]) {
                Some(Type::Int | Type::Bool) => Some("implication is `==>`".to_owned()),
                Some(Type::Pointer(target)) if self.record_behind(target).is_some() => {
                    Some(format!("write `(*{written})->{}`", field.text))
                }
                _ => None,
            };
            return self.fail(self.no_pointer("`->` needs a pointer to a record", &pointer).maybe_help(help));
        };
        let target = self.intern(Type::Record(record));
        let pointer = self.finish_as(pointer, Type::Pointer(target))?;
        self.field(pointer, record, field, span)
    }

    /// The record that the `nil` of `nil->field` points to: the only one in sight that has such a field.
    fn record_with_field(&mut self, field: &'a Name, span: Span) -> Checked<RecordId> {
        let only = *self.only_record_with.entry(&field.text).or_insert_with(|| {
            // A copy of a file sees the records of its importer that it mentions.
            let is_in_sight = |record: RecordId| {
                let declared = self.module[record].span;
                let mentions_it = |one: &Reference| one.declared == declared && self.visible[one.used.file];
                self.visible[declared.file] || self.in_instance && self.references.iter().any(mentions_it)
            };
            let mut records = self
                .module
                .records
                .indices()
                .filter(|&record| is_in_sight(record) && self.fields.contains_key(&(record, field.text.as_str())));
            records.next().filter(|_| records.next().is_none())
        });
        if only.is_none() && self.lost.may_include(&field.text) {
            return Err(Reported);
        }
        only.ok_or_else(|| {
            let error = Diagnostic::error("nothing says which record this points to").at(span, "");
            self.report(error.help("state its type, as in `(nil : ptr<Node>)`"))
        })
    }

    /// The address of `base.field`.
    fn dot(&mut self, base: &'a ast::Expr, field: &'a Name, span: Span) -> Checked<ExprId> {
        let found = match self.place_or_value(base)? {
            PlaceOrValue::Place(address) => match self.record_behind(self.module[address].ty) {
                Some(record) => return self.field(address, record, field, span),
                None => PartialType::Known(self.type_at(address)),
            },
            PlaceOrValue::Value(draft) => draft.ty,
        };
        let error = Diagnostic::error("`.` needs a record").at(base.span, format!("this is {}", self.describe(&found)));
        self.fail(error.maybe_help(self.advice_on_dot(self.quote(base.span), &found, field)))
    }

    /// What was probably meant by `written.field`, where `written` is no record.
    fn advice_on_dot(&self, written: &str, found: &PartialType, field: &Name) -> Option<String> {
        if let Some(ty) = found.known() {
            if self.record_behind(ty).is_some() {
                let pointer = if written.starts_with('*') { format!("({written})") } else { written.to_owned() };
                return Some(format!("through a pointer, write `{pointer}->{}`", field.text));
            }
            if let Type::Array { .. } = self.module[ty] {
                return Some("an array's length is in its type: name it with a `const`".to_owned());
            }
        }
        if found.contents(Collection::Map, &self.module.types).is_some() {
            return Some("the keys of a map are `dom(m)`".to_owned());
        }
        // Other languages write `s.size` or `s.length`.
        self.collection_advice("len", found).or(self.collection_advice("card", found)).map(str::to_owned)
    }

    /// The address of a field of the `record` that `pointer` points to.
    fn field(&mut self, pointer: ExprId, record: RecordId, name: &'a Name, span: Span) -> Checked<ExprId> {
        let field = self.field_named(record, name)?;
        Ok(self.add_address(ExprKind::Field { record: pointer, field }, self.module[field].ty, span))
    }

    pub fn field_named(&mut self, record: RecordId, name: &'a Name) -> Checked<FieldId> {
        if let Some(&field) = self.fields.get(&(record, name.text.as_str())) {
            self.references.push(Reference { used: name.span, declared: self.module[field?].span });
            return field;
        }
        if self.incomplete_records.contains(&record) {
            return Err(Reported);
        }
        let record = &self.module[record];
        let names: Vec<&str> = record.fields.iter().map(|field| field.name.as_str()).collect();
        let mut help = did_you_mean(&name.text, names.iter().copied());
        if help.is_none() && (1..=MOST_LISTED_FIELDS).contains(&names.len()) {
            help = Some(format!("its fields are `{}`", names.join("`, `")));
        }
        let error = Diagnostic::error(format!("`{}` has no field `{}`", record.name, name.text));
        self.fail(error.at(name.span, "").maybe_help(help))
    }

    /// `base[index]`, which is a place if `base` is an array or a pointer, and a value if it is a sequence or a map.
    fn index(&mut self, [base, index]: &'a [ast::Expr; 2], span: Span) -> Checked<PlaceOrValue> {
        let operand = self.place_or_value(base);
        let index = self.draft(index);
        let (operand, index) = (operand?, index?);
        if let PlaceOrValue::Place(array) = operand
            && let Type::Array { element, .. } = self.module[self.type_at(array)]
        {
            let index = self.finish(index, TypeId::INT)?;
            return Ok(PlaceOrValue::Place(self.add_address(ExprKind::Element { array, index }, element, span)));
        }
        let collection = Box::new(self.value_of(operand, base.span)?);
        if self.is_typed_pointer_or_nil(&collection) {
            return self.pointer_arithmetic(BinaryOp::Add, *collection, index, span).map(PlaceOrValue::Place);
        }
        let (ty, form) = if let Some(contents) = collection.ty.contents(Collection::Seq, &self.module.types) {
            (contents.element, Form::Index { sequence: collection, index: self.finish(index, TypeId::INT)? })
        } else if let Some(contents) = collection.ty.contents(Collection::Map, &self.module.types) {
            let key_type = self.key_type(&collection, &contents.element, &index);
            (contents.value, Form::Lookup { map: collection, key: self.finish(index, key_type)? })
        } else {
            return self.fail(self.not_indexable(&collection));
        };
        self.not_in_code("a map or a sequence", span)?;
        Ok(PlaceOrValue::Value(Draft { ty, span, form }))
    }

    fn not_indexable(&self, found: &Draft) -> Diagnostic {
        let error = self.no_pointer("`[]` needs an array, a `ptr<t>`, a map or a sequence", found);
        let is_set = found.ty.contents(Collection::Set, &self.module.types).is_some();
        error.maybe_help(is_set.then_some("to test for an element, write `x in s`"))
    }
}
