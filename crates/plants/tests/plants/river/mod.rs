//! Rivers. In these cases 0.36 hm3 is 100 m3/s for an hour.

mod brute_force;
mod by_hand;
mod checker;
mod faults;
mod limits;
mod reserve;

/// A lake of 3.6 hm3 that holds 100 m3/s for `hours`, with more keys.
fn lake(name: &str, hours: f64, keys: &str) -> String {
    format!("[[reservoir]]\nname = '{name}'\nmax_hm3 = 3.6\ninitial_hm3 = {}\n{keys}\n", 0.36 * hours)
}

/// A pool that stores nothing.
fn pool(name: &str, keys: &str) -> String {
    format!("[[reservoir]]\nname = '{name}'\nmax_hm3 = 0\ninitial_hm3 = 0\n{keys}\n")
}

/// The turbine `FROM_plant`, which gives 1 MW per m3/s up to 100.
fn plain(from: &str, keys: &str) -> String {
    turbine(from, &format!("mw_per_m3s = 1\nmax_m3s = 100\n{keys}"))
}

fn turbine(from: &str, keys: &str) -> String {
    format!("[[hydro]]\nname = '{from}_plant'\nfrom = '{from}'\n{keys}\n")
}

/// A pump from `low` to `top` that takes 1.25 MW per m3/s up to 100.
fn pump(keys: &str) -> String {
    format!("[[pump]]\nname = 'pump'\nfrom = 'low'\nto = 'top'\nmax_m3s = 100\nmw_per_m3s = 1.25\n{keys}\n")
}
