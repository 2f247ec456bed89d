//! The types of generated variables. The generator never works out the type of an integer expression.

use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Type {
    Integer(Integer),
    Struct(Rc<Struct>),
    Array(Rc<Type>, usize),
    Pointer(Pointer),
}

#[derive(Clone, PartialEq)]
pub struct Integer {
    pub name: String,
    pub bytes: u32,
    pub is_signed: bool,
}

#[derive(PartialEq)]
pub struct Struct {
    pub name: String,
    pub fields: Vec<Type>,
    /// A constant of this type, which stands for an expression that is dropped.
    pub fallback: String,
}

#[derive(Clone, PartialEq)]
pub struct Pointer {
    pub to: Rc<Type>,
    pub is_to_const: bool,
    pub reach: Reach,
}

/// How the checked copy knows the bounds of a pointer. C does not tell these apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Its row is a whole variable, block or string, so the address sanitizer knows. It may move.
    Whole,
    /// It points to the first element of an array of this length, and is only indexed.
    Row(usize),
    /// It points anywhere, and is only dereferenced.
    One,
}

/// The spellings of the integer types, with their bytes and whether they are signed.
pub const INTEGERS: [(&str, u32, bool); 27] = [
    ("_Bool", 1, false),
    ("bool", 1, false),
    ("char", 1, true),
    ("signed char", 1, true),
    ("unsigned char", 1, false),
    ("short", 2, true),
    ("unsigned short int", 2, false),
    ("int", 4, true),
    ("signed", 4, true),
    ("unsigned", 4, false),
    ("int unsigned", 4, false),
    ("long", 8, true),
    ("unsigned long", 8, false),
    ("long long int", 8, true),
    ("long unsigned long", 8, false),
    ("int8_t", 1, true),
    ("uint8_t", 1, false),
    ("int16_t", 2, true),
    ("uint16_t", 2, false),
    ("int32_t", 4, true),
    ("uint32_t", 4, false),
    ("int64_t", 8, true),
    ("uint64_t", 8, false),
    ("size_t", 8, false),
    ("ptrdiff_t", 8, true),
    ("intmax_t", 8, true),
    ("uintptr_t", 8, false),
];

impl Integer {
    pub fn new((name, bytes, is_signed): (&str, u32, bool)) -> Integer {
        Integer { name: name.to_owned(), bytes, is_signed }
    }

    pub fn is_character(&self) -> bool {
        self.name.ends_with("char")
    }
}

impl Type {
    /// `int (*p)[3]` for the declarator `p`. With an empty one it is the name of the type.
    pub fn declare(&self, declarator: &str) -> String {
        match self {
            Type::Integer(integer) => format!("{} {declarator}", integer.name),
            Type::Struct(record) => format!("{} {declarator}", record.name),
            Type::Array(element, length) => element.declare(&format!("{declarator}[{length}]")),
            Type::Pointer(Pointer { to, .. }) if matches!(**to, Type::Array(..)) => {
                to.declare(&format!("(*{declarator})"))
            }
            Type::Pointer(Pointer { to, is_to_const: true, .. }) => to.declare(&format!("const *{declarator}")),
            Type::Pointer(Pointer { to, .. }) => to.declare(&format!("*{declarator}")),
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Type::Integer(_))
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Type::Array(..))
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Type::Integer(_) | Type::Pointer(_))
    }

    /// The fields or elements, each with its designator.
    pub fn members(&self) -> Vec<(String, Type)> {
        match self {
            Type::Struct(record) => {
                record.fields.iter().enumerate().map(|(index, field)| (format!(".m{index}"), field.clone())).collect()
            }
            Type::Array(element, length) => {
                (0..*length).map(|index| (format!("[{index}]"), Type::clone(element))).collect()
            }
            Type::Integer(_) | Type::Pointer(_) => Vec::new(),
        }
    }

    /// The scalars inside, in the order of their addresses, each with a designator such as `.m1[2]`.
    pub fn scalars(&self) -> Vec<(String, Type)> {
        if self.is_scalar() {
            return vec![(String::new(), self.clone())];
        }
        let inside = |(outer, member): (String, Type)| {
            member.scalars().into_iter().map(move |(inner, scalar)| (format!("{outer}{inner}"), scalar))
        };
        self.members().into_iter().flat_map(inside).collect()
    }

    pub fn holds_pointer(&self) -> bool {
        self.scalars().iter().any(|(_, scalar)| !scalar.is_integer())
    }

    /// Whether `.`, `[]` and `*` lead from this type to one that is wanted.
    pub fn leads_to(&self, is_wanted: &dyn Fn(&Type) -> bool) -> bool {
        is_wanted(self)
            || match self {
                Type::Integer(_) => false,
                Type::Struct(record) => record.fields.iter().any(|field| field.leads_to(is_wanted)),
                Type::Array(inner, _) | Type::Pointer(Pointer { to: inner, .. }) => inner.leads_to(is_wanted),
            }
    }
}
