//! The evaluation as a Markdown page, with the paper's figures beside ours.

use super::plan::HASHES;
use super::{Report, published};
use crate::bench::{Case, Phases, Record, Workload};
use crate::machine::Machine;
use crate::units;

pub(super) fn markdown(report: &Report) -> String {
    let sections = [preamble, throughput, overhead, scaling, profiles, phases, statements];
    sections.map(|section| section(report)).join("\n")
}

fn preamble(report: &Report) -> String {
    let Machine { cpu, system, cores, memory_bytes, backend, commit } = &report.machine;
    let memory = memory_bytes.map_or("unknown".into(), units::bytes);
    let warnings = report.warnings.iter().map(|warning| format!("- **Warning:** {warning}.\n"));
    let skipped = report.skipped.iter().map(|case| format!("- Skipped {case}.\n"));
    format!(
        "# Flock on {cpu}\n\n\
         - System {system}, cores {cores}, memory {memory}, back end `{backend}`, commit `{commit}`.\n\
         - Each time is the best of {} after a warm-up, witness generation included.\n\
         - † marks the paper's figures, which are from **other hardware** ({}) and other code.\n{}",
        report.plan.runs,
        published::HARDWARE,
        warnings.chain(skipped).collect::<String>(),
    )
}

fn throughput(report: &Report) -> String {
    let at = |rate, count| format!("{} at {}", units::rate(rate), units::count(count));
    let threads = report.plan.threads();
    let mut heading = vec!["Hash".to_owned()];
    heading.extend(threads.iter().copied().map(units::threads));
    heading.extend([1, published::CORES].map(|n| format!("Paper†, {}", units::threads(n))));
    let rows = HASHES.map(|hash| {
        let ours = threads.iter().map(|&threads| report.best(hash, threads));
        let ours = ours.map(|best| cell(best, |best| at(best.throughput(), best.case.count)));
        let theirs = published::figures(hash).best.map(|(rate, log)| at(rate, 1 << log));
        row(hash, ours.chain(theirs))
    });
    let table = table(&heading.join(" | "), rows);
    format!("## Best throughput\n\n{table}\n![Best throughput](throughput.svg)\n")
}

fn overhead(report: &Report) -> String {
    let rows = HASHES.map(|hash| {
        let (best, paper) = (report.best(hash, 1), published::figures(hash));
        let cells = [
            cell(best, |best| units::rate(best.case.count as f64 / best.native_seconds)),
            cell(best, |best| units::times(best.prove_seconds / best.native_seconds)),
            units::rate(paper.native),
            units::times(paper.overhead),
        ];
        row(hash, cells)
    });
    format!(
        "## Overhead over native\n\nOne core, at the best size. Native code uses no hash \
         instructions and no batching.\n\n{}",
        table("Hash | Native | Overhead | Paper† native | Paper† overhead", rows)
    )
}

fn scaling(report: &Report) -> String {
    let logs = &report.plan.log_counts;
    let mut rows = Vec::new();
    for hash in HASHES {
        let sweep = |threads, show: fn(&Record) -> String| {
            report.plan.sweep(hash, threads).map(move |case| cell(report.find(&case), show))
        };
        for threads in report.plan.threads() {
            let rates = sweep(threads, |record| units::rate(record.throughput()));
            rows.push(row(format!("{hash}, {}", units::threads(threads)), rates));
        }
        for (threads, curve) in [1, published::CORES].iter().zip(published::figures(hash).curves) {
            let points = logs.iter().map(|&log| curve.iter().find(|point| point.1 == log));
            let rates = points.map(|point| cell(point, |&(rate, _)| units::rate(rate)));
            if curve.len() > 1 {
                rows.push(row(format!("{hash}, paper†, {}", units::threads(*threads)), rates));
            }
        }
        let memory = sweep(report.plan.cores, |record| units::bytes(record.peak_rss_bytes));
        rows.push(row(format!("{hash}, peak memory"), memory));
    }
    let table = table(&row("Batch", logs.iter().map(|log| units::count(1 << log))), rows);
    format!("## Scaling\n\n{table}\n![Throughput by batch size](scaling.svg)\n")
}

fn profiles(report: &Report) -> String {
    let rows = published::PROFILES.map(|(profile, rate, bytes, seconds)| {
        let ours = report.find(&report.plan.profile(profile));
        let cells = [
            cell(ours, |ours| units::rate(ours.throughput())),
            cell(ours, |ours| units::bytes(ours.proof_bytes)),
            cell(ours, |ours| units::seconds(ours.verify_seconds)),
            units::rate(rate),
            units::bytes(bytes),
            units::seconds(seconds),
        ];
        row(profile, cells)
    });
    let Case { hash, count, threads, .. } = report.plan.profile(Default::default());
    format!(
        "## Profiles\n\n{count} {hash} on {}; the paper has {} on {}. Verifiers use one.\n\n{}",
        units::threads(threads),
        published::PROFILE_COUNT,
        published::CORES,
        table("Profile | Rate | Proof | Verify | Paper† rate | Paper† proof | Paper† verify", rows)
    )
}

fn phases(report: &Report) -> String {
    let percent = |share: f64| format!("{share:.1}%");
    let rows = HASHES.into_iter().flat_map(|hash| {
        let record = report.find(&report.plan.middle(hash, Workload::Batch));
        let ours = (0..6).map(|i| cell(record, |record| percent(record.phases.percentages()[i])));
        let theirs = published::figures(hash).phases.map(percent);
        [row(hash, ours), row(format!("{hash}, paper†"), theirs)]
    });
    format!(
        "## Phases\n\nShares of the prover's time, at {} on one thread. The paper's are at about \
         2^14.\n\n{}\n![Shares of the phases](phases.svg)\n",
        units::count(report.plan.middle_count()),
        table(&row("Hash", Phases::NAMES.map(String::from)), rows)
    )
}

fn statements(report: &Report) -> String {
    let rows = HASHES.map(|hash| {
        let find = |statement| report.find(&report.plan.middle(hash, statement));
        let (batch, chain) = (find(Workload::Batch), find(Workload::Chain));
        let extra = |other: Option<&Record>| {
            let ratio = other.zip(batch).map(|(a, b)| a.prove_seconds / b.prove_seconds);
            cell(ratio, |ratio| format!("{:+.1}%", 100.0 * (ratio - 1.0)))
        };
        let cells = [
            cell(batch, |batch| units::seconds(batch.prove_seconds)),
            extra(chain),
            extra(find(Workload::Digests)),
            cell(chain, |chain| units::seconds(chain.statement_seconds)),
        ];
        row(hash, cells)
    });
    format!(
        "## Cost of a statement\n\nThe prover's time at {} on one thread, against a batch with no \
         rules. Evaluating the chain, which the paper's prover is given, is timed apart. The paper† \
         puts a chain at well under +5%.\n\n{}",
        units::count(report.plan.middle_count()),
        table("Hash | Batch | Chain | Public digests | Evaluating the chain", rows)
    )
}

/// A dash stands for what was not measured.
fn cell<T>(value: Option<T>, show: impl FnOnce(T) -> String) -> String {
    value.map_or("–".into(), show)
}

fn row(label: impl ToString, cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().fold(label.to_string(), |row, cell| row + " | " + &cell)
}

fn table(heading: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "---:|".repeat(heading.matches('|').count());
    let rows: String = rows.into_iter().map(|row| format!("| {row} |\n")).collect();
    format!("| {heading} |\n|---|{rule}\n{rows}")
}
