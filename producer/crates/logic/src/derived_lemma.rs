//! The lemmas that are derived from the definition of a function, with no hint.
//!
//! Most facts that a proof about a heap needs follow from how a function recurses and what it reads. A
//! [`DerivedLemma`] names one such fact. It is only a conjecture: the prover tries it when a search first asks for it,
//! and if it has no proof, the search goes on without it.
//!
//! The examples are about these functions of a list. The [traversal](crate::traversal) of each is `Nodes`.
//!
//! ```text
//! Nodes(x)    = x == nil ? {} : {x} union Nodes(x->next)
//! Length(x)   = x == nil ? 0 : 1 + Length(x->next)
//! Keys(x)     = x == nil ? {} : {x->val} union Keys(x->next)
//! InOrder(x)  = x == nil ? [] : [x] ^ InOrder(x->next)
//! Positive(x) = x == nil || x->val > 0 && Positive(x->next)
//! ```
//!
//! `scope(e)` is the set of the cells that `e` reads, and `e@m` is `e` in the memory `m`.

mod agreement;
mod back_links;
mod builder;
mod fold_facts;
mod fold_turns;
mod folds;
mod integers;
mod links;
mod name;
mod one_node;
mod order;
mod slices;
mod splits;
mod statement;

use scopecert_kernel::internals::Statement;

pub use self::fold_facts::{FoldFact, OtherFold, may_differ};
use crate::place_kind::PlaceKind;
use crate::power::PowerLaw;

/// A property of the function that has this index among the declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DerivedLemma {
    pub function: usize,
    pub property: Property,
}

/// What a derived lemma says.
pub struct DerivedStatement {
    pub statement: Statement,
    /// The names of its parameters, for printing.
    pub names: Vec<String>,
}

