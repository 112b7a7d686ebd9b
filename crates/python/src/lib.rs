//! The Python extension module of offerstack.
