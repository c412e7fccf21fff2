//! The extension of one part's eq weights, as they lie in the lanes, and of their 128 conjugates.
//!
//! A word weighs `chunk·group·entry`. Within a band, the pieces are therefore a matrix between a table
//! on chunks and one on groups. Its entries are eq weights of places and lanes, which squaring leaves
//! alone. So a conjugate costs one product for each piece, and a square for each entry of the tables.

use std::collections::BTreeMap;

use flock_sumcheck::PartClaim;
use flock_transcript::Value;

use crate::bands::Band;
use crate::packing::Placed;

/// Adds to each term `j` the extension of one part's eq weights, each raised to the power `2^j`.
pub(crate) fn add_part<V: Value>(
    terms: &mut [V; 128],
    Placed { layout, bands }: &Placed,
    (claim, scale): (&PartClaim<V>, V),
    entry: &[V],
    on_lanes: &[V],
) {
    let (in_chunk, of_chunk) = claim.instance().split_at(layout.log_chunk);
    let chunks = V::eq_table(of_chunk).into_iter().take(layout.chunks());
    let mut chunks: Vec<_> = chunks.map(|chunk| chunk * scale).collect();
    let mut point = [in_chunk, &claim.word()[..bands[0].layout.log_group]].concat();
    let mut matrices: Vec<_> =
        bands.iter().map(|band| Matrix::new(band, claim.word(), entry, on_lanes)).collect();
    for term in terms {
        // A longer piece has the variables of a shorter one and more, so this is Horner's rule.
        let mut sum = V::zero();
        for (i, matrix) in matrices.iter().enumerate() {
            let own =
                bands.get(i + 1).map_or(0, |next| next.layout.log_len())..bands[i].layout.log_len();
            sum = (sum + matrix.sum(&chunks)) * V::eq_points(&point[own.clone()], &entry[own]);
        }
        *term += sum;
        let groups = matrices.iter_mut().map(|matrix| &mut matrix.groups);
        groups.chain([&mut chunks, &mut point]).flatten().for_each(|x| *x *= *x);
    }
}

/// One band's pieces.
struct Matrix<V> {
    /// The weights of the groups, from the band's least to its greatest.
    groups: Vec<V>,
    /// 0 if a row is a chunk, and 1 if it is a group: whichever makes fewer rows.
    side: usize,
    /// Each row's first column, and its entries from there on.
    rows: BTreeMap<usize, (usize, Vec<V>)>,
}

impl<V: Value> Matrix<V> {
    fn new(band: &Band, word: &[V], entry: &[V], on_lanes: &[V]) -> Self {
        let span = |side: usize| {
            let widen = |(low, high): (usize, usize), piece: &[usize; 2]| {
                (low.min(piece[side]), high.max(piece[side]))
            };
            let (low, high) = band.pieces.iter().fold((usize::MAX, 0), widen);
            low..high + 1
        };
        let (log_len, groups) = (band.layout.log_len(), span(1));
        let (side, mut rows) = (usize::from(groups.len() < span(0).len()), BTreeMap::new());
        for (pieces, place) in band.pieces.chunks(on_lanes.len()).zip(band.offset >> log_len..) {
            let place = V::eq_at(&entry[log_len..], place as u64);
            for (&[chunk, group], &lane) in pieces.iter().zip(on_lanes) {
                let at = [chunk, group - groups.start];
                let (first, row) = rows.entry(at[side]).or_insert((at[1 - side], Vec::new()));
                assert_eq!(*first + row.len(), at[1 - side], "a row with no gap");
                row.push(place * lane);
            }
        }
        Self { groups: V::eq_table(&word[band.layout.log_group..])[groups].to_vec(), side, rows }
    }

    fn sum(&self, chunks: &[V]) -> V {
        let tables = [chunks, &self.groups];
        let (outer, inner) = (tables[self.side], tables[1 - self.side]);
        let of_row = |(&i, (first, row)): (&usize, &(usize, Vec<V>))| {
            outer[i] * V::dot(row, &inner[*first..][..row.len()])
        };
        self.rows.iter().map(of_row).sum()
    }
}
