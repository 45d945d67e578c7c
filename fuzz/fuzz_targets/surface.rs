//! STL and OBJ files, and the cells around the smaller ones.

#![no_main]

use libfuzzer_sys::fuzz_target;
use rarefy_surface::{Naming, Sizing, Survey, cut_cells, open_space, parse};
use std::sync::Arc;

const MOST_TRIANGLES_TO_CUT: usize = 30;

fuzz_target!(|bytes: &[u8]| {
    let surface = match parse(bytes) {
        Ok(surface) => Arc::new(surface),
        Err(error) => return assert!(error.contains("; "), "no remedy in: {error}"),
    };
    let (naming, extent) = (Naming::whole(&surface, "body"), surface.extent());
    open_space(&surface, &Survey::of(&surface), &naming).expect("a surface that was read can be traced");
    if surface.triangles.len() <= MOST_TRIANGLES_TO_CUT {
        let walls = vec![0.4 * extent; surface.triangles.len()];
        let sizing = Sizing {
            domain: surface.bounds(),
            coarsest: extent,
            walls,
            layers: Vec::new(),
            spots: Vec::new(),
            most_cells: 1 << 20,
        };
        cut_cells(&surface, &naming, &sizing).expect("a small surface can be meshed");
    }
});
