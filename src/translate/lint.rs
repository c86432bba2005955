//! Warns of places that nothing can ever leave, although they have actions.
//!
//! An assignment outside a variable's domain is such a place, and would pass for starvation.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{ComponentId, Translation};
use crate::source::{Diagnostic, MOST_SHOWN};
use crate::term::{Fallible, Step};

impl Translation<'_, '_> {
    pub(super) fn lint(&mut self, initial: &[ComponentId]) -> Fallible<Vec<Diagnostic>> {
        let set = |components: &mut dyn Iterator<Item = ComponentId>| {
            components.map(ComponentId::index).collect::<FixedBitSet>()
        };
        let consumed = set(&mut self.transitions.keys().flat_map(|effect| effect.pre).flatten());
        let initial = set(&mut initial.iter().copied());
        let (mut warnings, mut seen) = (vec![], FxHashSet::default());
        for component in self.components.indices().filter(|c| !consumed.contains(c.index())) {
            let steps = self.steps(component)?;
            let Some(first) = steps.first() else { continue };
            if !self.means_to_wait(component, &steps, initial.contains(component.index()))
                && warnings.len() < MOST_SHOWN
                && seen.insert(first.span)
            {
                warnings.push(self.stuck(&steps));
            }
        }
        Ok(warnings)
    }

    /// A variable that nobody writes, or that nobody uses at all, has no reason to move.
    fn means_to_wait(&self, component: ComponentId, steps: &[Step], is_initial: bool) -> bool {
        let shape = self.terms.shape(self.components[component].term);
        let stays = |step: &Step| self.terms.shape(step.target) == shape;
        steps.iter().any(Step::is_emission)
            || (is_initial && steps.len() > 1 && steps.iter().any(stays))
    }

    fn stuck(&self, steps: &[Step]) -> Diagnostic {
        let actions = steps.iter().map(|step| format!("`{}`", self.terms.action_text(step.action)));
        let actions = actions.unique().collect_vec();
        let what = match &actions[..] {
            [one] => format!("{one} is restricted and has"),
            [one, two] => format!("{one} and {two} are restricted and have"),
            _ => format!(
                "{} and {} more actions are restricted and have",
                actions[0],
                actions.len() - 1
            ),
        };
        Diagnostic::new(format!("{what} no partner anywhere in the net"))
            .label(steps[0].span, "a component that gets here is stuck for ever")
            .help("look for a misspelt name, or a value outside a variable's domain")
    }
}
