//! Cutting the rows into sheets.

use crate::Row;

/// The most rows on a sheet.
const ROWS: usize = 64;

/// The rows of each sheet, operands first. What one monitor adds stays together where it fits.
pub(super) fn cut(rows: &[Row]) -> Vec<Vec<usize>> {
    let mut is_read = vec![false; rows.len()];
    for &operand in rows.iter().flat_map(|row| &row.operands) {
        is_read[operand] = true;
    }
    let mut seen = vec![false; rows.len()];
    let mut sheets: Vec<Vec<usize>> = Vec::new();
    for root in (0..rows.len()).filter(|&row| !is_read[row]) {
        for part in unseen_cone(rows, root, &mut seen).chunks(ROWS) {
            match sheets.last_mut() {
                Some(sheet) if sheet.len() + part.len() <= ROWS => sheet.extend(part),
                _ => sheets.push(part.to_vec()),
            }
        }
    }
    sheets
}

/// The rows behind `root` that are not yet seen, depth first and operands first.
fn unseen_cone(rows: &[Row], root: usize, seen: &mut [bool]) -> Vec<usize> {
    let mut cone = Vec::new();
    let mut path = vec![(root, rows[root].operands.iter())];
    while let Some((row, operands)) = path.last_mut() {
        if let Some(&operand) = operands.find(|&&operand| !seen[operand]) {
            seen[operand] = true;
            path.push((operand, rows[operand].operands.iter()));
        } else {
            cone.push(*row);
            path.pop();
        }
    }
    cone
}
