//! `basins render`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};

use super::{default_folder, load, note, parse_size, print};
use crate::report::summary;
use crate::{Backend, ConfigError, Error, Experiment, Options};

/// Draw, measure and certify the basins of each config
#[derive(clap::Parser)]
#[command(name = "render", version)]
pub(super) struct Render {
    /// YAML files; a folder stands for the configs in it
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
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Also write each run's labels and costs as RUN.npz
    #[arg(long)]
    data: bool,
    /// Also draw each run, the contours and the portrait as figures with axes and legends
    #[arg(long)]
    figures: bool,
    /// Prove a radius of convergence for each basin of newton, cauchy, picard and formulas without memory
    #[arg(long)]
    prove_radius: bool,
    /// Print no tables and no progress
    #[arg(long, short)]
    quiet: bool,
    /// Print results.json in place of the tables
    #[arg(long)]
    json: bool,
    /// How formulas are run; the results are the same
    #[arg(long, value_enum, default_value_t)]
    backend: Backend,
}

impl Render {
    pub(super) fn run(&self) -> Result<(), Error> {
        if !self.backend.is_available() {
            note("warning: this processor lacks that back end, so the interpreter takes over");
        }
        // Every config is checked before the first is rendered.
        let jobs = self
            .folders()?
            .into_iter()
            .map(|(config, folder)| Ok((load(&config, self.size, &self.methods)?, folder)));
        jobs.collect::<Result<Vec<_>, Error>>()?
            .iter()
            .try_for_each(|(experiment, folder)| self.render(experiment, folder))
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
            for config in if path.is_dir() { configs_in(path)? } else { vec![path.clone()] } {
                let folder = default_folder(parent, &config);
                if let Some((other, _)) = jobs.iter().find(|(_, taken)| *taken == folder) {
                    let [first, second, folder] = [other, &config, &folder].map(|path| path.display());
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
        const STEPS: u64 = 10_000;
        let began = Instant::now();
        // The bar hides itself where stderr is no terminal.
        let bar = if self.quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        bar.set_style(
            ProgressStyle::with_template("{bar:32} {percent:>3}%  {eta} left  {wide_msg}")
                .expect("the template is valid"),
        );
        bar.set_message("looking for solutions");
        let mut options = Options::default()
            .threads(self.threads.map_or(0, usize::from))
            .data(self.data)
            .prove_radius(self.prove_radius)
            .figures(self.figures)
            .backend(self.backend);
        if !bar.is_hidden() {
            let bar = bar.clone();
            options = options.on_progress(move |progress| {
                bar.set_message(progress.run.to_owned());
                bar.set_position((progress.fraction * STEPS as f64) as u64);
            });
        }
        let report = experiment.render(folder, &options);
        bar.finish_and_clear();
        let report = report?;

        if self.json {
            print(&report.to_json())?;
        } else if !self.quiet {
            print(&(summary(&report) + "\n"))?;
        }
        report.warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
        if !self.quiet {
            note(&format!("Wrote {} in {:.2} s", folder.display(), began.elapsed().as_secs_f64()));
        }
        Ok(())
    }
}

fn configs_in(folder: &Path) -> Result<Vec<PathBuf>, ConfigError> {
    let paths = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut configs =
        paths.map_err(|cause| ConfigError::new(format!("cannot read {}: {cause}", folder.display())))?;
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let is_yaml = |path: &Path| {
        path.extension()
            .is_some_and(|extension| ["yaml", "yml"].iter().any(|yaml| extension.eq_ignore_ascii_case(yaml)))
    };
    configs.retain(|path| is_yaml(path) && !is_hidden(path) && !path.is_dir());
    configs.sort();
    if configs.is_empty() {
        Err(ConfigError::new(format!("{} holds no .yaml file", folder.display())))
    } else {
        Ok(configs)
    }
}
