//! Weighted arcs, from a transition's lists of places.

use itertools::Itertools;

use crate::net::PlaceId;

/// Each place once, in order, with the number of times that it is listed.
pub(super) fn weighted<'a>(
    places: impl IntoIterator<Item = &'a PlaceId>,
) -> impl Iterator<Item = (usize, PlaceId)> {
    places.into_iter().copied().sorted_unstable().dedup_with_count()
}
