using System.CommandLine;
using System.Text.RegularExpressions;
using NetDaemon.Cli.Common;
using NetDaemon.V1;

namespace NetDaemon.Cli.Commands.Routes;

/// <summary>The options that bound a path, and that let it wait.</summary>
internal static partial class WindowOptions
{
    private static readonly Option<double?> MaxDelay = Values.NumberOption("--max-delay", "At most this total delay");

    private static readonly Option<string[]> Windows = Values.ListOption(
        "--window", "CRITERION=MIN..MAX[@NODE]", "A range, open at an end that is left out, for the path or at a node");

    private static readonly Option<string[]> Waits = Values.ListOption(
        "--wait", "CRITERION=VALUE,…@NODE", "A step that stays at a node, and what it counts for");

    public static Option[] All => [MaxDelay, Windows, Waits];

    /// <summary>A criterion that is named here and that the request lacks joins it, last.</summary>
    public static void Read(Call call, ParetoPathsRequest request)
    {
        request.Windows.Add((call.Value(Windows) ?? []).Select(text => ReadWindow(text, request)));
        if (call.Value(MaxDelay) is { } most)
        {
            var delay = (uint)IndexOf("delay", request);
            request.Windows.Add(request.Windows.Any(window => window.Node.Length == 0 && window.Criterion == delay)
                ? throw new UsageException("Bound the path's delay by --max-delay or by --window, not by both.")
                : new Window { Criterion = delay, Max = most });
        }

        // A wait needs a value for every criterion, so all of them are read before the first is made.
        foreach (var (node, values) in Array.ConvertAll(call.Value(Waits) ?? [], text => ReadWait(text, request)))
        {
            var all = request.Criteria.Select((criterion, index) =>
                values.GetValueOrDefault(index, criterion.Aggregate == Aggregate.Min ? double.PositiveInfinity : 0));
            request.Waits.Add(new Wait { Node = node, Values = { all } });
        }
    }

    private static Window ReadWindow(string text, ParetoPathsRequest request)
    {
        if (WindowForm().Match(text) is not { Success: true, Groups: var parts })
        {
            throw new UsageException($"--window \"{text}\" is not a window like hops=..5 or delay=10..20@paris.");
        }

        var window = new Window { Node = parts["node"].Value, Criterion = (uint)IndexOf(parts["by"].Value, request) };
        if (parts["min"].Length > 0)
        {
            window.Min = Values.Number(Windows.Name, parts["min"].Value);
        }

        if (parts["max"].Length > 0)
        {
            window.Max = Values.Number(Windows.Name, parts["max"].Value);
        }

        return window;
    }

    private static (string Node, Dictionary<int, double> Values) ReadWait(string text, ParetoPathsRequest request)
    {
        if (text.Split('@', 2) is not [var pairs, var node])
        {
            throw new UsageException($"--wait \"{text}\" is not a wait like delay=5,cost=1@paris.");
        }

        Dictionary<int, double> values = [];
        foreach (var (criterion, value) in Values.Pairs(Waits.Name, pairs.Split(',')))
        {
            values[IndexOf(criterion, request)] = Values.Number(Waits.Name, value);
        }

        return (node, values);
    }

    private static int IndexOf(string text, ParetoPathsRequest request)
    {
        var criterion = CriterionText.Parse(text);
        if (!request.Criteria.Contains(criterion))
        {
            request.Criteria.Add(criterion);
        }

        return request.Criteria.IndexOf(criterion);
    }

    [GeneratedRegex(@"^(?<by>[^=]+)=(?<min>[^@]*?)\.\.(?<max>[^@]*)(@(?<node>.+))?$")]
    private static partial Regex WindowForm();
}
