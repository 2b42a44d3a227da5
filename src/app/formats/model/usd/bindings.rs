//! Which material a prim has, by the rules of `UsdShadeMaterialBindingAPI`.

use std::collections::HashMap;

use anyhow::Context;
use openusd::sdf::Path;
use openusd::usd::{Collection, MembershipQuery, Prim, is_collection_api_path};

use super::values::{Values, ancestors, word};

/// Best first. A material for a full render is better than none.
const PURPOSES: [&str; 3] = ["preview", "", "full"];

struct Binding {
    purpose: String,
    /// `None` for a direct binding.
    members: Option<MembershipQuery>,
    material: Path,
    is_stronger_than_descendants: bool,
}

/// Those that each prim makes, by its path.
#[derive(Default)]
pub struct Bindings(HashMap<Path, Vec<Binding>>);

fn binding(values: &Values, prim: &Prim, name: &str) -> Option<Binding> {
    let parts: Vec<_> = name.strip_prefix("material:binding")?.split(':').collect();
    let targets = values.targets(prim, name);
    let members = |path: &Path| {
        let found = is_collection_api_path(path).context("it names no collection");
        let query = found.and_then(|(owner, name)| Collection::new(owner, name).compute_membership_query(prim.stage()));
        values.unless_flawed(prim, name, query)
    };
    let (purpose, members, material) = match (&parts[..], &targets[..]) {
        (["", "collection", _], [collection, material]) => ("", Some(members(collection)?), material),
        (["", "collection", purpose, _], [collection, material]) => (*purpose, Some(members(collection)?), material),
        ([""], [material, ..]) => ("", None, material),
        (["", purpose], [material, ..]) => (*purpose, None, material),
        _ => return None,
    };
    let strength = values.metadata(prim, name, "bindMaterialAs").and_then(word);
    let is_stronger_than_descendants = strength.as_deref() == Some("strongerThanDescendants");
    Some(Binding { purpose: purpose.to_owned(), members, material: material.clone(), is_stronger_than_descendants })
}

impl Bindings {
    pub fn material_of(&mut self, values: &Values, prim: &Prim) -> Option<Prim> {
        for owner in ancestors(prim) {
            let read =
                || values.property_names(&owner).iter().filter_map(|name| binding(values, &owner, name)).collect();
            self.0.entry(owner.path().clone()).or_insert_with(read);
        }
        let material = PURPOSES.into_iter().find_map(|purpose| self.winner(prim.path(), purpose))?;
        Some(prim.stage().prim(material.clone()))
    }

    fn winner(&self, prim: &Path, purpose: &str) -> Option<&Path> {
        let mut winner = None;
        for owner in prim.ancestors_below_root() {
            let own = || self.0[&owner].iter().filter(|binding| binding.purpose == purpose);
            let beats_below = |binding: &&Binding| winner.is_none() || binding.is_stronger_than_descendants;
            let direct = own().find(|binding| binding.members.is_none()).filter(beats_below);
            let collected = own()
                .filter(|binding| binding.members.as_ref().is_some_and(|members| members.is_path_included(prim)))
                .find(|binding| direct.is_some() || beats_below(binding));
            winner = collected.or(direct).map(|binding| &binding.material).or(winner);
        }
        winner
    }
}
