using NetDaemon.Clients.Tests.Drivers;
using NetDaemon.Testing;
using NetDaemon.V1;

namespace NetDaemon.Clients.Tests.Conformance;

public sealed class DotnetConformance(SharedDaemon daemon) : Suite(daemon)
{
    internal override Library Library => new DotnetLibrary();

    private protected override (string Call, string Stream) ErrorsOfClosing => ("Rpc", "OperationCanceled");
}

public sealed class PythonConformance(SharedDaemon daemon) : Suite(daemon)
{
    internal override Library Library => ScriptLibrary.Python();

    // gRPC's core keeps a socket whose HTTP/2 handshake is unanswered, until a time-out of its own.
    private protected override bool CanDropAHandshake => false;

    [Fact]
    public async Task A_NetworkX_graph_is_loaded_whole_or_not_at_all()
    {
        var output = await ScriptLibrary.Python().RunAsync("load_graph.py", $"{Address}", Network);

        Assert.SkipWhen(output == "no networkx\n", "Python has no NetworkX.");
        Assert.Equal(
            """
            1 3.0 4.0 2.0 {'city': 'Ulm'}
            1~b True 7.0 True ['fibre'] {'risk': 0.5}
            spare True 0.0 False [] {}
            refused at 1500
            1500 1499

            """,
            output);
    }
}

public sealed class TypeScriptConformance(SharedDaemon daemon) : Suite(daemon)
{
    internal override Library Library => ScriptLibrary.TypeScript();

    [Fact]
    public async Task A_response_is_printed_as_JSON()
    {
        await CreateHubAsync();

        var output = await ScriptLibrary.TypeScript().RunAsync("print_json.mjs", $"{Address}", Network);

        Assert.Equal("t", ListTreesResponse.Parser.ParseJson(output).Trees[0].Spec.Name);
    }
}

/// <summary>
/// What every client library must do. It reaches a real daemon through two proxies, and starts with the first.
/// </summary>
public abstract partial class Suite : IDisposable
{
    private const int Window = 16;

    // Long enough that only the test's own faults break a connection.
    private const int NoSilence = 600;
    private const int ShortSilence = 2;

    private readonly SharedDaemon _shared;
    private readonly Proxy _first;
    private readonly Proxy _second;
    private volatile DaemonProcess? _daemon;

    protected Suite(SharedDaemon daemon)
    {
        (_shared, _daemon) = (daemon, daemon.Process);
        (_first, _second) = (new Proxy(() => _daemon?.Address), new Proxy(() => _daemon?.Address));
        Network = daemon.NewName();
    }

    internal abstract Library Library { get; }

    private protected string Network { get; }

    private protected Uri Address => _first.Address;

    private DaemonClient Direct => _daemon!.Client;

    public void Dispose()
    {
        _first.Dispose();
        _second.Dispose();
        GC.SuppressFinalize(this);
    }

    private static Event Leaf(int number) => Make.Join($"n{number}", Make.Link("hub", $"n{number}"));

    private static string TextOf(IEnumerable<TreeDelta> trees)
    {
        var mirror = new Testing.Mirror(isPartial: true);
        mirror.Install(trees.Select(tree => new TreeDelta(tree) { Tree = tree.Spec.Name }));
        return mirror.ToString();
    }

    private Driver Drive(int silence = NoSilence, int patience = 600, Uri[]? addresses = null) =>
        new(Library, new DriverOptions(patience, silence, Window, addresses ?? [_first.Address, _second.Address]));

    /// <summary>Revision 1: a hub with a tree on it.</summary>
    private protected async Task CreateHubAsync()
    {
        await Direct.CreateAsync(Network);
        await Direct.ApplyAsync(Network, Make.Join("hub"), Make.Capacitated("t", 4, "hub"));
    }

    private async Task<ulong> RevisionAsync() => (await Direct.StatusAsync(Network)).Cursor.Revision;

    private async Task AssertIsCurrentAsync(Update mirrored)
    {
        var snapshot = await Direct.SnapshotAsync(Network);
        Assert.Equal((snapshot.Revision, snapshot.ToString()), (mirrored.Revision, TextOf(mirrored.Trees)));
    }
}
