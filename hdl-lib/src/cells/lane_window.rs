//! Windows that take a beat of several words a clock.

use super::cost::address_bits;
use super::lanes::{LANE_EARLIER, LANE_FOLDS};
use super::line::{HISTORY, Line, SHIFT};
use super::window::{FOLD, JOIN};
use super::{
    Control, Cost, Delay, Laned, Strobe, Window, WindowFold, cell, clocked, controlled, drive,
};
use crate::netlist::{Expr, Module};

cell!(LANE_DOUBLING, "lane_doubling", LANE_EARLIER, JOIN, SHIFT);
cell!(LANE_WINDOW, "lane_window", LANE_EARLIER, HISTORY, JOIN, SHIFT);

/// The window's `structure` is that of its whole beats. One of up to two beats has none of those,
/// and is built by doubling across the lanes.
impl Laned<Window> {
    /// The length that the structure has to build, or 1 if it has nothing to do.
    pub fn folded_length(self) -> u64 {
        let (length, lanes) = (self.cell.length, u64::from(self.lanes));
        if lanes == 1 { length } else { ((length - 1) / lanes).max(2) - 1 }
    }

    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        let join = self.cell.fold.streams();
        match self.lanes {
            1 => self.cell.latency(),
            _ if self.is_short() => join * address_bits(self.cell.length),
            _ => join * (self.levels() + 3) + self.beats_latency(),
        }
    }

    /// Its size.
    pub fn cost(self) -> Cost {
        let Window { fold, width, length, .. } = self.cell;
        let (lanes, clocks) = (u64::from(self.lanes), u64::from(fold.streams()));
        let (join, word) = (fold.join_cost(width), Cost::logic(width * fold.streams()));
        if lanes == 1 {
            return self.cell.cost();
        }
        if self.is_short() {
            return join * (lanes * u64::from(address_bits(length))) + word * (length - 1);
        }
        let waits = u64::from(self.beats_latency()) + clocks + 1;
        self.prefix_cost(join, word * clocks) * 2
            + self.beats().map_or(Cost::default(), Window::cost)
            + self.suffix_delay().cost()
            + join * (lanes + 2)
            + word * (lanes * waits + (length - 1) % lanes + 3)
    }

    /// As [`Window::build`]. It asks `strobe` only for the bits that it needs.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        streams: &[Expr],
        mut strobe: impl FnMut(&mut Module, Strobe) -> Expr,
    ) -> Expr {
        let mut control = |module: &mut Module, clocks| {
            let clear = strobe(module, Strobe::Clear(clocks));
            Control { valid: strobe(module, Strobe::Valid(clocks)), clear }
        };
        if self.lanes == 1 {
            let control = control(module, 0);
            return self.cell.build(module, name, &control, streams);
        }
        let Window { fold, width, length, .. } = self.cell;
        let d = paired(module, name, self.lanes, streams);
        let word = width * fold.streams();
        let instance = |module: &mut Module, cell, control: &Control| {
            let instance = self.sized(controlled(module, cell, control), word);
            let instance = fold.configure(instance.parameter("LENGTH", length));
            instance.sized_parameter("EMPTY", &fold.empty(width))
        };
        let instance = if self.is_short() {
            let control = control(module, 0);
            instance(module, &LANE_DOUBLING, &control).input("d", &d)
        } else {
            let (join, folded) = (fold.streams(), fold.streams() * self.levels());
            let [prefixes, suffixes] = folds(module, name, fold, self.lanes, &d);
            let mut whole = suffixes.slice(0, word);
            if let Some(beats) = self.beats() {
                let control = control(module, folded);
                whole = beats.build_pairs(module, &format!("{name}_beats"), &control, &whole);
            }
            let control = control(module, folded + self.beats_latency());
            let wait = self.beats_latency() + join;
            let prefixes = Delay::in_registers(module, &format!("{name}_recent"), &prefixes, wait);
            let old = format!("{name}_old");
            let suffixes = self.suffix_delay().build_at(module, &old, &suffixes, folded, strobe);
            instance(module, &LANE_WINDOW, &control)
                .input("whole", &whole)
                .input("prefixes", &prefixes)
                .input("suffixes", &suffixes)
        };
        if fold != WindowFold::Until {
            return drive(module, name, d.width(), instance);
        }
        let pairs = drive(module, &format!("{name}_pairs"), d.width(), instance);
        module.map_lanes(name, self.lanes, |module, lane, name| {
            module.wire(name, &lane.of(&pairs)).slice(0, width)
        })
    }

    fn is_short(self) -> bool {
        self.cell.length <= 2 * u64::from(self.lanes)
    }

    /// The one-lane window over the beats' totals, unless one beat is all that it would hold.
    fn beats(self) -> Option<Window> {
        Some(Window { length: self.folded_length(), ..self.cell }).filter(|beats| beats.length > 1)
    }

    fn beats_latency(self) -> u32 {
        self.beats().map_or(0, Window::latency)
    }

    fn suffix_delay(self) -> Line {
        let join = self.cell.fold.streams();
        let words = (self.folded_length() + 1) * u64::from(self.lanes);
        let clocks = self.beats_latency() + 2 * join - 1;
        Laned::new(Delay { width: self.cell.width * join, words, clocks }, self.lanes).beats()
    }
}

