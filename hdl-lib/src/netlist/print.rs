//! A module as Verilog-2005 text.

use std::collections::BTreeMap;

use super::instance::Definition;
use super::module::{Item, Paragraph, Parameter, Rom, Shift};
use super::names::comment_text;
use super::unread::{Unread, unread_bits};
use super::{Cell, Expr, Instance, Module, Update};

const LINE_WIDTH: usize = 100;
const ROM_WORDS_IN_A_LINE: usize = 3;

/// More declarations than this get an empty line after them.
const LONGEST_UNSPACED: usize = 3;

/// One arm of a chain of `if`s: its condition, if any, and its assignments.
type Arm = (Option<String>, Vec<String>);

/// The lines that open and close a file. Nothing here has a delay, so a file with no `timescale`
/// may stand beside files that have one, and Verilator is told so.
pub fn directives(timescale: Option<&str>) -> [String; 2] {
    let (before, after) = match timescale {
        Some(timescale) => (format!("`timescale {timescale}"), ""),
        None => {
            ("// verilator lint_off TIMESCALEMOD".into(), "// verilator lint_on TIMESCALEMOD\n")
        }
    };
    [format!("{before}\n`default_nettype none\n"), format!("`default_nettype wire\n{after}")]
}

impl Module {
    /// A file with this module and the library cells that it uses.
    pub fn verilog(&self) -> String {
        let mut lines: Vec<String> = self.header.iter().map(|line| comment(line)).collect();
        let [opening, closing] = directives(self.timescale.as_deref());
        lines.push(format!("\n{opening}"));
        lines.push(match &self.parameter {
            None => format!("module {} (", self.name),
            Some(Parameter { name, default, comment }) => {
                format!(
                    "module {} #(\n  parameter {name} = {default}  // {comment}\n) (",
                    self.name
                )
            }
        });
        lines.extend(indented(self.port_lines()));
        lines.push(");".to_owned());
        let unread = unread_bits(self);
        let genvar = self.lane_index.iter().map(|index| vec![format!("genvar {index};")]);
        let paragraphs = self.paragraphs.iter().filter(|paragraph| !paragraph.is_in_loop);
        let paragraphs = paragraphs.map(|paragraph| self.paragraph_lines(paragraph, &unread));
        let mut sink = self.sink_lines("unused", &unread.outside);
        sink.splice(..0, sink.first().map(|_| comment("Bits that no result depends on.")));
        for paragraph in genvar.chain(paragraphs).chain([sink]).filter(|lines| !lines.is_empty()) {
            lines.push(String::new());
            lines.extend(indented(paragraph));
        }
        lines.extend(["", "endmodule", ""].map(str::to_owned));
        lines.extend(self.cell_lines());
        lines.push(closing);
        lines.join("\n")
    }

    /// One file with this module and then another's [`verilog`](Self::verilog).
    pub fn verilog_before(&self, other: &str) -> String {
        let (top, cells) = other.split_at(other.find("\nendmodule").map_or(0, |end| end + 1));
        format!("{}\n{}{cells}", self.verilog(), Self::share_file(top))
    }

    fn port_lines(&self) -> Vec<String> {
        let types: Vec<String> = self
            .ports
            .iter()
            .map(|port| {
                format!("{}{}", if port.signed { "signed " } else { "" }, range(port.width))
            })
            .collect();
        let type_width = types.iter().map(String::len).max().unwrap_or(0);
        let name_width = self.ports.iter().map(|port| port.name.len() + 1).max().unwrap_or(0);
        let line = |(index, port): (usize, &super::Port)| {
            let direction = if port.is_output { "output" } else { "input " };
            let keyword = self.keyword(&port.name);
            let comma = if index + 1 < self.ports.len() { "," } else { "" };
            let name = format!("{}{comma}", port.name);
            let note = if port.comment.is_empty() { String::new() } else { comment(&port.comment) };
            let kind = &types[index];
            format!("{direction} {keyword} {kind:>type_width$}{name:name_width$}  {note}")
                .trim_end()
                .to_owned()
        };
        self.ports.iter().enumerate().map(line).collect()
    }

