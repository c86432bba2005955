//! Decides properties of a net. Nothing here knows CCSS.
//!
//! ```text
//! checks ─ question ─┬─ survey    (counts, invariants, safety) ─┬─ replay ─ verdict
//!                    └─ temporal  (fair cycles, short runs) ────┘
//! ```
//!
//! Both searches play the net as `packed` compiles it, and keep what they find as `search` does.

mod checks;
mod graph;
mod machine;
mod packed;
mod question;
mod replay;
mod resources;
mod search;
mod survey;
mod temporal;
mod verdict;
mod word;

use itertools::Itertools;

use crate::net::{Lts, Net, TransitionId};
use crate::source::Diagnostic;
pub(crate) use graph::Unfinished;
use packed::Packing;
pub(crate) use resources::{Bounds, Limit, Resources};
pub(crate) use survey::Census;
use survey::{Extent, Goal, Overflow, Survey};
use temporal::Completeness;
pub(crate) use verdict::Answer;
pub use verdict::Verdict;
pub(crate) use word::{Truth, Word};

/// Every method refuses a net that is not safe.
pub(crate) struct Analyser<'a> {
    net: &'a Net,
    resources: &'a Resources,
    packing: Packing,
    /// Whether no group of the packing is known ever to hold two tokens.
    is_certain: bool,
    /// Set if the net's units turned out to be wrong, and were given up.
    pub warning: Option<Diagnostic>,
}

impl<'a> Analyser<'a> {
    pub fn new(net: &'a Net, resources: &'a Resources) -> Self {
        let by_units = Packing::by_units(net);
        let warning = by_units.is_none().then(|| wrong_units(net, &[]));
        let packing = by_units.unwrap_or_else(|| Packing::by_places(net));
        Self {
            net,
            resources,
            is_certain: net.safe_by_construction || packing.is_evident,
            packing,
            warning,
        }
    }

    pub fn census(&mut self) -> Result<Census, Diagnostic> {
        Ok(self.survey(&[], true)?.census)
    }

    pub fn marking_graph(&mut self) -> Result<Result<Lts, Unfinished>, Diagnostic> {
        if !self.is_certain
            && let Census { limit: Some(limit), markings, .. } = self.census()?
        {
            return Ok(Err(Unfinished { limit, markings }));
        }
        Ok(graph::marking_graph(self.net, &self.packing, self.resources))
    }

    /// Goes on to the end if asked for the `whole`, or if the net has yet to be shown safe.
    fn survey(&mut self, goals: &[Goal], whole: bool) -> Result<Survey, Diagnostic> {
        loop {
            let extent = match (self.is_certain, whole) {
                (false, _) => Extent::Wary,
                (true, true) => Extent::Whole,
                (true, false) => Extent::Goals,
            };
            match survey::survey(self.net, &self.packing, goals, extent, self.resources) {
                Ok(survey) => {
                    self.is_certain |= survey.census.limit.is_none();
                    return Ok(survey);
                }
                Err(Overflow(path)) => {
                    require_safe(self.net, &path)?;
                    self.warning = Some(wrong_units(self.net, &path));
                    self.packing = Packing::by_places(self.net);
                }
            }
        }
    }

    fn survey_safe_net(&self, goals: &[Goal]) -> Survey {
        let survey = survey::survey(self.net, &self.packing, goals, Extent::Goals, self.resources);
        survey.unwrap_or_else(|_| unreachable!("only a wary survey looks for an overflow"))
    }
}

/// The tokens on each place after a firing sequence, in a net that need not be safe.
fn tokens_after(net: &Net, path: &[TransitionId]) -> Vec<usize> {
    let mut tokens = net.places.iter().map(|place| usize::from(place.initial)).collect_vec();
    for transition in path.iter().map(|&t| &net.transitions[t]) {
        transition.pre.iter().for_each(|place| tokens[place.index()] -= 1);
        transition.post.iter().for_each(|place| tokens[place.index()] += 1);
    }
    tokens
}

fn sequence(net: &Net, path: &[TransitionId]) -> String {
    path.iter().map(|&t| &net.transitions[t]).map(|t| known_as(&t.name(), &t.id)).join(", ")
}

fn known_as(name: &str, id: &str) -> String {
    if name == id { format!("`{name}`") } else { format!("`{name}` ({id})") }
}

fn require_safe(net: &Net, path: &[TransitionId]) -> Result<(), Diagnostic> {
    let Some(place) = tokens_after(net, path).iter().position(|&tokens| tokens > 1) else {
        return Ok(());
    };
    let place = known_as(&net.places[place].name, &net.places[place].id);
    Err(Diagnostic::new(format!(
        "the net `{}` is not safe: place {place} can get a second token",
        net.name
    ))
    .help(format!("this firing sequence puts it there: {}", sequence(net, path))))
}

fn wrong_units(net: &Net, path: &[TransitionId]) -> Diagnostic {
    let tokens = tokens_after(net, path);
    let crowded = net
        .units
        .iter()
        .find(|unit| unit.places.iter().map(|p| tokens[p.index()]).sum::<usize>() > 1);
    let unit = &crowded.expect("a group that overflows is a place or a unit").name;
    let when = if path.is_empty() {
        "from the start".into()
    } else {
        format!("after {}", sequence(net, path))
    };
    Diagnostic::new(format!("the nupn unit `{unit}` holds two tokens {when}"))
        .help("the units are ignored, which costs only speed and memory")
}
