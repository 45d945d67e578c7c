//! Disjoint sets of numbers.

pub(crate) struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The member that stands for a set.
    pub fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    /// The root of `target` stands for both.
    pub fn join(&mut self, member: u32, target: u32) {
        let [root, target] = [self.root(member), self.root(target)];
        self.0[root as usize] = target;
    }
}
