//! Faults in users' files, and a TOML reader that collects them.
