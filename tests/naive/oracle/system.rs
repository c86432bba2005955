//! Which paths are complete, for terms and for nets alike.

use super::Names;
use super::lts::{Lts, Path};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Criterion {
    Progress,
    Justness,
    WeakFairness,
    StrongFairness,
}

impl Criterion {
    pub const ALL: [Self; 4] =
        [Self::Progress, Self::Justness, Self::WeakFairness, Self::StrongFairness];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Progress => "progress",
            Self::Justness => "justness",
            Self::WeakFairness => "weak_fairness",
            Self::StrongFairness => "strong_fairness",
        }
    }
}

/// A transition system with its own definition of justness.
pub(crate) trait System {
    fn lts(&self) -> &Lts;

    fn is_just(&self, path: &Path) -> bool;

    fn is_complete(&self, path: &Path, criterion: Criterion) -> bool {
        let lts = self.lts();
        let last = lts.state_after(&path.stem);
        let waiting = || path.cycle.iter().map(|&edge| self.passed_over(edge, &path.cycle));
        match criterion {
            _ if lts.states[last].cutoff => false,
            Criterion::Justness => self.is_just(path),
            _ if path.cycle.is_empty() => lts.edges_from(last).all(|edge| edge.blocking),
            Criterion::Progress => true,
            Criterion::WeakFairness => waiting().reduce(|a, b| &a & &b) == Some(Names::new()),
            Criterion::StrongFairness => waiting().all(|movers| movers.is_empty()),
        }
    }

    /// Who could take part in a non-blocking step where `edge` starts, yet never acts in `cycle`.
    fn passed_over(&self, edge: usize, cycle: &[usize]) -> Names {
        let lts = self.lts();
        let urgent = lts.edges_from(lts.edges[edge].source).filter(|other| !other.blocking);
        let idle = |mover: &&String| !cycle.iter().any(|&e| lts.edges[e].movers.contains(*mover));
        urgent.flat_map(|other| &other.movers).filter(idle).cloned().collect()
    }
}
