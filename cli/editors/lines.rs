//! Columns as editors count them, in UTF-16 units from 0, and as we do, in characters from 1.

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A text whose lines may end in `\n`, `\r\n` or `\r`. Its lines count from 0.
pub struct Lines {
    text: String,
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: String) -> Lines {
        let ends = text.match_indices(['\n', '\r']).map(|(offset, _)| offset);
        let ends = ends.filter(|&offset| !text[offset..].starts_with("\r\n"));
        let starts = [0].into_iter().chain(ends.map(|end| end + 1)).collect();
        Lines { text, starts }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Without its line end. Past the last line, it is empty.
    pub fn line(&self, index: u32) -> &str {
        let (start, end) = (self.start(index), self.start(index.saturating_add(1)));
        self.text[start..end].trim_end_matches(['\n', '\r'])
    }

    fn start(&self, index: u32) -> usize {
        let start = self.starts.get(index as usize);
        start.copied().unwrap_or(self.text.len())
    }

    /// The offset in the text of a place on a line, or of the line's end.
    pub fn offset(&self, index: u32, units: u32) -> usize {
        let line = self.line(index);
        let mut passed = 0;
        let is_reached = |&(_, character): &(usize, char)| {
            passed += character.len_utf16();
            passed > units as usize
        };
        let found = line.char_indices().find(is_reached);
        self.start(index) + found.map_or(line.len(), |(offset, _)| offset)
    }

    pub fn column(&self, index: u32, units: u32) -> u32 {
        let before = &self.text[self.start(index)..self.offset(index, units)];
        (before.chars().count() as u32 + 1 - self.mark_on(index)).max(1)
    }

    pub fn units(&self, index: u32, column: u32) -> u32 {
        let count = column.saturating_sub(1) + self.mark_on(index);
        let before = self.line(index).chars().take(count as usize);
        before.map(|character| character.len_utf16() as u32).sum()
    }

    /// 1 if the line starts with a byte order mark, which our columns do not count.
    fn mark_on(&self, index: u32) -> u32 {
        u32::from(index == 0 && self.text.starts_with(BYTE_ORDER_MARK))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_go_both_ways() {
        let lines = Lines::new("\u{feff}a\r\né🦀x\ry\n".to_owned());
        assert_eq!(
            [0, 1, 2, 3, 9].map(|it| lines.line(it)),
            ["\u{feff}a", "é🦀x", "y", "", ""]
        );
        for (line, column, units) in [(0, 1, 1), (0, 2, 2), (1, 2, 1), (1, 3, 3), (2, 1, 0)] {
            assert_eq!(lines.units(line, column), units);
            assert_eq!(lines.column(line, units), column);
        }
        // Inside a character, past a line's end, and past the last line.
        assert_eq!(lines.column(1, 2), 2);
        assert_eq!(lines.column(1, 99), 4);
        assert_eq!(lines.offset(99, 99), lines.text().len());
    }
}
