//! Public keys as a SubjectPublicKeyInfo, in DER or PEM (RFC 9802 and RFC 9909).

use flock_signatures::Scheme;
use spki::SubjectPublicKeyInfoRef;

use crate::error::{Error, ErrorKind, Result, refuse};
use crate::value::{self, excerpt};

const OIDS: [(&str, Scheme); 4] = [
    ("1.2.840.113549.1.9.16.3.17", Scheme::Hss),
    ("1.3.6.1.5.5.7.6.34", Scheme::Xmss),
    ("1.3.6.1.5.5.7.6.35", Scheme::XmssMt),
    // Older Botan and Bouncy Castle.
    ("0.4.0.127.0.15.1.1.13.0", Scheme::Xmss),
];
/// Under this arc, the sets of SLH-DSA are 20 to 31, and their pre-hash forms 35 to 46.
const NIST_SIGNATURES: &str = "2.16.840.1.101.3.4.3.";
const OCTET_STRING: u8 = 4;

/// The DER in `text`, if that is PEM. Its lines may have any length, and other text may be around it.
pub(super) fn pem(text: &str) -> Option<Result<Vec<u8>>> {
    let (label, rest) = text.split_once("-----BEGIN ")?.1.split_once("-----")?;
    let decode = || {
        if label != "PUBLIC KEY" {
            refuse!(Malformed, "it is a PEM {}, and not a PUBLIC KEY", excerpt(label));
        } else if rest.contains("-----BEGIN ") {
            refuse!(Ambiguous, "it has more than one PEM block");
        }
        let body = rest.split_once("-----END PUBLIC KEY-----").map(|(body, _)| body);
        let der = body.and_then(|body| value::base64(&body.replace(value::is_blank, "")));
        let der = der.filter(|der| SubjectPublicKeyInfoRef::try_from(&der[..]).is_ok());
        der.ok_or_else(|| Error::new(ErrorKind::Malformed, "its PEM is damaged"))
    };
    Some(decode())
}

/// The raw key in `bytes`, and if they are DER, the scheme that they name.
pub(super) fn unwrap(bytes: Vec<u8>) -> Result<(Option<Scheme>, Vec<u8>)> {
    let Ok(info) = SubjectPublicKeyInfoRef::try_from(&bytes[..]) else { return Ok((None, bytes)) };
    let oid = info.algorithm.oid.to_string();
    let mut sets = Scheme::ALL.iter().filter(|scheme| matches!(scheme, Scheme::SlhDsa(_)));
    let scheme = match oid.strip_prefix(NIST_SIGNATURES).and_then(|last| last.parse().ok()) {
        Some(last @ 20..=31) => sets.nth(last - 20),
        Some(35..=46) => {
            refuse!(Malformed, "its key is for pre-hash SLH-DSA, and only pure is proved")
        }
        _ => OIDS.iter().find(|(own, _)| *own == oid).map(|(_, scheme)| scheme),
    };
    let Some(&scheme) = scheme else {
        refuse!(Malformed, "its key is for the algorithm {oid}, which is none of these schemes")
    };
    let Some(key) = info.subject_public_key.as_bytes() else {
        refuse!(Malformed, "its key is not whole bytes")
    };
    // Older libraries wrap the key once more. Those that start with a type code start with 0.
    let key = match key {
        _ if matches!(scheme, Scheme::SlhDsa(_)) => key,
        [OCTET_STRING, 0x81, len, inner @ ..] | [OCTET_STRING, len, inner @ ..]
            if inner.len() == usize::from(*len) =>
        {
            inner
        }
        _ => key,
    };
    Ok((Some(scheme), key.into()))
}
