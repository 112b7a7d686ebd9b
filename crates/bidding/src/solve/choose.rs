//! The one table from a problem's traits to its methods.

use std::cell::OnceCell;

use offerstack_equivalent::Risk;
use offerstack_milp::Method;

use super::budget::{Budget, Effort, HUGE, MANY_INTEGERS, ROUGH_GAP, SMALL, TINY, is_large};
use super::incumbent::Incumbent;
use super::interface::Algorithm;
use super::methods::{
    BLOCKS, DIRECT, EXTENSIVE, FIXED_COMMITMENTS, LAGRANGIAN, LOCAL_SEARCH, MEAN_SCENARIO, RELAX_AND_ROUND,
    RESTRICTION, TRIVIAL,
};
use crate::Problem;
use crate::follow::has_dynamic_program;
use crate::model::Extensive;

/// A method, and when it gets a turn.
pub(super) struct Row {
    pub(super) method: &'static Algorithm,
    /// The reason to run it, if there is one.
    pub(super) when: fn(&Traits<'_>, &Incumbent<'_>) -> Option<&'static str>,
    pub(super) effort: Effort,
    /// Whether a later row may need time too.
    pub(super) leaves_time: bool,
}

const fn row(method: &'static Algorithm, when: fn(&Traits<'_>, &Incumbent<'_>) -> Option<&'static str>) -> Row {
    Row { method, when, effort: Effort::Full, leaves_time: false }
}

/// The rows are tried in order until the gap closes, and each method runs for the first of its rows that applies.
#[rustfmt::skip]
pub(super) const TABLE: &[Row] = &[
    row(&DIRECT, |is, _| (is.certain() && !is.forced(Method::Extensive)).then_some("there is one scenario")),
    row(&TRIVIAL, |is, best| (best.settings.is_main && is.timed() && best.plan().is_none()).then_some("there is a time limit")),
    Row { effort: Effort::Until(1e-3), leaves_time: true, ..row(&MEAN_SCENARIO, |is, best| {
        let has_it = best.plan().is_some_and(|plan| plan.found_by != crate::FoundBy::Trivial);
        (!is.certain() && is.needs_fallback() && !has_it).then_some("no plan may be worse")
    }) },
    row(&BLOCKS, |is, _| is.blocks().then_some("the offer is a group of blocks")),
    row(&LAGRANGIAN, |is, _| is.decomposed().filter(|_| !is.polished())),
    Row { leaves_time: true, ..row(&LAGRANGIAN, |is, _| is.decomposed()) },
    row(&FIXED_COMMITMENTS, |is, best| {
        (best.is_optimised() && is.decomposed().is_some() && is.polished()).then_some("the decomposition's dispatch is rough")
    }),
    row(&LOCAL_SEARCH, |is, best| (!best.is_optimised() && is.nonconvex()).then_some("prices or heads move with the output")),
    row(&RELAX_AND_ROUND, |is, best| (!best.is_optimised() && is.nearly_linear()).then_some("a plant has no dynamic program")),
    Row { leaves_time: true, ..row(&RESTRICTION, |is, best| {
        (is.blocks() && (!best.is_optimised() || !is.problem.has_only_its_price_random())).then_some("a block's cost differs between nodes")
    }) },
    Row { leaves_time: true, ..row(&EXTENSIVE, |is, _| is.variance().then_some("the variance ties all scenarios")) },
    row(&EXTENSIVE, |is, _| (is.forced(Method::Extensive) && !is.blocks()).then_some("it was asked for")),
    row(&EXTENSIVE, |is, _| is.worth_branching()),
    Row { effort: Effort::Nodes(500), ..row(&EXTENSIVE, |is, _| has_few_block_choices(is.problem).then_some("there are few blocks to choose")) },
    Row { effort: Effort::Until(ROUGH_GAP), ..row(&EXTENSIVE, |is, best| {
        // A lone unit's wide gap is in its bound, but that of several plants may mean that the prices went astray.
        let is_suspect = best.gap() > ROUGH_GAP && is.problem.portfolio.plants.len() > 1 && is.budget.size <= SMALL;
        (is.decomposed().is_some() && best.is_bounded() && (!best.is_optimised() || is_suspect)).then_some("the decomposition has no good plan")
    }) },
    row(&EXTENSIVE, |_, best| (!best.is_optimised()).then_some("no other method has a plan")),
    row(&RESTRICTION, |is, _| is.variance().then_some("the variance's model is only a relaxation")),
    row(&TRIVIAL, |is, best| {
        (is.needs_fallback() && (best.plan().is_none() || (is.certain() && is.budget.is_spent()))).then_some("the others were cut short")
    }),
];

/// Whether solving the extensive form again, even with most of it fixed, takes more than a few seconds.
pub(crate) fn is_hard(problem: &Problem) -> bool {
    let budget = Budget::new(problem, &Default::default());
    let is = Traits::new(problem, &budget);
    is_large(problem) || (!is.certain() && !is.dynamic_programs() && is.integers() > 4 * MANY_INTEGERS)
}

