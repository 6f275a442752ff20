using NetDaemon.Engine.Model;
using NetDaemon.Engine.Transactions.Events;
using NetDaemon.V1;

namespace NetDaemon.Engine.Updating;

/// <summary>What an update asks for, built as a load would build it, so it is checked and has its defaults.</summary>
internal sealed class WantedTopology(Network network, Limits limits)
{
    private readonly List<Node> _nodes = [];
    private readonly List<Link> _links = [];

    /// <summary>Nothing is ever removed, so the slots count up in the order of the lists.</summary>
    public Topology Topology { get; } = new(network);

    /// <summary>As they were given.</summary>
    public IReadOnlyList<Node> Nodes => _nodes;

    /// <inheritdoc cref="Nodes"/>
    public IReadOnlyList<Link> Links => _links;

    public void Add(UpdateNetworkRequest part, CancellationToken cancellation)
    {
        AddEach("nodes", part.Nodes, _nodes, node => NodeEvents.Join(new Join { Node = node }, Topology, limits));
        AddEach("links", part.Links, _links, link => LinkEvents.Add("link", link, Topology, limits));
        Topology.Commit();

        void AddEach<T>(string field, IList<T> given, List<T> held, Action<T> add)
        {
            foreach (var item in given)
            {
                cancellation.ThrowIfCancellationRequested();
                try
                {
                    add(item);
                    held.Add(item);
                }
                catch (RejectedException rejected)
                {
                    var cause = rejected.Message.StartsWith("join.", StringComparison.Ordinal) ? "join.".Length : 0;
                    throw new RejectedException(rejected.Code, $"{field}[{held.Count}]: {rejected.Message[cause..]}");
                }
            }
        }
    }
}
