using Google.Protobuf.Collections;

namespace NetDaemon.V1;

/// <summary>
/// One of the lists of nodes that a <see cref="TreeSpec"/> may have, and a <see cref="Membership"/> change.
/// </summary>
/// <param name="IsRequired">A tree that has this list needs a node on it.</param>
/// <param name="ReaderIn">What reads this list from a spec of some kind; null where that kind has none.</param>
internal sealed record Role(
    int Index,
    string Name,
    bool IsRequired,
    Func<TreeTraits, Func<TreeSpec, RepeatedField<string>>?> ReaderIn,
    Func<Membership, RepeatedField<string>> Added,
    Func<Membership, RepeatedField<string>> Removed)
{
    public static readonly Role Roots =
        new(0, "roots", true, traits => traits.Roots, change => change.AddRoots, change => change.RemoveRoots);

    public static readonly Role Sources =
        new(1, "sources", true, traits => traits.Sources, change => change.AddSources, change => change.RemoveSources);

    public static readonly Role Receivers = new(
        2, "receivers", false, traits => traits.Receivers,
        change => change.AddReceivers, change => change.RemoveReceivers);

    public static readonly Role Avoid =
        new(3, "avoid", false, traits => traits.Avoid, change => change.AddAvoid, change => change.RemoveAvoid);

    public static readonly Role[] All = [Roots, Sources, Receivers, Avoid];

    /// <summary>The list in a spec; null where its kind has none, or is not known.</summary>
    public RepeatedField<string>? ListIn(TreeSpec spec) =>
        TreeTraits.Find(spec.KindCase) is { } traits ? ReaderIn(traits)?.Invoke(spec) : null;

    /// <summary>A copy of a spec with its lists empty, and without `initial`.</summary>
    public static TreeSpec WithoutLists(TreeSpec spec)
    {
        var bare = spec.Clone();
        TreeTraits.Find(bare.KindCase)?.Initial?.Invoke(bare).Clear();
        foreach (var role in All)
        {
            role.ListIn(bare)?.Clear();
        }

        return bare;
    }

    /// <summary>A copy of a delta's `updated_spec`, with the lists of the spec that it replaces.</summary>
    public static TreeSpec WithListsOf(TreeSpec held, TreeSpec updated)
    {
        var whole = WithoutLists(updated);
        foreach (var role in All)
        {
            role.ListIn(whole)?.Add(role.ListIn(held) ?? []);
        }

        return whole;
    }
}
