//! The SVG text.

use std::collections::BTreeMap;

use super::card::{Card, count, shorten};
use super::layout::{Layout, Node, Slot};
use super::sheet;
use crate::text::escape_xml;
use crate::{Row, RowKind};

const MARGIN: f64 = 28.0;
/// The title and the key.
const HEADER: f64 = 96.0;
const LEAST_WIDTH: f64 = 640.0;
const CARD_WIDTH: f64 = 244.0;
/// A card's heading and footer.
const CARD_FRAME: f64 = 46.0;
const LINE: f64 = 14.0;
/// Under each card, for its format.
const STUB: f64 = 14.0;
const TAG_HEIGHT: f64 = 20.0;
/// The advance of the 11-pixel monospace font.
const CHARACTER: f64 = 6.7;

const STYLE: &str = "\
text { font: 11px Helvetica, Arial, sans-serif; fill: #1c2430 }
.title { font-size: 18px; font-weight: bold }
.heading { font-weight: bold }
.code { font-family: 'DejaVu Sans Mono', Menlo, Consolas, monospace; white-space: pre }
.note { font-size: 10px; fill: #515c6b }
.memory { font-size: 10px; font-weight: bold; fill: #8a2b0e }
.end { text-anchor: end }
.middle { text-anchor: middle }
.wire { fill: none; stroke: #667385 }
.wire:hover { stroke: #d6336c }
.arrow { fill: #667385 }
.port { fill: #e4e8ee; stroke: #667385 }
.arithmetic { fill: #e3effc; stroke: #4a86c5 }
.logic { fill: #ffffff; stroke: #8591a1 }
.window { fill: #e2f4e4; stroke: #46975a }
.delay { fill: #fdf2d9; stroke: #c4962c }
.rule { stroke: #c5ccd6 }
:target rect { stroke: #d6336c; stroke-width: 3 }";

pub(super) fn page(title: &str, rows: &[Row]) -> String {
    let sheets = sheet::cut(rows);
    let mut sheet_of = vec![0; rows.len()];
    for (index, sheet) in sheets.iter().enumerate() {
        sheet.iter().for_each(|&row| sheet_of[row] = index);
    }
    let sheets: Vec<_> = sheets.iter().map(|sheet| Sheet::new(rows, sheet, &sheet_of)).collect();
    let inner = sheets.iter().map(|sheet| sheet.layout.width).fold(LEAST_WIDTH, f64::max);

    let mut body = String::new();
    let mut top = HEADER;
    for (index, sheet) in sheets.iter().enumerate() {
        body += &format!("<path class=\"rule\" d=\"M{MARGIN} {top}h{inner}\"/>\n");
        if sheets.len() > 1 {
            top += MARGIN / 2.0;
            let name = format!("Sheet {} of {}", index + 1, sheets.len());
            body += &text("heading", MARGIN, top + 4.0, &name);
        }
        top += MARGIN;
        let left = MARGIN + ((inner - sheet.layout.width) / 2.0).round();
        body += &format!("<g transform=\"translate({left} {top})\">\n{}</g>\n", sheet.draw());
        top += sheet.layout.height + MARGIN;
    }

    let width = inner + 2.0 * MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{top}\" \
         viewBox=\"0 0 {width} {top}\">\n<title>{}</title>\n<style>\n{STYLE}\n</style>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}{body}</svg>\n",
        escape_xml(title),
        header(title, rows),
    )
}

fn header(title: &str, rows: &[Row]) -> String {
    let totals = format!(
        "{}, {} of RAM, about {}",
        count(rows.len() as u64, "row"),
        count(rows.iter().map(|row| row.ram_bits).sum(), "bit"),
        count(rows.iter().map(|row| row.logic).sum(), "logic cell"),
    );
    let key =
        "Lag counts the samples that a row runs behind the input, and stage counts the clocks.";
    text("title", MARGIN, 40.0, &shorten(title, 60))
        + &text("totals", MARGIN, 61.0, &totals)
        + &text("note", MARGIN, 80.0, key)
}

/// What stands for a row on a sheet.
enum Symbol {
    Card(Card),
    /// The row is on an earlier sheet.
    Tag(String),
}

struct Sheet<'a> {
    rows: &'a [Row],
    /// Each node's row and symbol.
    symbols: Vec<(usize, Symbol)>,
    nodes: Vec<Node>,
    layout: Layout,
}

impl<'a> Sheet<'a> {
    fn new(rows: &'a [Row], own: &[usize], sheet_of: &[usize]) -> Self {
        let (mut symbols, mut nodes) = (Vec::new(), Vec::new());
        let mut node_of = BTreeMap::new();
        for &row in own {
            let mut operands = Vec::new();
            for &operand in &rows[row].operands {
                // Each reader gets its own tag, which is shorter than a wire to a shared one.
                let node = node_of.get(&operand).copied().unwrap_or_else(|| {
                    let name = shorten(&rows[operand].name, 24);
                    let label = format!("{name}, sheet {}", sheet_of[operand] + 1);
                    let width =
                        2.0 * (label.chars().count() as f64 * CHARACTER / 2.0 + 10.0).round();
                    nodes.push(Node { width, height: TAG_HEIGHT, operands: Vec::new() });
                    symbols.push((operand, Symbol::Tag(label)));
                    nodes.len() - 1
                });
                if !operands.contains(&node) {
                    operands.push(node);
                }
            }
            let card = Card::new(&rows[row]);
            node_of.insert(row, nodes.len());
            nodes.push(Node { width: CARD_WIDTH, height: card_height(&card) + STUB, operands });
            symbols.push((row, Symbol::Card(card)));
        }
        Self { rows, symbols, layout: Layout::new(&nodes), nodes }
    }

    fn draw(&self) -> String {
        let slots = &self.layout.slots;
        let wires = (0..slots.len()).map(|slot| self.wires_into(slot));
        let symbols =
            self.symbols.iter().zip(slots).zip(&self.nodes).map(|((symbol, slot), node)| {
                match symbol {
                    (row, Symbol::Card(card)) => draw_card(*row, &self.rows[*row], card, slot),
                    (row, Symbol::Tag(label)) => {
                        draw_tag(*row, &self.rows[*row], label, slot, node.width)
                    }
                }
            });
        wires.chain(symbols).collect()
    }

    /// The wires from the layer above, side by side in the order that they come from.
    fn wires_into(&self, index: usize) -> String {
        let slots = &self.layout.slots;
        let (end, is_box) = (&slots[index], index < self.nodes.len());
        let mut starts = end.above.clone();
        starts.sort_by(|&a, &b| slots[a].x.total_cmp(&slots[b].x));
        let pitch = (CARD_WIDTH / (starts.len() + 1) as f64).floor();
        let mut svg = String::new();
        for (rank, &start) in starts.iter().enumerate() {
            let x = end.x + pitch * (rank as f64 - (starts.len() - 1) as f64 / 2.0);
            let Slot { node, x: from, top, bottom, .. } = slots[start];
            let y = if is_box { end.top - 6.0 } else { end.top };
            let middle = (bottom + y) / 2.0;
            let stroke = if self.rows[self.symbols[node].0].width > 1 { 2 } else { 1 };
            svg += &format!(
                "<path class=\"wire\" stroke-width=\"{stroke}\" \
                 d=\"M{from} {top}V{bottom}C{from} {middle} {x} {middle} {x} {y}\"/>\n"
            );
            if is_box {
                svg += &arrow(x, end.top);
            }
        }
        svg
    }
}

fn card_height(card: &Card) -> f64 {
    CARD_FRAME + LINE * card.lines.len() as f64
}

fn draw_card(index: usize, row: &Row, card: &Card, slot: &Slot) -> String {
    let (edge, top, height) = (slot.x - CARD_WIDTH / 2.0, slot.top, card_height(card));
    let (left, right, footer) = (edge + 8.0, edge + CARD_WIDTH - 8.0, top + height - 8.0);
    let mut svg = format!(
        "<g id=\"row{index}\"><title>{}: {}</title>\n<rect class=\"{}\" x=\"{edge}\" y=\"{top}\" \
         width=\"{CARD_WIDTH}\" height=\"{height}\" rx=\"5\"/>\n",
        escape_xml(&row.name),
        escape_xml(&row.text),
        card.class,
    );
    svg += &text("heading", left, top + 16.0, &card.heading);
    let room = 38_usize.saturating_sub(card.heading.chars().count());
    svg += &text("note end", right, top + 16.0, &shorten(&row.name, room));
    for (number, line) in card.lines.iter().enumerate() {
        svg += &text("code", left, top + 34.0 + LINE * number as f64, line);
    }
    svg += &text("note", left, footer, &card.timing);
    if let Some(memory) = &card.memory {
        svg += &text("memory end", right, footer, memory);
    }
    if row.kind == RowKind::Output {
        let end = top + height + STUB;
        svg += &format!("<path class=\"wire\" d=\"M{} {}V{end}\"/>\n", slot.x, top + height);
        svg += &arrow(slot.x, end + 4.0);
    }
    svg + &text("note", slot.x + 6.0, top + height + 12.0, &card.format) + "</g>\n"
}

fn draw_tag(index: usize, row: &Row, label: &str, slot: &Slot, width: f64) -> String {
    format!(
        "<a href=\"#row{index}\"><title>{}</title>\n<rect class=\"logic\" x=\"{}\" y=\"{}\" \
         width=\"{width}\" height=\"{TAG_HEIGHT}\" rx=\"10\"/>\n{}</a>\n",
        escape_xml(&row.text),
        slot.x - width / 2.0,
        slot.top,
        text("code middle", slot.x, slot.top + 14.0, label),
    )
}

fn arrow(x: f64, y: f64) -> String {
    format!("<path class=\"arrow\" d=\"M{x} {y}l-4 -7h8z\"/>\n")
}

fn text(class: &str, x: f64, y: f64, words: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{}</text>\n", escape_xml(words))
}
