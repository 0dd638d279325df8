//! What a caller of the released `rhomon-flow` may spell out.

use rhomon_flow::*;

enums! {
    prove::Freedom { Samples, Contents, Parameters, Gaps, Restarts }
    synth::Stage { Compile, Synthesis, Placement }
}

structs! {
    prove::Settings { subject: prove::Subject, depth: Option<u64>, timeout: std::time::Duration }
    synth::Resources { logic: u64, flip_flops: u64, ram_blocks: u64, dsp: u64 }
    synth::Settings {
        device: synth::Device, seeds: std::collections::BTreeSet<u32>,
        jobs: std::num::NonZero<usize>,
    }
}

const _: [synth::Device; 7] = synth::Device::ALL;
