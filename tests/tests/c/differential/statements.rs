//! Statements (C11 6.8). Each function adds what it computes to its local `sum`, from which it makes its result.

use super::generator::{Expression, Generator, level};
use super::places::Place;
use super::types::{Integer, Type};

/// Each loop has a counter, which ends it after at most so many rounds.
const MOST_ROUNDS: u32 = 3;
/// How many scalars of a variable are added to the sum at the end of its block.
const OBSERVED_SCALARS: usize = 3;

impl Generator {
    /// So many declarations and statements. Their variables stay in scope.
    pub fn items(&mut self, count: usize, nesting: u32) -> String {
        (0..count).map(|_| if self.one_in(4) { self.declaration() } else { self.statement(nesting) }).collect()
    }

    fn block(&mut self, nesting: u32) -> String {
        let outer = self.variables.clone();
        let hidden = self.one_in(4).then(|| self.variables.remove(self.random.usize(..outer.len())));
        let visible = self.variables.len();
        let hiding = hidden.map_or_else(String::new, |hidden| {
            let ty = self.object_type();
            self.local(hidden.name, ty)
        });
        let count = self.random.usize(1..=3);
        let text = format!("{{\n{hiding}{}{}}}", self.items(count, nesting), self.observations(visible));
        self.variables = outer;
        text
    }

    /// Adds to the sum some integers that each variable holds or points to, but for the first `skipped` variables.
    pub fn observations(&mut self, skipped: usize) -> String {
        let mut text = String::new();
        for place in Vec::from_iter(self.variables[skipped..].iter().map(Place::of)) {
            let place = place.target().unwrap_or(place);
            let integers = place.ty.scalars().into_iter().filter(|(_, scalar)| scalar.is_integer());
            for (path, scalar) in self.random.choose_multiple(integers, OBSERVED_SCALARS) {
                text += &self.statement_part(&observing(place.member(&path, scalar).value()));
            }
        }
        text
    }

    fn statement(&mut self, nesting: u32) -> String {
        loop {
            let is_compound = nesting > 0 && self.one_in(4);
            if let Some(text) = if is_compound { Some(self.compound(nesting - 1)) } else { self.simple() } {
                return self.statement_part(&text);
            }
        }
    }

    fn simple(&mut self) -> Option<String> {
        let depth = self.pick(&[1, 1, 1, 2, 2, 3]);
        let expression = match self.random.u32(..32) {
            0..=11 => return Some(observing(self.integer(depth))),
            12..=14 => return self.jump(),
            15 if self.one_in(2) => return Some(format!("assert({});", self.condition(1).text)),
            16..=18 => {
                let function = self.random.choice(&self.functions)?.clone();
                self.call(&function, 1)?
            }
            19..=22 => self.copy()?,
            23 if self.context.callee.is_none() => self.release()?,
            24 => self.block_write()?,
            _ => self.assignment(depth - 1)?,
        };
        Some(format!("{};", expression.text))
    }

    /// Assigns a pointer or a struct. The address sanitizer takes a local of the last round of a loop for that of this
    /// round, so no pointer to one may be stored: neither here, nor by a callee that is given it.
    fn copy(&mut self) -> Option<Expression> {
        let place = self.writable_place(1, &|ty| matches!(ty, Type::Pointer(_) | Type::Struct(_)))?;
        if !place.ty.holds_pointer() {
            return self.store(&place, 1);
        }
        if self.context.callee.is_some() && !place.is_local {
            return None;
        }
        let all = self.variables.clone();
        self.variables.retain(|variable| !variable.is_in_loop);
        let assignment = self.store(&place, 1);
        self.variables = all;
        assignment
    }

    fn jump(&mut self) -> Option<String> {
        let jump = match self.random.u32(..7) {
            0 | 1 if self.context.may_break => "break;".to_owned(),
            2 | 3 if self.context.is_in_loop => "continue;".to_owned(),
            4 | 5 => format!("goto {};", self.random.choice(&self.context.labels)?),
            6 if self.context.callee.is_some() || self.one_in(8) => self.returning(),
            _ => return None,
        };
        Some(format!("if ({}) {jump}", self.condition(1).text))
    }

