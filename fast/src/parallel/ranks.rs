//! Messages and collective operations between ranks.

use super::exact_sum::ExactSum;
use rarefy_model::Traffic;
use rayon::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

/// The rank that holds the whole mesh, and reads and writes the files.
pub const ROOT: usize = 0;

/// The transport of bytes between ranks. Messages from one rank to another arrive in order.
pub trait Network: Send + Sync {
    fn rank(&self) -> usize;
    fn size(&self) -> usize;
    /// Sends each message to its rank, and returns one from each of `sources`.
    fn exchange(&self, outgoing: &[(usize, Vec<u8>)], sources: &[usize]) -> Vec<Vec<u8>>;
    /// Replaces the values by their sums over all ranks.
    fn sum(&self, values: &mut [i64]);
    /// Returns the bytes of every rank, in the order of the ranks.
    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>>;
}

pub trait Message: Serialize + DeserializeOwned {}
impl<T: Serialize + DeserializeOwned> Message for T {}

/// The ranks of a run. The default is a single rank, whose messages to itself are never copied.
#[derive(Clone, Default)]
pub struct Ranks {
    network: Option<Arc<dyn Network>>,
    /// The numbers of messages and of bytes sent so far.
    sent: Arc<[AtomicU64; 2]>,
}

impl Ranks {
    #[cfg(any(test, feature = "mpi"))]
    pub fn on(network: impl Network + 'static) -> Self {
        Self { network: (network.size() > 1).then(|| Arc::new(network) as Arc<dyn Network>), ..Self::default() }
    }

    pub fn rank(&self) -> usize {
        self.network.as_ref().map_or(ROOT, |network| network.rank())
    }

    pub fn size(&self) -> usize {
        self.network.as_ref().map_or(1, |network| network.size())
    }

    pub fn is_root(&self) -> bool {
        self.rank() == ROOT
    }

    pub fn is_alone(&self) -> bool {
        self.network.is_none()
    }

    /// This rank's point-to-point traffic so far.
    pub fn sent(&self) -> Traffic {
        let mut traffic = Traffic::default();
        (traffic.messages, traffic.bytes) = (self.sent[0].load(Relaxed), self.sent[1].load(Relaxed));
        traffic
    }

    /// Does `work`, and adds what it sends to `traffic`.
    pub fn metered<T>(&self, traffic: &mut Traffic, work: impl FnOnce() -> T) -> T {
        let (before, result, after) = (self.sent(), work(), self.sent());
        traffic.messages += after.messages - before.messages;
        traffic.bytes += after.bytes - before.bytes;
        result
    }

    /// [`Network::exchange`] with other ranks. Only the ranks named take part.
    pub fn exchange_bytes(&self, outgoing: &[(usize, Vec<u8>)], sources: &[usize]) -> Vec<Vec<u8>> {
        self.sent[0].fetch_add(outgoing.len() as u64, Relaxed);
        self.sent[1].fetch_add(outgoing.iter().map(|(_, bytes)| bytes.len() as u64).sum(), Relaxed);
        self.network.as_ref().map_or_else(Vec::new, |network| network.exchange(outgoing, sources))
    }

    /// Sends each message to its rank, and returns one from each of `sources`. Only the ranks named take part.
    pub fn exchange<T: Message>(&self, outgoing: impl IntoIterator<Item = (usize, T)>, sources: &[usize]) -> Vec<T> {
        let (mut own, mut messages) = (None, Vec::new());
        for (rank, message) in outgoing {
            if rank == self.rank() { own = Some(message) } else { messages.push((rank, encode(&message))) }
        }
        let others: Vec<usize> = sources.iter().copied().filter(|&rank| rank != self.rank()).collect();
        let mut received = self.exchange_bytes(&messages, &others).into_iter().map(|bytes| decode(&bytes));
        drop(messages);
        sources.iter().filter_map(|&rank| if rank == self.rank() { own.take() } else { received.next() }).collect()
    }

    pub fn send<T: Message>(&self, rank: usize, message: T) {
        self.exchange([(rank, message)], &[]);
    }

    pub fn receive<T: Message>(&self, rank: usize) -> T {
        self.exchange([], &[rank]).remove(0)
    }

