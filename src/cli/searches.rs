//! Runs searches within the user's bounds, with a progress line, and open to Ctrl-C.

use std::sync::Arc;

use super::{interrupt, progress, terminal};
use crate::analyse::{Analyser, Bounds, Resources};
use crate::load::Loaded;
use crate::source::Error;

pub(super) struct Searches {
    pub resources: Arc<Resources>,
}

impl Searches {
    /// Memory is measured here, so call this once the input is loaded.
    pub fn new(bounds: Bounds) -> Self {
        Self { resources: Arc::new(Resources::new(bounds)) }
    }

    pub fn run<R>(&self, work: impl FnOnce() -> R) -> R {
        interrupt::under_way().search = Some(self.resources.clone());
        let result = progress::showing(&self.resources, work);
        interrupt::under_way().search = None;
        result
    }

    pub fn analyse<R, E: Into<Error>>(
        &self,
        loaded: &Loaded,
        work: impl FnOnce(&mut Analyser) -> Result<R, E>,
    ) -> Result<R, Error> {
        let mut analyser = Analyser::new(&loaded.system.net, &self.resources);
        let result = self.run(|| work(&mut analyser)).map_err(Into::into)?;
        analyser
            .warning
            .inspect(|warning| terminal::tell_once(&warning.as_warning(&loaded.sources)));
        Ok(result)
    }
}
