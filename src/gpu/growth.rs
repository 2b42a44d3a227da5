//! Room that follows its use.

/// Room shrinks once so many reports in a row have left most of it unused: about four seconds.
const PATIENCE: u32 = 256;

/// The room for each of `N` kinds of item.
#[derive(Clone, Copy)]
pub struct Growth<const N: usize> {
    room: [u32; N],
    /// What the GPU's reports alone would call for.
    earned: [u32; N],
    /// The most that was wanted over the last few reports, and how many those were.
    recent: ([u32; N], u32),
}

impl<const N: usize> Growth<N> {
    pub fn new() -> Self {
        Self { room: [0; N], earned: [0; N], recent: ([0; N], 0) }
    }

    pub fn report(&mut self, wanted: [u32; N]) {
        let (peak, reports) = &mut self.recent;
        *reports += 1;
        for (k, wanted) in wanted.into_iter().enumerate() {
            peak[k] = peak[k].max(wanted);
            let spare = if wanted > self.room[k] { wanted / 5 } else { 0 };
            self.earned[k] = self.earned[k].max(wanted.saturating_add(spare));
            if *reports == PATIENCE && peak[k] < self.earned[k] / 3 {
                self.earned[k] = peak[k] + peak[k] / 2;
            }
        }
        if *reports == PATIENCE {
            self.recent = ([0; N], 0);
        }
    }

    /// It changes only by large steps, so that buffers are seldom replaced.
    pub fn room(&mut self, least: [u32; N], most: [u32; N]) -> [u32; N] {
        for (k, has) in self.room.iter_mut().enumerate() {
            let wants = self.earned[k].max(least[k]).min(most[k]);
            if *has > 0 && wants > *has {
                *has = wants.saturating_add(wants / 4).min(most[k]);
            } else if *has == 0 || *has > most[k] || *has - wants > wants / 5 * 2 {
                *has = wants;
            }
        }
        self.room
    }
}
