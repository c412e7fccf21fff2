//! The evaluation's three plots.

mod page;
mod series;

use anyhow::Result;
use page::{Area, Page, label};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use series::Series;

use super::plan::HASHES;
use super::{Report, published};
use crate::bench::{Phases, Workload};
use crate::units;

const BLUE: RGBColor = RGBColor(31, 95, 168);
const ORANGE: RGBColor = RGBColor(200, 80, 30);
const PHASES: [RGBColor; 6] = [
    RGBColor(46, 125, 91),
    BLUE,
    RGBColor(85, 85, 85),
    ORANGE,
    RGBColor(122, 79, 163),
    RGBColor(138, 109, 26),
];

/// Each plot, with its file name.
pub(super) fn all(report: &Report) -> Result<[(&'static str, String); 3]> {
    let (machine, theirs) = (&report.machine, published::HARDWARE);
    let ours = format!("{}, {}, commit {}", machine.cpu, machine.backend, machine.commit);
    let subtitle = &format!("Here: {ours}. † Other hardware: {theirs}.");
    let series = Series::all(report, HASHES[0]);
    let sources = Page { subtitle, legend: series.iter().map(Series::key).collect() };
    let shares = Page { subtitle, legend: Phases::NAMES.into_iter().zip(PHASES).collect() };

    let best = "Evaluations proved each second, at the best batch size";
    let by_size = "Thousands of evaluations proved each second, by batch size";
    let count = units::count(report.plan.middle_count());
    let by_phase = format!("Shares of the prover's time, at {count} on one thread");
    Ok([
        ("throughput.svg", sources.draw(best, 390, |area| throughput(report, area))?),
        ("scaling.svg", sources.draw(by_size, 445, |area| scaling(report, area))?),
        ("phases.svg", shares.draw(&by_phase, 310, |area| phases(report, area))?),
    ])
}

fn throughput(report: &Report, area: &Area) -> Result<()> {
    let groups = HASHES.map(|hash| Series::all(report, hash));
    let highest = Series::highest(groups.iter().flatten());
    for ((hash, group), area) in
        HASHES.iter().zip(&groups).zip(area.split_evenly((HASHES.len(), 1)))
    {
        let bars = group.len() as f64;
        let mut chart = ChartBuilder::on(&area)
            .margin(8)
            .margin_left(140)
            .margin_right(80)
            .build_cartesian_2d(0.0..highest, bars..0.0)?;
        label(chart.plotting_area(), &hash.to_string(), (0.0, bars / 2.0), HPos::Right, BLACK)?;
        for (y, series) in (0..).map(f64::from).zip(group) {
            let (rate, text) =
                series.best().map_or((0.0, "skipped".into()), |rate| (rate, units::rate(rate)));
            chart.draw_series([Rectangle::new(
                [(0.0, y + 0.05), (rate, y + 0.95)],
                series.colour.filled(),
            )])?;
            label(chart.plotting_area(), &text, (rate, y + 0.5), HPos::Left, BLACK)?;
        }
    }
    Ok(())
}

fn scaling(report: &Report, area: &Area) -> Result<()> {
    // The axis spans the paper's sizes and ours.
    let (first, last) = (report.plan.log_counts.iter())
        .fold((10, 18), |(first, last), &log| (log.min(first), log.max(last)));
    for (hash, area) in HASHES.into_iter().zip(area.split_evenly((1, HASHES.len()))) {
        let all = Series::all(report, hash);
        let mut chart = ChartBuilder::on(&area)
            .caption(hash.to_string(), page::font())
            .margin(16)
            .x_label_area_size(20)
            .y_label_area_size(36)
            .build_cartesian_2d(first..last, 0.0..1.08 * Series::highest(&all))?;
        (chart
            .configure_mesh()
            .disable_x_mesh()
            .light_line_style(TRANSPARENT)
            .max_light_lines(1)
            .label_style(page::font()))
        .x_labels(6)
        .x_label_formatter(&|log| format!("2^{log}"))
        .y_labels(7)
        .y_label_formatter(&|rate| format!("{:.0}", rate / 1e3))
        .draw()?;
        for series in all.iter().rev() {
            let points = series.points.iter().map(|&(rate, log)| (log, rate));
            let line = series.colour.stroke_width(2);
            if series.is_paper {
                chart.draw_series(DashedLineSeries::new(points.clone(), 5, 4, line))?;
            } else {
                chart.draw_series(LineSeries::new(points.clone(), line))?;
            }
            chart.draw_series(points.map(|point| Circle::new(point, 4, series.colour.filled())))?;
        }
    }
    Ok(())
}

fn phases(report: &Report, area: &Area) -> Result<()> {
    for (hash, area) in HASHES.into_iter().zip(area.split_evenly((HASHES.len(), 1))) {
        let mut chart = ChartBuilder::on(&area)
            .margin(7)
            .margin_left(140)
            .margin_right(20)
            .build_cartesian_2d(0.0..100.0, 2.0..0.0)?;
        let ours = report.find(&report.plan.middle(hash, Workload::Batch));
        let ours = ours.map(|record| ("here", record.phases.percentages()));
        let sources = ours.into_iter().chain([("paper†", published::figures(hash).phases)]);
        for (y, (source, shares)) in (0..).map(f64::from).zip(sources) {
            label(
                chart.plotting_area(),
                &format!("{hash}, {source}"),
                (0.0, y + 0.5),
                HPos::Right,
                BLACK,
            )?;
            let mut x = 0.0;
            for (share, colour) in shares.into_iter().zip(PHASES) {
                chart.draw_series([Rectangle::new(
                    [(x, y + 0.05), (x + share, y + 0.95)],
                    colour.filled(),
                )])?;
                if share > 3.0 {
                    let (text, middle) = (format!("{share:.0}%"), (x + share / 2.0, y + 0.5));
                    label(chart.plotting_area(), &text, middle, HPos::Center, WHITE)?;
                }
                x += share;
            }
        }
    }
    Ok(())
}
