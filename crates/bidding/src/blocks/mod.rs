//! Offers that are an exclusive group of whole-horizon blocks.

mod design;
mod limits;
mod select;

use offerstack_equivalent::Risk;
use offerstack_evaluate::{Part, Silent, solve_parts};
use offerstack_markets::OfferForm;
use offerstack_milp::{Error, Settings, Status};
use offerstack_plants::Schedule;

use crate::method::better;
use crate::ticks::falls_short;
use crate::{Bid, Decisions, Plan, Problem, Submission};
use design::{Design, Designer};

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
        for (profile, takers) in designer.design(count)?.profiles {
            takers.into_iter().for_each(|node| sold[node].clone_from(&profile.mw));
        }
        let parts = designer
            .nodes
            .iter()
            .zip(sold)
            .map(|(node, mw)| committed.cleared(node.scenarios.clone(), &[], |_| mw.clone()));
        let designed = self.gather(parts.collect(), &settings.with_grace()).and_then(|(decisions, _)| {
            self.check(decisions.clone()).map_err(|_| Error::Infeasible)?;
            self.verify(decisions, bound, settings)
        });
        let mut best = better(None, designed, settings)?;
        // The design takes a profile's cost to be the same at every node, which wind or later prices belie. One block
        // that is always taken is a group too, and so are curves, if they give few enough profiles.
        if best.is_none() || !self.has_only_its_price_random() {
            let simpler = [OfferForm::Quantity, OfferForm::ANY_CURVE].map(|form| self.offering(&form));
            best = self.or_simpler(best, &simpler, bound, &settings.with_time_share(0.5))?;
        }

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

    /// The blocks of a plan, with limit prices under which each node takes its own.
    pub(crate) fn submit_blocks(&self, market: usize, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
        let planned = self.submit_planned(market, plan, settings)?;
        let pairs = self.tree().nodes(0).len() * self.block_market().map_or(0, |(_, count)| count);
        if pairs > SMALL || !falls_short(self.worth(&planned), plan.objective) {
            return Ok(planned);
        }
        // An optimum often leaves a node indifferent between two blocks, and the exchange may then take the other.
        let mut strict = self.clone();
        strict.portfolio.markets[market] = self.portfolio.markets[market].as_submitted();
        let untied = match strict.solve_extensive(None, &settings.with_time_share(0.5).with_node_limit(NODES)) {
            Err(Error::Infeasible | Error::NoSolution(_) | Error::TooLarge(_)) => return Ok(planned),
            untied => self.submit_planned(market, &untied?, settings)?,
        };
        Ok(if self.worth(&untied) > self.worth(&planned) { untied } else { planned })
    }

    fn submit_planned(&self, market: usize, plan: &Plan, settings: &Settings) -> Result<Submission, Error> {
        let committed = self.with_commitments(&plan.outcomes[0].decisions.schedules);
        let designer = Designer::new(&committed, market, settings);
        self.submit_design(&designer, &designer.of_plan(plan)?, plan, settings)
    }

    /// Blocks designed afresh on `sample`, with the commitments of a plan.
    pub(crate) fn submit_blocks_for(
        &self,
        sample: &Problem,
        (market, count): (usize, usize),
        plan: &Plan,
        settings: &Settings,
    ) -> Result<Submission, Error> {
        let committed = sample.with_commitments(&plan.outcomes[0].decisions.schedules);
        let designer = Designer::new(&committed, market, settings);
        let submission = self.submit_design(&designer, &designer.design(count)?, plan, settings)?;
        if submission.replay.outcomes.iter().all(Result::is_ok) && !settings.must_stop() {
            return Ok(submission);
        }
        self.submit_blocks(market, plan, &settings.with_grace())
    }

    fn submit_design(
        &self,
        designer: &Designer<'_>,
        design: &Design,
        plan: &Plan,
        settings: &Settings,
    ) -> Result<Submission, Error> {
        let (offer, deliverable_on_ticks) = designer.offer(design)?;
        let bid = Bid::new(vec![offer], plan.outcomes[0].decisions.schedules.clone());
        let submission = self.submission_of(bid, &settings.with_grace())?;
        Ok(Submission {
            deliverable_on_ticks: deliverable_on_ticks && submission.replay.always_delivers(),
            ..submission
        })
    }

    fn with_commitments(&self, schedules: &[Schedule]) -> Self {
        let mut problem = self.clone();
        problem.committed.get_or_insert_with(|| schedules.to_vec());
        problem
    }

    /// The decisions and the bound if each node may sell what it likes.
    fn solve_untied(&self, market: usize, settings: &Settings) -> Result<(Vec<Decisions>, f64), Error> {
        let untied = self.offering(&OfferForm::Free);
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
