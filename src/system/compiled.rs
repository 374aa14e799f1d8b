//! What all the programs of one problem share, so that it is made once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::integrator::Integrator;
use crate::eval::Backend;
use crate::formula::Template;

/// By default it keeps nothing, since a problem may still be changed. So does a copy.
#[derive(Default)]
pub struct Compiled(Option<Kept>);

#[derive(Default)]
struct Kept {
    evaluation: OnceLock<Arc<Template>>,
    integrators: Mutex<Vec<(Variant, Arc<Integrator>)>>,
}

/// An integrator's back end, and whether it has the Jacobian.
type Variant = (Backend, bool);

impl Compiled {
    /// For a problem that will not change again.
    pub fn keeping() -> Self {
        Self(Some(Kept::default()))
    }

    pub(super) fn evaluation(&self, make: impl FnOnce() -> Template) -> Arc<Template> {
        match &self.0 {
            Some(kept) => kept.evaluation.get_or_init(|| Arc::new(make())).clone(),
            None => Arc::new(make()),
        }
    }

    pub(super) fn integrator(
        &self,
        backend: Backend,
        with_jacobian: bool,
        make: impl FnOnce() -> Integrator,
    ) -> Arc<Integrator> {
        let Some(kept) = &self.0 else {
            return Arc::new(make());
        };
        let mut integrators = kept
            .integrators
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let kind = (backend, with_jacobian);
        if let Some((_, integrator)) = integrators.iter().find(|(own, _)| *own == kind) {
            return integrator.clone();
        }
        let integrator = Arc::new(make());
        integrators.push((kind, integrator.clone()));
        integrator
    }
}

impl Clone for Compiled {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl std::fmt::Debug for Compiled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Compiled")
    }
}
