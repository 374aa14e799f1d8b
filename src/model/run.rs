//! A method as an experiment lists it, and at one noise level.

use super::label::file_stem_of;
use super::method::Method;
use super::noise::Noise;

#[derive(Clone, Debug)]
pub struct MethodEntry {
    pub label: String,
    pub method: Method,
}

/// One method at one noise level.
#[derive(Clone, Debug)]
pub struct RunPlan {
    pub name: String,
    /// The name without the noise level.
    pub label: String,
    pub method: Method,
    pub noise: Option<Noise>,
}

impl RunPlan {
    pub fn all(methods: &[MethodEntry], levels: &[Option<Noise>]) -> Vec<Self> {
        let plan = |MethodEntry { label, method }: &MethodEntry, noise: Option<Noise>| {
            let stem = file_stem_of(label);
            let name = match noise.map(|noise| noise.sigma) {
                None => stem,
                Some(sigma @ 1e-12..1e12) => format!("{stem}-sigma-{sigma}"),
                Some(sigma) => format!("{stem}-sigma-{sigma:e}"),
            };
            Self {
                name,
                label: label.clone(),
                method: method.clone(),
                noise,
            }
        };
        methods
            .iter()
            .flat_map(|entry| levels.iter().map(move |&noise| plan(entry, noise)))
            .collect()
    }

    pub fn caption(&self) -> String {
        self.noise.map_or(self.label.clone(), |noise| {
            format!("{}, σ = {}", self.label, noise.sigma)
        })
    }
}
