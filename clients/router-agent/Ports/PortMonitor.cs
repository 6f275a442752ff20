using NetDaemon.Agent.Bfd;
using NetDaemon.Agent.Common;
using NetDaemon.Agent.Linux.Kernel;
using NetDaemon.Agent.Model;

namespace NetDaemon.Agent.Ports;

/// <summary>Judges whether one port works, by its interface and its BFD session. For any thread.</summary>
internal sealed class PortMonitor(Port port, Interfaces interfaces, LinkReporter reporter, Action<string> log)
{
    private readonly Lock _lock = new();
    private BfdVerdict _verdict = port.Bfd is null ? BfdVerdict.TurnedOff : BfdVerdict.Unknown;
    private string? _obstacle;

    public Port Port => port;

    public LinkReporter Reporter => reporter;

    /// <summary>Set while a silent failure would go unnoticed, though the port asks for BFD.</summary>
    public string? Warning
    {
        get
        {
            lock (_lock)
            {
                return _obstacle is not null ? $"BFD cannot run on {port.Interface}: {_obstacle}"
                    : _verdict == BfdVerdict.Unknown ? $"BFD on {port.Interface} has not come up"
                    : _verdict == BfdVerdict.TurnedOff && port.Bfd is not null
                        ? $"BFD on {port.Interface} is turned off at {port.Neighbour}"
                    : null;
            }
        }
    }

    public void Look()
    {
        lock (_lock)
        {
            reporter.Observe(
                interfaces.Find(port.Interface)?.IsWorking != true || _verdict == BfdVerdict.Dead ? false
                : _verdict == BfdVerdict.Unknown ? null
                : true);
        }
    }

    /// <param name="warningChanged">Is called on any thread.</param>
    public Task RunAsync(Action warningChanged, CancellationToken cancellation)
    {
        if (port.Bfd is null)
        {
            return reporter.RunAsync(cancellation);
        }

        var bfd = new BfdRunner(port.Address!, port.Bfd, () => interfaces.Find(port.Interface)?.Index, Take);
        return Loops.RunAsync([reporter.RunAsync, bfd.RunAsync], cancellation);

        void Take(BfdVerdict verdict, string? obstacle)
        {
            lock (_lock)
            {
                (_verdict, _obstacle) = (verdict, obstacle);
            }

            Look();
            log(Warning ?? $"BFD on {port.Interface} is {(verdict == BfdVerdict.Alive ? "up" : "down")}");
            warningChanged();
        }
    }
}
