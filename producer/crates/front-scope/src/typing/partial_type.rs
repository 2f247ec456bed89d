//! What an expression says about its own type, which may be less than all.
//!
//! `nil` is some pointer, `[]` some sequence, and `{nil}` a set of some pointers.

use std::rc::Rc;

use scopecert_ir::{Type, TypeId, Types};

#[derive(Clone)]
pub enum PartialType {
    /// This type. If it is a `ptr<t>`, the expression may also be converted to `Ptr`.
    Known(TypeId),
    /// Nothing is known, as of `undefined`.
    Unknown,
    Pointer,
    /// That of `{}`.
    SetOrMap,
    Set(Rc<PartialType>),
    Seq(Rc<PartialType>),
    Map {
        key: Rc<PartialType>,
        value: Rc<PartialType>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    Set,
    Map,
    Seq,
}

/// The types inside a collection.
pub struct Contents {
    /// That of the elements, or of a map's keys.
    pub element: PartialType,
    /// That of a map's values. It is unknown for a set or a sequence.
    pub value: PartialType,
}

impl Collection {
    pub const ALL: [Collection; 3] = [Collection::Set, Collection::Map, Collection::Seq];

    pub fn of(ty: Type) -> Option<Collection> {
        match ty {
            Type::Set(_) => Some(Collection::Set),
            Type::Map { .. } => Some(Collection::Map),
            Type::Seq(_) => Some(Collection::Seq),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Collection::Set => "a set",
            Collection::Map => "a map",
            Collection::Seq => "a sequence",
        }
    }

    /// A collection of this kind, of which no more is known.
    pub fn of_anything(self) -> PartialType {
        let anything = Rc::new(PartialType::Unknown);
        match self {
            Collection::Set => PartialType::Set(anything),
            Collection::Map => PartialType::Map { key: anything.clone(), value: anything },
            Collection::Seq => PartialType::Seq(anything),
        }
    }
}

impl PartialType {
    pub fn known(&self) -> Option<TypeId> {
        if let PartialType::Known(ty) = *self { Some(ty) } else { None }
    }

    /// Whether `settle` has nothing to choose, as for `{1}` and not for `{}`.
    pub fn is_determined(&self) -> bool {
        match self {
            PartialType::Known(_) => true,
            PartialType::Unknown | PartialType::Pointer | PartialType::SetOrMap => false,
            PartialType::Set(element) | PartialType::Seq(element) => element.is_determined(),
            PartialType::Map { key, value } => key.is_determined() && value.is_determined(),
        }
    }

    /// What two expressions of one type say about it together: `{nil}` and `{p}` are sets of `p`'s type. Pointers of
    /// two types meet in `Ptr`. If the two disagree the answer is the left, and finishing the right will find out
    /// where.
    pub fn join(&self, other: &PartialType, types: &Types) -> PartialType {
        use PartialType::*;
        let join = |left: &PartialType, right: &PartialType| Rc::new(left.join(right, types));
        match (self, other) {
            (&Known(a), &Known(b)) if a != b && types[a].is_pointer() && types[b].is_pointer() => {
                Known(TypeId::ANY_POINTER)
            }
            (Known(_), _) => self.clone(),
            (_, Known(_)) | (Unknown, _) | (SetOrMap, Set(_) | Map { .. }) => other.clone(),
            (Set(a), Set(b)) => Set(join(a, b)),
            (Seq(a), Seq(b)) => Seq(join(a, b)),
            (Map { key, value }, Map { key: other_key, value: other_value }) => {
                Map { key: join(key, other_key), value: join(value, other_value) }
            }
            _ => self.clone(),
        }
    }

    /// The type to take when nothing more will be said. Any would do for what is still unknown, as in `len([])`, but
    /// the choice is part of a statement's digest and so must not change.
    pub fn settle(&self, types: &mut Types) -> TypeId {
        let ty = match self {
            PartialType::Known(ty) => return *ty,
            PartialType::Unknown => Type::Bool,
            PartialType::Pointer => Type::AnyPointer,
            PartialType::SetOrMap => Type::Set(TypeId::BOOL),
            PartialType::Set(element) => Type::Set(element.settle(types)),
            PartialType::Seq(element) => Type::Seq(element.settle(types)),
            PartialType::Map { key, value } => Type::Map { key: key.settle(types), value: value.settle(types) },
        };
        types.intern(ty)
    }

    /// The types inside it, if it can be a collection of this kind.
    pub fn contents(&self, kind: Collection, types: &Types) -> Option<Contents> {
        use PartialType::{Known, Unknown};
        let (element, value) = match (self, kind) {
            (&Known(ty), _) => match (types[ty], kind) {
                (Type::Set(element), Collection::Set) | (Type::Seq(element), Collection::Seq) => {
                    (Known(element), Unknown)
                }
                (Type::Map { key, value }, Collection::Map) => (Known(key), Known(value)),
                _ => return None,
            },
            (Unknown, _) | (PartialType::SetOrMap, Collection::Set | Collection::Map) => (Unknown, Unknown),
            (PartialType::Set(element), Collection::Set) | (PartialType::Seq(element), Collection::Seq) => {
                (PartialType::clone(element), Unknown)
            }
            (PartialType::Map { key, value }, Collection::Map) => (PartialType::clone(key), PartialType::clone(value)),
            _ => return None,
        };
        Some(Contents { element, value })
    }

    /// Whether the outermost level of `ty` agrees with it. The levels inside are compared as the operands are finished,
    /// so that an error points at the element that is wrong.
    pub fn fits(&self, ty: TypeId, types: &Types) -> bool {
        match self {
            PartialType::Known(known) => *known == ty,
            PartialType::Unknown => true,
            PartialType::Pointer => types[ty].is_pointer(),
            _ => Collection::of(types[ty]).is_some_and(|kind| self.contents(kind, types).is_some()),
        }
    }
}
