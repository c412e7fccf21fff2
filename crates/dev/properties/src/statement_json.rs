//! Statements in JSON: whatever is read is a [well-behaved claim](claims::check).

use serde_json::json;

use crate::claims;

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let claims = claims::examples();
    let printed = json!({"statement": claims[0], "profile": "fast", "security_bits": 100.5});
    let bare = claims.iter().map(|claim| serde_json::to_vec(claim).unwrap());
    bare.chain([serde_json::to_vec_pretty(&printed).unwrap()]).collect()
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    flock_input::statement(flock_input::Text::new(bytes)).inspect(claims::check).is_ok()
}
