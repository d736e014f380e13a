//! Directed graphs in one table, and their strongly connected components.

/// A small formula makes dozens of tables, and would spend much of its time on growing them.
const FIRST_ROOM: usize = 32;

/// Lists stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        let mut starts: Vec<u32> = Vec::with_capacity(FIRST_ROOM);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(FIRST_ROOM) }
    }
}

impl<T> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(u32::try_from(self.items.len()).expect("a table outgrew its index"));
    }

    pub(crate) fn get(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> &mut [T] {
        &mut self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// In ascending order, and each once.
pub(crate) fn ascending<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// The successors of each vertex.
pub(crate) type Graph = Lists<u32>;

impl Graph {
    pub(crate) fn reversed(&self) -> Self {
        let mut starts: Vec<u32> = vec![0; self.starts.len()];
        for &target in &self.items {
            starts[target as usize] += 1;
        }
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut items: Vec<u32> = vec![0; self.items.len()];
        for (source, targets) in self.iter().enumerate() {
            for &target in targets {
                starts[target as usize] -= 1;
                items[starts[target as usize] as usize] = source as u32;
            }
        }
        Self { starts, items }
    }

    /// The strongly connected components that hold a cycle, each after all that it reaches.
    pub(crate) fn cyclic_components(&self) -> Lists<u32> {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let mut components: Lists<u32> = Lists::default();
        // For a vertex on the stack, the least height on it that the vertex is known to reach.
        let mut low: Vec<u32> = vec![UNSEEN; self.len()];
        let mut stack: Vec<u32> = Vec::with_capacity(FIRST_ROOM);
        let mut path: Vec<(u32, u32)> = Vec::with_capacity(FIRST_ROOM);
        for root in 0..self.len() as u32 {
            if low[root as usize] == UNSEEN {
                path.push((root, 0));
            }
            while let Some((vertex, mut next)) = path.pop() {
                let at = vertex as usize;
                if low[at] == UNSEEN {
                    stack.push(vertex);
                    low[at] = stack.len() as u32;
                }
                let targets = self.get(at);
                while let Some(&target) = targets.get(next as usize)
                    && low[target as usize] != UNSEEN
                {
                    low[at] = low[at].min(low[target as usize]);
                    next += 1;
                }
                match targets.get(next as usize) {
                    Some(&target) => path.extend([(vertex, next), (target, 0)]),
                    None if stack[low[at] as usize - 1] == vertex => {
                        let start = low[at] as usize - 1;
                        stack[start..].iter().for_each(|&member| low[member as usize] = DONE);
                        if stack.len() > start + 1 || targets.contains(&vertex) {
                            components.push(stack[start..].iter().copied());
                        }
                        stack.truncate(start);
                    }
                    None => {}
                }
            }
        }
        components
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_bottom_first_and_leave_out_acyclic_vertices() {
        let mut graph = Graph::default();
        for targets in [&[1][..], &[2, 0], &[3], &[4], &[3, 5], &[5], &[0]] {
            graph.push(targets.iter().copied());
        }
        let components = graph.cyclic_components();
        assert_eq!(components.iter().collect::<Vec<_>>(), [&[5][..], &[3, 4], &[0, 1]]);
        assert_eq!(graph.reversed().get(3), [4, 2]);
    }
}
