//! Branch hints for a wasm module.
//!
//! The compiler knows which calls are rare, but does not write that into the module. Left to
//! guess, a browser saves its registers on the common path for the sake of a call that is hardly
//! ever made. A browser that does not know hints passes them over.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use wasm_encoder::BranchHints;
use wasmparser::{KnownCustom, Name, Payload, TypeRef};

use super::{branches, rare::Rare};

/// Hints the branches in our own functions, which are known by their names.
pub fn section(payloads: &[Payload]) -> Result<BranchHints> {
    let (mut imported, mut bodies, mut names) = (0, Vec::new(), HashMap::new());
    for payload in payloads {
        match payload {
            Payload::ImportSection(section) => {
                for import in section.clone().into_imports() {
                    imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::CodeSectionEntry(body) => bodies.push(body),
            Payload::CustomSection(section) => names.extend(function_names(section.as_known())?),
            _ => {}
        }
    }

    let rare = Rare::read()?;
    let rare: HashSet<_> = names
        .keys()
        .filter(|index| rare.contains(names[index]))
        .collect();
    let mut hints = BranchHints::new();
    for (index, body) in (imported..).zip(bodies) {
        if names
            .get(&index)
            .is_some_and(|name| name.contains("devslab"))
        {
            let found = branches::hints(body, |callee| rare.contains(&callee))?;
            if !found.is_empty() {
                hints.function_hints(index, found);
            }
        }
    }
    ensure!(
        !hints.is_empty(),
        "found no branch to hint: are the functions still named?"
    );
    Ok(hints)
}

fn function_names(section: KnownCustom<'_>) -> Result<Vec<(u32, &str)>> {
    if let KnownCustom::Name(kinds) = section {
        for kind in kinds {
            if let Name::Function(map) = kind? {
                let names = map
                    .into_iter()
                    .map(|entry| entry.map(|entry| (entry.index, entry.name)));
                return Ok(names.collect::<Result<_, _>>()?);
            }
        }
    }
    Ok(Vec::new())
}
