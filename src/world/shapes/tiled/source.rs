//! Where tiles come from.

use std::collections::{HashSet, VecDeque};
use std::fmt::{self, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::tile::{Tile, TileId};
use crate::Error;

/// A tile, or why it could not be had.
pub type Arrival = (TileId, Result<Tile, String>);

/// Supplies a [`TiledField`](crate::TiledField)'s tiles. Every encode calls both methods, so neither may wait.
/// [`TileLoader`] makes one from a function that does.
pub trait TileSource: Send + Sync {
    /// All the tiles that the field lacks, the most needed first. The list takes the place of the last, and names a
    /// tile until it has been taken, so some may be on their way already.
    fn want(&self, tiles: &[TileId]);

    /// A tile that is ready, if any is. They may come late, in any order, twice, or never.
    fn take(&self) -> Option<Arrival>;
}

impl fmt::Debug for dyn TileSource {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("TileSource")
    }
}

/// A [`TileSource`] that calls a function of yours on threads of its own. They end once it is dropped.
#[derive(Debug)]
pub struct TileLoader(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct Queue {
    waiting: VecDeque<TileId>,
    /// Those that are being loaded, or are ready.
    begun: HashSet<TileId>,
    ready: VecDeque<Arrival>,
    is_closed: bool,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&self) -> Option<TileId> {
        let is_idle = |queue: &mut Queue| queue.waiting.is_empty() && !queue.is_closed;
        let mut queue = self.changed.wait_while(self.lock(), is_idle).unwrap_or_else(PoisonError::into_inner);
        let id = queue.waiting.pop_front()?;
        queue.begun.insert(id);
        Some(id)
    }
}

impl TileLoader {
    /// A tile fails if `load` returns an error, or panics.
    ///
    /// # Errors
    /// If no thread can be started, as in a browser.
    pub fn spawn<E: Display>(
        threads: usize,
        load: impl Fn(TileId) -> Result<Tile, E> + Send + Sync + 'static,
    ) -> Result<Arc<dyn TileSource>, Error> {
        let (loader, load) = (Self(Arc::default()), Arc::new(load));
        for _ in 0..threads.max(1) {
            let (shared, load) = (loader.0.clone(), load.clone());
            let work = move || {
                while let Some(id) = shared.next() {
                    let tile = catch_unwind(AssertUnwindSafe(|| load(id).map_err(|error| format!("{error:#}"))));
                    let tile = tile.unwrap_or_else(|_| Err("its loader panicked".to_owned()));
                    // The encode's thread is then spared this.
                    tile.iter().for_each(|tile| _ = tile.blocks());
                    shared.lock().ready.push_back((id, tile));
                }
            };
            let problem = "no thread can be started here; implement TileSource instead";
            let spawned = std::thread::Builder::new().name("tile loader".to_owned()).spawn(work);
            spawned.map_err(|_| Error::Unusable { what: "TileLoader", problem })?;
        }
        Ok(Arc::new(loader))
    }
}

impl TileSource for TileLoader {
    fn want(&self, tiles: &[TileId]) {
        let mut queue = self.0.lock();
        queue.waiting = tiles.iter().copied().filter(|id| !queue.begun.contains(id)).collect();
        self.0.changed.notify_all();
    }

    fn take(&self) -> Option<Arrival> {
        let mut queue = self.0.lock();
        queue.ready.pop_front().inspect(|arrival| _ = queue.begun.remove(&arrival.0))
    }
}

impl Drop for TileLoader {
    fn drop(&mut self) {
        *self.0.lock() = Queue { is_closed: true, ..Queue::default() };
        self.0.changed.notify_all();
    }
}