    /// Sends messages to ranks that do not expect them. Returns the ranks that sent to this one, and their messages.
    pub fn deliver<T: Message>(&self, outgoing: Vec<(usize, T)>) -> (Vec<usize>, Vec<T>) {
        let addresses = self.all_gather(outgoing.iter().map(|(rank, _)| *rank).collect::<Vec<_>>());
        let sources: Vec<usize> = (0..self.size()).filter(|&rank| addresses[rank].contains(&self.rank())).collect();
        let messages = self.exchange(outgoing, &sources);
        (sources, messages)
    }

    pub fn all_gather<T: Message>(&self, value: T) -> Vec<T> {
        let Some(network) = &self.network else { return vec![value] };
        network.all_gather(&encode(&value)).iter().map(|bytes| decode(bytes)).collect()
    }

    /// Returns rank 0's value on every rank.
    pub fn broadcast<T: Message>(&self, value: Option<T>) -> T {
        self.all_gather(value).swap_remove(ROOT).expect("rank 0 gives the value")
    }

    /// Returns every rank's value on rank 0, and an empty list elsewhere.
    pub fn gather<T: Message>(&self, value: T) -> Vec<T> {
        let sources: Vec<usize> = (0..self.size()).filter(|_| self.is_root()).collect();
        self.exchange([(ROOT, value)], &sources)
    }

    /// Returns `make(rank)` on each rank. Only rank 0 has `make`, and each of its threads builds one value at a time.
    pub fn scatter<T: Message>(&self, make: Option<impl Fn(usize) -> T + Sync>) -> T {
        let Some(make) = make else { return self.receive(ROOT) };
        for ranks in Vec::from_iter(1..self.size()).chunks(rayon::current_num_threads()) {
            let messages: Vec<_> = ranks.par_iter().map(|&rank| (rank, encode(&make(rank)))).collect();
            self.exchange_bytes(&messages, &[]);
        }
        make(ROOT)
    }

    /// Gathers on rank 0 one list with every rank's `values` at their `places`. A rank's places must ascend, and those
    /// of all ranks must fill the list.
    pub fn collect<T: Message + Clone + Default>(&self, places: &[u32], values: Vec<T>) -> Vec<T> {
        if self.is_alone() {
            return values;
        }
        let parts = self.gather((places.to_vec(), values));
        let mut whole = vec![T::default(); parts.iter().map(|(places, _)| places.len()).sum()];
        for (places, values) in parts {
            places.into_iter().zip(values).for_each(|(place, value)| whole[place as usize] = value);
        }
        whole
    }

    /// The sums over all ranks.
    pub fn total<const N: usize>(&self, mut values: [i128; N]) -> [i128; N] {
        self.add_up(&mut values);
        values
    }

    pub fn any(&self, flag: bool) -> bool {
        self.total([flag.into()]) != [0]
    }

    pub fn count(&self, count: usize) -> usize {
        self.total([count as i128])[0] as usize
    }

    /// The sums over all ranks, with the same bits however their terms are distributed.
    pub fn sums(&self, mut sums: Vec<ExactSum>) -> Vec<f64> {
        self.add_up(bytemuck::cast_slice_mut(&mut sums));
        sums.iter().map(ExactSum::value).collect()
    }

    pub fn sum(&self, terms: impl IntoIterator<Item = f64>) -> f64 {
        self.sums(vec![terms.into_iter().map(ExactSum::of).sum()])[0]
    }

    /// Sums over all ranks in pieces of 32 bits, since the network adds integers of at most 64.
    fn add_up(&self, values: &mut [i128]) {
        let Some(network) = &self.network else { return };
        let pieces = |&value: &i128| [0, 32, 64, 96].map(|shift| i64::from((value >> shift) as u32));
        let mut pieces: Vec<[i64; 4]> = values.iter().map(pieces).collect();
        network.sum(pieces.as_flattened_mut());
        for (value, pieces) in values.iter_mut().zip(pieces) {
            *value = pieces.iter().rev().fold(0, |sum: i128, &piece| (sum << 32).wrapping_add(piece.into()));
        }
    }
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(message).expect("plain data can be encoded")
}

/// Ignores any bytes after the message.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same build")
}
