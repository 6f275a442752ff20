using System.CommandLine;
using NetDaemon.Cli.Common;
using NetDaemon.Cli.Kinds;
using NetDaemon.Cli.Kinds.Bottleneck;
using NetDaemon.Cli.Kinds.Capacitated;
using NetDaemon.Cli.Kinds.Eccentricity;
using NetDaemon.Cli.Kinds.Farthest;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Trees;

/// <summary>The options that describe a tree, for `tree create` and `tree compute`.</summary>
internal static class TreeKindOptions
{
    private static readonly KindOptions[] Kinds =
        [CapacitatedOptions.Kind, BottleneckOptions.Kind, EccentricityOptions.Kind, FarthestOptions.Kind];

    private static readonly Option<string> Kind =
        new Option<string>("--kind") { Description = $"The kind of tree [default: {Kinds[0].Name}]" }
            .AcceptOnlyFromAmong([.. Kinds.Select(kind => kind.Name)]);

    public static Option[] All => [Kind, .. Kinds.SelectMany(kind => kind.Options).Distinct(), .. FilterOptions.All];

    public static TreeSpec Read(Invocation call, string name)
    {
        var kind = Array.Find(Kinds, kind => kind.Name == call.Value(Kind)) ?? Kinds[0];
        var foreign = Kinds.SelectMany(other => other.Options).Except(kind.Options);
        if (foreign.FirstOrDefault(call.Parsed.Has) is { } stray)
        {
            var fitting = Kinds.Where(other => other.Options.Contains(stray)).Select(other => other.Name);
            throw new UsageException($"{stray.Name} goes with --kind {string.Join(" or ", fitting)}, not {kind.Name}.");
        }

        var spec = kind.Read(call);
        (spec.Name, spec.Filter) = (name, FilterOptions.Read(call));
        return spec;
    }
}
