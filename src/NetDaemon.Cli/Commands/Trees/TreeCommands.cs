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
            .Sends(call => new Event { CreateTree = TreeKindOptions.Read(call, call.Value(Name)) }),
        new Command("show", "Show a tree as it stands") { Name }.OnNetwork(async call =>
        {
            var (revision, tree) = await FetchAsync(call.Daemon, call.Network, call.Value(Name), call.Cancellation);
            Print(call, revision, tree);
        }),
        new Command("members", "Change whom a tree starts from, serves or avoids") { Name }
            .With(MemberOptions.SelectMany(options => new[] { options.Add, options.Remove }))
            .Sends(call => new Event { UpdateMembers = MembershipOf(call) }),
        new Command("delete", "Delete a tree") { Name }
            .Sends(call => new Event { DeleteTree = new TreeSelector { Name = call.Value(Name) } }),
        new Command("compute", "Compute a tree once, without keeping it")
            .With(TreeKindOptions.All).OnNetwork(ComputeAsync),
    };

    /// <summary>A tree as it stands: the snapshot that a watch of it starts with.</summary>
    public static async Task<(ulong Revision, TreeDelta Tree)> FetchAsync(
        Connection daemon, string network, string name, CancellationToken cancellation)
    {
        var mirror = daemon.Client.CreateMirror(new WatchRequest { Network = network, Trees = { name } });
        var snapshot = await mirror.FollowAsync(cancellation: cancellation).FirstAsync(cancellation);
        return snapshot.Trees is [var tree]
            ? (snapshot.Revision, tree)
            : throw new FailureException($"Network {network} has no tree {name}.");
    }

    private static async Task ComputeAsync(Call call)
    {
        var request = new ComputeTreeRequest { Network = call.Network, Spec = TreeKindOptions.Read(call, "") };
        var computed = await call.Daemon.Client.ComputeTreeAsync(request, call.Cancellation);
        Print(call, computed.Revision, computed.Tree);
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
