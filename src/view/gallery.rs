//! The presets as the page's gallery shows them.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::answers::data_url;
use crate::config::{PRESETS, preset_title};
use crate::error::Error;
use crate::job::{Explorer, View};
use crate::model::{Experiment, names_a_follower};

/// The side of a thumbnail in pixels. A flow's cost far more.
const SIDE: usize = 320;
const FLOW_SIDE: usize = 128;

/// The thumbnails that have been drawn.
#[derive(Default)]
pub(super) struct Gallery(HashMap<&'static str, String>);

impl Gallery {
    pub(super) fn list(has_config: bool) -> Value {
        let presets = PRESETS.map(|(name, config)| {
            let has_line = |line: &str| config.lines().any(|own| own.trim() == line);
            json!({
                "name": name,
                "title": preset_title(config),
                "isFollowed": config.lines().filter_map(|line| line.strip_prefix("methods: [")?.split([',', ']']).next()).any(names_a_follower),
                "isFlow": has_line("kind: flow"),
            })
        });
        json!({"presets": presets, "hasConfig": has_config})
    }

    /// Of the preset's first method.
    pub(super) fn thumbnail(&mut self, name: &'static str) -> Result<Value, Error> {
        if !self.0.contains_key(name) {
            let experiment = Experiment::preset(name)?.with_first_method();
            let side = if experiment.problem.is_flow() {
                FLOW_SIDE
            } else {
                SIDE
            };
            let view = View {
                x: experiment.grid.x,
                y: experiment.grid.y,
                size: [side; 2],
            };
            let mut explorer = Explorer::new(&experiment, None)?;
            // A rough pass finds the solutions at less cost than a fine one that must be repeated.
            explorer.sketches(view, None)?;
            let picture = &explorer.sketches(view, Some(side * side))?[0].picture;
            self.0
                .insert(name, data_url("image/png", &picture.encode()));
        }
        Ok(json!({"picture": self.0[name]}))
    }
}
