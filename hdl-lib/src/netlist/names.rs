//! Turning users' text into identifiers and comments that mean nothing else.

use std::collections::{HashMap, HashSet};

/// Tools read `.v` files as SystemVerilog too, so its words are reserved with Verilog's.
const RESERVED: &str = "\
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell \
    chandle checker class clocking cmos config const constraint context continue cover covergroup \
    coverpoint cross deassign default defparam design disable dist do edge else end endcase \
    endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable \
    endtask enum event eventually expect export extends extern final first_match for force foreach \
    forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library \
    local localparam logic longint macromodule mailbox matches medium modport module nand negedge \
    nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed \
    parameter pmos posedge primitive priority process program property protected pull0 pull1 \
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence \
    rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 \
    rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore sequence \
    shortint shortreal showcancelled signed small soft solve specify specparam static std string \
    strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged \
    task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand \
    trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var \
    vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within \
    wone wor wreal xnor xor TOP";

/// A comment that starts with one of these is an order to some tool.
const DIRECTIVES: [&str; 12] = [
    "verilator",
    "synopsys",
    "synthesis",
    "pragma",
    "cadence",
    "ambit",
    "altera",
    "exemplar",
    "xilinx",
    "psl",
    "rtl_synthesis",
    "vhdl_comp",
];

/// Whether a Verilog or SystemVerilog tool keeps the word for itself.
pub fn is_reserved(word: &str) -> bool {
    static WORDS: std::sync::LazyLock<HashSet<&str>> =
        std::sync::LazyLock::new(|| RESERVED.split(' ').collect());
    WORDS.contains(word)
}

/// The text with `_` for each character that an identifier cannot have, and before a leading digit.
pub fn identifier(text: &str) -> String {
    let legal = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let name: String = text.chars().map(legal).collect();
    if name.starts_with(|c: char| !c.is_ascii_digit()) { name } else { format!("_{name}") }
}

/// The text as one line of ASCII that is inert after `//`, or after VHDL's `--`.
pub fn comment_text(text: &str) -> String {
    let printable = |c: char| match c {
        ' '..='~' => c,
        _ if c.is_whitespace() => ' ',
        _ => '?',
    };
    let line: String = text.chars().map(printable).collect();
    let start = line.trim_start().to_ascii_lowercase();
    let gives_order = DIRECTIVES.iter().any(|word| start.starts_with(word));
    if gives_order || start.ends_with('\\') { format!("\"{}\"", line.trim()) } else { line }
}

/// The identifiers that are taken in one scope.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    /// Each name, with the last number tried after it.
    taken: HashMap<String, u32>,
}

impl Names {
    /// A legal identifier that nothing else has: the wanted one, or that with a number after it.
    pub(crate) fn claim(&mut self, wanted: &str) -> String {
        let base = identifier(wanted);
        let mut name = base.clone();
        let mut number = self.taken.get(&base).copied().unwrap_or(1);
        while is_reserved(&name) || self.taken.contains_key(&name) {
            number += 1;
            name = format!("{base}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(base, number);
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claimed_names_are_legal_and_distinct() {
        let mut names = Names::default();
        let claimed =
            ["a.b", "a_b", "a_b_2", "wire", "wire", "9", ""].map(|name| names.claim(name));
        assert_eq!(claimed, ["a_b", "a_b_2", "a_b_2_2", "wire_2", "wire_3", "_9", "_"]);
    }

    #[test]
    fn comments_stay_comments() {
        assert_eq!(comment_text("a\nendmodule\u{3bb}"), "a endmodule?");
        assert_eq!(comment_text(" Verilator lint_off"), "\"Verilator lint_off\"");
        assert_eq!(comment_text("a /\\"), "\"a /\\\"");
    }
}
