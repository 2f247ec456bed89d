//! Names, fields, elements and dereferences: the expressions that may be places in memory.

use scopecert_base::diagnostic::{Diagnostic, did_you_mean};
use scopecert_base::source::Span;
use scopecert_kernel::internals::{Kind, Op, Term};
use scopecert_logic::model::Located;
use scopecert_syntax::ast::{Expr, ExprKind, Name, Unary};

use super::draft::{Draft, Form, Sort, Wanted};
use super::names::{Local, Meaning, Role};
use super::{Checked, Checker, Context, Reported, atom};

pub enum Operand {
    /// A place, by its address.
    Place(Located),
    Value(Draft),
}

impl<'a> Checker<'a> {
    pub(super) fn operand(&mut self, expr: &'a Expr) -> Checked<Operand> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => self.name(name, span),
            ExprKind::Unary(Unary::Dereference, pointer) => self.dereference(pointer, span),
            ExprKind::Arrow(pointer, field) => self.arrow(pointer, field, span).map(Operand::Place),
            ExprKind::Dot(record, field) => self.dot(record, field, span).map(Operand::Place),
            ExprKind::Index(operands) => self.index(operands, span),
            _ => self.draft(expr).map(Operand::Value),
        }
    }

    /// The value of an operand: for a place, what it holds.
    pub(super) fn value(&mut self, operand: Operand, span: Span) -> Checked<Draft> {
        match operand {
            Operand::Value(draft) => Ok(draft),
            Operand::Place(address) => {
                self.unit(&address, span, "has no value")?;
                self.load(address, span).map(|loaded| self.done(loaded))
            }
        }
    }

    pub(super) fn load(&mut self, address: Located, span: Span) -> Checked<Located> {
        Ok(Located { term: self.make(Op::Load, &[Term::NOW, address.term], span)?, span, parts: vec![address] })
    }

    /// The type of the place at `address`.
    fn held(&self, address: &Located) -> Term {
        self.terms[self.type_of(address)].slots[0]
    }

    /// Requires a place that holds one value, and gives its type. A record or an array has the `fault`.
    fn unit(&mut self, address: &Located, span: Span, fault: &str) -> Checked<Term> {
        let ty = self.held(address);
        if self.terms.is_unit(ty) {
            return Ok(ty);
        }
        let (whole, part) =
            if self.terms[ty].op == Op::RecordType { ("record", "fields") } else { ("array", "elements") };
        let error = Diagnostic::error(format!("a whole {whole} {fault}"))
            .at(span, format!("this is {}", self.with_article(ty)))
            .help(format!("work on its {part} one at a time, or take its address with `&`"));
        self.fail(error)
    }

    /// The address of a place. Anything else has the `fault`.
    pub(super) fn address(&mut self, expr: &'a Expr, fault: &str) -> Checked<Located> {
        match self.operand(expr)? {
            Operand::Place(address) => Ok(address),
            Operand::Value(_) => {
                let error = Diagnostic::error(format!("this is not a place, so it {fault}")).at(expr.span, "");
                self.fail(
                    error.note("the places are program variables, `*p`, `p->field`, `place.field` and `array[i]`"),
                )
            }
        }
    }

    /// The address of a place that is written, with the place's span, and the type of what it holds.
    pub(super) fn target(&mut self, place: &'a Expr) -> Checked<(Located, Term)> {
        let address = self.address(place, "cannot be assigned")?;
        let ty = self.unit(&address, place.span, "cannot be assigned")?;
        let parts = if address.span == place.span { return Ok((address, ty)) } else { vec![address] };
        Ok((Located { term: parts[0].term, span: place.span, parts }, ty))
    }

    fn name(&mut self, name: &str, span: Span) -> Checked<Operand> {
        let term = match self.locals.get(name) {
            Some((Local::Faulty, _)) => return Err(Reported),
            Some((Local::Logical(_), definition)) if self.context == Context::Code => {
                let error = Diagnostic::error(format!("`{name}` cannot stand in a program's code"))
                    .at(span, "")
                    .also(definition, "this names a value for contracts and hints only")
                    .help(
                        "code works on the variables that `var` declares; `requires` can tie one to a `given` constant",
                    );
                return self.fail(error);
            }
            Some((Local::Logical(variable), _)) => variable,
            Some((Local::Bound { ty, level }, _)) => {
                self.leaf(Op::Bound, ty, (self.locals.binders - 1 - level) as u64, span)?
            }
            Some((Local::Label(_), definition)) => {
                let error = Diagnostic::error(format!("`{name}` is a label, not a value"))
                    .at(span, "")
                    .also(definition, "defined here")
                    .help(format!("the value of `e` there is `at({name}, e)`"));
                return self.fail(error);
            }
            None => {
                let global = self.global(name, span, Role::Value)?;
                match global.meaning {
                    Meaning::Constant(value) => self.number(value.ok_or(Reported)?, span)?,
                    Meaning::Declared(Kind::Variable, index) => {
                        let address = self.leaf(Op::Address, Term::default(), index as u64, span)?;
                        return Ok(Operand::Place(atom(address, span)));
                    }
                    Meaning::Declared(kind, _) => {
                        let help = (kind != Kind::Record).then(|| format!("apply it: `{name}(...)`"));
                        return self.fail(self.misused(name, span, global, "a value").maybe_help(help));
                    }
                }
            }
        };
        Ok(Operand::Value(self.done(atom(term, span))))
    }

    fn dereference(&mut self, pointer: &'a Expr, span: Span) -> Checked<Operand> {
        let pointer = self.draft(pointer)?;
        match pointer.sort {
            Sort::Known(ty) if self.is_typed_pointer(ty) => self.finish(pointer, ty).map(Operand::Place),
            Sort::Pointer | Sort::Anything => {
                Ok(Operand::Value(Draft { sort: Sort::Anything, span, form: Form::Load(Box::new(pointer)) }))
            }
            _ => self.fail(self.no_pointer("`*` needs a `ptr<t>`", &pointer)),
        }
    }

    fn no_pointer(&self, message: &str, found: &Draft) -> Diagnostic {
        let error = Diagnostic::error(message).at(found.span, format!("this is {}", self.describe(&found.sort)));
        match found.sort {
            Sort::Known(Term::ANY_POINTER) => {
                error.note("a `Ptr` may point to anything, so nothing is read through it")
            }
            _ => error,
        }
    }

    fn is_record(&self, ty: Term) -> bool {
        self.terms[ty].op == Op::RecordType
    }

    pub(super) fn points_to_record(&self, ty: Term) -> bool {
        self.terms.inside(Op::PointerType, ty).is_some_and(|target| self.is_record(target))
    }

    fn arrow(&mut self, base: &'a Expr, field: &'a Name, span: Span) -> Checked<Located> {
        let operand = self.operand(base)?;
        let written = self.quote(base.span);
        if let Operand::Place(address) = &operand
            && self.is_record(self.held(address))
        {
            let error = Diagnostic::error("`->` needs a pointer, and this is a record").at(base.span, "");
            return self.fail(error.help(format!("write `{written}.{}`", field.text)));
        }
        let pointer = self.value(operand, base.span)?;
        let ty = match pointer.sort {
            Sort::Known(ty) if self.points_to_record(ty) => ty,
            Sort::Pointer | Sort::Anything => self.pointer_with_field(field, base.span)?,
            _ => {
                let target =
                    if let Sort::Known(ty) = pointer.sort { self.terms.inside(Op::PointerType, ty) } else { None };
                let indirect = target.is_some_and(|target| self.points_to_record(target));
                let help = match pointer.sort {
                    Sort::Known(Term::INT | Term::BOOL) => Some("implication is `==>`".to_owned()),
                    _ => indirect.then(|| format!("write `(*{written})->{}`", field.text)),
                };
                return self.fail(self.no_pointer("`->` needs a pointer to a record", &pointer).maybe_help(help));
            }
        };
        let pointer = self.finish(pointer, ty)?;
        self.field(pointer, field, span)
    }

    /// The type of the `nil` in `nil->field`, if only one record has such a field.
    fn pointer_with_field(&mut self, field: &Name, span: Span) -> Checked<Term> {
        let has_field = |record: usize| self.fields.contains_key(&(record, field.text.as_str()));
        let visible = self.globals.values().filter(|global| self.visible[global.span.file]);
        let records = visible.filter_map(|global| match global.meaning {
            Meaning::Declared(Kind::Record, record) if has_field(record) => Some(record),
            _ => None,
        });
        let [record] = records.collect::<Vec<_>>()[..] else {
            let error = Diagnostic::error("nothing says which record this points to").at(span, "");
            return self.fail(error.help("state its type, as in `(nil : ptr<Node>)`"));
        };
        let searched = self.terms.spend(self.globals.len());
        self.accepted(searched, span)?;
        let record = self.leaf(Op::RecordType, Term::default(), record as u64, span)?;
        self.make(Op::PointerType, &[record], span)
    }

    fn dot(&mut self, base: &'a Expr, field: &'a Name, span: Span) -> Checked<Located> {
        let sort = match self.operand(base)? {
            Operand::Place(address) if self.is_record(self.held(&address)) => return self.field(address, field, span),
            Operand::Place(address) => Sort::Known(self.held(&address)),
            Operand::Value(draft) => draft.sort,
        };
        let written = self.quote(base.span);
        let help = match sort {
            Sort::Known(ty) if self.points_to_record(ty) && written.starts_with('*') => {
                Some(format!("through a pointer, write `({written})->{}`", field.text))
            }
            Sort::Known(ty) if self.points_to_record(ty) => {
                Some(format!("through a pointer, write `{written}->{}`", field.text))
            }
            Sort::Known(ty) if self.terms[ty].op == Op::ArrayType => {
                Some("an array's length is in its type: name it with a `const`".to_owned())
            }
            _ if self.contents(&sort, Op::MapType).is_some() => Some("the keys of a map are `dom(m)`".to_owned()),
            _ => self.other_collection("len", &sort).or(self.other_collection("card", &sort)).map(str::to_owned),
        };
        let error = Diagnostic::error("`.` needs a record").at(base.span, format!("this is {}", self.describe(&sort)));
        self.fail(error.maybe_help(help))
    }

    /// The address of a field of the record that `pointer` points to.
    fn field(&mut self, pointer: Located, field: &'a Name, span: Span) -> Checked<Located> {
        let record = self.held(&pointer);
        let Some(&position) = self.fields.get(&(self.terms[record].payload() as usize, field.text.as_str())) else {
            const LISTED: usize = 12;
            let declaration = self.terms.declaration(record);
            let names = &declaration.names;
            let help = did_you_mean(&field.text, names.iter().map(String::as_str))
                .or_else(|| (names.len() <= LISTED).then(|| format!("its fields are `{}`", names.join("`, `"))));
            let error = Diagnostic::error(format!("`{}` has no field `{}`", declaration.name, field.text));
            return self.fail(error.at(field.span, "").maybe_help(help));
        };
        let name = self.leaf(Op::FieldName, record, position as u64, span)?;
        Ok(Located { term: self.make(Op::Field, &[pointer.term, name], span)?, span, parts: vec![pointer] })
    }

    fn index(&mut self, [base, index]: &'a [Expr; 2], span: Span) -> Checked<Operand> {
        let collection = match self.operand(base)? {
            Operand::Place(array) if self.terms[self.held(&array)].op == Op::ArrayType => {
                let index = self.check(index, Term::INT)?;
                return self.apply(Op::Element, vec![array, index], span).map(Operand::Place);
            }
            other => self.value(other, base.span)?,
        };
        let (op, result, wanted, index) = if let Some((element, _)) = self.contents(&collection.sort, Op::SeqType) {
            (Op::Index, element, Wanted::SeqOf, self.check(index, Term::INT)?)
        } else if let Some((keys, value)) = self.contents(&collection.sort, Op::MapType) {
            let key = self.draft(index)?;
            let ty = self.key_type(&collection, &keys, &key)?;
            (Op::Lookup, value, Wanted::MapFrom(ty), self.finish(key, ty)?)
        } else {
            return self.fail(self.not_indexable(&collection));
        };
        self.not_in_code("a map or a sequence", span)?;
        let form = Form::Node(op, vec![(collection, wanted), self.fixed(index)]);
        Ok(Operand::Value(Draft { sort: result, span, form }))
    }

    fn not_indexable(&self, found: &Draft) -> Diagnostic {
        let target = if let Sort::Known(ty) = found.sort { self.terms.inside(Op::PointerType, ty) } else { None };
        let help = match target {
            Some(target) if self.terms[target].op == Op::ArrayType => {
                Some(format!("write `(*{})[i]`", self.quote(found.span)))
            }
            Some(_) => Some("a pointer is not an array: point to a whole one, as in `ptr<array<int, N>>`".to_owned()),
            None => {
                self.contents(&found.sort, Op::SetType).map(|_| "to test for an element, write `x in s`".to_owned())
            }
        };
        Diagnostic::error("`[]` needs an array, a map or a sequence")
            .at(found.span, format!("this is {}", self.describe(&found.sort)))
            .maybe_help(help)
    }
}
