//! The reachability and LTL formulas of the Model Checking Contest.

use rustc_hash::FxHashMap;

use super::xml::{Element, Xml};
use crate::limits::{Budget, Limits, deep};
use crate::logic::{Atom, Check, Formula, Runs, TokenSum};
use crate::net::{Criterion, Net, PlaceId};
use crate::source::{Diagnostic, FileId, Sources};

pub(crate) fn read_contest_formulas(
    sources: &Sources,
    file: FileId,
    net: &Net,
    limits: &Limits,
) -> Result<Vec<Check>, Diagnostic> {
    let xml = Xml::parse(sources, file, limits)?;
    let root = xml.root();
    if root.name() != "property-set" {
        return Err(root.error(format!("expected the contest's <property-set>, found {root}")));
    }
    let mut reader = Reader {
        places: Names::new(net.places.iter().map(|p| (p.id.as_str(), p.name.as_str()))),
        transitions: Names::new(net.transitions.iter().map(|t| (t.id.as_str(), t.label.as_str()))),
        net,
        budget: Budget::new(*limits),
    };
    let mut seen = FxHashMap::default();
    let mut checks = vec![];
    for property in root.children() {
        if property.name() != "property" {
            return Err(property.error(format!("expected <property>, found {property}")));
        }
        let id = property.required_child("id")?;
        let name = id.text();
        if let Some(first) = seen.insert(name.clone(), id.span()) {
            return Err(id
                .error(format!("the id `{name}` is used twice"))
                .label(first, "first use"));
        }
        let [quantified] = operands(property.required_child("formula")?)?;
        let (runs, formula) = reader.quantified(quantified)?;
        checks.push(Check { name, formula, under: Criterion::Progress, runs });
    }
    if checks.is_empty() { Err(root.error("the file holds no <property>")) } else { Ok(checks) }
}

struct Reader<'a> {
    net: &'a Net,
    places: Names<'a>,
    transitions: Names<'a>,
    budget: Budget,
}

impl Reader<'_> {
    /// A path quantifier, perhaps negated.
    fn quantified(&mut self, mut element: Element) -> Result<(Runs, Formula), Diagnostic> {
        let mut negated = false;
        while element.name() == "negation" {
            [element] = operands(element)?;
            negated = !negated;
        }
        let runs = match (element.name(), negated) {
            ("all-paths", false) | ("exists-path", true) => Runs::AllMaximal,
            ("all-paths", true) | ("exists-path", false) => Runs::SomeMaximal,
            _ => return Err(unsupported(element, "<all-paths> or <exists-path>")),
        };
        let [body] = operands(element)?;
        let formula = self.formula(body, 1)?;
        Ok((runs, if negated { formula.negated() } else { formula }))
    }

    fn formula(&mut self, element: Element, depth: usize) -> Result<Formula, Diagnostic> {
        let limit = self.budget.limits.formula_nesting();
        if depth > limit {
            return Err(element.too_deep("this formula is", limit));
        }
        let mut operand = |operand| deep(|| self.formula(operand, depth + 1));
        let mut within = |outer| operands(outer).and_then(|[only]| operand(only)).map(Box::new);
        Ok(match element.name() {
            "negation" => Formula::Not(within(element)?),
            "next" => Formula::Next(within(element)?),
            "globally" => Formula::Always(within(element)?),
            "finally" => Formula::Eventually(within(element)?),
            "until" => {
                operands::<2>(element)?;
                let before = within(element.required_child("before")?)?;
                Formula::Until(before, within(element.required_child("reach")?)?)
            }
            "conjunction" => {
                Formula::And(element.children().map(operand).collect::<Result<_, _>>()?)
            }
            "disjunction" => {
                Formula::Or(element.children().map(operand).collect::<Result<_, _>>()?)
            }
            _ => self.atom(element)?,
        })
    }

    fn atom(&mut self, element: Element) -> Result<Formula, Diagnostic> {
        let fireable = |transitions| Formula::Atom(Atom::Fireable(transitions));
        Ok(match element.name() {
            "true" => Formula::Constant(true),
            "false" => Formula::Constant(false),
            "is-fireable" => fireable(self.transitions.listed(element, "transition")?),
            "deadlock" => {
                if !self.budget.spend(self.net.transitions.len() as u64) {
                    return Err(element
                        .error("the formulas of this file exceed the expansion limit")
                        .help("raise the limit with --max-expansion"));
                }
                fireable(self.net.transitions.indices().collect()).negated()
            }
            _ => self.comparison(element)?,
        })
    }

    fn comparison(&self, element: Element) -> Result<Formula, Diagnostic> {
        type Relation = fn(Formula, Formula) -> Formula;
        let relation: Relation = match element.name() {
            "integer-le" => |at_most, _| at_most,
            "integer-ge" => |_, at_least| at_least,
            "integer-lt" => |_, at_least| at_least.negated(),
            "integer-gt" => |at_most, _| at_most.negated(),
            "integer-eq" => |at_most, at_least| Formula::And(vec![at_most, at_least]),
            "integer-ne" => |at_most, at_least| Formula::And(vec![at_most, at_least]).negated(),
            _ => return Err(unsupported(element, "an operator of LTL or a condition on markings")),
        };
        let [left, right] = operands(element)?;
        let (left, right) = (self.sum(left)?, self.sum(right)?);
        let at_most = Formula::Atom(Atom::AtMost(left.clone(), right.clone()));
        Ok(relation(at_most, Formula::Atom(Atom::AtMost(right, left))))
    }

    fn sum(&self, element: Element) -> Result<TokenSum, Diagnostic> {
        let mut sum = TokenSum::default();
        let mut terms = vec![element];
        while let Some(term) = terms.pop() {
            match term.name() {
                "integer-sum" => terms.extend(term.children()),
                "tokens-count" => sum.places.extend(self.places.listed::<PlaceId>(term, "place")?),
                "integer-constant" => {
                    // With 32 bits each, no sum of the constants in a file can overflow.
                    let text = term.text();
                    let fault = |_| term.error(format!("`{text}` is not an integer of 32 bits"));
                    sum.constant += i64::from(text.parse::<i32>().map_err(fault)?);
                }
                _ => return Err(unsupported(term, "<tokens-count> or <integer-constant>")),
            }
        }
        Ok(sum)
    }
}

