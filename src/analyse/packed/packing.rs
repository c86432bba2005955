//! How a marking is packed into words: one field for each group of places that exclude each other.
//!
//! A group is a unit, or a place that is in none. Its field holds the number of its marked place.
//! Zero stands for no token, unless the group can be seen always to have one.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use crate::analyse::search::Width;
use crate::net::{Net, PlaceId, Transition};

/// Some bits of one word.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Field {
    pub word: u32,
    pub shift: u32,
    /// Before shifting.
    pub mask: u64,
}

/// A test of one word.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cube {
    pub word: u32,
    pub mask: u64,
    pub value: u64,
}

#[derive(Debug)]
pub(crate) struct Packing {
    pub fields: Vec<Field>,
    /// The group of each place, and its number there.
    codes: IndexVec<PlaceId, (usize, u64)>,
    /// The bits in use, for each word.
    used: Vec<u32>,
    /// Whether no transition adds a token to a group, which proves the net safe and its units right.
    pub is_evident: bool,
}

impl Field {
    #[inline(always)]
    pub fn read(self, width: impl Width, state: &[u64]) -> usize {
        (width.word(state, self.word) >> self.shift & self.mask) as usize
    }

    #[inline(always)]
    pub fn write(self, state: &mut [u64], value: u64) {
        let word = &mut state[self.word as usize];
        *word = *word & !(self.mask << self.shift) | value << self.shift;
    }

    pub fn equals(self, value: u64) -> Cube {
        Cube { word: self.word, mask: self.mask << self.shift, value: value << self.shift }
    }
}

impl Cube {
    #[inline(always)]
    pub fn holds(&self, width: impl Width, state: &[u64]) -> bool {
        width.word(state, self.word) & self.mask == self.value
    }

    /// The same tests, as one for each word.
    pub fn merged(cubes: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let merge = |a: Self, b: Self| match a.word == b.word {
            true => Ok(Self { word: a.word, mask: a.mask | b.mask, value: a.value | b.value }),
            false => Err((a, b)),
        };
        cubes.into_iter().sorted_by_key(|cube| cube.word).coalesce(merge).collect()
    }
}

impl Packing {
    /// `None` if a unit has two tokens from the start.
    pub fn by_units(net: &Net) -> Option<Self> {
        let loose = net.places.indices().filter(|&place| net.places[place].unit.is_none());
        let units = net.units.iter().map(|unit| unit.places.clone());
        let groups = units.chain(loose.map(|place| vec![place])).collect_vec();
        groups.iter().all(|group| tokens(net, group) <= 1).then(|| Self::new(net, &groups))
    }

    pub fn by_places(net: &Net) -> Self {
        Self::new(net, &net.places.indices().map(|place| vec![place]).collect_vec())
    }

    fn new(net: &Net, groups: &[Vec<PlaceId>]) -> Self {
        let mut codes = index_vec![(0, 0); net.places.len()];
        for (group, places) in groups.iter().enumerate() {
            places.iter().zip(0..).for_each(|(&place, code)| codes[place] = (group, code));
        }
        let fields = vec![Field::default(); groups.len()];
        let mut packing = Self { fields, codes, used: vec![0], is_evident: true };
        let mut can_be_empty = groups.iter().map(|group| tokens(net, group) == 0).collect_vec();
        for transition in &net.transitions {
            for (group, gain) in packing.gains(transition) {
                can_be_empty[group] = true;
                packing.is_evident &= gain < 0;
            }
        }
        packing.codes.iter_mut().for_each(|(group, code)| *code += u64::from(can_be_empty[*group]));
        let values = |group: usize| groups[group].len() + usize::from(can_be_empty[group]);
        for group in (0..groups.len()).sorted_by_key(|&group| Reverse(values(group))) {
            packing.fields[group] = allot(&mut packing.used, values(group));
        }
        packing
    }

    /// The groups whose number of tokens a transition changes, and by how much.
    pub fn gains(&self, transition: &Transition) -> Vec<(usize, i64)> {
        let taken = transition.pre.iter().map(|&place| (self.group(place), -1));
        let all = taken.chain(transition.post.iter().map(|&place| (self.group(place), 1))).sorted();
        let sums = all.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        sums.filter(|&(_, gain)| gain != 0).collect()
    }

    pub fn words(&self) -> usize {
        self.used.len()
    }

    /// A field beside the marking for so many values, and the number of words that both need.
    pub fn spare_field(&self, values: usize) -> (Field, usize) {
        let mut used = self.used.clone();
        (allot(&mut used, values), used.len())
    }

    pub fn group(&self, place: PlaceId) -> usize {
        self.codes[place].0
    }

    pub fn code(&self, place: PlaceId) -> u64 {
        self.codes[place].1
    }

    pub fn marked(&self, place: PlaceId) -> Cube {
        self.fields[self.group(place)].equals(self.code(place))
    }

    /// A transition's inputs. `None` if it needs two tokens of one group, and so is never enabled.
    pub fn guard(&self, transition: &Transition) -> Option<Vec<Cube>> {
        let apart = transition.inputs().unique().map(|place| self.group(place)).all_unique();
        let cubes = transition.inputs().map(|place| self.marked(place));
        (apart && !transition.needs_two_tokens()).then(|| Cube::merged(cubes))
    }

    pub fn initial(&self, net: &Net, words: usize) -> Vec<u64> {
        let mut state = vec![0; words];
        for place in net.places.indices().filter(|&place| net.places[place].initial) {
            self.fields[self.group(place)].write(&mut state, self.code(place));
        }
        state
    }
}

fn tokens(net: &Net, places: &[PlaceId]) -> usize {
    places.iter().filter(|&&place| net.places[place].initial).count()
}

/// First fit among the last few words, which is nearly as tight as among all, and linear.
fn allot(used: &mut Vec<u32>, values: usize) -> Field {
    let bits = values.next_power_of_two().ilog2();
    if bits == 0 {
        return Field::default();
    }
    let mut recent = used.len().saturating_sub(16)..used.len();
    let word = recent.find(|&word| used[word] + bits <= u64::BITS).unwrap_or_else(|| {
        used.push(0);
        used.len() - 1
    });
    used[word] += bits;
    Field { word: word as u32, shift: used[word] - bits, mask: (1 << bits) - 1 }
}
