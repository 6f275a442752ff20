using NetDaemon.V1;
using Kind = NetDaemon.V1.Event.KindOneofCase;

namespace NetDaemon.Engine.Model;

/// <summary>
/// What one request may take of time, memory and commit. A request that adds something is refused past a limit. Any
/// other is never refused for its size: its commit then lists no placements, and a snapshot must stand in for it.
/// </summary>
internal sealed class RequestBudget(Limits limits, IList<Event> events, CancellationToken cancellation)
{
    private const int BytesBetweenChecks = 256 * 1024;
    private const int PlacementObjectBytes = 80;
    private const int BuildingBytesPerNode = 200;
    private const long AlwaysListedBytes = 16 << 20;

    private readonly IMemoryLimit? _memory = limits.Memory;
    private readonly bool _grows = AnyGrows(events);
    private long _commitBytes;
    private long _checkedBytes;

    public Limits Limits => limits;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether the commit's deltas list their placements. Without them it cannot be journalled.</summary>
    public bool ListsPlacements { get; set; } = true;

    /// <summary>How many placements have changed so far, listed or not.</summary>
    public long Placements { get; set; }

    /// <summary>Comes before the first change.</summary>
    public void Begin() => RequireMemory(0);

    public void BeforeNewTree(int nodes) => RequireMemory(_commitBytes + ((long)BuildingBytesPerNode * nodes));

    /// <summary>Counts the next piece of the commit.</summary>
    public void Spend(int bytes)
    {
        cancellation.ThrowIfCancellationRequested();
        _commitBytes += bytes;
        if (ListsPlacements && _commitBytes > limits.CommitBytes)
        {
            ListsPlacements = !_grows ? false : throw RejectedException.Exhausted("events", null,
                $"a commit holds at most {limits.CommitBytes} bytes, and this one would be larger; "
                + "send its trees or its events in several requests");
        }

        if (_commitBytes - _checkedBytes > BytesBetweenChecks)
        {
            _checkedBytes = _commitBytes;
            RequireMemory(ListsPlacements ? _commitBytes : 0);
            ListsPlacements &= _grows || FitsBesideFullMemory();
        }
    }

    private static bool AnyGrows(IList<Event> events)
    {
        for (var index = 0; index < events.Count; index++)
        {
            if (Grows(events[index]))
            {
                return true;
            }
        }

        return false;
    }

    private static bool Grows(Event change) => change.KindCase switch
    {
        Kind.Join or Kind.AddLink or Kind.CreateTree => true,
        Kind.UpdateNode => change.UpdateNode.Node?.Labels.Count > 0,
        Kind.UpdateLink => change.UpdateLink.Link is { } link && link.Weights.Count + link.Tags.Count > 0,
        Kind.UpdateMembers => Role.All.Any(role => role.Added(change.UpdateMembers).Count > 0),
        _ => false,
    };

    private bool FitsBesideFullMemory() => _memory is null
        || _commitBytes + (Placements * PlacementObjectBytes) <= Math.Max(_memory.Bytes / 4, AlwaysListedBytes);

    private void RequireMemory(long bytes)
    {
        if (_grows)
        {
            _memory?.RequireRoomFor(bytes);
        }
    }
}
