//! SPIN as the peer. Only its verifier is timed, not the generating and compiling of it.

use tempfile::TempDir;

use crate::measure::{Measured, once};

pub struct Verifier(TempDir);

impl Verifier {
    pub fn build(model: &str, spin_flags: &str, compiler_flags: &str) -> Self {
        let verifier = Self(tempfile::tempdir().unwrap());
        std::fs::copy(model, verifier.0.path().join("model.pml")).unwrap();
        verifier.shell(&format!("spin {spin_flags} -a model.pml"));
        verifier.shell(&format!("cc -O2 -w {compiler_flags} pan.c -o pan"));
        verifier
    }

    /// The search must be complete, and find no error.
    pub fn run(&self, flags: &str) -> Measured {
        let measured = self.shell(&format!("./pan {flags}"));
        let says = |phrase| measured.stdout.contains(phrase);
        assert!(
            says("errors: 0") && !says("too small") && !says("not completed"),
            "{}",
            measured.stdout
        );
        measured
    }

    fn shell(&self, line: &str) -> Measured {
        once(self.0.path(), &line.split_whitespace().collect::<Vec<_>>())
    }
}

pub fn states(measured: &Measured) -> f64 {
    let line = measured.stdout.lines().find(|line| line.contains("states, stored")).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}
