//! One pass over the reachable markings. It counts them, looks for any number of goals at once,
//! and checks that the packing is sound for a net that is not known to be safe.

use std::time::{Duration, Instant};

use index_vec::IndexVec;
use itertools::Itertools;

use super::packed::{Cube, Moment, Packing, Player, Predicate, Stepper};
use super::search::{Bfs, Expander, Metered, Progress, Width, with_width};
use super::{Limit, Resources};
use crate::logic::{Formula, Test};
use crate::net::{Net, Transition, TransitionId};

/// A kind of marking to look for.
pub(super) struct Goal {
    pub formula: Formula<Test>,
    pub wants_path: bool,
}

pub(super) struct Reached {
    /// A shortest one, if it was wanted.
    pub path: Vec<TransitionId>,
    pub markings: u64,
    pub time: Duration,
}

/// The size of a marking graph, or of the part that was seen.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Census {
    pub markings: u64,
    pub firings: u64,
    /// Those that enable nothing, and are not cut off.
    pub dead: u64,
    pub cut_off: u64,
    pub limit: Option<Limit>,
}

#[derive(Default)]
pub(super) struct Survey {
    pub census: Census,
    /// For each goal.
    pub reached: Vec<Option<Reached>>,
}

/// A shortest firing sequence that puts a second token in a group.
pub(super) struct Overflow(pub Vec<TransitionId>);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// Stop once all goals are reached.
    Goals,
    Whole,
    /// The whole, and watch for an [`Overflow`].
    Wary,
}

pub(super) fn survey(
    net: &Net,
    packing: &Packing,
    goals: &[Goal],
    extent: Extent,
    resources: &Resources,
) -> Result<Survey, Overflow> {
    let compile = |goal: &Goal| {
        [Moment::Marking, Moment::Cutoff].map(|m| Predicate::new(&goal.formula, m, net, packing))
    };
    let hazards =
        net.transitions.iter().filter(|_| extent == Extent::Wary).map(|t| vacancies(t, packing));
    let plan = Plan {
        goals,
        predicates: goals.iter().map(compile).collect(),
        vacancies: hazards.collect(),
        extent,
    };
    let mut survey =
        Survey { census: Census::default(), reached: goals.iter().map(|_| None).collect() };
    let initial = packing.initial(net, packing.words());
    let result = with_width!(packing.words(), |width| {
        let stepper = Stepper::new(net, packing, width);
        resources.install(|| plan.carry_out(&stepper, &initial, &mut survey, resources))
    });
    match result {
        Ok(Some(overflow)) => return Err(overflow),
        Ok(None) => {}
        Err(limit) => survey.census.limit = Some(limit),
    }
    Ok(survey)
}

/// The groups that must be empty for a transition to fire safely.
fn vacancies(transition: &Transition, packing: &Packing) -> Vec<Cube> {
    const NEVER: Cube = Cube { word: 0, mask: 0, value: 1 };
    let gains = packing.gains(transition).into_iter().filter(|&(_, gain)| gain > 0).collect_vec();
    let takes_from = |group| transition.pre.iter().any(|&place| packing.group(place) == group);
    if gains.iter().any(|&(group, gain)| gain > 1 || takes_from(group)) {
        return vec![NEVER];
    }
    Cube::merged(gains.into_iter().map(|(group, _)| packing.fields[group].equals(0)))
}

struct Plan<'a> {
    goals: &'a [Goal],
    /// For each goal: in an ordinary marking, and in one that is cut off.
    predicates: Vec<[Predicate; 2]>,
    /// Empty unless the survey is wary.
    vacancies: IndexVec<TransitionId, Vec<Cube>>,
    extent: Extent,
}

/// One thread's share. Of several markings that would do it keeps the least, so that the choice
/// does not depend on how they were shared out.
#[repr(align(128))]
struct Surveyor<'a, W> {
    plan: &'a Plan<'a>,
    width: W,
    player: Player<'a, W>,
    census: Census,
    /// The goals that no earlier level reached, each with a marking on this level that does.
    open: Vec<(usize, Option<Vec<u64>>)>,
    overflow: Option<(Vec<u64>, TransitionId)>,
}

