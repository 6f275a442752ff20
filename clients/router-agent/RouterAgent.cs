using NetDaemon.Agent.Linux;
using NetDaemon.Agent.Model;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent;

/// <summary>
/// One router's agent. Following the trees, reporting what is installed, mending the device and reporting each link
/// are loops of their own, so none waits for another, and none touches the device because the daemon is away.
/// </summary>
internal sealed class RouterAgent : IDisposable
{
    private static readonly TimeSpan MendEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryLinkAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LookForNetworkEvery = TimeSpan.FromSeconds(1);

    private readonly AgentOptions _options;
    private readonly NetdClient _client;
    private readonly Func<Writer> _newWriter;
    private readonly Installer _installer;
    private readonly Dictionary<string, LinkReporter> _links;
    private readonly WakeSignal _reportDue = new();
    private readonly WakeSignal _mendDue = new();
    private readonly Troubles _troubles;
    private readonly Lock _writerLock = new();
    private Writer? _writer;

    private RouterAgent(AgentOptions options, IForwarder forwarder, CancellationToken stopping)
    {
        (_options, _installer, _troubles) = (options, new Installer(forwarder, options.Log), new Troubles(options.Log));
        _client = new NetdClient(options.Addresses, options.Credentials with
        {
            Patience = Timeout.InfiniteTimeSpan,
            Retrying = error => _troubles.Note("daemon", Faults.IsOfTls(error)
                ? $"TLS fails; what is installed stays: {Faults.CauseOf(error)}"
                : "the daemon is away; what is installed stays"),
        });
        _newWriter = () => _client.CreateWriter(options.Network, cancellation: stopping);
        _links = options.Config.Ports.ToDictionary(
            port => port.Interface,
            port => new LinkReporter(options.HoldDown, RetryLinkAfter, up => ReportLinkAsync(port, up)));
    }

    /// <summary>Ends only by an exception: when it is stopped, or when one of its loops cannot go on.</summary>
    public static async Task RunAsync(AgentOptions options, IForwarder forwarder, CancellationToken stopping)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        using var agent = new RouterAgent(options, forwarder, ending.Token);
        Func<CancellationToken, Task>[] loops =
        [
            agent.FollowAsync, agent.ReportAsync, agent.MendAsync, agent.WatchCarriersAsync,
            .. agent._links.Values.Select(link => (Func<CancellationToken, Task>)link.RunAsync),
        ];
        var running = Array.ConvertAll(loops, loop => Task.Run(() => loop(ending.Token), ending.Token));
        var first = await Task.WhenAny(running);
        await ending.CancelAsync();
        await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    public void Dispose() => _client.Dispose();

    private async Task FollowAsync(CancellationToken cancellation)
    {
        var mirror = _client.CreateMirror(
            new() { Network = _options.Network, Node = _options.Node, Trees = { _options.Config.Trees.Keys } });
        for (string? history = null; ; await Task.Delay(LookForNetworkEvery, cancellation))
        {
            try
            {
                await foreach (var update in mirror.FollowAsync(heartbeats: true, cancellation))
                {
                    var plan =
                        update.Heartbeat ? null : Plan.Of(mirror.Cursor!.Revision, mirror.Trees.Values, _options.Node);
                    _installer.Advance(mirror.Cursor!, plan);
                    _reportDue.Set();
                    _troubles.Clear("daemon");
                    if (history is not null && history != mirror.Cursor!.History)
                    {
                        _links.Values.ToList().ForEach(link => link.Repeat());
                    }

                    history = mirror.Cursor!.History;
                }
            }
            catch (NotFoundException)
            {
                _troubles.Note("daemon", $"waiting for network {_options.Network}; what is installed stays");
            }
            catch (RejectionException refusal) when (history is not null || refusal is ResourceExhaustedException)
            {
                // A token that never worked ends the agent. One that did may come back, when its file is mended.
                _troubles.Note("daemon", $"the daemon refuses; what is installed stays: {refusal.Status.Detail}");
            }
        }
    }

    private async Task ReportAsync(CancellationToken cancellation)
    {
        while (await _reportDue.WaitAsync(Timeout.InfiniteTimeSpan, cancellation))
        {
            var report = _installer.Report()!;
            (report.Network, report.Node) = (_options.Network, _options.Node);
            report.Trees.Add(_options.Config.Trees.Keys);
            await TellAsync(
                "report", _client.Agents.ReportAsync(report, cancellationToken: cancellation).ResponseAsync);
        }
    }

    /// <summary>
    /// The kernel drops a route with its interface, and a firewall's reload may take our rules along.
    /// </summary>
    private async Task MendAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await _mendDue.WaitAsync(MendEvery, cancellation);
            if (_installer.Mend())
            {
                _reportDue.Set();
            }
        }
    }

    private async Task WatchCarriersAsync(CancellationToken cancellation)
    {
        if (_links.Count == 0)
        {
            await Task.Delay(Timeout.Infinite, cancellation);
        }

        await foreach (var (name, carrier) in Interfaces.WatchAsync(_links.Keys, cancellation))
        {
            _links[name].Observe(carrier);
            if (carrier)
            {
                _mendDue.Set();
            }
        }
    }

    private async Task<bool> ReportLinkAsync(Port port, bool up)
    {
        var link = port.LinkOf(_options.Node);
        var change = up ? new Event { RestoreLink = link } : new Event { FailLink = link };
        var subject = $"{port.Interface} is {(up ? "up" : "down")}";
        var refusal = await TellAsync(subject, ApplyAsync(change));
        if (refusal is null)
        {
            _options.Log(subject);
        }

        // A link that the daemon does not know yet starts as up.
        return refusal is null || (up && refusal is NotFoundException);
    }

    private async Task ApplyAsync(Event change)
    {
        var writer = WorkingWriter();
        try
        {
            await writer.ApplyAsync(change);
        }
        catch (RejectionException) when (writer.HasFailed)
        {
            // An idle stream may have lost its right long ago, with a token that has been replaced since.
            await WorkingWriter().ApplyAsync(change);
        }
    }

    /// <summary>A writer whose stream was refused, for its token or a limit, fails for good.</summary>
    private Writer WorkingWriter()
    {
        lock (_writerLock)
        {
            if (_writer is null or { HasFailed: true })
            {
                _ = _writer?.DisposeAsync().AsTask();
                _writer = _newWriter();
            }

            return _writer;
        }
    }

    private async Task<RejectionException?> TellAsync(string subject, Task call)
    {
        try
        {
            await call;
            _troubles.Clear(subject);
            return null;
        }
        catch (RejectionException refusal)
        {
            _troubles.Note(subject, $"the daemon refuses \"{subject}\": {refusal.Status.Detail}");
            return refusal;
        }
    }
}
