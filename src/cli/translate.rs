//! `translate`.

use itertools::Itertools;

use super::arguments::{Format, Translate};
use super::output::Destination;
use super::{Status, Stdout, open, terminal};
use crate::export;
use crate::logic::Check;
use crate::source::{Diagnostic, Error};

pub(super) fn run(
    Translate { file, output, to, selection, reading }: &Translate,
) -> Result<Status, Error> {
    let (_, mut loaded) = open(file, &reading.request(selection)?, Stdout::Data)?;
    match selection.criteria()[..] {
        [] => {}
        [under] => loaded.system.checks.iter_mut().for_each(|check| check.under = under),
        _ => return Err(Diagnostic::new("`translate` takes one criterion after --under").into()),
    }
    let system = &loaded.system;
    let is_chosen = !selection.only.is_empty() || !selection.formulas.is_empty();
    let claim = if *to == Format::Promela { claim(&system.checks, is_chosen)? } else { None };
    Destination::chosen(output.as_deref(), &loaded)?.write(|out| match to {
        Format::Pnml => export::write_pnml(system, out),
        Format::Snakes => export::write_pnml_for_snakes(system, out),
        Format::Dot => export::write_dot(system, out),
        Format::Tina => export::write_tina(system, out),
        Format::Pep => export::write_pep(system, out),
        Format::Promela => export::write_promela(system, claim, out),
        Format::Mcc => export::write_contest_formulas(system, out),
    })?;
    Ok(Status::Done)
}

/// SPIN decides one check at a time.
fn claim(checks: &[Check], is_chosen: bool) -> Result<Option<&Check>, Diagnostic> {
    match checks {
        [] => Ok(None),
        _ if !is_chosen => {
            terminal::note("this is the net without a claim; --only or --formula adds one");
            Ok(None)
        }
        [check] => Ok(Some(check)),
        _ => Err(Diagnostic::new(format!(
            "Promela takes one check, and {} are chosen",
            checks.len()
        ))
        .help(format!(
            "choose one with --only: {}",
            checks.iter().take(20).map(|check| &check.name).join(", ")
        ))),
    }
}
