//! The walk down a stage, which finds what there is to draw and everywhere that it stands.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use openusd::sdf::{Specifier, Value};
use openusd::usd::Prim;

use super::motion::Place;
use super::primvars::Rate;
use super::{Reader, shapes, trial};
use crate::formats::model::MAX_INSTANCES;

const MOST_DEPTH: usize = 200;

/// These have nothing to draw, or are read along with a mesh.
const UNREMARKABLE: [&str; 8] =
    ["", "Xform", "Scope", "GeomSubset", "SkelRoot", "Skeleton", "SkelAnimation", "BlendShape"];
/// Nor has anything under these.
const SHADING: [&str; 3] = ["Material", "NodeGraph", "Shader"];

/// The number of a source, and one place of it.
pub type Placing = (usize, Place);

/// What a prim takes from its parent.
#[derive(Clone, Copy, Default)]
pub struct Above<'a> {
    place: Place,
    /// Its purpose is `guide` or `proxy`.
    is_stand_in: bool,
    depth: usize,
    /// The `PointInstancer`s whose prototype it is part of.
    instancers: &'a [Prim],
}

pub fn kind_of(prim: &Prim) -> String {
    prim.type_name().ok().flatten().map_or(String::new(), |kind| kind.as_str().to_owned())
}

fn check_count(instances: usize) -> Result<()> {
    ensure!(instances <= MAX_INSTANCES, "the model has more than the limit of {MAX_INSTANCES} instances");
    Ok(())
}

impl Reader {
    pub(super) fn visit_children(&mut self, prim: &Prim, above: Above, found: &mut Vec<Placing>) -> Result<()> {
        for child in prim.children()? {
            if child.specifier()? == Some(Specifier::Def) {
                self.visit(&child, above, found)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, prim: &Prim, above: Above, found: &mut Vec<Placing>) -> Result<()> {
        ensure!(above.depth < MOST_DEPTH, "its prims are nested more than {MOST_DEPTH} deep");
        trial::allow(trial::A_PRIM);
        let kind = kind_of(prim);
        if !prim.is_active()? || SHADING.contains(&kind.as_str()) {
            return Ok(());
        }
        let place = self.place(prim, above.place);
        let Some(place) = self.while_visible(prim, place) else { return Ok(()) };
        let purpose = self.values.word(prim, "purpose");
        let is_stand_in = purpose.map_or(above.is_stand_in, |own| ["guide", "proxy"].contains(&own.as_str()));
        let here = Above { place, is_stand_in, depth: above.depth + 1, ..above };
        if kind == "PointInstancer" {
            // Its children are only patterns.
            return self.visit_instancer(prim, here, found);
        } else if is_stand_in || UNREMARKABLE.contains(&kind.as_str()) {
        } else if kind == "Mesh" || shapes::KINDS.contains(&kind.as_str()) {
            found.extend(self.source_of(prim, &kind, above.instancers.is_empty())?.map(|source| (source, place)));
            check_count(found.len())?;
        } else {
            self.values.leave_out(format_args!("every {kind}"));
        }
        self.visit_children(prim, here, found)
    }

    fn visit_instancer(&mut self, prim: &Prim, here: Above, found: &mut Vec<Placing>) -> Result<()> {
        if here.instancers.iter().any(|outer| outer.path() == prim.path()) {
            self.values.leave_out(format_args!("{} where it is its own prototype", prim.path()));
            return Ok(());
        }
        let instancers = [here.instancers, std::slice::from_ref(prim)].concat();
        let mut prototypes = Vec::new();
        for path in self.values.targets(prim, "prototypes") {
            let (mut own, above) = (Vec::new(), Above { place: Place::default(), instancers: &instancers, ..here });
            self.visit(&prim.stage().prim(path), above, &mut own)?;
            prototypes.push(own);
        }
        let chosen = self.values.indices(prim, "protoIndices", prototypes.len());
        check_count(
            chosen.len().max(found.len() + chosen.iter().map(|&k| prototypes[k as usize].len()).sum::<usize>()),
        )?;
        self.mention_what_instancer_loses(prim);

        let turns = if self.values.get(prim, "orientationsf").is_some() { "orientationsf" } else { "orientations" };
        let (times, parts) = self.sampled_parts(prim, ["positions", turns, "scales"], chosen.len());
        let (ids, hidden) = (self.values.wholes::<i64>(prim, "ids").unwrap_or_default(), self.hidden_ids(prim));
        for (number, (&prototype, keys)) in chosen.iter().zip(parts.chunks(times.len())).enumerate() {
            if !hidden.contains(ids.get(number).unwrap_or(&(number as i64))) {
                let outer = self.place_by_parts(here.place, &times, keys);
                let own = prototypes[prototype as usize].iter();
                found.extend(own.map(|&(source, inner)| (source, self.motion.graft(&self.values, outer, inner))));
            }
        }
        trial::allow(trial::A_CORNER * found.len());
        Ok(())
    }

    fn hidden_ids(&self, instancer: &Prim) -> HashSet<i64> {
        let mut hidden = self.values.wholes(instancer, "invisibleIds").unwrap_or_default();
        // The crate reads a prim's own metadata only by way of an attribute.
        let inactive = instancer.stage().attribute(instancer.path().clone()).get_metadata("inactiveIds");
        if let Ok(Some(Value::Int64ListOp(ids))) = inactive {
            hidden.extend([ids.explicit_items, ids.added_items, ids.prepended_items, ids.appended_items].concat());
        }
        hidden.into_iter().collect()
    }

    fn mention_what_instancer_loses(&self, prim: &Prim) {
        for name in
            ["protoIndices", "invisibleIds"].into_iter().filter(|name| self.motion.times(prim, [name]).len() > 1)
        {
            self.values.leave_out(format_args!("the changes to {name} of {}", prim.path()));
        }
        if self.values.rate(prim, "primvars:displayColor") != Rate::Constant {
            self.values.leave_out(format_args!("the colours of each instance of {}", prim.path()));
        }
    }
}
