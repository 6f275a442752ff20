using NetDaemon.V1;
using static NetDaemon.Testing.Promises.Promise;

namespace NetDaemon.Testing.Promises;

/// <summary>One revision of one tree.</summary>
/// <param name="Old">Null where this revision made the tree.</param>
internal sealed record TreeStep(
    NetworkModel Before, NetworkModel After, TreeMirror? Old, TreeMirror Tree, IList<Event> Events)
{
    /// <summary>Upkeep is the one thing that may move a working node for no event.</summary>
    public bool MustBeCalm => Old is not null && (Events.Count > 0 || Tree.Spec.Upkeep is null);
}

/// <summary>Follows a network from outside, and holds every tree to all of its promises after each revision.</summary>
internal sealed class TreePromises(Network network)
{
    public NetworkModel Model { get; } = new(network);

    public Mirror Mirror { get; } = new();

    /// <summary>Takes an accepted request's events, and the deltas that it caused.</summary>
    /// <param name="optimizedMoves">For a revision that Optimize made: how many moves it was allowed.</param>
    public void Check(IList<Event> events, IList<TreeDelta> deltas, uint optimizedMoves = 0)
    {
        var before = Model.Clone();
        var old = Mirror.Trees.Where(tree => !deltas.Any(delta => delta.Tree == tree.Key && delta.Spec is not null))
            .ToDictionary(tree => tree.Key, tree => tree.Value.Clone());
        events.ToList().ForEach(Model.Apply);
        Mirror.Install(deltas);

        Holds(
            Mirror.Trees.Keys.ToHashSet().SetEquals(Model.Specs.Keys),
            "Whole",
            "the subscriber knows other trees than there are");
        List<TreeStep> steps = [];
        foreach (var (name, tree) in Mirror.Trees)
        {
            var step = new TreeStep(before, Model, old.GetValueOrDefault(name), tree, events);
            steps.Add(step);
            CheckSpec(tree.Spec, Model.Specs[name]);
            CheckValid(step);
            if (tree.Spec.Capacitated is not null)
            {
                CapacitatedPromises.Check(step, optimizedMoves);
            }
            else if (tree.Spec.ShortestPath is not null)
            {
                ShortestPathPromises.Check(step);
            }
            else if (tree.Spec.LeastCost is not null && Model.TwinOf(name) is null)
            {
                LeastCostPromises.Check(step);
            }
            else if (!TreeTraits.Of(tree.Spec).Reserves)
            {
                MulticastPromises.Check(step);
            }
        }

        foreach (var twin in steps.Where(step => step.Tree.Spec.Twin is not null))
        {
            TwinPromises.Check(steps.Single(step => step.Tree.Spec.Name == twin.Tree.Spec.Twin.Of), twin);
        }

        ReservationPromises.Check(steps);
    }

    private static void CheckSpec(TreeSpec known, TreeSpec actual)
    {
        var sameLists = Role.All.All(role =>
            (role.ListIn(known) ?? []).ToHashSet().SetEquals(role.ListIn(actual) ?? []));
        Holds(
            sameLists && Role.WithoutLists(known).Equals(Role.WithoutLists(actual)),
            "Whole",
            $"the spec is {actual}, not {known}");
    }

    private static void CheckValid(TreeStep step)
    {
        var (model, tree, cost) = (step.After, step.Tree, 0.0);
        foreach (var placement in tree.Attached)
        {
            Holds(model.IsUp(placement.Node), "Valid", $"{placement.Node} is attached, and not up");
            if (placement.Parent.Length > 0)
            {
                Holds(tree.IsAttached(placement.Parent), "Valid", $"the parent of {placement.Node} is not attached");
                Holds(
                    IsUsable(placement, tree.Spec, model), "Valid", $"{placement} is over a link that cannot be used");
                cost += placement.Link.Length > 0
                    ? model.Links[placement.Link].Cost
                    : model.Distance(placement.Node, placement.Parent);
            }
        }

        Holds(
            tree.Waiting.All(waiting =>
                model.Nodes.ContainsKey(waiting.Node) && waiting is { Parent: "", Link: "", Reason: not 0 }),
            "Valid", "a waiting node is unknown, has a parent, or has no reason");
        Holds(
            IsClose(tree.Summary.Cost, cost)
                && tree.Summary.Attached == tree.Attached.Count()
                && tree.Summary.Unattached == tree.Waiting.Count(),
            "Summary", $"{tree.Summary} does not fit the tree, which costs {cost}");
    }

    /// <summary>Whether a placement's link may carry a tree of this kind.</summary>
    public static bool IsUsable(Placement placement, TreeSpec spec, NetworkModel model) => placement.Link.Length == 0
        ? spec.Capacitated is not null && model.HasImplicitLink(placement.Node, placement.Parent)
        : model.Links.TryGetValue(placement.Link, out var link)
            && model.Carries(link) && NetworkModel.Passes(link, spec.Filter)
            && (link.Directed
                ? TreeTraits.Of(spec).UsesDirectedLinks && (link.A, link.B) == (placement.Parent, placement.Node)
                : NetworkModel.Pair(link.A, link.B) == NetworkModel.Pair(placement.Node, placement.Parent));
}
