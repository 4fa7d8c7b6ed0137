//! An index of nodes by name, made when it is first needed.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Node;

/// The positions of the nodes of one kind, by name and by label.
#[derive(Debug, Default)]
pub(super) struct Directory {
    by_name: std::sync::OnceLock<HashTable<usize>>,
    /// None where several nodes have the label.
    by_label: std::sync::OnceLock<FxHashMap<String, Option<usize>>>,
}

impl Directory {
    pub(super) fn find(&self, nodes: &[Node], name: &str) -> Option<usize> {
        let hash = |name: &str| FxBuildHasher.hash_one(name);
        let by_name = self.by_name.get_or_init(|| {
            let mut table = HashTable::with_capacity(nodes.len());
            for (at, node) in nodes.iter().enumerate() {
                table
                    .insert_unique(hash(&node.name), at, |&other: &usize| hash(&nodes[other].name));
            }
            table
        });
        by_name.find(hash(name), |&at| nodes[at].name == name).copied().or_else(|| {
            let by_label = self.by_label.get_or_init(|| {
                let mut table = FxHashMap::default();
                for (at, label) in nodes
                    .iter()
                    .enumerate()
                    .filter_map(|(at, node)| Some((at, node.label.clone()?)))
                {
                    table.entry(label).and_modify(|only| *only = None).or_insert(Some(at));
                }
                table
            });
            by_label.get(name).copied().flatten()
        })
    }
}
