using Google.Protobuf;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Workloads;

/// <summary>
/// A scenario as JSON Lines of events, as `netd apply` reads them. The setup ends with the first run of `create_tree`.
/// No event says what kind of network it is for, so a label on the first node does.
/// </summary>
internal static class Recording
{
    private const string NetworkLabel = "netd-bench.network";

    /// <param name="events">How much of the load.</param>
    public static void Write(TextWriter file, Scenario scenario, long events, CancellationToken cancellation)
    {
        var setup = scenario.Setup.Select((change, index) => index == 0 ? Labelled(change, scenario.Network) : change);
        foreach (var change in setup.Concat(scenario.Events.TakeWhile(_ => events-- > 0)))
        {
            cancellation.ThrowIfCancellationRequested();
            JsonFormatter.Default.Format(change, file);
            file.Write('\n');
        }
    }

    /// <summary>Without the label, it is a mesh where the setup has positions and no links.</summary>
    public static Scenario Read(string path)
    {
        var (setup, hasTree) = (new List<Event>(), false);
        foreach (var change in EventsIn(path).TakeWhile(change => !hasTree || change.CreateTree is not null))
        {
            setup.Add(change);
            hasTree = change.CreateTree is not null;
        }

        if (!hasTree)
        {
            throw new UnfitWorkloadException($"{path} has no createTree event, which ends the setup of a recording.");
        }

        var network = setup[0].Join?.Node?.Labels.GetValueOrDefault(NetworkLabel) is { } label
            ? Parse(Network.Parser, label, $"{path}: the label {NetworkLabel} is not a network")
            : new Network { Mesh = setup.TrueForAll(FitsMesh) };
        return new Scenario(network, setup, EventsIn(path).Skip(setup.Count));
    }

    private static bool FitsMesh(Event change) =>
        change is { AddLink: null, Join: null or { Links: [], Node.Position: not null } };

    private static Event Labelled(Event first, Network network)
    {
        var labelled = first.Clone();
        labelled.Join?.Node.Labels[NetworkLabel] = JsonFormatter.Default.Format(network);
        return labelled;
    }

    /// <summary>Each enumeration opens the file anew.</summary>
    private static IEnumerable<Event> EventsIn(string path)
    {
        foreach (var (index, line) in File.ReadLines(path).Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            yield return Parse(Event.Parser, line, $"{path}, line {index + 1}: this is not an event");
        }
    }

    private static T Parse<T>(MessageParser<T> parser, string json, string complaint)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseJson(json);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            throw new UnfitWorkloadException($"{complaint}: {error.Message}");
        }
    }
}
