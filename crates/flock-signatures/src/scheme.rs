//! The schemes, and their names.

use std::fmt;
use std::str::FromStr;

use flock_statement::Error;

/// A signature scheme. A key's bytes do not tell which it is for, so a statement names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Scheme {
    /// `lms`: one tree of RFC 8554, with no count of levels. The key's type codes give its parameters.
    Lms,
    /// `hss`: 1 to 8 levels of LMS trees. As SP 800-208 requires, all have one hash.
    Hss,
    /// `xmss`: RFC 8391. The key starts with its type code.
    Xmss,
    /// `xmssmt`: XMSS^MT, of RFC 8391.
    XmssMt,
    /// `slh-dsa-sha2-128s` and the like: pure SLH-DSA, of FIPS 205.
    SlhDsa(SlhDsaSet),
    /// `lean-xmss-keccak256`: Ethereum's leanXMSS. **It is a draft**, whose hash may yet change.
    LeanXmssKeccak256,
}

/// A parameter set of FIPS 205.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named as in the standard")]
pub enum SlhDsaSet {
    Sha2_128s,
    Sha2_128f,
    Sha2_192s,
    Sha2_192f,
    Sha2_256s,
    Sha2_256f,
    Shake128s,
    Shake128f,
    Shake192s,
    Shake192f,
    Shake256s,
    Shake256f,
}

const NAMES: [(Scheme, &str); 17] = [
    (Scheme::Lms, "lms"),
    (Scheme::Hss, "hss"),
    (Scheme::Xmss, "xmss"),
    (Scheme::XmssMt, "xmssmt"),
    (Scheme::SlhDsa(SlhDsaSet::Sha2_128s), "slh-dsa-sha2-128s"),
    (Scheme::SlhDsa(SlhDsaSet::Sha2_128f), "slh-dsa-sha2-128f"),
    (Scheme::SlhDsa(SlhDsaSet::Sha2_192s), "slh-dsa-sha2-192s"),
    (Scheme::SlhDsa(SlhDsaSet::Sha2_192f), "slh-dsa-sha2-192f"),
    (Scheme::SlhDsa(SlhDsaSet::Sha2_256s), "slh-dsa-sha2-256s"),
    (Scheme::SlhDsa(SlhDsaSet::Sha2_256f), "slh-dsa-sha2-256f"),
    (Scheme::SlhDsa(SlhDsaSet::Shake128s), "slh-dsa-shake-128s"),
    (Scheme::SlhDsa(SlhDsaSet::Shake128f), "slh-dsa-shake-128f"),
    (Scheme::SlhDsa(SlhDsaSet::Shake192s), "slh-dsa-shake-192s"),
    (Scheme::SlhDsa(SlhDsaSet::Shake192f), "slh-dsa-shake-192f"),
    (Scheme::SlhDsa(SlhDsaSet::Shake256s), "slh-dsa-shake-256s"),
    (Scheme::SlhDsa(SlhDsaSet::Shake256f), "slh-dsa-shake-256f"),
    (Scheme::LeanXmssKeccak256, "lean-xmss-keccak256"),
];

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &{
        let (mut all, mut i) = ([Self::Lms; NAMES.len()], 0);
        while i < all.len() {
            (all[i], i) = (NAMES[i].0, i + 1);
        }
        all
    };

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(scheme, _)| *scheme == self).expect("a name for each scheme").1
    }

    /// Whether its specification is a draft.
    pub fn is_draft(self) -> bool {
        self == Self::LeanXmssKeccak256
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads a name in any case and with any punctuation, such as `XMSS^MT` or `SLH_DSA_SHA2_128s`.
impl FromStr for Scheme {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let letters = |text| str::chars(text).filter(|c| !"-_^ ".contains(*c));
        let is_named = |scheme: &Self| {
            letters(name).map(|c| c.to_ascii_lowercase()).eq(letters(scheme.name()))
        };
        Self::ALL
            .iter()
            .copied()
            .find(is_named)
            .ok_or_else(|| Error::unknown("signature scheme", name))
    }
}
