//! What a formula shows, by its form alone, about the operands of the formulas after it.
//!
//! In `p != \null && p->key > 0` the read needs no guard. Leaving one out never changes the meaning, since it is left out
//! only where it would pass.

use crate::error::Result;
use crate::symbols::{Fact, Traits};
use crate::target::expr::{Expr, Op};
use crate::translator::Translator;

impl Translator<'_> {
    /// Translates something that counts only where `formula` has the value `holds`.
    pub fn supposing<T>(
        &mut self,
        formula: &Expr,
        holds: bool,
        translate: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let earlier = self.frame.facts.len();
        self.suppose(formula, holds);
        let result = translate(self);
        self.frame.facts.truncate(earlier);
        result
    }

    pub fn suppose(&mut self, formula: &Expr, holds: bool) {
        let facts = self.facts_of(formula, holds);
        self.frame.facts.extend(facts);
    }

    pub fn knows(&self, fact: Fact) -> bool {
        self.frame.facts.contains(&fact)
    }

    pub fn facts_of(&self, formula: &Expr, holds: bool) -> Vec<Fact> {
        match (&formula.op, &formula.operands[..], holds) {
            (Op::At { .. }, [inner], _) => self.facts_of(inner, holds),
            (Op::Not, [inner], _) => self.facts_of(inner, !holds),
            (Op::And, [left, right], true) | (Op::Or, [left, right], false) => {
                [self.facts_of(left, holds), self.facts_of(right, holds)].concat()
            }
            (Op::Relation(symbol), [left, right], _) => {
                facts_of_relation(if holds { symbol } else { opposite(symbol) }, left, right)
            }
            (Op::Call(name), [operand], true) if ["valid", "freeable", "fresh", "defined"].contains(&name.as_str()) => {
                vec![Fact::NotNil(operand.clone()), Fact::Defined(operand.clone())]
            }
            (Op::Call(name), arguments, true) => {
                let flags = self.traits_of(name).map_or(&[][..], |traits| &traits.is_not_null);
                arguments
                    .iter()
                    .zip(flags)
                    .filter(|(_, flag)| **flag)
                    .map(|(argument, _)| Fact::NotNil(argument.clone()))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Those of the definition that has this name in the translation.
    pub fn traits_of(&self, name: &str) -> Option<&Traits> {
        self.definitions.iter().rfind(|one| one.head.name == name && one.unit == self.unit).map(|one| &one.traits)
    }
}

fn opposite(symbol: &str) -> &'static str {
    match symbol {
        "==" => "!=",
        "!=" => "==",
        "<" => ">=",
        "<=" => ">",
        ">" => "<=",
        ">=" => "<",
        _ => "",
    }
}

fn facts_of_relation(symbol: &str, left: &Expr, right: &Expr) -> Vec<Fact> {
    let is_nil = |expr: &Expr| expr.as_name() == Some("nil") || matches!(expr.op, Op::Typed { constant: "nil", .. });
    let (lower, upper) = if symbol.starts_with('>') { (right, left) } else { (left, right) };
    // By how much the upper is greater at least.
    let gap = match symbol {
        "!=" if is_nil(right) => return vec![Fact::NotNil(left.clone())],
        "!=" if is_nil(left) => return vec![Fact::NotNil(right.clone())],
        "!=" if right.as_number() == Some(0) => return vec![Fact::NotZero(left.clone())],
        "!=" if left.as_number() == Some(0) => return vec![Fact::NotZero(right.clone())],
        "<" | ">" => 1,
        "<=" | ">=" => 0,
        _ => return Vec::new(),
    };
    let positive = (lower.bounds.low > -gap).then(|| Fact::NotZero(upper.clone()));
    let negative = (upper.bounds.high < gap).then(|| Fact::NotZero(lower.clone()));
    positive.into_iter().chain(negative).collect()
}
