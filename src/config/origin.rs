//! All that it takes to make an experiment again. Pictures and shards carry it.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::source::{MAX_BYTES, Source};
use super::{Experiment, pol};
use crate::picture::Stamp;
use crate::{ConfigError, Error};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The keywords of a PNG file's texts.
const CONFIG: &str = "Config";
const SETTINGS: &str = "Settings";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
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
    pub fn stamp(mut self) -> Stamp {
        let config = std::mem::take(&mut self.config);
        let software = format!("{} {}", env!("CARGO_PKG_NAME"), self.version);
        Stamp::new(&[("Software", &software), (CONFIG, &config), (SETTINGS, &self.to_json())])
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("it has only string keys")
    }

    pub(super) fn of_picture(path: &Path) -> Result<Self, ConfigError> {
        // A config's text may grow threefold when it is decoded.
        let texts = File::open(path)
            .and_then(|file| Stamp::read(BufReader::new(file), [CONFIG, SETTINGS], 3 * MAX_BYTES));
        let [Some(config), Some(settings)] = texts.map_err(|cause| ConfigError::unreadable(path, cause))?
        else {
            return Err(ConfigError::unreadable(path, "the picture carries no config")
                .help("an image editor may have removed it"));
        };
        Ok(Self {
            config,
            ..serde_json::from_str(&settings).map_err(|cause| ConfigError::unreadable(path, cause))?
        })
    }

    /// `name` is that of the file which carried it.
    pub fn experiment(&self, name: &str, to_draw: bool) -> Result<Experiment, Error> {
        let source = Source::new(name, &self.config);
        let experiment = match &self.polynomial {
            Some(title) => pol::experiment(source, title.clone(), to_draw)?,
            None => Experiment::read(&source)?,
        };
        let experiment = experiment.with_size(self.size[0], self.size[1])?;
        let mut experiment =
            self.methods.iter().try_fold(experiment, |experiment, names| experiment.with_methods(names))?;
        experiment.all_figures = self.figures;
        experiment.remarks.extend((self.version != VERSION).then(|| {
            format!("{name} was made by version {}, and this is {VERSION}", self.version.escape_debug())
        }));
        Ok(experiment)
    }
}

impl Experiment {
    pub(crate) fn origin(&self) -> Origin {
        Origin {
            version: VERSION.to_owned(),
            config: self.pol_text.as_ref().unwrap_or(&self.source.text).clone(),
            polynomial: self.pol_text.as_ref().and(self.title.clone()),
            size: self.picture_size(),
            methods: self.selections.clone(),
            figures: false,
        }
    }
}
