//! What a compiled wasm module is given so that browsers run it faster. None of it changes a result.

mod branches;
mod hints;
mod padding;
mod rare;

use anyhow::Result;
use wasm_encoder::{Module, RawSection};
use wasmparser::{Parser, Payload};

/// Adds branch hints and padding, and drops the names of the functions, which the hints need.
pub fn tune(module: &[u8]) -> Result<Vec<u8>> {
    let payloads: Vec<_> = Parser::new(0).parse_all(module).collect::<Result<_, _>>()?;
    let mut tuned = Module::new();
    for payload in &payloads {
        let Some((id, range)) = payload.as_section() else {
            continue;
        };
        let section = &module[range];
        let data = &match payload {
            Payload::CustomSection(custom) if custom.name() == "name" => continue,
            Payload::FunctionSection(_) => padding::doubled(section, padding::DECLARATION)?,
            Payload::CodeSectionStart { .. } => {
                tuned.section(&hints::section(&payloads)?);
                padding::doubled(section, padding::BODY)?
            }
            _ => section.to_vec(),
        };
        tuned.section(&RawSection { id, data });
    }
    Ok(tuned.finish())
}
