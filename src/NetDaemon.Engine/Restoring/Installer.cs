using Google.Protobuf.Collections;
using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.Engine.Trees;
using NetDaemon.Storage.V1;
using NetDaemon.V1;

namespace NetDaemon.Engine.Restoring;

/// <summary>Takes over what was decided and stored before. No heuristic runs.</summary>
internal sealed class Installer(Topology topology, TreeSet trees)
{
    public void Install(Commit commit)
    {
        foreach (var change in commit.Events)
        {
            EventDispatch.Replay(commit.Causes is null ? EventCauses.Ignoring(change) : change, topology, trees);
        }

        foreach (var delta in commit.Trees)
        {
            trees.Install(delta, topology);
        }

        Install(commit.Homes);
    }

    public void Install(DecodedPart part)
    {
        part.InstallPlain(topology, trees);
        Install(part.Rest);
    }

    private void Install(SnapshotPart part)
    {
        for (var index = 0; index < part.Events.Count; index++)
        {
            Prefetcher.FetchAhead(part.Events, index, topology);
            EventDispatch.Replay(part.Events[index], topology, trees);
        }

        foreach (var delta in part.Trees)
        {
            if (delta.Spec is not null)
            {
                EventDispatch.Replay(new Event { CreateTree = delta.Spec }, topology, trees);
            }

            if (delta.Members is not null && !trees.Require("tree", delta.Tree).Definition.IsSecond)
            {
                TreeEvents.UpdateMembers(delta.Members, topology, trees);
            }

            trees.Install(delta, topology);
        }

        Install(part.Homes);
    }

    private void Install(RepeatedField<TreeHomes> homes)
    {
        for (var index = 0; index < homes.Count; index++)
        {
            var tree = trees.Require("tree", homes[index].Tree);
            (homes[index].Interim ? tree.InterimHomes : tree.Homes).Install(homes[index]);
        }
    }
}
