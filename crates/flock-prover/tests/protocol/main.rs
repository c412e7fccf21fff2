//! One relation or system: the prover against its plain twin, and the verifier against cheats.

/// Runs a block under each built-in scheme.
macro_rules! each_scheme {
    ($scheme:ident => $body:block) => {
        each_scheme!(flock_pcs::Parameters::default(), $scheme => $body)
    };
    ($parameters:expr, $scheme:ident => $body:block) => {{
        let $scheme = flock_ringswitch::RingSwitch::new(flock_pcs_ligerito::Ligerito::new($parameters));
        $body
        let $scheme = flock_ringswitch::RingSwitch::new(flock_pcs_basefold::BaseFold::new($parameters));
        $body
    }};
}

mod binding;
mod bytes;
mod exceptional;
mod forced;
mod format_2;
mod messages;
mod oracle;
mod parameters;
mod random;
mod traces;
mod twin;

use flock_r1cs::{Builder, Circuit};
use flock_transcript::Rejection;
use flock_verifier::protocol::verify;
use oracle::Oracle;

/// The cheat's proof fails `check`, under each scheme.
#[track_caller]
fn assert_rejected(cheat: &Oracle, check: &'static str) {
    each_scheme!(scheme => {
        let (relation, proof) = (cheat.claimed.unwrap_or(cheat.relation), cheat.prove(&scheme, b""));
        assert_eq!(verify(&scheme, relation, b"", &proof), Err(Rejection::Check(check)));
    });
}

/// The same in both formats, for a cheat that tells no lie. Format 2's zerocheck checks nothing
/// itself, and leaves its error to the lincheck.
#[track_caller]
fn assert_rejected_in_both(cheat: &Oracle, check: &'static str) {
    assert_rejected(cheat, check);
    let check = if check == "zerocheck" { "lincheck" } else { check };
    assert_eq!(format_2::verdict_on_traces(cheat), Err(Rejection::Check(check)), "in format 2");
}

/// A circuit of 128 inputs, whose gate `i` and output `i` are the product of inputs `i` and `i + 1`.
fn products() -> Circuit {
    let mut builder = Builder::new(128);
    for i in 0..128 {
        let product = builder.and(builder.input(i), builder.input((i + 1) % 128));
        builder.output([product]);
    }
    builder.build().unwrap()
}
