//! `basins render`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::arguments::{configs_at, examples, parse_size};
use super::input::{Equations, Input};
use super::job::Job;
use crate::disk::Share;
use crate::error::{ConfigError, Error};
use crate::job::render_shard;
use crate::model::Experiment;

/// Draw, measure and certify the basins of each config
#[derive(clap::Parser)]
#[command(name = "render", version, after_help = examples(&[
    "render -e \"z^3 - 1\"",
    "render -e \"x^2 + y^2 = 2\" -e \"y = x^3\"",
    "render roots.yaml --size 2000 --figures",
]))]
pub(super) struct Render {
    /// YAML files, .pol files, or PNG files that carry their config; a folder stands for the
    /// configs in it
    #[arg(
        id = "config",
        required_unless_present = "equations",
        value_name = "CONFIG"
    )]
    configs: Vec<PathBuf>,
    #[command(flatten)]
    typed: Equations,
    /// The output folder, or with several configs the parent of theirs [default: output/CONFIG]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The grid's pixels, as N or WxH
    #[arg(long, value_parser = parse_size)]
    size: Option<[usize; 2]>,
    /// Run only this method: the config's entry of that name, or its defaults (repeatable)
    #[arg(long = "method", value_name = "NAME")]
    methods: Vec<String>,
    /// Render only this one of the config's `problems`
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
    /// Render only share I of N of the tiles, into a file for `basins merge`
    #[arg(long, value_name = "I/N", value_parser = parse_share, conflicts_with = "json")]
    shard: Option<Share>,
    #[command(flatten)]
    job: Job,
}

impl Render {
    pub(super) fn run(&self) -> Result<(), Error> {
        // Every config is checked before the first is rendered.
        let jobs = self
            .folders()?
            .into_iter()
            .map(|(config, folder)| Ok((self.load(&config)?, folder)));
        jobs.collect::<Result<Vec<_>, Error>>()?
            .iter()
            .try_for_each(|(experiment, folder)| self.render(experiment, folder))
    }

    fn load(&self, config: &Input) -> Result<Experiment, Error> {
        let experiment = config.load(self.size, &self.methods)?;
        match &self.problem {
            Some(name) => experiment.with_problem(name),
            None if self.shard.is_some() && !experiment.problems.is_empty() => {
                Err(ConfigError::new("a shard is of one problem")
                    .help("choose it with --problem")
                    .into())
            }
            None => Ok(experiment),
        }
    }

    /// Each config with its output folder.
    fn folders(&self) -> Result<Vec<(Input, PathBuf)>, ConfigError> {
        if let Some(input) = self.typed.input() {
            let usual = input.default_folder(Path::new("output"));
            return Ok(vec![(input, self.out.clone().unwrap_or(usual))]);
        }
        if let ([config], Some(out)) = (&self.configs[..], &self.out)
            && !config.is_dir()
        {
            return Ok(vec![(Input::File(config.clone()), out.clone())]);
        }
        let parent = self.out.as_deref().unwrap_or(Path::new("output"));
        let mut jobs: Vec<(PathBuf, PathBuf)> = Vec::new();
        for path in &self.configs {
            for config in configs_at(path)? {
                let folder = Input::File(config.clone()).default_folder(parent);
                if let Some((other, _)) = jobs.iter().find(|(_, taken)| *taken == folder) {
                    let [first, second, folder] =
                        [other, &config, &folder].map(|path| path.display());
                    return Err(ConfigError::new(format!(
                        "{first} and {second} would both be written to {folder}"
                    ))
                    .help("render them separately, with --out"));
                }
                jobs.push((config, folder));
            }
        }
        let jobs = jobs.into_iter();
        Ok(jobs
            .map(|(config, folder)| (Input::File(config), folder))
            .collect())
    }

    fn render(&self, experiment: &Experiment, folder: &Path) -> Result<(), Error> {
        let began = Instant::now();
        let (path, tiles) = match self.shard {
            Some(share) => self
                .job
                .watch(|options| render_shard(experiment, share, folder, options))?,
            None => {
                let report = self
                    .job
                    .watch(|options| experiment.render(folder, options))?;
                self.job.present(&report)?;
                (folder.to_owned(), report.tiles)
            }
        };
        self.job.announce(&path, began, tiles);
        Ok(())
    }
}

fn parse_share(text: &str) -> Result<Share, String> {
    let share = text
        .split_once('/')
        .and_then(|(number, count)| Share::new(number.parse().ok()?, count.parse().ok()?));
    share.ok_or_else(|| {
        format!(
            "expected I/N, as in 3/8, with I from 1 to N and N at most {}",
            Share::MOST
        )
    })
}
