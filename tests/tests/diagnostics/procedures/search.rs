//! The corpus of false procedures.

use scopecert::internals::load;
use scopecert_eval::refute_quickly;

use crate::search::assert_replays;
use crate::sources_in;

/// The other procedures of each file are true.
#[test]
fn just_the_claims_named_wrong_are_refuted_quickly_and_replay() {
    let mut refuted = 0;
    for path in sources_in("tests/corpus/refute/procedures") {
        let module = load(&path).unwrap().module;
        for claim in module.own_claims() {
            let found = refute_quickly(&module, claim);
            assert_eq!(found.is_some(), module[claim].name.starts_with("wrong"), "{}", path.display());
            if let Some(found) = found {
                assert!(found.refutes_claim(), "{}", path.display());
                assert_replays(&module, claim, &found);
                refuted += 1;
            }
        }
    }
    assert_eq!(refuted, 27);
}
