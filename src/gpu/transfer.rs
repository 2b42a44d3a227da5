//! Copying from the GPU to the CPU, in a way that outlives the device.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use bytemuck::Pod;

use super::{SurfaceContext, loss};
use crate::Error;

/// Who waits for the GPU. In a browser nobody may, and its event loop finishes the copy.
#[derive(Clone, Copy, PartialEq)]
pub enum Waiting {
    Caller,
    Background,
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub context: &'a SurfaceContext,
    #[cfg_attr(target_family = "wasm", expect(dead_code))]
    pub waiting: Waiting,
}

/// Runs reads that were made with [`Waiting::Caller`], which never yield outside a browser.
pub fn finish_now<T>(reads: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    match std::pin::pin!(reads).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => Err(failed("a browser cannot wait for the GPU; use the async form")),
    }
}

fn failed(error: impl ToString) -> Error {
    Error::Readback(error.to_string())
}

impl Reader<'_> {
    pub async fn read<T: Pod>(self, source: &wgpu::Buffer, items: Range<u32>) -> Result<Vec<T>, Error> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let stride = size_of::<T>() as u64;
        let (offset, size) = (u64::from(items.start) * stride, items.len() as u64 * stride);
        let (staging, arrival) = loss::ignoring_loss(&self.context.device, || self.send(source, offset, size));
        #[cfg(not(target_family = "wasm"))]
        let driver = {
            let (device, queue, arrival) = (self.context.device.clone(), self.context.queue.clone(), arrival.clone());
            let wait = move || drive(&device, &queue, &arrival);
            match self.waiting {
                Waiting::Caller => {
                    wait();
                    None
                }
                Waiting::Background => Some(std::thread::Builder::new().spawn(wait).map_err(failed)?),
            }
        };
        let outcome = std::future::poll_fn(|context| arrival.poll(context)).await;
        // The thread must not outlive the read, or it may be the one to destroy the device as the program exits.
        #[cfg(not(target_family = "wasm"))]
        if let Some(driver) = driver.filter(|driver| driver.thread().id() != std::thread::current().id()) {
            driver.thread().unpark();
            _ = driver.join();
        }
        outcome?;
        Ok(bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..).map_err(failed)?))
    }

    fn send(self, source: &wgpu::Buffer, offset: u64, size: u64) -> (wgpu::Buffer, Arrival) {
        let staging = self.context.buffer("readback", size, wgpu::BufferUsages::MAP_READ);
        self.context.submit("readback", |encoder| encoder.copy_buffer_to_buffer(source, offset, &staging, 0, size));
        let arrival = Arrival::default();
        let theirs = arrival.clone();
        staging.map_async(wgpu::MapMode::Read, .., move |result| theirs.settle(result.is_ok()));
        (staging, arrival)
    }
}

/// Waits with empty submissions, each of which delivers whatever has finished. `Device::poll` would
/// panic if the driver lost the device, where a submission only marks it as lost.
#[cfg(not(target_family = "wasm"))]
fn drive(device: &wgpu::Device, queue: &wgpu::Queue, arrival: &Arrival) {
    use std::time::{Duration, Instant};

    let started = Instant::now();
    while arrival.state().succeeded.is_none() {
        std::thread::park_timeout((started.elapsed() / 8).clamp(Duration::from_micros(20), Duration::from_millis(20)));
        queue.submit([]);
        if loss::is_lost(device) {
            arrival.settle(false);
        }
    }
}

/// Whether a copy has arrived, shared between wgpu's callback and whoever waits.
#[derive(Clone, Default)]
struct Arrival(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    succeeded: Option<bool>,
    waker: Option<Waker>,
}

impl Arrival {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn settle(&self, succeeded: bool) {
        let mut state = self.state();
        state.succeeded.get_or_insert(succeeded);
        let waker = state.waker.take();
        drop(state);
        waker.into_iter().for_each(Waker::wake);
    }

    fn poll(&self, context: &Context) -> Poll<Result<(), Error>> {
        let mut state = self.state();
        match state.succeeded {
            Some(true) => Poll::Ready(Ok(())),
            Some(false) => Poll::Ready(Err(failed("the device was lost, or is out of memory"))),
            None => {
                state.waker = Some(context.waker().clone());
                Poll::Pending
            }
        }
    }
}