    pub fn returning(&mut self) -> String {
        let Some(callee) = &self.context.callee else { return "return sum;".to_owned() };
        let Some(result) = callee.result.clone() else { return "return;".to_owned() };
        if result.is_integer() && self.one_in(2) {
            return "return sum % 101;".to_owned();
        }
        let value = self.value(&result, 1);
        format!("return {};", self.value_part(&result, value))
    }

    fn test(&mut self) -> String {
        let depth = self.random.u32(..=2);
        let condition = self.condition(depth);
        let truth = Expression { text: format!("«!!(»{}«)»", condition.text), ..condition };
        self.expression_part(&truth, "1")
    }

    fn compound(&mut self, nesting: u32) -> String {
        let outer = self.context.clone();
        let text = match self.random.u32(..10) {
            0 => self.block(nesting),
            1 => format!("if ({}) {}", self.test(), self.block(nesting)),
            2 | 3 => format!("if ({}) {} else {}", self.test(), self.block(nesting), self.block(nesting)),
            4 | 5 => self.switch(nesting),
            6 => {
                let label = self.name("label");
                self.context.labels.push(label.clone());
                let skipped = [self.block(nesting), self.statement(nesting)].join("\n");
                format!("{skipped}{label}: sum++;")
            }
            _ => self.repetition(nesting),
        };
        self.context = outer;
        text
    }

    fn repetition(&mut self, nesting: u32) -> String {
        self.context.is_in_loop = true;
        self.context.may_break = true;
        let rounds = self.random.u32(1..=MOST_ROUNDS);
        let test = if self.one_in(2) { format!(" && ({})", self.test()) } else { String::new() };
        let step = self.assignment(0).filter(|_| self.one_in(3));
        let step = step.map_or_else(String::new, |step| format!(", {}", self.expression_part(&step, "1")));
        let counter = self.name("i");
        let ty = self.pick(&[("int", 4, true), ("unsigned char", 1, false), ("size_t", 8, false)]);
        let start = format!("{} {counter} = 0;", ty.0);
        self.add_local(counter.clone(), Type::Integer(Integer::new(ty))).is_const = true;
        let body = self.block(nesting);
        self.variables.pop();
        match self.random.u32(..5) {
            0 => format!("{start} while ({counter}++ < {rounds}{test}) {body}"),
            1 => format!("{start} do {body} while (++{counter} < {rounds}{test});"),
            2 => format!("{start} for (;;) {{ if ({counter}++ == {rounds}) break; {body} }}"),
            _ => format!("for ({start} {counter} < {rounds}{test}; {counter}++{step}) {body}"),
        }
    }

    /// Cases in any order, which fall through or not, with a `default` anywhere or nowhere.
    fn switch(&mut self, nesting: u32) -> String {
        let mut subject = self.integer(1);
        if !self.one_in(3) {
            subject = subject.binary("%", Expression::atom("3"));
        }
        let mut text = format!("switch ({}) {{\n", self.expression_part(&subject, "1"));
        self.context.may_break = true;
        let mut labels = ["case -1", "case 0", "case 1u", "case 1 + 1", r"case '\3'", "case 255L", "default"];
        self.random.shuffle(&mut labels);
        for (position, label) in labels.iter().enumerate().take(self.random.usize(1..=5)) {
            text += &format!("{label}: ");
            if self.one_in(5) {
                continue;
            }
            text += &format!("sum = sum * 7 + {position};\n{}", self.statement(nesting));
            text += self.pick(&["", "break;\n"]);
        }
        text + ";}"
    }
}

/// The conversion to 64 bits keeps -1 apart from 4294967295.
fn observing(value: Expression) -> String {
    format!("sum = sum * 31 + {};", value.at(level::ADDITIVE + 1))
}
