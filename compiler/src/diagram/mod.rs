//! A picture of the pipeline, as SVG.
//!
//! Samples flow down the page. Like a schematic, a large design is cut into sheets, and a tag
//! stands for a row on an earlier one. That keeps each sheet readable and the work linear.

mod card;
mod draw;
mod layout;
mod sheet;

use crate::Design;

/// Draws a design's rows, with their widths, delays and memories.
pub fn svg(design: &Design) -> String {
    let manifest = &design.manifest;
    let title = format!("{}, {} mode", manifest.module, manifest.mode_config());
    draw::page(&title, &design.rows)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Row, RowKind};

    fn row(index: usize, kind: RowKind, operands: Vec<usize>) -> Row {
        let (name, text) = (format!("r{index}"), "x < 1 & \"y\" > \u{1}2".to_owned());
        Row {
            name,
            text,
            kind,
            operands,
            width: 9,
            lanes: 1,
            frac_bits: 2,
            lag: 0,
            stage: 1,
            ram_bits: 0,
            logic: 9,
            dsp_blocks: 0,
        }
    }

    /// Each row reads the one before it and one far back.
    fn tangle(rows: usize) -> Vec<Row> {
        let inner = (1..rows - 1).map(|i| row(i, RowKind::Logic, vec![i - 1, i * 7 % 11 * i / 11]));
        let output = row(rows - 1, RowKind::Output, vec![rows - 2]);
        [row(0, RowKind::Input, vec![])].into_iter().chain(inner).chain([output]).collect()
    }

    #[test]
    fn text_stays_text() {
        let svg = draw::page("<a>", &tangle(3));
        assert!(svg.contains("x &lt; 1 &amp; &quot;y&quot; &gt; \u{fffd}2"));
        assert!(!svg.contains("<a>") && !svg.contains('\u{1}'));
    }

    #[test]
    fn a_large_design_draws_each_row_once_in_linear_space() {
        let (small, large) = (draw::page("", &tangle(200)), draw::page("", &tangle(1000)));
        for index in 0..1000 {
            assert_eq!(large.matches(&format!("id=\"row{index}\"")).count(), 1);
        }
        assert!(large.len() < 7 * small.len());
    }
}
