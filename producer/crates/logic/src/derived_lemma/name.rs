//! The name of a derived lemma in a certificate.
//!
//! It is the function, the property, the other functions that the statement mentions, and the kind of place if there
//! is one: `Length.is_kept_outside.Nodes.Node.next`. It has dots, so no claim of a source can have it. Certificates
//! cite lemmas by these names, so a change to one changes their bytes.

use scopecert_kernel::internals::{Terms, digest, hex};

use super::{BackLink, DerivedLemma, Property};
use crate::build::Build;
use crate::functions::Functions;
use crate::power::PowerLaw;

/// A longer name is cut to this length, to stay within the limit of the format.
const MAX_NAME_BYTES: usize = 200;
/// A name that is cut ends with so many bytes of the digest of the whole, which keep it apart from others.
const SUFFIX_BYTES: usize = 8;

impl DerivedLemma {
    pub fn name(self, terms: &Terms, functions: &Functions) -> String {
        let mut parts = vec![terms.declarations[self.function].name.clone(), self.property.word().to_owned()];
        if self.property.relates_to_traversal()
            && let Some(traversal) = &functions[self.function].traversal
        {
            parts.push(terms.declarations[traversal.function].name.clone());
        }
        let function = &functions[self.function];
        let others: Vec<usize> = match (self.property, &function.prefix) {
            (Property::Splits, Some(prefix)) => vec![terms.callee(prefix.value), terms.callee(prefix.nodes)],
            (Property::HasPlainNodes | Property::PlainNodesDefined, _) => {
                function.plain_nodes.iter().map(|plain| plain.function).collect()
            }
            (Property::IsPartOfTree, _) => function.whole_tree.iter().map(|tree| tree.function).collect(),
            (Property::Within { place, .. } | Property::Keeps { place, .. }, _) => {
                let inner = function.inner_nodes.iter().filter(|inner| place.is_field_of(terms, inner.node_type));
                inner.map(|inner| inner.function).collect()
            }
            (Property::Bounds { collection }, _) => vec![collection],
            (Property::Reaches, Some(prefix)) => vec![terms.callee(prefix.nodes)],
            (Property::Agrees { by_scope: false, .. } | Property::Defined, _) => {
                function.inner_nodes.iter().map(|inner| inner.function).collect()
            }
            _ => Vec::new(),
        };
        parts.extend(others.into_iter().map(|other| terms.declarations[other].name.clone()));
        if let Property::EndsWith(position) = self.property {
            parts.push(position.to_string());
        }
        if let Some(place) = self.property.place() {
            parts.push(place.name(terms));
        }
        let name = parts.join(".");
        if name.len() <= MAX_NAME_BYTES {
            return name;
        }
        let suffix = hex(&digest(1, "name", [name.as_bytes()])[..SUFFIX_BYTES]);
        format!("{name:.MAX_NAME_BYTES$}.{suffix}")
    }
}

impl Property {
    fn word(self) -> &'static str {
        match self {
            Property::ScopeDefined => "scope_is_defined",
            Property::NotNegative => "is_not_negative",
            Property::DefinedOnNaturals => "is_defined_from_zero",
            Property::Power(PowerLaw::Sign) => "has_its_sign",
            Property::Power(PowerLaw::Sum) => "of_a_sum",
            Property::Power(PowerLaw::Product) => "of_a_product",
            Property::Power(PowerLaw::Remainder) => "of_a_remainder",
            Property::Avoids(_) => "never_reads",
            Property::Closed => "goes_on_from_each_node",
            Property::Acyclic => "has_no_cycle",
            Property::Fresh => "holds_no_new_object",
            Property::TraversalDefined => "defines",
            Property::Defined => "is_defined",
            Property::AvoidsFresh(_) => "reads_no_new_object",
            Property::Within { spares_ends: false, .. } => "reads_within",
            Property::Within { spares_ends: true, .. } => "reads_up_to_the_end",
            Property::PointsBack { of: BackLink::Node, .. } => "points_back",
            Property::PointsBack { of: BackLink::End, .. } => "points_back_from_the_end",
            Property::PointsBack { of: BackLink::Next, .. } => "points_back_from_the_next",
            Property::ReadsLaterLinks => "reads_later_links",
            Property::EndsWith(_) => "ends_with",
            Property::ComesFromANode => "comes_from",
            Property::FailsAtANode => "fails_within",
            Property::BoundsEachNode => "bounds_each_of",
            Property::StopsAtItsResult => "stops_at_its_result",
            Property::HoldsFields => "holds_fields",
            Property::HoldsLaterLinks => "holds_later_links",
            Property::IsPartOfTree => "is_a_branch_of",
            Property::HasPlainNodes => "is_given_by",
            Property::PlainNodesDefined => "goes_through",
            Property::Holds => "covers",
            Property::HoldsOnly => "is_within",
            Property::Hereditary => "passes_down",
            Property::Ignores { scope: false, .. } => "ignores",
            Property::Ignores { scope: true, .. } => "scope_ignores",
            Property::Keeps { scope: false, spares_ends: false, .. } => "is_kept_outside",
            Property::Keeps { scope: true, spares_ends: false, .. } => "scope_is_kept_outside",
            Property::Keeps { scope: false, spares_ends: true, .. } => "is_kept_beyond",
            Property::Keeps { scope: true, spares_ends: true, .. } => "scope_is_kept_beyond",
            Property::Agrees { by_scope: false, scope: false } => "agrees",
            Property::Agrees { by_scope: false, scope: true } => "scope_agrees",
            Property::Agrees { by_scope: true, scope: false } => "agrees_by_scope",
            Property::Agrees { by_scope: true, scope: true } => "scope_agrees_by_scope",
            Property::Bounds { .. } => "bounds",
            Property::Splits => "splits",
            Property::Reaches => "comes_to_each_node",
            Property::Fold(fact) => fact.word(),
            Property::SliceLength => "has_its_length",
            Property::SliceElement => "has_its_elements",
        }
    }

    /// Whether the statement relates the function to its traversal, if it has one.
    fn relates_to_traversal(self) -> bool {
        matches!(
            self,
            Property::TraversalDefined
                | Property::Defined
                | Property::Within { .. }
                | Property::PointsBack { .. }
                | Property::ReadsLaterLinks
                | Property::HoldsLaterLinks
                | Property::HoldsFields
                | Property::BoundsEachNode
                | Property::ComesFromANode
                | Property::FailsAtANode
                | Property::EndsWith(_)
                | Property::Holds
                | Property::HoldsOnly
                | Property::Hereditary
                | Property::Keeps { .. }
                | Property::Agrees { by_scope: false, .. }
        )
    }
}
