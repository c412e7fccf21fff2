//! The curves that the plots of throughput draw.

use plotters::style::RGBColor;

use super::{BLUE, ORANGE};
use crate::bench::{Hash, Record};
use crate::paper::{Report, published};
use crate::units;

/// The throughput of one hash, from one source, on so many threads.
pub(super) struct Series {
    name: String,
    pub(super) colour: RGBColor,
    pub(super) is_paper: bool,
    /// Evaluations a second, and the logarithm of the batch size.
    pub(super) points: Vec<(f64, u32)>,
}

impl Series {
    /// Ours in strong colours and the paper's in pale ones, blue for one thread.
    pub(super) fn all(report: &Report, hash: Hash) -> Vec<Self> {
        let point = |record: &Record| (record.throughput(), record.case.count.ilog2());
        let (threads, mut all) = (report.plan.threads(), Vec::new());
        let colours = [[BLUE, RGBColor(157, 191, 227)], [ORANGE, RGBColor(240, 181, 150)]];
        for (i, [strong, pale]) in colours.into_iter().enumerate() {
            all.extend(threads.get(i).map(|&threads| Self {
                name: format!("here, {}", units::threads(threads)),
                colour: strong,
                is_paper: false,
                points: report.sweep(hash, threads).map(point).collect(),
            }));
            all.push(Self {
                name: format!("paper†, {}", units::threads([1, published::CORES][i])),
                colour: pale,
                is_paper: true,
                points: published::figures(hash).curves[i].to_vec(),
            });
        }
        all
    }

    pub(super) fn best(&self) -> Option<f64> {
        self.points.iter().map(|&(rate, _)| rate).reduce(f64::max)
    }

    pub(super) fn highest<'a>(all: impl IntoIterator<Item = &'a Self>) -> f64 {
        all.into_iter().filter_map(Self::best).fold(1.0, f64::max)
    }

    pub(super) fn key(&self) -> (&str, RGBColor) {
        (&self.name, self.colour)
    }
}
