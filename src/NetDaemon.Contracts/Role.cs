using Google.Protobuf.Collections;

namespace NetDaemon.V1;

/// <summary>
/// One of the lists of nodes that a <see cref="TreeSpec"/> may have, and a <see cref="Membership"/> change.
/// </summary>
/// <param name="IsRequired">A tree that has this list needs a node on it.</param>
/// <param name="ListIn">The list in a spec, or null where its kind has none.</param>
internal sealed record Role(
    int Index,
    string Name,
    bool IsRequired,
    Func<TreeSpec, RepeatedField<string>?> ListIn,
    Func<Membership, RepeatedField<string>> Added,
    Func<Membership, RepeatedField<string>> Removed)
{
    public static readonly Role Roots = new(
        0, "roots", true, spec => spec.Capacitated?.Roots, change => change.AddRoots, change => change.RemoveRoots);

    public static readonly Role Sources = new(
        1, "sources", true, spec => spec.Eccentricity?.Sources,
        change => change.AddSources, change => change.RemoveSources);

    public static readonly Role Receivers = new(
        2, "receivers", false,
        spec => spec.Bottleneck?.Receivers ?? spec.Eccentricity?.Receivers ?? spec.Farthest?.Receivers,
        change => change.AddReceivers, change => change.RemoveReceivers);

    public static readonly Role Avoid = new(
        3, "avoid", false, spec => spec.Farthest?.Avoid, change => change.AddAvoid, change => change.RemoveAvoid);

    public static readonly Role[] All = [Roots, Sources, Receivers, Avoid];

    /// <summary>A copy of a spec with its lists empty, and without `initial`.</summary>
    public static TreeSpec WithoutLists(TreeSpec spec)
    {
        var bare = spec.Clone();
        bare.Capacitated?.Initial.Clear();
        foreach (var role in All)
        {
            role.ListIn(bare)?.Clear();
        }

        return bare;
    }
}
