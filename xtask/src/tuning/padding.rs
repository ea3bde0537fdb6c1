//! Empty functions, added so that V8 will inline.
//!
//! V8 takes a module in which under half of the functions are tiny to have been inlined already,
//! and cuts its own budget for that by up to nine tenths (`BudgetScaleFactor`, in its
//! src/wasm/inlining-tree.h). But only V8 can inline a call through a trait object, as each call to
//! a model is. The padding is never called, and compresses to almost nothing.

use anyhow::Result;
use wasm_encoder::Encode;
use wasmparser::BinaryReader;

/// An entry of the function section: the first type will do.
pub const DECLARATION: &[u8] = &[0];
/// An entry of the code section: three bytes, for no locals, `unreachable` and `end`.
pub const BODY: &[u8] = &[3, 0, 0, 0x0b];

/// The contents of a section, with as many copies of `entry` again as it had entries.
pub fn doubled(section: &[u8], entry: &[u8]) -> Result<Vec<u8>> {
    let mut reader = BinaryReader::new(section, 0);
    let count = reader.read_var_u32()?;
    let mut bytes = Vec::new();
    (2 * count).encode(&mut bytes);
    bytes.extend(&section[reader.current_position()..]);
    bytes.extend(entry.repeat(count as usize));
    Ok(bytes)
}
