//! Splitting a row into cells.

use std::ops::Range;

/// The delimiters, in the order that they are tried. A space stands for any run of blanks.
pub(super) const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

/// What a spreadsheet writes for a value that it could not compute: data, and not a comment.
const SPREADSHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NUM!", b"#NAME?", b"#NULL!"];

/// The cells of one row, as places in its text, without their quotes and outer blanks.
#[derive(Debug, Default)]
pub(super) struct Cells {
    spans: Vec<Range<usize>>,
    /// The bytes of the row, without its line end.
    pub(super) length: usize,
    /// Whether a quote was still open when the text ran out.
    pub(super) has_open_quote: bool,
    /// A cell whose quotes span lines and have text after them: two stray quotes that hide rows.
    pub(super) stray_quote: Option<usize>,
    /// The line ends within quotes.
    pub(super) inner_lines: u64,
}

impl Cells {
    /// Splits the first row of `text`, and says whether it found the row's line end.
    #[inline]
    pub(super) fn split(&mut self, text: &[u8], delimiter: u8) -> bool {
        self.spans.clear();
        (self.has_open_quote, self.stray_quote, self.inner_lines) = (false, None, 0);
        let is_spaced = delimiter == b' ';
        let is_blank = |byte: u8| byte == b' ' || byte == b'\t' && delimiter != b'\t';
        let other_delimiter = if is_spaced { b'\t' } else { delimiter };
        let mut at = 0;
        loop {
            while at < text.len() && is_blank(text[at]) {
                at += 1;
            }
            let start = at;
            if text.get(at) == Some(&b'"') {
                at = self.skip_quotes(text, at);
            }
            let quotes_end = at;
            while let Some(&byte) = text.get(at)
                && byte != delimiter
                && (byte > b'\r' || byte != other_delimiter && !is_line_end(byte))
            {
                at += 1;
            }
            let mut end = at;
            while end > quotes_end && is_blank(text[end - 1]) {
                end -= 1;
            }
            if end == quotes_end && end > start && !self.has_open_quote {
                let inner = &text[start + 1..end - 1];
                let first = end - 1 - inner.trim_ascii_start().len();
                self.spans.push(first..first + inner.trim_ascii().len());
            } else if end > start || !is_spaced {
                if quotes_end > start && line_length(&text[start..quotes_end]).is_some() {
                    self.stray_quote = Some(self.spans.len());
                }
                self.spans.push(start..end);
            }
            if text.get(at).is_none_or(|&byte| is_line_end(byte)) {
                self.length = at;
                return at < text.len();
            }
            at += 1;
        }
    }

    /// The place after the quote that closes the one at `open`.
    fn skip_quotes(&mut self, text: &[u8], open: usize) -> usize {
        let mut at = open + 1;
        while let Some(quote) = memchr::memchr(b'"', &text[at..]) {
            at += quote + 1;
            if text.get(at) != Some(&b'"') {
                self.inner_lines +=
                    text[open..at].iter().filter(|&&byte| byte == b'\n').count() as u64;
                return at;
            }
            at += 1;
        }
        self.has_open_quote = true;
        text.len()
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    /// One cell of the row that `text` starts with. Past the last, cells are empty.
    #[inline]
    pub(super) fn get<'a>(&self, text: &'a [u8], column: usize) -> &'a [u8] {
        self.spans.get(column).map_or(&[], |span| &text[span.clone()])
    }

    pub(super) fn iter<'a>(&self, text: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        self.spans.iter().map(|span| &text[span.clone()])
    }

    /// Whether every cell from this one on is empty.
    #[inline]
    pub(super) fn are_empty_from(&self, column: usize) -> bool {
        self.spans.iter().skip(column).all(Range::is_empty)
    }
}

#[inline]
pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The length of the first line of `text`, unless its end is not there.
pub(super) fn line_length(text: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', text)
}

/// Whether the first line of `text` is a comment, or the mark that ends a DOS file.
#[inline]
pub(super) fn is_comment(text: &[u8]) -> bool {
    match text.iter().position(|&byte| byte != b' ').map(|start| &text[start..]) {
        Some(line @ [b'#', ..]) => !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)),
        Some([0x1a, ..]) => true,
        _ => false,
    }
}
