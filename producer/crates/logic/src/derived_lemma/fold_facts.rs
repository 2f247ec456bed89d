//! The kinds of derived lemma about a [fold](crate::fold). The examples are about these two, and `k` is another memory.
//!
//! ```text
//! Sum(a, i, n)      = i >= n ? 0 : a[i] + Sum(a, i + 1, n)
//! Count(a, i, n, v) = i >= n ? 0 : (a[i] == v ? 1 : 0) + Count(a, i + 1, n, v)
//! ```

use scopecert_kernel::internals::{Op, Term, Terms};

use crate::build::Build;
use crate::place_kind::PlaceKind;

/// What a derived lemma says of a fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FoldFact {
    /// ```text
    /// forall j :: i <= j < n ==> defined(a[j]) ⊢ defined(Sum(a, i, n))
    /// ```
    Defined,
    /// Two folds that read the same are the same. If they are sums, and read the same in all turns but a few, they
    /// differ by what those turns add. Further parameters: what picks the other fold, the indices of those turns,
    /// and then its accumulator, if there are such turns.
    ///
    /// ```text
    /// forall j :: i <= j < n ==> b[j]@k ≡ a[j] ⊢ Sum(b, i, n)@k ≡ Sum(a, i, n)
    ///
    /// forall j :: i <= j < n and j != x ==> b[j]@k ≡ a[j], defined(Sum(a, i, n))
    ///   ⊢ Sum(b, i, n)@k ≡ Sum(a, i, n) + (i <= x < n ? b[x]@k - a[x] : 0)
    /// ```
    Agrees { other: OtherFold, exceptions: u8 },
    /// Two sums that read the same until the counter comes to `later` differ as they do from there on. That takes a sum
    /// past a call which permutes a part of its range. Further parameters: what picks the other fold, and `later`.
    ///
    /// ```text
    /// forall j :: i <= j < later ==> b[j]@k ≡ a[j], i <= later <= n, defined(Sum(a, i, n))
    ///   ⊢ Sum(b, i, n)@k ≡ Sum(a, i, n) + Sum(b, later, n)@k - Sum(a, later, n)
    /// ```
    AgreesUntil,
    /// Further parameter: `cut`.
    ///
    /// ```text
    /// i <= cut <= n ⊢ Sum(a, i, n) ≡ Sum(a, i, cut) + Sum(a, cut, n)
    /// ```
    Splits,
    /// A sum of what is not negative is not, and a count is at most the number of its turns.
    ///
    /// ```text
    /// forall j :: i <= j < n ==> 0 <= a[j], defined(Sum(a, i, n)) ⊢ 0 <= Sum(a, i, n)
    /// i <= n, defined(Count(a, i, n, v)) ⊢ Count(a, i, n, v) <= n - i
    /// ```
    Bounded,
    /// Such a sum grows with its range. Further parameter: `later`.
    ///
    /// ```text
    /// forall j :: i <= j < n ==> 0 <= a[j], defined(Sum(a, i, n)), i < later <= n
    ///   ⊢ a[later - 1] + Sum(a, later, n) <= Sum(a, i, n)
    /// ```
    Grows,
    /// What the fold says of each turn.
    ///
    /// ```text
    /// defined(Count(a, i, n, v)) ⊢ forall j :: i <= j < n ==> (a[j] == v ? 1 : 0) <= Count(a, i, n, v)
    /// ```
    Each {
        /// Whether it takes the fold for the least of its turns.
        is_least: bool,
    },
    /// What it is if all turns are alike. Further parameter of a sum or a set: `value`.
    ///
    /// ```text
    /// forall j :: i <= j < n ==> a[j] ≡ value, i <= n ⊢ Sum(a, i, n) ≡ (n - i) * value
    /// ```
    Uniform,
    /// A fold that the prover has [declared](crate::fold::over_slice) is what it stands for.
    ///
    /// ```text
    /// defined(p[lo..hi]) ⊢ Count(p[lo..hi], v) ≡ over(p, v, lo, hi)
    /// ```
    OverSlice,
}

/// What a fold is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OtherFold {
    /// Itself after a write to a place of this kind. It is picked by the selectors and the value.
    AfterWrite(PlaceKind),
    /// The same function of any pointers in any memory. It is picked by the memory and those pointers.
    Anywhere,
}

impl FoldFact {
    /// Its part of the lemma's name.
    pub(super) fn word(self) -> &'static str {
        match self {
            FoldFact::Defined => "is_defined_in_range",
            FoldFact::Agrees { exceptions: 0, .. } => "agrees_in_range",
            FoldFact::Agrees { exceptions: 1, .. } => "differs_at_one_index",
            FoldFact::Agrees { .. } => "differs_at_two_indices",
            FoldFact::AgreesUntil => "agrees_in_part_of_range",
            FoldFact::Splits => "splits_its_range",
            FoldFact::Bounded => "is_bounded",
            FoldFact::Grows => "grows_with_its_range",
            FoldFact::Each { is_least: false } => "covers_each_index",
            FoldFact::Each { is_least: true } => "is_least_of_each_index",
            FoldFact::Uniform => "is_made_of_its_turns",
            FoldFact::OverSlice => "is_over_slice",
        }
    }
}

/// Whether [`OtherFold::Anywhere`] has its own value for a parameter of this type.
pub fn may_differ(terms: &Terms, ty: Term) -> bool {
    terms.op(ty) == Op::PointerType
}
