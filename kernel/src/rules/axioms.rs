//! AXIOM, with the parser and the matcher of the schemas in `axioms.txt`. `format-spec/axioms.md` gives the notation.

use std::sync::LazyLock;

use super::derivation::Derivation;
use crate::fault::{Fault, Result, fail, require};
use crate::op::{OPS, Op};
use crate::terms::{Term, Terms};

pub enum Pattern {
    /// A single letter, which matches any node. The number is its position in [`Letters`].
    Letter(u8),
    Number(u64),
    Node(Op, Vec<Pattern>),
}

/// What follows `when` in a schema, such as `distinct f g`.
#[derive(Clone, Copy)]
pub struct SideCondition {
    pub name: &'static str,
    pub first_letter: u8,
    /// This is the first letter again, if the condition has only one.
    pub last_letter: u8,
}

/// One line of the table: `NAME left |- right when condition`.
pub struct Schema {
    pub name: &'static str,
    /// The line as it is written.
    pub text: &'static str,
    pub left: Vec<Pattern>,
    pub right: Vec<Pattern>,
    pub when: Option<SideCondition>,
}

/// The node that each letter from `A` to `z` stands for, or `Term::NONE` if it has not been met yet.
pub type Letters = [Term; 58];
pub const NO_LETTERS: Letters = [Term::NONE; 58];

/// A schema's code is its position here. A line that did not parse would end the table, and so shift no code.
pub static SCHEMAS: LazyLock<Vec<Schema>> = LazyLock::new(|| {
    let lines = include_str!("axioms.txt").lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
    lines.map_while(parse_schema).collect()
});

impl Derivation {
    /// AXIOM
    ///
    /// ```text
    /// A₁, …, Aⱼ ⊢ Aⱼ₊₁, …, Aₖ    if that matches the schema with this code, and its side condition holds
    /// ```
    ///
    /// The formulas are well typed like all nodes, and a schema holds at every type at which it can be written. So
    /// matching is enough, and the patterns have no types.
    pub(super) fn axiom(&mut self, code: i64, formulas: &[Term]) -> Result<()> {
        let Some(schema) = usize::try_from(code).ok().and_then(|code| SCHEMAS.get(code)) else {
            return fail(Fault::Operands { expected: "the code of an axiom schema" });
        };
        let (left, right) = formulas.split_at(schema.left.len().min(formulas.len()));
        let mut letters = NO_LETTERS;
        let is_instance = left.len() == schema.left.len()
            && right.len() == schema.right.len()
            && all_match(&self.terms, &schema.left, left, &mut letters)
            && all_match(&self.terms, &schema.right, right, &mut letters);
        if !is_instance {
            return fail(Fault::Schema { schema: code as usize, found: formulas.to_vec() });
        }
        if let Some(condition) = schema.when {
            condition.check(&mut self.terms, &letters)?;
        }
        formulas.iter().try_for_each(|&formula| self.require_formula(formula))?;
        for &formula in left {
            self.assume(formula);
        }
        right.iter().try_for_each(|&formula| self.conclude(formula))
    }
}

/// Whether each pattern matches the node at its position in `nodes`. A letter must match the same node every time.
fn all_match(terms: &Terms, patterns: &[Pattern], nodes: &[Term], letters: &mut Letters) -> bool {
    patterns.iter().zip(nodes).all(|(pattern, &node)| match pattern {
        Pattern::Letter(letter) => {
            let meaning = &mut letters[usize::from(*letter)];
            if *meaning == Term::NONE {
                *meaning = node;
            }
            *meaning == node
        }
        Pattern::Number(value) => terms[node].op == Op::Number && terms[node].payload() == *value,
        Pattern::Node(op, operands) => terms[node].op == *op && all_match(terms, operands, &terms[node].slots, letters),
    })
}

