using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Output;
using NetDaemon.Formats.Writers;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Files;

/// <summary>The types of cable that a tree is to be built from.</summary>
internal static class CableOptions
{
    public static readonly Option<string[]> Cable = Values.ListOption(
        "--cable", "NAME:CAPACITY:PRICE", "A type of cable, with its price for each unit of a link's length or cost");

    public static readonly Option<string> Totals = new("--totals")
    {
        Description = "A CSV file for the cables' totals by type, cluster and root",
        HelpName = "FILE",
    };

    public static List<CableType> Read(Invocation call)
    {
        var types = (call.Value(Cable) ?? []).Select(Parse).ToList();
        if (types.CountBy(type => type.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new UsageException($"--cable names \"{repeated}\" twice.");
        }

        return types.Count > 0 || call.Value(Totals) is null
            ? types
            : throw new UsageException("--totals needs --cable.");
    }

    /// <summary>Refuses a tree that cannot be built from these types.</summary>
    public static NetworkView With(this NetworkView view, List<CableType> types)
    {
        if (types.Count == 0)
        {
            return view;
        }

        if (view.Tree is not { } tree || !TreeTraits.Of(tree.Spec).HasClusters)
        {
            throw new UsageException($"--cable needs a {TreeTraits.NamesOf(kind => kind.HasClusters, "or")} tree.");
        }

        var schedule = new CableSchedule(new TreeFigures(view, tree), types);
        return schedule.Overloaded is not { } node
            ? view with { Cables = types }
            : throw new FailureException(
                $"The link from {node.Parent!.Node.Id} to {node.Node.Id} has a load of "
                + $"{Text.Number((double)node.Load)}, and the largest --cable carries "
                + $"{Text.Number(schedule.Types[^1].Capacity)}. Add a larger one, or lower the tree's --capacity.");
    }

    /// <summary>The numbers come last, so a name may hold colons.</summary>
    private static CableType Parse(string text)
    {
        if (text.Split(':') is not [.. var words, var capacity, var price]
            || string.Join(':', words) is not [_, ..] name)
        {
            throw new UsageException($"--cable \"{text}\" is not NAME:CAPACITY:PRICE, such as 240mm2:6:310.");
        }

        var type = new CableType(name, Values.Number("--cable", capacity), Values.Number("--cable", price));
        return type is { Capacity: > 0, Price: >= 0 and <= 1e15 }
            ? type
            : throw new UsageException($"--cable \"{text}\" needs a capacity above 0, and a price from 0 to 1e15.");
    }
}
