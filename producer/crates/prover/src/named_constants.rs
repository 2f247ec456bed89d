//! The constants that a claim names, by which an inferred clause is written and its fingerprint is made.

use scopecert_ir::{Claim, ExprKind, Module, Statement};

/// Numbers up to this are written as they are, even if a constant has that value.
const LARGEST_PLAIN_NUMBER: i128 = 2;

/// Each number that the claim writes as the name of a constant, with that name.
pub fn named_constants<'m>(module: &'m Module, claim: &Claim) -> Vec<(i128, &'m str)> {
    let contract = claim.requires.iter().chain(&claim.ensures).copied();
    let roots = contract.chain(claim.statements().flat_map(Statement::expressions));
    let named = roots.flat_map(|root| module.subexpressions(root)).filter_map(|expr| {
        let ExprKind::Int(number) = module[expr].kind else { return None };
        let text = module.text(module[expr].span);
        let is_name = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && text.starts_with(|first: char| !first.is_ascii_digit());
        (is_name && number > LARGEST_PLAIN_NUMBER).then_some((number, text))
    });
    named.collect()
}
