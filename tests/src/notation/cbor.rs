//! CBOR as a tree that can be edited into something malformed.

use scopecert_kernel::internals::{MAGIC, digest};

use super::sexp::Sexp;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cbor {
    Integer(i128),
    Text(String),
    Array(Vec<Cbor>),
    /// A byte string that holds the encodings of these items.
    Bytes(Vec<Cbor>),
    /// These items, with no head.
    Joined(Vec<Cbor>),
    Raw(Vec<u8>),
}

fn head(major: u8, value: u64, out: &mut Vec<u8>) {
    let (short, width) = match value {
        0..24 => (value as u8, 0),
        24..0x100 => (24, 1),
        0x100..0x1_0000 => (25, 2),
        0x1_0000..0x1_0000_0000 => (26, 4),
        _ => (27, 8),
    };
    out.push(major << 5 | short);
    out.extend(&value.to_be_bytes()[8 - width..]);
}

fn encode_all(items: &[Cbor]) -> Vec<u8> {
    items.iter().flat_map(Cbor::encode).collect()
}

impl Cbor {
    pub fn natural(value: usize) -> Self {
        Cbor::Integer(value as i128)
    }

    pub fn texts<'a>(words: impl IntoIterator<Item = &'a Sexp>) -> Self {
        Cbor::Array(words.into_iter().map(|word| Cbor::Text(word.word().to_owned())).collect())
    }

    /// A byte string that holds one array.
    pub fn wrapped(items: Vec<Cbor>) -> Self {
        Cbor::Bytes(vec![Cbor::Array(items)])
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut out = Vec::new();
        match self {
            Cbor::Integer(value @ 0..) => head(0, *value as u64, &mut out),
            Cbor::Integer(value) => head(1, !*value as u64, &mut out),
            Cbor::Text(text) => {
                head(3, text.len() as u64, &mut out);
                out.extend(text.as_bytes());
            }
            Cbor::Array(items) => {
                head(4, items.len() as u64, &mut out);
                out.extend(encode_all(items));
            }
            Cbor::Bytes(items) => {
                let content = encode_all(items);
                head(2, content.len() as u64, &mut out);
                out.extend(content);
            }
            Cbor::Joined(items) => out = encode_all(items),
            Cbor::Raw(bytes) => out.clone_from(bytes),
        }
        out
    }

    /// Takes one item off `bytes`. A byte string that holds one item is decoded too.
    pub fn decode(bytes: &mut &[u8]) -> Option<Cbor> {
        let first = *bytes.split_off_first()?;
        let value = match first & 31 {
            short @ 0..24 => short.into(),
            long => bytes.split_off(..1 << (long - 24))?.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)),
        };
        Some(match first >> 5 {
            0 => Cbor::Integer(value.into()),
            1 => Cbor::Integer(!i128::from(value)),
            2 => {
                let content = bytes.split_off(..value as usize)?;
                let item = Cbor::decode(&mut &*content).filter(|item| item.encode() == content);
                Cbor::Bytes(vec![item.unwrap_or_else(|| Cbor::Raw(content.to_vec()))])
            }
            3 => Cbor::Text(String::from_utf8(bytes.split_off(..value as usize)?.to_vec()).ok()?),
            4 => Cbor::Array((0..value).map(|_| Cbor::decode(bytes)).collect::<Option<_>>()?),
            _ => return None,
        })
    }

    pub fn parts(&mut self) -> &mut Vec<Cbor> {
        match self {
            Cbor::Array(items) | Cbor::Bytes(items) | Cbor::Joined(items) => items,
            other => panic!("{other:?} has no parts"),
        }
    }

    /// Replaces the item at `path` by `value`.
    pub fn edit(&mut self, path: &[Sexp], value: &Sexp) {
        let item = path.iter().fold(self, |item, position| &mut item.parts()[position.count()]);
        *item = item.read(value);
    }

    /// `value`, in which `it` stands for `self`.
    fn read(&self, value: &Sexp) -> Cbor {
        if let Some(number) = value.number() {
            return Cbor::Integer(number);
        }
        let all = |items: &[Sexp]| items.iter().map(|item| self.read(item)).collect::<Vec<_>>();
        match (value, value.split()) {
            (Sexp::Text(text), _) => Cbor::Text(text.clone()),
            (_, ("it", [])) => self.clone(),
            (_, ("array", items)) => Cbor::Array(all(items)),
            (_, ("bytes", items)) => Cbor::Bytes(all(items)),
            (_, ("join", items)) => Cbor::Joined(all(items)),
            (_, ("letters", [count])) => Cbor::Text("x".repeat(count.count())),
            (_, ("longer", items)) => Cbor::Array([self.clone().parts().clone(), all(items)].concat()),
            (_, ("shorter", [])) => Cbor::Array(self.clone().parts().split_last().expect("an item").1.to_vec()),
            (_, ("parts", [])) => Cbor::Joined(self.clone().parts().clone()),
            (_, ("raw", [hex])) => Cbor::Raw(bytes_of(hex.word())),
            _ => panic!("{value} is no CBOR item"),
        }
    }
}

/// `covered`, and the digest that a certificate ends with. It is hashed under the file's version, or under 1 if the
/// file is too damaged to have one.
pub fn sealed(covered: &[u8]) -> Vec<u8> {
    let version = match covered.get(MAGIC.len()..) {
        Some(&[0x84, version @ 1..24, ..]) => version.into(),
        _ => 1,
    };
    [covered, &Cbor::Bytes(vec![Cbor::Raw(digest(version, "certificate", [covered]).to_vec())]).encode()].concat()
}

pub fn bytes_of(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).expect("hexadecimal")).collect()
}
