using NetDaemon.Engine.Model;
using NetDaemon.V1;

namespace NetDaemon.Engine.Trees;

/// <summary>The code of one kind of tree. What the kind is like stands in its <see cref="TreeTraits"/>.</summary>
internal interface ITreeKind
{
    /// <summary>Rejects a new or updated spec with a setting that this kind cannot have.</summary>
    void RequireSettings(string field, TreeSpec spec)
    {
    }

    /// <summary>
    /// A spec without the settings that end when a node leaves; the same object where there are none.
    /// </summary>
    TreeSpec WithoutNode(TreeSpec spec, string node) => spec;

    /// <summary>
    /// Comes at the create_tree event, with the topology as it is then. Later events may still reject the request, so
    /// the tree is built by the keeper's first <see cref="ITreeKeeper.React"/>.
    /// </summary>
    ITreeKeeper Create(string field, TreeSpec spec, Tree tree, Topology topology) =>
        Resume(tree, topology, CancellationToken.None);

    /// <summary>Takes over a tree as it stands, between requests: after a restart, or for a preview.</summary>
    ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation);

    /// <summary>For the audit: a node at which a tree with a valid shape breaks a rule of this kind, or null.</summary>
    /// <param name="leavesFirst">The nodes that have a parent, each before its parent.</param>
    (int Node, string Cause)? FirstViolation(Tree tree, Topology topology, List<int> leavesFirst) => null;
}
