//! Reads the inputs of `scopecert run`: equations such as `x = {val: 1, next: nil}`, as the reports write them.

use scopecert_base::diagnostic::did_you_mean;
use scopecert_base::limits::DEPTH;
use scopecert_kernel::internals::{Kind, Op, Printer, Term, Terms};

use super::describe::Names;
use super::places::{Origin, Place};
use super::subject::Subject;
use super::value::Value;
use super::world::{Fill, World};

type Read<T = ()> = Result<T, String>;

#[derive(Clone)]
struct Reader<'a, 't> {
    subject: &'a Subject<'a>,
    terms: &'a Terms,
    world: World<'a>,
    names: Names,
    rest: &'t str,
    depth: usize,
}

/// The world that the inputs describe, and the names that they give its objects.
pub fn read<'a>(subject: &'a Subject<'a>, inputs: &[String]) -> Read<(World<'a>, Names)> {
    let (world, names) = (World::new(subject), Names::default());
    let mut reader = Reader { subject, terms: &subject.terms, world, names, rest: "", depth: 0 };
    let mut pending: Vec<&str> = inputs.iter().flat_map(|input| input.split(';')).map(str::trim).collect();
    pending.retain(|equation| !equation.is_empty());
    // The type of `ptr#1` is known only from what points to it, which may come later.
    while !pending.is_empty() {
        let (count, mut first_error) = (pending.len(), None);
        pending.retain(|&equation| {
            let mut attempt = Reader { rest: equation, ..reader.clone() };
            let error = attempt.equation().map(|()| reader = attempt).err();
            error.map(|error| first_error.get_or_insert(format!("in the input `{equation}`: {error}"))).is_some()
        });
        if let Some(error) = first_error.filter(|_| pending.len() == count) {
            return Err(error);
        }
    }
    Ok((reader.world, reader.names))
}

fn unknown<'n>(what: String, name: &str, known: impl IntoIterator<Item = &'n str>) -> String {
    did_you_mean(name, known).map_or(what.clone(), |guess| format!("{what}; {guess}"))
}

