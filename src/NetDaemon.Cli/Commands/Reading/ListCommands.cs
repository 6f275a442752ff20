using System.CommandLine;
using Google.Protobuf;
using Grpc.Core;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Reading;

/// <summary>The plain reads. Each joins its pages into one answer.</summary>
internal static class ListCommands
{
    private static readonly Argument<string[]> Ids = new("ID") { Description = "Only these" };
    private static readonly Argument<string[]> Names = new("TREE") { Description = "Only these" };
    private static readonly Argument<string> Tree = new("TREE") { Description = "The tree's name" };
    private static readonly Argument<string> From = new("NODE") { Description = "Where the way starts" };
    private static readonly Option<bool> Down = new("--down") { Description = "Only those that are down" };
    private static readonly Option<string> At = new("--node") { Description = "Only this node's", HelpName = "ID" };
    private static readonly Option<string> Tag = new("--tag") { Description = "Only those with this tag" };

    private delegate AsyncUnaryCall<TPage> PageCall<in TRequest, TPage>(TRequest request, CallOptions options);

    public static Command Nodes() => new Command("list", "List the nodes") { Ids, Down }.OnNetwork(async call =>
    {
        var request = new ListNodesRequest { Ids = { call.Value(Ids) }, OnlyDown = call.Value(Down) };
        var all = await ReadAsync<ListNodesRequest, ListNodesResponse>(call, request, call.Daemon.State.ListNodesAsync);
        Print(call, all, all.Revision, ["NODE", "DEMAND", "POSITION", "STATE", "LABELS"], all.Nodes, node =>
        [
            node.Id, Text.Number(node.Demand), ValueText.Of(node.Position), CauseText.State(node.Down, node.Causes),
            ValueText.Of(node.Labels),
        ]);
    });

    public static Command Links() =>
        new Command("list", "List the declared links") { Ids, At, Tag, Down }.OnNetwork(ListLinksAsync);

    public static Command Trees() => new Command("list", "List the trees") { Names }.OnNetwork(async call =>
    {
        var request = new ListTreesRequest { Names = { call.Value(Names) } };
        var all = await ReadAsync<ListTreesRequest, ListTreesResponse>(call, request, call.Daemon.State.ListTreesAsync);
        string[] header = ["TREE", "KIND", "OBJECTIVE", "COST", "ATTACHED", "WAITING", "SETTINGS"];
        Print(call, all, all.Revision, header, all.Trees, tree =>
        [
            tree.Spec.Name, TreeTraits.Find(tree.Spec.KindCase)?.Name ?? "unknown", Text.Number(tree.Summary.Objective),
            Text.Number(tree.Summary.Cost), $"{tree.Summary.Attached}", $"{tree.Summary.Unattached}",
            SpecText.Of(tree.Spec),
        ]);
    });

    public static Command Path() =>
        new Command("path", "Show one node's way to its root") { Tree, From }.OnNetwork(async call =>
        {
            var request = new WayToRootRequest { Tree = call.Value(Tree), Node = call.Value(From) };
            var way =
                await ReadAsync<WayToRootRequest, WayToRootResponse>(call, request, call.Daemon.State.WayToRootAsync);
            call.Print(way, () => Text.PrintLines(way.Placements.Select(DeltaText.Line)
                .DefaultIfEmpty($"{request.Node} is not in tree {request.Tree}").Prepend($"revision {way.Revision}")));
        });

    public static Command Causes() =>
        new Command("causes", "List the nodes and links that are down, and what holds each").OnNetwork(async call =>
        {
            var all = await ReadAsync<ListDownRequest, ListDownResponse>(call, new(), call.Daemon.State.ListDownAsync);
            var down = new StillDown { Nodes = { all.Nodes }, Links = { all.Links } };
            call.Print(
                down, () => Text.PrintLines(CauseText.Lines(down, "is down").DefaultIfEmpty("Nothing is down.")));
        });

    private static async Task ListLinksAsync(Call call)
    {
        var request = new ListLinksRequest
        {
            Ids = { call.Value(Ids) },
            Node = call.Value(At) ?? "",
            Tag = call.Value(Tag) ?? "",
            OnlyDown = call.Value(Down),
        };
        var all = await ReadAsync<ListLinksRequest, ListLinksResponse>(call, request, call.Daemon.State.ListLinksAsync);
        string[] header = ["LINK", "ENDS", "COST", "CAPACITY", "DELAY", "STATE", "TAGS", "WEIGHTS"];
        Print(call, all, all.Revision, header, all.Links, link =>
        [
            link.Id, ValueText.EndsOf(link), Text.Number(link.Cost), Text.Number(link.Capacity),
            Text.Number(link.Delay), CauseText.State(link.Down, link.Causes), ValueText.Of(link.Tags),
            ValueText.Of(link.Weights),
        ]);
    }

    private static async Task<TPage> ReadAsync<TRequest, TPage>(
        Call call, TRequest request, PageCall<TRequest, TPage> read)
        where TRequest : IMessage
        where TPage : IMessage<TPage>, new()
    {
        var whole = new TPage();
        var next = whole.Descriptor.FindFieldByName("next_page_token").Accessor;
        Set("network", call.Network);
        Set("page_size", uint.MaxValue);
        do
        {
            Set("page_token", next.GetValue(whole));
            next.Clear(whole);
            whole.MergeFrom(await read(request, new CallOptions(cancellationToken: call.Cancellation)));
        }
        while (next.GetValue(whole) is not "");
        return whole;

        void Set(string name, object value) =>
            request.Descriptor.FindFieldByName(name).Accessor.SetValue(request, value);
    }

    private static void Print<T>(
        Call call, IMessage all, ulong revision, string[] header, IEnumerable<T> items, Func<T, string[]> cells) =>
        call.Print(all, () =>
            Text.PrintLines(Table.Lines(header, items.Select(cells)).Prepend($"revision {revision}")));
}
