//! The declarations of one file: names first, then signatures, then bodies, so that their order does not matter.

use rustc_hash::FxHashMap;
use scopecert_base::diagnostic::Diagnostic;
use scopecert_ir::{ExprKind, Field, FieldId, Function, FunctionId, Global, Record, RecordId, Type, TypeId};
use scopecert_syntax::ast::{self, Binding, Declaration, Name};
use scopecert_syntax::words;

use super::checker::{Checked, Checker, Context};
use super::constants::Constant;
use super::cycles::{cycle_error, dependencies};
use super::names::{TypedName, defined_twice, is_complete, names_in};
use super::symbols::{Locals, Meaning, Symbol};

/// The declarations of a file, by kind.
#[derive(Default)]
pub struct Declared<'a> {
    constants: Vec<Constant<'a>>,
    records: Vec<WrittenRecord<'a>>,
    globals: Vec<&'a Binding>,
    functions: Vec<WrittenFunction<'a>>,
}

struct WrittenRecord<'a> {
    id: RecordId,
    name: &'a Name,
    fields: &'a [Binding],
}

struct WrittenFunction<'a> {
    name: &'a Name,
    parameters: &'a [Binding],
    /// A predicate has none.
    result: Option<&'a ast::Type>,
    body: &'a ast::Expr,
}

/// What the body of a function needs from its signature.
struct Signature<'a> {
    /// The parameters, in scope.
    locals: Locals<'a>,
    result: Checked<TypeId>,
    /// The module has the function only if its whole signature is right.
    id: Option<FunctionId>,
}

impl<'a> Checker<'a> {
    pub fn constants_and_records(&mut self, declared: &Declared<'a>) {
        self.constants(&declared.constants);
        for record in &declared.records {
            self.record_fields(record);
        }
    }

    pub fn globals_and_functions(&mut self, declared: &Declared<'a>) {
        for binding in &declared.globals {
            self.globals(binding);
        }
        let signatures: Vec<Signature> = declared.functions.iter().map(|function| self.signature(function)).collect();
        let mut predicates = Vec::new();
        for (function, signature) in declared.functions.iter().zip(signatures) {
            if let (Some(id), None) = (signature.id, function.result) {
                predicates.push((id, function.name));
            }
            self.function_body(function, signature);
        }
        self.refuse_recursive_predicates(&predicates);
    }

