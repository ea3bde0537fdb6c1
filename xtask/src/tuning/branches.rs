//! Finds the branches of a function that choose between a rare call and ordinary work.

use anyhow::{Context, Result};
use wasm_encoder::BranchHint;
use wasmparser::{FunctionBody, Operator};

/// The best that can come of running on from some instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Prospect {
    Ordinary,
    RareCall,
    Trap,
}

/// An enclosing block, loop or `if`.
struct Block {
    /// Of a branch to its label.
    label: Prospect,
    /// Of an `if` whose condition is false.
    otherwise: Prospect,
}

/// Works backwards from the end, so that the target of each forward branch has been seen.
pub fn hints(body: &FunctionBody, is_rare: impl Fn(u32) -> bool) -> Result<Vec<BranchHint>> {
    let reader = body.get_operators_reader()?.into_iter_with_offsets();
    let operators: Vec<_> = reader.collect::<Result<_, _>>()?;
    let mut loops = loops_by_end(operators.iter().map(|(operator, _)| operator));
    let (mut blocks, mut hints) = (Vec::<Block>::new(), Vec::new());
    let mut ahead = Prospect::Ordinary;
    for (operator, offset) in operators.iter().rev() {
        let label = |depth: u32| blocks[blocks.len() - 1 - depth as usize].label;
        let mut choose = |taken: Prospect, passed: Prospect| {
            // Hints against traps gain nothing, and would be three quarters of the section.
            if taken != passed && taken.max(passed) == Prospect::RareCall {
                hints.push(BranchHint {
                    branch_func_offset: (offset - body.range().start) as u32,
                    branch_hint_value: u32::from(taken < passed),
                });
            }
            taken.min(passed)
        };
        match operator {
            Operator::End => {
                let repeats = loops.pop() == Some(true);
                let label = if repeats { Prospect::Ordinary } else { ahead };
                blocks.push(Block {
                    label,
                    otherwise: ahead,
                });
            }
            Operator::Else => {
                let block = blocks.last_mut().context("an else outside an if")?;
                (block.otherwise, ahead) = (ahead, block.label);
            }
            Operator::If { .. } => {
                ahead = choose(ahead, blocks.pop().context("an if with no end")?.otherwise);
            }
            Operator::Block { .. } | Operator::Loop { .. } => _ = blocks.pop(),
            Operator::BrIf { relative_depth } => ahead = choose(label(*relative_depth), ahead),
            Operator::Br { relative_depth } => ahead = label(*relative_depth),
            Operator::BrTable { targets } => {
                ahead = label(targets.default());
                for target in targets.targets() {
                    ahead = ahead.min(label(target?));
                }
            }
            Operator::Return => ahead = Prospect::Ordinary,
            Operator::Unreachable => ahead = Prospect::Trap,
            Operator::Call { function_index } if is_rare(*function_index) => {
                ahead = ahead.max(Prospect::RareCall);
            }
            _ => {}
        }
    }
    hints.reverse();
    Ok(hints)
}

/// For each `end` in order, whether it ends a loop.
fn loops_by_end<'a>(operators: impl Iterator<Item = &'a Operator<'a>>) -> Vec<bool> {
    let (mut open, mut ended) = (Vec::new(), Vec::new());
    for operator in operators {
        match operator {
            Operator::Block { .. } | Operator::If { .. } => open.push(false),
            Operator::Loop { .. } => open.push(true),
            Operator::End => ended.push(open.pop() == Some(true)),
            _ => {}
        }
    }
    ended
}

#[cfg(test)]
mod tests {
    use wasm_encoder::{BlockType::Empty, Function, Instruction as I};
    use wasmparser::{BinaryReader, FunctionBody};

    const RARE: I = I::Call(1);
    const USUAL: I = I::Call(2);

    /// Each hint, as the position of its instruction and whether the branch is likely to be taken.
    fn hints(code: &[I]) -> Vec<(usize, bool)> {
        let (mut function, mut offsets) = (Function::new([]), Vec::new());
        for instruction in code.iter().chain([&I::End]) {
            offsets.push(function.byte_len() as u32);
            function.instruction(instruction);
        }
        let bytes = function.into_raw_body();
        let body = FunctionBody::new(BinaryReader::new(&bytes, 1000));
        let hints = super::hints(&body, |index| index == 1).unwrap();
        let position = |offset| offsets.binary_search(&offset).unwrap();
        hints
            .iter()
            .map(|hint| {
                (
                    position(hint.branch_func_offset),
                    hint.branch_hint_value == 1,
                )
            })
            .collect()
    }

    #[test]
    fn a_branch_avoids_a_rare_call() {
        let skip = |call| hints(&[I::Block(Empty), I::BrIf(0), call, I::End]);
        assert_eq!(skip(RARE), [(1, true)]);
        assert_eq!(skip(USUAL), []);
        assert_eq!(
            hints(&[I::Block(Empty), I::BrIf(0), I::Return, I::End, RARE]),
            [(1, false)]
        );
        assert_eq!(hints(&[I::If(Empty), RARE, I::End]), [(0, false)]);
        assert_eq!(
            hints(&[I::If(Empty), USUAL, I::Else, RARE, I::End]),
            [(0, true)]
        );
    }

    #[test]
    fn a_call_on_both_sides_or_a_trap_gives_no_hint() {
        assert_eq!(hints(&[I::If(Empty), USUAL, I::End, RARE]), []);
        assert_eq!(hints(&[I::If(Empty), RARE, I::Unreachable, I::End]), []);
    }

    #[test]
    fn a_branch_to_a_loop_goes_to_its_start() {
        assert_eq!(
            hints(&[I::Loop(Empty), I::BrIf(0), I::End, RARE]),
            [(1, true)]
        );
    }
}
