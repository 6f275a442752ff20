using System.Threading.Channels;
using NetDaemon.Agent.Model;
using NetDaemon.V1;

namespace NetDaemon.Agent.Ports;

/// <summary>The monitors of a router's ports. A reload leaves alone those that it does not change.</summary>
internal sealed class PortSet(LinkWriter writer, Func<Port, PortMonitor> monitorOf, Action warningChanged)
{
    private readonly Channel<IReadOnlyList<Port>> _configured = Channel.CreateUnbounded<IReadOnlyList<Port>>();
    private volatile Running[] _running = [];

    public IEnumerable<string> Warnings => _running.Select(each => each.Monitor.Warning).OfType<string>();

    public void Configure(IReadOnlyList<Port> ports) => _configured.Writer.TryWrite(ports);

    /// <summary>For when an interface has changed.</summary>
    public void Look() => Array.ForEach(_running, each => each.Monitor.Look());

    /// <summary>For a network that was made anew.</summary>
    public void Repeat() => Array.ForEach(_running, each => each.Monitor.Reporter.Repeat());

    /// <param name="links">All of the node's at the revision, with their causes.</param>
    public void Compare(IReadOnlyList<Link> links, ulong revision)
    {
        foreach (var monitor in _running.Select(each => each.Monitor))
        {
            var isHeld =
                links.Where(monitor.Port.Carries).Select(link => writer.Holds(monitor.Port, link)).ToList();
            monitor.Reporter.Compare(!isHeld.Contains(true) ? true : isHeld.Contains(false) ? null : false, revision);
        }
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                // A monitor ends by itself only with an exception.
                var next = _configured.Reader.ReadAsync(cancellation).AsTask();
                await await Task.WhenAny([next, .. _running.Select(each => each.Task)]);
                var ports = await next;
                await StopAsync(port => !ports.Contains(port));
                _running = [.. _running, .. ports.Except(_running.Select(each => each.Monitor.Port)).Select(Start)];
                Look();
                warningChanged();
            }
        }
        finally
        {
            await StopAsync(_ => true);
        }
    }

    private Running Start(Port port)
    {
        var (monitor, ending) = (monitorOf(port), new CancellationTokenSource());
        return new Running(monitor, ending, monitor.RunAsync(warningChanged, ending.Token));
    }

    private async Task StopAsync(Func<Port, bool> goes)
    {
        var going = Array.FindAll(_running, each => goes(each.Monitor.Port));
        _running = [.. _running.Except(going)];
        Array.ForEach(going, each => each.Ending.Cancel());
        await Task.WhenAll(going.Select(each => each.Task)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Array.ForEach(going, each => each.Ending.Dispose());
    }

    private sealed record Running(PortMonitor Monitor, CancellationTokenSource Ending, Task Task);
}
