//! Price models: fitting, sampling and scoring.
