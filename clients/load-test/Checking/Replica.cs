using NetDaemon.Client;
using NetDaemon.V1;

namespace NetDaemon.LoadTest.Checking;

/// <summary>
/// A network and its trees, rebuilt from a watch with events and held to the promises. It shares no code with the
/// engine. Each revision is checked where it touched, and the whole as often as that adds a small share to the cost.
/// </summary>
internal sealed class Replica(Network network)
{
    /// <summary>An audit follows when the events since the last outnumber the nodes and links so many times.</summary>
    private const int EventsForAudit = 4;

    private readonly Dictionary<string, RebuiltTree> _trees = [];
    private readonly List<Update> _parts = [];
    private Topology _topology = new(network);
    private Bookings? _bookings;
    private ulong _revision;
    private long _eventsSinceAudit;

    /// <summary>The revisions that were checked, snapshots aside.</summary>
    public long Revisions { get; private set; }

    /// <summary>The events of those revisions.</summary>
    public long Events { get; private set; }

    /// <summary>How often they gave an attached node another parent.</summary>
    public long Moves { get; private set; }

    public long Audits { get; private set; }

    public void Take(Update part, bool isLast)
    {
        if (!part.Heartbeat)
        {
            _parts.Add(part);
        }

        if (isLast)
        {
            Follow(_parts.Count == 1 ? part : Parts.Join(_parts));
            _parts.Clear();
        }
    }

    /// <summary>Checks every tree as a whole.</summary>
    public void Audit()
    {
        ForEachTree((_, tree) => tree.Audit());
        (_eventsSinceAudit, Audits) = (0, Audits + 1);
    }

    /// <summary>Requires the same trees as another replica has at the same revision.</summary>
    public void RequireSame(Replica snapshot)
    {
        static IEnumerable<(string Tree, string Node, bool, string?, string)> Places(Replica replica) =>
            from tree in replica._trees
            from place in tree.Value.Nodes.Values
            select (tree.Key, place.Node, place.IsAttached, place.Parent?.Node, place.Link);

        var differing = Places(this).ToHashSet();
        differing.SymmetricExceptWith(Places(snapshot));
        if (differing.FirstOrDefault() is { Tree: { } name, Node: var node })
        {
            throw new RunFailedException(
                $"Tree {name} of {network.Name}, revision {_revision}: the deltas and a new snapshot place {node} "
                + "differently.");
        }
    }

    private void Follow(Update update)
    {
        _revision = update.Revision;
        if (update.Reset)
        {
            (_topology, _bookings) = (new Topology(network), null);
            _trees.Clear();
        }

        ApplyEvents(update);
        var bookings = Book(update);
        foreach (var delta in update.Trees)
        {
            if (delta.Spec is { } spec)
            {
                _trees[delta.Tree] = spec.Capacitated is null
                    ? new RebuiltMulticastTree(spec, _topology, bookings)
                    : new RebuiltCapacitatedTree(spec, _topology);
            }
            else if (!(delta.Deleted ? _trees.Remove(delta.Tree) : _trees.ContainsKey(delta.Tree)))
            {
                throw Promise.Broken(Promise.Whole, $"revision {_revision} changes the unknown tree {delta.Tree}");
            }
        }

        ForEachTree((name, tree) =>
        {
            var before = tree.Moves;
            tree.Step(update.Trees.FirstOrDefault(delta => delta.Tree == name), update.Events);
            Moves += tree.Moves - before;
        });
        _topology.Touched.Clear();
        if (!update.Reset)
        {
            (Revisions, Events) = (Revisions + 1, Events + update.Events.Count);
            _eventsSinceAudit += update.Events.Count;
        }

        if (update.Reset || _eventsSinceAudit > (long)EventsForAudit * (_topology.Sites.Count + _topology.Links.Count))
        {
            Audit();
        }
    }

    private void ApplyEvents(Update update)
    {
        try
        {
            foreach (var change in update.Events)
            {
                _topology.Apply(change);
            }
        }
        catch (Exception error) when (error is KeyNotFoundException or ArgumentException)
        {
            throw Promise.Broken(Promise.Whole, $"the events of revision {_revision} do not fit ({error.Message})");
        }
    }

    private RunFailedException Named(string part, RunFailedException broken) =>
        new($"{part} of {network.Name}, revision {_revision}: {broken.Message}");

    private void ForEachTree(Action<string, RebuiltTree> check)
    {
        foreach (var (name, tree) in _trees)
        {
            try
            {
                check(name, tree);
            }
            catch (RunFailedException broken)
            {
                throw Named($"Tree {name}", broken);
            }
        }
    }

    private Bookings Book(Update update)
    {
        try
        {
            (_bookings ??= new Bookings(_topology)).Step(update.Trees);
            return _bookings;
        }
        catch (RunFailedException broken)
        {
            throw Named("A link", broken);
        }
    }
}
