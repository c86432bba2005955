//! What a file holds beyond a P/T net. Nothing is dropped in silence: colours, guards and
//! priorities are refused, and time, capacities and unknown labels get a warning.

use indexmap::IndexMap;

use super::kinds::{is_flag, is_type};
use super::labels::{content, label};
use super::objects::{Objects, is_arc};
use crate::import::xml::Element;
use crate::source::{Diagnostic, MOST_SHOWN};

/// Read elsewhere, or without bearing on which transitions can fire.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    // The standard and its drafts.
    "net", "name", "graphics", "toolspecific", "initialMarking", "marking", "inscription",
    "weight", "type",
    // PIPE.
    "token", "tokenclass", "labels", "definition", "rateparameter", "stategroup", "orientation",
    "rate", "infiniteServer", "tagged", "arcpath",
    // Tina, ProM, pm4py and TAPAAL.
    "label", "finalmarkings", "finalMarking", "feature", "k-bound", "constant", "shared-place",
    "shared-transition",
];

const HIGH_LEVEL_TYPES: [&str; 4] = ["symmetricnet", "highlevel", "hlpn", "colo"];

/// The warnings, one for each kind of thing that is ignored.
pub(super) fn review(
    root: Element,
    net: Element,
    objects: &Objects,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let net_type = net.attribute("type").unwrap_or_default();
    let last_word = net_type.rsplit('/').next().unwrap_or_default().to_ascii_lowercase();
    if HIGH_LEVEL_TYPES.iter().any(|word| last_word.contains(word)) {
        return Err(coloured(net, &format!("{net} is of the type `{net_type}`")));
    }
    check_priorities(objects)?;
    let mut review = Review::default();
    for element in root.children().chain(objects.others.iter().copied()) {
        review.label(net, element)?;
    }
    let nodes = objects.places.iter().chain(&objects.transitions).chain(&objects.references);
    for &object in nodes.chain(&objects.arcs) {
        review.attributes(object)?;
        object.children().try_for_each(|label| review.label(object, label))?;
    }
    for &reference in &objects.references {
        if label(reference, "initialMarking")?.is_some_and(|marking| marking != "0") {
            review.ignore(reference, "the marking of a reference place");
        }
    }
    Ok(review.warnings.into_values().collect())
}

pub(super) fn coloured(at: Element, sign: &str) -> Diagnostic {
    at.error(format!("coloured nets are not supported: {sign}"))
        .help("unfold it to a place/transition net first")
}

/// PIPE and TAPAAL give every transition a priority. It matters only if two differ.
fn check_priorities(objects: &Objects) -> Result<(), Diagnostic> {
    let mut first = None;
    for &transition in &objects.transitions {
        let Some(priority) = label(transition, "priority")? else { continue };
        let (other, expected) = first.get_or_insert_with(|| (transition, priority.clone()));
        if priority != *expected {
            return Err(transition
                .error(format!(
                    "priorities are not supported: {transition} has priority {priority}"
                ))
                .label(other.span(), format!("this one has {expected}")));
        }
    }
    Ok(())
}

#[derive(Default)]
struct Review {
    warnings: IndexMap<String, Diagnostic>,
}

impl Review {
    fn ignore(&mut self, at: Element, what: &str) {
        let is_one_too_many =
            self.warnings.len() >= MOST_SHOWN && !self.warnings.contains_key(what);
        let what = if is_one_too_many { "more than these warnings name" } else { what };
        self.warnings.entry(what.into()).or_insert_with(|| {
            at.error(format!("{what} is ignored, here and in the rest of the file"))
                .help("all results are about the net without it")
        });
    }

    fn label(&mut self, owner: Element, label: Element) -> Result<(), Diagnostic> {
        match label.name() {
            name if HARMLESS.contains(&name) => {}
            name if is_arc(owner) && (is_type(name) || is_flag(name)) => {}
            "hlinitialMarking" | "hlinscription" => {
                return Err(coloured(label, &format!("{owner} has {label}")));
            }
            "guard" | "condition" => {
                let expression = label.children_named("expression").next().unwrap_or(label);
                let is_blank = label.children().all(|child| child.name() != "structure");
                let text = content(expression);
                check_guard(owner, if text.is_empty() && !is_blank { "a term" } else { &text })?;
            }
            "priority" if owner.name() == "transition" => {}
            "timed" if content(label) == "false" => {}
            "timed" | "delay" => self.ignore(label, "timing"),
            // To PIPE, 0 is no bound.
            "capacity" if matches!(content(label).as_str(), "" | "0") => {}
            "capacity" => self.ignore(label, "the capacity of a place"),
            _ if label.attribute("source").is_some() && label.attribute("target").is_some() => {
                return Err(label.error(format!("{label} is an unknown kind of arc")));
            }
            name => self.ignore(label, &format!("<{name}>")),
        }
        Ok(())
    }

    /// TAPAAL keeps time in attributes, and ProM a guard.
    fn attributes(&mut self, object: Element) -> Result<(), Diagnostic> {
        let value = |name| object.attribute(name).unwrap_or_default().replace(' ', "");
        let interval = value("inscription");
        if (interval.starts_with(['[', '(']) && !interval.starts_with("[0,inf)"))
            || !matches!(value("invariant").as_str(), "" | "<inf")
            || value("urgent") == "true"
        {
            self.ignore(object, "timing");
        }
        if !matches!(value("capacity").as_str(), "" | "0") {
            self.ignore(object, "the capacity of a place");
        }
        check_guard(object, object.attribute("guard").unwrap_or_default())
    }
}

fn check_guard(owner: Element, guard: &str) -> Result<(), Diagnostic> {
    if guard.is_empty() || guard.eq_ignore_ascii_case("true") {
        return Ok(());
    }
    Err(owner.error(format!("guards are not supported: {owner} is guarded by {guard}")))
}
