//! The components of a particle, as a type parameter.

use crate::simd::Row;
use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// Every layout starts with these: position (3), velocity (3) and rotational energy.
pub const BASE_COMPONENTS: usize = 7;

/// The `f32` components of a particle. Storage, transport, cloning, feedback and migration carry all of them along, so
/// a new property needs only a layout and the code that sets or reads it. A simple gas pays nothing for it.
pub trait Layout: Pod + Default + Send + Sync {
    const COMPONENTS: usize = size_of::<Self::Block>() / size_of::<Row>();
    /// Whether the component after the base ones is a [`Tag`](super::Tag).
    const HAS_SPECIES: bool = Self::COMPONENTS > BASE_COMPONENTS;

    // Stable Rust cannot make these array lengths from `COMPONENTS`, so each layout spells them out.

    /// `[V; COMPONENTS]`
    type Rows<V: Copy>: Array<V> + Copy;
    /// `[T; COMPONENTS]`, for a `T` that is not `Copy`.
    type Columns<T>: Array<T>;
    /// `[AlignedRow; COMPONENTS]`
    type Block: Array<AlignedRow> + Pod + Send + Sync;
    /// Enough octets for the components and a cell number.
    type Record: Array<Octet> + Pod + Send + Sync + Serialize + DeserializeOwned;
}

/// One vector for each component of a particle.
pub type Rows<L, V> = <L as Layout>::Rows<V>;

/// One species with translation and rotation: the base components alone.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct SimpleGas;

impl Layout for SimpleGas {
    type Rows<V: Copy> = [V; BASE_COMPONENTS];
    type Columns<T> = [T; BASE_COMPONENTS];
    type Block = [AlignedRow; BASE_COMPONENTS];
    type Record = [Octet; 1];
}

/// Any species, with vibration: the base components and a [`Tag`](super::Tag).
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct RealGas;

impl Layout for RealGas {
    type Rows<V: Copy> = [V; BASE_COMPONENTS + 1];
    type Columns<T> = [T; BASE_COMPONENTS + 1];
    type Block = [AlignedRow; BASE_COMPONENTS + 1];
    type Record = [Octet; 2];
}

/// One component of sixteen particles, on a cache line of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct AlignedRow(pub Row);

/// Eight words of one particle, which move as one vector.
#[derive(Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C, align(32))]
pub struct Octet([f32; 8]);

/// An array whose length generic code cannot name.
pub trait Array<T>: AsRef<[T]> + AsMut<[T]> {
    fn from_fn(item: impl FnMut(usize) -> T) -> Self;

    fn repeat(item: T) -> Self
    where
        T: Copy;
}

impl<T, const N: usize> Array<T> for [T; N] {
    #[inline(always)]
    fn from_fn(item: impl FnMut(usize) -> T) -> Self {
        std::array::from_fn(item)
    }

    #[inline(always)]
    fn repeat(item: T) -> Self
    where
        T: Copy,
    {
        [item; N]
    }
}

/// The vectors of the base components.
#[inline(always)]
pub fn base_rows<V>(rows: &impl Array<V>) -> &[V; BASE_COMPONENTS] {
    rows.as_ref().first_chunk().expect("every layout has the base components")
}
