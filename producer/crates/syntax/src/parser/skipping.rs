//! Finds where a construct with a syntax error ends, so that parsing can go on there.
//!
//! The search starts at the construct's first token and not at the error, because the parser may have read too far:
//! in `x := 1 +` with `y := 2;` on the next line, it fails only at the second `:=`. The first token is always skipped,
//! so the parser always advances.

use super::lookahead::Tokens;
use crate::tree::SyntaxKind;

/// What was being read when an error was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    /// It runs up to the next item.
    Item,
    /// A statement without blocks, or the header or a clause of a lemma. Any block in it is skipped.
    Simple,
    /// Something that a block may follow: the header or a clause of a program, an `if` or a loop.
    BeforeBlock,
}

impl Tokens<'_> {
    /// The position after the broken `construct` that starts at `start`, inside `open_blocks` blocks.
    pub fn end_of_broken(&self, construct: Construct, start: usize, open_blocks: usize) -> usize {
        match construct {
            Construct::Item => self.end_of_item(start),
            Construct::Simple | Construct::BeforeBlock => self.end_of_part(construct, start, open_blocks),
        }
    }

    fn end_of_item(&self, start: usize) -> usize {
        let mut open_braces = 0_usize;
        for position in start..self.end() {
            match self[position].text {
                "{" => open_braces += 1,
                "}" => open_braces = open_braces.saturating_sub(1),
                _ => {}
            }
            let next = position + 1;
            let is_outside = open_braces == 0 || self[next].at_margin;
            if self.ends_item(next) || is_outside && self.starts_item(next) {
                return next;
            }
            if open_braces == 0 && (self.starts_stray_text(next) || self.starts_unknown_item(next)) {
                return next;
            }
        }
        self.end()
    }

    /// Whether this is laid out as the start of an item, though its word may be wrong: `int x;` or `funtion f`.
    pub fn starts_unknown_item(&self, position: usize) -> bool {
        let first = self[position];
        let previous = self.before(position);
        first.at_margin
            && !matches!(first.text, "{" | "}" | "else")
            && first.kind != SyntaxKind::StrayText
            && (matches!(previous.text, ";" | "}") || previous.kind == SyntaxKind::StrayText)
            && !self.starts_clause(position)
            && !self.starts_statement(position)
    }

    /// Whether there is a stray token here that is a mistake of its own, whatever is wrong before it.
    fn starts_stray_text(&self, position: usize) -> bool {
        let token = self[position];
        token.kind == SyntaxKind::Stray && token.at_margin
            || token.kind == SyntaxKind::StrayText && (token.starts_line || token.text.starts_with("/*"))
    }

    /// The end of a broken statement, clause or header.
    fn end_of_part(&self, construct: Construct, start: usize, open_blocks: usize) -> usize {
        if self[start].kind == SyntaxKind::StrayText {
            return start + 1;
        }
        // If the item has more `}` than it needs, then one in the middle of this line is probably the mistake.
        let mut spare_braces = self.net_closing_braces(start) - open_blocks as isize;
        let mut open_brackets = 0_usize;
        let mut open_sets = 0_usize;
        for position in start..self.end() {
            let token = self[position];
            if position > start && self.interrupts(construct, position, open_blocks, open_brackets) {
                return position;
            }
            match token.text {
                "(" | "[" => open_brackets += 1,
                ")" | "]" => open_brackets = open_brackets.saturating_sub(1),
                "{" if self.starts_block(position) => {
                    // The cases of a `switch` are no statements, and would each give another error.
                    let has_cases = matches!(self[start].text, "switch" | "match");
                    let is_readable = construct == Construct::BeforeBlock && position > start && !has_cases;
                    return if is_readable { position } else { self.end_of_blocks(position) };
                }
                "{" => open_sets += 1,
                "}" if open_sets > 0 => open_sets -= 1,
                "}" if position == start || open_blocks == 0 => {}
                "}" if spare_braces > 0 && !token.starts_line => spare_braces -= 1,
                "}" => return position,
                ";" if open_brackets > 0 && self[start].text == "for" => {}
                ";" if self[position + 1].starts_line || self.starts_something(position + 1) => return position + 1,
                _ => {}
            }
        }
        self.end()
    }

    /// Whether something new starts here, although the `;` of the broken `construct` has not come.
    fn interrupts(&self, construct: Construct, position: usize, open_blocks: usize, open_brackets: usize) -> bool {
        if self.starts_item(position) || self.starts_stray_text(position) {
            return true;
        }
        let clause_may_follow = construct == Construct::BeforeBlock || open_blocks == 0;
        if clause_may_follow && self.starts_clause(position) {
            return true;
        }
        // Inside brackets, what looks like an assignment is the write of an `after`.
        self[position].starts_line
            && (self.starts_keyword_statement(position) || open_brackets == 0 && self.starts_statement(position))
    }

    /// Whether what is here could follow a `;`.
    pub fn starts_something(&self, position: usize) -> bool {
        matches!(self[position].kind, SyntaxKind::End | SyntaxKind::StrayText)
            || self[position].text == "}"
            || self.starts_item(position)
            || self.starts_clause(position)
            || self.starts_statement(position)
            || self.starts_block(position)
    }

    /// The position after the block that opens at `start`, any `else` branches of it, and any `;` after them.
    fn end_of_blocks(&self, start: usize) -> usize {
        let mut open_braces = 0_usize;
        let mut position = start;
        while !self.ends_item(position) {
            match self[position].text {
                "{" => open_braces += 1,
                "}" if open_braces > 1 => open_braces -= 1,
                "}" => match self[position + 1].text {
                    "else" => open_braces = 0,
                    ";" => return position + 2,
                    _ => return position + 1,
                },
                _ => {}
            }
            position += 1;
        }
        position
    }
}
