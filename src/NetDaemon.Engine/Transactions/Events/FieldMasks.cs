using Google.Protobuf.WellKnownTypes;
using NetDaemon.Engine.Model;

namespace NetDaemon.Engine.Transactions.Events;

internal static class FieldMasks
{
    public static void RequireOnly(string field, FieldMask? mask, params string[] allowed)
    {
        if (mask?.Paths.FirstOrDefault(path => !allowed.Contains(path)) is { } unknown)
        {
            throw RejectedException.Invalid(field, unknown, $"may name only {string.Join(", ", allowed)}");
        }
    }

    /// <summary>Whether an update replaces a field: the mask decides, and without one, whether it is given.</summary>
    public static bool Replaces(this FieldMask? mask, string path, bool given) =>
        mask is { Paths.Count: > 0 } ? mask.Paths.Contains(path) : given;
}
