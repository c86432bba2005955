//! Decides a list of checks: all invariants in one survey, then the others side by side.

use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use itertools::Itertools;

use super::question::{Finding, Method, Question};
use super::survey::{Goal, Reached, Survey};
use super::{Analyser, Answer, Limit, replay, temporal};
use crate::logic::{Check, Formula, Resolver, Test};
use crate::net::{Criterion, Run, RunKind};
use crate::source::Diagnostic;

/// Is told the answers to a check, by its index, as soon as they are known.
pub(crate) type Listener<'a> = &'a (dyn Fn(usize, &[Answer]) + Sync);

struct Batch<'a> {
    analyser: &'a Analyser<'a>,
    reaches_cutoff: OnceLock<Result<bool, Limit>>,
    answers: Vec<OnceLock<Result<Vec<Answer>, Diagnostic>>>,
    listener: Listener<'a>,
}

impl Analyser<'_> {
    /// For each check, an answer under each of the `criteria`, or under its own if there are none.
    pub fn check(
        &mut self,
        checks: &[Check],
        criteria: &[Criterion],
        expansion: u64,
        listener: Listener,
    ) -> Result<Vec<Vec<Answer>>, Diagnostic> {
        let (start, resolver) = (Instant::now(), Resolver::new(self.net));
        let criteria = criteria.iter().copied().sorted().dedup().collect_vec();
        let questions =
            checks.iter().map(|check| Question::new(check, &criteria, &resolver, expansion));
        let questions: Vec<_> = questions.try_collect()?;
        let goals = questions.iter().filter_map(|question| match &question.method {
            Method::Reach(bad) => Some(bad.clone()),
            Method::Accept(_) => None,
        });
        let goals = goals.map(|formula| Goal { formula, wants_path: true }).collect_vec();
        let Survey { census, reached } = if goals.is_empty() && self.is_certain {
            Survey::default()
        } else {
            self.survey(&goals, false)?
        };

        let answers = questions.iter().map(|_| OnceLock::new()).collect();
        let batch = Batch { analyser: self, reaches_cutoff: OnceLock::new(), answers, listener };
        if census.cut_off > 0 {
            batch.reaches_cutoff.get_or_init(|| Ok(true));
        }
        let unreached = census
            .limit
            .map_or(Finding::Nothing { reaches_cutoff: census.cut_off > 0 }, Finding::CutShort);
        let (mut reached, mut temporal) = (reached.into_iter(), vec![]);
        for (index, question) in questions.iter().enumerate() {
            let found = match question.method {
                Method::Reach(_) => reached.next().flatten(),
                Method::Accept(_) if self.is_certain => {
                    temporal.push((index, question));
                    continue;
                }
                // The survey was cut short before it could show that the net is safe.
                Method::Accept(_) => None,
            };
            let (finding, markings, time) = match found {
                Some(Reached { path, markings, time }) => (
                    Finding::Run(Run { kind: RunKind::Prefix, prefix: path, cycle: vec![] }),
                    markings,
                    time,
                ),
                None => (unreached.clone(), census.markings, start.elapsed()),
            };
            let answer = |&under| question.answer(self.net, under, finding.clone(), markings, time);
            batch.settle(index, question.criteria.iter().map(answer).collect());
        }
        batch.decide_all(temporal);
        batch.answers.into_iter().filter_map(OnceLock::into_inner).collect()
    }
}

impl Batch<'_> {
    fn settle(&self, index: usize, answers: Result<Vec<Answer>, Diagnostic>) {
        if let Ok(answers) = self.answers[index].get_or_init(|| answers) {
            (self.listener)(index, answers);
        }
    }

    fn decide_all(&self, questions: Vec<(usize, &Question)>) {
        let resources = self.analyser.resources;
        let (has_company, crowded) =
            (resources.threads() > 1 && questions.len() > 1, Mutex::new(vec![]));
        resources.share(questions.into_iter(), |(index, question)| match self.decide(question) {
            Ok(answers)
                if has_company && answers.iter().any(|a| a.limit == Some(Limit::Memory)) =>
            {
                crowded.lock().expect("no thread has panicked").push((index, question));
            }
            answers => self.settle(index, answers),
        });
        // What did not fit beside other searches may fit alone.
        let crowded = crowded.into_inner().expect("no thread has panicked");
        for (index, question) in crowded.into_iter().sorted_by_key(|&(index, _)| index) {
            self.settle(index, self.decide(question));
        }
    }

    fn decide(&self, question: &Question) -> Result<Vec<Answer>, Diagnostic> {
        let Analyser { net, packing, resources, .. } = self.analyser;
        let Method::Accept(automaton) = &question.method else {
            unreachable!("the survey has settled the others")
        };
        let (mut answers, mut latest) = (vec![], None);
        for &under in &question.criteria {
            let (start, completeness) = (Instant::now(), question.completeness(under));
            // A stronger criterion admits fewer runs, so an earlier finding often stands.
            let standing = latest.filter(|(finding, _)| match finding {
                Finding::Nothing { .. } => true,
                Finding::Run(run) => replay::is_complete(net, run, completeness),
                Finding::CutShort(_) => false,
            });
            let (finding, markings) = standing.unwrap_or_else(|| {
                let (run, coverage) =
                    temporal::accepted_run(net, packing, automaton, completeness, resources);
                let finding = run.and_then(|run| match run {
                    Some(run) => Ok(Finding::Run(run)),
                    None => Ok(Finding::Nothing {
                        reaches_cutoff: coverage.met_cutoff || self.reaches_cutoff()?,
                    }),
                });
                (finding.unwrap_or_else(Finding::CutShort), coverage.markings)
            });
            answers.push(question.answer(
                net,
                under,
                finding.clone(),
                markings,
                start.elapsed(),
            )?);
            latest = Some((finding, markings));
        }
        Ok(answers)
    }

    /// A product need not hold every marking, so one that met no cutoff does not rule one out.
    fn reaches_cutoff(&self) -> Result<bool, Limit> {
        // Not `get_or_init`: a thread that waits within the survey may take up another check.
        if let Some(&known) = self.reaches_cutoff.get() {
            return known;
        }
        let net = self.analyser.net;
        let cutoffs = net.places.indices().filter(|&place| net.places[place].cutoff).collect_vec();
        if cutoffs.is_empty() {
            return Ok(false);
        }
        let goal = Goal { formula: Formula::Atom(Test::Marked(cutoffs)), wants_path: false };
        let Survey { census, reached } = self.analyser.survey_safe_net(&[goal]);
        let found =
            if reached[0].is_some() { true } else { census.limit.map_or(Ok(false), Err)? };
        *self.reaches_cutoff.get_or_init(|| Ok(found))
    }
}
