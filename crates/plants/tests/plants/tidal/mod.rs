//! Tidal barrages.

mod by_hand;
mod faults;
mod replicas;
mod tides;

/// A barrage whose basin of 3.6 km2 moves 1 m when 1,000 m3/s flow for an hour, starting at level 0.
///
/// It gives 0.01 MW per m3/s from a head of 1 m, and 0.03 from 3 m.
fn barrage(scheme: &str, sea: &str, keys: &str) -> String {
    format!(
        "[[tidal]]\nname = 'bay'\nscheme = '{scheme}'\n{sea}\n\
         basin = {{ points = [[-5, 0], [5, 36]], initial_m = 0, sluice_m3s = 2000 }}\n\
         curves = [{{ from_head_m = 1, points = [[0, 0], [1000, 10]] }},\n\
                   {{ from_head_m = 3, points = [[0, 0], [1000, 30]] }}]\n{keys}\n"
    )
}
