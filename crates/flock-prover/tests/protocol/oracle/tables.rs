//! Whole tables over cells and ports, which both formats' plain provers use.

use flock_field::{F128, eq_table, log2_ceil};
use flock_r1cs::{Circuit, Port, Relation, Rule};

use super::Trace;
use super::sumchecks::Pair;

pub(crate) fn port_number(circuit: &Circuit, port: Port) -> usize {
    match port {
        Port::Input(bit) => bit,
        Port::Output(bit) => circuit.input_bits().next_multiple_of(128) + bit,
    }
}

pub(crate) fn log_ports(circuit: &Circuit) -> usize {
    log2_ceil(port_number(circuit, Port::Output(circuit.output_bits())).max(128))
}

/// The variables that index a row, a bit and a rule, where so many `others` count as rules.
pub(crate) fn glue_variables(rules: &[Rule], others: usize) -> [usize; 3] {
    let most = |size: fn(&Rule) -> usize| rules.iter().map(size).max().unwrap_or(0);
    [most(|rule| rule.rows() as usize), most(Rule::width), others + rules.len()].map(log2_ceil)
}

/// The weights of the rows, of the bits and of the rules.
pub(crate) fn glue_weights(point: &[F128], [rows, bits, _]: [usize; 3]) -> [Vec<F128>; 3] {
    [&point[..rows], &point[rows..][..bits], &point[rows + bits..]].map(eq_table)
}

/// One table on (port, instance) for the weights that `rules` put on `part`, and one for its ports.
pub(crate) fn port_tables(
    (part, relation): (usize, &Relation),
    traces: &[Trace],
    rules: &[Rule],
    [on_rows, on_bits, on_rules]: [&[F128]; 3],
) -> Pair {
    let ports = 1 << log_ports(relation.circuit());
    let [mut u, mut v] =
        [(); 2].map(|()| vec![F128::ZERO; ports << relation.cube().log_instances()]);
    for (table, trace) in v.chunks_mut(ports).zip(traces) {
        table.iter_mut().zip(&trace.ports).for_each(|(entry, &bit)| *entry = F128::new(bit.into()));
    }
    for (rule, &on_rule) in rules.iter().zip(on_rules) {
        let terms = rule.terms().iter().filter(|term| term.part() == part);
        for (term, row) in terms.flat_map(|term| (0..rule.rows()).map(move |row| (term, row))) {
            let first = term.instances().at(row) as usize * ports
                + port_number(relation.circuit(), term.port());
            for (entry, &on_bit) in u[first..][..rule.width()].iter_mut().zip(on_bits) {
                *entry += on_rule * on_rows[row as usize] * on_bit;
            }
        }
    }
    Pair { u, v }
}

/// A table on cells, with the word's variables lowest.
pub(crate) fn by_bit(log_words: usize, cell: impl Fn(usize) -> F128) -> Vec<F128> {
    let words = 1 << log_words;
    (0..128 * words).map(|i| cell(128 * (i % words) + i / words)).collect()
}

/// The extension of each cell at `instance`, in the order of [`by_bit`].
pub(crate) fn fold_cells(traces: &[Trace], log_words: usize, instance: &[F128]) -> Vec<F128> {
    let weights = eq_table(instance);
    by_bit(log_words, |cell| {
        let set = traces.iter().zip(&weights).filter(|(t, _)| t.z.get(cell) == Some(&true));
        set.map(|(_, &weight)| weight).sum()
    })
}