impl SideCondition {
    /// Requires that the condition holds of the nodes `a` and `b` that its letters stand for.
    fn check(self, terms: &mut Terms, letters: &Letters) -> Result<()> {
        let a = letters[usize::from(self.first_letter)];
        let b = letters[usize::from(self.last_letter)];
        // The type that `a` points to, if it is a pointer.
        let target = terms.inside(Op::PointerType, terms[a].ty);
        let holds = match self.name {
            "distinct" => a != b,
            "types-differ" => terms[a].ty != terms[b].ty,
            "variable" => terms[a].op == Op::Address,
            "distinct-variables" => a != b && terms[a].op == Op::Address && terms[b].op == Op::Address,
            "unit" => target.is_some_and(|ty| terms.is_unit(ty)),
            "no-pointer" => target.is_none(),
            // Each schema with this condition has `(element a i)`, so `a` points to an array.
            "length" => terms[b].op == Op::Number && target.is_some_and(|ty| terms[ty].payload() == terms[b].payload()),
            "pure" => terms[a].op == Op::Function && terms.declaration(a).pure,
            "signed" => terms[a].op == Op::SignedType && is_half_range(terms, a, b),
            "unsigned" => terms[a].op == Op::UnsignedType && is_half_range(terms, a, b),
            "no-part" => match (target, terms.inside(Op::PointerType, terms[b].ty)) {
                (Some(inner), Some(outer)) => !terms.holds(outer, inner)?,
                _ => false,
            },
            _ => false,
        };
        require(holds, self.name, a)
    }
}

/// Whether `number` is 2ⁿ⁻¹ - 1, where the machine type `ty` has n bits. Unlike 2ⁿ - 1, that always fits in a node.
#[expect(clippy::arithmetic_side_effects, reason = "a machine type has from 1 to 64 bits")]
fn is_half_range(terms: &Terms, ty: Term, number: Term) -> bool {
    terms[number].op == Op::Number && terms[number].payload() == (1 << (terms[ty].payload() - 1)) - 1
}

fn parse_schema(text: &'static str) -> Option<Schema> {
    let (name, rest) = text.split_once(' ')?;
    let (sequent, when) = match rest.split_once(" when ") {
        Some((sequent, condition)) => (sequent, Some(parse_condition(condition)?)),
        None => (rest, None),
    };
    let (left, right) = sequent.split_once("|-")?;
    Some(Schema { name, text, left: parse_side(left)?, right: parse_side(right)?, when })
}

fn parse_condition(text: &'static str) -> Option<SideCondition> {
    let (name, letters) = text.split_once(' ')?;
    let (first, last) = letters.split_once(' ').unwrap_or((letters, letters));
    Some(SideCondition { name, first_letter: parse_letter(first)?, last_letter: parse_letter(last)? })
}

/// Parses the patterns of one side of a sequent, which have commas between them.
fn parse_side(text: &str) -> Option<Vec<Pattern>> {
    let formulas = text.split(',').filter(|formula| !formula.trim().is_empty());
    formulas.map(|mut formula| parse_pattern(&mut formula).filter(|_| formula.trim().is_empty())).collect()
}

/// Takes one pattern off the front of `text`: a letter, a numeral, a constant, or `(operator pattern…)`.
fn parse_pattern(text: &mut &str) -> Option<Pattern> {
    let operator = |word: &str| OPS.iter().find(|shape| shape.name == word);
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('(') {
        *text = rest;
        let shape = operator(take_word(text)).filter(|shape| shape.arity > 0)?;
        let operands = (0..shape.arity).map(|_| parse_pattern(text)).collect::<Option<_>>()?;
        *text = text.strip_prefix(')')?;
        return Some(Pattern::Node(shape.op, operands));
    }
    let word = take_word(text);
    match operator(word) {
        Some(shape) if shape.arity == 0 => Some(Pattern::Node(shape.op, Vec::new())),
        Some(_) => None,
        None => parse_letter(word).map(Pattern::Letter).or(word.parse().ok().map(Pattern::Number)),
    }
}

fn take_word<'a>(text: &mut &'a str) -> &'a str {
    let (word, rest) = text.split_at(text.find([' ', ')']).unwrap_or(text.len()));
    *text = rest;
    word
}

fn parse_letter(word: &str) -> Option<u8> {
    match word.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => letter.checked_sub(b'A'),
        _ => None,
    }
}
