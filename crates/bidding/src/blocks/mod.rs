//! Offers that are an exclusive group of whole-horizon blocks.

mod design;
mod select;

use offerstack_equivalent::Risk;
use offerstack_evaluate::{Part, Silent, solve_parts};
use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Settings, Status};
use offerstack_plants::{Audit, Schedule};

use crate::method::better;
use crate::{Bid, Decisions, Plan, Problem, Submission};
use design::Designer;

/// Up to this many pairs of node and block, the extensive form tries to close what the design leaves open.
const SMALL: usize = 40;
const NODES: u32 = 500;

impl Problem {
    /// The index of the open market that takes exclusive blocks, and the most that it takes.
    pub(crate) fn block_market(&self) -> Option<(usize, usize)> {
        self.portfolio.markets.iter().enumerate().find_map(|(index, market)| match market.offer {
            OfferForm::ExclusiveBlocks { max_blocks, .. } if market.accepted.is_none() => Some((index, max_blocks)),
            _ => None,
        })
    }

    /// A block for every node gives the bound, and is the answer if it needs no more blocks than allowed.
    pub(crate) fn solve_blocks(&self, (market, count): (usize, usize), settings: &Settings) -> Result<Plan, Error> {
        let (each_own, bound) = self.solve_untied(market, &settings.with_time_share(0.4))?;
        let committed = self.with_commitments(&each_own[0].schedules);
        if self.check(each_own.clone()).is_ok() {
            return self.verify(each_own, bound, settings);
        }
        let designing = settings.with_time_share(0.5);
        let designer = Designer::new(&committed, market, &designing);
        let mut sold = vec![vec![0.0; self.horizon.periods()]; designer.nodes.len()];
        for (profile, takers) in designer.design(count, Vec::new())?.profiles {
            takers.into_iter().for_each(|node| sold[node].clone_from(&profile.mw));
        }
        let parts = designer
            .nodes
            .iter()
            .zip(sold)
            .map(|(node, mw)| committed.cleared(node.scenarios.clone(), &[], |_| mw.clone()));
        let designed = self
            .gather(parts.collect(), &settings.with_grace())
            .and_then(|(decisions, _)| self.verify(decisions, bound, settings));
        let best = better(None, designed, settings)?;

        let is_small = designer.nodes.len() * count <= SMALL;
        if best.as_ref().is_some_and(|plan| plan.status <= Status::GapReached || !is_small || settings.must_stop()) {
            return best.ok_or(Error::Infeasible);
        }
        let limited =
            if settings.is_patient() || best.is_none() { settings.clone() } else { settings.with_node_limit(NODES) };
        let branched = self.solve_extensive(best.as_ref(), &limited);
        if best.is_none() {
            return branched;
        }
        better(best, branched, settings)?.ok_or(Error::Infeasible)
    }

    /// The offer of blocks designed on `sample`, from the groups of nodes that share a profile in `plan`.
    pub(crate) fn submit_blocks(
        &self,
        sample: &Problem,
        (market, count): (usize, usize),
        plan: &Plan,
        settings: &Settings,
    ) -> Result<Submission, Error> {
        let schedules = &plan.outcomes[0].decisions.schedules;
        let committed = sample.with_commitments(schedules);
        let designer = Designer::new(&committed, market, settings);
        let mut seeds: Vec<Vec<usize>> = Vec::new();
        if sample.scenarios == self.scenarios {
            let sold = |node: usize| &plan.outcomes[designer.nodes[node].scenarios[0]].decisions.trades[market].mw;
            for node in 0..designer.nodes.len() {
                let alike = |group: &&mut Vec<usize>| {
                    sold(group[0]).iter().zip(sold(node)).all(|(a, b)| (a - b).abs() <= Audit::TOLERANCE)
                };
                match seeds.iter_mut().find(alike) {
                    Some(group) => group.push(node),
                    None => seeds.push(vec![node]),
                }
            }
        }
        let (offer, deliverable_on_ticks) = designer.offer(&designer.design(count, seeds)?)?;
        let bid = Bid::new(vec![offer], schedules.clone());
        Ok(Submission { deliverable_on_ticks, ..self.submission_of(bid, &settings.with_grace())? })
    }

    fn with_commitments(&self, schedules: &[Schedule]) -> Self {
        let mut problem = self.clone();
        problem.committed.get_or_insert_with(|| schedules.to_vec());
        problem
    }

    /// The decisions and the bound if each node may sell what it likes.
    fn solve_untied(&self, market: usize, settings: &Settings) -> Result<(Vec<Decisions>, f64), Error> {
        let mut untied = self.clone();
        untied.portfolio.markets[market].offer = OfferForm::Free;
        let has_early = self.committed.is_none()
            && self.portfolio.plants.iter().any(|plant| !plant.decided_before_offers().is_empty());
        if has_early || self.portfolio.risk != Risk::Neutral {
            let plan = untied.solve(settings)?;
            return Ok((plan.outcomes.into_iter().map(|outcome| outcome.decisions).collect(), plan.bound));
        }
        let tree = self.tree();
        let nodes = tree.nodes(self.portfolio.markets[market].stage).iter();
        self.gather(
            nodes
                .map(|node| Part::new(node.scenarios.clone(), untied.under(self.scenarios.subset(&node.scenarios))))
                .collect(),
            settings,
        )
    }

    /// The decisions of parts that cover all scenarios, each solved for its mean profit, and that mean's bound.
    fn gather(&self, mut parts: Vec<Part<Problem>>, settings: &Settings) -> Result<(Vec<Decisions>, f64), Error> {
        parts.iter_mut().for_each(|part| part.program.portfolio.risk = Risk::Neutral);
        let (mut decisions, mut bound) = (Vec::new(), 0.0);
        for (part, solved) in parts.iter().zip(solve_parts(&parts, settings, &Silent)) {
            let plan = solved?;
            bound += part.probability(self.scenarios.probabilities()) * plan.bound;
            decisions
                .extend(part.scenarios.iter().copied().zip(plan.outcomes.into_iter().map(|outcome| outcome.decisions)));
        }
        decisions.sort_by_key(|(scenario, _)| *scenario);
        Ok((decisions.into_iter().map(|(_, decided)| decided).collect(), bound))
    }
}
