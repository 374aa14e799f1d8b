//! A figure as PDF, for pdfLaTeX.
//!
//! It covers what figures are drawn with: opaque paths of one colour, pictures, and clipping.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref};
use resvg::tiny_skia::{PathSegment, Point};
use resvg::usvg::{self, ImageKind, ImageRendering, LineCap, LineJoin, Node, Paint, Transform};

use super::bitmap::tree_of;
use crate::output::picture::raster::Raster;

/// Its lines and letters stay vectors, and its maps keep their pixels. A unit of the drawing is a point.
pub fn pdf_of(svg: &[u8]) -> Vec<u8> {
    let tree = tree_of(svg);
    let (width, height) = (tree.size().width(), tree.size().height());
    let mut page = Page {
        content: Content::new(),
        pictures: Vec::new(),
    };
    // The y axis of SVG points down.
    page.content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
    page.draw_group(tree.root());
    page.into_file(Rect::new(0.0, 0.0, width, height))
}

struct Page {
    content: Content,
    pictures: Vec<Picture>,
}

struct Picture {
    name: String,
    raster: Raster,
    is_blended: bool,
}

impl Page {
    fn draw_group(&mut self, group: &usvg::Group) {
        self.content.save_state();
        if !group.transform().is_identity() {
            let Transform {
                sx,
                ky,
                kx,
                sy,
                tx,
                ty,
            } = group.transform();
            self.content.transform([sx, ky, kx, sy, tx, ty]);
        }
        for node in group
            .clip_path()
            .iter()
            .flat_map(|clip| clip.root().children())
        {
            if let Node::Path(path) = node {
                self.trace(path);
                self.content.clip_nonzero().end_path();
            }
        }
        for node in group.children() {
            match node {
                Node::Group(group) => self.draw_group(group),
                Node::Path(path) => self.draw_path(path),
                Node::Image(image) => self.draw_image(image),
                Node::Text(_) => unreachable!("a figure's text is outlines"),
            }
        }
        self.content.restore_state();
    }

    fn draw_path(&mut self, path: &usvg::Path) {
        if let Some(fill) = path.fill() {
            let [red, green, blue] = channels(fill.paint());
            self.content.set_fill_rgb(red, green, blue);
        }
        if let Some(stroke) = path.stroke() {
            self.take_pen(stroke);
        }
        self.trace(path);
        match (path.fill(), path.stroke()) {
            (Some(_), Some(_)) => self.content.fill_nonzero_and_stroke(),
            (Some(_), None) => self.content.fill_nonzero(),
            (None, Some(_)) => self.content.stroke(),
            (None, None) => self.content.end_path(),
        };
    }

    fn take_pen(&mut self, stroke: &usvg::Stroke) {
        let [red, green, blue] = channels(stroke.paint());
        let dashes = stroke.dasharray().unwrap_or_default().iter().copied();
        self.content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(stroke.width().get())
            .set_miter_limit(stroke.miterlimit().get())
            .set_dash_pattern(dashes, stroke.dashoffset())
            .set_line_cap(match stroke.linecap() {
                LineCap::Butt => LineCapStyle::ButtCap,
                LineCap::Round => LineCapStyle::RoundCap,
                LineCap::Square => LineCapStyle::ProjectingSquareCap,
            })
            .set_line_join(match stroke.linejoin() {
                LineJoin::Miter | LineJoin::MiterClip => LineJoinStyle::MiterJoin,
                LineJoin::Round => LineJoinStyle::RoundJoin,
                LineJoin::Bevel => LineJoinStyle::BevelJoin,
            });
    }

    fn trace(&mut self, path: &usvg::Path) {
        let mut pen = Point::zero();
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(end) => self.content.move_to(end.x, end.y),
                PathSegment::LineTo(end) => self.content.line_to(end.x, end.y),
                // PDF has only cubic curves. This one is the same parabola.
                PathSegment::QuadTo(control, end) => {
                    let [a, b] = [pen, end].map(|point| {
                        Point::from_xy(
                            (point.x + 2.0 * control.x) / 3.0,
                            (point.y + 2.0 * control.y) / 3.0,
                        )
                    });
                    self.content.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y)
                }
                PathSegment::CubicTo(a, b, end) => {
                    self.content.cubic_to(a.x, a.y, b.x, b.y, end.x, end.y)
                }
                PathSegment::Close => self.content.close_path(),
            };
            if let PathSegment::MoveTo(end)
            | PathSegment::LineTo(end)
            | PathSegment::QuadTo(_, end)
            | PathSegment::CubicTo(_, _, end) = segment
            {
                pen = end;
            }
        }
    }

    fn draw_image(&mut self, image: &usvg::Image) {
        let ImageKind::PNG(file) = image.kind() else {
            unreachable!("a figure's pictures are PNG")
        };
        let picture = Picture {
            name: format!("picture{}", self.pictures.len()),
            raster: Raster::decode(Cursor::new(&file[..]), usize::MAX).expect("we encoded it"),
            is_blended: image.rendering_mode() == ImageRendering::OptimizeQuality,
        };
        // A picture fills the unit square, with its first row at y = 1.
        let (width, height) = (image.size().width(), image.size().height());
        self.content
            .save_state()
            .transform([width, 0.0, 0.0, -height, 0.0, height])
            .x_object(Name(picture.name.as_bytes()))
            .restore_state();
        self.pictures.push(picture);
    }

    fn into_file(self, paper: Rect) -> Vec<u8> {
        let [catalog, pages, page, content] = [1, 2, 3, 4].map(Ref::new);
        let pictures = || self.pictures.iter().zip((5..).map(Ref::new));
        let mut file = Pdf::new();
        // pdfLaTeX warns of any later version.
        file.set_version(1, 5);
        file.catalog(catalog).pages(pages);
        file.pages(pages).kids([page]).count(1);
        let mut page = file.page(page);
        page.parent(pages).media_box(paper).contents(content);
        page.resources()
            .x_objects()
            .pairs(pictures().map(|(picture, id)| (Name(picture.name.as_bytes()), id)));
        page.finish();
        for (
            Picture {
                raster, is_blended, ..
            },
            id,
        ) in pictures()
        {
            let pixels = deflated(&raster.bytes());
            let mut image = file.image_xobject(id, &pixels);
            image.filter(Filter::FlateDecode);
            image
                .width(raster.width as i32)
                .height(raster.height() as i32)
                .bits_per_component(8)
                .interpolate(*is_blended);
            image.color_space().device_rgb();
        }
        file.stream(content, &deflated(&self.content.finish()))
            .filter(Filter::FlateDecode);
        file.finish()
    }
}

fn channels(paint: &Paint) -> [f32; 3] {
    let Paint::Color(color) = paint else {
        unreachable!("a figure has no gradients or patterns")
    };
    [color.red, color.green, color.blue].map(|channel| f32::from(channel) / 255.0)
}

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .expect("writing to memory does not fail")
}
