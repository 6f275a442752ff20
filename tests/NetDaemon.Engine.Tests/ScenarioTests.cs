using System.Text;
using Google.Protobuf.WellKnownTypes;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Engine.Tests;

/// <summary>
/// Runs the files in Scenarios/. A line at the margin is a request, with its events parted by ";", and the indented
/// lines below it are what it causes. NETD_REWRITE=1 writes those afresh.
/// </summary>
public sealed class ScenarioTests
{
    private static readonly string Folder = Path.Combine(Checkout.Root, "tests", "NetDaemon.Engine.Tests", "Scenarios");

    private static readonly FieldMask Position = FieldMask.FromString("position");

    public static TheoryData<string> Files => [.. Directory.GetFiles(Folder).Select(file => Path.GetFileName(file))];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_scenario_plays_as_written(string file)
    {
        var (path, played) = (Path.Combine(Folder, file), new StringBuilder());
        CheckedNetwork? network = null;
        foreach (var line in File.ReadLines(path).Where(line => !line.StartsWith(' ')))
        {
            played.Append(line).Append('\n');
            if (line is "mesh" or "declared")
            {
                network = line == "mesh" ? CheckedNetwork.Mesh() : CheckedNetwork.Declared();
            }
            else if (line is not ("" or ['#', ..]))
            {
                var answer = network!.Try(line.Split("; ").Select(Parse)).Response;
                played.AppendJoin("", Describe(answer).Select(result => $"  {result}\n"));
            }
        }

        if (Environment.GetEnvironmentVariable("NETD_REWRITE") == "1")
        {
            File.WriteAllText(path, played.ToString());
        }

        Assert.Equal(File.ReadAllText(path), played.ToString());
    }

    /// <summary>A short form, or else protobuf's JSON.</summary>
    private static Event Parse(string text) => text.Split(' ') switch
    {
        ["join", var id] => Make.Join(id),
        ["join", var id, var x, var y] => Make.Join(id, Number(x), Number(y)),
        ["join", var id, var x, var y, var demand] => Make.Join(id, Number(x), Number(y), Number(demand)),
        ["leave", var id] => Make.Leave(id),
        ["fail", var id] => Make.FailNode(id),
        ["restore", var id] => Make.RestoreNode(id),
        ["link", var a, var b, var cost] => Make.AddLink(a, b, Number(cost)),
        ["fail", var a, var b] => Make.FailLink(a, b),
        ["restore", var a, var b] => Make.RestoreLink(a, b),
        ["demand", var id, var demand] =>
            new Event { UpdateNode = new() { Node = new() { Id = id, Demand = Number(demand) } } },
        ["tree", var name, var capacity, .. var roots] => Make.Capacitated(name, Number(capacity), roots),
        ["move", var id, var x, var y] =>
            new Event { UpdateNode = new() { Node = Make.Join(id, Number(x), Number(y)).Join.Node, Mask = Position } },
        ["limit", var name, .. var json] => Constrain(name, Constraints.Parser.ParseJson(string.Join(' ', json))),
        ["pin", var name, .. var ends] =>
            Constrain(name, new() { Pinned = { ends.Chunk(2).Select(pin => Make.Ends(pin[0], pin[1]).Ends) } }),
        _ => Event.Parser.ParseJson(text),
    };

    private static Event Constrain(string tree, Constraints constraints) => new()
    {
        UpdateTree = new()
        {
            Spec = new() { Name = tree, Capacitated = new() { Constraints = constraints } },
            Mask = FieldMask.FromString("capacitated.constraints"),
        },
    };

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static IEnumerable<string> Describe(ApplyResponse answer) => answer.Rejection is { } rejection
        ? [$"{(Grpc.Core.StatusCode)rejection.Code} at event {rejection.EventIndex}: {rejection.Message}"]
        : answer.Trees.Select(delta => delta.Deleted
            ? $"{delta.Tree} is deleted"
            : string.Join(", ", [$"{delta.Tree} costs {delta.Summary.Cost:0.##}", .. delta.Changes.Select(Describe)]));

    private static string Describe(Placement change) => change switch
    {
        { State: PlacementState.Removed } => $"{change.Node} out",
        { State: PlacementState.Unattached } =>
            $"{change.Node} waits ({change.Reason}{(change.HasBlockedBy ? $": {change.BlockedBy}" : "")})",
        { Parent: "" } => $"{change.Node} root",
        _ => $"{change.Node}>{change.Parent}{(change.Link.Length > 0 ? $" [{change.Link}]" : "")}",
    };
}
