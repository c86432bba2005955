//! Many verdicts as one table: over criteria, files, or the values of constants.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use super::Checked;
use super::verdicts::{Lines, stopped};
use super::words::{BOLD, aligned, coloured, plain, styled};
use crate::analyse::{Answer, Verdict};
use crate::net::Criterion;

/// The columns are the criteria if there are several, and else the values of the constant that has
/// the most. All else that varies goes into the rows.
pub(crate) fn table(all: &[Checked]) -> String {
    let by_criterion =
        all.iter().flat_map(|checked| &checked.answers).any(|answers| answers.len() > 1);
    let defines = all.iter().flat_map(|checked| &checked.defines).unique().collect_vec();
    let values = |name: &&str| defines.iter().filter(|define| define.name == *name).count();
    let mut swept = defines
        .iter()
        .map(|define| define.name.as_str())
        .unique()
        .filter(|name| values(name) > 1)
        .collect_vec();
    let across = swept.iter().copied().rev().max_by_key(values).filter(|_| !by_criterion);
    swept.retain(|&name| Some(name) != across);
    let several_files = !all.iter().map(|checked| &checked.file).all_equal();

    let mut columns = IndexSet::new();
    let mut rows = IndexMap::<Vec<String>, Vec<(usize, &Answer)>>::new();
    for checked in all {
        let value = |name: &str| checked.defines.iter().find(|define| define.name == name);
        for (check, answers) in checked.loaded.system.checks.iter().zip(&checked.answers) {
            let file = several_files.then(|| checked.file.clone());
            let settings =
                swept.iter().map(|name| value(name).map_or("-".into(), |d| d.value.clone()));
            let under = (!by_criterion).then(|| answers[0].under.to_string());
            let key =
                file.into_iter().chain(settings).chain([check.name.clone()]).chain(under).collect();
            rows.entry(key).or_default().extend(answers.iter().map(|answer| {
                let heading = match across.and_then(value) {
                    _ if by_criterion => answer.under.to_string(),
                    Some(define) => define.to_string(),
                    None => "verdict".into(),
                };
                (columns.insert_full(heading).0, answer)
            }));
        }
    }

    let shows_need = by_criterion && columns.len() == Criterion::ALL.len();
    let headings = (several_files.then_some("file").into_iter().chain(swept).chain(["check"]))
        .chain((!by_criterion).then_some("under"))
        .chain(columns.iter().map(String::as_str))
        .chain(shows_need.then_some("needs"));
    let mut cells = vec![headings.map(|heading| styled(BOLD, &plain(heading))).collect_vec()];
    for (key, answers) in &rows {
        let verdict = |column| {
            answers
                .iter()
                .find(|&&(c, _)| c == column)
                .map_or("-".into(), |(_, a)| coloured(a.verdict))
        };
        let need =
            shows_need.then(|| weakest_assumption(answers.iter().map(|&(_, answer)| answer)));
        cells.push(
            key.iter()
                .map(|cell| plain(cell))
                .chain((0..columns.len()).map(verdict))
                .chain(need)
                .collect(),
        );
    }
    let unknown = rows.iter().flat_map(|(key, answers)| {
        answers.iter().map(move |&(column, answer)| (key, column, answer))
    });
    let notes = unknown.filter_map(|(key, column, answer)| {
        Some(plain(&format!(
            "{}, {}: {}",
            key.join(" "),
            columns[column],
            stopped(answer.limit?, answer.markings)
        )))
    });
    let text = aligned(&cells).into_iter().chain(notes).map(|line| line + "\n").collect::<String>();
    if let [only] = all { text + &strongest_counterexamples(only) } else { text }
}

fn weakest_assumption<'a>(mut answers: impl Iterator<Item = &'a Answer>) -> String {
    match answers.find(|answer| answer.verdict != Verdict::Violated) {
        Some(answer) if answer.verdict == Verdict::Unknown => "unknown".into(),
        Some(answer) => answer.under.to_string(),
        None => "none is enough".into(),
    }
}

/// A run that is complete under one criterion is so under the weaker ones, so one for each check will do.
fn strongest_counterexamples(checked: &Checked) -> String {
    let (system, lines) = (&checked.loaded.system, Lines::new(&checked.loaded.system));
    let strongest = system.checks.iter().zip(&checked.answers).filter_map(|(check, answers)| {
        Some(format!(
            "\n{}",
            lines.verdict(check, answers.iter().rfind(|answer| answer.counterexample.is_some())?)
        ))
    });
    strongest.collect()
}
