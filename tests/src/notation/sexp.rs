//! S-expressions, and abbreviations for them.

use std::collections::HashMap;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sexp {
    Atom(String),
    Text(String),
    List(Vec<Sexp>),
}

impl Sexp {
    pub fn atom(word: impl ToString) -> Self {
        Sexp::Atom(word.to_string())
    }

    pub fn form(head: &str, rest: impl IntoIterator<Item = Sexp>) -> Self {
        Sexp::List([Sexp::atom(head)].into_iter().chain(rest).collect())
    }

    pub fn word(&self) -> &str {
        match self {
            Sexp::Atom(word) | Sexp::Text(word) => word,
            Sexp::List(_) => panic!("expected a word, found {self}"),
        }
    }

    pub fn number(&self) -> Option<i128> {
        if let Sexp::Atom(word) = self { word.parse().ok() } else { None }
    }

    pub fn count(&self) -> usize {
        self.word().parse().unwrap_or_else(|_| panic!("expected a count, found {self}"))
    }

    pub fn items(&self) -> &[Sexp] {
        if let Sexp::List(items) = self { items } else { panic!("expected a list, found {self}") }
    }

    /// The first word and the rest. A word alone is a form with no rest.
    pub fn split(&self) -> (&str, &[Sexp]) {
        match self {
            Sexp::List(items) => (items[0].word(), &items[1..]),
            word => (word.word(), &[]),
        }
    }

    fn replace(&self, names: &[Sexp], values: &[Sexp]) -> Sexp {
        match self {
            Sexp::List(items) => Sexp::List(items.iter().map(|item| item.replace(names, values)).collect()),
            word => names.iter().position(|name| name == word).map_or(word, |at| &values[at]).clone(),
        }
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Sexp::Atom(word) => out.write_str(word),
            Sexp::Text(text) => write!(out, "\"{text}\""),
            Sexp::List(items) => write!(out, "({})", items.iter().map(Sexp::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}

pub fn parse(text: &str) -> Vec<Sexp> {
    let (mut open, mut items, mut rest) = (Vec::new(), Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let mut length = 1;
        match first {
            ';' => length = rest.find('\n').unwrap_or(rest.len()),
            '(' => open.push(std::mem::take(&mut items)),
            ')' => {
                let outer = open.pop().unwrap_or_else(|| panic!("a `)` too many at {rest:.80}"));
                let inner = std::mem::replace(&mut items, outer);
                items.push(Sexp::List(inner));
            }
            '"' => {
                length = 2 + rest[1..].find('"').expect("a closing quote");
                items.push(Sexp::Text(rest[1..length - 1].to_owned()));
            }
            _ => {
                length = rest.find(|c: char| c.is_whitespace() || c == '(' || c == ')').unwrap_or(rest.len());
                items.push(Sexp::atom(&rest[..length]));
            }
        }
        rest = rest[length..].trim_start();
    }
    assert!(open.is_empty(), "a `)` too few in {:.200}", Sexp::List(items).to_string());
    items
}

/// What `(let name body)` and `(let (name parameters…) body)` have defined.
#[derive(Clone, Default)]
pub struct Abbreviations(HashMap<String, (Vec<Sexp>, Sexp)>);

impl Abbreviations {
    /// Learns the `let`s among `forms`, and returns the others with every abbreviation written out.
    pub fn read(&mut self, forms: &[Sexp]) -> Vec<Sexp> {
        let mut others = Vec::new();
        for form in forms {
            if let ("let", [head, body]) = form.split() {
                let (name, parameters) = head.split();
                self.0.insert(name.to_owned(), (parameters.to_vec(), body.clone()));
            } else {
                others.extend(self.expand_all(std::slice::from_ref(form)));
            }
        }
        others
    }

    /// `(splice a b …)` stands for its parts.
    fn expand_all(&self, forms: &[Sexp]) -> Vec<Sexp> {
        let spliced = |form: Sexp| match form {
            Sexp::List(items) if items.first() == Some(&Sexp::atom("splice")) => items[1..].to_vec(),
            other => vec![other],
        };
        forms.iter().flat_map(|form| spliced(self.expand(form))).collect()
    }

    fn expand(&self, form: &Sexp) -> Sexp {
        let (head, values) = match form {
            Sexp::List(items) if !items.is_empty() => (&items[0], &items[1..]),
            other => (other, &[][..]),
        };
        match (if let Sexp::Atom(name) = head { self.0.get(name) } else { None }, form) {
            (Some((names, body)), _) if names.len() == values.len() && (head == form) == names.is_empty() => {
                self.expand(&body.replace(names, values))
            }
            (_, Sexp::List(items)) => Sexp::List(self.expand_all(items)),
            _ => form.clone(),
        }
    }
}
