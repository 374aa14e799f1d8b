//! All that it takes to make an experiment again. Pictures and shards carry it.

use serde::{Deserialize, Serialize};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub version: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub config: String,
    /// If the config is the text of a `.pol` file, its title.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub polynomial: Option<String>,
    pub size: [usize; 2],
    /// The lists of methods that were asked for in place of the config's, in turn.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub methods: Vec<Vec<String>>,
    /// Whether the picture is one of those that `--figures` adds.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub figures: bool,
}

impl Origin {
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("it has only string keys")
    }
}
