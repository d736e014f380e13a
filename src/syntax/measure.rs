//! Size and alternation depth.

use super::scope::Scopes;
use super::tree::{Extremum, Formula, Node, NodeId, Temporal};

impl Formula {
    /// The number of nodes in the syntax tree as written.
    ///
    /// `&` and `|` are binary, a negated atom is one node, and a comparison is one node above its
    /// arguments. An abbreviation counts in full once, and as one node at each further use.
    /// An assumption adds its own size and one node.
    ///
    /// ```
    /// assert_eq!(mulab::Formula::parse("!p & <>q")?.size(), 4);
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn size(&self) -> usize {
        let compound = self.nodes.iter().filter(|node| !self.is_leaf(node));
        1 + compound.map(|node| node.children().count()).sum::<usize>()
    }

    /// Whether a node is a constant, a variable, an atom or a negated atom.
    pub(crate) fn is_leaf(&self, node: &Node) -> bool {
        match node {
            Node::Constant(_) | Node::Atom(_) | Node::Variable(_) => true,
            Node::Not(operand) => matches!(self.node(*operand), Node::Atom(_)),
            _ => false,
        }
    }

    /// One plus the most changes between least and greatest fixpoints, in negation normal form,
    /// along a chain of nested binders in which each uses the variable of the one before.
    ///
    /// It is 0 without fixpoints and 1 for CTL. A binder whose variable is unused does not count.
    ///
    /// ```
    /// let fair = mulab::Formula::parse("nu X. mu Y. (p & <>X) | <>Y")?;
    /// assert_eq!(fair.alternation_depth(), 2);
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn alternation_depth(&self) -> usize {
        let scopes = Scopes::of(self);
        let negated = scopes.negations(self).expect("the variables of a formula are positive");
        let is_least = |id: NodeId| match self.node(id) {
            Node::Fixpoint(extremum, ..) => (*extremum == Extremum::Least) != negated[id.index()],
            Node::Temporal(_, Temporal::Finally(_) | Temporal::Until(..)) => !negated[id.index()],
            _ => negated[id.index()],
        };
        // The depth of the chains that start at each binder. A chain that skips the innermost
        // free variable has no more changes than the one that passes through its binder.
        let mut depths = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let id = NodeId::new(index);
            if matches!(node, Node::Temporal(..)) {
                depths[index] = 1;
            }
            let Some(binder) = scopes.innermost(id) else { continue };
            let through = match depths[index] {
                0 => 1,
                depth => depth + usize::from(is_least(id) != is_least(binder)),
            };
            depths[binder.index()] = depths[binder.index()].max(through);
        }
        depths.into_iter().max().unwrap_or(0)
    }
}
