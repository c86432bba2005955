//! SPIN as the peer. Only its verifier is timed, not the generating and compiling of it.

use crate::measure::{Measured, best, once};

/// `flags` are for `spin`, the C compiler and the verifier.
pub fn verify(promela: &str, flags: [&str; 3]) -> Measured {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("model.pml"), promela).unwrap();
    let run = |line: String| once(directory.path(), &line.split_whitespace().collect::<Vec<_>>());
    run(format!("spin {} -a model.pml", flags[0]));
    run(format!("cc -O2 -w {} pan.c -o pan", flags[1]));
    let measured = best(|| run(format!("./pan {}", flags[2])));
    let text = &measured.stdout;
    assert!(
        text.contains("errors: 0")
            && !text.contains("too small")
            && !text.contains("not completed"),
        "{text}"
    );
    measured
}

pub fn states(measured: &Measured) -> f64 {
    let line = measured.stdout.lines().find(|line| line.contains("states, stored")).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}
