//! Which of a chunk's movers are delivered, and how often. Only the sort that follows copies the particles themselves.

use crate::simd::LANES;

/// A mover seldom becomes more particles than this.
const FEW: usize = 4;

#[derive(Default)]
pub struct Copies {
    /// For each copy: the index of its mover, and its cell. The lists end in at least sixteen stale entries.
    lists: [Vec<u32>; 2],
    /// `None` while each mover is delivered once.
    count: Option<usize>,
}

impl Copies {
    pub fn clear(&mut self) {
        self.count = None;
    }

    /// Writes a mover's index and cell at least `times` times, from `start` on. Whether `times` is 0, 1 or 2 cannot be
    /// predicted, so those cases share one branch.
    #[inline(always)]
    pub fn write(&mut self, start: usize, values: [u32; 2], times: usize) {
        for (list, value) in self.lists.iter_mut().zip(values) {
            match list.get_mut(start..start + FEW) {
                Some(places) if times <= FEW => places.fill(value),
                _ => write_many(list, start, value, times),
            }
        }
    }

    /// Ends the lists after `count` copies.
    pub fn close(&mut self, count: usize) {
        self.lists.iter_mut().for_each(|list| list.resize(list.len().max(count + LANES), 0));
        self.count = Some(count);
    }

    /// The number of copies with both lists, if they were written.
    pub fn lists(&self) -> Option<(usize, [&[u32]; 2])> {
        Some((self.count?, [&self.lists[0], &self.lists[1]]))
    }
}

#[cold]
fn write_many(list: &mut Vec<u32>, start: usize, value: u32, times: usize) {
    list.resize(list.len().max(2 * (start + times)), 0);
    list[start..start + times].fill(value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mover_is_listed_as_often_as_asked() {
        let (mut copies, mut expected) = (Copies::default(), Vec::new());
        for (times, number) in [0, 1, 0, 2, FEW, FEW + 1, 0, 100, 1, 0, 3].into_iter().zip(1..) {
            copies.write(expected.len(), [number, 2 * number], times);
            expected.extend(std::iter::repeat_n((number, 2 * number), times));
        }
        copies.close(expected.len());
        let (count, [numbers, cells]) = copies.lists().unwrap();
        assert!(numbers.iter().copied().zip(cells.iter().copied()).take(count).eq(expected));
    }
}
