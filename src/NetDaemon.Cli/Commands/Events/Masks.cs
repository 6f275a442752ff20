using System.CommandLine;
using NetDaemon.Cli.Common;
using FieldMask = Google.Protobuf.WellKnownTypes.FieldMask;

namespace NetDaemon.Cli.Commands.Events;

/// <summary>Turns an update's options into its field mask.</summary>
internal sealed class Masks(params (string Path, Option Option)[] fields)
{
    public Option<string[]> Reset { get; } = Values.ListOption("--reset", "FIELD", "Put this field back to its default")
        .AcceptOnlyFromAmong([.. fields.Select(named => named.Path)]);

    public FieldMask Read(Call call, bool mayBeEmpty = false)
    {
        var given = fields.Where(named => call.Parsed.Has(named.Option)).Select(named => named.Path);
        var mask = new FieldMask { Paths = { given.Union(call.Value(Reset) ?? []) } };
        return mask.Paths.Count > 0 || mayBeEmpty
            ? mask
            : throw new UsageException(
                $"Give at least one of {string.Join(", ", fields.Select(named => named.Option.Name))} and --reset.");
    }
}
