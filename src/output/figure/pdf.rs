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
    with_sorted_resources(&pdf)
}

/// svg2pdf lists a page's resources in the order of a hash table, which differs from run to run.
/// Sorting those lines moves no object, so the file's offsets still hold.
fn with_sorted_resources(pdf: &[u8]) -> Vec<u8> {
    let mut lines: Vec<_> = pdf.split_inclusive(|&byte| byte == b'\n').collect();
    for resources in lines.chunk_by_mut(|a, b| is_resource(a) && is_resource(b)) {
        resources.sort_unstable();
    }
    lines.concat()
}

/// Such as `/xo10 16 0 R`. The keys that PDF itself defines start with a capital.
fn is_resource(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'/', b'a'..=b'z', ..]) && line.ends_with(b" 0 R\n")
}
