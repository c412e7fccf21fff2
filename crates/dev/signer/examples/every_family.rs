//! Prints a list with a signature for each hash and length of value in LMS, XMSS and SLH-DSA.
//!
//! The messages have many lengths, and several signatures share a parameter set.

use flock_signer::{Signed, Signer};

fn main() {
    let (mut signer, mut list) = (Signer::new(1), Vec::new());
    let message = |i: u64| vec![0xa5; 37 * i as usize];
    list.extend((0..4).map(|f| signer.lms((5 + 5 * f, 1 + 5 * f), &message(f))));
    list.extend((0..3).map(|i| signer.hss(&[(5, 2), (6, 1 + i % 2), (5, 3)], &message(4 * i))));
    list.extend((0..7).map(|f| signer.xmss(1 + 3 * f, &message(f))));
    list.push(signer.xmss_mt(2, &message(9)));
    let sets = ["sha2-128f", "sha2-192s", "sha2-256s", "shake-128s", "shake-192s", "shake-256s"];
    for (set, i) in sets.into_iter().zip(0..) {
        list.push(signer.slh_dsa(&format!("slh-dsa-{set}"), &message(i), &message(i % 3)));
    }

    let hex = |bytes: Vec<u8>| String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
    for Signed { scheme, key, message, context, signature } in list {
        let [key, message, context, signature] = [key, message, context, signature].map(hex);
        print!(r#"{{"scheme": "{scheme}", "public_key": "{key}", "message": "{message}", "#);
        println!(r#""context": "{context}", "signature": "{signature}"}}"#);
    }
}
