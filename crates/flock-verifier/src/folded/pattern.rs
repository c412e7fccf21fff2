//! Reads the pattern of a regular segment off its ordinary system.
//!
//! With every crossing value zero, the system's rules are the pattern's. What is left to find is where
//! those values would have gone. So a statement declares no rule twice, and none can differ from the real.

use std::collections::{BTreeMap, BTreeSet};

use flock_circuits::{Compound, Extent, Instances, Port, Row, Rule};
use flock_fold::{Pattern, Tap};
use flock_r1cs::Values;

use crate::segments::{self, Crossing};
use crate::{Cut, Error};

/// The part that hashes the seals, in a statement of one circuit.
const SEALS: usize = 1;

/// The pattern that segment `index` has, unless no pattern can say what its rules do.
pub(super) fn of_segment(
    statement: &dyn Compound,
    (cut, hides): (Cut, bool),
    index: u64,
) -> Result<Option<Pattern>, Error> {
    let extent = Extent::new(statement, cut.range(index))?;
    let zero = |position| match Crossing::zero(statement, position)? {
        plain if !hides || plain.rows().next().is_none() => Ok(plain),
        _ => Crossing::read_sealed(statement, position, &[0; 32]),
    };
    let ends = [zero(extent.items().start)?, zero(extent.items().end)?];
    let (own, _) = segments::system(&extent, &ends[0], &ends[1])?.into_contents();
    let mut rules = Vec::new();
    for rule in own {
        if !split(rule, &mut rules) || rules.len() > Pattern::MAX_TERMS {
            return Ok(None);
        }
    }
    let is_tapped =
        if hides { tap_seals(&mut rules, &ends) } else { tap_values(&mut rules, &ends, &extent) };
    let is_numbered = statement.as_built_in().and_then(|own| own.numbered()).is_none_or(|ports| {
        let (pin, bytes) = (Rule::pin(ports, 0..1), index.to_le_bytes());
        let numbered = pin.clone().equals(&bytes[..ports.width().div_ceil(8)]);
        let found = rules.iter_mut().find(|(rule, _)| *rule == numbered);
        found.map(|entry| *entry = (pin, vec![Tap::Number])).is_some()
    });
    Ok(Pattern::new(rules).filter(|_| is_tapped && is_numbered))
}

fn pins_seal(rule: &Rule) -> bool {
    matches!(rule.terms(), [term] if (term.part(), term.port()) == (SEALS, Port::Output(0)))
}

/// Appends `rule`, or if a pattern cannot have it as it is, each of its rows. Fails if those are too many.
fn split(rule: Rule, rules: &mut Vec<(Rule, Vec<Tap>)>) -> bool {
    let is_run = |term: &flock_r1cs::Term| matches!(term.instances(), Instances::Run { .. });
    if rule.terms().iter().all(is_run)
        && matches!(rule.values(), Values::Same(_))
        && !pins_seal(&rule)
    {
        rules.push((rule, Vec::new()));
        return true;
    }
    let single = |row: Row| {
        let term = |rule: Rule, &(part, at, port): &_| rule.term_in(part, port, Instances::run(at));
        (row.terms().iter().fold(Rule::new(row.width(), 1), term).equals(row.value()), Vec::new())
    };
    let fits = rule.rows() <= Pattern::MAX_TERMS as u64;
    rules.extend(Row::all(&[rule]).take_while(|_| fits).map(single));
    fits
}

/// A seal is the pinned output of its message's last instance, and the start's message comes first.
fn tap_seals(rules: &mut [(Rule, Vec<Tap>)], ends: &[Crossing; 2]) -> bool {
    let taps = ends.iter().zip([Tap::Start(0), Tap::End(0)]);
    let mut taps = taps.filter(|(end, _)| end.rows().next().is_some()).map(|(_, tap)| tap);
    let mut pins = rules.iter_mut().filter(|(rule, _)| pins_seal(rule));
    pins.all(|(_, own)| taps.next().map(|tap| own.push(tap)).is_some()) && taps.next().is_none()
}

/// The rules end with one for each row that crosses either end. A row that only passes over has none: it
/// is checked beside the proof, which a regular leaf cannot do.
fn tap_values(rules: &mut [(Rule, Vec<Tap>)], ends: &[Crossing; 2], extent: &Extent) -> bool {
    let rows = BTreeSet::from_iter(ends.iter().flat_map(Crossing::rows));
    if rows.iter().any(|row| row.terms_in(extent.instances()).next().is_none()) {
        return false;
    }
    let [starts, ends] = ends.each_ref().map(offsets);
    let first = rules.len() - rows.len();
    for ((_, taps), row) in rules[first..].iter_mut().zip(rows) {
        taps.extend(starts.get(row).copied().map(Tap::Start));
        taps.extend(ends.get(row).copied().map(Tap::End));
    }
    true
}

/// The first byte of each row's value.
fn offsets(end: &Crossing) -> BTreeMap<&Row, usize> {
    let starts =
        end.rows().scan(0, |next, row| Some(std::mem::replace(next, *next + row.value().len())));
    end.rows().zip(starts).collect()
}
