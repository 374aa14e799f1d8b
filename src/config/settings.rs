//! The small sections: `stop`, `noise`, `solutions`, `picture` and `statistics`.

use std::collections::BTreeMap;

use super::field::{Field, Result, table_or_empty};
use super::problem::ReadProblem;
use super::{Hint, Stop};
use crate::method::{Limits, Noise, NoiseKind};
use crate::picture::{Color, Palette, Scale, Shading, Style};
use crate::render::Norm;
use crate::stats::BoxSizes;
use crate::suggest::did_you_mean;

const MAX_BUDGET: usize = 1_000_000_000;
const MAX_NOISE_LEVELS: usize = 200;
const MAX_HINTS: usize = 10_000;

pub(super) fn stop(field: Option<Field>) -> Result<Stop> {
    let table = table_or_empty(field, &["tolerance", "norm", "max_evaluations", "max_iterations"])?;
    let budget = |key| table.optional(key, |field| Ok(field.integer(1..=MAX_BUDGET)? as u32));
    let tolerance = table.optional("tolerance", |field| {
        field.number_that_is("from 1e-100 to 1e100", |value| (1e-100..=1e100).contains(&value))
    })?;
    Ok(Stop {
        tolerance,
        norm: table
            .optional("norm", |field| field.choice(&[("euclidean", Norm::Euclidean), ("max", Norm::Max)]))?
            .unwrap_or(Norm::Euclidean),
        limits: Limits {
            evaluations: budget("max_evaluations")?.unwrap_or(5000),
            iterations: budget("max_iterations")?,
        },
    })
}

pub(super) fn noise(field: Option<Field>) -> Result<Vec<Option<Noise>>> {
    let Some(field) = field else { return Ok(vec![None]) };
    let table = field.table(&["kind", "sigma", "seed", "derivatives"])?;
    let kinds = [("multiplicative", NoiseKind::Multiplicative), ("additive", NoiseKind::Additive)];
    let kind = table.optional("kind", |field| field.choice(&kinds))?.unwrap_or(NoiseKind::Multiplicative);
    // A large seed would lose digits as a float.
    let seed = table
        .optional("seed", |field| {
            field.text()?.parse().or_else(|_| Ok(field.integer(0..=u32::MAX as usize)? as u64))
        })?
        .unwrap_or(1);
    let derivatives = table.optional("derivatives", Field::boolean)?.unwrap_or(true);
    let mut levels = Vec::new();
    for item in table.require("sigma")?.some_items(MAX_NOISE_LEVELS)? {
        let sigma = item.number_that_is("0 or more", |sigma| sigma >= 0.0)?;
        let level = (sigma > 0.0).then_some(Noise { kind, sigma, seed, derivatives });
        if levels.contains(&level) {
            return Err(item.error("this σ is repeated"));
        }
        levels.push(level);
    }
    Ok(levels)
}

pub(super) fn hints(field: Option<Field>, problem: &ReadProblem) -> Result<Vec<Hint>> {
    let Some(field) = field.filter(|field| !field.items().is_empty()) else { return Ok(Vec::new()) };
    let hint = |item: Field| {
        let table = table_or_empty(Some(item.clone()).filter(Field::is_table), &["at", "name", "color"])?;
        let at = if item.is_table() { table.require("at")? } else { item };
        Ok(Hint {
            at: point(&at, problem)?,
            name: table.optional("name", |field| field.text().map(str::to_owned))?,
            color: table.optional("color", color)?,
            span: at.span(),
        })
    };
    field.some_items(MAX_HINTS)?.into_iter().map(hint).collect()
}

/// A list of coordinates, or a complex number.
fn point(field: &Field, problem: &ReadProblem) -> Result<Vec<f64>> {
    if problem.complex && !field.is_list() {
        Ok(field.constant(true)?.to_vec())
    } else {
        field.numbers(problem.problem.dimension)
    }
}

fn color(field: &Field) -> Result<Color> {
    let text = field.text()?;
    Color::parse(text).ok_or_else(|| {
        let help = format!("{} A colour is a CSS name or \"#rrggbb\"", did_you_mean(text, Color::names()));
        field.error(format!("unknown colour `{text}`")).help(help)
    })
}

/// The style, and the shades of each run that has its own.
pub(super) fn style(field: Option<Field>) -> Result<(Style, BTreeMap<String, Scale>)> {
    let (mut style, mut shade_limits) = (Style::default(), BTreeMap::new());
    for field in table_or_empty(
        field,
        &["palette", "shading", "scale", "failures", "traps", "shade_limits", "supersample"],
    )?
    .fields
    {
        match field.key {
            "palette" => {
                style.palette =
                    field.choice(&[("default", Palette::Default), ("colorblind", Palette::Colorblind)])?
            }
            "shading" => {
                style.shading = field.choice(&[
                    ("steps", Shading::Steps),
                    ("smooth", Shading::Smooth),
                    ("flat", Shading::Flat),
                ])?
            }
            "scale" => style.shared_scale = field.choice(&[("per-run", false), ("shared", true)])?,
            "failures" => style.failure_reasons = field.choice(&[("white", false), ("reason", true)])?,
            "traps" => style.traps = field.boolean()?,
            "shade_limits" => {
                shade_limits = field
                    .open_table()?
                    .fields
                    .iter()
                    .map(|run| Ok((run.key.to_owned(), scale(run)?)))
                    .collect::<Result<_>>()?
            }
            _ => style.supersample = field.integer(1..=8)?,
        }
    }
    Ok((style, shade_limits))
}

fn scale(field: &Field) -> Result<Scale> {
    let limits = field
        .items()
        .iter()
        .map(|item| Ok(item.integer(0..=2 * MAX_BUDGET)? as u32))
        .collect::<Result<Vec<_>>>()?;
    let limits = limits.try_into().ok().filter(|limits: &[u32; _]| limits.is_sorted_by(|a, b| a < b));
    limits.map(Scale).ok_or_else(|| field.must_be("four rising costs"))
}

pub(super) fn box_sizes(field: Option<Field>) -> Result<BoxSizes> {
    let table = table_or_empty(field, &["entropy_box", "scaling_boxes"])?;
    let scaling = table.optional("scaling_boxes", |field| {
        let sides =
            field.some_items(32)?.iter().map(|item| item.integer(1..=10_000)).collect::<Result<Vec<_>>>()?;
        let rises = sides.len() >= 3 && sides.is_sorted_by(|a, b| a < b);
        if rises { Ok(sides) } else { Err(field.must_be("a rising list of three sizes or more")) }
    })?;
    Ok(BoxSizes {
        entropy: table.optional("entropy_box", |field| field.integer(2..=200))?.unwrap_or(5),
        scaling: scaling.unwrap_or(vec![5, 10, 15, 20, 30]),
    })
}
