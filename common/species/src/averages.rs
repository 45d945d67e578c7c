//! The gas of each cell's average, and what stands in for it where there are too few samples.

use crate::{
    equations::Equations,
    point::{PRESSURE, Point},
    solve::Input,
};
use rarefy_model::mixture::{FIRST_FRACTION, NUMBER_DENSITY, T_ROT, T_TRA, T_VIB};

/// Below this share of the lowest quantum, a sampled T_v is too noisy to start from.
const COLDEST_VIBRATION: f64 = 0.1;

impl Equations {
    /// Each has the pressure and the T_t/m of the cell's reconstructed state.
    pub(crate) fn sampled_points(&self, input: &Input) -> Vec<Point> {
        let mixture = &*self.mixture;
        let quantum =
            mixture.molecules.iter().flat_map(|own| &own.modes).map(|mode| mode.energy).fold(f64::MAX, f64::min);
        let start = self.model.start_species.as_ref().map_or(&mixture.substance.fractions, |start| &start.fractions);
        let point = |(cell, known): (usize, Option<Vec<f64>>)| {
            let mut values = known.unwrap_or_else(|| [&[0.0; FIRST_FRACTION], &start[..]].concat());
            let state = &input.cells[cell].state;
            let t_tra = state.t_tra * mixture.mass_of(&values[FIRST_FRACTION..]);
            if values[T_ROT] <= 0.0 {
                (values[T_ROT], values[T_VIB]) = (t_tra, t_tra);
            }
            values[T_VIB] = values[T_VIB].max(t_tra.min(COLDEST_VIBRATION * quantum));
            (values[PRESSURE], values[T_TRA]) = (state.density * state.t_tra, t_tra);
            Point::new(mixture, &values)
        };
        self.properties(input).into_iter().enumerate().map(point).collect()
    }

    /// Those of a cell's own average, else of its last solution, else the mean of its neighbours', layer by layer.
    fn properties(&self, input: &Input) -> Vec<Option<Vec<f64>>> {
        let (mesh, cells) = (&self.model.mesh, 0..input.cells.len());
        let own = |cell: usize| {
            let [moving, last] = &input.contents[cell];
            let sampled =
                input.cells[cell].sampled.map(|own| self.mixture.properties(&self.model.gas, &own.state, moving));
            sampled.filter(|own| own[NUMBER_DENSITY] > 0.0).or_else(|| (!last.is_empty()).then(|| last.clone()))
        };
        let mut known: Vec<Option<Vec<f64>>> = cells.clone().map(own).collect();
        let mut layer: Vec<usize> = cells.filter(|&cell| known[cell].is_some()).collect();
        while !layer.is_empty() {
            layer =
                layer.iter().flat_map(|&cell| mesh.neighbours(cell)).filter(|&cell| known[cell].is_none()).collect();
            layer.sort_unstable();
            layer.dedup();
            let mean = |&cell: &usize| {
                let donors: Vec<&Vec<f64>> = mesh.neighbours(cell).filter_map(|other| known[other].as_ref()).collect();
                let of_place =
                    |place: usize| donors.iter().map(|donor| donor[place]).sum::<f64>() / donors.len() as f64;
                (0..self.mixture.property_count()).map(of_place).collect()
            };
            let means: Vec<Vec<f64>> = layer.iter().map(mean).collect();
            layer.iter().zip(means).for_each(|(&cell, mean)| known[cell] = Some(mean));
        }
        known
    }
}