    fn keyword(&self, net: &str) -> &'static str {
        if self.clocked.contains(net) { "reg " } else { "wire" }
    }

    /// Declarations come first, so that one `always` block can hold neighbouring registers.
    fn paragraph_lines(&self, paragraph: &Paragraph, unread: &Unread) -> Vec<String> {
        let mut declarations = Vec::new();
        let mut statements = Vec::new();
        let mut registers: Vec<(&Expr, &Update)> = Vec::new();
        for item in &paragraph.items {
            match item {
                Item::Declare(net) => {
                    let keyword = self.keyword(&net.to_string());
                    declarations.push(format!("{keyword} {}{net};", range(net.width())));
                }
                Item::Wire(net, value) => {
                    declarations.push(format!("wire {}{net} = {value};", range(net.width())));
                }
                Item::Assign(net, value) => statements.push(format!("assign {net} = {value};")),
                Item::Clock(net, update) => registers.push((net, update)),
                Item::Shift(index) => {
                    let shift = &self.shifts[*index];
                    if shift.stages > 0 {
                        declarations.push(format!("reg  [{}:1] {};", shift.stages, shift.name));
                        statements.extend(self.shift_lines(shift));
                    }
                }
                Item::Rom(rom) => {
                    let Rom { name, words, word, .. } = rom;
                    let (range, last) = (range(word.width()), words.len() - 1);
                    declarations
                        .extend(rom.is_block.then(|| r#"(* rom_style = "block" *)"#.to_owned()));
                    declarations.push(format!("reg  {range}{name} [0:{last}];"));
                    statements.extend(self.rom_lines(rom));
                }
                Item::Instance(name, instance) => {
                    statements.extend(self.instance_lines(name, instance));
                }
                Item::Loop { label, lanes, body } => {
                    let mut lines = self.paragraph_lines(&self.paragraphs[*body], unread);
                    lines.extend(
                        self.sink_lines(&format!("{label}_unused"), &unread.in_loops[body]),
                    );
                    let lane = self.lane_index.as_deref().unwrap_or_default();
                    let turns = format!("{lane} = 0; {lane} < {lanes}; {lane} = {lane} + 1");
                    let head = format!("generate for ({turns}) begin : {label}");
                    statements.extend(block(head, lines, "end endgenerate"));
                }
            }
        }
        let groups = registers.chunk_by(|(_, a), (_, b)| a.has_conditions_of(b));
        let blocks = groups.flat_map(|group| self.register_lines(group));
        let gap = (declarations.len() > LONGEST_UNSPACED).then(String::new);
        let mut logic: Vec<String> = blocks.chain(statements).collect();
        logic.splice(..0, gap.filter(|_| !logic.is_empty()));
        let body: Vec<String> = declarations.into_iter().chain(logic).collect();
        if body.is_empty() {
            return body;
        }
        paragraph.comment.lines().map(comment).chain(body).collect()
    }

    fn register_lines(&self, group: &[(&Expr, &Update)]) -> Vec<String> {
        let loads = |value: &dyn Fn(&Update) -> Option<&Expr>| -> Vec<String> {
            let load =
                |(net, update): &(&Expr, &Update)| Some(format!("{net} <= {};", value(update)?));
            group.iter().filter_map(load).collect()
        };
        let arms = group[0].1.cases.iter().enumerate().map(|(index, (condition, _))| {
            let condition = (*condition != Expr::constant(true)).then(|| condition.to_string());
            (condition, loads(&|update| Some(&update.cases[index].1)))
        });
        self.always_lines(loads(&|update| update.reset.as_ref()), arms.collect())
    }

    fn shift_lines(&self, shift: &Shift) -> Vec<String> {
        let Shift { name, source, stages, .. } = shift;
        let next = match stages {
            1 => source.to_string(),
            2 => format!("{{{name}[1], {source}}}"),
            _ => format!("{{{name}[{}:1], {source}}}", stages - 1),
        };
        let flush =
            shift.flushed_by_reset.then(|| format!("{name} <= {};", Expr::literal(*stages, 0)));
        self.always_lines(
            flush.into_iter().collect(),
            vec![(None, vec![format!("{name} <= {next};")])],
        )
    }

    fn rom_lines(&self, Rom { name, words, read, address, word, .. }: &Rom) -> Vec<String> {
        let (width, column) = (word.width() as usize, (words.len() - 1).to_string().len());
        let digits = width.div_ceil(4);
        let store = |(at, word)| format!("{name}[{at:column$}] = {width}'h{word:0digits$x};");
        let stores: Vec<String> = words.iter().enumerate().map(store).collect();
        let lines = stores.chunks(ROM_WORDS_IN_A_LINE).map(|line| line.join("  "));
        let clock = &self.clock;
        let when = read.as_literal().map_or(format!("if ({read}) "), |_| String::new());
        let reading = format!("always @(posedge {clock}) {when}{word} <= {name}[{address}];");
        let contents = block("initial begin".to_owned(), lines.collect(), "end");
        [reading, String::new()].into_iter().chain(contents).collect()
    }

    fn always_lines(&self, under_reset: Vec<String>, mut arms: Vec<Arm>) -> Vec<String> {
        let mut events = format!("posedge {}", self.clock);
        if let Some((port, style)) = self.reset.as_ref().filter(|_| !under_reset.is_empty()) {
            let (edge, level) = if style.active_low { ("negedge", "!") } else { ("posedge", "") };
            if style.asynchronous {
                events = format!("{events} or {edge} {port}");
            }
            arms.insert(0, (Some(format!("{level}{port}")), under_reset));
        }
        let always = format!("always @({events})");
        match arms.as_slice() {
            [(None, loads)] if loads.len() == 1 => vec![format!("{always} {}", loads[0])],
            [(None, loads)] => block(format!("{always} begin"), loads.clone(), "end"),
            _ => [always].into_iter().chain(indented(if_chain(&arms))).collect(),
        }
    }

    fn instance_lines(&self, name: &str, instance: &Instance) -> Vec<String> {
        let module = match &instance.definition {
            Definition::Cell(cell) => format!("{}_cell_{}", self.name, cell.name),
            Definition::Elsewhere(module) => module.clone(),
        };
        let parameters: Vec<String> =
            instance.parameters.iter().map(|(name, value)| format!(".{name}({value})")).collect();
        let head = if parameters.is_empty() {
            format!("{module} {name} (")
        } else {
            format!("{module} #({}) {name} (", parameters.join(", "))
        };
        let connections = instance.connections.iter().map(|c| format!(".{}({})", c.port, c.value));
        block(head, filled(connections), ");")
    }

    /// Linters take a net whose name has "unused" in it as a statement of intent.
    fn sink_lines(&self, name: &str, unread: &[Expr]) -> Vec<String> {
        if unread.is_empty() {
            return Vec::new();
        }
        let name = self.names.clone().claim(name);
        let bits = filled(unread.iter().map(Expr::to_string));
        block(format!("wire {name} = &{{1'b0,"), bits, "};")
    }

    fn cell_lines(&self) -> Vec<String> {
        let mut pending: Vec<&Cell> = Vec::new();
        for item in self.items() {
            if let Item::Instance(_, Instance { definition: Definition::Cell(cell), .. }) = item {
                pending.push(cell);
            }
        }
        let mut sources = BTreeMap::new();
        while let Some(cell) = pending.pop() {
            if sources.insert(cell.name, cell.source).is_none() {
                pending.extend(cell.needs);
            }
        }
        let prefix = format!("{}_cell_", self.name);
        sources
            .values()
            .map(|source| Self::share_file(&source.replace("rhomon_cell_", &prefix)))
            .collect()
    }

    /// Tells Verilator, at that one line, that the module is not meant to be named after its file.
    fn share_file(source: &str) -> String {
        let line = |line: &str| {
            if line.starts_with("module ") {
                format!(
                    "// verilator lint_off DECLFILENAME\n{line}\n  // verilator lint_on DECLFILENAME\n"
                )
            } else {
                format!("{line}\n")
            }
        };
        source.lines().map(line).collect()
    }
}

fn if_chain(arms: &[Arm]) -> Vec<String> {
    let heads: Vec<String> = arms
        .iter()
        .enumerate()
        .map(|(index, (condition, _))| match (index, condition) {
            (0, Some(condition)) => format!("if ({condition})"),
            (_, Some(condition)) => format!("else if ({condition})"),
            (_, None) => "else".to_owned(),
        })
        .collect();
    let bodies = arms.iter().map(|(_, loads)| loads);
    if bodies.clone().all(|loads| loads.len() == 1) {
        let width = heads.iter().map(String::len).max().unwrap_or(0);
        let line = |(head, loads): (&String, &Vec<String>)| format!("{head:width$} {}", loads[0]);
        return heads.iter().zip(bodies).map(line).collect();
    }
    let mut lines = Vec::new();
    for (head, loads) in heads.iter().zip(bodies) {
        lines.push(format!("{}{head} begin", if lines.is_empty() { "" } else { "end " }));
        lines.extend(indented(loads.clone()));
    }
    lines.push("end".to_owned());
    lines
}

/// A comma-separated list on as few lines as fit.
fn filled(entries: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for entry in entries {
        match lines.last_mut() {
            Some(line) if line.len() + entry.len() + 7 <= LINE_WIDTH => {
                *line += &format!(", {entry}")
            }
            Some(line) => {
                line.push(',');
                lines.push(entry);
            }
            None => lines.push(entry),
        }
    }
    lines
}

fn block(head: String, body: Vec<String>, tail: &str) -> Vec<String> {
    [head].into_iter().chain(indented(body)).chain([tail.to_owned()]).collect()
}

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("  {line}") })
}

fn comment(text: &str) -> String {
    format!("// {}", comment_text(text)).trim_end().to_owned()
}

fn range(width: u32) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}
