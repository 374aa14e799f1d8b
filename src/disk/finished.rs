//! An output folder, read back.

use std::collections::{BTreeSet, HashMap};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use crate::display::{Legend, shades};
use crate::error::ConfigError;
use crate::model::{Color, Palette, Shading, Style};
use crate::output::{
    NPY_HEADER, PROVED_FOLDER, Raster, SHOWN_FORMAT, pyramid_folder, pyramid_tiles,
};
use crate::report::{FORMAT, Report};

pub struct Finished {
    pub path: PathBuf,
    pub name: String,
    pub report: Report,
    pub config: Option<String>,
}

impl Finished {
    pub(crate) fn open(path: &Path) -> Result<Self, ConfigError> {
        let file = path.join("results.json");
        let bytes = std::fs::read(&file).map_err(|cause| {
            ConfigError::unreadable(&file, cause).help("name a folder that `basins render` wrote")
        })?;
        let report: Report = serde_json::from_slice(&bytes)
            .map_err(|cause| ConfigError::unreadable(&file, cause))?;
        if report.format > FORMAT {
            return Err(ConfigError::unreadable(
                &file,
                format!("its format, {}, is newer than this program", report.format),
            ));
        }
        let name = path
            .canonicalize()
            .ok()
            .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()))
            .unwrap_or_default();
        let this = Self {
            path: path.to_owned(),
            name,
            report,
            config: std::fs::read_to_string(path.join(CONFIG_FILE)).ok(),
        };
        match this
            .pictures()
            .into_iter()
            .find(|name| name.contains(['/', '\\', ':']))
        {
            Some(name) => Err(ConfigError::unreadable(
                &file,
                format!("`{name}` is not a file's name"),
            )),
            None => Ok(this),
        }
    }

    /// The files that its page shows.
    pub(crate) fn pictures(&self) -> Vec<String> {
        let figures = self.report.figures.iter().flat_map(|name| {
            BTreeSet::from([SHOWN_FORMAT, "svg"])
                .into_iter()
                .map(move |format| format!("{name}.{format}"))
        });
        let maps = self
            .maps()
            .map(|(folder, run)| format!("{folder}{run}.png"));
        maps.chain(figures).collect()
    }

    /// For each map, what its file's name starts with, and its run.
    fn maps(&self) -> impl Iterator<Item = (String, &str)> {
        let plain = self
            .report
            .runs
            .iter()
            .map(|run| (String::new(), &run.name[..]));
        let proved = self.report.runs_with_proved_maps();
        plain.chain(proved.map(|run| (format!("{PROVED_FOLDER}/"), &run.name[..])))
    }

    pub(crate) fn pyramid_tiles(&self) -> impl Iterator<Item = String> {
        let of_run = |size| {
            self.maps().flat_map(move |(folder, run)| {
                pyramid_tiles(size)
                    .map(move |tile| format!("{folder}{}/{tile}", pyramid_folder(run)))
            })
        };
        self.report.pyramid.into_iter().flat_map(of_run)
    }

    pub(crate) fn file(&self, name: &str) -> Result<std::fs::File, ConfigError> {
        let path = self.path.join(name);
        std::fs::File::open(&path).map_err(|cause| ConfigError::unreadable(&path, cause))
    }

    fn read(&self, name: &str) -> Result<Vec<u8>, ConfigError> {
        let path = self.path.join(name);
        std::fs::read(&path).map_err(|cause| ConfigError::unreadable(&path, cause))
    }

    /// For each start of a run, the drawn solution that it reaches.
    pub(crate) fn basins(&self, run: &str) -> Result<Vec<Option<usize>>, ConfigError> {
        let pixels = self.report.grid.size[0].saturating_mul(self.report.grid.size[1]);
        let basins = self
            .basins_in_picture(run)?
            .filter(|basins| basins.len() == pixels)
            .or_else(|| self.basins_in_arrays(run));
        basins
            .filter(|basins| basins.len() == pixels)
            .ok_or_else(|| {
                ConfigError::new(format!(
                    "the picture of `{run}` in {} does not tell its basins apart",
                    self.path.display()
                ))
                .help("render it with --data")
            })
    }

    /// `None` if a colour is not that of exactly one basin, as after supersampling.
    fn basins_in_picture(&self, run: &str) -> Result<Option<Vec<Option<usize>>>, ConfigError> {
        let name = format!("{run}.png");
        let picture = Raster::decode(Cursor::new(self.read(&name)?), usize::MAX)
            .map_err(|cause| ConfigError::unreadable(&self.path.join(name), cause))?;
        let mut meanings = HashMap::new();
        let mut define = |color: Color, meaning: Option<usize>| {
            meanings
                .entry(color)
                .and_modify(|known: &mut Option<_>| {
                    *known = known.filter(|&known| known == meaning)
                })
                .or_insert(Some(meaning));
        };
        Legend::new(
            &[],
            Style {
                failure_reasons: true,
                traps: true,
                ..Style::default()
            },
        )
        .colors
        .into_iter()
        .for_each(|color| define(color, None));
        for (index, color) in self
            .report
            .solutions
            .iter()
            .enumerate()
            .filter_map(|(index, solution)| Some((index, Color::parse(&solution.color)?)))
        {
            for (palette, shading) in [Palette::Default, Palette::Colorblind, Palette::Print]
                .into_iter()
                .flat_map(|p| [Shading::Steps, Shading::Smooth, Shading::Flat].map(|s| (p, s)))
            {
                let shades = shades(
                    color,
                    Style {
                        palette,
                        shading,
                        ..Style::default()
                    },
                );
                shades
                    .into_iter()
                    .filter(|&shade| shade != Color::WHITE)
                    .for_each(|shade| define(shade, Some(index)));
            }
        }
        Ok(picture
            .pixels
            .iter()
            .map(|color| *meanings.get(color)?)
            .collect())
    }

    fn basins_in_arrays(&self, run: &str) -> Option<Vec<Option<usize>>> {
        let mut archive =
            zip::ZipArchive::new(Cursor::new(self.read(&format!("{run}.npz")).ok()?)).ok()?;
        let mut bytes = Vec::new();
        archive
            .by_name("label.npy")
            .ok()?
            .read_to_end(&mut bytes)
            .ok()?;
        let labels = bytes
            .get(NPY_HEADER..)?
            .as_chunks()
            .0
            .iter()
            .map(|&label| usize::try_from(i32::from_le_bytes(label)).ok());
        Some(
            labels
                .map(|label| {
                    label.filter(|&index| {
                        self.report
                            .solutions
                            .get(index)
                            .is_some_and(|solution| solution.drawn)
                    })
                })
                .collect(),
        )
    }
}

/// The file in an output folder that holds the config which made it.
pub const CONFIG_FILE: &str = "config.txt";
