//! Which segments lie inside a stretch of instances that all have the same rules.

use std::ops::Range;

/// The segments of this `size` that lie within `instances`, and have one of them on either side.
pub(crate) fn inside(instances: Range<u64>, size: u64) -> Option<Range<u64>> {
    let segments = instances.start.checked_div(size)? + 1..instances.end.checked_sub(1)? / size;
    (!segments.is_empty()).then_some(segments)
}
