//! Offer stacks for electricity producers by stochastic programming.
