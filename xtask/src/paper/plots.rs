//! The evaluation's three plots.

use super::plan::HASHES;
use super::svg::{Anchor, GRID, INK, Svg, WIDTH, ticks};
use super::{Report, published};
use crate::bench::{Hash, Phases, Record, Workload};
use crate::units;

/// Where a plot starts, under its title and legend.
const TOP: f64 = 100.0;
/// Where bars start, right of their labels.
const LEFT: f64 = 140.0;

/// Each plot, with its file name.
pub(super) fn all(report: &Report) -> [(&'static str, String); 3] {
    [
        ("throughput.svg", throughput(report)),
        ("scaling.svg", scaling(report)),
        ("phases.svg", phases(report)),
    ]
}

/// The throughput of one hash, from one source, on so many threads.
struct Series {
    name: String,
    colour: &'static str,
    is_paper: bool,
    /// Evaluations a second, and the logarithm of the batch size.
    points: Vec<(f64, u32)>,
}

impl Series {
    /// Ours in strong colours and the paper's in pale ones, blue for one thread.
    fn all(report: &Report, hash: Hash) -> Vec<Self> {
        let point = |record: &Record| (record.throughput(), record.case.count.ilog2());
        let (threads, mut all) = (report.plan.threads(), Vec::new());
        let colours = [["#1f5fa8", "#9dbfe3"], ["#c8501e", "#f0b596"]];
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

    fn best(&self) -> Option<f64> {
        self.points.iter().map(|&(rate, _)| rate).reduce(f64::max)
    }

    fn highest<'a>(all: impl IntoIterator<Item = &'a Self>) -> f64 {
        all.into_iter().filter_map(Self::best).fold(1.0, f64::max)
    }

    fn key(&self) -> (&str, &str) {
        (&self.name, self.colour)
    }
}

fn canvas(report: &Report, title: &str) -> Svg {
    let (machine, theirs) = (&report.machine, published::HARDWARE);
    let ours = format!("{}, {}, commit {}", machine.cpu, machine.backend, machine.commit);
    Svg::new(title, &format!("Here: {ours}. † Other hardware: {theirs}."))
}

fn throughput(report: &Report) -> String {
    let mut svg = canvas(report, "Evaluations proved each second, at the best batch size");
    let groups = HASHES.map(|hash| Series::all(report, hash));
    svg.legend(groups[0].iter().map(Series::key));
    let scale = (WIDTH - LEFT - 80.0) / Series::highest(groups.iter().flatten());
    let mut y = TOP;
    for (hash, group) in HASHES.iter().zip(&groups) {
        let middle = y + 10.0 * group.len() as f64;
        svg.text((LEFT - 12.0, middle), Anchor::End, INK, &hash.to_string());
        for series in group {
            let width = series.best().unwrap_or(0.0) * scale;
            let label = series.best().map_or("skipped".into(), units::rate);
            svg.rectangle((LEFT, y), (width, 18.0), series.colour);
            svg.text((LEFT + width + 6.0, y + 9.0), Anchor::Start, INK, &label);
            y += 20.0;
        }
        y += 16.0;
    }
    svg.finish(y)
}

fn scaling(report: &Report) -> String {
    let mut svg = canvas(report, "Thousands of evaluations proved each second, by batch size");
    svg.legend(Series::all(report, HASHES[0]).iter().map(Series::key));
    let (top, bottom, width) = (TOP + 25.0, TOP + 305.0, WIDTH / 3.0 - 70.0);
    // The axis spans the paper's sizes and ours.
    let (first, last) = (report.plan.log_counts.iter())
        .fold((10, 18), |(first, last), &log| (log.min(first), log.max(last)));

    for (panel, hash) in (0..).zip(HASHES) {
        let (left, all) = (f64::from(panel) * WIDTH / 3.0 + 50.0, Series::all(report, hash));
        let ticks = ticks(Series::highest(&all));
        let x = |log: u32| {
            left + 10.0 + (width - 20.0) * f64::from(log - first) / f64::from(last - first)
        };
        let y = |rate: f64| bottom - (bottom - top) * rate / ticks[ticks.len() - 1];

        svg.text((left + width / 2.0, TOP + 5.0), Anchor::Middle, INK, &hash.to_string());
        for &tick in &ticks {
            svg.line(&[(left, y(tick)), (left + width, y(tick))], GRID, 1.0, false);
            svg.text((left - 6.0, y(tick)), Anchor::End, INK, &format!("{:.0}", tick / 1e3));
        }
        for log in (first..=last).step_by((last - first).div_ceil(4) as usize) {
            svg.text((x(log), bottom + 16.0), Anchor::Middle, INK, &format!("2^{log}"));
        }
        for series in all.iter().rev() {
            let points: Vec<_> =
                series.points.iter().map(|&(rate, log)| (x(log), y(rate))).collect();
            svg.line(&points, series.colour, 2.0, series.is_paper);
            points.iter().for_each(|&point| svg.dot(point, series.colour));
        }
    }
    svg.finish(bottom + 40.0)
}

fn phases(report: &Report) -> String {
    const COLOURS: [&str; 6] = ["#2e7d5b", "#1f5fa8", "#555555", "#c8501e", "#7a4fa3", "#8a6d1a"];
    let count = units::count(report.plan.middle_count());
    let mut svg = canvas(report, &format!("Shares of the prover's time, at {count} on one thread"));
    svg.legend(Phases::NAMES.into_iter().zip(COLOURS));
    let mut y = TOP;
    for hash in HASHES {
        let ours = report.find(&report.plan.middle(hash, Workload::Batch));
        let ours = ours.map(|record| ("here", record.phases.percentages()));
        for (source, shares) in
            ours.into_iter().chain([("paper†", published::figures(hash).phases)])
        {
            svg.text((LEFT - 12.0, y + 12.0), Anchor::End, INK, &format!("{hash}, {source}"));
            let mut x = LEFT;
            for (share, colour) in shares.into_iter().zip(COLOURS) {
                let width = share / 100.0 * (WIDTH - LEFT - 20.0);
                svg.rectangle((x, y), (width, 24.0), colour);
                if width > 22.0 {
                    let label = format!("{share:.0}%");
                    svg.text((x + width / 2.0, y + 12.0), Anchor::Middle, "white", &label);
                }
                x += width;
            }
            y += 27.0;
        }
        y += 14.0;
    }
    svg.finish(y)
}