/// The fold of all words since the beat that was marked first. It gives one word, not a beat.
#[derive(Clone, Copy, Debug)]
pub struct Total(pub WindowFold);

impl Laned<Total> {
    /// Clocks from input to output.
    pub fn latency(self) -> u32 {
        self.cell.0.streams() * (self.levels() + 1)
    }

    /// A tree of joins, and one in a loop.
    pub fn cost(self, width: u32) -> Cost {
        self.cell.0.join_cost(width) * u64::from(self.lanes)
    }

    /// Clocks from its input to the `valid` and `first` that go with that input.
    pub fn control_latency(self) -> u32 {
        self.cell.0.streams() * self.levels()
    }

    /// Adds the fold of one stream, or of a and b, and gives its output.
    pub fn build(
        self,
        module: &mut Module,
        name: &str,
        [valid, first]: [&Expr; 2],
        streams: &[Expr],
    ) -> Expr {
        let Total(fold) = self.cell;
        let d = paired(module, name, self.lanes, streams);
        let word = d.width() / self.lanes;
        let [_, suffixes] = if self.lanes == 1 {
            [d.clone(), d]
        } else {
            folds(module, name, fold, self.lanes, &d)
        };
        let instance = fold.configure(clocked(module, &FOLD).parameter("WIDTH", word));
        let instance = instance
            .input("valid", valid)
            .input("first", first)
            .input("d", &suffixes.slice(0, word));
        if fold != WindowFold::Until {
            return drive(module, name, word, instance);
        }
        let pair = drive(module, &format!("{name}_pair"), word, instance);
        module.wire(name, &pair.slice(0, word / 2))
    }
}

/// A beat with the streams side by side in each lane.
fn paired(module: &mut Module, name: &str, lanes: u32, streams: &[Expr]) -> Expr {
    match streams {
        [only] => only.clone(),
        _ => module.map_lanes(&format!("{name}_operands"), lanes, |_, lane, _| {
            Expr::concat(streams.iter().map(|stream| lane.of(stream)))
        }),
    }
}

/// The prefixes and the suffixes of a beat. The lowest suffix is its total.
pub(crate) fn folds(
    module: &mut Module,
    name: &str,
    fold: WindowFold,
    lanes: u32,
    d: &Expr,
) -> [Expr; 2] {
    let ports = ["prefixes", "suffixes"];
    let nets = ports.map(|port| module.declare(&format!("{name}_{port}"), d.width()));
    let instance = clocked(module, &LANE_FOLDS)
        .parameter("WIDTH", d.width() / lanes)
        .parameter("LANES", lanes);
    let instance = fold
        .configure(instance)
        .input("d", d)
        .output(ports[0], &nets[0])
        .output(ports[1], &nets[1]);
    module.instance(&format!("{name}_folds"), instance);
    nets
}