    /// Makes every declared name known, before anything is known of it but its kind.
    pub fn introduce_names(&mut self, declarations: &'a [Declaration]) -> Declared<'a> {
        let mut declared = Declared::default();
        for declaration in declarations {
            match declaration {
                Declaration::Constant { name, value } => {
                    self.introduce(name, Meaning::Constant(None));
                    declared.constants.push(Constant { name, value });
                }
                Declaration::Variables(binding) => {
                    for name in &binding.names {
                        self.introduce(name, Meaning::Global(None));
                    }
                    declared.globals.push(binding);
                }
                Declaration::Record { name, fields } => {
                    let id = self.module.records.push(Record {
                        name: name.text.clone(),
                        span: name.span,
                        fields: Vec::new(),
                    });
                    if words::TYPES.contains(&name.text.as_str()) {
                        self.refuse_built_in(name, "type");
                    } else {
                        self.introduce(name, Meaning::Record(id));
                    }
                    declared.records.push(WrittenRecord { id, name, fields });
                }
                Declaration::Function { name, parameters, result, body } => {
                    self.introduce_function(name, parameters, Meaning::Function(None));
                    declared.functions.push(WrittenFunction { name, parameters, result: Some(result), body });
                }
                Declaration::Predicate { name, parameters, body } => {
                    self.introduce_function(name, parameters, Meaning::Predicate(None));
                    declared.functions.push(WrittenFunction { name, parameters, result: None, body });
                }
            }
        }
        declared
    }

    fn introduce(&mut self, name: &'a Name, meaning: Meaning) {
        if let Some(first) = self.symbols.get_mut(name.text.as_str()) {
            first.meaning = Meaning::Faulty;
            let error = defined_twice(name, first.span);
            self.report(error);
        } else {
            self.symbols.insert(&name.text, Symbol { meaning, span: name.span });
        }
    }

    /// Each built-in function takes one argument. Its name is free for a function that takes any other number.
    fn introduce_function(&mut self, name: &'a Name, parameters: &[Binding], meaning: Meaning) {
        let is_built_in = words::FUNCTIONS.contains(&name.text.as_str());
        if is_built_in && !is_complete(parameters) {
            self.introduce(name, Meaning::Faulty);
        } else if is_built_in && names_in(parameters).count() == 1 {
            self.refuse_built_in(name, "function");
        } else {
            self.introduce(name, meaning);
        }
    }

    fn refuse_built_in(&mut self, name: &'a Name, what: &str) {
        self.symbols.insert(&name.text, Symbol { meaning: Meaning::Faulty, span: name.span });
        let error = Diagnostic::error(format!("`{}` is a built-in {what}", name.text));
        self.report(error.at(name.span, "").help("choose another name"));
    }

    /// Fills in what an introduced name stands for, unless it is faulty.
    pub fn complete(&mut self, name: &Name, meaning: Meaning) {
        if let Some(symbol) = self.symbols.get_mut(name.text.as_str())
            && symbol.meaning != Meaning::Faulty
        {
            symbol.meaning = meaning;
        }
    }

    fn record_fields(&mut self, record: &WrittenRecord<'a>) {
        if record.fields.is_empty() {
            self.report(Diagnostic::error("a record has at least one field").at(record.name.span, "this has none"));
        }
        if !is_complete(record.fields) {
            self.incomplete_records.insert(record.id);
        }
        for TypedName { name, ty } in self.typed_names(record.fields, Self::place_type) {
            let fields = &mut self.module.records[record.id].fields;
            let id = FieldId { record: record.id, position: fields.len() };
            if let Ok(ty) = ty {
                fields.push(Field { name: name.text.clone(), span: name.span, ty });
            }
            self.fields.insert((record.id, &name.text), ty.map(|_| id));
        }
    }

    /// `var a, b: t;`
    fn globals(&mut self, binding: &'a Binding) {
        let Ok(ty) = self.place_type(&binding.ty) else { return };
        for name in &binding.names {
            let id = self.module.globals.push(Global { name: name.text.clone(), span: name.span, ty });
            self.complete(name, Meaning::Global(Some(id)));
        }
    }

    fn signature(&mut self, function: &WrittenFunction<'a>) -> Signature<'a> {
        // The result comes first, so that no parameter hides a constant in its type.
        let result =
            function.result.map_or(Ok(TypeId::BOOL), |result| self.mathematical_type(result, "a function's result"));
        let resolve = if function.result.is_some() { Self::value_type } else { Self::value_or_memory_type };
        let parameters = self.parameters(function.parameters, resolve);
        let locals = std::mem::take(&mut self.locals);
        let (Ok(parameters), Ok(ty)) = (parameters, result) else { return Signature { locals, result, id: None } };

        // The function is undefined everywhere until its body is typed.
        let body = self.add(ExprKind::Undefined, ty, function.body.span);
        let name = function.name;
        let is_predicate = function.result.is_none();
        let typed = Function { name: name.text.clone(), span: name.span, is_predicate, parameters, result: ty, body };
        let id = Some(self.module.functions.push(typed));
        self.complete(name, if is_predicate { Meaning::Predicate(id) } else { Meaning::Function(id) });
        Signature { locals, result, id }
    }

    fn function_body(&mut self, function: &WrittenFunction<'a>, signature: Signature<'a>) {
        self.locals = signature.locals;
        self.context = if function.result.is_some() { Context::FunctionBody } else { Context::Formula };
        let Ok(result) = signature.result else { return self.check_alone([function.body]) };
        if let (Ok(body), Some(id)) = (self.check(function.body, result), signature.id) {
            self.module.functions[id].body = body;
        }
    }

    /// A cycle of records may pass through several files, if an import has put one record in the place of another.
    pub fn refuse_endless_records(&mut self) {
        let records = &self.module.records;
        let all_names: Vec<Name> = records.iter().map(|one| Name { text: one.name.clone(), span: one.span }).collect();
        let contained = |record: &Record| {
            record.fields.iter().filter_map(|field| self.record_within(field.ty)).map(RecordId::index).collect()
        };
        for cycle in dependencies(&Vec::from_iter(records.iter().map(contained))).cycles {
            let names: Vec<&Name> = cycle.into_iter().map(|position| &all_names[position]).collect();
            let help = format!("point to it instead: `ptr<{}>`", names[0].text);
            self.report(cycle_error("contains itself, so it would have no end", "contains", &names).help(help));
        }
    }

    /// The record that a place of type `ty` is, or is an array of.
    fn record_within(&self, ty: TypeId) -> Option<RecordId> {
        match self.module[ty] {
            Type::Record(record) => Some(record),
            Type::Array { element, .. } => self.record_within(element),
            _ => None,
        }
    }

    /// Imports have no cycles, so a cycle of predicates lies within one file.
    fn refuse_recursive_predicates(&mut self, predicates: &[(FunctionId, &Name)]) {
        let positions: FxHashMap<FunctionId, usize> = predicates.iter().map(|&(id, _)| id).zip(0..).collect();
        let applied = |&(id, _): &(FunctionId, &Name)| {
            self.module.callees(id).filter_map(|callee| positions.get(&callee).copied()).collect()
        };
        for cycle in dependencies(&Vec::from_iter(predicates.iter().map(applied))).cycles {
            let names: Vec<&Name> = cycle.into_iter().map(|position| predicates[position].1).collect();
            let error = cycle_error("is a predicate, and cannot be recursive", "mentions", &names);
            self.report(
                error.help("make it a `function` with the result `bool`, and join its parts with `&&` and `||`"),
            );
        }
    }
}