impl Plan<'_> {
    fn carry_out<W: Width>(
        &self,
        stepper: &Stepper<W>,
        initial: &[u64],
        survey: &mut Survey,
        resources: &Resources,
    ) -> Result<Option<Overflow>, Limit> {
        let start = Instant::now();
        let mut bfs = Bfs::new(stepper.width, initial, resources.threads(), resources)?;
        let surveyor = |_| Surveyor {
            plan: self,
            width: stepper.width,
            player: stepper.player(),
            census: Census::default(),
            open: (0..self.goals.len()).map(|goal| (goal, None)).collect(),
            overflow: None,
        };
        let mut surveyors = (0..resources.threads()).map(surveyor).collect_vec();
        loop {
            let level = bfs.level();
            let progress = bfs.step(&mut surveyors);
            survey.census = total(&surveyors, bfs.len());
            // What part of a level has been seen depends on the threads, so a limit that does not
            // must not let that part decide a verdict.
            match progress {
                Ok(Progress::WithinLevel) => continue,
                Err(Limit::Markings) => return Err(Limit::Markings),
                _ => {}
            }
            let path_to = |marking: &[u64]| {
                let mut player = stepper.player();
                let path = bfs.path_to(marking, level, &mut player)?;
                Ok(path
                    .windows(2)
                    .map(|pair| player.transition_between(&pair[0], &pair[1]))
                    .collect_vec())
            };
            if let Some((marking, last)) =
                surveyors.iter().filter_map(|s| s.overflow.as_ref()).min()
            {
                return Ok(Some(Overflow([path_to(marking)?, vec![*last]].concat())));
            }
            for position in (0..surveyors[0].open.len()).rev() {
                let Some(marking) =
                    surveyors.iter().filter_map(|s| s.open[position].1.as_ref()).min()
                else {
                    continue;
                };
                let goal = surveyors[0].open[position].0;
                let path = if self.goals[goal].wants_path { path_to(marking)? } else { vec![] };
                survey.reached[goal] =
                    Some(Reached { path, markings: survey.census.markings, time: start.elapsed() });
                surveyors.iter_mut().for_each(|surveyor| drop(surveyor.open.swap_remove(position)));
            }
            if progress? == Progress::Exhausted
                || (self.extent == Extent::Goals && surveyors[0].open.is_empty())
            {
                return Ok(None);
            }
        }
    }
}

fn total<W>(surveyors: &[Surveyor<W>], markings: usize) -> Census {
    let sum = |count: fn(&Census) -> u64| surveyors.iter().map(|s| count(&s.census)).sum();
    let (firings, dead, cut_off) = (sum(|c| c.firings), sum(|c| c.dead), sum(|c| c.cut_off));
    Census { markings: markings as u64, firings, dead, cut_off, limit: None }
}

impl<W: Width> Expander for Surveyor<'_, W> {
    #[inline(always)]
    fn expand(&mut self, marking: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        let is_cut_off = self.player.look_at(marking);
        let enabled = self.player.enabled();
        self.census.firings += enabled.len() as u64;
        self.census.dead += u64::from(enabled.is_empty() && !is_cut_off);
        self.census.cut_off += u64::from(is_cut_off);
        for (goal, least) in &mut self.open {
            if self.plan.predicates[*goal][usize::from(is_cut_off)].holds(self.width, marking, None)
                && least.as_deref().is_none_or(|least| marking < least)
            {
                *least = Some(marking.to_vec());
            }
        }
        if self.plan.extent == Extent::Wary {
            let fits = |t: TransitionId| {
                self.plan.vacancies[t].iter().all(|cube| cube.holds(self.width, marking))
            };
            if let Some(transition) = enabled.iter().copied().filter(|&t| !fits(t)).min() {
                let found = (marking.to_vec(), transition);
                self.overflow = self.overflow.take().into_iter().chain([found]).min();
                return Ok(());
            }
        }
        self.player.fire_all(marking, successors)
    }
}
