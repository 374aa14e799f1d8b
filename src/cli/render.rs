//! `basins render`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::arguments::{configs_at, default_folder, load, parse_size};
use super::job::Job;
use crate::disk::Share;
use crate::error::{ConfigError, Error};
use crate::job::render_shard;
use crate::model::Experiment;

/// Draw, measure and certify the basins of each config
#[derive(clap::Parser)]
#[command(name = "render", version)]
pub(super) struct Render {
    /// YAML files, .pol files, or PNG files that carry their config; a folder stands for the
    /// configs in it
    #[arg(required = true, value_name = "CONFIG")]
    configs: Vec<PathBuf>,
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

    fn load(&self, config: &Path) -> Result<Experiment, Error> {
        let experiment = load(config, self.size, &self.methods)?;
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
    fn folders(&self) -> Result<Vec<(PathBuf, PathBuf)>, ConfigError> {
        if let ([config], Some(out)) = (&self.configs[..], &self.out)
            && !config.is_dir()
        {
            return Ok(vec![(config.clone(), out.clone())]);
        }
        let parent = self.out.as_deref().unwrap_or(Path::new("output"));
        let mut jobs: Vec<(PathBuf, PathBuf)> = Vec::new();
        for path in &self.configs {
            for config in configs_at(path)? {
                let folder = default_folder(parent, &config);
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
        Ok(jobs)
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
