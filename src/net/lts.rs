//! A marking graph written out in full, for the commands that need every edge.

/// A labelled transition system whose initial state is 0. A state that emits `s` has a self-loop
/// labelled `^s`, and a state that is cut off has one labelled [`Lts::CUTOFF`].
#[derive(Debug, PartialEq)]
pub(crate) struct Lts {
    /// Distinct. The first is `tau`.
    pub labels: Vec<String>,
    /// The edges of state `s` are `edges[starts[s]..starts[s + 1]]`.
    pub starts: Vec<usize>,
    /// Label and target. Two transitions may give the same edge twice.
    pub edges: Vec<(u32, u32)>,
}

impl Lts {
    pub const TAU: u32 = 0;
    /// No signal can have this name.
    pub const CUTOFF: &str = "^cutoff";

    pub fn state_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_cut_off(&self) -> bool {
        let cutoff = self.labels.iter().position(|label| label == Self::CUTOFF);
        cutoff.is_some_and(|cutoff| self.edges.iter().any(|&(label, _)| label as usize == cutoff))
    }

    pub fn edges_from(&self, state: usize) -> &[(u32, u32)] {
        &self.edges[self.starts[state]..self.starts[state + 1]]
    }
}
