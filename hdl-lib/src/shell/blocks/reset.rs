//! The reset synchroniser.

use rust_hdl::prelude::*;

use super::register::Register;
use super::timer::Timer;

/// Holds `reset` high from power-up, and from a press of the button, until the button has been
/// at rest for a while.
#[derive(LogicBlock)]
pub(super) struct ResetSynchroniser {
    pub(super) clock: Signal<In, Clock>,
    /// High while pressed. It may change at any time.
    pub(super) button: Signal<In, Bit>,
    pub(super) reset: Signal<Out, Bit>,
    metastable: Register<Bit>,
    pressed: Register<Bit>,
    rest: Timer,
}

impl ResetSynchroniser {
    pub(super) fn new(hold_clocks: u64) -> Self {
        Self {
            clock: Signal::default(),
            button: Signal::default(),
            reset: Signal::default(),
            metastable: Register::default(),
            pressed: Register::default(),
            rest: Timer::new(hold_clocks),
        }
    }
}

impl Logic for ResetSynchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, metastable, pressed, rest);
        self.metastable.d.next = self.button.val();
        self.pressed.d.next = self.metastable.q.val();
        self.rest.run.next = !self.pressed.q.val();
        self.reset.next = !self.rest.expired.val();
    }
}

#[cfg(test)]
mod tests {
    use super::super::bench::Clocked;
    use super::*;

    fn reset_levels(presses: impl Fn(usize) -> bool, clocks: usize) -> String {
        let mut block = ResetSynchroniser::new(4);
        let level = |clock| {
            block.button.next = presses(clock);
            block.tick();
            if block.reset.val() { '1' } else { '0' }
        };
        (0..clocks).map(level).collect()
    }

    #[test]
    fn power_up_resets_once() {
        assert_eq!(reset_levels(|_| false, 30), format!("111{}", "0".repeat(27)));
    }

    #[test]
    fn a_bouncing_button_gives_one_long_reset() {
        assert_eq!(reset_levels(|clock| [5, 8].contains(&clock), 17), "11100001111111000");
    }
}
