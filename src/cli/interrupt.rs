//! Ctrl-C. During a search it stops the search, so that the verdicts so far are kept. At any other
//! time, or a second time, it ends the program and takes a half-written file with it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::analyse::Resources;

/// What shells report for a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

pub(super) struct UnderWay {
    pub search: Option<Arc<Resources>>,
    pub temporary_file: Option<PathBuf>,
}

/// While this is held, an interrupt waits.
pub(super) fn under_way() -> MutexGuard<'static, UnderWay> {
    static UNDER_WAY: Mutex<UnderWay> = Mutex::new(UnderWay { search: None, temporary_file: None });
    UNDER_WAY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where a handler cannot be installed, the signal keeps its usual meaning.
pub(super) fn install() {
    let _ = ctrlc::set_handler(|| {
        let mut under_way = under_way();
        if let Some(resources) = under_way.search.take() {
            return resources.interrupt();
        }
        let _ = under_way.temporary_file.as_ref().map(std::fs::remove_file);
        std::process::exit(INTERRUPTED);
    });
    // Passing `ulimit -f` should fail a write as a full disk does, and not end the program.
    #[cfg(target_os = "linux")]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
