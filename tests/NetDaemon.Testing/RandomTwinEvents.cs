using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests in which least-cost trees gain and lose twins, beside shortest-path trees.</summary>
internal class RandomTwinEvents(int seed, int mostNodes, bool reserves) : RandomReservingEvents(seed, mostNodes)
{
    protected override TreeSpec NextSpec(NetworkModel model)
    {
        var spec = base.NextSpec(model);
        if (spec.ShortestPath is { } shortest && Random.Next(4) > 0)
        {
            spec.LeastCost = MakeMulticast.LeastCost("", shortest.Source, shortest.Receivers).LeastCost;
            (spec.LeastCost.Weight, spec.Tolerance) = (shortest.Weight, 0);
        }

        return spec;
    }

    protected override Event? Next(NetworkModel model)
    {
        var single = model.Specs.Values
            .Where(spec => spec.LeastCost is { HasMaxDelay: false } && model.TwinOf(spec.Name) is null);
        var name = $"{Pick(["a", "z"])}{Random.Next(4)}";
        var change = single.Any() && Random.Next(3) == 0 && !model.Specs.ContainsKey(name)
            ? MakeMulticast.Twin(name, Pick(single).Name)
            : Random.Next(60) == 0 && model.Specs.ContainsKey(name) ? Make.DeleteTree(name)
            : base.Next(model);
        var spec = change?.CreateTree ?? change?.UpdateTree?.Spec;
        spec?.Bandwidth *= reserves ? 1 : 0;

        // A twin changes only with its first tree, which can have no max_delay.
        var changed = change?.UpdateTree?.Spec.Name ?? change?.UpdateMembers?.Tree ?? "";
        return model.Specs.GetValueOrDefault(changed)?.Twin is not null
            || (model.TwinOf(changed) is not null && spec?.LeastCost?.HasMaxDelay == true) ? null : change;
    }
}
