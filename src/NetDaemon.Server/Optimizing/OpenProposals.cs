using NetDaemon.Engine.Trees;
using NetDaemon.Server.Common;
using NetDaemon.Server.Settings;
using NetDaemon.V1;

namespace NetDaemon.Server.Optimizing;

/// <summary>What a dry run found, and the changes that it showed for it.</summary>
internal sealed record ShownProposal(Proposal Found, IReadOnlyList<TreeDelta> Trees)
{
    public bool Shows(IEnumerable<TreeDelta> trees) => ChangesIn(Trees).ToHashSet().SetEquals(ChangesIn(trees));

    private static IEnumerable<(string Tree, Placement Change)> ChangesIn(IEnumerable<TreeDelta> trees) =>
        from delta in trees from change in delta.Changes select (delta.Tree, change);
}

/// <summary>The results of dry runs that may yet be committed.</summary>
internal sealed class OpenProposals(DaemonOptions options)
    : KeptAWhile<ShownProposal>(most: 16, TimeSpan.FromMinutes(15), options.Time);
