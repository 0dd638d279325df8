//! The same hardware in each lane of a beat, as a generate loop.

use std::rc::Rc;

use super::expr::Kind;
use super::module::{Item, Paragraph};
use super::{Expr, Module};

/// The lane that a loop is at. A beat is one word a lane, with lane 0 in the lowest bits.
#[derive(Clone, Debug)]
pub struct Lane {
    lanes: u32,
    index: Rc<str>,
}

impl Lane {
    /// This lane's word of a beat, which is a whole net, its inverse, or one word repeated.
    pub fn of(&self, beat: &Expr) -> Expr {
        let width = beat.width() / self.lanes;
        match beat.kind() {
            _ if self.lanes == 1 => beat.clone(),
            Kind::Not(operand) => self.of(operand).not(),
            Kind::Repeat(..) | Kind::Literal(_) => beat.slice(0, width),
            _ => {
                let net = beat.as_net().expect("give the beat a net").clone();
                Expr::new(
                    width,
                    Kind::Lane { net, index: self.index.clone(), stride: width, low: 0 },
                )
            }
        }
    }
}

impl Module {
    /// Builds what `body` adds once for each lane. One lane needs no loop.
    pub fn each_lane<T>(
        &mut self,
        name: &str,
        lanes: u32,
        body: impl FnOnce(&mut Self, &Lane) -> T,
    ) -> T {
        if lanes == 1 {
            return body(self, &Lane { lanes, index: Rc::default() });
        }
        let index = self.lane_index.get_or_insert_with(|| self.names.claim("lane").into()).clone();
        let label = self.names.claim(&format!("g_{name}"));
        let paragraph = self.paragraphs.len();
        self.push(Item::Loop { label, lanes, body: paragraph });
        self.paragraphs.push(Paragraph { is_in_loop: true, ..Paragraph::default() });
        self.within(super::Section(paragraph), |module| body(module, &Lane { lanes, index }))
    }

    /// The beat `name`, whose word in each lane `word` builds under the name that it is given.
    pub fn map_lanes(
        &mut self,
        name: &str,
        lanes: u32,
        word: impl FnOnce(&mut Self, &Lane, &str) -> Expr,
    ) -> Expr {
        let outside = self.current_section();
        self.each_lane(name, lanes, |module, lane| {
            if lanes == 1 {
                return word(module, lane, name);
            }
            let word = word(module, lane, &format!("{name}_word"));
            let beat = module.within(outside, |module| module.declare(name, lanes * word.width()));
            module.assign(&lane.of(&beat), &word);
            beat
        })
    }
}
