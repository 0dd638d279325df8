//! What a caller of the released `rhomon-compiler` may spell out.

use rhomon_compiler::*;

enums! {
    Fold { Extreme, Until }
    Mode { Exact, Predict, Now }
    Severity { Error, Warning, Notice }
    fixed::Op {
        Input { input: spec::InputId, back: u32 }, Const(num_bigint::BigInt),
        Shift(fixed::NodeId, i32), Not(fixed::NodeId), Add(fixed::NodeId, fixed::NodeId),
        Sub(fixed::NodeId, fixed::NodeId), Mul(fixed::NodeId, fixed::NodeId), Abs(fixed::NodeId),
        Min(fixed::NodeId, fixed::NodeId), Max(fixed::NodeId, fixed::NodeId), Sqrt(fixed::NodeId),
        Nudge { operand: fixed::NodeId, up: bool, down: bool },
        Select { sign: fixed::NodeId, negative: fixed::NodeId, otherwise: fixed::NodeId },
    }
    fixed::Robustness { Flag(fixed::NodeId), Margin(fixed::NodeId) }
    spec::Comparison { Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual }
    spec::Connective { And, Or, Implies, Iff, Xor }
    spec::Expr {
        Const(Rational), Input(spec::InputId), Neg(spec::ExprId), Add(spec::ExprId, spec::ExprId),
        Sub(spec::ExprId, spec::ExprId), Mul(spec::ExprId, spec::ExprId),
        Div(spec::ExprId, Rational), Abs(spec::ExprId), Min(spec::ExprId, spec::ExprId),
        Max(spec::ExprId, spec::ExprId), Sqrt(spec::ExprId), Pow(spec::ExprId, u32),
        Norm(Vec<spec::ExprId>), Prev(spec::ExprId),
    }
    spec::Formula {
        Const(bool), Predicate(spec::Predicate), Not(spec::FormulaId),
        Connective(spec::Connective, spec::FormulaId, spec::FormulaId),
        Step(spec::Step, spec::FormulaId),
        Temporal(spec::Temporal, spec::Interval, spec::FormulaId),
        TemporalPair(spec::TemporalPair, spec::Interval, spec::FormulaId, spec::FormulaId),
    }
    spec::InputKind { Bool, Int, Float }
    spec::Predicate {
        Flag(spec::InputId), Compare(spec::ExprId, spec::Comparison, spec::ExprId),
        Within { value: spec::ExprId, low: spec::ExprId, high: spec::ExprId },
        Inside(Vec<spec::HalfSpace>),
    }
    spec::Step { Prev, Next, StrongPrev, StrongNext, Rise, Fall }
    spec::Temporal { Always, Eventually, Historically, Once }
    spec::TemporalPair { Until, Release, Unless, Since, Trigger }
}

structs! {
    Options {
        mode: Mode, window: Option<WindowKind>,
        pinned_windows: std::collections::BTreeMap<(Fold, u64), WindowKind>, bits: Option<u32>,
        multipliers: Multipliers, module: Option<String>, interface: Interface,
        reset: rhomon_hdl::netlist::ResetStyle, pausable_drain: bool,
        skipped_passes: std::collections::BTreeSet<Pass>,
    }
    Span { start: usize, end: usize }
    fixed::Format { width: u32, signed: bool, frac_bits: i32 }
    fixed::MonitorFormat { width: u32, frac_bits: i32, error_bound: f64, reference_slack: f64 }
    fixed::NodeId { 0: usize }
    fixed::Quantised { code: i128, saturated: bool }
    spec::ExprId { 0: usize }
    spec::FormulaId { 0: usize }
    spec::HalfSpace { normal: Vec<(spec::ExprId, Rational)>, bound: spec::ExprId, strict: bool }
    spec::Input {
        name: String, kind: spec::InputKind, range: Option<(Rational, Rational)>,
        step: Option<Rational>, default: Option<Rational>, used: bool, span: Span,
    }
    spec::InputId { 0: usize }
    spec::Interval { low: u64, high: Option<u64> }
    spec::Monitor { name: String, formula: spec::FormulaId, only_last_counts: bool, span: Span }
    spec::ParseOptions {
        default_name: Option<String>, period: Option<Rational>, set: Vec<(String, Rational)>,
    }
    spec::Spec {
        name: String, period: Option<Rational>, inputs: Vec<spec::Input>, exprs: Vec<spec::Term>,
        formulas: Vec<spec::Subformula>, monitors: Vec<spec::Monitor>,
    }
}

const _: [Interface; 2] = Interface::ALL;
const _: [Mode; 3] = Mode::ALL;
const _: [Multipliers; 2] = Multipliers::ALL;
const _: [Pass; 11] = Pass::ALL;
const _: [WindowKind; 3] = WindowKind::ALL;
