//! The classic locks, and the library that they are written against.

mod common;

use std::fs;
use std::path::Path;

use common::{ROOT, Scratch, run};
use itertools::Itertools;
use serde_json::Value;

const MEMORIES: [&str; 6] = ["handshakes", "signals", "quiet", "overlapping", "safe", "regular"];

const COLUMNS: [(&str, &str); 6] = [
    ("safe", "weak_fairness"),
    ("regular", "weak_fairness"),
    ("signals", "weak_fairness"),
    ("signals", "justness"),
    ("quiet", "justness"),
    ("handshakes", "justness"),
];

/// Computed from the paper's rules and definitions, without a net. `docs/locks.md` has the key.
const GRADES: [(&str, &str); 9] = [
    ("peterson", "XXSSSM"),
    ("dekker", "MMSDSM"),
    ("dekker_rw_safe", "SSSDDM"),
    ("kessels", "XXSSSM"),
    ("burns_lynch", "DDDDDM"),
    ("lamport_one_bit", "DDDDDM"),
    ("dijkstra", "MDDMDM"),
    ("knuth", "MSSMMM"),
    ("szymanski", "XXSSSM"),
];

fn grade(checks: &[&Value]) -> char {
    let holds = |property: &str| {
        let own =
            checks.iter().filter(|check| check["name"].as_str().unwrap().starts_with(property));
        let verdicts = own.map(|check| check["verdict"].as_str().unwrap()).collect_vec();
        assert!(!verdicts.is_empty() && verdicts.iter().all(|v| ["holds", "violated"].contains(v)));
        !verdicts.contains(&"violated")
    };
    match ["mutual_exclusion", "deadlock_freedom", "starvation_freedom"].map(holds) {
        [false, _, _] => 'X',
        [true, false, false] => 'M',
        [true, true, false] => 'D',
        [true, true, true] => 'S',
        [true, false, true] => panic!("starvation freedom implies deadlock freedom"),
    }
}

fn grade_of(lock: &str, (memory, under): (&str, &str)) -> char {
    let (file, memory) = (format!("models/locks/{lock}.ccss"), format!("MEMORY={memory}"));
    let answer = run(&["check", &file, "-D", &memory, "--under", under, "--json"]).json();
    grade(&answer["checks"].as_array().unwrap().iter().collect_vec())
}

#[test]
fn every_lock_gets_its_grades() {
    let found = GRADES.map(|(lock, _)| (lock, COLUMNS.map(|c| grade_of(lock, c)).iter().join("")));
    assert_eq!(found, GRADES.map(|(lock, grades)| (lock, grades.to_owned())));
}

#[test]
fn the_manual_shows_these_grades() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/locks.md")).unwrap();
    for (lock, grades) in GRADES {
        let link = format!("(../models/locks/{lock}.ccss) |");
        let row = page.lines().find(|line| line.contains(&link)).unwrap();
        assert!(row.ends_with(&format!("| {} |", grades.chars().join(" | "))), "{row}");
    }
}

#[test]
fn a_sweep_gives_the_grades_of_single_runs() {
    let locks = ["peterson", "dekker"];
    let [first, second] = locks.map(|lock| format!("models/locks/{lock}.ccss"));
    let memories = format!("MEMORY={}", MEMORIES.join(","));
    let under = "justness,weak_fairness";
    let answer =
        run(&["check", &first, &second, "-D", &memories, "--under", under, "--json"]).json();
    for (lock, file) in locks.into_iter().zip([first, second]) {
        for (memory, under) in MEMORIES.into_iter().cartesian_product(under.split(',')) {
            let cell = answer["checks"].as_array().unwrap().iter().filter(|check| {
                check["file"] == file
                    && check["defines"]["MEMORY"] == memory
                    && check["under"] == under
            });
            assert_eq!(grade(&cell.collect_vec()), grade_of(lock, (memory, under)));
        }
    }
}

#[test]
fn peterson_survives_overlapping_writes_only_if_reads_wait() {
    assert_eq!(grade_of("peterson", ("overlapping", "justness")), 'S');
    assert_eq!(grade_of("peterson", ("safe", "justness")), 'X');
}

#[test]
fn no_lock_gives_a_warning_under_any_memory() {
    let locks = fs::read_dir(Path::new(ROOT).join("models/locks")).unwrap();
    let locks = locks.map(|entry| entry.unwrap().path().display().to_string()).collect_vec();
    assert_eq!(locks.len(), GRADES.len(), "each lock has its grades");
    let files =
        locks.iter().map(String::as_str).chain(["models/filter.ccss", "models/bakery.ccss"]);
    for (file, memory) in files.cartesian_product(MEMORIES) {
        let output = run(&["translate", file, "-D", &format!("MEMORY={memory}")]);
        assert_eq!((output.code, &*output.stderr), (0, ""), "{file} with {memory}");
    }
}

#[test]
fn an_assignment_outside_the_domain_gets_a_warning_under_every_memory() {
    let lock = fs::read_to_string(Path::new(ROOT).join("models/locks/peterson.ccss")).unwrap();
    let scratch =
        Scratch::with("slip.ccss", lock.replace("write(i, turn, i)", "write(i, turn, i + 1)"));
    for memory in MEMORIES {
        let warning =
            scratch.run(&["check", "slip.ccss", "-D", &format!("MEMORY={memory}")]).stderr;
        for phrase in ["warning", "turn,3)", "no partner", "slip.ccss:12"] {
            assert!(warning.contains(phrase), "no {phrase:?} with {memory} in:\n{warning}");
        }
    }
}

/// What a reader can see of `x`, which ranges over `0..3` and starts as 0, while these processes run.
fn observations(memory: &str, processes: &str) -> Vec<String> {
    let model = format!(
        r#"import "std/memory.ccss";
           const Threads = 1..2;
           symbol x;
           Read = sum v in 0..3: n(x, v).saw(v).0;
           init (Var(x, 0..3, 0) | {processes}) \ except {{saw}};
           check unseen for v in 0..3: always not enabled(saw(v));"#
    );
    let scratch = Scratch::with("memory.ccss", model);
    let output =
        scratch.run(&["check", "memory.ccss", "-D", &format!("MEMORY={memory}"), "--json"]);
    output
        .verdicts()
        .iter()
        .positions(|verdict| verdict == "violated")
        .map(|v| v.to_string())
        .collect()
}

#[test]
fn each_memory_lets_a_read_see_what_it_promises() {
    let after_one_write = "write(1, x, 1).Read";
    let during_a_write = "write(1, x, 1).0 | Read";
    let after_two_writes = "write(1, x, 1).'done.0 | write(2, x, 2).done.Read";
    for memory in MEMORIES {
        let seen = |processes| observations(memory, processes).concat();
        let (during, after) = match memory {
            "safe" => ("0123", "0123"),
            "overlapping" => ("01", "0123"),
            _ => ("01", "12"),
        };
        assert_eq!(seen(after_one_write), "1", "{memory}");
        assert_eq!(seen(during_a_write), during, "{memory}");
        assert_eq!(seen(after_two_writes), after, "{memory}");
    }
}
