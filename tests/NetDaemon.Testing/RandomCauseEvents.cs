using NetDaemon.V1;

namespace NetDaemon.Testing;

/// <summary>Random requests in which a few causes overlap on nodes and links.</summary>
internal sealed class RandomCauseEvents(int seed, int mostNodes) : RandomEvents(seed, mostNodes)
{
    private static readonly string[] Causes = ["", "drain", "duct"];

    protected override void AddCauses(Event change, NetworkModel model)
    {
        if (change is not { FailNode: null, RestoreNode: null, FailLink: null, RestoreLink: null })
        {
            change.Cause = Pick(Causes);
        }

        // Most restores would miss, so some aim at an implicit link that is down.
        if (change.RestoreLink is not null && model.PairCauses.Count > 0 && Random.Next(2) == 0)
        {
            (var (a, b), change.Cause) = Pick(model.PairCauses.Order());
            change.RestoreLink = Make.Ends(a, b);
        }

        change.Join?.Node.Causes.Add(Some(12));
        foreach (var link in (change.Join?.Links ?? []).Append(change.AddLink).OfType<Link>())
        {
            link.Causes.Add(Some(5));
            link.Tags.Add(Random.Next(2) == 0 ? ["shared"] : []);
        }
    }

    private IEnumerable<string> Some(int rarity) =>
        Random.Next(rarity) == 0 ? [Pick(Causes), Pick(Causes)] : [];
}
