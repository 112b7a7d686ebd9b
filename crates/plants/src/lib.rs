//! Power plants: their data, their rows and their separate checkers.
