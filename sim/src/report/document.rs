//! The page's text: a template, the scripts, a description in JSON, and the compressed series.

use std::io::Write;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use num_traits::ToPrimitive;
use rhomon_compiler::spec::{FormulaId, Input, InputKind, Reading};
use serde_json::{Value, json};

use super::Report;
use super::series::{Marks, Series};
use crate::compare::Summary;

const TEMPLATE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// These become one module, so each may use the names of those before it.
const SCRIPTS: [&str; 7] = [
    include_str!("page/series.js"),
    include_str!("page/format.js"),
    include_str!("page/view.js"),
    include_str!("page/canvas.js"),
    include_str!("page/lane.js"),
    include_str!("page/monitor.js"),
    include_str!("page/main.js"),
];

impl Report<'_> {
    /// The page. It names the trace's file but not its folder, as a page is often passed on.
    pub fn page(&self, summary: &Summary, trace: &Path) -> String {
        let trace = match trace.file_name() {
            Some(name) if name != "-" => &name.to_string_lossy(),
            _ => "standard input",
        };
        let mut blobs = Blobs::default();
        // With no `<` in it, the user's text cannot end the element.
        let description =
            self.describe(summary, trace, &mut blobs).to_string().replace('<', "\\u003c");
        let data = format!(
            "<script id=\"description\" type=\"application/json\">{description}</script>\n{}",
            blobs.elements
        );
        // The user's text goes in last, where nothing in it is taken for a place to fill.
        TEMPLATE
            .replace("/* style */", STYLE)
            .replace("/* scripts */", &SCRIPTS.join("\n"))
            .replace("<!-- data -->", &data)
    }

    fn describe(&self, summary: &Summary, trace: &str, blobs: &mut Blobs) -> Value {
        let (spec, timeline) = (self.spec, &self.timeline);
        let mut formula_series: Vec<_> = self
            .subformulas
            .iter()
            .map(|series| series.as_ref().map(|series| blobs.series(series)))
            .collect();
        let mut monitors = Vec::new();
        for (track, monitor) in self.monitors.iter().zip(&spec.monitors) {
            let mut marks = track.marks.0.clone();
            if monitor.only_last_counts
                && let Some((mark, last)) = marks.last_mut().zip(track.violations.0.last())
            {
                *mark |= Marks::of_false_result(last.undecided);
            }
            formula_series[monitor.formula.0].get_or_insert_with(|| blobs.series(&track.software));
            monitors.push(json!({
                "formula": monitor.formula.0,
                "hardware": blobs.series(&track.hardware),
                "difference": blobs.series(&track.difference),
                "marks": blobs.add(&marks, 1),
                "listed": track.violations.0,
            }));
        }
        let formulas = spec.formulas.iter().zip(formula_series).enumerate();
        let formulas = formulas.map(|(id, (formula, series))| {
            let operands: Vec<_> = spec.operands(FormulaId(id)).iter().map(|it| it.0).collect();
            json!({
                "name": formula.name,
                "text": formula.text,
                "isJudged": formula.reading() == Reading::Judged,
                "operands": operands,
                "series": series,
            })
        });
        let signals = self.signals.iter().map(|(input, series)| {
            let Input { name, kind, .. } = &spec.inputs[*input];
            json!({ "name": name, "isBool": *kind == InputKind::Bool, "series": blobs.series(series) })
        });
        let signals: Vec<_> = signals.collect();
        let params = spec
            .inputs
            .iter()
            .filter_map(|input| Some((&input.name, input.default.as_ref()?.to_f64())));
        let time = timeline.has_time.then(|| {
            let offsets = timeline.step().is_none().then(|| blobs.add(&timeline.offsets.bytes(8), 8));
            json!({ "origin": timeline.origin.to_string(), "step": timeline.step(), "offsets": offsets })
        });
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "trace": trace,
            "summary": summary,
            "manifest": self.design.manifest,
            "stride": self.stride,
            "hasWitnesses": self.has_witnesses,
            "time": time,
            "signals": signals,
            "params": params.collect::<Vec<_>>(),
            "monitors": monitors,
            "formulas": formulas.collect::<Vec<_>>(),
        })
    }
}

/// Arrays of numbers, each in an element of its own, so that a page unpacks only those in view.
#[derive(Default)]
struct Blobs {
    elements: String,
    count: usize,
}

impl Blobs {
    fn series(&mut self, series: &Series) -> String {
        let width = series.width();
        self.add(&series.bytes(width), width)
    }

    /// Adds numbers of `width` bytes each, and gives their element's identifier.
    fn add(&mut self, bytes: &[u8], width: usize) -> String {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
        let packed = encoder
            .write_all(bytes)
            .and_then(|()| encoder.finish())
            .expect("memory takes every write");
        let id = format!("blob{}", self.count);
        self.count += 1;
        self.elements +=
            &format!("<script id=\"{id}\" type=\"text/plain\" data-width=\"{width}\">");
        BASE64_STANDARD.encode_string(packed, &mut self.elements);
        self.elements += "</script>\n";
        id
    }
}
