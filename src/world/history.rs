//! The world as it was when the frame began: see `shaders/world/past.wgsl`. Only what changes is copied.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Weak};

use super::roster::{Entry, Member, Past, Roster};
use super::shapes::{Body, ShapeId};
use super::store::{Allocation, Block, Record, Store};
use crate::Error;
use crate::gpu::Receipt;

/// As in `past.wgsl`.
const MOVES: u32 = 1;
const DEFORMS: u32 = 2;

#[derive(Default)]
pub struct History {
    /// How long this frame is.
    pub seconds: f32,
    /// Of the shapes that have changed in it.
    records: BTreeMap<ShapeId, Record>,
    /// By the start of the block that each is a copy of.
    twins: HashMap<u32, Twin>,
    /// `None` after a change that it does not show.
    past: Option<(Arc<Past>, Weak<Roster>)>,
    in_flight: Vec<(Receipt, Arc<Past>)>,
}

struct Twin {
    original: Weak<Allocation>,
    copy: Block,
    /// Whether it was taken in this frame.
    is_current: bool,
}

impl History {
    /// A twin that went unused for a frame is given back.
    pub fn begin_frame(&mut self, seconds: f32) {
        self.twins.retain(|_, twin| std::mem::take(&mut twin.is_current));
        self.records.clear();
        (self.seconds, self.past) = (seconds, None);
    }

    pub fn past(&self) -> Option<&Arc<Past>> {
        self.past.as_ref().map(|listed| &listed.0)
    }

    /// One in which every batch has changed, for a warm-up to list its kernels.
    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    pub fn pretend(&mut self, roster: &Arc<Roster>) {
        let past =
            Past { address: 1, deforming: roster.batches.iter().map(|batch| batch.id).collect(), kept: Vec::new() };
        self.past = Some((Arc::new(past), Arc::downgrade(roster)));
    }

    pub fn note_change(&mut self) {
        self.past = None;
    }

    /// Call it before a shape's record changes, or these `blocks` of it.
    pub fn remember(&mut self, store: &mut Store, (id, body): (ShapeId, &Body), blocks: &[Block]) -> Result<(), Error> {
        if !body.is_in_pool {
            return Ok(());
        }
        self.records.entry(id).or_insert(body.record);
        for block in blocks {
            let known = self.twins.remove(&block.start()).filter(|twin| twin.original.ptr_eq(&Arc::downgrade(block)));
            let (items, is_taken) = (block.items().len(), known.as_ref().is_some_and(|twin| twin.is_current));
            let copy = known.map_or_else(|| store.allocate([items]).map(|made| made.0), |twin| Ok(twin.copy))?;
            if !is_taken {
                store.updates.remember(body.record, [block, &copy], items as u32);
            }
            self.twins.insert(block.start(), Twin { original: Arc::downgrade(block), copy, is_current: true });
        }
        Ok(())
    }

    /// For a shape that has been laid out anew, so that its past does not match it.
    pub fn forget(&mut self, id: ShapeId, body: &Body) {
        self.records.remove(&id);
        body.changing_blocks(false).iter().for_each(|block| _ = self.twins.remove(&block.start()));
    }

    /// Writes the list of what has moved, unless that is up to date.
    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    pub fn list(
        &mut self,
        store: &mut Store,
        roster: &Arc<Roster>,
        members: &mut BTreeMap<ShapeId, Member>,
        encoder: &wgpu::CommandEncoder,
    ) -> Result<(), Error> {
        let mut moved = BTreeMap::new();
        for (id, member) in members.iter_mut() {
            member.follow_ocean();
            moved.extend(member.instances.write_past(store)?.map(|block| (*id, block)));
        }
        if !self.past.as_ref().is_some_and(|listed| listed.1.ptr_eq(&Arc::downgrade(roster))) {
            let mut past = Past::default();
            let mut as_it_was = |(number, entry): (usize, &Entry)| {
                let (body, is_level) = (&members[&entry.shape].body, number >= roster.shapes.len());
                let own = self.records.get(&entry.shape).filter(|_| !is_level);
                let (mut record, mut deforms) = (*own.unwrap_or(&entry.record), own.is_some());
                for block in body.blocks() {
                    let is_its = |twin: &&Twin| twin.is_current && twin.original.ptr_eq(&Arc::downgrade(&block));
                    if let Some(twin) = self.twins.get(&block.start()).filter(is_its) {
                        (record, deforms) = (record.moved(block.items(), twin.copy.start()), true);
                        past.kept.push(twin.copy.clone());
                    }
                }
                deforms |= body.ocean().is_some() || body.program.as_ref().is_some_and(|program| program.has_past());
                let instances = moved.get(&entry.shape);
                past.deforming.extend(deforms.then_some(record.batch));
                let flags = MOVES * u32::from(instances.is_some()) + DEFORMS * u32::from(deforms);
                entry.with(flags, instances.map_or(entry.instances, |block| block.start()), record)
            };
            let entries: Vec<_> = roster.entries.iter().enumerate().map(&mut as_it_was).collect();
            if !past.deforming.is_empty() || !moved.is_empty() {
                let (block, [head, list]) = store.allocate([1, size_of_val(&entries[..]) / 16])?;
                store.pool.write(list, &entries);
                past.address = head;
                past.kept.extend(moved.into_values().chain([block]));
            }
            self.past = Some((Arc::new(past), Arc::downgrade(roster)));
        }
        self.in_flight.retain(|(receipt, _)| receipt.is_pending());
        self.in_flight.extend(self.past.iter().map(|listed| (Receipt::of(encoder), listed.0.clone())));
        Ok(())
    }
}
