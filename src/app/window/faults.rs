//! Faults on demand, since a test cannot make a real driver lose a surface.

use std::collections::VecDeque;

use wgpu::CurrentSurfaceTexture as Acquired;

/// From `PATCHWAVE_TEST_FAULTS=5:lost,9:outdated`: frame numbers and what happens on them.
pub struct Faults {
    planned: VecDeque<(u32, String)>,
    frame: u32,
}

impl Faults {
    pub fn from_env() -> Self {
        let plan = std::env::var("PATCHWAVE_TEST_FAULTS").unwrap_or_default();
        let parse =
            |item: &str| item.split_once(':').and_then(|(frame, fault)| Some((frame.parse().ok()?, fault.to_owned())));
        Self { planned: plan.split(',').filter_map(parse).collect(), frame: 0 }
    }

    /// Call once a frame.
    pub fn strike(&mut self) -> Option<Fault> {
        self.frame = self.frame.saturating_add(1);
        let (_, fault) = self.planned.pop_front_if(|planned| planned.0 <= self.frame)?;
        log::info!("fault: {fault}");
        Some(Fault(fault))
    }
}

pub struct Fault(String);

impl Fault {
    /// What the surface should seem to answer.
    pub fn staged(fault: Option<Self>, acquire: impl FnOnce() -> Acquired) -> Acquired {
        match fault.as_ref().map(|fault| fault.0.as_str()) {
            None => acquire(),
            Some("suboptimal") => match acquire() {
                Acquired::Success(texture) => Acquired::Suboptimal(texture),
                other => other,
            },
            Some("lost") => Acquired::Lost,
            Some("outdated") => Acquired::Outdated,
            Some("occluded") => Acquired::Occluded,
            Some(_) => Acquired::Timeout,
        }
    }
}
