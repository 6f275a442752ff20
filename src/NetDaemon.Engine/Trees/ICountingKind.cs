using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Trees;

/// <summary>A kind for which counting may show that no tree serves everyone.</summary>
internal interface ICountingKind : ITreeKind
{
    /// <summary>The rest of a sentence that starts with the tree's name; null where counting shows nothing.</summary>
    string? ShortfallOf(Tree tree, Topology topology);
}
