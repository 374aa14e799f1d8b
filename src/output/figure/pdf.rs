//! A figure as PDF, for pdfLaTeX.

use svg2pdf::usvg;

/// Its lines and letters stay vectors, and its maps keep their pixels.
pub fn pdf_of(svg: &[u8]) -> Vec<u8> {
    let tree =
        usvg::Tree::from_data(svg, &usvg::Options::default()).expect("the drawing is valid SVG");
    let mut pdf = svg2pdf::to_pdf(
        &tree,
        svg2pdf::ConversionOptions::default(),
        svg2pdf::PageOptions::default(),
    )
    .expect("its pictures are valid PNG");
    // A figure uses nothing newer, and pdfLaTeX warns of any later version.
    let header = b"%PDF-1.5";
    pdf[..header.len()].copy_from_slice(header);
    pdf
}
