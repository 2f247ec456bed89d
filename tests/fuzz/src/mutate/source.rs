//! Mutates a source by words and lines. Changing bytes nearly always ends in the parser, and then nothing is typed.

use fastrand::Rng;

/// What may replace a word, which stands at each `$`.
const FORMS: &str = "nil; undefined; true; 0; -1; 9223372036854775807; {}; []; {$}; [$]; {$ |-> $}; ($); &$; *$; -$; \
    !$; (not $); $[0]; old($); scope($); defined($); Block($); InHeap($); Unique(&$); PtrInit($); card({$}); \
    head([$]); dom($); after($ := $, $); (true ? $ : $); (false ? nil : $); ($ == $); ($: Ptr); ($: int); \
    (forall $: int :: $ == $); (exists x: Ptr :: x == $); int; bool; Ptr; ptr<$>; set<$>; seq<$>; map<$, $>; array<$, 2>";
const OPERATORS: &str = r"== != < <= > >= + - * / % && || and or ==> <==> in !in subset union inter \ ++ ^";

/// `source` with one change, or none if it is libFuzzer's turn.
pub fn mutate(source: &[u8], seed: u32) -> Option<Vec<u8>> {
    let (source, mut rng) = (std::str::from_utf8(source).ok()?, Rng::with_seed(seed.into()));
    let changed = match rng.u8(..8) {
        0 | 1 => return None,
        2 => change_piece(source.split_inclusive('\n').collect(), &mut rng),
        3 => change_piece(source.split_inclusive("\n\n").collect(), &mut rng),
        4 => change_operator(source, &mut rng),
        _ => change_word(source, &mut rng),
    };
    changed.map(String::into_bytes)
}

fn change_piece(mut pieces: Vec<&str>, rng: &mut Rng) -> Option<String> {
    let (first, second) = (rng.choice(0..pieces.len())?, rng.choice(0..pieces.len())?);
    match rng.u8(..4) {
        0 => pieces.swap(first, second),
        1 => pieces.insert(first, pieces[second]),
        _ => drop(pieces.remove(first)),
    }
    Some(pieces.concat())
}

fn change_operator(source: &str, rng: &mut Rng) -> Option<String> {
    let (operators, mut pieces): (Vec<_>, Vec<_>) = (OPERATORS.split(' ').collect(), source.split(' ').collect());
    let places: Vec<usize> = (0..pieces.len()).filter(|&at| operators.contains(&pieces[at])).collect();
    pieces[rng.choice(places)?] = rng.choice(operators)?;
    Some(pieces.join(" "))
}

fn change_word(source: &str, rng: &mut Rng) -> Option<String> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let mut pieces: Vec<&[u8]> = source.as_bytes().chunk_by(|a, b| is_word(a) == is_word(b)).collect();
    let words: Vec<usize> = (0..pieces.len()).filter(|&at| is_word(&pieces[at][0])).collect();
    let (place, other) = (*rng.choice(&words)?, *rng.choice(&words)?);
    let form = rng.choice(FORMS.split("; ").collect::<Vec<_>>())?;
    let wrapped = form.replace('$', std::str::from_utf8(pieces[place]).ok()?);
    pieces[place] = if rng.u8(..3) == 0 { pieces[other] } else { wrapped.as_bytes() };
    String::from_utf8(pieces.concat()).ok()
}
