using NetDaemon.Engine.Model;
using NetDaemon.Engine.Trees;

namespace NetDaemon.Engine.Kinds.Twin;

internal sealed class TwinKind : IPairKind
{
    public ITreeKeeper Resume(Tree tree, Topology topology, CancellationToken cancellation) =>
        throw new InvalidOperationException($"The twin {tree.Name} cannot be kept without its first tree.");

    public ITreeKeeper Resume(Tree tree, Tree partner, Topology topology) =>
        new TwinKeeper(tree, partner, topology);
}
