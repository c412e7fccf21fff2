//! Format 2's ring switch, on any kind of value.
//!
//! A committed element is `Σ_v T_v·bit_v`, where `T` is the tower basis. A claim gives
//! `u_v = Σ eq·bit_v` for each `v`. For any GF(2)-linear map Φ, bits pass through it, so
//! `Σ_v T_v·Φ(u_v) = Σ Φ(eq)·element`. That is one inner product with the committed lanes.
//!
//! Here `Φ(a) = Σ_(j<128) φ^j·a^(2^j)`. Unlike a random bit matrix, it takes only sums and products,
//! and squaring commutes with eq on bits, so the weight's extension is 128 ordinary ones. It is
//! sound because the matrix `T_v^(2^−j)` is invertible, as for any basis: errors in the values leave
//! a non-zero polynomial in φ, of degree below 128.

use flock_field::{F128, log2_ceil, tower};
use flock_sumcheck::PartClaim;
use flock_transcript::{Budget, Round, Value};

use crate::Packing;
use crate::extension::add_part;

/// Each part's claim, with the draw that makes them one inner product.
#[derive(Clone, Debug)]
pub struct Switch<'a, V> {
    pub(crate) packing: &'a Packing,
    pub(crate) claims: Vec<PartClaim<V>>,
    pub(crate) phi: V,
    /// The weight of each part, under Φ.
    pub(crate) scales: Vec<V>,
}

impl Packing {
    /// The ring switch's one draw, and the number of elements in it.
    pub fn draw(&self, budget: Budget) -> (Round, usize) {
        let mix = log2_ceil(self.parts.len());
        (budget.round("ring switch", 127 + mix), 1 + mix)
    }

    /// Switches one claim for each part, with the elements of the [`draw`](Self::draw).
    ///
    /// # Panics
    /// Unless each claim is at a point of its part's cube, and the draw has its length.
    pub fn switch<V: Value>(&self, claims: Vec<PartClaim<V>>, drawn: &[V]) -> Switch<'_, V> {
        let variables = claims.iter().map(|claim| (claim.instance().len(), claim.word().len()));
        let cubes = self.parts.iter().map(|part| part.layout.cube);
        assert!(
            variables.eq(cubes.map(|cube| (cube.log_instances(), cube.word_variables()))),
            "a point of each cube"
        );
        assert_eq!(drawn.len(), 1 + log2_ceil(self.parts.len()), "the whole draw");
        Switch { packing: self, claims, phi: drawn[0], scales: V::eq_table(&drawn[1..]) }
    }
}

impl<V: Value> Switch<'_, V> {
    /// The inner product that the claims imply, `Σ_v T_v·Φ(u_v)`.
    ///
    /// Its coefficient of `φ^j` is `S_j^(2^j)`, with `S_j = Σ_v T_v^(2^−j)·u_v`. Each `T_v` is a
    /// product of seven generators, so `S_j` is seven folds of `u`. A generator in a subfield has few
    /// conjugates, so most folds serve many `j`.
    pub fn claim(&self) -> V {
        let merged = |v: usize| {
            self.claims
                .iter()
                .zip(&self.scales)
                .map(|(claim, &scale)| scale * claim.values()[v])
                .sum()
        };
        let mut tables: Vec<Vec<V>> = vec![(0..128).map(merged).collect()];
        for (e, period) in [8, 8, 8, 16, 32, 64, 128].into_iter().enumerate() {
            let roots = roots(tower::BASIS.columns()[1 << e]);
            let fold = |j: usize| {
                tables[j % tables.len()]
                    .chunks(2)
                    .map(|pair| pair[0] + pair[1] * roots[j].into())
                    .collect()
            };
            tables = (0..period).map(fold).collect();
        }
        let steps = tables.iter().zip(roots(self.phi)).rev();
        steps.fold(V::zero(), |claim, (sum, root)| sum[0] + root * claim * claim)
    }

    /// The weight's extension, given the coordinates within a lane and those of the lane.
    pub fn weight_at(&self, entry: &[V], lane: &[V]) -> V {
        let on_lanes = &V::eq_table(lane)[..self.packing.shape.lanes()];
        let mut terms = [V::zero(); 128];
        for ((part, claim), &scale) in self.packing.parts.iter().zip(&self.claims).zip(&self.scales)
        {
            add_part(&mut terms, part, (claim, scale), entry, on_lanes);
        }
        self.at_phi(terms)
    }

    /// The extension at `x` of the table `b ↦ Φ(scale·factor·γ^b)`, where `scale` is that of `part`.
    ///
    /// # Panics
    /// Unless `x` has seven coordinates.
    pub fn powers_at(&self, part: usize, factor: V, x: &[V]) -> V {
        assert_eq!(x.len(), 7, "a point on the 128 powers");
        let (factors, gammas) = (conjugates(self.scales[part] * factor), conjugates(F128::GAMMA));
        let of_bits = |j: usize| (0..7).map(move |i| gammas[(i + j) % 128]);
        self.at_phi(std::array::from_fn(|j| {
            x.iter()
                .zip(of_bits(j))
                .fold(factors[j], |term, (x, gamma)| term * x.between(V::one(), gamma.into()))
        }))
    }

    fn at_phi(&self, coefficients: [V; 128]) -> V {
        coefficients.into_iter().rfold(V::zero(), |sum, coefficient| sum * self.phi + coefficient)
    }
}

/// `a^(2^j)` for each `j`.
fn conjugates<V: Value>(mut a: V) -> [V; 128] {
    std::array::from_fn(|_| {
        let square = a * a;
        std::mem::replace(&mut a, square)
    })
}

/// `a^(2^−j)` for each `j`.
fn roots<V: Value>(a: V) -> [V; 128] {
    let conjugates = conjugates(a);
    std::array::from_fn(|j| conjugates[(128 - j) % 128])
}
