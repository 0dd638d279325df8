//! The register map and the streams' fields, as a C header.

use super::layout::{COMMAND_BITS, FLAG_BITS, ID, STATUS_BITS};
use super::{Coding, Layout, Register, RegisterKind, Stream};
use crate::netlist::{Names, identifier};

/// `name` stands for the module's name, and `NAME` for that in capitals.
const FUNCTIONS: &str = "
/* `base` is the block's address, and `offset` one of the NAME_REG_ constants. */
static inline uint32_t name_read32(const volatile void *base, uint32_t offset)
{
    return NAME_WORDS_AT(const volatile uint32_t *, base)[offset / 4];
}

/* Both halves are from one instant, unless another read of this block comes between them. */
static inline uint64_t name_read64(const volatile void *base, uint32_t offset)
{
    uint64_t low = name_read32(base, offset);
    uint64_t high = name_read32(base, offset + 4);
    return high << 32 | low;
}

/* A parameter of one word takes effect at once. */
static inline void name_write32(volatile void *base, uint32_t offset, uint32_t value)
{
    NAME_WORDS_AT(volatile uint32_t *, base)[offset / 4] = value;
}

/* Sets a parameter of several words, lowest first, and applies it in one clock. */
static inline void name_write_words(volatile void *base, uint32_t offset, const uint32_t *words,
    uint32_t count)
{
    uint32_t i;
    for (i = 0; i < count; i++)
        name_write32(base, offset + 4 * i, words[i]);
    name_write32(base, NAME_REG_COMMAND, NAME_COMMAND_APPLY);
}
";

impl Layout {
    /// A header for C99 and C++, whose first line is the comment `banner`.
    pub fn c_header(&self, module: &str, banner: &str) -> String {
        let mut header = Header { prefix: module.to_ascii_uppercase(), ..Header::default() };
        header.paragraph("What the first two registers read in the hardware that this describes.");
        header.define("ID", format!("{ID:#010x}u"));
        header.define("LAYOUT", format!("{:#010x}u", self.checksum));
        header.bits("Bits of the command register.", "COMMAND", &COMMAND_BITS);
        header.bits("Bits of a monitor's status register.", "STATUS", &STATUS_BITS);
        header.bits("Bits of the flag byte in a result.", "FLAG", &FLAG_BITS);
        header.registers(&self.registers);
        header.samples(&self.samples);
        self.results.iter().for_each(|stream| header.results(stream));

        let (prefix, definitions) = (&header.prefix, header.text());
        let functions: Vec<_> = FUNCTIONS
            .split("name_")
            .map(|part| part.replace("NAME_", &format!("{prefix}_")))
            .collect();
        let functions = functions.join(&format!("{module}_"));
        format!(
            "/* {banner} */
#ifndef RHOMON_{module}_H
#define RHOMON_{module}_H

#include <stdint.h>
{definitions}
#ifdef __cplusplus
#define {prefix}_WORDS_AT(type, base) static_cast<type>(base)
#else
#define {prefix}_WORDS_AT(type, base) ((type)(base))
#endif
{functions}
#endif
"
        )
    }
}

/// A user's name always comes last in a macro's and keeps its case, and no fixed part starts with
/// another. So `a`, `A` and `a_WIDTH` never meet.
#[derive(Default)]
struct Header {
    prefix: String,
    names: Names,
    /// Each comment, with its macros and their values.
    paragraphs: Vec<(String, Vec<(String, String)>)>,
}

impl Header {
    fn paragraph(&mut self, comment: &str) {
        self.paragraphs.push((comment.to_owned(), Vec::new()));
    }

    fn define(&mut self, name: &str, value: String) {
        let name = self.names.claim(&format!("{}_{}", self.prefix, name.replace(']', "")));
        self.paragraphs.last_mut().expect("a comment comes first").1.push((name, value));
    }

    fn bits(&mut self, comment: &str, group: &str, names: &[&str]) {
        self.paragraph(comment);
        for (bit, name) in names.iter().enumerate() {
            self.define(&format!("{group}_{name}"), format!("{:#04x}u", 1 << bit));
        }
    }

    fn coding(&mut self, group: &str, name: &str, Coding { width, signed, frac_bits }: Coding) {
        self.define(&format!("{group}_WIDTH_{name}"), width.to_string());
        self.define(&format!("{group}_SIGNED_{name}"), u8::from(signed).to_string());
        let frac_bits =
            if frac_bits < 0 { format!("({frac_bits})") } else { frac_bits.to_string() };
        self.define(&format!("{group}_FRAC_BITS_{name}"), frac_bits);
    }

    fn registers(&mut self, registers: &[Register]) {
        for register in registers {
            let of = register.of.as_deref().unwrap_or_default();
            match register.kind {
                RegisterKind::Id => self.paragraph("Byte offsets of the registers."),
                RegisterKind::Status => {
                    self.paragraph(&format!("Registers of monitor {}.", identifier(of)))
                }
                RegisterKind::Param => {
                    self.paragraph(&format!("Parameter {}: value * 2^FRAC_BITS.", identifier(of)))
                }
                _ => {}
            }
            let kind = register.kind.name().to_ascii_uppercase();
            let name =
                if of.is_empty() { format!("REG_{kind}") } else { format!("REG_{kind}_{of}") };
            self.define(&name, format!("{:#05x}u", register.offset));
            if register.kind == RegisterKind::Param {
                self.define(&format!("PARAM_WORDS_{of}"), register.words.to_string());
                self.coding("PARAM", of, register.coding);
            }
        }
    }

    fn samples(&mut self, stream: &Stream) {
        if stream.lanes == 1 {
            self.paragraph("The size of a beat on s_axis.");
        } else {
            self.paragraph("The samples in a beat on s_axis, and the size of each.");
            self.define("LANES", stream.lanes.to_string());
        }
        self.define("SAMPLE_BYTES", stream.lane_bytes().to_string());
        for field in &stream.fields {
            let name = &field.name;
            self.paragraph(&format!("Signal {}: value * 2^FRAC_BITS.", identifier(name)));
            self.define(&format!("SIGNAL_OFFSET_{name}"), field.offset.to_string());
            self.define(&format!("SIGNAL_BYTES_{name}"), field.bytes.to_string());
            self.coding("SIGNAL", name, field.coding);
        }
    }

    fn results(&mut self, stream: &Stream) {
        let name = stream.of.as_deref().unwrap_or_default();
        let (robustness, flags) = (&stream.fields[0], &stream.fields[1]);
        self.paragraph(&format!(
            "A {} on {}: robustness * 2^FRAC_BITS, then the flags.",
            if stream.lanes == 1 { "beat" } else { "lane" },
            stream.port_prefix
        ));
        self.define(&format!("RESULT_BYTES_{name}"), stream.lane_bytes().to_string());
        self.define(&format!("RESULT_FLAGS_OFFSET_{name}"), flags.offset.to_string());
        self.coding("RESULT", name, robustness.coding);
        if robustness.coding.width <= i64::BITS {
            let infinity = i64::MAX >> (i64::BITS - robustness.coding.width);
            self.define(&format!("RESULT_INFINITY_{name}"), format!("INT64_C({infinity:#x})"));
        }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (comment, macros) in &self.paragraphs {
            text += &format!("\n/* {comment} */\n");
            let column = macros.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
            for (name, value) in macros {
                text += &format!("#define {name:column$} {value}\n");
            }
        }
        text
    }
}
