using System.CommandLine;
using NetDaemon.Cli.Commands.Reading;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

internal static class NodeCommands
{
    private static readonly Argument<string> Id = new("ID") { Description = "The node's id" };
    private static readonly Argument<string[]> Ids =
        new("ID") { Description = "The nodes' ids", Arity = ArgumentArity.OneOrMore };
    private static readonly Option<string> At = new("--at") { Description = "Its position", HelpName = "X,Y" };
    private static readonly Option<double?> Demand =
        Values.NumberOption("--demand", "The traffic that it sends to a root [default: 1]");
    private static readonly Option<string[]> Label = Values.ListOption("--label", "NAME=VALUE", "A label, for people");
    private static readonly Option<string[]> LinkTo =
        Values.ListOption("--link", "ID", "A link to this node, with default values");
    private static readonly Option<bool> Down = new("--down") { Description = "It starts out down" };
    private static readonly Masks Fields = new(("position", At), ("demand", Demand), ("labels", Label));

    public static Command Create() => new Command("node", "List nodes, and send events about them").With(
    [
        ListCommands.Nodes(),
        new Command("join", "Add a node") { Id, At, Demand, Label, LinkTo, Down }
            .Sends(call => new Event { Join = JoinOf(call) }),
        Selecting("leave", "Remove nodes, with their links")
            .Sends(call => Selected(call).Select(node => new Event { Leave = node })),
        .. CauseCommands.Create("nodes", Selecting, call => Selected(call).Select(one => new Event { FailNode = one })),
        new Command("update", "Change a node") { Id, At, Demand, Label, Fields.Reset }
            .Sends(call => new Event { UpdateNode = new UpdateNode { Node = NodeOf(call), Mask = Fields.Read(call) } }),
    ]);

    private static Command Selecting(string name, string description) => new(name, description) { Ids };

    private static IEnumerable<NodeSelector> Selected(Call call) =>
        call.Value(Ids).Select(id => new NodeSelector { Id = id });

    private static Join JoinOf(Call call)
    {
        var node = NodeOf(call);
        node.Down = call.Value(Down);
        return new Join
        {
            Node = node,
            Links = { (call.Value(LinkTo) ?? []).Select(other => new Link { A = node.Id, B = other }) },
        };
    }

    private static Node NodeOf(Call call)
    {
        var node = new Node
        {
            Id = call.Value(Id),
            Position = call.Value(At) is { } at ? Values.Position(At.Name, at) : null,
        };
        if (call.Value(Demand) is { } demand)
        {
            node.Demand = demand;
        }

        foreach (var (name, value) in Values.Pairs(Label.Name, call.Value(Label)))
        {
            node.Labels[name] = value;
        }

        return node;
    }
}
