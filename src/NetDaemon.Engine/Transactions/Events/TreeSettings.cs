using NetDaemon.Engine.Kinds;
using NetDaemon.Engine.Model;
using NetDaemon.V1;
using static NetDaemon.Engine.Model.RejectedException;

namespace NetDaemon.Engine.Transactions.Events;

/// <summary>Checks and changes the parts of a tree's spec that are neither its name nor its members.</summary>
internal static class TreeSettings
{
    private const int LargestFilterBytes = 256 * 1024;

    // 100 Tb/s in bits. The sum of many stays below what counts as an unlimited capacity.
    private const double LargestBandwidth = 1e14;

    private static readonly string[] CommonPaths =
    [
        "upkeep", "upkeep.revert", "upkeep.revert_seconds", "upkeep.moves_per_minute",
        "filter", "filter.min_capacity", "filter.exclude_tags", "tolerance", "bandwidth", "priority",
    ];

    public static void RequireCommon(string field, TreeSpec spec)
    {
        Require.Filter($"{field}.filter", spec.Filter);
        Require.Amount($"{field}.tolerance", spec.Tolerance);
        Require.Amount($"{field}.upkeep.revert_seconds", spec.Upkeep?.RevertSeconds ?? 0);
        if (spec.Filter?.CalculateSize() > LargestFilterBytes)
        {
            throw Exhausted($"{field}.filter", null, $"is larger than {LargestFilterBytes} bytes");
        }
    }

    /// <param name="before">For an update. A weight that stays may have gone from all links since.</param>
    public static void RequireOfKind(string field, TreeSpec spec, TreeSpec? before, Topology topology)
    {
        var traits = TreeTraits.Of(spec);
        if (traits.Weight is { } weightOf && (before is null || weightOf(before) != weightOf(spec)))
        {
            Require.Weight($"{field}.{traits.Field}.weight", weightOf(spec), traits.DefaultWeight, topology);
            if (traits.Reserves && weightOf(spec) == WeightNames.Capacity)
            {
                throw Invalid($"{field}.{traits.Field}.weight", weightOf(spec), "must be a weight that adds up");
            }
        }

        RequireReservation(field, spec, before);
        TreeKinds.Of(traits).RequireSettings(field, spec);
    }

    /// <summary>A copy of a spec, with the fields that an update's mask names replaced.</summary>
    public static TreeSpec Updated(TreeSpec spec, UpdateTree update)
    {
        var traits = TreeTraits.Of(spec);
        if (update.Spec.KindCase != default && update.Spec.KindCase != spec.KindCase)
        {
            throw Invalid("update_tree.spec.kind", null, $"tree {Show(spec.Name)} is {traits.Name}, and stays so");
        }

        string[] allowed = [.. CommonPaths, .. traits.Settings.Select(setting => $"{traits.Field}.{setting}")];
        if (update.Mask is not { Paths.Count: > 0 })
        {
            throw Invalid("update_tree.mask", null, $"must name some of {string.Join(", ", allowed)}");
        }

        FieldMasks.RequireOnly("update_tree.mask", update.Mask, allowed);
        var updated = spec.Clone();
        foreach (var path in update.Mask.Paths.Distinct())
        {
            FieldMasks.Copy(update.Spec, updated, path.Split('.'));
        }

        return updated;
    }

    /// <summary>An update as it is stored and sent on. The lists in its spec mean nothing, and may be long.</summary>
    public static UpdateTree WithoutLists(UpdateTree update) =>
        new() { Spec = update.Spec is null ? null : Role.WithoutLists(update.Spec), Mask = update.Mask };

    /// <summary>What an update leaves alone may have been stored by release 0.2.0, which did not know it.</summary>
    private static void RequireReservation(string field, TreeSpec spec, TreeSpec? before)
    {
        if (TreeTraits.Of(spec).Reserves)
        {
            if (!(spec.Bandwidth is >= 0 and <= LargestBandwidth))
            {
                throw Invalid($"{field}.bandwidth", spec.Bandwidth, "must be a number from 0 to 1e14");
            }

            return;
        }

        var kinds = TreeTraits.NamesOf(traits => traits.Reserves, "and");
        if (spec.Bandwidth != 0 && !spec.Bandwidth.Equals(before?.Bandwidth))
        {
            throw Invalid($"{field}.bandwidth", spec.Bandwidth, $"is for {kinds} trees");
        }

        if (spec.Priority != 0 && spec.Priority != before?.Priority)
        {
            throw Invalid($"{field}.priority", spec.Priority, $"is for {kinds} trees");
        }
    }
}
