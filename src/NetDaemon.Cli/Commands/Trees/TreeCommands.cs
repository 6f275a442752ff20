using System.CommandLine;
using NetDaemon.Cli.Commands.Events;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Trees;

internal static class TreeCommands
{
    private static readonly Argument<string> Name = new("TREE") { Description = "The tree's name" };

    private static readonly (Role Role, Option<string[]> Add, Option<string[]> Remove)[] MemberOptions =
    [
        .. Role.All.Select(role => (
            role,
            Values.ListOption($"--add-{role.Name.TrimEnd('s')}", "ID", $"Add a node to the list of {role.Name}"),
            Values.ListOption($"--remove-{role.Name.TrimEnd('s')}", "ID", $"Take a node off the list of {role.Name}"))),
    ];

    public static Command Create() => new("tree", "Create, show and change trees")
    {
        new Command("create", "Create a tree that the daemon keeps valid") { Name }.With(TreeKindOptions.All)
            .SendsBy(CreateAsync),
        new Command("show", "Show a tree as it stands") { Name }.OnNetwork(ShowAsync),
        new Command("update", "Change a live tree's settings, and move only what must move") { Name }
            .With(TreeKindOptions.Changeable).SendsBy(UpdateAsync),
        new Command("members", "Change whom a tree starts from, serves or avoids") { Name }
            .With(MemberOptions.SelectMany(options => new[] { options.Add, options.Remove }))
            .Sends(call => new Event { UpdateMembers = MembershipOf(call) }),
        new Command("delete", "Delete a tree") { Name }
            .Sends(call => new Event { DeleteTree = new TreeSelector { Name = call.Value(Name) } }),
        new Command("compute", "Compute a tree once, without keeping it")
            .With(TreeKindOptions.All).OnNetwork(ComputeAsync),
    };

    /// <summary>A tree as it stands: the snapshot that a watch of it starts with.</summary>
    /// <param name="node">Set to get only this node's part of it.</param>
    public static async Task<(ulong Revision, TreeDelta Tree)> FetchAsync(
        Connection daemon, string network, string name, CancellationToken cancellation, string node = "")
    {
        var mirror = daemon.Client.CreateMirror(new WatchRequest { Network = network, Trees = { name }, Node = node });
        var snapshot = await mirror.FollowAsync(cancellation: cancellation).FirstAsync(cancellation);
        return snapshot.Trees is [var tree]
            ? (snapshot.Revision, tree)
            : throw new FailureException($"Network {network} has no tree {name}.");
    }

    private static async Task CreateAsync(Call call)
    {
        var plans = new PlanOptions(call);
        var spec = TreeKindOptions.Read(call, call.Value(Name), plans);
        await plans.TraceAsync(() => EventCommand.SendAsync(call, [new Event { CreateTree = spec }]));
        if (spec.Upkeep is null && TreeTraits.Of(spec).First is null && !call.Value(EventCommand.Preview))
        {
            Text.Note($"without --heal, tree {spec.Name} does not go back or improve once a failure is over; "
                + $"{HealCommand(call)} changes that.");
        }
    }

    private static async Task ShowAsync(Call call)
    {
        var (revision, tree) = await FetchAsync(call.Daemon, call.Network, call.Value(Name), call.Cancellation);
        Print(call, revision, tree);
        if (tree.Spec.Upkeep is not { MovesPerMinute: > 0 }
            && await WaitingForRoomAsync(call, tree) is > 0 and var waiting)
        {
            Text.Note($"upkeep might serve the {Text.Count(waiting, "node")} waiting for room; "
                + $"{HealCommand(call)} turns it on.");
        }
    }

    /// <summary>
    /// A node keeps the reason for which it began to wait. One that had no path may have one by now, which a fresh tree
    /// shows, where that is quick to compute.
    /// </summary>
    private static async Task<int> WaitingForRoomAsync(Call call, TreeDelta tree)
    {
        const int MostNodesToCompute = 20_000;
        var waiting = tree.Changes.Where(placement => placement.State == PlacementState.Unattached).ToList();
        var forRoom = waiting.Count(placement => placement.Reason == UnattachedReason.NoCapacity);
        if (forRoom == waiting.Count || tree.Changes.Count > MostNodesToCompute
            || TreeTraits.Find(tree.Spec.KindCase) is not { HasClusters: true })
        {
            return forRoom;
        }

        // A new tree would refuse pins that have come to break a rule, and the limits of a root that has left.
        var request = new ComputeTreeRequest { Network = call.Network, Spec = tree.Spec.Clone() };
        var constraints = TreeTraits.Of(tree.Spec).Constraints?.Invoke(request.Spec);
        constraints?.Pinned.Clear();
        constraints?.ByRoot.Clear();
        var fresh = (await call.Daemon.Client.ComputeTreeAsync(request, call.Cancellation)).Tree.Changes;
        var reachable = fresh.Where(node => node.Reason is UnattachedReason.Unspecified or UnattachedReason.NoCapacity);
        return waiting.IntersectBy(reachable.Select(node => node.Node), node => node.Node).Count();
    }

    private static async Task UpdateAsync(Call call)
    {
        var plans = new PlanOptions(call);
        var update = await TreeKindOptions.ReadUpdateAsync(call, plans, async () =>
        {
            // Any id will do for a node, and spares fetching the placements.
            var (_, tree) = await FetchAsync(call.Daemon, call.Network, call.Value(Name), call.Cancellation, node: "-");
            return tree.Spec;
        });
        await plans.TraceAsync(() => EventCommand.SendAsync(call, [new Event { UpdateTree = update }]));
    }

    private static string HealCommand(Call call) => $"`netd tree update {call.Value(Name)} -n {call.Network} --heal`";

    private static async Task ComputeAsync(Call call)
    {
        var plans = new PlanOptions(call);
        var request = new ComputeTreeRequest { Network = call.Network, Spec = TreeKindOptions.Read(call, "", plans) };
        await plans.TraceAsync(async () =>
        {
            var computed = await call.Daemon.Client.ComputeTreeAsync(request, call.Cancellation);
            Text.Warn(computed.Warnings);
            Print(call, computed.Revision, computed.Tree);
        });
    }

    private static void Print(Call call, ulong revision, TreeDelta tree) =>
        call.Print(new ComputeTreeResponse { Revision = revision, Tree = tree }, () => TreeText.Print(revision, tree));

    private static Membership MembershipOf(Call call)
    {
        var change = new Membership();
        foreach (var (role, add, remove) in MemberOptions)
        {
            role.Added(change).Add(call.Value(add) ?? []);
            role.Removed(change).Add(call.Value(remove) ?? []);
        }

        change.Tree = change.CalculateSize() > 0
            ? call.Value(Name)
            : throw new UsageException("Name a node to add or to remove.");
        return change;
    }
}
