//! Plants against hand arithmetic, brute force and their own checkers.

mod connection;
mod every_key;
mod exact;
mod price_taker;
mod renewable;
mod river;
mod state;
mod storage;
mod thermal;
mod tidal;
