//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::index::narrow;
use super::lists::Lists;

/// The components of a graph whose nodes are numbered from 0. No edge leads to a later component.
pub(crate) fn components(successors: &Lists<u32>) -> Lists<u32> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    // For a node on the stack: the lowest position there, from 1, that it is known to reach.
    let mut lowest = vec![UNSEEN; successors.len()];
    let (mut stack, mut components) = (Vec::new(), Lists::default());
    // Each node that is being visited, its position, and how many of its edges are done.
    let mut path: Vec<(usize, u32, usize)> = Vec::new();
    for root in 0..successors.len() {
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                stack.push(narrow(node));
                lowest[node] = narrow(stack.len());
                path.push((node, lowest[node], 0));
            }
            let Some(&mut (node, position, ref mut done)) = path.last_mut() else { break };
            match successors[node].get(*done).map(|&next| next as usize) {
                Some(next) if lowest[next] == UNSEEN => entering = Some(next),
                Some(next) => {
                    lowest[node] = lowest[node].min(lowest[next]);
                    *done += 1;
                }
                None => {
                    path.pop();
                    if lowest[node] == position {
                        let members = stack.drain(position as usize - 1..);
                        components.push(members.inspect(|&member| lowest[member as usize] = DONE));
                    }
                }
            }
        }
    }
    components
}