fn operands<const N: usize>(element: Element<'_>) -> Result<[Element<'_>; N], Diagnostic> {
    element.children().collect::<Vec<_>>().try_into().map_err(|found: Vec<_>| {
        let plural = if N == 1 { "" } else { "s" };
        element.error(format!("{element} takes {N} operand{plural}, but has {}", found.len()))
    })
}

fn unsupported(element: Element, expected: &str) -> Diagnostic {
    element
        .error(format!("expected {expected}, found {element}"))
        .help("the contest's reachability and LTL formulas are read, but not CTL or upper bounds")
}

/// The contest speaks of a node by its id. People also use its name, which is fine if it is unique.
struct Names<'a> {
    /// `None` for a name that several nodes have.
    indices: FxHashMap<&'a str, Option<usize>>,
}

impl<'a> Names<'a> {
    fn new(ids_and_names: impl Iterator<Item = (&'a str, &'a str)> + Clone) -> Self {
        let mut indices = FxHashMap::default();
        for (index, (_, name)) in ids_and_names.clone().enumerate() {
            indices.entry(name).and_modify(|shared| *shared = None).or_insert(Some(index));
        }
        indices.extend(ids_and_names.enumerate().map(|(index, (id, _))| (id, Some(index))));
        Self { indices }
    }

    fn listed<Id: From<usize>>(&self, list: Element, kind: &str) -> Result<Vec<Id>, Diagnostic> {
        let find = |item: Element| {
            let name = item.text();
            match self.indices.get(name.as_str()) {
                _ if item.name() != kind => Err(item.error(format!("expected <{kind}>"))),
                Some(Some(index)) => Ok(Id::from(*index)),
                Some(None) => Err(item.error(format!("several {kind}s are named `{name}`"))),
                None => Err(item
                    .error(format!("the net has no {kind} `{name}`"))
                    .suggest(&name, self.indices.keys().copied())),
            }
        };
        if list.children().next().is_none() {
            return Err(list.error(format!("{list} lists no <{kind}>")));
        }
        list.children().map(find).collect()
    }
}
