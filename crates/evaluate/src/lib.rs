//! RP, EV, EEV, WS, VSS, EVPI and out-of-sample comparisons.
