using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Queries;

/// <summary>
/// What one network keeps from one question to the next. Each part starts with the first question that needs it, and
/// is dropped when starting again has become cheaper than catching up. Only for the network's writer.
/// </summary>
internal sealed class LiveQueries(Topology topology)
{
    private (CapacityForest Forest, ChangeLog Log)? _capacity;
    private ClearanceForests? _clearance;
    private LiveComponents? _components;

    /// <summary>Is called for each commit, just before the topology commits.</summary>
    public void Follow()
    {
        if (topology.Nodes.Changed.Count + topology.Links.Changed.Count > 0)
        {
            _clearance = null;
            _capacity = _capacity?.Log.TryFollow() == true ? _capacity : null;
            _components = _components?.TryFollow() == true ? _components : null;
        }
    }

    /// <summary>The forest, which has been sent all it needs to reach this revision, the latest. Quick.</summary>
    public CapacityForest Capacity(ulong revision)
    {
        if (_capacity is not var (forest, log) || forest.HasBacklog)
        {
            _capacity = (forest, log) = (new CapacityForest(topology.Fork()), new ChangeLog(topology));
        }

        if (!log.IsEmpty)
        {
            var changes = log.Take(UsableLinks.ByCapacity);
            forest.Send(revision, changes, changes.Renamed ? topology.Fork() : null);
        }

        return forest;
    }

    /// <summary>The forests that fit the topology as it is. Quick.</summary>
    public ClearanceForests Clearance() => _clearance ??= new ClearanceForests(topology.Fork());

    /// <summary>Before a request with so many events, which wants the connectivity after each.</summary>
    public ConnectivityReport BeginReport(int events)
    {
        if (events == 0 || !LiveComponents.Suits(events, topology))
        {
            return new ConnectivityReport(topology, null);
        }

        (_components ??= new LiveComponents(topology)).CatchUp();
        return new ConnectivityReport(topology, _components);
    }
}
