//! The decisions that make one run of a search differ from another.
//!
//! A run is a function of the options that it takes, so the list of those, its *script*, is enough to repeat it.

use crate::config::{Chance, EARLY_OPTION, EARLY_OPTIONS, LIKELY_OPTION};

/// The option to take at each choice in turn. Earlier options are simpler, and 0 is the first.
pub type Script = Vec<u8>;

/// A choice that a run has made.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub taken: u8,
    /// How many options there were.
    pub count: u8,
}

/// Follows a script. Past its end it takes first options, or random ones.
#[derive(Clone, Default)]
pub struct Choices {
    script: Script,
    random: Option<Random>,
    /// While the heap has fewer objects than this, a random pointer is likely to get a new one.
    pub wanted_objects: usize,
    pub made: Vec<Choice>,
}

impl Choices {
    pub fn following(script: Script) -> Self {
        Choices { script, ..Choices::default() }
    }

    pub fn random_after(script: Script, random: Random, wanted_objects: usize) -> Self {
        Choices { script, random: Some(random), wanted_objects, made: Vec::new() }
    }

    /// One of `count` options. A random run takes the `likely` one more often than not.
    pub fn pick(&mut self, count: usize, likely: Option<usize>) -> usize {
        let count = count.min(u8::MAX.into());
        if count <= 1 {
            return 0;
        }
        let taken = match (self.script.get(self.made.len()), &mut self.random) {
            // A script that was shrunk may name an option that this choice does not have.
            (Some(&scripted), _) => usize::from(scripted).min(count - 1),
            (None, Some(random)) => random.option(count, likely),
            (None, None) => 0,
        };
        self.made.push(Choice { taken: taken as u8, count: count as u8 });
        taken
    }
}

/// The generator SplitMix64. It is written out so that a seed means the same in every release and on every machine.
#[derive(Clone)]
pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Random { state: seed }
    }

    /// Another generator, whose seed comes from this one.
    pub fn split(&mut self) -> Random {
        Random::new(self.number())
    }

    fn number(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.number() % bound as u64) as usize
    }

    fn happens(&mut self, chance: Chance) -> bool {
        self.below(chance.out_of) < chance.times
    }

    /// One of `count` options, with a bias towards the likely one and then towards the simplest.
    fn option(&mut self, count: usize, likely: Option<usize>) -> usize {
        if let Some(likely) = likely
            && self.happens(LIKELY_OPTION)
        {
            likely
        } else if self.happens(EARLY_OPTION) {
            self.below(count.min(EARLY_OPTIONS))
        } else {
            self.below(count)
        }
    }
}