/// Whether the pairs of node and block are few enough to branch on.
pub(crate) fn has_few_block_choices(problem: &Problem) -> bool {
    problem.block_group().is_some_and(|group| problem.tree().nodes(0).len() * group.max_blocks <= 40)
}

/// What the table asks about a problem. What takes time to find out is found once, and only if it is asked.
pub(super) struct Traits<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    has_dynamic_programs: OnceCell<bool>,
    integers_per_scenario: OnceCell<usize>,
}

impl<'a> Traits<'a> {
    pub(super) fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        Self { problem, budget, has_dynamic_programs: OnceCell::new(), integers_per_scenario: OnceCell::new() }
    }

    fn certain(&self) -> bool {
        self.problem.scenarios.count() == 1
    }

    fn needs_fallback(&self) -> bool {
        self.budget.settings.needs_fallback
    }

    fn timed(&self) -> bool {
        self.budget.settings.deadline.is_some()
    }

    fn forced(&self, method: Method) -> bool {
        self.budget.settings.method == method
    }

    fn blocks(&self) -> bool {
        self.problem.block_group().is_some()
    }

    fn variance(&self) -> bool {
        matches!(self.problem.portfolio.risk, Risk::Variance { .. }) && !self.certain()
    }

    fn quota(&self) -> bool {
        self.problem.portfolio.markets.iter().any(|market| market.quota().is_some())
    }

    fn heads(&self) -> bool {
        self.problem.portfolio.plants.iter().any(|plant| plant.has_quick_schedule())
    }

    /// Whether branching would go for minutes without a plan. With a hundred integers it needs no help.
    fn nonconvex(&self) -> bool {
        (self.quota() || self.heads()) && !self.forced(Method::Extensive) && !self.blocks() && self.integers() > 100
    }

    /// Whether the linear relaxation is likely to be near a plan, as it is for stores and for rivers without head.
    fn nearly_linear(&self) -> bool {
        let is_nonconvex = self.quota() || self.heads() || self.blocks() || self.variance();
        !is_nonconvex
            && !self.forced(Method::Extensive)
            && (!self.dynamic_programs() || self.problem.expected_imbalance_limit().is_some())
    }

    fn dynamic_programs(&self) -> bool {
        let plants = &self.problem.portfolio.plants;
        *self
            .has_dynamic_programs
            .get_or_init(|| plants.iter().all(|plant| has_dynamic_program(&**plant, self.problem.delivery(0))))
    }

    fn integers(&self) -> usize {
        let count = || Extensive::build(&self.problem.under(self.problem.scenarios.subset(&[0]))).model.size().integers;
        self.problem.scenarios.count() * self.integers_per_scenario.get_or_init(count)
    }

    /// The reason to decompose, if there is one.
    fn decomposed(&self) -> Option<&'static str> {
        // Where HiGHS must schedule a plant in every round, that pays only for many scenarios with few integers. With
        // none, the extensive form needs no branching.
        let has_easy_scenarios =
            || self.problem.scenarios.count() >= 50 && (1..=4 * self.budget.size).contains(&self.integers());
        if self.blocks() || self.quota() || self.variance() {
            None
        } else if self.forced(Method::Extensive) {
            (self.budget.size > SMALL && self.dynamic_programs()).then_some("it gives branching a start")
        } else if self.forced(Method::Decomposition) && !self.certain() {
            Some("it was asked for")
        } else if self.budget.size > TINY && self.dynamic_programs() {
            Some("every plant has a dynamic program")
        } else {
            has_easy_scenarios().then_some("there are many scenarios, each of them easy")
        }
    }

    /// The decomposition finds a good dispatch for its commitments, unless its rounds are few or it must weigh a tail.
    fn polished(&self) -> bool {
        let is_rough = self.problem.portfolio.risk != Risk::Neutral || !self.dynamic_programs();
        is_rough && !is_large(self.problem) && !self.forced(Method::Extensive)
    }

    /// The reason to branch until the gap closes, if there is one.
    fn worth_branching(&self) -> Option<&'static str> {
        let must_close = self.budget.settings.must_close_gap();
        if self.decomposed().is_some() {
            let is_small = self.budget.shared_size() <= SMALL && self.forced(Method::Auto);
            return if must_close {
                (self.budget.size <= HUGE).then_some("the gap must close")
            } else {
                is_small.then_some("it is small")
            };
        }
        // Where the quantity is tied or the integers are thousands, branching seldom betters the local search.
        let is_tied = self.heads() && (self.quota() || self.problem.portfolio.open_stage().is_none());
        let is_hopeless = || self.nonconvex() && (is_tied || (self.integers() > MANY_INTEGERS && !self.certain()));
        (!self.blocks() && (must_close || !is_hopeless())).then_some("only branching closes the gap")
    }
}