/// The kinds of derived lemma.
///
/// A lemma's parameters are those of its function, and then the further ones that are listed here. The *selectors* of a
/// kind of place are the values that pick out one address of that kind, such as the `p` of `&p->val`.
///
/// A function may read through a parameter `q`, as in `*q`. A lemma about an address of the type of `q` then also
/// requires that the address is not `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// The scope is defined where the function is.
    ///
    /// ```text
    /// defined(Length(x)) ⊢ defined(scope(Length(x)))
    /// ```
    ScopeDefined,
    /// An integer function is never negative.
    ///
    /// ```text
    /// defined(Length(x)) ⊢ 0 <= Length(x)
    /// ```
    NotNegative,
    /// A law of a function that looks like a [power](crate::power).
    Power(PowerLaw),
    /// The scope holds no place of a kind that the function does not read. Further parameters: the selectors.
    ///
    /// ```text
    /// &p->val in scope(Length(x)) ⊢ false
    /// ```
    Avoids(PlaceKind),
    /// Nothing points to an object that `alloc` may return, so any function reads its fields only if it is given that
    /// object. Further parameters: the record `p`, and `object`, which is a `Ptr`.
    ///
    /// ```text
    /// &p->next in scope(Length(x)), untouched(object), p ≡ object ⊢ p ≡ x
    /// ```
    AvoidsFresh(PlaceKind),
    /// A node of a traversal is none of its ends, and the traversal holds all that comes after that node. Further
    /// parameter: `node`.
    ///
    /// ```text
    /// node in Nodes(x) ⊢ not (node ≡ nil) and Nodes(node->next) subset Nodes(x)
    /// ```
    Closed,
    /// A traversal that is defined does not come back to its first node.
    ///
    /// ```text
    /// defined(Nodes(x)), x != nil ⊢ x !in Nodes(x->next)
    /// ```
    Acyclic,
    /// Nothing points to an object that `alloc` may return, so a traversal can hold one only as its first node. Further
    /// parameters: `object`, which is a `Ptr`, and `node`.
    ///
    /// ```text
    /// node in Nodes(x), untouched(object), node ≡ object ⊢ node ≡ x
    /// ```
    Fresh,
    /// The traversal is defined where the function is. A Boolean function may stop early when it is false, so it must
    /// be true.
    ///
    /// ```text
    /// defined(Length(x)) ⊢ defined(Nodes(x))
    /// Positive(x) ⊢ defined(Nodes(x))
    /// ```
    TraversalDefined,
    /// The function is defined where its traversal is. One that reads no memory, such as the reverse of a sequence, is
    /// defined everywhere, and one that counts its way along rows is where none of those is `nil`.
    ///
    /// ```text
    /// defined(Nodes(x)) ⊢ defined(Length(x))
    /// ⊢ defined(Rev(s))
    /// not (a ≡ nil) ⊢ defined(Sum(a, i, n))
    /// ```
    Defined,
    /// A function that reads no memory is defined where the integers that it recurses on are not negative. One that
    /// stops at `n == 0` is defined nowhere else.
    ///
    /// ```text
    /// 0 <= a, 0 <= b ⊢ defined(Gcd(a, b))
    /// ```
    DefinedOnNaturals,
    /// The function reads this field only in the nodes of its traversal. Further parameter: the record `p`.
    ///
    /// ```text
    /// defined(Nodes(x)), &p->next in scope(Length(x)) ⊢ p in Nodes(x)
    /// ```
    Within {
        place: PlaceKind,
        /// Whether the lemma also requires that `p` is not where the traversal ends. A function of a ring that reads
        /// `x->next->prev` reads one node more than it visits.
        spares_ends: bool,
    },
    /// A traversal gives the same nodes as its plain form (see `traversal::plain`), where that is defined.
    ///
    /// ```text
    /// defined(Nodes(*link)) ⊢ NodesAt(link) ≡ Nodes(*link)
    /// ```
    HasPlainNodes,
    /// As [`Property::TraversalDefined`], for the plain form of the traversal.
    ///
    /// ```text
    /// defined(NodesAt(link)) ⊢ defined(Nodes(*link))
    /// ```
    PlainNodesDefined,
    /// A traversal that follows one of the links of a tree stays within that tree.
    ///
    /// ```text
    /// defined(TreeNodes(x)) ⊢ LeftSpine(x) subset TreeNodes(x)
    /// ```
    IsPartOfTree,
    /// A set or a sequence holds what the function adds to it at each node of the traversal. Further parameter: `node`.
    ///
    /// ```text
    /// node in Nodes(x), defined(Keys(x)) ⊢ node->val in Keys(x)
    /// ```
    Holds,
    /// A set or a sequence of nodes holds only those of the traversal. Further parameter: `node`.
    ///
    /// ```text
    /// node in elems(InOrder(x)), defined(Nodes(x)) ⊢ node in Nodes(x)
    /// ```
    HoldsOnly,
    /// What is true at the start of the traversal is true at each node, and the set at a node is a part of the set at
    /// the start. Further parameter: `node`.
    ///
    /// ```text
    /// node in Nodes(x), Positive(x) ⊢ Positive(node)
    /// node in Nodes(x), defined(Keys(x)) ⊢ Keys(node) subset Keys(x)
    /// ```
    Hereditary,
    /// Each element of a set or a sequence is what the function adds at some node. Further parameter: `key`.
    ///
    /// ```text
    /// key in Keys(x) ⊢ exists node :: node in Nodes(x) and node->val ≡ key
    /// ```
    ComesFromANode,
    /// A test of every node is false only if it fails at one.
    ///
    /// ```text
    /// not Positive(x), defined(Nodes(x)) ⊢ exists node :: node in Nodes(x) and not (node->val > 0)
    /// ```
    FailsAtANode,
    /// A predicate that narrows its bounds on the way down holds each node within the first ones. Further parameter:
    /// `node`.
    ///
    /// ```text
    /// Within(x, lo, hi), node in Nodes(x) ⊢ lo < node->key < hi
    /// ```
    BoundsEachNode,
    /// A function that looks for a node returns at once when it is given that node.
    ///
    /// ```text
    /// defined(Last(x)) ⊢ (Last(x)->next == nil ? Last(x) : undefined) ≡ Last(x)
    /// ```
    StopsAtItsResult,
    /// A predicate that checks back links makes this field the inverse of the link that it follows. Further parameter:
    /// `node`.
    PointsBack { place: PlaceKind, of: BackLink },
    /// A predicate that passes the parameter at this position all the way down may check that it is the last node.
    ///
    /// ```text
    /// isQueue(x, before, last), x != nil ⊢ last in Nodes(x) and last->next ≡ nil
    /// ```
    EndsWith(usize),
    /// A pointer to a link, if the function reads through it, leads to a later part of the structure. So a write to
    /// `*link` changes no function of what that link held. Further parameter: `link`.
    ///
    /// ```text
    /// defined(Nodes(x)), link in scope(Length(x)) ⊢ Nodes(*link) subset Nodes(x) and x !in Nodes(*link)
    /// ```
    ReadsLaterLinks,
    /// The same of each link in a set that a function of links gives. Further parameter: `link`.
    ///
    /// ```text
    /// link in Slots(l), not (link ≡ l) ⊢ NodesAt(link) subset NodesAt(l) and *l !in NodesAt(link)
    /// ```
    HoldsLaterLinks,
    /// Each such link is a field of a node. Further parameter: `link`.
    ///
    /// ```text
    /// link in Slots(l), not (link ≡ l) ⊢ exists p :: p in NodesAt(l) and link ≡ &p->next
    /// ```
    HoldsFields,
    /// Where each node is in order with the next, the first is with all. Further parameter: `node`, or `key`.
    ///
    /// ```text
    /// isSorted(x), node in Nodes(x) ⊢ x->val <= node->val
    /// isSorted(x), key in Keys(x) ⊢ x->val <= key
    /// ```
    Bounds {
        /// The traversal, or a function that collects what is compared.
        collection: usize,
    },
    /// A write to a kind of place that the function does not read leaves it as it was. Further parameters: the
    /// selectors, and the value `v`. With `m` for the memory after `p->val := v`:
    ///
    /// ```text
    /// defined(m) ⊢ Length(x)@m ≡ Length(x)
    /// ```
    Ignores {
        place: PlaceKind,
        /// Whether the lemma is about `scope(Length(x))`, and not about `Length(x)`.
        scope: bool,
    },
    /// A write to this field of a record outside the traversal leaves the function as it was. Further parameters: the
    /// record `p`, and the value `v`. With `m` for the memory after `p->next := v`:
    ///
    /// ```text
    /// p !in Nodes(x), defined(m) ⊢ Length(x)@m ≡ Length(x)
    /// ```
    Keeps {
        place: PlaceKind,
        /// Whether the lemma is about `scope(Length(x))`, and not about `Length(x)`.
        scope: bool,
        /// As for [`Property::Within`].
        spares_ends: bool,
    },
    /// Two memories that agree on what the function reads agree on the function. This is the paper's Lemma 1, and takes
    /// a function past a call or a loop. Further parameter: the memory `k`.
    ///
    /// ```text
    /// defined(Nodes(x)), forall p :: p in Nodes(x) ==> p->next@k ≡ p->next ⊢ Length(x)@k ≡ Length(x)
    /// ```
    Agrees {
        /// Whether it says by the function's scope which places must agree, and not by its traversal, its inner nodes
        /// and its counter. That is harder to use, but fits any function.
        by_scope: bool,
        /// Whether the lemma is about `scope(Length(x))`, and not about `Length(x)`.
        scope: bool,
    },
    /// A function of a list is its [prefix](crate::traversal::Prefix) up to any node, joined with the function at that
    /// node. Further parameter: `cut`. With `Before(x, cut)` for the nodes before it:
    ///
    /// ```text
    /// defined(Before(x, cut)) ⊢ Length(x) ≡ LengthBefore(x, cut) + Length(cut)
    /// ```
    Splits,
    /// A list comes to each of its nodes, and does not come back. Further parameter: `cut`.
    ///
    /// ```text
    /// cut in Nodes(x) ⊢ defined(Before(x, cut)) and Before(x, cut) inter Nodes(cut) == {}
    /// ```
    Reaches,
    /// `defined(p[lo..hi]) ⊢ len(p[lo..hi]) == (hi <= lo ? 0 : hi - lo)`
    SliceLength,
    /// Further parameter: `i`.
    ///
    /// ```text
    /// defined(p[lo..hi]), lo <= i, i < hi ⊢ p[lo..hi][i - lo] == p[i]
    /// ```
    SliceElement,
    /// A fact about a function that goes through a range of integers.
    Fold(FoldFact),
}

