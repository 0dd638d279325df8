//! An alarm LED.

use rust_hdl::prelude::*;

use super::register::Register;

/// Lit from a violation until it is cleared, and while a requirement is still unmet.
#[derive(LogicBlock, Default)]
pub(crate) struct Alarm {
    pub(super) clock: Signal<In, Clock>,
    clear: Signal<In, Bit>,
    violated: Signal<In, Bit>,
    unmet: Signal<In, Bit>,
    lit: Signal<Out, Bit>,
    latched: Register<Bit>,
    lamp: Register<Bit>,
}

impl Logic for Alarm {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, latched, lamp);
        self.latched.d.next = !self.clear.val() && (self.latched.q.val() || self.violated.val());
        self.lamp.d.next = !self.clear.val() && (self.latched.q.val() || self.unmet.val());
        self.lit.next = self.lamp.q.val();
    }
}

#[cfg(test)]
mod tests {
    use super::super::bench::Clocked;
    use super::*;

    #[test]
    fn a_violation_stays_lit_and_an_unmet_requirement_does_not() {
        let mut alarm = Alarm::default();
        let lit = |event| {
            alarm.violated.next = event == 'v';
            alarm.unmet.next = event == 'u';
            alarm.clear.next = event == 'c';
            alarm.tick();
            if alarm.lit.val() { '*' } else { '.' }
        };
        assert_eq!(".uu..v...c..".chars().map(lit).collect::<String>(), ".**...***...");
    }
}