impl<'t> Reader<'_, 't> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expected<T>(&self, what: &str) -> Read<T> {
        let rest: String = self.rest.trim_start().chars().take(20).collect();
        Err(format!("expected {what}, found {}", if rest.is_empty() { "the end".into() } else { format!("`{rest}`") }))
    }

    fn expect(&mut self, token: &str) -> Read {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    /// The name or the number that comes next, without taking it.
    fn word(&self) -> &'t str {
        let rest = self.rest.trim_start();
        let is_part = |(at, c): &(usize, char)| c.is_ascii_alphanumeric() || "_#".contains(*c) || (*at, *c) == (0, '-');
        &rest[..rest.char_indices().take_while(is_part).count()]
    }

    fn integer(&mut self) -> Read<i128> {
        let number = self.word().parse().or_else(|_| self.expected("an integer"))?;
        self.eat(self.word());
        Ok(number)
    }

    fn type_name(&self, ty: Term) -> String {
        Printer::new(self.terms, &[], &[""; 0]).term(ty)
    }

    /// Reads items with commas between them, up to `close`.
    fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        self.depth += 1;
        let mut items = Vec::new();
        while !self.eat(close) {
            if self.depth > DEPTH {
                return Err(format!("it nests deeper than {DEPTH} levels"));
            } else if !items.is_empty() && !self.eat(",") {
                return self.expected(&format!("`,` or `{close}`"));
            }
            items.push(item(self)?);
        }
        self.depth -= 1;
        Ok(items)
    }

    fn equation(&mut self) -> Read {
        let (claim, name) = (self.subject.claim, self.word());
        let mut parameters = claim.names.iter().zip(&claim.statement.parameters).enumerate();
        // `alloc = [...]` lists the objects that `alloc` gives, unless a parameter of that name is a sequence.
        let is_list = self.rest.split_once('=').is_some_and(|(_, value)| value.trim_start().starts_with('['));
        let is_meant = |ty: Term| name != "alloc" || !is_list || self.terms[ty].op == Op::SeqType;
        if let Some((index, (_, &ty))) = parameters.find(|&(_, (known, &ty))| *known == name && is_meant(ty)) {
            self.eat(name);
            self.expect("=")?;
            let value = self.value(ty)?;
            if self.world.parameters[index].replace(value).is_some() {
                return Err("it is given twice".into());
            }
        } else if name == "alloc" {
            ["alloc", "=", "["].into_iter().try_for_each(|token| self.expect(token))?;
            self.world.allocated = self.list("]", |reader| reader.root(None))?;
        } else {
            let place = self.place(name.starts_with("ptr#").then(|| self.type_of_right_side()).flatten())?;
            self.expect("=")?;
            self.contents(place)?;
        }
        if self.rest.trim().is_empty() { Ok(()) } else { self.expected("`;` or the end") }
    }

    /// A link that nothing points to still matters to `Unique`. Only what it holds shows its type.
    fn type_of_right_side(&self) -> Option<Term> {
        let mut ahead = Reader { rest: self.rest.split_once('=')?.1, ..self.clone() };
        let Value::Pointer(target) = ahead.pointer(None).ok()? else { return None };
        let held = Some(ahead.world.places[target].ty);
        (0..self.terms.count() as u32).map(Term).find(|&ty| self.terms.inside(Op::PointerType, ty) == held)
    }

    /// A variable or an object. One that is new has the type that its name says, or else `ty`.
    fn root(&mut self, ty: Option<Term>) -> Read<Place> {
        // `::x` is the variable `x`, even where a parameter has that name.
        self.eat("::");
        let (name, declarations) = (self.word(), &self.terms.declarations);
        if name.is_empty() {
            return self.expected("a variable, or an object such as `Node#1`");
        }
        self.eat(name);
        let Some((kind, _)) = name.split_once('#') else {
            let variables = || declarations.iter().enumerate().filter(|(_, one)| one.kind == Kind::Variable);
            let found =
                variables().find(|(_, one)| one.name == name).map(|(index, _)| self.world.places.variable(index));
            let known = variables().map(|(_, one)| one.name.as_str());
            return found.ok_or_else(|| unknown(format!("there is no variable `{name}`"), name, known));
        };
        if let Some(object) = self.names.find(name) {
            return Ok(object);
        }
        let is_named = |&ty: &Term| match self.terms[ty].op {
            Op::RecordType => self.terms.declaration(ty).name == kind,
            op => matches!(op, Op::IntType | Op::BoolType) && op.shape().name == kind,
        };
        let named = (0..self.terms.count() as u32).map(Term).find(is_named);
        let object = match (kind, named, ty) {
            (_, Some(ty), _) | ("ptr" | "array", _, Some(ty)) => self.world.places.new_object(ty),
            ("var", _, Some(ty)) => self.world.places.foreign(ty),
            ("ptr" | "array" | "var", ..) => return Err(format!("nothing points to `{name}`, so it has no type")),
            _ => return Err(format!("there is no record `{kind}`")),
        };
        self.names.give(object, name.to_owned());
        Ok(object)
    }

    fn place(&mut self, ty: Option<Term>) -> Read<Place> {
        let mut place = self.root(ty)?;
        loop {
            place = if self.eat(".") {
                self.field(place)?
            } else if self.eat("->") {
                let Some(&Value::Pointer(record)) = self.world.states[0].values.get(&place) else {
                    return Err("what stands before `->` is not given an object".into());
                };
                self.field(record)?
            } else if self.eat("[") {
                let index = self.integer()?;
                self.expect("]")?;
                self.element(place, index)?
            } else {
                return Ok(place);
            }
        }
    }

    fn field(&mut self, record: Place) -> Read<Place> {
        let (name, ty) = (self.word(), self.world.places[record].ty);
        let fields = if self.terms[ty].op == Op::RecordType { &self.terms.declaration(ty).names[..] } else { &[] };
        let Some(position) = fields.iter().position(|field| field == name) else {
            let what = format!("`{}` has no field `{name}`", self.type_name(ty));
            return Err(unknown(what, name, fields.iter().map(String::as_str)));
        };
        self.eat(name);
        Ok(self.world.places.field(record, position))
    }

    fn element(&mut self, array: Place, index: i128) -> Read<Place> {
        let ty = self.world.places[array].ty;
        self.world
            .places
            .element(array, index)
            .ok_or_else(|| format!("`{}` has no element {index}", self.type_name(ty)))
    }

    /// What a place holds: a value, `{field: ...}` or `[element, ...]`.
    fn contents(&mut self, place: Place) -> Read {
        let ty = self.world.places[place].ty;
        match self.terms[ty].op {
            Op::RecordType => {
                self.expect("{")?;
                let field = |reader: &mut Self| {
                    let field = reader.field(place)?;
                    reader.expect(":")?;
                    reader.contents(field)
                };
                self.list("}", field).map(drop)
            }
            Op::ArrayType => {
                self.expect("[")?;
                let mut given = Vec::new();
                let element = |reader: &mut Self| {
                    if reader.eat("...") {
                        return reader.progression(place, &given);
                    }
                    given.push(reader.element(place, given.len() as i128)?);
                    reader.contents(given[given.len() - 1])
                };
                self.list("]", element).map(drop)
            }
            _ => {
                let value = self.value(ty)?;
                self.world.states[0].values.insert(place, value).map_or(Ok(()), |_| Err("it is given twice".into()))
            }
        }
    }

    /// Makes the whole array follow the elements that were given, which other inputs may then change.
    fn progression(&mut self, array: Place, given: &[Place]) -> Read {
        let values = given.iter().map(|unit| self.world.states[0].values.remove(unit)?.interval().low);
        let numbers: Vec<i128> = values.collect::<Option<_>>().unwrap_or_default();
        let fill = || {
            let first = i64::try_from(*numbers.first()?).ok()?;
            let step = i64::try_from(*numbers.get(1).unwrap_or(&numbers[0])).ok()?.checked_sub(first)?;
            let fill = Fill { first, step };
            (0..).zip(&numbers).all(|(index, &number)| fill.at(index) == number).then_some(fill)
        };
        self.world
            .fills
            .push((array, fill().ok_or("`...` must follow integers with equal steps, as in `[1, 3, ...]`")?));
        Ok(())
    }

    fn value(&mut self, ty: Term) -> Read<Value> {
        let ([inner, held, _], op) = (self.terms[ty].slots, self.terms[ty].op);
        match op {
            Op::IntType => self.integer().map(Value::Int),
            Op::BoolType if self.eat("true") => Ok(Value::Bool(true)),
            Op::BoolType if self.eat("false") => Ok(Value::Bool(false)),
            Op::BoolType => self.expected("`true` or `false`"),
            Op::SetType => self.expect("{").and_then(|()| self.list("}", |reader| reader.value(inner))).map(Value::set),
            Op::SeqType => {
                self.expect("[")?;
                Ok(Value::Seq(self.list("]", |reader| reader.value(inner))?.into()))
            }
            Op::MapType => {
                self.expect("{")?;
                let entry = |reader: &mut Self| {
                    let key = reader.value(inner)?;
                    reader.expect("|->")?;
                    Ok((key, reader.value(held)?))
                };
                self.list("}", entry).map(Value::map)
            }
            _ => self.pointer((op == Op::PointerType).then_some(inner)),
        }
    }

    /// `nil`, `&place`, an object's name, or the contents of an object that has none.
    fn pointer(&mut self, ty: Option<Term>) -> Read<Value> {
        let target = if self.word() == "nil" && self.eat("nil") {
            return Ok(Value::Nil);
        } else if self.eat("&") {
            self.place(ty.or(Some(Term::INT)))?
        } else if self.word().contains('#') {
            Some(self.root(ty)?).filter(|&root| self.world.places[root].origin == Origin::Heap).ok_or("expected `&`")?
        } else if let Some(ty) = ty.filter(|_| self.rest.trim_start().starts_with(['{', '['])) {
            let object = self.world.places.new_object(ty);
            if self.terms.is_unit(ty) {
                return self.expected(&format!("`nil`, `&place` or `{}#1`", self.terms[ty].op.shape().name));
            }
            self.contents(object)?;
            object
        } else {
            return self.expected("a pointer: `nil`, `&place`, an object such as `Node#1`, or `{field: value}`");
        };
        match (ty, self.world.places[target].ty) {
            (Some(ty), found) if ty != found => {
                Err(format!("expected a `ptr<{}>`, found a `ptr<{}>`", self.type_name(ty), self.type_name(found)))
            }
            _ => Ok(Value::Pointer(target)),
        }
    }
}
