//! Seeded damage to a file, for the tests of every reader.

/// Feeds `read` the clean bytes, which it must take, and then hundreds of damaged copies. No reader
/// may panic on them, even under guard.
pub fn survive(clean: &[u8], read: impl Fn(&[u8]) -> anyhow::Result<()>) {
    const WORDS: [&[u8]; 10] =
        [b"-1", b"0", b"99999999999", b"1e999", b"nan", b"\n", b" ", b"4294967295", b"\xff\xfe", b"7"];
    read(clean).unwrap();
    let mut random = fastrand::Rng::with_seed(8);
    let mut refused = 0;
    for _ in 0..600 {
        let mut bytes = clean.to_vec();
        for _ in 0..random.usize(1..4) {
            let digits: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
            let at = random.usize(..=bytes.len());
            match (random.u8(..8), random.choice(digits)) {
                (0, _) => bytes.truncate(at),
                (1, _) => drop(bytes.drain(at..bytes.len().min(at + random.usize(..12)))),
                (2 | 3, Some(digit)) => {
                    drop(bytes.splice(digit..=digit, random.choice(WORDS).unwrap().iter().copied()))
                }
                (4..=6, Some(digit)) => bytes[digit] = random.u8(b'0'..=b'9'),
                _ => bytes.iter_mut().skip(at).take(2).for_each(|byte| *byte = random.u8(..)),
            }
        }
        let error = read(&bytes).err();
        assert!(!error.as_ref().is_some_and(anyhow::Error::is::<super::guard::Panicked>), "{bytes:?}");
        refused += usize::from(error.is_some());
    }
    assert!(refused > 30, "only {refused} damaged files were refused");
}
