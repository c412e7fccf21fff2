//! Gives every run of every routine its instances, and turns equations into rules.
//!
//! The runs of a routine are its *rows*. A slot's instances in all rows are consecutive, and so are the
//! slots with one target: slot `c` of row `r` is instance `start + c·rows + r` of the unit, or that row
//! of the callee. So each equation, with all its repeats in all rows, is one rule whose terms are
//! runs, and the verifier's work does not grow with the signatures. Only their public values do.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use flock_r1cs::{Instances, Port, Rule};

use super::equations::{Spot, Term};
use super::routine::{Tail, Target};
use super::{Publics, Routine, Unit};

/// One run of a routine.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    /// The routine's place in the layout.
    pub(crate) table: usize,
    pub(crate) row: u64,
}

/// All rows of one routine.
#[derive(Debug)]
struct Table<'a> {
    routine: Arc<Routine>,
    rows: u64,
    /// For each target: the callee's table if it is one, and the first row or instance.
    starts: Vec<Row>,
    /// The signatures, if no routine calls this one.
    publics: Vec<Publics<'a>>,
    /// The first instance of each signature's tail, and the end of the last.
    tails: Vec<u64>,
}

/// The instances of one segment.
#[derive(Debug)]
pub(crate) struct Layout<'a> {
    tables: Vec<Table<'a>>,
    places: HashMap<*const Routine, usize>,
    /// The unit of each part.
    units: &'a [Unit],
    counts: Vec<u64>,
}

impl<'a> Layout<'a> {
    /// Lays out routines that nothing calls, and all that they call. Each has a number of rows, and
    /// unless those are steps, the public values of each.
    pub(crate) fn new(
        units: &'a [Unit],
        roots: Vec<(Arc<Routine>, u64, Vec<Publics<'a>>)>,
    ) -> Self {
        let table = |(routine, rows, publics)| Table {
            routine,
            rows,
            publics,
            starts: Vec::new(),
            tails: Vec::new(),
        };
        let (mut tables, mut seen) = (Vec::from_iter(roots.into_iter().map(table)), 0);
        let mut places = HashMap::new();
        while let Some(caller) = tables.get(seen).map(|table| table.routine.clone()) {
            for (target, _) in &caller.targets {
                if let Target::Call(callee) = target
                    && places.insert(Arc::as_ptr(callee), 0).is_none()
                {
                    tables.push(table((callee.clone(), 0, Vec::new())));
                }
            }
            seen += 1;
        }
        // Callers come first, so a table has all its rows when its turn comes.
        tables.sort_by_key(|table| Reverse(table.routine.height));
        places.extend(tables.iter().map(|table| Arc::as_ptr(&table.routine)).zip(0..));
        let mut layout = Self { tables, places, units, counts: vec![0; units.len()] };
        (0..layout.tables.len()).for_each(|table| layout.place(table));
        layout
    }

    fn place(&mut self, index: usize) {
        let (routine, rows) = (self.tables[index].routine.clone(), self.tables[index].rows);
        for (target, slots) in &routine.targets {
            let part = self.part(target.unit());
            let (table, count) = match target {
                Target::Call(callee) => {
                    let table = self.table(callee);
                    (table, &mut self.tables[table].rows)
                }
                _ => (0, &mut self.counts[part]),
            };
            let start = Row { table, row: *count };
            *count += if matches!(target, Target::LastBlock(_)) { 0 } else { slots * rows };
            self.tables[index].starts.push(start);
        }
        if let Some(tail) = &routine.tail {
            let part = self.part(tail.hash.unit());
            let (Table { publics, tails, .. }, count) =
                (&mut self.tables[index], &mut self.counts[part]);
            tails.push(*count);
            for publics in publics {
                *count += publics.blocks(tail).len() as u64;
                tails.push(*count);
            }
        }
    }

    pub(crate) fn table(&self, routine: &Arc<Routine>) -> usize {
        self.places[&Arc::as_ptr(routine)]
    }

    pub(crate) fn routine(&self, row: Row) -> &Routine {
        &self.tables[row.table].routine
    }

    pub(crate) fn publics(&self, row: Row) -> &Publics<'a> {
        &self.tables[row.table].publics[row.row as usize]
    }

