using System.CommandLine;
using NetDaemon.Cli.Commands.Reading;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Events;

internal static class LinkCommands
{
    private static readonly Argument<string> A = new("A") { Description = "One end" };
    private static readonly Argument<string> B = new("B") { Description = "The other end" };
    private static readonly Argument<string> Id = new("ID") { Description = "The link's id" };
    private static readonly Option<string> NewId = new("--id") { Description = "The link's id [default: A~B]" };
    private static readonly Option<double?> Cost =
        Values.NumberOption("--cost", "[default: the distance between its ends, or 1]");
    private static readonly Option<double?> Capacity = Values.NumberOption("--capacity", "[default: unlimited]");
    private static readonly Option<double?> Delay = Values.NumberOption("--delay", "[default: its cost]");
    private static readonly Option<string[]> Weight = Values.ListOption("--weight", "NAME=VALUE", "A further weight");
    private static readonly Option<string[]> Tag =
        Values.ListOption("--tag", "TAG", "An affinity, shared-risk group or type");
    private static readonly Option<bool> Directed =
        new("--directed") { Description = "It carries traffic from A to B only" };
    private static readonly Option<bool> Down = new("--down") { Description = "It starts out down" };
    private static readonly Masks Fields =
        new(("cost", Cost), ("capacity", Capacity), ("delay", Delay), ("weights", Weight), ("tags", Tag));

    private static readonly Argument<string[]> Ends =
        new("A B") { Description = "Every link between two nodes", Arity = new ArgumentArity(0, 2) };
    private static readonly Option<string> ById = new("--id") { Description = "The link with this id" };
    private static readonly Option<string> ByTag = new("--tag") { Description = "Every link with this tag" };

    public static Command Create() => new Command("link", "List links, and send events about them").With(
    [
        ListCommands.Links(),
        new Command("add", "Declare a link") { A, B, NewId, Cost, Capacity, Delay, Weight, Tag, Directed, Down }
            .Sends(call => new Event
            {
                AddLink = Filled(call, new Link
                {
                    Id = call.Value(NewId) ?? "",
                    A = call.Value(A),
                    B = call.Value(B),
                    Directed = call.Value(Directed),
                    Down = call.Value(Down),
                }),
            }),
        Selecting("remove", "Remove links").Sends(call => new Event { RemoveLink = Selected(call) }),
        .. CauseCommands.Create("links", Selecting, call => [new Event { FailLink = Selected(call) }]),
        new Command("update", "Change a link; --tag replaces all of its tags, and --weight all its weights") { Id }
            .With(Cost, Capacity, Delay, Weight, Tag, TagEdit.Add, TagEdit.Remove, Fields.Reset).SendsBy(UpdateAsync),
    ]);

    private static async Task UpdateAsync(Call call)
    {
        var editsTags = call.Parsed.Has(TagEdit.Add) || call.Parsed.Has(TagEdit.Remove);
        var update = new UpdateLink
        {
            Link = Filled(call, new Link { Id = call.Value(Id) }),
            Mask = Fields.Read(call, mayBeEmpty: editsTags),
        };
        await (editsTags
            ? TagEdit.SendAsync(call, update)
            : EventCommand.SendAsync(call, [new() { UpdateLink = update }]));
        if (call.Parsed.Has(Tag))
        {
            Text.Note("--tag replaces all of a link's tags; --add-tag and --remove-tag keep the others.");
        }
    }

    private static Command Selecting(string name, string description) => new(name, description) { Ends, ById, ByTag };

    private static LinkSelector Selected(Call call) => (call.Value(Ends), call.Value(ById), call.Value(ByTag)) switch
    {
        ([var a, var b], null, null) => new LinkSelector { Ends = new NodePair { A = a, B = b } },
        ([], { } id, null) => new LinkSelector { Id = id },
        ([], null, { } tag) => new LinkSelector { Tag = tag },
        _ => throw new UsageException("Name the links by their two ends, by --id or by --tag."),
    };

    private static Link Filled(Call call, Link link)
    {
        if (call.Value(Cost) is { } cost)
        {
            link.Cost = cost;
        }

        if (call.Value(Capacity) is { } capacity)
        {
            link.Capacity = capacity;
        }

        if (call.Value(Delay) is { } delay)
        {
            link.Delay = delay;
        }

        foreach (var (name, value) in Values.Pairs(Weight.Name, call.Value(Weight)))
        {
            link.Weights[name] = Values.Number(Weight.Name, value);
        }

        link.Tags.Add(call.Value(Tag) ?? []);
        return link;
    }
}
