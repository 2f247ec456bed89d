//! AXIOM: the schemas of `axioms.txt`, and the matcher that reads them.
//!
//! A step lists well-typed formulas, so matching them is enough: a schema holds at every type at which
//! it can be typed.

use std::sync::LazyLock;

use super::{Derivation, Literal};
use crate::fault::{Fault, Result, fail, require};
use crate::op::{OPS, Op};
use crate::terms::{Term, Terms};

pub enum Pattern {
    /// A single letter, which matches any node.
    Letter(u8),
    Number(u64),
    Node(Op, Vec<Pattern>),
}

pub struct Schema {
    pub name: &'static str,
    /// The line as it is written.
    pub text: &'static str,
    pub left: Vec<Pattern>,
    pub right: Vec<Pattern>,
    /// The name of the side condition, if there is one, and its letters.
    pub condition: Option<(&'static str, u8, u8)>,
}

/// What each letter stands for, by its distance from `A`.
pub type Letters = [Term; 58];
pub const NO_LETTERS: Letters = [Term::NONE; 58];

/// A schema's code is its position here. A line that did not parse would end the table.
pub static SCHEMAS: LazyLock<Vec<Schema>> = LazyLock::new(|| {
    let lines = include_str!("axioms.txt").lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
    lines.map_while(parse_schema).collect()
});

fn parse_schema(text: &'static str) -> Option<Schema> {
    let (name, rest) = text.split_once(' ')?;
    let (sequent, condition) = rest.split_once(" when ").map_or((rest, None), |(sequent, when)| (sequent, Some(when)));
    let (left, right) = sequent.split_once("|-")?;
    let side = |side: &str| {
        side.split(',').filter(|formula| !formula.trim().is_empty()).map(parse_formula).collect::<Option<_>>()
    };
    let condition = match condition.map(|when| when.split(' ').collect::<Vec<_>>()).as_deref() {
        None => None,
        Some(&[test, a]) => Some((test, letter(a)?, letter(a)?)),
        Some(&[test, a, b]) => Some((test, letter(a)?, letter(b)?)),
        Some(_) => return None,
    };
    Some(Schema { name, text, left: side(left)?, right: side(right)?, condition })
}

fn parse_formula(mut text: &str) -> Option<Pattern> {
    parse_pattern(&mut text).filter(|_| text.trim().is_empty())
}

fn parse_pattern(text: &mut &str) -> Option<Pattern> {
    let bracketed = text.trim_start().starts_with('(');
    let start = &text.trim_start()[usize::from(bracketed)..];
    let (word, rest) = start.split_at(start.find([' ', ')']).unwrap_or(start.len()));
    *text = rest;
    let Some(shape) = OPS.iter().find(|shape| shape.name == word) else {
        return letter(word).map(Pattern::Letter).or(word.parse().ok().map(Pattern::Number)).filter(|_| !bracketed);
    };
    let operands = (0..shape.arity).map(|_| parse_pattern(text)).collect::<Option<_>>()?;
    if bracketed {
        *text = text.strip_prefix(')')?;
    }
    (bracketed == (shape.arity > 0)).then_some(Pattern::Node(shape.op, operands))
}

#[expect(clippy::arithmetic_side_effects, reason = "no letter comes before `A`")]
fn letter(word: &str) -> Option<u8> {
    matches!(word.as_bytes(), [single] if single.is_ascii_alphabetic()).then(|| word.as_bytes()[0] - b'A')
}

#[inline(always)]
fn matches(terms: &Terms, pattern: &Pattern, term: Term, letters: &mut Letters) -> bool {
    match pattern {
        Pattern::Letter(letter) => {
            let known = std::mem::replace(&mut letters[usize::from(*letter)], term);
            known == Term::NONE || known == term
        }
        Pattern::Number(value) => terms[term].op == Op::Number && terms[term].payload() == *value,
        Pattern::Node(op, operands) => terms[term].op == *op && all_match(terms, operands, &terms[term].slots, letters),
    }
}

fn all_match(terms: &Terms, patterns: &[Pattern], found: &[Term], letters: &mut Letters) -> bool {
    patterns.iter().zip(found).all(|(pattern, &term)| matches(terms, pattern, term, letters))
}

/// Whether the side condition named `test` holds of `a` and `b`.
fn holds(terms: &Terms, test: &str, a: Term, b: Term) -> bool {
    let target = terms.inside(Op::PointerType, terms[a].ty);
    match test {
        "distinct" => a != b,
        "types-differ" => terms[a].ty != terms[b].ty,
        "variable" => terms[a].op == Op::Address,
        "distinct-variables" => a != b && terms[a].op == Op::Address && terms[b].op == Op::Address,
        "unit" => target.is_some_and(|ty| terms.is_unit(ty)),
        "no-pointer" => terms[terms[a].ty].op != Op::PointerType,
        "length" => {
            terms[b].op == Op::Number && target.is_some_and(|array| terms[array].payload() == terms[b].payload())
        }
        "pure" => terms[a].op == Op::Function && terms.declaration(a).pure,
        _ => false,
    }
}

impl Derivation {
    #[expect(clippy::arithmetic_side_effects, reason = "lengths of a built-in schema")]
    pub(super) fn axiom(&mut self, code: i64, formulas: &[Term]) -> Result<()> {
        let Some(schema) = usize::try_from(code).ok().and_then(|code| SCHEMAS.get(code)) else {
            return fail(Fault::Operands { expected: "the code of an axiom schema" });
        };
        let mut letters = NO_LETTERS;
        if formulas.len() != schema.left.len() + schema.right.len()
            || !all_match(&self.terms, &schema.left, formulas, &mut letters)
            || !all_match(&self.terms, &schema.right, &formulas[schema.left.len()..], &mut letters)
        {
            return fail(Fault::Schema { schema: code as usize, found: formulas.to_vec() });
        }
        if let Some((test, a, b)) = schema.condition {
            let (a, b) = (letters[usize::from(a)], letters[usize::from(b)]);
            require(holds(&self.terms, test, a, b), test, a)?;
        }
        for (index, &formula) in formulas.iter().enumerate() {
            self.formula(formula)?;
            self.literals.push(if index < schema.left.len() {
                Literal::left(formula)
            } else {
                Literal::right(formula)
            });
        }
        Ok(())
    }
}
