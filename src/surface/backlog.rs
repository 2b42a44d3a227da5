//! The jobs that the next encode must record.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::input::{Job, Step};
use super::table::TableCopy;

#[derive(Clone)]
pub enum Chore {
    Run(Job),
    Copy(Step, TableCopy),
}

impl From<Job> for Chore {
    fn from(job: Job) -> Self {
        Self::Run(job)
    }
}

impl Chore {
    pub fn step(&self) -> Step {
        match self {
            Self::Run(job) => job.step,
            Self::Copy(step, _) => *step,
        }
    }
}

#[derive(Default)]
pub struct Backlog {
    /// The newest job of each step, and whether it is still to be done.
    jobs: BTreeMap<Step, (Chore, Arc<AtomicBool>)>,
}

/// Rides along with an encoder. If that is dropped unsubmitted, its jobs are due again.
struct Receipt(Vec<Arc<AtomicBool>>);

impl Drop for Receipt {
    fn drop(&mut self) {
        self.0.iter().for_each(|is_due| is_due.store(true, Ordering::Relaxed));
    }
}

impl Backlog {
    pub fn add(&mut self, jobs: impl IntoIterator<Item = impl Into<Chore>>) {
        self.jobs.extend(jobs.into_iter().map(Into::into).map(|job| (job.step(), (job, Arc::new(true.into())))));
    }

    pub fn cancel(&mut self, step: Step) {
        self.jobs.remove(&step);
    }

    /// The jobs to record into `encoder`, in order.
    pub fn take(&self, encoder: &wgpu::CommandEncoder, is_by_error: bool) -> Vec<&Chore> {
        let is_wanted =
            |job: &Chore| job.step() < Step::BoundClusters || is_by_error == (job.step() > Step::BoundClusters);
        let due = self.jobs.values().filter(|(job, is_due)| is_wanted(job) && is_due.swap(false, Ordering::Relaxed));
        let (jobs, flags): (Vec<_>, _) = due.map(|(job, is_due)| (job, Arc::clone(is_due))).unzip();
        if !jobs.is_empty() {
            let mut receipt = Receipt(flags);
            encoder.on_submitted_work_done(move || receipt.cancel());
        }
        jobs
    }
}

impl Receipt {
    fn cancel(&mut self) {
        self.0.clear();
    }
}