    /// The instances of each part.
    pub(crate) fn counts(&self) -> &[u64] {
        &self.counts
    }

    pub(super) fn part(&self, unit: Unit) -> usize {
        self.units.iter().position(|&own| own == unit).expect("a part for every unit")
    }

    /// The instance of a slot in one row, or the callee's row.
    pub(super) fn slot(&self, at: Row, target: usize, column: u64) -> Row {
        let table = &self.tables[at.table];
        let Row { table: callee, row: start } = table.starts[target];
        Row { table: callee, row: start + column * table.rows + at.row }
    }

    /// The first instance of a row's tail.
    pub(super) fn tail(&self, at: Row) -> u64 {
        self.tables[at.table].tails[at.row as usize]
    }

    pub(crate) fn rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (index, table) in self.tables.iter().enumerate().filter(|(_, table)| table.rows > 0) {
            let add = |rule: Rule, &term: &Term| {
                let (part, port, instances) = self.locate(Row { table: index, row: 0 }, term);
                rule.term_in(part, port, instances)
            };
            for equation in &table.routine.equations {
                let rule = Rule::new(equation.width, equation.repeats * table.rows);
                rules.push(equation.terms.iter().fold(rule, add).equals(&*equation.constant));
            }
            for (term, width, public) in &table.routine.publics {
                let values = Vec::from_iter(table.publics.iter().map(|row| row.get(public)));
                rules.push(add(Rule::new(*width, table.rows), term).equals_each(values.concat()));
            }
            if let Some(tail) = &table.routine.tail {
                rules.extend(self.tail_rules(index, tail));
            }
        }
        rules
    }

    /// The part, the port and the instances that `term` names, in the rows from `at` on.
    fn locate(&self, at: Row, term: Term) -> (usize, Port, Instances) {
        let table = &self.tables[at.table];
        let (target, slot) =
            (&table.routine.targets[term.target].0, self.slot(at, term.target, term.column));
        let instances = match (target, term.spot) {
            (Target::Call(callee), Spot::Result(bit)) => {
                return self.locate(slot, callee.term(8 * callee.result.start + bit));
            }
            (Target::Call(_), spot) => {
                return self.locate(slot, Term { target: 0, column: 0, spot });
            }
            (Target::Unit(_), _) => Instances::run(slot.row),
            (Target::LastBlock(_), _) => {
                let last = |row| self.states(Row { row, ..at }).last().expect("a first state");
                Instances::List((0..table.rows).map(last).collect())
            }
        };
        let port = match term.spot {
            Spot::Input(bit) => Port::Input(bit),
            Spot::Output(bit) => Port::Output(bit),
            Spot::Result(_) => unreachable!("only a call has a result"),
        };
        (self.part(target.unit()), port, instances)
    }

    /// The instance before a row's tail, and then each of the tail's.
    fn states(&self, at: Row) -> impl Iterator<Item = u64> {
        let state = self.tables[at.table].routine.tail.as_ref().expect("a tail").state;
        let end = self.tail(Row { row: at.row + 1, ..at });
        std::iter::once(self.slot(at, state.target, state.column).row).chain(self.tail(at)..end)
    }

    /// Each block of a tail takes the state before it, and its bytes of the text.
    fn tail_rules(&self, index: usize, tail: &Tail) -> Vec<Rule> {
        let (table, mut before) = (&self.tables[index], Vec::new());
        for row in 0..table.rows {
            before.extend(self.states(Row { table: index, row }));
            before.pop();
        }
        let blocks = table.publics.iter().flat_map(|publics| publics.blocks(tail));
        tail.hash.rules(self.part(tail.hash.unit()), before, table.tails[0], blocks)
    }
}
