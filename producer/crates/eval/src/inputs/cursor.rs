//! The tokens of one equation.

/// How many characters of the remaining text an error quotes.
const QUOTED_CHARACTERS: usize = 20;

/// The error is a message for the user.
pub type Parsed<T = ()> = Result<T, String>;

#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    /// The text that has not been read. It never starts with a space.
    rest: &'t str,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        Cursor { rest: text.trim_start() }
    }

    pub fn is_at_end(self) -> bool {
        self.rest.is_empty()
    }

    pub fn is_at(self, token: &str) -> bool {
        self.rest.starts_with(token)
    }

    /// The text before the next `=`.
    pub fn left_side(self) -> &'t str {
        self.rest.split('=').next().unwrap_or_default().trim_end()
    }

    /// A cursor past the next `=`.
    pub fn right_side(self) -> Option<Cursor<'t>> {
        self.rest.split_once('=').map(|(_, right)| Cursor::new(right))
    }

    /// Takes `token` if it comes next, and says whether it did.
    pub fn eat(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(token) else { return false };
        *self = Cursor::new(rest);
        true
    }

    pub fn expect(&mut self, token: &str) -> Parsed {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    /// The error that `what` should come next.
    pub fn expected<T>(self, what: &str) -> Parsed<T> {
        if self.is_at_end() {
            return Err(format!("expected {what}, found the end"));
        }
        Err(format!("expected {what}, found `{}`", String::from_iter(self.rest.chars().take(QUOTED_CHARACTERS))))
    }

    /// The name or the number that comes next, without taking it. It is empty if there is none.
    pub fn word(self) -> &'t str {
        let is_part = |character: char| character.is_ascii_alphanumeric() || "_#".contains(character);
        let unsigned = self.rest.strip_prefix('-').unwrap_or(self.rest);
        let after = unsigned.trim_start_matches(is_part);
        &self.rest[..self.rest.len() - after.len()]
    }

    /// A cursor past the name or the number that comes next.
    pub fn past_word(mut self) -> Cursor<'t> {
        self.take_word();
        self
    }

    pub fn take_word(&mut self) -> &'t str {
        let word = self.word();
        self.eat(word);
        word
    }

    pub fn integer(&mut self) -> Parsed<i128> {
        let Ok(number) = self.word().parse() else { return self.expected("an integer") };
        self.take_word();
        Ok(number)
    }
}
