using System.Runtime.InteropServices;
using NetDaemon.Agent.Common;
using NetDaemon.Agent.Installing;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Model;
using NetDaemon.Agent.Ports;
using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.Agent;

/// <summary>
/// One router's agent. Following the trees, moving, reporting, mending the device and watching each port are loops of
/// their own, so none waits for another, and none touches the device because the daemon is away.
/// </summary>
internal sealed class RouterAgent : IDisposable
{
    private const int MostWarnings = 16;
    private static readonly TimeSpan MendEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RetryLinkAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LookForNetworkEvery = TimeSpan.FromSeconds(1);

    private readonly AgentOptions _options;
    private readonly Interfaces _interfaces;
    private readonly NetdClient _client;
    private readonly Installer _installer;
    private readonly LinkWriter _links;
    private readonly PortSet _ports;
    private readonly Troubles _troubles;
    private readonly WakeSignal _reportDue = new();
    private readonly WakeSignal _mendDue = new();
    private readonly WakeSignal _moveDue = new();
    private readonly WakeSignal _reloadDue = new();
    private RouterConfig _config;
    private string? _history;

    private RouterAgent(AgentOptions options, IForwarder forwarder, Interfaces interfaces)
    {
        (_options, _interfaces, _config) = (options, interfaces, options.Config);
        _troubles = new Troubles(options.Log);
        _installer = new Installer(forwarder, options.Node, _config, options.Log);
        _client = new NetdClient(options.Addresses, options.Credentials with
        {
            Patience = Timeout.InfiniteTimeSpan,
            SharesConnection = true,
            Retrying = error => _troubles.Note("daemon", Faults.IsOfTls(error)
                ? $"TLS fails; what is installed stays: {Faults.CauseOf(error)}"
                : "the daemon is away; what is installed stays"),
        });
        _links = new LinkWriter(options.Node, () => _client.CreateWriter(options.Network), _troubles, options.Log);
        _ports = new PortSet(_links, MonitorOf, _reportDue.Set);
        _ports.Configure(_config.Ports);

        PortMonitor MonitorOf(Port port) => new(port, interfaces, ReporterOf(port), options.Log);
        LinkReporter ReporterOf(Port port) =>
            new(options.HoldDown, RetryLinkAfter, up => _links.ReportAsync(port, up));
    }

    /// <summary>Ends only by an exception: when it is stopped, or when one of its loops cannot go on.</summary>
    public static async Task RunAsync(
        AgentOptions options, IForwarder forwarder, Interfaces interfaces, CancellationToken stopping)
    {
        using var agent = new RouterAgent(options, forwarder, interfaces);
        using var hangUp =
            OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(PosixSignal.SIGHUP, Reload);
        try
        {
            await Loops.RunAsync(
                [
                    agent.FollowConfiguredAsync, agent.MoveAsync, agent.ReportAsync, agent.MendAsync,
                    agent.WatchInterfacesAsync, agent._ports.RunAsync,
                ],
                stopping);
        }
        finally
        {
            agent._installer.FinishAll();
        }

        void Reload(PosixSignalContext signal)
        {
            signal.Cancel = true;
            agent._reloadDue.Set();
        }
    }

    public void Dispose() => _client.Dispose();

    /// <summary>A watch names its trees, so a reload that changes them starts another.</summary>
    private async Task FollowConfiguredAsync(CancellationToken cancellation)
    {
        while (true)
        {
            HashSet<string> trees = [.. _config.Trees.Keys];
            await Loops.RunAsync(
                [ending => FollowAsync(trees, ending), ending => ReloadUntilOtherAsync(trees, ending)], cancellation);
        }
    }

    private async Task ReloadUntilOtherAsync(HashSet<string> trees, CancellationToken cancellation)
    {
        while (trees.SetEquals(_config.Trees.Keys))
        {
            await _reloadDue.WaitAsync(Timeout.InfiniteTimeSpan, cancellation);
            try
            {
                _config = _options.RereadConfig();
            }
            catch (AgentException error)
            {
                _options.Log($"the configuration stays as it was: {error.Message}");
                continue;
            }

            _installer.Mend(_config);
            _ports.Configure(_config.Ports);
            _options.Log("reloaded the configuration");
        }
    }

    private async Task FollowAsync(HashSet<string> trees, CancellationToken cancellation)
    {
        var mirror = _client.CreateMirror(
            new() { Network = _options.Network, Node = _options.Node, Trees = { trees }, WithCauses = true });
        for (; ; await Task.Delay(LookForNetworkEvery, cancellation))
        {
            try
            {
                await foreach (var update in mirror.FollowAsync(heartbeats: true, cancellation))
                {
                    _installer.Advance(update, mirror.Cursor!, mirror.Trees, trees);
                    _moveDue.Set();
                    _reportDue.Set();
                    _troubles.Clear("daemon");
                    _links.Hear(daemonKnowsCauses: mirror.OwnLinks is not null);
                    CompareLinks(update, mirror.Cursor!.History);
                }
            }
            catch (NotFoundException)
            {
                _troubles.Note("daemon", $"waiting for network {_options.Network}; what is installed stays");
            }
            catch (RejectionException refusal) when (_history is not null || refusal is ResourceExhaustedException)
            {
                // A token that never worked ends the agent. One that did may come back, when its file is mended.
                _troubles.Note("daemon", $"the daemon refuses; what is installed stays: {refusal.Status.Detail}");
            }
        }
    }

    private void CompareLinks(Update update, string history)
    {
        if (_history is not null && _history != history)
        {
            _ports.Repeat();
        }

        _history = history;
        if (update.OwnLinks is { } own)
        {
            _ports.Compare(own.Links, update.Revision);
        }
    }

    private async Task MoveAsync(CancellationToken cancellation)
    {
        var mover = new Mover(_installer, AwaitTurnAsync, _options.Overlap, _options.Log);
        while (await _moveDue.WaitAsync(Timeout.InfiniteTimeSpan, cancellation))
        {
            while (_installer.NextMove is { } move)
            {
                await mover.MakeAsync(move, cancellation);
                _reportDue.Set();
            }
        }
    }

    private Task<AwaitTurnResponse> AwaitTurnAsync(Cursor move, uint done, CancellationToken cancellation) =>
        _client.Agents.AwaitTurnAsync(
            new() { Network = _options.Network, Node = _options.Node, Move = move, Done = done },
            cancellationToken: cancellation).ResponseAsync;

    private async Task ReportAsync(CancellationToken cancellation)
    {
        while (await _reportDue.WaitAsync(Timeout.InfiniteTimeSpan, cancellation))
        {
            if (_installer.Report() is not { } report)
            {
                continue;
            }

            string[] warnings = [.. _ports.Warnings.Concat(report.Warnings).Take(MostWarnings).Select(ReportLine.Of)];
            (report.Network, report.Node) = (_options.Network, _options.Node);
            report.Warnings.Clear();
            report.Warnings.Add(warnings);
            try
            {
                await _client.Agents.ReportAsync(report, cancellationToken: cancellation);
                _troubles.Clear("report");
            }
            catch (RejectionException refusal)
            {
                _troubles.Note("report", $"the daemon refuses \"report\": {refusal.Status.Detail}");
            }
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

    private Task WatchInterfacesAsync(CancellationToken cancellation) => _interfaces.FollowAsync(
        changed =>
        {
            _ports.Look();
            if (changed?.IsWorking != false)
            {
                _mendDue.Set();
            }
        },
        cancellation);
}