/// Whose back link a [`Property::PointsBack`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BackLink {
    /// `isDList(x, b), node in Nodes(x), not (node ≡ x) ⊢ node->prev in Nodes(x) and node->prev->next ≡ node`
    Node,
    /// `Linked(x, end), node ≡ end ⊢ node->prev in Nodes(x, end) and node->prev->next ≡ node`
    End,
    /// `isDList(x, b), node in Nodes(x), node->next in Nodes(x) ⊢ node->next->prev ≡ node`
    Next,
}

impl Property {
    /// Keeps the proofs of derived lemmas from going in a circle. A lemma may rest on those of a lower rank, and on
    /// those of its own rank about functions that are simpler than its own.
    pub fn rank(self) -> u8 {
        match self {
            Property::ScopeDefined | Property::NotNegative | Property::Avoids(_) | Property::Closed => 0,
            Property::SliceLength => 0,
            Property::SliceElement => 3,
            Property::Acyclic | Property::Fresh | Property::AvoidsFresh(_) | Property::TraversalDefined => 1,
            Property::HasPlainNodes | Property::PlainNodesDefined | Property::IsPartOfTree => 1,
            Property::Defined | Property::DefinedOnNaturals => 2,
            Property::Power(PowerLaw::Sign) => 3,
            Property::Power(_) => 4,
            Property::Within { .. } | Property::Holds | Property::HoldsOnly | Property::Hereditary => 3,
            Property::Splits | Property::Reaches | Property::Bounds { .. } => 3,
            Property::PointsBack { .. } | Property::ReadsLaterLinks | Property::HoldsLaterLinks => 3,
            Property::HoldsFields | Property::EndsWith(_) => 3,
            Property::ComesFromANode | Property::FailsAtANode => 3,
            Property::Fold(FoldFact::Defined) => 6,
            Property::Fold(_) => 7,
            Property::BoundsEachNode | Property::StopsAtItsResult => 3,
            Property::Ignores { .. } => 4,
            Property::Keeps { .. } => 5,
            Property::Agrees { .. } => 6,
        }
    }

    /// The kind of place that the property is about, if it is about one.
    pub fn place(self) -> Option<PlaceKind> {
        match self {
            Property::Avoids(place)
            | Property::AvoidsFresh(place)
            | Property::PointsBack { place, .. }
            | Property::Within { place, .. }
            | Property::Ignores { place, .. }
            | Property::Keeps { place, .. } => Some(place),
            Property::Fold(FoldFact::Agrees { other: OtherFold::AfterWrite(place), .. }) => Some(place),
            _ => None,
        }
    }
}
