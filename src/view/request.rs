//! What the page may ask, and how much.

use serde::Deserialize;

use crate::display::Scale;
use crate::job::View;

const LONGEST_SIDE: usize = 4096;
const MOST_TILE_PIXELS: usize = 1 << 19;
const MOST_METHODS: usize = 2;
const MOST_EDITS: usize = 2000;
const LONGEST_PATH: usize = 4;

#[derive(Deserialize)]
pub(super) struct Request {
    /// A config's text, or else a preset's name, or else an equation. By default it is the config
    /// that the server was started with.
    pub config: Option<String>,
    pub preset: Option<String>,
    pub equation: Option<String>,
    #[serde(default)]
    pub methods: Vec<String>,
    /// Configs of one family are edits of each other, and hand their colours on.
    #[serde(default)]
    pub family: String,
    #[serde(flatten)]
    pub task: Task,
}

/// A value for the key at `path`. Within `methods` the path has a label in place of an index.
#[derive(Deserialize)]
pub(super) struct Edit {
    pub path: Vec<String>,
    pub value: String,
}

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "lowercase")]
pub(super) enum Task {
    Presets,
    Thumbnail,
    Open {
        #[serde(default)]
        edits: Vec<Edit>,
    },
    /// The methods that apply.
    Methods,
    Coarse {
        view: View,
        starts: Option<usize>,
    },
    Tile {
        view: View,
        rows: [usize; 2],
        shades: Vec<Scale>,
        /// Whether to show only the pixels that are proved.
        #[serde(default)]
        proved: bool,
    },
    Measure {
        view: View,
        starts: usize,
    },
    Trace {
        view: View,
        pixel: [usize; 2],
    },
    /// The saddles and their manifolds.
    Boundaries {
        view: View,
    },
    Diagram {
        parameters: Vec<String>,
        ranges: Vec<[f64; 2]>,
    },
    Save {
        view: View,
        shades: Vec<Scale>,
    },
    Figure {
        view: View,
        shades: Vec<Scale>,
        #[serde(default)]
        pdf: bool,
    },
}

impl Request {
    pub(super) fn check_limits(&self) -> Result<(), String> {
        if self.methods.len() <= MOST_METHODS
            && self.task.is_within_limits(self.methods.len().max(1))
        {
            return Ok(());
        }
        Err(format!(
            "a request may have {MOST_METHODS} methods, {MOST_EDITS} edits, a view of \
             {LONGEST_SIDE} pixels a side, and a tile of {MOST_TILE_PIXELS} within it"
        ))
    }
}

impl Task {
    fn is_within_limits(&self, methods: usize) -> bool {
        let (view, fits) = match self {
            Self::Presets | Self::Thumbnail | Self::Methods | Self::Diagram { .. } => return true,
            Self::Boundaries { view } => (view, true),
            Self::Open { edits } => {
                let is_a_path = |edit: &Edit| (1..=LONGEST_PATH).contains(&edit.path.len());
                return edits.len() <= MOST_EDITS && edits.iter().all(is_a_path);
            }
            Self::Coarse { view, starts } => (view, starts.unwrap_or(0) <= MOST_TILE_PIXELS),
            Self::Measure { view, starts } => (view, *starts <= MOST_TILE_PIXELS),
            Self::Tile {
                view,
                rows: [first, end],
                shades,
                ..
            } => (
                view,
                first < end
                    && *end <= view.size[1]
                    && (end - first).saturating_mul(view.size[0]) <= MOST_TILE_PIXELS
                    && shades.len() == methods,
            ),
            Self::Trace { view, pixel } => {
                (view, pixel[0] < view.size[0] && pixel[1] < view.size[1])
            }
            Self::Save { view, shades } | Self::Figure { view, shades, .. } => {
                (view, shades.len() == methods)
            }
        };
        let is_range = |&[low, high]: &[f64; 2]| -1e150 <= low && low < high && high <= 1e150;
        fits && [view.x, view.y].iter().all(is_range)
            && view
                .size
                .iter()
                .all(|side| (1..=LONGEST_SIDE).contains(side))
    }
}
