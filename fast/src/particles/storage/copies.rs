//! Which of a chunk's movers are delivered, and how often. Only the sort that follows copies the particles themselves.

use crate::simd::LANES;

/// A mover seldom becomes more particles than this.
const FEW: usize = 4;

#[derive(Default)]
pub struct Copies {
    /// For each copy: the index of its mover, and its cell. The list ends in at least sixteen stale entries.
    list: Vec<[u32; 2]>,
    /// `None` while each mover is delivered once.
    count: Option<usize>,
}

impl Copies {
    pub fn clear(&mut self) {
        self.count = None;
    }

    /// Lists each of the `movers`, an index with a cell, as many times as goes with it.
    #[inline(always)]
    pub fn extend(&mut self, movers: impl Iterator<Item = ([u32; 2], usize)>) {
        let (mut count, mut list) = (self.count.unwrap_or(0), &mut self.list[..]);
        for (mover, times) in movers {
            // Whether `times` is 0, 1 or 2 cannot be predicted, so those cases share one branch.
            match list.get_mut(count..count + FEW + LANES) {
                Some(places) if times <= FEW => places[..FEW].fill(mover),
                _ => list = write_many(&mut self.list, count, mover, times),
            }
            count += times;
        }
        self.count = Some(count);
    }

    /// The number of copies with their list, if that was written.
    pub fn list(&self) -> Option<(usize, &[[u32; 2]])> {
        Some((self.count?, &self.list))
    }
}

#[cold]
fn write_many(list: &mut Vec<[u32; 2]>, start: usize, mover: [u32; 2], times: usize) -> &mut [[u32; 2]] {
    if list.len() < start + times + FEW + LANES {
        list.resize(2 * (start + times + LANES), [0; 2]);
    }
    list[start..start + times].fill(mover);
    list
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mover_is_listed_as_often_as_asked() {
        let (mut copies, mut expected) = (Copies::default(), Vec::new());
        for (times, number) in [0, 1, 0, 2, FEW, FEW + 1, 0, 100, 1, 0, 3].into_iter().zip(1..) {
            copies.extend([([number, 2 * number], times)].into_iter());
            expected.extend(std::iter::repeat_n([number, 2 * number], times));
        }
        let (count, list) = copies.list().unwrap();
        assert!(list[..count] == expected && list.len() >= count + LANES);
    }
}
