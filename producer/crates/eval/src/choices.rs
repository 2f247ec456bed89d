//! The decisions that make one run of a search differ from another.

/// Which option was taken, and how many there were. Earlier options are simpler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub taken: u8,
    pub of: u8,
}

/// Follows a script. Past its end it takes first options, or random ones.
#[derive(Default)]
pub struct Choices {
    script: Vec<u8>,
    random: Option<Random>,
    /// How many heap objects a random run aims at.
    pub objects: usize,
    pub made: Vec<Choice>,
}

impl Choices {
    pub fn following(script: Vec<u8>) -> Self {
        Choices { script, ..Choices::default() }
    }

    pub fn random(script: Vec<u8>, seed: u64, objects: usize) -> Self {
        Choices { script, random: Some(Random(seed)), objects, made: Vec::new() }
    }

    /// One of `count` options. A random run takes the `likely` one more often than not.
    pub fn pick(&mut self, count: usize, likely: Option<usize>) -> usize {
        let count = count.min(u8::MAX.into());
        if count <= 1 {
            return 0;
        }
        let taken = match (self.script.get(self.made.len()), &mut self.random) {
            (Some(&scripted), _) => usize::from(scripted).min(count - 1),
            (None, None) => 0,
            (None, Some(random)) => match likely {
                Some(likely) if random.below(5) < 3 => likely,
                _ if random.below(3) == 0 => random.below(count.min(4)),
                _ => random.below(count),
            },
        };
        self.made.push(Choice { taken: taken as u8, of: count as u8 });
        taken
    }
}

/// SplitMix64. It is written out so that a seed means the same in every release and on every machine.
pub struct Random(pub u64);

impl Random {
    pub fn number(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.number() % bound as u64) as usize
    }
}
