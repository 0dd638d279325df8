//! The proof that the rows compute the formulas, one row after another.
//!
//! A row's text suggests what it stands for. Once that is proved, it is a cut for its readers.

use std::collections::{BTreeSet, HashMap};

use rhomon_compiler::fixed::{NodeId, Op, Plan};
use rhomon_compiler::spec::InputId;
use rhomon_compiler::{Row, RowKind};
use rhomon_hdl::ports::Part;

use super::layout::Role;
use super::meaning::{Definition, Direction, Signed};
use super::query::{Cuts, Query, Sense, Stream};
use super::reference::{is_in_range, number};
use super::smt::{Solver, Theory};
use super::term::{Term, Terms};
use super::window::{Operand, Span};
use super::{Circuit, Stop};

/// How often a question gets more facts about its windows.
const ROUNDS: usize = 4;
/// How often a question that fails looks behind its cuts.
const RETRIES: usize = 2;

pub(super) struct Rows<'a> {
    circuit: &'a Circuit<'a>,
    solver: &'a Solver,
    cuts: Cuts,
    /// For each row of a number, its node of the plan.
    nodes: HashMap<usize, NodeId>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(circuit: &'a Circuit<'a>, solver: &'a Solver) -> Self {
        Self { circuit, solver, cuts: Cuts::default(), nodes: HashMap::new() }
    }

    /// Proves that each row of arithmetic has the value and the range of its node in the plan.
    pub(super) fn arithmetic(&mut self) -> Result<(), Stop> {
        let (design, ports) = (self.circuit.design, &self.circuit.layout.ports);
        let plan = &design.plan;
        let find = |op: Op| plan.nodes.iter().position(|node| node.op == op).map(NodeId);
        // An input's history is not cut, and the plan need not have a node for each age.
        let mut inputs = HashMap::new();
        for (index, row) in design.rows.iter().enumerate() {
            let operand = row.operands.first();
            let earlier = operand.and_then(|operand| inputs.get(operand)).copied();
            let is_previous = self.circuit.layout.cells.iter().any(|cell| {
                cell.role == Role::Previous
                    && cell.instance.strip_suffix("_cell") == Some(&row.name)
            });
            let input = match row.kind {
                RowKind::Input => {
                    let port =
                        ports.iter().position(|port| row.name.strip_suffix("_q") == Some(port));
                    port.map(|port| (InputId(port), 0))
                }
                RowKind::Delay { .. } => earlier,
                _ => earlier.filter(|_| is_previous).map(|(input, back)| (input, back + 1)),
            };
            inputs.extend(input.map(|input| (index, input)));
            let node = match (input, row.kind) {
                (Some((input, back)), _) => find(Op::Input { input, back }),
                (_, RowKind::Delay { .. }) => operand.and_then(|row| self.nodes.get(row)).copied(),
                (_, RowKind::Arithmetic) => Some(self.number_row(index, row)?),
                _ => None,
            };
            self.nodes.extend(node.map(|node| (index, node)));
        }
        Ok(())
    }

    /// Proves a row against the first node that has its format and its operands, and its value.
    fn number_row(&mut self, index: usize, row: &Row) -> Result<NodeId, Stop> {
        let plan = &self.circuit.design.plan;
        let operands: Vec<_> =
            row.operands.iter().map(|row| self.nodes.get(row).copied()).collect();
        let is_like = |&id: &NodeId| {
            let own = plan[id].operands().into_iter();
            let own = own.filter(|&id| !matches!(plan[id].op, Op::Const(_))).map(Some);
            (plan[id].format.width, plan[id].format.frac_bits) == (row.width, row.frac_bits)
                && own.eq(operands.iter().copied())
        };
        let mut nodes: Vec<NodeId> = (0..plan.nodes.len()).map(NodeId).filter(is_like).collect();
        let is_taken = |id: NodeId| self.nodes.values().any(|&taken| taken == id);
        nodes.sort_by_key(|&id| (plan[id].text != row.text, is_taken(id)));
        for node in nodes {
            if self.row(index, Sense::Node(node))? {
                return Ok(node);
            }
        }
        Err(differs(row))
    }

    /// Proves a monitor's rows, and then its result ports.
    pub(super) fn monitor(&mut self, index: usize) -> Result<(), Stop> {
        let Circuit { spec, design, netlist, meaning, .. } = self.circuit;
        let root = meaning.formulas[spec.monitors[index].formula.0];
        meaning.within(root.index).into_iter().try_for_each(|index| self.constant(index))?;
        let outputs = design.rows.iter().enumerate().filter(|(_, row)| row.kind == RowKind::Output);
        let mut needed: BTreeSet<usize> = outputs.map(|(row, _)| row).skip(index).take(1).collect();
        for (index, row) in design.rows.iter().enumerate().rev() {
            if needed.contains(&index) {
                needed.extend(&row.operands);
            }
        }
        'rows: for row in needed {
            let senses = self.senses(&design.rows[row]);
            if senses.is_empty() || self.cuts.rows.iter().any(|cut| cut.0 == row) {
                continue;
            }
            for signed in senses {
                if self.row(row, Sense::Definition(signed))? {
                    continue 'rows;
                }
            }
            return Err(differs(&design.rows[row]));
        }

        let monitor = &design.manifest.monitors[index];
        let port = |part: Part| &netlist.nets[&part.port(&monitor.port_prefix)];
        let holds = self.holds(Sense::Definition(root), |query| {
            let step = query.sample.plus(monitor.horizon);
            let ok = query.nets(port(Part::Ok), monitor.latency, step);
            let rob =
                (monitor.width > 1).then(|| query.nets(port(Part::Rob), monitor.latency, step));
            let value = query.signed(root, query.sample);
            let shows = rob.map(|rob| meaning.scale.shows(rob, monitor.frac_bits, value));
            shows.into_iter().fold(ok.equals(!value.sign()), |ok, rob| ok & rob)
        })?;
        holds.then_some(()).ok_or_else(|| Stop::failed("its ports may differ from the definition"))
    }

    /// Proves that a definition has one value whatever its other operands are, if its range says so.
    fn constant(&mut self, index: usize) -> Result<(), Stop> {
        let Some(only) = self.circuit.ranges[index].only_value() else { return Ok(()) };
        let (terms, opened) = (Terms::default(), BTreeSet::new());
        let mut query = Query::new(self.circuit, &terms, &self.cuts, &opened);
        let operands = self.circuit.meaning.definitions[index].operands();
        query.leaves.extend(operands.into_iter().map(Stream::Definition));
        let value = query.value(Stream::Definition(index), query.sample);
        if self.settle(&mut query, Theory::Numbers, value.equals(value.like(only.clone())))? {
            self.cuts.constants.insert(index, only.clone());
        }
        Ok(())
    }

    /// The subformulas that have the row's text. A predicate is cut at its arithmetic.
    fn senses(&self, row: &Row) -> Vec<Signed> {
        let Circuit { spec, meaning, .. } = self.circuit;
        if let RowKind::Input | RowKind::Arithmetic | RowKind::Delay { .. } | RowKind::Output =
            row.kind
        {
            return Vec::new();
        }
        let negated = row.text.strip_prefix("not (").and_then(|text| text.strip_suffix(')'));
        let formulas = spec.formulas.iter().zip(&meaning.formulas);
        let senses = formulas.filter_map(|(formula, &signed)| match formula.text.as_str() {
            text if text == row.text => Some(signed),
            text => (Some(text) == negated).then_some(!signed),
        });
        senses
            .filter(|it| {
                !matches!(
                    meaning.definitions[it.index],
                    Definition::Flag(_) | Definition::Margin(_)
                )
            })
            .collect()
    }

    /// Whether a row stands for this at every sample. If so, it becomes a cut.
    fn row(&mut self, index: usize, sense: Sense) -> Result<bool, Stop> {
        let Circuit { design, netlist, meaning, ranges, .. } = self.circuit;
        let row = &design.rows[index];
        let word = netlist.nets.get(&row.name).filter(|word| word.len() == row.width as usize);
        let Some(word) = word else { return Ok(false) };
        let holds = self.holds(sense, |query| {
            let code = query.nets(word, u64::from(row.stage) + 1, query.sample.plus(row.lag));
            match sense {
                Sense::Node(id) => {
                    let value = query.value(Stream::Node(id), query.sample);
                    let node = &design.plan[id];
                    let width = value.width().max(row.width + 1);
                    let is_same =
                        number(node, code).resize(width, true).equals(value.resize(width, true));
                    is_same & is_in_range(node, value)
                }
                Sense::Definition(signed) => {
                    let value = query.value(Stream::Definition(signed.index), query.sample);
                    let infinity = value.like(meaning.scale.infinity());
                    meaning.scale.encodes(code, row.frac_bits, value.inverted_if(signed.negated))
                        & ranges[signed.index].contains(value, infinity)
                }
            }
        })?;
        if holds {
            self.cuts.add(index, sense, word);
        }
        Ok(holds)
    }

    /// Proves that the recurrences in the contracts of `scan` and `clamp` give the maxima that
    /// `hardware` takes them for. This is the step of an induction, and at sample 0 its start.
    pub(super) fn recurrences(&self) -> Result<(), Stop> {
        let (terms, opened) = (Terms::default(), BTreeSet::new());
        let mut query = Query::new(self.circuit, &terms, &self.cuts, &opened);
        let [hold, goal] =
            [0, 1].map(|index| Operand { stream: Stream::Any(index), negated: false });
        let sample = query.sample;
        let [a, b] = [hold, goal].map(|operand| query.value(operand.stream, sample));
        let mut claim = terms.truth(true);
        for hold in [None, Some(hold)] {
            let [now, before] = [sample, sample.minus(1)].map(|last| {
                let (first, direction) = (sample.like(0), Direction::Past);
                query.window(Span { first, last, origin: last, direction, near: last }, hold, goal)
            });
            claim = claim & now.equals(b.larger(hold.map_or(before, |_| a.smaller(before))));
        }
        let holds = self.settle(&mut query, Theory::Numbers, claim)?;
        holds.then_some(()).ok_or_else(|| Stop::failed("the solver gave up"))
    }

    /// Whether a claim about something holds at every sample. It must read the hardware first, so
    /// that the definition is unfolded only as far as the cuts.
    fn holds(
        &self,
        about: Sense,
        claim: impl for<'t> Fn(&mut Query<'t>) -> Term<'t>,
    ) -> Result<bool, Stop> {
        let (theory, within) = match about {
            Sense::Node(node) if is_wide_multiple(&self.circuit.design.plan, node) => {
                (Theory::Numbers, BTreeSet::new())
            }
            Sense::Node(_) => (Theory::Bits, BTreeSet::new()),
            Sense::Definition(signed) => {
                (Theory::Numbers, self.circuit.meaning.within(signed.index))
            }
        };
        // A row may serve another formula of the same meaning, which this one does not contain.
        let is_foreign = |cut: &usize| match self.cuts.rows[*cut].1 {
            Sense::Definition(signed) => !within.contains(&signed.index),
            Sense::Node(_) => false,
        };
        let mut opened: BTreeSet<usize> = (0..self.cuts.rows.len()).filter(is_foreign).collect();
        for _ in 0..=RETRIES {
            let terms = Terms::default();
            let mut query = Query::new(self.circuit, &terms, &self.cuts, &opened);
            let claim = claim(&mut query);
            if self.settle(&mut query, theory, claim)? {
                return Ok(true);
            }
            let may_open = |cut: &usize| {
                matches!(about, Sense::Node(_))
                    || matches!(self.cuts.rows[*cut].1, Sense::Definition(_))
            };
            let more: Vec<usize> = query.reached.into_iter().filter(may_open).collect();
            if more.is_empty() {
                break;
            }
            opened.extend(more);
        }
        Ok(false)
    }

    fn settle<'t>(
        &self,
        query: &mut Query<'t>,
        theory: Theory,
        claim: Term<'t>,
    ) -> Result<bool, Stop> {
        query.add_window_facts();
        for _ in 0..ROUNDS {
            if self.solver.follows(theory, &query.facts, claim)? {
                return Ok(true);
            }
            if !query.add_window_facts() {
                break;
            }
        }
        Ok(false)
    }
}

/// Whether a node is a constant times a number that has too many values to go through bit by bit.
fn is_wide_multiple(plan: &Plan, node: NodeId) -> bool {
    matches!(plan[node].op, Op::Mul(a, b) if plan[a].format.width > 16 && matches!(plan[b].op, Op::Const(_)))
}

fn differs(row: &Row) -> Stop {
    Stop::failed(format!("{} may differ from `{}`", row.name, row.text.replace('\n', " ")))
}
