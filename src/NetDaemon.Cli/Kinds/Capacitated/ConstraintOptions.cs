using System.CommandLine;
using System.Globalization;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Kinds.Capacitated;

/// <summary>The options that set a capacitated tree's constraints.</summary>
internal static class ConstraintOptions
{
    public const string Path = "capacitated.constraints";

    private static readonly Option<uint> MaxChildren =
        Count("--max-children", "The most children of a node that is no root; 1 gives strings");

    private static readonly Option<uint> MaxHops = Count("--max-hops", "The most links between a node and its root");

    private static readonly Option<double?> MaxLinkCost =
        Values.NumberOption("--max-link-cost", "The most that one link may cost", "X");

    private static readonly Option<uint> MaxGates = Count("--max-gates", "The most children of each root");

    private static readonly Option<double?> MaxRootLoad =
        Values.NumberOption("--max-root-load", "The most demand under each root", "X");

    private static readonly Option<string[]> RootGates =
        Values.ListOption("--root-gates", "ID=N", "The most children of one root, in place of --max-gates");

    private static readonly Option<string[]> RootLoad =
        Values.ListOption("--root-load", "ID=X", "The most demand under one root, in place of --max-root-load");

    private static readonly Option<bool> NoCrossings = new("--no-crossings") { Description = "Let no two links cross" };

    private static readonly Option<string[]> Pin =
        Values.ListOption("--pin", "A,B", "A link that is built already, and stays in the tree");

    public static TreeField[] Fields { get; } =
    [
        TreeField.Of(MaxChildren, $"{Path}.max_children"),
        TreeField.Of(MaxHops, $"{Path}.max_hops"),
        TreeField.Of(MaxLinkCost, $"{Path}.max_link_cost"),
        TreeField.Of(MaxGates, $"{Path}.each_root.max_gates"),
        TreeField.Of(MaxRootLoad, $"{Path}.each_root.max_load"),
        new(RootGates, $"{Path}.by_root", ByRoot),
        new(RootLoad, $"{Path}.by_root", ByRoot),
        TreeField.Of(NoCrossings, $"{Path}.no_crossings"),
        TreeField.Of(Pin, $"{Path}.pinned", pins => Array.ConvertAll(pins, PairOf)),
    ];

    private static Option<uint> Count(string name, string description) =>
        new(name) { Description = description, HelpName = "N" };

    /// <summary>A root that is given one limit of its own takes the other from the option for each root.</summary>
    private static Dictionary<string, RootLimits> ByRoot(Invocation call)
    {
        var byRoot = new Dictionary<string, RootLimits>();
        foreach (var (root, text) in Values.Pairs(RootGates.Name, call.Value(RootGates)))
        {
            LimitsOf(root).MaxGates = uint.TryParse(text, CultureInfo.InvariantCulture, out var gates)
                ? gates
                : throw new UsageException($"{RootGates.Name} \"{text}\" is not a whole number of 0 or more.");
        }

        foreach (var (root, text) in Values.Pairs(RootLoad.Name, call.Value(RootLoad)))
        {
            LimitsOf(root).MaxLoad = Values.Number(RootLoad.Name, text);
        }

        return byRoot;

        RootLimits LimitsOf(string root)
        {
            byRoot.TryAdd(root, OfEachRoot(call));
            return byRoot[root];
        }
    }

    private static RootLimits OfEachRoot(Invocation call)
    {
        var limits = call.Parsed.Has(MaxGates) ? new RootLimits { MaxGates = call.Value(MaxGates) } : new RootLimits();
        return call.Value(MaxRootLoad) is { } load ? new RootLimits(limits) { MaxLoad = load } : limits;
    }

    private static NodePair PairOf(string text) => text.Split(',') is [var a, var b]
        ? new NodePair { A = a, B = b }
        : throw new UsageException(
            $"{Pin.Name} \"{text}\" is not two ids like a,b. For an id with a comma, use --pin-from.");
}
