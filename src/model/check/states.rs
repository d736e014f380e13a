//! Sets of states that cost a bit a state where they are dense, and nothing where they are empty.

use smallvec::SmallVec;

use crate::model::structure::StateId;

/// The members among 64 consecutive states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block {
    pub(super) index: u32,
    pub(super) bits: u64,
}

impl Block {
    pub(super) fn of(state: StateId) -> Self {
        Self { index: (state.index() / 64) as u32, bits: 1 << (state.index() % 64) }
    }

    fn states(self) -> impl Iterator<Item = StateId> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(StateId::new(self.index as usize * 64 + bit))
        })
    }
}

/// Invariant: the blocks ascend, and none is empty.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct StateSet(SmallVec<[Block; 1]>);

impl Clone for StateSet {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl StateSet {
    /// The first so many states.
    pub(super) fn all(count: usize) -> Self {
        let block = |index: usize| Block {
            index: index as u32,
            bits: u64::MAX >> (64 * (index + 1)).saturating_sub(count),
        };
        Self((0..count.div_ceil(64)).map(block).collect())
    }

    /// Adds a state that no member exceeds.
    #[inline]
    pub(super) fn push(&mut self, state: StateId) {
        let block = Block::of(state);
        match self.0.last_mut() {
            Some(last) if last.index == block.index => last.bits |= block.bits,
            _ => self.0.push(block),
        }
    }

    pub(super) fn blocks(&self) -> &[Block] {
        &self.0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The member, if there is just one.
    pub(super) fn only(&self) -> Option<StateId> {
        match self.0[..] {
            [block] if block.bits.is_power_of_two() => block.states().next(),
            _ => None,
        }
    }

    pub(super) fn states(&self) -> impl Iterator<Item = StateId> {
        self.0.iter().flat_map(|block| block.states())
    }

    #[inline]
    pub(super) fn contains(&self, state: StateId) -> bool {
        let block = Block::of(state);
        self.bits(block.index) & block.bits != 0
    }

    /// The members in the block of this index.
    #[inline]
    pub(super) fn bits(&self, index: u32) -> u64 {
        match self.0.get(index as usize) {
            Some(block) if block.index == index => block.bits,
            _ => {
                let found = self.0.binary_search_by_key(&index, |block| block.index);
                found.map_or(0, |place| self.0[place].bits)
            }
        }
    }

    /// Keeps, of each block, the members in the mask that is given for its index.
    #[inline]
    pub(super) fn filter(mut self, mut mask: impl FnMut(u32) -> u64) -> Self {
        let blocks = self.0.as_mut_slice();
        let mut kept = 0;
        for place in 0..blocks.len() {
            let Block { index, bits } = blocks[place];
            blocks[kept] = Block { index, bits: bits & mask(index) };
            kept += usize::from(blocks[kept].bits != 0);
        }
        self.0.truncate(kept);
        self
    }

    /// Reads the blocks of a subset in step with [`Self::filter`] on its superset.
    pub(super) fn cursor(&self) -> impl FnMut(u32) -> u64 {
        let mut blocks = self.0.iter().peekable();
        move |index| blocks.next_if(|block| block.index == index).map_or(0, |block| block.bits)
    }
}

/// A set with constant-time access, which is emptied in time proportional to its members.
#[derive(Default)]
pub(super) struct Bitmap {
    words: Vec<u64>,
    used: Vec<u32>,
}

impl Bitmap {
    /// Empties the set, and makes room for this many states.
    pub(super) fn reset(&mut self, states: usize) {
        self.used.drain(..).for_each(|index| self.words[index as usize] = 0);
        self.words.resize(states.div_ceil(64), 0);
    }

    #[inline]
    pub(super) fn insert(&mut self, block: Block) {
        let word = &mut self.words[block.index as usize];
        if *word == 0 {
            self.used.push(block.index);
        }
        *word |= block.bits;
    }

    #[inline]
    pub(super) fn contains(&self, state: StateId) -> bool {
        let block = Block::of(state);
        self.words[block.index as usize] & block.bits != 0
    }

    pub(super) fn bits(&self, index: u32) -> u64 {
        self.words[index as usize]
    }

    pub(super) fn members(&mut self) -> StateSet {
        self.used.sort_unstable();
        let block = |&index: &u32| Block { index, bits: self.words[index as usize] };
        StateSet(self.used.iter().map(block).collect())
    }
}
